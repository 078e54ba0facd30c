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
from learnmedian.learners.paper.variants import PAPERS, Variant
from learnmedian.solver.medians import kmedians


class FractionalAlgorithm:
    """Learns a fractional solution: reduces each round to k medians, then steps mirror descent.

    `medians` is the function that finds a round's k medians.
    """

    reduction: Reduction
    """The last round, reduced to k weighted medians."""

    def __init__(
        self, problem: Problem, medians: Medians = kmedians, variant: Variant = PAPERS
    ) -> None:
        self._problem, self._medians = problem, medians
        self.descent = MirrorDescent(problem, variant)

    def learn(self, round_: Round) -> None:
        """Update the mass with one round."""
        self.reduction = reduce_round(round_, self._problem, self._medians)
        self.descent.learn(self.reduction.medians)


class Rounding:
    """Turns the fractional solution into centers. This base class returns the mass unrounded."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._search, self._fill = problem.options.thresholds == "search", problem.options.fill
        self._random = np.random.default_rng(seed)

    def __call__(self, descent: MirrorDescent) -> Floats | Mass:
        return descent.solution

    def _filled(self, descent: MirrorDescent, opened: Ints) -> Floats:
        return descent.candidates.points[fill_up(descent, opened, self._fill)]


class DeterministicRounding(Rounding):
    """Rounds the mass to centers by `deterministic_rounding`, and adds more by `fill_up`.

    The last `filtering` is kept for the dashboard's page "Inside a round".
    """

    filtering: Filtering

    def __call__(self, descent: MirrorDescent) -> Floats:
        self.filtering = deterministic_rounding(descent, self._search)
        return self._filled(descent, self.filtering.opened)


class RandomizedRounding(Rounding):
    """Rounds the mass to centers by `randomized_rounding` and a random θ, then `fill_up`.

    The last `intervals` and `theta` are kept for the dashboard's page "Inside a round".
    """

    intervals: Intervals
    theta: float

    def __call__(self, descent: MirrorDescent) -> Floats:
        self.intervals = randomized_rounding(descent, self._search)
        self.theta = self._random.random()
        return self.centers_at(descent, self.theta)

    def centers_at(self, descent: MirrorDescent, theta: float) -> Floats:
        """The centers that the last rounding would have given at the offset `theta`, in [0, 1)."""
        return self._filled(descent, self.intervals.select(theta))


ROUNDINGS: dict[str, type[Rounding]] = {
    "fractional": Rounding,
    "deterministic": DeterministicRounding,
    "randomized": RandomizedRounding,
}


class PaperLearner:
    """The paper's learner: the fractional algorithm, followed by one of `ROUNDINGS`.

    `fractional` is the algorithm that learns the mass, if that is a variant of the paper's.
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
        """Set `centers` by rounding the current fractional solution."""
        self.centers = self.rounding(self.fractional.descent)

    def snapshot(self) -> Snapshot:
        """A `Snapshot` that holds only `mass`, the fractional solution before rounding."""
        return Snapshot(self.fractional.descent.solution)
