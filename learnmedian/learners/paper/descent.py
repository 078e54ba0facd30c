"""Online mirror descent over a growing set of candidates (Algorithm 1 of the paper)."""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.contract import Mass
from learnmedian.learners.paper.candidates import Candidates
from learnmedian.learners.paper.regularizers import REGULARIZERS
from learnmedian.learners.paper.variants import PAPERS, Variant
from learnmedian.solver.fractional import assign_fractionally


class Step(NamedTuple):
    """The intermediate values of one update, for the dashboard's page "Inside a round".

    For each of the round's medians, `costs` has D(y, x), the mean distance to its nearest unit of
    mass, and `radii` has M, the radius that holds that unit. The other arrays run over the
    candidates at `points`. `before` and `after` are the mass. `mirror` is the point in the mirror
    space after the update step, and `shift` is the projection's λ.
    """

    points: Floats
    before: Floats
    costs: Floats
    radii: Floats
    gradient: Floats
    largest_gradient: float
    rate: float
    mirror: Floats
    shift: float
    after: Floats


class MirrorDescent:
    """Online mirror descent on the fractional solution y: `mass` on `candidates`, summing to k.

    The mass starts on R_0, the k medians of the first round.
    """

    def __init__(self, problem: Problem, variant: Variant = PAPERS) -> None:
        options, self.variant = problem.options, variant
        self.k, self.regularizer = problem.k, REGULARIZERS[options.regularizer]
        self.step_size, self.cap = options.step_size, 1.0 if options.cap else np.inf
        self.max_candidates = options.max_candidates
        self.candidates = Candidates(problem.metric, self.max_candidates + self.k)
        self.mass = np.empty(0)
        self.steps = self.retired = 0
        self.largest_gradient = 0.0
        self.last_step: Step | None = None
        self._costs: Floats | None = None
        self._order: Ints | None = None

    @property
    def solution(self) -> Mass:
        """The fractional solution y."""
        return Mass(self.candidates.points, self.candidates.sites, self.mass, self.retired)

    @property
    def costs(self) -> Floats:
        """D(y, i) for each candidate i: its mean distance to its nearest unit of mass."""
        if self._costs is None:
            self._costs = self.candidates.fractional_costs(self.mass)
        return self._costs

    @property
    def order(self) -> Ints:
        """The candidates' rows by increasing D(y, i). Of those that tie, the oldest is first."""
        if self._order is None:
            self._order = _break_ties(self.costs, self.costs.argsort())
        return self._order

    def learn(self, medians: Round) -> None:
        """Take one step of Algorithm 1 on R_t, a round's k weighted medians.

        The first call, with R_0, only sets the start: mass 1 on each median. If a variant's
        function fails, nothing changes.
        """
        self._costs = self._order = None
        rows = self.candidates.admit(medians)
        if not len(self.mass):
            self.mass = np.ones(self.k)
            return
        t = self.steps + 1
        try:
            step = self._step(rows, medians.weights, t)
            self.mass = self.variant.adjusted(step.after, rows, self.k, t)
        except ValueError:
            self.candidates.keep(np.arange(len(self.mass)))
            raise
        self.steps, self.largest_gradient, self.last_step = t, step.largest_gradient, step
        if len(self.mass) > self.max_candidates:
            self._retire()

    def _step(self, rows: Ints, weights: Floats, t: int) -> Step:
        """Step t of Algorithm 1, for the medians that are the candidates of these `rows`."""
        before = np.zeros(len(self.candidates))
        before[: len(self.mass)] = self.mass
        distances = self.candidates.distances[rows, : len(before)]
        costs, radii = assign_fractionally(distances, before)
        gradient = subgradient_step(distances, radii, weights)
        largest = max(self.largest_gradient, -float(gradient.min()))
        rate = self.variant.multiplier(t, self.step_size) * learning_rate(largest, t)
        mirror = self.regularizer.update(before, -rate * gradient)
        after, shift = before, 0.0
        if gradient.any():
            after, shift = self.regularizer.project(mirror, self.k, self.cap)
        points = self.candidates.points
        return Step(points, before, costs, radii, gradient, largest, rate, mirror, shift, after)

    def _retire(self) -> None:
        """Drop the candidates with the least mass, and project back to k units.

        This is not in the paper. A tenth go at once, since compacting the distance matrix takes d²
        steps.
        """
        count = max(self.k, self.max_candidates - self.max_candidates // 10)
        lightest_first = np.argsort(np.rint(self.mass / TIE), kind="stable")
        rows = np.sort(lightest_first[-count:])
        self.retired += len(self.mass) - count
        self.candidates.keep(rows)
        mirror = self.regularizer.update(self.mass[rows], np.zeros(count))
        self.mass = self.regularizer.project(mirror, self.k, self.cap)[0]


def subgradient_step(distances: Floats, radii: Floats, weights: Floats) -> Floats:
    """The subgradient of the round's fractional cost with respect to each candidate's mass.

    ∇_i = −Σ_x w_x · max(0, M_x − d(x, i)), so −∇_i is what a little more mass on i would have
    saved, per unit. `distances` is (medians, candidates). `radii` has each median's M_x, the radius
    that holds its nearest unit of mass.
    """
    return -(weights @ np.maximum(radii[:, None] - distances, 0.0))


def learning_rate(largest_gradient: float, t: int) -> float:
    """η = 1 / (G √t), where G is the largest |∇| so far and t counts from 1. It is 0 if G is 0."""
    return 1 / (largest_gradient * t**0.5) if largest_gradient > 0 else 0.0


@compiled
def _break_ties(costs: Floats, order: Ints) -> Ints:
    start, previous = 0, -1.0
    for position in range(len(order)):
        item = order[position]
        if costs[item] > previous * (1 + TIE):
            start = position
        previous, slot = costs[item], position
        while slot > start and order[slot - 1] > item:
            order[slot] = order[slot - 1]
            slot -= 1
        order[slot] = item
    return order
