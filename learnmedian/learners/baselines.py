"""Simple learners to measure the others against."""

from collections import deque

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.metrics import unit_vectors
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round, make_round
from learnmedian.learners.adaptive.leaders import Leaders
from learnmedian.learners.paper.reduction import reduce_round
from learnmedian.solver.medians import kmedians, sample_coreset

WINDOW = 10
_KEPT = 1024  # points of a round in the window, past which it is sampled


class Previous:
    """Uses the k medians of the last round as the centers for the next."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self.centers = problem, np.empty((0, 0))

    def learn(self, round_: Round) -> None:
        self.centers = reduce_round(round_, self._problem).medians.points


class Frozen(Previous):
    """Uses the k medians of the first round, round 0, as its centers for ever."""

    def learn(self, round_: Round) -> None:
        if not len(self.centers):
            super().learn(round_)


class Leader:
    """Follow the leader: uses the best centers that swap search finds for all rounds so far."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._leaders = problem, Leaders(problem, (1.0,))
        self.centers = np.empty((0, 0))

    def learn(self, round_: Round) -> None:
        self._leaders.learn(round_, reduce_round(round_, self._problem))
        self.centers = self._leaders.centers[0]


class SlidingWindow:
    """Uses the k medians of the last `WINDOW` rounds together, found afresh in each round."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self.centers = problem, np.empty((0, 0))
        self._window: deque[tuple[Floats, Floats]] = deque(maxlen=WINDOW)

    def learn(self, round_: Round) -> None:
        problem, reduction = self._problem, reduce_round(round_, self._problem)
        rows, weights = sample_coreset(round_.weights, reduction.distance, reduction.owner, _KEPT)
        if len(rows) <= problem.k:  # the weights are so uneven that a sample is no use
            rows, weights = np.arange(len(round_.weights)), round_.weights
        self._window.append((round_.points[rows], weights / problem.scale(reduction.cost)))
        whole = make_round(*map(np.concatenate, zip(*self._window, strict=True)))
        rows = kmedians(problem.metric, whole.points, whole.weights, problem.k)
        self.centers = whole.points[rows]


class MiniBatch:
    """scikit-learn's `MiniBatchKMeans` at its defaults, with a round as a weighted batch.

    Its centers are means and need not be sites. Latitudes and longitudes are given to it as unit
    vectors, so that there is no break at longitude 180. Other points are given relative to the
    first point seen.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        if problem.metric.matrix is not None:
            raise ValueError(
                "minibatch-kmeans averages coordinates, and this workload has only a table of "
                "distances. Choose another learner or another workload."
            )
        from sklearn.cluster import MiniBatchKMeans  # which takes a second

        self._metric, self.centers = problem.metric, np.empty((0, 0))
        self._model = MiniBatchKMeans(problem.k, random_state=seed, compute_labels=False)

    def learn(self, round_: Round) -> None:
        if self._metric.on_earth:
            self._model.partial_fit(
                unit_vectors(round_.points), sample_weight=round_.weights.copy()
            )
            self.centers = self._metric.unflatten(self._model.cluster_centers_)
            return
        if not len(self.centers):
            self._origin = round_.points[0]
        self._model.partial_fit(round_.points - self._origin, sample_weight=round_.weights.copy())
        self.centers = self._model.cluster_centers_ + self._origin
