"""The adaptive learner, which is ours: Hedge over the paper's learner and forgetful leaders."""

import numpy as np

from learnmedian._base import Floats
from learnmedian.metrics import Metric
from learnmedian.offline.medians import thin
from learnmedian.online.contract import Learner, Options
from learnmedian.online.hedge import AdaHedge, resample_lazily
from learnmedian.online.leaders import Leaders
from learnmedian.online.paper import Deterministic, Fractional
from learnmedian.workloads.rounds import Round

DISCOUNTS = (1.0, 0.97, 0.8, 0.3)
EXPERTS = (
    "paper's learner",
    "all rounds",
    "last 30 or so",
    "last 5 or so",
    "last 1 or 2",
    "last round",
)
_LARGEST_ROUND = 4096  # a larger one is sampled, so that the work after reading it is bounded


class Adaptive(Learner):
    """Plays the centers of one of `EXPERTS`, drawn by how well each has done."""

    def __init__(
        self,
        k: int,
        metric: Metric,
        options: Options,
        seed: int | None,
        rounding: type[Fractional] = Deterministic,
    ) -> None:
        super().__init__(k, metric, options, seed)
        self._paper = rounding(k, metric, options, int(self.random.integers(2**32)))
        self._leaders = Leaders(k, metric, DISCOUNTS)
        self._hedge = AdaHedge(len(EXPERTS))
        self._advice: list[Floats] = []
        self.followed = int(self.random.integers(len(EXPERTS)))

    def learn(self, round_: Round) -> None:
        if len(round_.points) > _LARGEST_ROUND:
            round_ = self._sample(round_)
        self._paper.learn(round_)
        reduction, trusted = self._paper.reduction, self._hedge.weights
        if self.centers is not None:
            self._hedge.learn(self._costs(round_) / reduction.cost)
            draws = self.random.random(2)
            self.followed = resample_lazily(self.followed, trusted, self._hedge.weights, draws)
        self._leaders.learn(round_, reduction)
        assert self._paper.centers is not None
        self._advice = [self._paper.centers, *self._leaders.centers, reduction.medians.points]
        self.centers = self._advice[self.followed].copy()
        self.descent, self.trust = self._paper.descent, self._hedge.weights

    def _costs(self, round_: Round) -> Floats:
        distances = self.metric.pairwise(np.concatenate(self._advice), round_.points)
        starts = np.cumsum([0, *map(len, self._advice[:-1])])
        return np.minimum.reduceat(distances, starts) @ round_.weights

    def _sample(self, round_: Round) -> Round:
        centers = round_.points[:1] if self.centers is None else self.centers
        distance, owner = self.metric.nearest(round_.points, centers)
        sample = round_.subset(*thin(round_.weights, distance, owner, _LARGEST_ROUND))
        # Weights can be so uneven that every draw falls on the same few points.
        return sample if len(sample.points) > self.k else round_
