"""All that an `OnlineKMedian` has learned, behind its scikit-learn face."""

from dataclasses import asdict
from typing import Any

import numpy as np

from learnmedian._base import Floats, frozen
from learnmedian.metrics import Metric
from learnmedian.online.adaptive import Adaptive
from learnmedian.online.paper_learner import paper_learner
from learnmedian.problem import Options, Problem
from learnmedian.rounds import Round, make_round


class Stream:
    """A learner, and the points of thin rounds that it has yet to be shown.

    `longitude_first` says that the user's columns are the other way round from the metric's.
    """

    def __init__(self, problem: Problem, algorithm: str, rounding: str, seed: int) -> None:
        self.problem, self._kind = problem, {"algorithm": algorithm, "rounding": rounding}
        build = Adaptive if algorithm == "adaptive" else paper_learner
        self.learner = build(problem, seed, rounding)
        self.longitude_first = False
        self._carried: Round | None = None

    def learn(self, points: Floats, weights: Floats) -> bool:
        """Add these to what was carried. Return whether that made a round."""
        span = 1
        if self._carried is not None:
            span += self._carried.span
            points = np.concatenate([self._carried.points, points])
            weights = np.concatenate([self._carried.weights, weights])
        round_ = make_round(points, weights)._replace(span=span)
        if len(round_.points) <= self.problem.k:
            self._carried = round_
            return False
        self.learner.learn(round_)
        self._carried = None
        return True

    def state(self) -> dict[str, Any]:
        """All of it. The settings are here too, as the estimator's may have been changed since."""
        return self._kind | {
            "k": self.problem.k,
            "metric": asdict(self.problem.metric),
            "options": asdict(self.problem.options),
            "longitude_first": self.longitude_first,
            "carried": self._carried and tuple(self._carried),
            "learner": self.learner.state(),
        }

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Stream":
        """The stream whose `state` this is."""
        name, matrix = state["metric"]["name"], state["metric"]["matrix"]
        metric = Metric(name, None if matrix is None else frozen(np.array(matrix)))
        problem = Problem(state["k"], metric, Options(**state["options"]))
        stream = cls(problem, state["algorithm"], state["rounding"], seed=0)
        stream.learner.restore(state["learner"])
        stream.longitude_first = state["longitude_first"]
        if state["carried"]:
            points, weights, sites, span = state["carried"]
            stream._carried = Round(np.array(points), np.array(weights), np.array(sites), span)
        return stream
