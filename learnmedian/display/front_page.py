"""The words and the choices of the front page, for the dashboard, the site and a saved replay.

The dashboard's first picture waits for this module, so it imports no figures.
"""

from learnmedian.core.parameters import Parameter
from learnmedian.core.text import counted
from learnmedian.learners.catalog import PAPER_LEARNERS

EXAMPLE = "vans"
"""The workload that the front page and Inside a round open on."""

LEARNER = Parameter(
    "learner",
    "paper",
    "The paper's learner, or our adaptive one, which follows drift faster.",
    choices=("paper", "adaptive"),
)
ROUNDING = Parameter(
    "rounding",
    "deterministic",
    "How the paper's learner turns its mass into k centers. Fractional plays the mass itself.",
    choices=PAPER_LEARNERS,
)

_MARKS = {"deterministic": "crosses", "randomized": "diamonds", "adaptive": "stars"}


def headline(k: int) -> str:
    """The problem in one sentence."""
    return f"Online k-median: place {counted(k, 'center')} before you see the points."


def example_story(k: int, learner: str) -> str:
    """Markdown that tells what the picture of `EXAMPLE` shows, for "adaptive" or a rounding."""
    who, whose = "the **paper's learner**", "its **mass**"
    if learner == "adaptive":
        who = "our **adaptive learner**"
        whose = "the **mass** of the paper's learner, which is one of its experts"
    if learner == "fractional":
        marks = f"{who} shares its vans out in fractions"
    else:
        marks = f"the {_MARKS[learner]} are where {who} has parked the vans, its **centers**"
    return (
        f"Each morning {counted(k, 'ice-cream van')} must park before the day's customers turn up, "
        "and each customer then walks to the nearest. The dots are today's customers, and "
        f"{marks}. The discs are {whose}: how much it leans towards parking at each site. The + "
        "marks are the best sites to stay put at, chosen afterwards. By moving, a learner can beat "
        "them."
    )
