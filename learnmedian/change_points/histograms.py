"""Each round as a histogram over a few anchor points, so that later work is free of its size."""

from functools import cached_property

import numpy as np
import scipy

from learnmedian.core.base import TIE, Floats, Ints, sum_by
from learnmedian.solver.local_search import local_search
from learnmedian.solver.medians import systematic_sample
from learnmedian.workloads.workload import Workload

_ANCHORS, _SAMPLE, _DIMENSIONS = 200, 4000, 32
_FEW, _MOST_CLUSTERS = 3, 16


class Histograms:
    """The rounds that have points, by their shares of weight at each anchor.

    Attributes:
        rounds: their indices in `workload.rounds`. All other arrays have a row for each.
        times: when each began, in rounds as they were before any were joined.
        precision: how much say each has. A round of few points is noisy, and has less.
        features: vectors whose distances follow the energy distances between the rounds.
    """

    def __init__(self, workload: Workload) -> None:
        sizes = np.array([len(each.sites) for each in workload.rounds])
        self.rounds: Ints = np.flatnonzero(sizes)
        self.times: Ints = np.cumsum([0, *(each.span for each in workload.rounds)])[self.rounds]
        sizes, played = sizes[self.rounds], [workload.rounds[t] for t in self.rounds]
        self.precision: Floats = np.minimum(sizes / np.median(sizes), 2.0)
        sites = np.concatenate([each.sites for each in played])
        shares = np.concatenate([each.weights / each.weights.sum() for each in played])
        usual = sum_by(sites, shares, len(workload.sites))
        self.anchors = _anchors(workload, usual)
        offset, cell = workload.metric.nearest(workload.sites, self.anchors)
        rows = np.repeat(np.arange(len(played)), sizes)
        shape = len(played), len(self.anchors)
        self._shares = scipy.sparse.csr_array((shares, (rows, cell[sites])), shape)
        between = workload.metric.pairwise(self.anchors, self.anchors)
        held = sum_by(cell, usual, shape[1])
        radius = sum_by(cell, usual * offset, shape[1]) / np.where(held > 0, held, 1)
        # About the mean distance from the points of one anchor to a center at another.
        self._costs = np.hypot(between, radius[:, None])
        self.features = _principal(self._shares @ _embedding(between))

    def __len__(self) -> int:
        return len(self.rounds)

    def size_of_change(self, before: range, after: range) -> float:
        """How much a change between two stretches of rows matters to the centers.

        It is how much more one stretch costs from the other's best centers than from its own, as a
        share, for the worse of the two and the worst of `_ks`. Centers are chosen on every second
        round and scored on the others, so that noise has no size.
        """
        halves = [[self._demand(rows[first::2]) for first in (0, 1)] for rows in (before, after)]
        size = 0.0
        for k in self._ks:
            distances = [[self._distances(half, k) for half in side] for side in halves]
            for side in (0, 1):
                own, other = (
                    sum(halves[side][half] @ distances[source][1 - half] for half in (0, 1))
                    for source in (side, 1 - side)
                )
                if other > 0:  # the cap keeps it finite where a stretch has k places or fewer
                    size = max(size, float(other / max(own, other / 1000)) - 1)
        return size

    @cached_property
    def _ks(self) -> list[int]:
        """The numbers of centers to size a change for: a few, and as many as there are clusters.

        For uniform demand in a plane, the k-th center multiplies the cost by √(1 − 1/k). The number
        of clusters is the largest k whose factor is clearly below that. A cluster that has moved
        appears twice in the pooled demand, so one fewer is tried too.
        """
        demand, most = self._demand(range(len(self))), min(_MOST_CLUSTERS, len(self.anchors))
        costs = [demand @ self._distances(demand, k) for k in range(1, most + 1)]
        steep = (
            k for k in range(2, most + 1) if costs[k - 1] < 0.8 * (1 - 1 / k) ** 0.5 * costs[k - 2]
        )
        clusters = max(steep, default=2)
        return sorted(k for k in {*range(1, _FEW + 1), clusters - 1, clusters} if k <= most)

    def _demand(self, rows: range) -> Floats:
        chosen = np.array(rows, dtype=np.intp)
        return np.asarray(self.precision[chosen] @ self._shares[chosen])

    def _distances(self, demand: Floats, k: int) -> Floats:
        """Each anchor's cost at the nearest of k good centers for this demand."""
        centers = local_search(self._costs[demand > 0] * demand[demand > 0, None], k, TIE)
        distances: Floats = self._costs[:, centers].min(axis=1)
        return distances


def _anchors(workload: Workload, weights: Floats) -> Floats:
    """Up to `_ANCHORS` sites, each drawn by weight × distance to those before, as in k-means++."""
    rows, counts = systematic_sample(weights, _SAMPLE)
    points, random = workload.sites[rows], np.random.default_rng(0)
    if len(points) <= _ANCHORS:
        return points
    chosen, distances = [int(counts.argmax())], np.full(len(points), np.inf)
    while len(chosen) < _ANCHORS:
        distances = np.minimum(distances, workload.metric.pairwise(points[chosen[-1:]], points)[0])
        if not (odds := counts * distances).any():
            break
        chosen.append(int(random.choice(len(points), p=odds / odds.sum())))
    return points[chosen]


def _embedding(distances: Floats) -> Floats:
    """Classical scaling: a vector for each anchor, such that squared distances are √distance.

    The square root shrinks long distances. Without it, sampling noise in the weights of distant
    clusters would hide a short move of one cluster.
    """
    roots = np.sqrt(distances / (distances.max() or 1))
    centered = roots - roots.mean(axis=0) - roots.mean(axis=1)[:, None] + roots.mean()
    values, vectors = np.linalg.eigh(-centered / 2)
    embedded: Floats = vectors * np.sqrt(values.clip(0))
    return embedded


def _principal(vectors: Floats) -> Floats:
    """The vectors about their mean, in the `_DIMENSIONS` directions in which they vary most."""
    centered = vectors - vectors.mean(axis=0)
    axes = np.linalg.eigh(centered.T @ centered)[1][:, -_DIMENSIONS:]
    return np.asarray((centered @ axes).round(12))
