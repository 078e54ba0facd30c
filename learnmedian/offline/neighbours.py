"""Finding the sites that are near a point, in any metric."""

import numpy as np
from scipy.spatial import KDTree

from learnmedian._base import Floats, Ints
from learnmedian.metrics import Metric, blocks

FEW_AXES = 8  # with more, a tree is no faster than a scan
_SCANNED = 4096  # sites at most, evenly spread, where each has many coordinates


class Neighbours:
    """An index of sites."""

    def __init__(self, metric: Metric, sites: Floats) -> None:
        self._metric, self.sites = metric, sites
        is_wide = sites.shape[1] > FEW_AXES
        has_tree = metric.matrix is None and not is_wide
        self._tree = KDTree(metric.flatten(sites), balanced_tree=False) if has_tree else None
        self._stride = -(-len(sites) // _SCANNED) if is_wide else 1

    def of(self, points: Floats, count: int) -> Ints:
        """For each point the rows of its nearest sites, in order: `count` of them, or all."""
        metric, ranks = self._metric, range(1, min(count, len(self.sites)) + 1)
        if self._tree:
            return np.asarray(self._tree.query(metric.flatten(points), ranks, p=metric.norm)[1])
        sites = self.sites[:: self._stride]
        distances = (
            metric.pairwise(points[rows], sites) for rows in blocks(len(points), len(sites))
        )
        return self._stride * np.vstack([each.argsort(axis=1)[:, :count] for each in distances])
