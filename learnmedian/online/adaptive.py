"""The adaptive learner, which is ours: Hedge over the paper's learner and forgetful leaders."""

import numpy as np

from learnmedian._base import Floats
from learnmedian.offline.medians import coreset
from learnmedian.online.contract import Snapshot
from learnmedian.online.hedge import AdaHedge, resample_lazily
from learnmedian.online.leaders import Leaders
from learnmedian.online.paper_learner import paper_learner
from learnmedian.online.state import Stateful
from learnmedian.problem import Problem
from learnmedian.rounds import Round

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


class Adaptive(Stateful):
    """Plays the centers of one of `EXPERTS`, sampled by how well each has done."""

    STATE = ("_random", "_paper", "_leaders", "_hedge", "_advice", "_expert")

    def __init__(self, problem: Problem, seed: int, rounding: str = "deterministic") -> None:
        self._problem, self._random = problem, np.random.default_rng(seed)
        self._paper = paper_learner(problem, int(self._random.integers(2**32)), rounding)
        self._leaders = Leaders(problem, DISCOUNTS)
        self._hedge = AdaHedge(len(EXPERTS))
        self._advice: list[Floats] = []  # each expert's centers
        self._expert = int(self._random.integers(len(EXPERTS)))

    @property
    def centers(self) -> Floats:
        """Those of the expert that it follows."""
        return self._advice[self._expert]

    def learn(self, round_: Round) -> None:
        if len(round_.points) > _LARGEST_ROUND:
            round_ = self._sample(round_)
        self._paper.learn(round_)
        reduction, before = self._paper.fractional.reduction, self._hedge.weights
        if self._advice:
            self._hedge.learn(self._costs(round_) / reduction.cost)
            uniform = self._random.random(2)
            self._expert = resample_lazily(self._expert, before, self._hedge.weights, uniform)
        self._leaders.learn(round_, reduction)
        rounded = np.asarray(self._paper.centers)
        self._advice = [rounded, *self._leaders.centers, reduction.medians.points]

    def snapshot(self) -> Snapshot:
        """The mass of the paper's learner, and the weights of all the experts."""
        return Snapshot(self._paper.snapshot().mass, self._hedge.weights, self._expert)

    def _costs(self, round_: Round) -> Floats:
        distances = self._problem.metric.pairwise(np.concatenate(self._advice), round_.points)
        starts = np.cumsum([0, *map(len, self._advice[:-1])])
        return np.minimum.reduceat(distances, starts) @ round_.weights

    def _sample(self, round_: Round) -> Round:
        centers = self.centers if self._advice else round_.points[:1]
        distance, owner = self._problem.metric.nearest(round_.points, centers)
        sample = round_.subset(*coreset(round_.weights, distance, owner, _LARGEST_ROUND))
        # Weights can be so uneven that the whole sample falls on the same few points.
        return sample if len(sample.points) > self._problem.k else round_
