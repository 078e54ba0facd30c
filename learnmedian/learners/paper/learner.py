"""The paper's whole learner: the fractional algorithm, followed by a rounding."""

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.contract import Mass, Snapshot
from learnmedian.learners.paper.descent import MirrorDescent
from learnmedian.learners.paper.reduction import Medians, Reduction, reduce_round
from learnmedian.learners.paper.rounding import (
    Filtering,
    Intervals,
    deterministic_rounding,
    fill_up,
    randomized_rounding,
)
from learnmedian.solver.medians import kmedians


class FractionalAlgorithm:
    """The reduction followed by one step of mirror descent, in each round."""

    reduction: Reduction
    """That of the last round."""

    def __init__(self, problem: Problem, medians: Medians = kmedians) -> None:
        self._problem, self._medians = problem, medians
        self.descent = MirrorDescent(problem)

    def learn(self, round_: Round) -> None:
        """Update the mass with one round."""
        self.reduction = reduce_round(round_, self._problem, self._medians)
        self.descent.learn(self.reduction.medians)


class Rounding:
    """Turns the mass into what the learner plays. This base class plays the mass itself."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._search, self._fill = problem.options.thresholds == "search", problem.options.fill
        self._random = np.random.default_rng(seed)

    def __call__(self, descent: MirrorDescent) -> Floats | Mass:
        return descent.solution

    def _filled(self, descent: MirrorDescent, opened: Ints) -> Floats:
        return descent.candidates.points[fill_up(descent, opened, self._fill)]


class DeterministicRounding(Rounding):
    """Deterministic rounding. The last `filtering` is kept for Inside a round to show."""

    filtering: Filtering

    def __call__(self, descent: MirrorDescent) -> Floats:
        self.filtering = deterministic_rounding(descent, self._search)
        return self._filled(descent, self.filtering.opened)


class RandomizedRounding(Rounding):
    """Randomized rounding. The last `intervals` and `theta` are kept for Inside a round to show."""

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


class PaperLearner:
    """Learns with the fractional algorithm, and plays one of `ROUNDINGS` of its mass.

    The mass does not depend on the rounding. So several learners can be given one `fractional`
    algorithm, if the caller has it learn each round once and then calls `round_mass` on each.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int,
        rounding: str,
        fractional: FractionalAlgorithm | None = None,
    ) -> None:
        self.fractional = fractional or FractionalAlgorithm(problem)
        self.rounding = ROUNDINGS[rounding](problem, seed)
        self.centers: Floats | Mass = np.empty((0, 0))

    def learn(self, round_: Round) -> None:
        self.fractional.learn(round_)
        self.round_mass()

    def round_mass(self) -> None:
        """Set `centers` from the mass as it stands."""
        self.centers = self.rounding(self.fractional.descent)

    def snapshot(self) -> Snapshot:
        """The mass behind the centers."""
        return Snapshot(self.fractional.descent.solution)
