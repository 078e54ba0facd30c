"""The table of learners. A line here puts a learner in the pages, the CLI and the tests."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from learnmedian.core.options import OPTIONS, Options
from learnmedian.core.parameters import check_choice
from learnmedian.core.problem import Problem
from learnmedian.learners.adaptive.learner import Adaptive
from learnmedian.learners.baselines import (
    WINDOW,
    Frozen,
    Leader,
    MiniBatch,
    Previous,
    SlidingWindow,
)
from learnmedian.learners.contract import Learner
from learnmedian.learners.custom import CustomLearner
from learnmedian.learners.paper.learner import ROUNDINGS, FractionalAlgorithm, PaperLearner
from learnmedian.learners.paper.variants import forgetful


class Entry(NamedTuple):
    """How to build a learner from the problem and a seed, and one line about it."""

    build: Callable[..., Learner]
    summary: str


class LearnerSpec(NamedTuple):
    """Which learner to run: one of `LEARNERS` by name, or a user's `estimator` with its name.

    `parameters` has values for the estimator's own parameters.
    """

    name: str
    seed: int = 0
    estimator: object = None
    parameters: Mapping[str, object] = {}


def _paper(rounding: str, how: str) -> Entry:
    return Entry(partial(PaperLearner, rounding=rounding), f"The paper's learner, {how}")


def _forgetful(problem: Problem, seed: int, rounding: str) -> PaperLearner:
    fractional = FractionalAlgorithm(problem, variant=forgetful(problem.options.forgetting))
    return PaperLearner(problem, seed, rounding, fractional)


LEARNERS = {
    "fractional": _paper("fractional", "playing its mass unrounded"),
    "deterministic": _paper("deterministic", "rounded greedily"),
    "randomized": _paper("randomized", "rounded at random"),
    "forgetful": Entry(
        partial(_forgetful, rounding="deterministic"),
        "Ours: the paper's learner with forgetting, which the paper's bound does not cover",
    ),
    "forgetful-randomized": Entry(
        partial(_forgetful, rounding="randomized"),
        "Ours: forgetful, rounded at random, which the paper's bound does not cover either",
    ),
    "adaptive": Entry(
        Adaptive, "Ours: the paper's learner, or a leader that forgets or follows a cycle"
    ),
    "leader": Entry(Leader, "The best centers for all rounds so far"),
    "sliding-window": Entry(SlidingWindow, f"The medians of the last {WINDOW} rounds"),
    "previous": Entry(Previous, "The last round's medians"),
    "frozen": Entry(Frozen, "Round 0's medians, for ever"),
    "minibatch-kmeans": Entry(MiniBatch, "scikit-learn's MiniBatchKMeans"),
}
PAPER_LEARNERS = tuple(ROUNDINGS)
FORGETFUL_LEARNERS = {"deterministic": "forgetful", "randomized": "forgetful-randomized"}
"""The forgetful learner's name under each rounding."""
USUAL_LEARNERS = ("deterministic", "adaptive", "leader", "previous")
"""The learners that are compared unless others are chosen."""
RIVALS = tuple(name for name in LEARNERS if name not in ("fractional", "forgetful-randomized"))
"""The learners to beat: all that choose k centers, and the forgetful one with one rounding."""
RESERVED = frozenset(LEARNERS) - set(FORGETFUL_LEARNERS.values())
"""The names that a user's learner may never have."""


def label_of(name: str) -> str:
    """A learner's name for readers. The paper's one learner is named with its rounding."""
    return f"paper/{name}" if name in PAPER_LEARNERS else name


def reads(name: str, option: str) -> bool:
    """Whether an option can change the centers of the built-in learner of this name."""
    affects, family = OPTIONS[option].affects, name.partition("-")[0]
    if affects == "learners":
        return name in PAPER_LEARNERS or family in ("forgetful", "adaptive")
    return affects in ("optima", family)


def options_for(name: str, options: Options) -> Options:
    """These options, without those that cannot change what the learner of this name does."""
    return Options(**{each: value for each, value in options.changed.items() if reads(name, each)})


def make_learner(spec: LearnerSpec, problem: Problem) -> Learner:
    """Build the learner that `spec` describes. An unknown name raises a `ValueError`."""
    if spec.estimator is not None:
        return CustomLearner(spec.name, spec.estimator, problem, spec.seed, spec.parameters)
    check_choice("A learner", spec.name, LEARNERS)
    return LEARNERS[spec.name].build(problem, spec.seed)


def check_names(specs: Sequence[LearnerSpec]) -> None:
    """Raise a `ValueError` if a custom learner's name is taken, as results are keyed by name.

    The forgetful learner's names are taken only if it is among the `specs`, since programs may have
    given them to learners of their own before it was built in.
    """
    taken = {each.name for each in specs if each.estimator is None} | RESERVED
    for name in (each.name for each in specs if each.estimator is not None):
        if name in taken:
            raise ValueError(
                f"The name {name!r} is another learner's. Choose a different name for yours."
            )
        taken.add(name)
