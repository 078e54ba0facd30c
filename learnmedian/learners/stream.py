"""The state of a fitted `OnlineKMedian`, apart from its scikit-learn interface."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from learnmedian.core.base import Floats, frozen
from learnmedian.core.metrics import Metric
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round, make_round
from learnmedian.learners.adaptive.learner import Adaptive
from learnmedian.learners.paper.learner import FractionalAlgorithm, PaperLearner
from learnmedian.learners.paper.variants import PAPERS, Variant, forgetful
from learnmedian.learners.saving import restore, state_of


class Stream:
    """A learner, with a buffer for rounds of k or fewer points, which are joined to the next.

    `algorithm` and `rounding` are as in `OnlineKMedian`. `seed` is `None` if it is not known, as in
    a pickle from before version 4. `longitude_first` is set if the user's columns are longitude,
    latitude.
    """

    def __init__(
        self, problem: Problem, algorithm: str, rounding: str, seed: int | None, variant: Variant
    ) -> None:
        self.problem, self.algorithm, self.rounding = problem, algorithm, rounding
        self.seed, self.variant = seed, variant
        if algorithm == "forgetful":
            forgets = forgetful(problem.options.forgetting).after_step
            variant = variant._replace(after_step=(*forgets, *variant.after_step))
        self.learner: Adaptive | PaperLearner
        if algorithm == "adaptive":
            self.learner = Adaptive(problem, seed or 0, rounding, variant)
        else:
            fractional = FractionalAlgorithm(problem, variant=variant)
            self.learner = PaperLearner(problem, seed or 0, rounding, fractional)
        self.longitude_first = False
        self._carried: Round | None = None

    def learn(self, points: Floats, weights: Floats) -> bool:
        """Learn from one round made of these points and any buffered ones, and return `True`.

        If that round has k or fewer distinct points, buffer it instead and return `False`.
        """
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
        """The settings, the buffer and the learner's state as plain values, for pickling.

        The settings are included because `set_params` may have changed the estimator's own. The
        variant is not, since its functions are among the estimator's parameters.
        """
        return {
            "algorithm": self.algorithm,
            "rounding": self.rounding,
            "seed": self.seed,
            "k": self.problem.k,
            "metric": asdict(self.problem.metric),
            "options": asdict(self.problem.options),
            "longitude_first": self.longitude_first,
            "carried": self._carried and tuple(self._carried),
            "learner": state_of(self.learner),
        }

    def retuned(self, options: Options, variant: Variant) -> "Stream":
        """A stream that goes on from what this one has learned, under other settings."""
        if (options, variant) == (self.problem.options, self.variant):
            return self
        return self._resumed(self.state(), replace(self.problem, options=options), variant)

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Stream":
        """The inverse of `state`."""
        name, matrix = state["metric"]["name"], state["metric"]["matrix"]
        metric = Metric(name, None if matrix is None else frozen(np.array(matrix)))
        problem = Problem(state["k"], metric, Options(**state["options"]))
        return cls._resumed(state, problem, PAPERS)

    @classmethod
    def _resumed(cls, state: dict[str, Any], problem: Problem, variant: Variant) -> "Stream":
        stream = cls(problem, state["algorithm"], state["rounding"], state["seed"], variant)
        restore(stream.learner, state["learner"])
        stream.longitude_first = state["longitude_first"]
        if state["carried"]:
            points, weights, sites, span = state["carried"]
            stream._carried = Round(np.array(points), np.array(weights), np.array(sites), span)
        return stream
