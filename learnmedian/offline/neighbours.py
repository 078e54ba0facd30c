"""Finding the sites that are near a point, in any metric."""

import numpy as np
from scipy.spatial import KDTree

from learnmedian._base import Floats, Ints
from learnmedian.metrics import Metric, blocks, unit_vectors

_TREE_AXES = 8  # with more, a tree is no faster than a scan


class Neighbours:
    """An index of sites."""

    def __init__(self, metric: Metric, sites: Floats) -> None:
        self._metric, self.sites = metric, sites
        has_tree = metric.matrix is None and sites.shape[1] <= _TREE_AXES
        self._tree = KDTree(self._flat(sites), balanced_tree=False) if has_tree else None

    def of(self, points: Floats, count: int) -> Ints:
        """For each point the rows of its nearest sites, in order: `count` of them, or all."""
        count = min(count, len(self.sites))
        if self._tree:
            norm = 1 if self._metric.name == "manhattan" else 2
            return np.asarray(self._tree.query(self._flat(points), range(1, count + 1), p=norm)[1])
        distances = (
            self._metric.pairwise(points[block], self.sites)
            for block in blocks(len(points), len(self.sites))
        )
        return np.vstack([each.argsort(axis=1, kind="stable")[:, :count] for each in distances])

    def _flat(self, points: Floats) -> Floats:
        return unit_vectors(points) if self._metric.name == "haversine" else points
