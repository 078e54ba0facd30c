"""The words and the choices of the front page, for the dashboard, the site and a saved replay.

The dashboard's first picture waits for this module, so it imports no figures.
"""

from learnmedian.core.parameters import Parameter
from learnmedian.core.text import counted
from learnmedian.learners.catalog import PAPER_LEARNERS

EXAMPLE = "crowds"
"""The workload that the front page opens on."""
INSIDE_EXAMPLE = "vans"
"""The workload that Inside a round opens on, and that the lesson on one round uses."""
VAN_TOWNS = (EXAMPLE, INSIDE_EXAMPLE)
"""The workloads whose centers are ice-cream vans, and whose points are customers."""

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


def headline(workload: str, k: int) -> str:
    """The problem, as a title."""
    if workload in VAN_TOWNS:
        return f"Park {counted(k, 'van')} before you see the customers"
    return f"Place {counted(k, 'center')} before you see the points"


def one_sentence(workload: str, k: int, learner: str) -> str:
    """Markdown that says what the heat and the centers are, for "adaptive" or a rounding."""
    noun = "van" if workload in VAN_TOWNS else "center"
    if learner == "adaptive":
        return (
            f"Our adaptive learner places its {counted(k, noun)} as its best expert advises, and "
            "the heat is the **mass** of one expert, the paper's learner."
        )
    then = "serves the points from that mass"
    if learner != "fractional":
        then = f"rounds that mass to real {noun}s"
    return (
        f"The learner spreads its {counted(k, noun)} in fractions, as **mass** (the heat), over "
        f"the places it has seen, and then {then}."
    )
