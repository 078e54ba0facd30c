"""One round: distinct points in a fixed order, with their weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from learnmedian.core.base import Floats, Ints, sum_by
from learnmedian.core.metrics import Metric

_WEIGHT_RANGE = (1e-100, 1e100)  # products with distances stay finite and above zero


class Round(NamedTuple):
    """The weighted points of one round.

    The points are distinct and in lexicographic order, so that nothing depends on the order of the
    input rows. `sites` numbers the points, and learners only pass it along. In a workload, that is
    a point's row in the workload's sites. In a run, learners get the points numbered in order of
    arrival. A round of k or fewer distinct points is joined to the next, and `span` counts the
    original rounds that make up this one.
    """

    points: Floats
    weights: Floats
    sites: Ints
    span: int = 1

    def cost(self, centers: Floats, metric: Metric) -> float:
        """The weighted sum of the points' distances to their nearest centers."""
        return float(self.weights @ metric.nearest(self.points, centers)[0])

    def mean_distance(self, centers: Floats, metric: Metric) -> float:
        """The weighted mean of those distances."""
        return self.cost(centers, metric) / float(self.weights.sum())

    def subset(self, rows: Ints, weights: Floats) -> "Round":
        """A round of only these rows' points, with new weights."""
        return Round(self.points[rows], weights, self.sites[rows], self.span)


def distinct(points: Floats) -> tuple[Floats, Ints]:
    """The distinct points in lexicographic order, and each given point's row among them."""
    order = points[:, 0].argsort()  # which is far quicker, and enough unless it has ties
    ordered = points.take(order, axis=0)
    is_first = np.ones(len(points), dtype=bool)
    if (ordered[1:, 0] == ordered[:-1, 0]).any():
        order = np.lexsort(points.T[::-1])
        ordered = points.take(order, axis=0)
        is_first[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    rows = np.empty(len(points), dtype=np.int64)
    rows[order] = is_first.cumsum() - 1
    return ordered.compress(is_first, axis=0), rows


def check_weights(values: ArrayLike | None, count: int) -> Floats:
    """Return one weight for each of `count` points, as a new array. `None` gives all ones.

    Each weight must be 0 or from 1e-100 to 1e100. Anything else raises a `ValueError`.
    """
    if values is None:
        return np.ones(count)
    try:
        weights = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"Weights must be numbers ({error}).") from None
    if weights.shape != (count,):
        raise ValueError(
            f"Give one weight for each of the {count:,} points, not the shape {weights.shape}."
        )
    low, high = _WEIGHT_RANGE
    usable = (weights == 0) | ((weights >= low) & (weights <= high))
    if not usable.all():
        row = int(np.argmin(usable))
        raise ValueError(
            f"Weight {row} is {weights[row]:g}. A weight counts how often its point occurs, "
            f"so it cannot be negative or NaN: give 0, or a number from {low:g} to {high:g}."
        )
    return weights


def make_round(points: Floats, weights: Floats) -> Round:
    """A `Round` in which equal points are merged, adding their weights, and zero weights dropped.

    Its `sites` are simply 0, 1, 2, …, and refer to no workload.
    """
    present = weights > 0
    merged, rows = distinct(points.compress(present, axis=0))
    return Round(merged, sum_by(rows, weights[present]), np.arange(len(merged)))


def without(points: Floats, others: Floats) -> Floats:
    """The distinct points that are not among the others, in lexicographic order."""
    merged, rows = distinct(np.concatenate([others, points]))
    return np.delete(merged, rows[: len(others)], axis=0)
