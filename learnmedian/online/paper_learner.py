"""The paper's learner: a descent and a rounding, composed."""

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import working_clock
from learnmedian.offline.medians import own_medians
from learnmedian.online.contract import Mass, Snapshot
from learnmedian.online.descent import MirrorDescent
from learnmedian.online.reduction import Medians, Reduction, reduce_round
from learnmedian.online.rounding import (
    Filtering,
    Intervals,
    deterministic_rounding,
    fill_up,
    randomized_rounding,
)
from learnmedian.online.state import Stateful
from learnmedian.problem import Problem
from learnmedian.rounds import Round


class FractionalAlgorithm(Stateful):
    """Reduces each round and descends on it. Learners that differ in rounding can share one."""

    STATE = ("descent", "rounds")
    reduction: Reduction
    """Of the last round learned."""

    def __init__(self, problem: Problem, medians: Medians = own_medians) -> None:
        self._problem, self._medians, self.descent = problem, medians, MirrorDescent(problem)
        self.rounds, self._seconds = 0, 0.0

    def learn(self, t: int, round_: Round) -> float:
        """Learn round t. If another learner has had that done, return the seconds it took."""
        if t < self.rounds:
            return self._seconds
        start = working_clock()
        self.reduction = reduce_round(round_, self._problem, self._medians)
        self.descent.learn(self.reduction.medians)
        self.rounds, self._seconds = t + 1, working_clock() - start
        return 0.0


class Rounding(Stateful):
    """From mass to what is played. This one leaves it fractional."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._search, self._fill = problem.options.thresholds == "search", problem.options.fill
        self._random = np.random.default_rng(seed)

    def __call__(self, descent: MirrorDescent) -> Floats | Mass:
        return descent.solution

    def _filled(self, descent: MirrorDescent, opened: Ints) -> Floats:
        return descent.candidates.points[fill_up(descent, opened, self._fill)]


class DeterministicRounding(Rounding):
    """Keeps its last `filtering`, to be looked at."""

    filtering: Filtering

    def __call__(self, descent: MirrorDescent) -> Floats:
        self.filtering = deterministic_rounding(descent, self._search)
        return self._filled(descent, self.filtering.opened)


class RandomizedRounding(Rounding):
    """Keeps its last `intervals` and `theta`, to be looked at."""

    STATE = ("_random",)
    intervals: Intervals
    theta: float

    def __call__(self, descent: MirrorDescent) -> Floats:
        self.intervals = randomized_rounding(descent, self._search)
        self.theta = self._random.random()
        return self.centers_at(descent, self.theta)

    def centers_at(self, descent: MirrorDescent, theta: float) -> Floats:
        """The centers that this θ would have given."""
        return self._filled(descent, self.intervals.select(theta))


ROUNDINGS: dict[str, type[Rounding]] = {
    "fractional": Rounding,
    "deterministic": DeterministicRounding,
    "randomized": RandomizedRounding,
}


class PaperLearner(Stateful):
    """Plays its rounding of the fractional algorithm's mass."""

    STATE = ("fractional", "rounding", "centers", "_rounds")

    def __init__(self, fractional: FractionalAlgorithm, rounding: Rounding) -> None:
        self.fractional, self.rounding = fractional, rounding
        self.centers: Floats | Mass = np.empty((0, 0))
        self._rounds, self._shared_seconds = 0, 0.0

    def learn(self, round_: Round, keep_centers: bool = False) -> None:
        self._shared_seconds += self.fractional.learn(self._rounds, round_)
        self._rounds += 1
        if not keep_centers:
            self.centers = self.rounding(self.fractional.descent)

    def snapshot(self) -> Snapshot:
        """Its mass."""
        return Snapshot(self.fractional.descent.solution, shared_seconds=self._shared_seconds)


def paper_learner(
    problem: Problem, seed: int, rounding: str, shared: FractionalAlgorithm | None = None
) -> PaperLearner:
    """The learner with one of `ROUNDINGS`. Those that share must be shown each round in turn."""
    return PaperLearner(shared or FractionalAlgorithm(problem), ROUNDINGS[rounding](problem, seed))
