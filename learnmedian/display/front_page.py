"""The words and the choices of the front page, for the dashboard, the site and a saved replay.

The dashboard's first picture waits for this module, so it imports no figures.
"""

from learnmedian.core.parameters import Parameter
from learnmedian.core.text import counted
from learnmedian.learners.catalog import FORGETFUL_LEARNERS, PAPER_LEARNERS
from learnmedian.workloads.examples import VAN_TOWNS

EXAMPLE = "crowds"
"""The workload that the front page opens on."""
INSIDE_EXAMPLE = "vans"
"""The workload that Inside a round opens on, and that the lesson on one round uses."""

LEARNER = Parameter(
    "learner",
    "paper",
    "The paper's learner, or one of our two, which follow drift faster. Forgetful adds "
    "forgetting to the paper's learner, and the paper's bound does not cover it. Adaptive runs "
    "several strategies, and follows the best so far.",
    choices=("paper", "forgetful", "adaptive"),
)
ROUNDING = Parameter(
    "rounding",
    "deterministic",
    "How the paper's learner turns its mass into k centers. Fractional plays the mass itself.",
    choices=PAPER_LEARNERS,
)


def learner_named(learner: str, rounding: str) -> str:
    """The learner that a value of `LEARNER` and one of `ROUNDING` choose together.

    The forgetful learner is always rounded, so "fractional" counts as its usual rounding.
    """
    if learner == "forgetful":
        return FORGETFUL_LEARNERS.get(rounding, learner)
    return rounding if learner == "paper" else learner


def rivals_of(learner: str) -> list[str]:
    """Whom the learner always races on the front page: a forgetful one races the paper's."""
    return [rounding for rounding, name in FORGETFUL_LEARNERS.items() if name == learner]


def headline(workload: str, k: int) -> str:
    """The problem, as a title."""
    if workload in VAN_TOWNS:
        return f"Park {counted(k, 'van')} before you see the customers"
    return f"Place {counted(k, 'center')} before you see the points"


def one_sentence(workload: str, k: int, learner: str) -> str:
    """Markdown that says what the heat and the centers are, for the learner of this name."""
    noun = "van" if workload in VAN_TOWNS else "center"
    if learner == "adaptive":
        return (
            f"Our adaptive learner places its {counted(k, noun)} as its best expert advises, and "
            "the heat is the **mass** of one expert, the paper's learner."
        )
    if learner in FORGETFUL_LEARNERS.values():
        return (
            "Our forgetful learner moves some of its **mass** (the heat) to the latest points in "
            "every round, a change that the paper's bound does not cover."
        )
    if learner not in PAPER_LEARNERS:
        return "Your own learner places its centers, and any heat is the **mass** that it reports."
    then = "serves the points from that mass"
    if learner != "fractional":
        then = f"rounds that mass to real {noun}s"
    return (
        f"The learner spreads its {counted(k, noun)} in fractions, as **mass** (the heat), over "
        f"the places it has seen, and then {then}."
    )
