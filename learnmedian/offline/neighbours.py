"""Finding the sites that are near a point, in any metric."""

import numpy as np
import scipy

from learnmedian._base import Floats, Ints
from learnmedian.metrics import Metric, blocks

FEW_AXES = 8  # with more, a tree is no faster than a scan


class Neighbours:
    """An index of sites."""

    def __init__(self, metric: Metric, sites: Floats) -> None:
        self._metric, self.sites = metric, sites
        has_tree = metric.matrix is None and sites.shape[1] <= FEW_AXES
        self._tree = (
            scipy.spatial.KDTree(metric.flatten(sites), balanced_tree=False) if has_tree else None
        )

    def of(self, points: Floats, count: int, work: float = 1e9) -> Ints:
        """For each point the rows of its nearest sites, in order: `count` of them, or all.

        If a scan would take more `work`, in coordinates read, it looks at evenly spread sites only.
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
