"""The table of learners. A line here puts a learner in the pages, the CLI and the tests."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from learnmedian._base import check_choice
from learnmedian.online.adaptive import Adaptive
from learnmedian.online.baselines import WINDOW, Frozen, Leader, MiniBatch, Previous, SlidingWindow
from learnmedian.online.contract import Learner
from learnmedian.online.guests import Guest
from learnmedian.online.paper_learner import ROUNDINGS, FractionalAlgorithm, paper_learner
from learnmedian.problem import Problem


class Entry(NamedTuple):
    """How to build a learner from the problem and a seed, and one line about it."""

    build: Callable[..., Learner]
    summary: str


class Entrant(NamedTuple):
    """A learner to be run: one of `LEARNERS` by its name, or else a user's `estimator`."""

    name: str
    seed: int = 0
    estimator: object = None


def _paper(rounding: str, how: str) -> Entry:
    return Entry(partial(paper_learner, rounding=rounding), f"The paper's learner, {how}")


LEARNERS = {
    "fractional": _paper("fractional", "playing its mass unrounded"),
    "deterministic": _paper("deterministic", "rounded greedily"),
    "randomized": _paper("randomized", "rounded at random"),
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


def make_learners(entrants: Sequence[Entrant], problem: Problem) -> list[Learner]:
    """Learners that have seen nothing yet. The paper's share one descent, so keep them in step."""
    shared = FractionalAlgorithm(problem)

    def make(name: str, seed: int, estimator: object) -> Learner:
        if estimator is not None:
            return Guest(name, estimator, problem, seed)
        check_choice("A learner", name, LEARNERS)
        sharing = {"shared": shared} if name in PAPER_LEARNERS else {}
        return LEARNERS[name].build(problem, seed, **sharing)

    return [make(*entrant) for entrant in entrants]


def check_names(entrants: Sequence[Entrant]) -> None:
    """Results are kept by name, so a user's learner needs one of its own."""
    taken = set(LEARNERS)
    for name in (each.name for each in entrants if each.estimator is not None):
        if name in taken:
            raise ValueError(f"The name {name!r} is another learner's. Give yours one of its own.")
        taken.add(name)
