"""Custom learners: a user's own, which is anything with `partial_fit` and `cluster_centers_`."""

import inspect
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from copy import deepcopy
from typing import Any

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.core.text import counted
from learnmedian.learners.contract import Mass, Snapshot
from learnmedian.learners.files import LearnerFile
from learnmedian.learners.user_code import reporting_errors

_BY_NAME = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
_SET_UP = (
    " A class is passed k, n_clusters, metric, seed and random_state, if it has parameters with "
    "those names. All its other parameters need defaults."
)


class CustomLearner:
    """Adapts a user's estimator to the `Learner` interface, and validates its centers.

    If `estimator` is an instance, it is copied. If it is a class or function, it is called to make
    one. A `LearnerFile` is loaded first. `parameters` are set in the copy, or passed in the call.
    Any failure becomes a `ValueError` that names the learner and the round.
    """

    def __init__(
        self,
        name: str,
        estimator: object,
        problem: Problem,
        seed: int,
        parameters: Mapping[str, object] = {},
    ) -> None:
        self._name, self._problem, self._rounds = name, problem, 0
        self._notes: dict[str, None] = {}
        self.centers = np.empty((0, 0))
        self._most = 0
        self._mass: Mass | None = None
        self._file = estimator if isinstance(estimator, LearnerFile) else None
        if self._file:
            estimator = self._file.load()
        failure = f"The learner {name!r} could not be set up"
        with self._own_imports(), reporting_errors(failure, _SET_UP):
            self._model = _own_model(estimator, problem, seed, parameters)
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
                self._note(
                    "was already fitted before round 0. If it was fitted on these rounds, its "
                    "scores are unfairly good."
                )

    def learn(self, round_: Round) -> None:
        # Copies, since a round's arrays are views of arrays that hold all the rounds to come.
        points, weights = round_.points.copy(), self._weights(round_)
        failure = f"The learner {self._name!r} failed in round {self._rounds:,}"
        with self._own_imports(), reporting_errors(failure):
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
        self._mass = self._read_mass(round_.points.shape[1])
        self._rounds, self._most = self._rounds + 1, max(self._most, len(self.centers))

    def snapshot(self) -> Snapshot:
        """A `Snapshot` of the estimator's mass, if it has any, and of warnings about it.

        There is a warning if the estimator had centers before round 0, if it could not be given a
        round's weights, if it has never had as many as k centers, or if its mass cannot be drawn.
        """
        k = self._problem.k
        short = f"The learner {self._name!r} never had more than {self._most} of k = {k} centers."
        notes = (*self._notes, short) if self._most < k else tuple(self._notes)
        return Snapshot(self._mass, notes=notes)

    def _own_imports(self) -> AbstractContextManager[None]:
        return self._file.own_imports() if self._file else nullcontext()

    def _read_mass(self, dims: int) -> Mass | None:
        """Copies of the estimator's `candidates_` and `mass_`, if it has both.

        Mass only serves the pictures, so mass that makes no sense gets a note and is no failure.
        """
        try:
            given = self._model.candidates_, self._model.mass_
        except Exception:  # it has none, or a property of its own raises
            return None
        with suppress(TypeError, ValueError):
            points, mass = (np.array(each, dtype=np.float64) for each in given)
            is_mass = (mass >= 0).all() and mass.sum() <= self._problem.k * (1 + 1e-6)
            if is_mass and mass.ndim == 1 and points.shape == (len(mass), dims):
                return Mass(self._problem.metric.check(points), None, mass, 0)
        self._note(
            "has rounds whose mass is not drawn. candidates_ must have a row of coordinates for "
            "each entry of mass_, and those must be 0 or more and add up to at most k."
        )
        return None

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


def parameters_of(estimator: Any) -> set[str]:
    """The names that `CustomLearner` can set in an instance, or pass to a class or a function."""
    if _is_made(estimator):
        return set(estimator.get_params()) if hasattr(estimator, "set_params") else set()
    with suppress(TypeError, ValueError):  # it cannot be called, as setting it up will say
        takes = inspect.signature(estimator).parameters.values()
        return {each.name for each in takes if each.kind in _BY_NAME}
    return set()


def fixed_seed(estimator: Any) -> object:
    """The seed that the user fixed in an estimator, which overrides the run's seed, or `None`."""
    if not _is_made(estimator):
        bound = getattr(estimator, "keywords", {})
        return bound.get("seed", bound.get("random_state"))
    is_ours = type(estimator).__module__ == "learnmedian"
    if is_ours and estimator.algorithm != "adaptive" and estimator.rounding == "deterministic":
        return None  # it draws nothing
    return getattr(estimator, "random_state", None)


def _is_made(estimator: object) -> bool:
    return hasattr(estimator, "partial_fit") and not isinstance(estimator, type)


def _own_model(estimator: Any, problem: Problem, seed: int, given: Mapping[str, object]) -> Any:
    """A fresh estimator from an instance, a class or a function, or `None` for anything else.

    A class or function is passed those of k, the seed and the metric that its signature names,
    unless `functools.partial` has bound them. The `given` parameters overrule all others.
    """
    if _is_made(estimator):
        model = deepcopy(estimator)
        if given:
            model.set_params(**given)
        if getattr(model, "random_state", seed) is None:  # so that the seed fixes the run
            model.random_state = seed
        return model
    if not callable(estimator):
        return None
    k, metric = problem.k, problem.metric.argument
    offered = {"k": k, "n_clusters": k, "seed": seed, "random_state": seed, "metric": metric}
    asked = inspect.signature(estimator).parameters.keys() - getattr(estimator, "keywords", ())
    return estimator(**{name: offered[name] for name in offered.keys() & asked} | dict(given))
