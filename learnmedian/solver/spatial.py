"""Spatial partitions of points: k-d cells, aggregation into cell means, and nearest-site search."""

from typing import NamedTuple

import numpy as np
import scipy

from learnmedian.core.base import Floats, Ints, sum_by
from learnmedian.core.compiling import compiled
from learnmedian.core.metrics import Metric, blocks
from learnmedian.core.rounds import Round
from learnmedian.solver.medians import sample_coreset, systematic_sample

LEVELS = 80  # the most levels of splitting; ample, unless rounding keeps a cell from splitting

FEW_AXES = 8  # with more, a tree is no faster than a scan


class Cells(NamedTuple):
    """A partition of weighted points into cells.

    `labels` gives each point's cell. `weights` has each cell's total weight. `means` and `squares`
    are (cells, axes), and hold the weighted means and sums of squared deviations.
    """

    labels: Ints
    weights: Floats
    means: Floats
    squares: Floats

    @classmethod
    def of(cls, points: Floats, weights: Floats, labels: Ints) -> "Cells":
        """The partition with these labels, renumbered so that no cell is empty."""
        numbers = (np.bincount(labels) > 0).cumsum()
        labels = numbers[labels] - 1
        return cls(labels, *_moments(points, weights, labels, int(numbers[-1])))

    def halves(self, points: Floats) -> np.ndarray:
        """A k-d split: whether each point is above its cell's mean on the cell's widest axis."""
        axes = self.squares.argmax(axis=1)
        cuts = self.means[np.arange(len(axes)), axes]
        return np.asarray(points[np.arange(len(points)), axes[self.labels]] > cuts[self.labels])


def aggregate(metric: Metric, demand: Round, size: int) -> tuple[Round, Ints]:
    """Summarise a demand by at most `size` weighted points. Also returns each point's summary row.

    The summary points are cell means, so their errors in distance mostly cancel. They are not
    sites. With a matrix as the metric there are no means, and a sample is used.
    """
    points, weights = demand.points, demand.weights
    if len(points) <= size:
        return demand, np.arange(len(points))
    if metric.matrix is not None:
        rough = metric.nearest(points, points[systematic_sample(weights, 16)[0]])
        rows = sample_coreset(weights, *rough, size)[0]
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
    means = metric.unflatten(cells.means)
    return Round(means, cells.weights, np.arange(len(means))), cells.labels


@compiled
def _moments(
    points: Floats, weights: Floats, labels: Ints, count: int
) -> tuple[Floats, Floats, Floats]:
    axes = points.shape[1]
    totals, means, squares = np.zeros(count), np.zeros((count, axes)), np.zeros((count, axes))
    for i in range(len(points)):  # Welford's running sums, which points far from 0 cannot upset
        cell = labels[i]
        totals[cell] += weights[i]
        share = weights[i] / totals[cell]
        for axis in range(axes):
            gap = points[i, axis] - means[cell, axis]
            means[cell, axis] += share * gap
            squares[cell, axis] += weights[i] * (1 - share) * gap * gap
    return totals, means, squares


class SiteIndex:
    """Nearest-neighbour search among sites: a k-d tree where that helps, and else a scan."""

    def __init__(self, metric: Metric, sites: Floats) -> None:
        self._metric, self.sites = metric, sites
        has_tree = metric.matrix is None and sites.shape[1] <= FEW_AXES
        self._tree = (
            scipy.spatial.KDTree(metric.flatten(sites), balanced_tree=False) if has_tree else None
        )

    def of(self, points: Floats, count: int, work: float = 1e9) -> Ints:
        """For each point, the rows of its `count` nearest sites, nearest first.

        If a scan would read more than `work` coordinates, it looks only at evenly spaced sites, and
        the answer is approximate.
        """
        metric, count = self._metric, min(count, len(self.sites))
        if self._tree:
            found = self._tree.query(metric.flatten(points), range(1, count + 1), p=metric.norm)
            return np.asarray(found[1])
        stride = min(int(1 + len(points) * self.sites.size / work), len(self.sites) // count)
        sites, parts = self.sites[::stride], []
        for block in blocks(len(points), len(sites)):
            distances = metric.pairwise(points[block], sites)
            near = distances.argpartition(count - 1, axis=1)[:, :count]
            order = np.take_along_axis(distances, near, axis=1).argsort(axis=1)
            parts.append(np.take_along_axis(near, order, axis=1))
        return stride * np.vstack(parts)
