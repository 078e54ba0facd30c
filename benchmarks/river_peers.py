"""river's stream clusterers, as learners that `run` can score."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from river import cluster

from learnmedian.core.base import Floats
from learnmedian.core.metrics import unit_vectors

_MOST = 60  # points of a round; river takes one at a time, and most of its models take no weights


class River:
    """Feeds a model each round in random order, or a sample by weight of a large or weighted one.

    river starts its centers from a standard normal, so points are standardised by the first round.
    Places on Earth are given as unit vectors.
    """

    def __init__(self, make: Callable[..., Any], k: int, seed: int, metric: str) -> None:
        self._model, self._random = make(k, seed), np.random.default_rng(seed)
        self._k, self._on_earth = k, metric == "haversine"
        self.cluster_centers_ = np.empty((0, 0))

    def partial_fit(self, X: Floats, sample_weight: Floats) -> None:
        """Learn a round. Until the model has centers, some of its points stand in."""
        flat = unit_vectors(X) if self._on_earth else X
        if not len(self.cluster_centers_):
            self._origin, self._scale = flat.mean(axis=0), flat.var(axis=0).mean() ** 0.5
        rows = self._random.permutation(len(X))
        if len(X) > _MOST or np.ptp(sample_weight):
            rows = self._random.choice(len(X), _MOST, p=sample_weight / sample_weight.sum())
        for point in (flat[rows] - self._origin) / self._scale:
            self._model.learn_one(dict(enumerate(point.tolist())))
        found = [list(each.values()) for each in self._model.centers.values()]
        if not (found := [each for each in found if len(each) == flat.shape[1]]):
            self.cluster_centers_ = X[rows[: self._k]]
            return
        centers = np.array(found) * self._scale + self._origin
        if self._on_earth:
            x, y, z = centers.T
            centers = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T
        self.cluster_centers_ = centers


def _kmeans(halflife: float, k: int, seed: int) -> Any:
    return cluster.KMeans(k, halflife, seed=seed)


def _stream(halflife: float, k: int, seed: int) -> Any:
    return cluster.STREAMKMeans(max(10, 2 * k), k, halflife=halflife, seed=seed)


def _clustream(k: int, seed: int) -> Any:
    return cluster.CluStream(k, max(30, 3 * k), time_gap=100, halflife=0.3, seed=seed)


PEERS = {
    **{
        f"KMeans at {halflife}": partial(River, partial(_kmeans, halflife))
        for halflife in (0.01, 0.03, 0.1, 0.3)
    },
    **{
        f"STREAMKMeans at {halflife}": partial(River, partial(_stream, halflife))
        for halflife in (0.1, 0.3)
    },
    "CluStream": partial(River, _clustream),
}
"""By name. One that has several settings says which after " at "."""
