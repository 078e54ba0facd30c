"""Cells of points and their middles: many points as a few, and a cluster as its median."""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints, sum_by
from learnmedian._compiling import compiled
from learnmedian.metrics import Metric
from learnmedian.offline.medians import coreset, systematic_sample
from learnmedian.rounds import Round

LEVELS = 80  # far more than it takes, unless rounding keeps a cell from splitting
_WEISZFELD_STEPS, _REASSIGN = 16, 4
_STRIDE = 1.6  # times the step of Weiszfeld; any below 2 converges (Ostresh, 1978)


class Cells(NamedTuple):
    """Each point's cell, and each cell's weight, its mean, and its squared deviations by axis.

    Cells that are near in number are mostly near in space.
    """

    labels: Ints
    weights: Floats
    middles: Floats
    squares: Floats

    @classmethod
    def of(cls, points: Floats, weights: Floats, labels: Ints) -> "Cells":
        """The cells of these labels, numbered anew so that none is empty."""
        numbers = (np.bincount(labels) > 0).cumsum()
        labels = numbers[labels] - 1
        return cls(labels, *_moments(points, weights, labels, int(numbers[-1])))

    def halves(self, points: Floats) -> np.ndarray:
        """Whether each point is past its cell's mean, along the axis on which that is widest."""
        axes = self.squares.argmax(axis=1)
        cuts = self.middles[np.arange(len(axes)), axes]
        return np.asarray(points[np.arange(len(points)), axes[self.labels]] > cuts[self.labels])


def gather(metric: Metric, demand: Round, size: int) -> tuple[Round, Ints]:
    """The demand as at most `size` weighted points, and the one that stands for each of its own.

    They are the means of cells, so that the errors in their distances mostly cancel. They are no
    sites. A matrix of distances has no means, and there they are a sample.
    """
    points, weights = demand.points, demand.weights
    if len(points) <= size:
        return demand, np.arange(len(points))
    if metric.matrix is not None:
        rough = metric.nearest(points, points[systematic_sample(weights, 16)[0]])
        rows = coreset(weights, *rough, size)[0]
        labels = metric.nearest(points, points[rows])[1]
        return demand.subset(rows, sum_by(labels, weights)), labels
    flat = metric.flatten(points)
    cells = Cells.of(flat, weights, np.zeros(len(points), dtype=np.int64))
    for _ in range(LEVELS):
        errors = np.sqrt(cells.weights) * np.sqrt(cells.squares.sum(axis=1))
        count = min(size - len(errors), np.count_nonzero(errors > errors.mean() / 2))
        if not count:
            break
        is_cut = np.zeros(len(errors), dtype=bool)
        is_cut[np.argsort(-errors, kind="stable")[:count]] = True
        cells = Cells.of(
            flat, weights, 2 * cells.labels + cells.halves(flat) * is_cut[cells.labels]
        )
    means = metric.unflatten(cells.middles)
    return Round(means, cells.weights, np.arange(len(means))), cells.labels


@compiled
def _moments(
    points: Floats, weights: Floats, labels: Ints, count: int
) -> tuple[Floats, Floats, Floats]:
    axes = points.shape[1]
    totals, middles, squares = np.zeros(count), np.zeros((count, axes)), np.zeros((count, axes))
    for i in range(len(points)):  # Welford's running sums, which points far from 0 cannot upset
        cell = labels[i]
        totals[cell] += weights[i]
        share = weights[i] / totals[cell]
        for axis in range(axes):
            gap = points[i, axis] - middles[cell, axis]
            middles[cell, axis] += share * gap
            squares[cell, axis] += weights[i] * (1 - share) * gap * gap
    return totals, middles, squares


def geometric_medians(metric: Metric, demand: Round, centers: Floats, fixed: int) -> Floats:
    """Where all but the first `fixed` centers would go if they could go anywhere.

    A few times over, points go to their nearest center and centers to their cluster's median. With
    a matrix of distances there is nowhere else, and they stay.
    """
    if metric.matrix is not None:
        return centers[fixed:]
    middles = metric.flatten(centers)
    _weiszfeld(
        metric.flatten(demand.points), demand.weights.copy(), middles, fixed, metric.norm == 2
    )
    return metric.unflatten(middles[fixed:])


@compiled
def _weiszfeld(
    points: Floats, weights: Floats, middles: Floats, fixed: int, euclidean: bool
) -> None:
    """Weiszfeld's iteration, in place. The Manhattan metric takes it along each axis alone."""
    owner, axes = np.zeros(len(points), dtype=np.int64), points.shape[1]
    for step in range(_WEISZFELD_STEPS):
        pulls, moves = np.zeros(middles.shape), np.zeros(middles.shape)
        for i in range(len(points)):
            least = np.inf
            for center in (
                range(len(middles)) if step % _REASSIGN == 0 else range(owner[i], owner[i] + 1)
            ):
                length = 0.0
                for axis in range(axes):
                    gap = points[i, axis] - middles[center, axis]
                    length += gap * gap if euclidean else abs(gap)
                if length < least:
                    least, owner[i] = length, center
            for axis in range(axes):
                gap = points[i, axis] - middles[owner[i], axis]
                length = np.sqrt(least) if euclidean else abs(gap)
                pull = weights[i] / length if length > 1e-150 else 0.0
                pulls[owner[i], axis] += pull
                moves[owner[i], axis] += pull * gap
        for center in range(fixed, len(middles)):
            for axis in range(axes):
                if pulls[center, axis] > 0:
                    middles[center, axis] += _STRIDE * moves[center, axis] / pulls[center, axis]
