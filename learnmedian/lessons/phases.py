"""The phases of the paper's proof (section 3 and appendix B), computed for one run.

The best fixed centers may appear late, so mirror descent cannot be compared with them directly. The
proof cuts the medians that are nearest to each of them into buckets whose weight doubles. A
comparator plays the 1-median of the last finished bucket, and changes only between phases.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.paper.descent import MirrorDescent
from learnmedian.learners.paper.reduction import reduce_round
from learnmedian.solver.solve import solve_kmedian


class Bucket(NamedTuple):
    """The medians near one best center that arrived in the rounds from `first` to `last`.

    `rows` and `median`, its weighted 1-median, are rows of `Phases.points`. A center's last bucket
    may be unfinished, and then has no median.
    """

    first: int
    last: int
    rows: Ints
    median: int | None


class Phases(NamedTuple):
    """The proof's objects in a run of T rounds. Centers are rows of `points`.

    Attributes:
        points, weights, arrivals: the k medians of each round from 0, their weights, and the round
            of each. Round 0 is not scored, so its medians have no weight.
        best: the best fixed centers for those medians.
        buckets: a list for each best center.
        comparator: (T, k), its centers in each round from 1.
        costs: (3, T), the cost in each round of the learner's mass, the comparator and `best`.
    """

    points: Floats
    weights: Floats
    arrivals: Ints
    best: Ints
    buckets: list[list[Bucket]]
    comparator: Ints
    costs: Floats

    @property
    def starts(self) -> list[int]:
        """The first round of each phase. One starts whenever any center gets a new bucket."""
        return sorted({each.first for own in self.buckets for each in own})


def find_phases(rounds: Sequence[Round], problem: Problem) -> Phases:
    """Run the paper's mirror descent on these rounds, and build the proof's comparator for them."""
    k, length = problem.k, len(rounds) - 1
    reduced, descent, paid = (
        [reduce_round(e, problem).medians for e in rounds],
        MirrorDescent(problem),
        [],
    )
    for medians in reduced:
        descent.learn(medians)
        if descent.last_step:
            paid.append(medians.weights @ descent.last_step.costs)
    points, arrivals = np.vstack([e.points for e in reduced]), np.arange(length + 1).repeat(k)
    weights = np.concatenate([each.weights for each in reduced]) * (arrivals > 0)
    distances = problem.metric.pairwise(points, points)
    best = solve_kmedian(distances[k:], k, weights[k:]).centers
    best = best[points[best, 0].argsort()]
    owner = distances[:, best].argmin(axis=1)
    buckets = [_buckets(weights * (owner == i), arrivals, distances, k) for i in range(k)]

    # Until a bucket is finished the proof allows any site, and we take the nearest of round 0.
    comparator = np.tile(distances[best, :k].argmin(axis=1), (length, 1))
    for i, own in enumerate(buckets):
        for each in (bucket for bucket in own if bucket.median is not None):
            comparator[each.last :, i] = each.median

    def cost(centers: Ints) -> Floats:
        played = centers.repeat(k, axis=0)  # a row of centers for each scored median
        nearest = np.take_along_axis(distances[k:], played, axis=1).min(axis=1)
        by_round: Floats = (weights[k:] * nearest).reshape(length, k).sum(axis=1)
        return by_round

    costs = np.array([paid, cost(comparator), cost(np.tile(best, (length, 1)))])
    return Phases(points, weights, arrivals, best, buckets, comparator, costs)


def _buckets(weights: Floats, arrivals: Ints, distances: Floats, k: int) -> list[Bucket]:
    """One center's buckets. Bucket j ends in the round in which its weight so far passes k·2^j."""
    so_far, length = np.bincount(arrivals, weights).cumsum(), int(arrivals[-1])
    buckets, first, limit = [], 1, float(k)
    while first <= length:
        passing = int(np.searchsorted(so_far, limit, side="right"))
        last, limit = min(passing, length), 2 * limit
        if last < first:  # one heavy round has passed several limits
            continue
        rows = np.flatnonzero((weights > 0) & (first <= arrivals) & (arrivals <= last))
        sums = weights[rows] @ distances[np.ix_(rows, rows)]
        buckets.append(
            Bucket(first, last, rows, int(rows[sums.argmin()]) if passing <= length else None)
        )
        first = last + 1
    return buckets
