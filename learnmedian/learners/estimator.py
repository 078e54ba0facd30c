"""`OnlineKMedian`: the learners as a scikit-learn estimator."""

from collections.abc import Callable
from dataclasses import asdict
from operator import is_
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import (
    BaseEstimator,
    ClassNamePrefixFeaturesOutMixin,
    ClusterMixin,
    TransformerMixin,
    clone,
)
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_random_state
from sklearn.utils.validation import validate_data

from learnmedian.core.base import Floats, Ints
from learnmedian.core.column_names import longitude_first
from learnmedian.core.metrics import Metric, as_metric
from learnmedian.core.options import OPTIONS, Options
from learnmedian.core.parameters import MAX_K, MAX_SEED, check_choice, check_whole
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import check_weights, make_round
from learnmedian.core.text import brief, counted
from learnmedian.learners import migrations
from learnmedian.learners.contract import snapshot_of
from learnmedian.learners.paper.variants import AfterStep, Variant
from learnmedian.learners.stream import Stream

_TUNABLE = ("step_size", "after_step", "forgetting", "cap", "thresholds", "fill")
"""The parameters that may change between rounds. What has been learned depends on the others."""


class OnlineKMedian(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """Learn k centers for the next round of points from the rounds so far.

    A round of k or fewer distinct points is carried into the next. A rejected round changes
    nothing. Between rounds, `set_params` may change `step_size`, `after_step`, `forgetting`, `cap`,
    `thresholds` and `fill`. After any other change `partial_fit` refuses, and `fit` starts afresh.

    Args:
        n_clusters: k.
        algorithm: "adaptive"; "paper", for the paper's learner alone; or "forgetful", for the
            paper's learner with `forgetting`. That is ours, and the paper's bound does not cover
            it.
        rounding: "deterministic" or "randomized", for the paper's learner.
        metric: "euclidean", "manhattan", "haversine", or a square matrix of distances, in which
            case X is one column of its row numbers. "haversine" gives km from degrees of latitude
            and longitude, in that order unless the names of X's columns say otherwise.
        random_state: a seed, a `RandomState` or `None`.
        step_size: multiplies the paper's step. It is a number, or a function that gives the number
            for step t, counted from 1.
        cap: keep each candidate's mass at most 1.
        thresholds: "search" for a small threshold that works, or the "proved" one.
        max_candidates: past this many, the candidates with least mass are retired.
        fill: where the centers go that rounding leaves over: "greedy", "oldest" or "none".
        objective: "ratio" gives every round the same say, as in the paper. "total" seeks the least
            sum of weight × distance.
        period: after how many rounds the points recur; "auto" to find out, or `None` for never.
        move_cost: the price of moving a center one unit of distance. This and `period` are for
            the adaptive learner.
        forgetting: the share of its mass that the forgetful learner moves onto each round's
            medians.
        after_step: a function `(mass, medians)` that returns the mass to go on with, after each
            step and before rounding. `medians` are the rows of `mass` that are this round's
            medians. The new mass must be 0 or more everywhere, and add up to k.

    Attributes:
        cluster_centers_: (k, dims), for the next round. With fill="none" there may be fewer.
        candidates_, mass_: (d, dims) and (d,), the paper's fractional solution.
        labels_: for each row of the last X that was fitted, the index of its nearest center.
        n_rounds_, n_joined_, n_retired_: the numbers of rounds learned, of rounds carried into
            the next, and of candidates retired.

    >>> model = OnlineKMedian(n_clusters=2, algorithm="paper")
    >>> model.partial_fit([[0], [1], [2], [10], [11], [12]]).cluster_centers_.tolist()
    [[1.0], [11.0]]
    """

    __module__ = "learnmedian"  # so that a pickle names no internal module

    def __init__(
        self,
        n_clusters: int = 3,
        *,
        algorithm: str = "adaptive",
        rounding: str = "deterministic",
        metric: str | ArrayLike = "euclidean",
        random_state: int | np.random.RandomState | None = 0,
        step_size: float | Callable[[int], float] = Options.step_size,
        cap: bool = Options.cap,
        thresholds: str = Options.thresholds,
        max_candidates: int = Options.max_candidates,
        fill: str = Options.fill,
        objective: str = Options.objective,
        period: int | str | None = Options.period,
        move_cost: float = Options.move_cost,
        forgetting: float = Options.forgetting,
        after_step: AfterStep | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.algorithm = algorithm
        self.rounding = rounding
        self.metric = metric
        self.random_state = random_state
        self.step_size = step_size
        self.cap = cap
        self.thresholds = thresholds
        self.max_candidates = max_candidates
        self.fill = fill
        self.objective = objective
        self.period = period
        self.move_cost = move_cost
        self.forgetting = forgetting
        self.after_step = after_step

    def fit(
        self,
        X: ArrayLike,
        y: None = None,
        sample_weight: ArrayLike | None = None,
        rounds: ArrayLike | None = None,
    ) -> Self:
        """Forget what has been learned, and learn from the rows of X, round by round.

        `rounds` has a label for each row. Rows with the same label form a round, and the rounds go
        in the sorted order of their labels, or in category order for an ordered categorical.
        Without `rounds`, X is one round.
        """
        fresh = self._started_copy()
        points = fresh._points(X, first=True)
        weights = check_weights(sample_weight, len(points))
        for rows in _rows_by_round(rounds, len(points)):
            fresh._learn(points[rows], weights[rows])
        if not fresh.n_rounds_:
            raise ValueError(
                f"n_clusters={self.n_clusters} needs more than {self.n_clusters} distinct points "
                f"of non-zero weight, and there are {len(make_round(points, weights).points)} "
                f"(n_samples={len(points)}). Choose fewer clusters."
            )
        fresh._publish(points)
        validate_data(self, X, skip_check_array=True)
        self.__dict__.pop("_followed", None)
        self.__dict__.update(vars(fresh) | self.get_params())
        return self

    def partial_fit(
        self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Learn from the rows of X as one more round."""
        first = not hasattr(self, "_stream")
        model = self._started_copy() if first else self._follow_params()
        points = model._points(X, first)
        model._learn(points, check_weights(sample_weight, len(points)))
        model._publish(points)
        if first:
            self.__dict__.update(vars(model) | self.get_params())
        return self

    def predict(self, X: ArrayLike) -> Ints:
        """For each row of X, the index of its nearest center in `cluster_centers_`."""
        return self._metric().nearest(self._points(X), self._reorder(self.cluster_centers_))[1]

    def transform(self, X: ArrayLike) -> Floats:
        """Each row's distance to each center."""
        return self._metric().pairwise(self._points(X), self._reorder(self.cluster_centers_))

    def score(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> float:
        """The k-median cost of the centers on X, negated so that more is better."""
        distance = self._metric().nearest(self._points(X), self._reorder(self.cluster_centers_))[0]
        return -float(check_weights(sample_weight, len(distance)) @ distance)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "cluster_centers_")

    def __getstate__(self) -> dict[str, Any]:
        attributes = dict(vars(self))
        attributes.pop("_followed", None)
        stream = attributes.pop("_stream", None)
        return {
            "version": migrations.VERSION,
            "attributes": attributes,
            "stream": stream and stream.state(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        saved = migrations.up_to_date(state)
        self.__dict__.update(saved["attributes"])
        if saved["stream"]:
            self._stream = Stream.from_state(saved["stream"])

    def _reorder(self, points: Floats) -> Floats:
        """Swap the two columns if X has the longitude first, since the metric wants it second."""
        return points[:, ::-1] if self._stream.longitude_first else points

    def _metric(self) -> Metric:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(
                "This OnlineKMedian is not fitted yet. Call fit or partial_fit until it has seen "
                f"more than {counted(self.n_clusters, 'distinct point')}."
            )
        return self._stream.problem.metric

    def _started_copy(self) -> Self:
        """A copy that is ready to learn. It calls the user's own functions, not their clones."""
        copy: Self = clone(self)
        copy.step_size, copy.after_step = self.step_size, self.after_step
        return copy._start()

    def _start(self) -> Self:
        k = check_whole("n_clusters", self.n_clusters, 1, MAX_K)
        check_choice("algorithm", self.algorithm, ("adaptive", "paper", "forgetful"))
        check_choice("rounding", self.rounding, ("deterministic", "randomized"))
        options, variant = self._tuning()
        seed = self.random_state
        if not isinstance(seed, int | np.integer):
            seed = int(check_random_state(seed).randint(2**31 - 1))
        self._stream = Stream(
            Problem(k, as_metric(self.metric), options),
            self.algorithm,
            self.rounding,
            check_whole("random_state", seed, 0, MAX_SEED),
            variant,
        )
        self.n_rounds_ = self.n_joined_ = self.n_retired_ = 0
        return self

    def _tuning(self) -> tuple[Options, Variant]:
        """The parameters as options, and those that are functions as a variant."""
        values = {name: getattr(self, name) for name in _OPTIONS}
        schedule = values.pop("step_size") if callable(self.step_size) else None
        if not (self.after_step is None or callable(self.after_step)):
            raise ValueError(
                "after_step must be None, or a function of (mass, medians) that returns the mass. "
                f"It is {brief(self.after_step)}."
            )
        after_step = () if self.after_step is None else (self.after_step,)
        return Options(**values), Variant(schedule, after_step)

    def _follow_params(self) -> Self:
        """Have any parameters that were set since the last round take effect, or refuse them."""
        values = [getattr(self, name) for name in _PARAMETERS]
        if all(map(is_, values, getattr(self, "_followed", [object()]))):
            return self
        (options, variant), stream = self._tuning(), self._stream
        options.check(stream.problem.k)
        learned: dict[str, Any] = asdict(stream.problem.options) | {
            "n_clusters": stream.problem.k,
            "algorithm": stream.algorithm,
            "rounding": stream.rounding,
            "metric": stream.problem.metric.argument,
            "random_state": stream.seed,
        }
        given = dict(zip(_PARAMETERS, values, strict=True))
        given["metric"] = as_metric(self.metric).argument
        if stream.seed is None or not isinstance(self.random_state, int | np.integer):
            del learned["random_state"]  # there are no two seeds to compare
        for name in _PARAMETERS:
            is_fixed = name in learned and name not in _TUNABLE
            if is_fixed and not np.array_equal(given[name], learned[name]):
                raise ValueError(
                    f"{name} cannot change between rounds, and this model has learned with "
                    f"{brief(learned[name])}. Set it back, or call fit to start afresh."
                )
        self._stream, self._followed = stream.retuned(options, variant), values
        return self

    def _points(self, X: Any, first: bool = False) -> Floats:
        # scikit-learn's checks cost as much as a round, and a plain array of floats needs none.
        plain = type(X) is np.ndarray and X.dtype == np.float64 and X.ndim == 2 and len(X) > 0
        if (
            first
            or not plain
            or X.shape[1] != self.n_features_in_
            or hasattr(self, "feature_names_in_")
        ):
            X = validate_data(self, X, dtype=np.float64, reset=first)
        metric = self._stream.problem.metric
        if first and metric.on_earth:
            self._stream.longitude_first = longitude_first(getattr(self, "feature_names_in_", ()))
        return metric.check(self._reorder(X))

    def _learn(self, points: Floats, weights: Floats) -> None:
        if self._stream.learn(points, weights):
            self.n_rounds_ += 1
        else:
            self.n_joined_ += 1

    def _publish(self, points: Floats) -> None:
        """Set `cluster_centers_` and the other fitted attributes from the learner's current state.

        `points` are the rows just fitted, whose nearest centers become `labels_`. Nothing is set
        until a round has been learned. The arrays are copies, so changing them cannot harm the
        learner.
        """
        learner = self._stream.learner
        if self.n_rounds_ and (mass := snapshot_of(learner).mass):
            centers = np.asarray(learner.centers)
            self.cluster_centers_ = self._reorder(centers).copy()
            self.candidates_, self.mass_ = self._reorder(mass.points).copy(), mass.amounts.copy()
            self.labels_ = self._stream.problem.metric.nearest(points, centers)[1]
            self.n_retired_, self._n_features_out = mass.retired, len(centers)


_PARAMETERS = tuple(OnlineKMedian().get_params())
_OPTIONS = tuple(name for name, option in OPTIONS.items() if not option.is_for_lessons)


def _rows_by_round(rounds: ArrayLike | None, count: int) -> list[Ints]:
    if rounds is None:
        return [np.arange(count)]
    if getattr(getattr(rounds, "dtype", None), "ordered", False):
        codes = pd.Categorical(rounds).codes
        rounds = np.where(codes < 0, np.nan, codes)
    labels = np.asarray(rounds)
    if labels.shape != (count,):
        raise ValueError(
            f"rounds must hold one label for each of {count:,} rows, not {labels.shape}."
        )
    try:
        order = np.argsort(labels, kind="stable")
    except TypeError:
        raise ValueError("The labels in rounds cannot be sorted. Give them all one type.") from None
    ordered = labels[order]
    if (ordered != ordered).any():
        raise ValueError("rounds holds a missing label. Fill it in, or drop that row.")
    return np.split(order, np.flatnonzero(ordered[1:] != ordered[:-1]) + 1)
