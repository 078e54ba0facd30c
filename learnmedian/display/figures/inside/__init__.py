"""The eight stages of one round of the paper's learner, as Inside a round shows them."""

from learnmedian.core.parameters import Parameter
from learnmedian.display.figures.inside import stages
from learnmedian.display.figures.inside.roundings import round_off

STAGES = {
    "commit": ("Commit to centers", stages.commit),
    "pay": ("See the points, and pay", stages.pay),
    "reduce": ("Reduce to k weighted points", stages.reduce),
    "assign": ("Assign fractionally", stages.assign),
    "subgradient": ("Find the subgradient", stages.subgradient),
    "mirror": ("Take a mirror step", stages.mirror),
    "project": ("Project back to k units", stages.project),
    "round": ("Round to centers", round_off),
}
"""By the stage's name in the URL: each stage's title, and the function that draws it."""
ROUNDED_STAGES = ("commit", "pay", "round")
"""The stages that show centers. The others are the same for every rounding."""

STAGE = Parameter(
    "stage",
    "commit",
    "The steps that the paper's learner takes in every round.",
    choices=tuple(STAGES),
)
STAGE_LABELS = {name: f"{number} {name.capitalize()}" for number, name in enumerate(STAGES, 1)}


def heading(t: int) -> str:
    """The title above the stages of round t."""
    return f"Round {t:,} of the paper's learner, stage by stage"
