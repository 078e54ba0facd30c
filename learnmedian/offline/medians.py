"""k-median straight from points, of any number, without a matrix of all their pairs."""

from math import comb

import numpy as np

from learnmedian._base import TIE, Floats, Ints, sum_by
from learnmedian.metrics import Metric
from learnmedian.offline.local_search import best_subset, local_search, swap_search
from learnmedian.offline.weiszfeld import geometric_medians

_LISTED_SUBSETS = 5000
_ALL_PAIRS = 256  # up to this many points, each is tried as a center
_SAMPLE = 2048
_QUICK_SAMPLE, _QUICK_EACH = 64, 8  # points, and more for each center
OFFSET = (3 - 5**0.5) / 2  # irrational, so that no mark falls on the edge between two rows


def own_medians(metric: Metric, points: Floats, weights: Floats, k: int) -> Ints:
    """The rows of k good centers among the points themselves, in increasing order.

    Exact while the subsets are few enough to list, then swap search. Past a few hundred points
    it searches shortlists against a sample of the clients. Nothing is random.
    """
    if len(points) <= max(_ALL_PAIRS, 4 * k):
        cost = metric.pairwise(points, points) * weights[:, None]
        if comb(len(points), k) <= _LISTED_SUBSETS:
            return best_subset(cost, k, TIE)
        return np.sort(local_search(cost, k, TIE))
    width = max(64, 2 * k)
    evenly = np.arange(k) * len(points) // k  # k distinct rows, however uneven the weights
    shortlist = np.union1d(systematic_sample(weights, width)[0], evenly)
    rows, sampled = coreset(
        weights, np.zeros(len(points)), np.zeros(len(points), np.int64), _SAMPLE
    )
    cost = metric.pairwise(points[rows], points[shortlist]) * sampled[:, None]
    centers = shortlist[local_search(cost, k, TIE)]
    for reach in (4, 1):
        distance, owner = metric.nearest(points, points[centers])
        rows, sampled = coreset(weights, distance, owner, _SAMPLE)
        # New to the shortlist: points that are served badly, and each center's close neighbours.
        order = np.lexsort((distance, owner))
        rank = np.arange(len(order)) - np.searchsorted(owner[order], owner[order])
        close = order[(rank % reach == 0) & (rank < reach * max(4, width // k))]
        shortlist = np.union1d(close, systematic_sample(weights * distance, width // 2)[0])
        centers = _swap(metric, points[rows], sampled, points, centers, shortlist)
    return centers


def quick_medians(metric: Metric, points: Floats, weights: Floats, k: int) -> Ints:
    """`own_medians` at a fraction of the work for many points, and about as good.

    It solves a small sample, and moves each center to the point nearest its cluster's median.
    """
    size = _QUICK_SAMPLE + _QUICK_EACH * k
    if len(points) <= max(_ALL_PAIRS, size) or metric.matrix is not None:
        return own_medians(metric, points, weights, k)
    rough = points[np.arange(k) * len(points) // k]
    rows, sampled = coreset(weights, *metric.nearest(points, rough), size)
    if len(rows) > k:  # as it is, unless a few points have nearly all the weight
        centers = points[rows[own_medians(metric, points[rows], sampled, k)]]
        middles = geometric_medians(metric, points, weights, centers, turns=2)
        rows = np.sort(metric.pairwise(middles, points).argmin(axis=1))
        if (rows[1:] > rows[:-1]).all():
            return rows
    return own_medians(metric, points, weights, k)


def systematic_sample(shares: Floats, size: int) -> tuple[Ints, Ints]:
    """Systematic sampling: rows in proportion to `shares`, and how often each came up."""
    edges = shares.cumsum()
    marks = (np.arange(size) + OFFSET) * (edges[-1] / size)
    counts = np.bincount(edges.searchsorted(marks))
    rows = counts.nonzero()[0]
    return rows, counts[rows]


def coreset(weights: Floats, distance: Floats, owner: Ints, size: int) -> tuple[Ints, Floats]:
    """At most `size` rows, reweighted to stand for all, given each row's nearest of some centers.

    Half the sample is shared equally among those centers' clusters, and half goes by weight ×
    distance. So a few far points are not missed, whether or not they have a center yet.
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
    """Swap search from `centers` among the shortlisted sites."""
    facilities = np.union1d(centers, shortlist)
    columns = np.searchsorted(facilities, centers)
    swap_search(metric.pairwise(clients, sites[facilities]) * weights[:, None], columns, TIE)
    return np.sort(facilities[columns])
