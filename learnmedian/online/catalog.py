"""The table of learners. A line here puts a learner in the pages, the CLI and the tests."""

from typing import NamedTuple

from learnmedian.metrics import Metric
from learnmedian.online.adaptive import Adaptive
from learnmedian.online.baselines import Frozen, Leader, MiniBatch, Previous
from learnmedian.online.contract import Learner, Options, check_choice
from learnmedian.online.paper import Deterministic, Fractional, Randomized


class Entry(NamedTuple):
    """A learner's class, one line about it, and the colour and Plotly symbol it always has."""

    build: type[Learner]
    summary: str
    colour: str
    symbol: str


# The colours are Okabe and Ito's, adjusted to show on white and on black.
LEARNERS = {
    "fractional": Entry(
        Fractional, "The paper's learner, playing its mass unrounded", "#c06fa8", "circle"
    ),
    "deterministic": Entry(
        Deterministic, "The paper's learner, rounded by a greedy scan", "#1a7fd4", "x"
    ),
    "randomized": Entry(Randomized, "The paper's learner, rounded at random", "#dc4a20", "diamond"),
    "adaptive": Entry(
        Adaptive,
        "Ours: the paper's learner and forgetful leaders, whichever does best",
        "#009e73",
        "star",
    ),
    "leader": Entry(Leader, "The best centers for all rounds so far", "#d99400", "triangle-up"),
    "previous": Entry(Previous, "The last round's medians", "#45b4e0", "triangle-left"),
    "frozen": Entry(Frozen, "Round 0's medians, for ever", "#8a8f98", "square"),
    "minibatch-kmeans": Entry(MiniBatch, "scikit-learn's MiniBatchKMeans", "#97702f", "hourglass"),
}
PAPER_LEARNERS = ("fractional", "deterministic", "randomized")


def make_learner(name: str, k: int, metric: Metric, options: Options, seed: int | None) -> Learner:
    """A learner that has seen nothing yet."""
    check_choice("A learner", name, tuple(LEARNERS))
    options.check(k)
    return LEARNERS[name].build(k, metric, options, seed)
