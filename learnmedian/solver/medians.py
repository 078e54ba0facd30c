"""k-median directly on points, without a full matrix: sampling, swaps and geometric medians."""

from math import comb

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints, sum_by
from learnmedian.core.compiling import compiled
from learnmedian.core.metrics import Metric
from learnmedian.solver.local_search import best_subset, local_search, swap_search

_LISTED_SUBSETS = 5000
_ALL_PAIRS = 256  # up to this many points, each is tried as a center
_SAMPLE = 2048
_QUICK_SAMPLE, _QUICK_EACH = 64, 8  # `sampled_kmedians` samples 64 + 8k points
# Where a systematic sample starts, as a share of its stride. It is irrational, so that no sampling
# position falls on the boundary between two rows.
OFFSET = (3 - 5**0.5) / 2

_STEPS = 3  # Weiszfeld steps between two assignments of the points
_STRIDE = 1.6  # times Weiszfeld's own step; any below 2 converges (Ostresh, 1978)


def kmedians(metric: Metric, points: Floats, weights: Floats, k: int) -> Ints:
    """The rows of k good centers among the points themselves, in increasing order.

    The result is exact if there are few enough subsets to list, and else a local optimum of swap
    search. Past a few hundred points, the search uses shortlists of centers and a sample of
    clients. It is deterministic.
    """
    if len(points) <= max(_ALL_PAIRS, 4 * k):
        cost = metric.pairwise(points, points) * weights[:, None]
        if comb(len(points), k) <= _LISTED_SUBSETS:
            return best_subset(cost, k, TIE)
        return np.sort(local_search(cost, k, TIE))
    width = max(64, 2 * k)
    evenly = np.arange(k) * len(points) // k  # k distinct rows, however uneven the weights
    shortlist = np.union1d(systematic_sample(weights, width)[0], evenly)
    rows, sampled = sample_coreset(
        weights, np.zeros(len(points)), np.zeros(len(points), np.int64), _SAMPLE
    )
    cost = metric.pairwise(points[rows], points[shortlist]) * sampled[:, None]
    centers = shortlist[local_search(cost, k, TIE)]
    for reach in (4, 1):
        distance, owner = metric.nearest(points, points[centers])
        rows, sampled = sample_coreset(weights, distance, owner, _SAMPLE)
        # New to the shortlist: points that are served badly, and each center's close neighbours.
        order = np.lexsort((distance, owner))
        rank = np.arange(len(order)) - np.searchsorted(owner[order], owner[order])
        close = order[(rank % reach == 0) & (rank < reach * max(4, width // k))]
        shortlist = np.union1d(close, systematic_sample(weights * distance, width // 2)[0])
        centers = _swap(metric, points[rows], sampled, points, centers, shortlist)
    return centers


def sampled_kmedians(metric: Metric, points: Floats, weights: Floats, k: int) -> Ints:
    """The rows of k good centers, like `kmedians` and about as good, but faster on large rounds.

    It solves a small sample, and then moves each center to the point nearest to its cluster's
    geometric median.
    """
    size = _QUICK_SAMPLE + _QUICK_EACH * k
    if len(points) <= max(_ALL_PAIRS, size) or metric.matrix is not None:
        return kmedians(metric, points, weights, k)
    rough = points[np.arange(k) * len(points) // k]
    rows, sampled = sample_coreset(weights, *metric.nearest(points, rough), size)
    if len(rows) > k:  # true unless a few points have nearly all the weight
        centers = points[rows[kmedians(metric, points[rows], sampled, k)]]
        middles = geometric_medians(metric, points, weights, centers, turns=2)
        rows = np.sort(metric.pairwise(middles, points).argmin(axis=1))
        if (rows[1:] > rows[:-1]).all():
            return rows
    return kmedians(metric, points, weights, k)


def systematic_sample(shares: Floats, size: int) -> tuple[Ints, Ints]:
    """Draw `size` times by systematic sampling, in proportion to `shares` and with no randomness.

    Returns the distinct rows drawn, in increasing order, and how often each was drawn.
    """
    edges = shares.cumsum()
    marks = (np.arange(size) + OFFSET) * (edges[-1] / size)
    counts = np.bincount(edges.searchsorted(marks))
    rows = counts.nonzero()[0]
    return rows, counts[rows]


def sample_coreset(
    weights: Floats, distance: Floats, owner: Ints, size: int
) -> tuple[Ints, Floats]:
    """A coreset by sensitivity sampling: at most `size` rows, and weights that stand for all rows.

    For some approximate centers, `owner` is the index of each row's nearest center, and `distance`
    is the distance to it. Half the sample is shared equally among those centers' clusters, and half
    goes by weight × distance, so that a few far points are not missed.
    """
    if len(weights) <= size:
        return np.arange(len(weights)), weights
    totals = sum_by(owner, weights)
    shares = weights / totals[owner] / np.count_nonzero(totals)
    shares += weights * distance / (weights @ distance or 1.0)
    rows, counts = systematic_sample(shares, size)
    return rows, weights[rows] * counts * shares.sum() / (size * shares[rows])


def _swap(
    metric: Metric, clients: Floats, weights: Floats, sites: Floats, centers: Ints, shortlist: Ints
) -> Ints:
    """Swap search from `centers` among `shortlist`. These and the result are rows of `sites`."""
    facilities = np.union1d(centers, shortlist)
    columns = np.searchsorted(facilities, centers)
    swap_search(metric.pairwise(clients, sites[facilities]) * weights[:, None], columns, TIE)
    return np.sort(facilities[columns])


def geometric_medians(
    metric: Metric, points: Floats, weights: Floats, centers: Floats, turns: int, fixed: int = 0
) -> Floats:
    """Move the centers towards their clusters' geometric medians, and return the new coordinates.

    This is Lloyd's algorithm for medians: `turns` times, assign the points and take Weiszfeld
    steps. The first `fixed` centers do not move, and are left out of the result. With a matrix as
    the metric there are no locations between sites, so no center moves.
    """
    if metric.matrix is not None:
        return centers[fixed:]
    by_axis, middles = metric.flatten(points).T.copy(), metric.flatten(centers)
    _iterate(by_axis, weights.copy(), middles, fixed, turns, metric.norm == 2)
    return metric.unflatten(middles[fixed:])


@compiled
def _iterate(
    by_axis: Floats, weights: Floats, middles: Floats, fixed: int, turns: int, euclidean: bool
) -> None:
    """The loop of `geometric_medians`, which moves the centers in `middles` in place.

    `by_axis` holds the points as (axes, points). Under the Manhattan metric, each axis has its own
    median.
    """
    axes, count = by_axis.shape
    owner, least, lengths = np.zeros(count, dtype=np.uint32), np.empty(count), np.empty(count)
    for _ in range(turns):
        for center in range(len(middles)):
            for axis in range(axes):
                line, value = by_axis[axis], middles[center, axis]
                for i in range(count):
                    gap = line[i] - value
                    lengths[i] = (lengths[i] if axis else 0.0) + (
                        gap * gap if euclidean else abs(gap)
                    )
            for i in range(count):
                is_nearer = (center == 0) | (lengths[i] < least[i])
                owner[i], least[i] = (center, lengths[i]) if is_nearer else (owner[i], least[i])
        for _ in range(_STEPS):
            _step(by_axis, weights, owner, middles, fixed, euclidean)


@compiled
def _step(
    by_axis: Floats,
    weights: Floats,
    owner: np.ndarray,
    middles: Floats,
    fixed: int,
    euclidean: bool,
) -> None:
    """One Weiszfeld step, in which a point counts by weight ÷ distance, or not at distance 0."""
    axes, count = by_axis.shape
    gaps, squares, pulls = np.empty((axes, count)), np.zeros(count), np.empty(count)
    for axis in range(axes):
        for i in range(count):
            gaps[axis, i] = by_axis[axis, i] - middles[owner[i], axis]
            squares[i] += gaps[axis, i] ** 2
    for axis in range(axes):
        gap, totals, moves = gaps[axis], np.zeros(len(middles)), np.zeros(len(middles))
        for i in range(count if axis == 0 or not euclidean else 0):
            length = np.sqrt(squares[i]) if euclidean else abs(gap[i])
            pulls[i] = weights[i] / length if length > 1e-150 else 0.0
        for i in range(count):
            totals[owner[i]] += pulls[i]
            moves[owner[i]] += pulls[i] * gap[i]
        for center in range(fixed, len(middles)):
            if totals[center] > 0:
                middles[center, axis] += _STRIDE * moves[center] / totals[center]
