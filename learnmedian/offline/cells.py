"""Cutting space into cells: to gather many points into a few, and to rule out many sites."""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints, sum_by
from learnmedian._compiling import compiled
from learnmedian.metrics import Metric
from learnmedian.offline.medians import coreset, systematic_sample
from learnmedian.rounds import Round

LEVELS = 80  # far more than it takes, unless rounding keeps a cell from splitting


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
