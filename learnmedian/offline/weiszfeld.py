"""Geometric medians, by Weiszfeld's iteration: where centers would go if they could go anywhere."""

import numpy as np

from learnmedian._base import Floats
from learnmedian._compiling import compiled
from learnmedian.metrics import Metric

_STEPS = 3  # between two assignments of the points
_STRIDE = 1.6  # times Weiszfeld's own step; any below 2 converges (Ostresh, 1978)


def geometric_medians(
    metric: Metric, points: Floats, weights: Floats, centers: Floats, turns: int, fixed: int = 0
) -> Floats:
    """In each of some `turns`, points go to their nearest center and centers towards their median.

    The first `fixed` centers stay, and are left out of the result. With a matrix of distances there
    is nowhere else to go, and all stay.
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
    """Move the middles in place. The Manhattan metric has a median along each axis alone."""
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
    """Each point pulls with its weight over its distance. One that is underfoot does not."""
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
