"""Online mirror descent over a growing set of candidates (Algorithm 1 of the paper)."""

from typing import NamedTuple

import numpy as np

from learnmedian._base import TIE, Floats
from learnmedian.metrics import Metric, blocks
from learnmedian.offline.fractional import assign_fractionally
from learnmedian.online.candidates import Candidates
from learnmedian.online.regularizers import Regularizer
from learnmedian.workloads.rounds import Round


class Step(NamedTuple):
    """Everything that one update worked out. Arrays run over `points`, or over the medians."""

    points: Floats
    before: Floats
    costs: Floats
    radii: Floats
    gradient: Floats
    steepest: float
    rate: float
    mirror: Floats
    shift: float
    after: Floats


class MirrorDescent:
    """The fractional solution y: `mass` on `candidates`, summing to k. It starts on R_0."""

    def __init__(
        self,
        medians: Round,
        metric: Metric,
        regularizer: Regularizer,
        step_size: float,
        cap: bool,
        max_candidates: int,
    ) -> None:
        self.k, self.metric, self.regularizer = len(medians.points), metric, regularizer
        self.step_size, self.cap = step_size, 1.0 if cap else np.inf
        self.max_candidates = max_candidates
        self.candidates = Candidates(metric, medians.points.shape[1], max_candidates + self.k)
        self.candidates.admit(medians)
        self.mass = np.ones(self.k)
        self.rounds = self.retired = 0
        self.steepest = 0.0
        self.last_step: Step | None = None
        self._costs: Floats | None = None

    @property
    def costs(self) -> Floats:
        """D(y, i) for each candidate i, where both roundings start."""
        if self._costs is None:
            self._costs = self.candidates.fractional_costs(self.mass)
        return self._costs

    def learn(self, medians: Round) -> None:
        """One step on R_t. New candidates start without mass."""
        self.rounds += 1
        self._costs = None
        rows = self.candidates.admit(medians)
        before = np.zeros(len(self.candidates))
        before[: len(self.mass)] = self.mass
        costs, radii = self.candidates.assign(rows, before)
        distances = self.candidates.distances[rows, : len(before)]
        gradient = subgradient_step(distances, radii, medians.weights)
        self.steepest = max(self.steepest, -float(gradient.min()))
        rate = self.step_size * learning_rate(self.steepest, self.rounds)
        mirror = self.regularizer.update(before, -rate * gradient)
        self.mass, shift = before, 0.0
        if gradient.any():
            self.mass, shift = self.regularizer.project(mirror, self.k, self.cap)
        self.last_step = Step(
            self.candidates.points,
            before,
            costs,
            radii,
            gradient,
            self.steepest,
            rate,
            mirror,
            shift,
            self.mass,
        )
        if len(self.mass) > self.max_candidates:
            self._retire()

    def cost(self, round_: Round) -> float:
        """Cost(y): each point pays for its nearest unit of mass."""
        held = self.mass > 0
        support, mass = self.candidates.points[held], self.mass[held]
        total = 0.0
        for block in blocks(len(round_.points), len(mass)):
            distances = self.metric.pairwise(round_.points[block], support)
            total += float(round_.weights[block] @ assign_fractionally(distances, mass)[0])
        return total

    def _retire(self) -> None:
        """Drop the lightest, oldest first. A tenth go at once, since closing ranks takes d²."""
        count = max(self.k, self.max_candidates - self.max_candidates // 10)
        lightest_first = np.argsort(np.rint(self.mass / TIE), kind="stable")
        rows = np.sort(lightest_first[-count:])
        self.retired += len(self.mass) - count
        self.candidates.keep(rows)
        mirror = self.regularizer.update(self.mass[rows], np.zeros(count))
        self.mass = self.regularizer.project(mirror, self.k, self.cap)[0]


def subgradient_step(distances: Floats, radii: Floats, weights: Floats) -> Floats:
    """∇_i = −Σ_x w_x · max(0, M_x − d(x, i)): what a little more mass on i would have saved."""
    return -(weights @ np.maximum(radii[:, None] - distances, 0.0))


def learning_rate(steepest: float, t: int) -> float:
    """η = 1 / (G √t), where G is the largest |∇| so far. While G is 0 there is no step."""
    return 1 / (steepest * t**0.5) if steepest > 0 else 0.0
