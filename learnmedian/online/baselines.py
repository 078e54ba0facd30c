"""Simple learners to measure the others against."""

import numpy as np
from sklearn.cluster import MiniBatchKMeans

from learnmedian.metrics import Metric, unit_vectors
from learnmedian.online.contract import Learner, Options
from learnmedian.online.leaders import Leaders
from learnmedian.online.reduction import reduce_round
from learnmedian.workloads.rounds import Round


class Previous(Learner):
    """Plays the last round's medians."""

    def learn(self, round_: Round) -> None:
        self.centers = reduce_round(round_, self.k, self.metric).medians.points


class Frozen(Previous):
    """Plays round 0's medians for ever."""

    def learn(self, round_: Round) -> None:
        if self.centers is None:
            super().learn(round_)


class Leader(Learner):
    """Plays the best centers that swap search finds for all rounds so far."""

    def __init__(self, k: int, metric: Metric, options: Options, seed: int | None) -> None:
        super().__init__(k, metric, options, seed)
        self._leaders = Leaders(k, metric, (1.0,))

    def learn(self, round_: Round) -> None:
        self._leaders.learn(round_, reduce_round(round_, self.k, self.metric))
        self.centers = self._leaders.centers[0]


class MiniBatch(Learner):
    """scikit-learn's `MiniBatchKMeans` at its defaults, with a round as a weighted batch.

    Its centers are means and need not be sites. Places on Earth are given to it as unit vectors,
    so that longitude 180 is no seam, and other points relative to the first one seen.
    """

    def __init__(self, k: int, metric: Metric, options: Options, seed: int | None) -> None:
        if metric.matrix is not None:
            raise ValueError(
                "minibatch-kmeans averages coordinates, and this workload has only a table of "
                "distances. Choose another learner or another workload."
            )
        super().__init__(k, metric, options, seed)
        self._model = MiniBatchKMeans(n_clusters=k, random_state=seed, compute_labels=False)

    def learn(self, round_: Round) -> None:
        if self.metric.name == "haversine":
            self._model.partial_fit(
                unit_vectors(round_.points), sample_weight=round_.weights.copy()
            )
            x, y, z = self._model.cluster_centers_.T
            self.centers = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T.copy()
            return
        if self.centers is None:
            self._origin = round_.points[0]
        self._model.partial_fit(round_.points - self._origin, sample_weight=round_.weights.copy())
        self.centers = self._model.cluster_centers_ + self._origin
