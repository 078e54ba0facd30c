"""Custom learners: a user's own, which is anything with `partial_fit` and `cluster_centers_`."""

import inspect
import os
import site
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.core.text import counted
from learnmedian.learners.contract import Snapshot

_LIBRARIES = (
    *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")),
    site.getusersitepackages(),
    str(Path(__file__).parents[1]),
)
NOT_THE_USERS = (*(folder + os.sep for folder in _LIBRARIES), "<frozen")
"""How the paths start of code that is not the user's: Python, installed packages and ours."""
_SET_UP = (
    " A class is called with those of k, n_clusters, metric, seed and random_state that it names, "
    "so its other parameters need defaults."
)


class CustomLearner:
    """Adapts a user's estimator to the `Learner` interface, and validates its centers.

    If `estimator` is an instance, it is copied. If it is a class or function, it is called to make
    one. Any failure becomes a `ValueError` that names the learner and the round.
    """

    def __init__(self, name: str, estimator: object, problem: Problem, seed: int) -> None:
        self._name, self._problem, self._rounds = name, problem, 0
        self._notes: dict[str, None] = {}
        self.centers = np.empty((0, 0))
        self._most = 0
        with reporting_errors(f"The learner {name!r} could not be set up", _SET_UP):
            self._model = _own_model(estimator, problem, seed)
        if not callable(getattr(self._model, "partial_fit", None)):
            raise ValueError(
                f"The learner {name!r} has no method partial_fit. Give it partial_fit(X), which "
                "takes a round's points and sets cluster_centers_."
            )
        takes = inspect.signature(self._model.partial_fit).parameters
        self._takes_weights = "sample_weight" in takes
        self._takes_any = any(each.kind is each.VAR_KEYWORD for each in takes.values())
        with suppress(Exception):  # an unfitted estimator may raise any kind of error here
            if np.any(self._model.cluster_centers_):
                self._note("had centers before round 0. If it knew these rounds, it had an edge.")

    def learn(self, round_: Round) -> None:
        # Copies, since a round's arrays are views of arrays that hold all the rounds to come.
        points, weights = round_.points.copy(), self._weights(round_)
        with reporting_errors(f"The learner {self._name!r} failed in round {self._rounds:,}"):
            self._model.partial_fit(points, **weights)
            centers = self._model.cluster_centers_
            with suppress(TypeError, ValueError):  # `_checked` gives a clearer message for these
                centers = None if centers is None else np.asarray(centers)
        try:
            self.centers = self._checked(centers, round_.points.shape[1])
        except ValueError as error:
            raise ValueError(
                f"The learner {self._name!r}, after round {self._rounds:,}: {error}"
            ) from None
        self._rounds, self._most = self._rounds + 1, max(self._most, len(self.centers))

    def snapshot(self) -> Snapshot:
        """A `Snapshot` that holds only `notes`, which are warnings about the user's estimator.

        There is a warning if the estimator had centers before round 0, if it could not be given a
        round's weights, or if it has never had as many as k centers.
        """
        k = self._problem.k
        short = f"The learner {self._name!r} never had more than {self._most} of k = {k} centers."
        return Snapshot(notes=(*self._notes, short) if self._most < k else tuple(self._notes))

    def _weights(self, round_: Round) -> dict[str, Floats]:
        is_weighted = bool((round_.weights != 1).any())
        if self._takes_weights or (is_weighted and self._takes_any):
            return {"sample_weight": round_.weights.copy()}
        if is_weighted:
            self._note(
                "saw each distinct point once, without its weight, as its partial_fit takes no "
                "sample_weight. It is scored with the weights."
            )
        return {}

    def _checked(self, given: Any, dims: int) -> Floats:
        k = self._problem.k
        if given is None:
            raise ValueError("cluster_centers_ is None. Set it in every partial_fit.")
        try:
            centers = np.array(given, dtype=np.float64)
        except (TypeError, ValueError):
            raise ValueError("cluster_centers_ is not an array of numbers. Make it one.") from None
        if centers.ndim != 2 or centers.shape[1] != dims or not len(centers):
            raise ValueError(
                f"cluster_centers_ has the shape {centers.shape}. Give a row for each center, "
                f"with {counted(dims, 'coordinate')}: ({k}, {dims})."
            )
        if len(centers) > k:
            raise ValueError(f"it has {len(centers)} centers, more than k = {k}. Keep at most {k}.")
        if not np.isfinite(centers).all():
            raise ValueError(
                "cluster_centers_ holds NaN or infinity. Is that the mean of an empty cluster?"
            )
        return self._problem.metric.check(centers)

    def _note(self, words: str) -> None:
        self._notes[f"The learner {self._name!r} {words}"] = None


@contextmanager
def reporting_errors(what: str, advice: str = "") -> Iterator[None]:
    """Turn an error in a user's code into a `ValueError` that says what failed, and where.

    The message starts with `what`. The user's file and line follow if they are known, then the
    original error, and last `advice`.
    """
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if not frame.filename.startswith(NOT_THE_USERS)]
        place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
        said = f"{type(error).__name__}: {error}".rstrip(".")
        raise ValueError(f"{what}{place}: {said}.{advice}") from error


def _own_model(estimator: Any, problem: Problem, seed: int) -> Any:
    """A fresh estimator from an instance, a class or a function, or `None` for anything else.

    A class or function is passed those of k, the seed and the metric that its signature names,
    unless `functools.partial` has bound them.
    """
    is_made = hasattr(estimator, "partial_fit") and not isinstance(estimator, type)
    if not is_made and not callable(estimator):
        return None
    if not is_made:
        k, metric = problem.k, problem.metric
        offered = {"k": k, "n_clusters": k, "seed": seed, "random_state": seed} | {
            "metric": metric.name if metric.matrix is None else metric.matrix
        }
        asked = inspect.signature(estimator).parameters.keys() - getattr(estimator, "keywords", ())
        return estimator(**{name: offered[name] for name in offered.keys() & asked})
    model = deepcopy(estimator)
    if getattr(model, "random_state", seed) is None:  # so that the seed fixes the run
        model.random_state = seed
    return model
