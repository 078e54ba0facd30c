"""Running a user's learners in other processes, with the same results as in this one."""

import os
import pickle
import random
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import cloudpickle
import numpy as np

from learnmedian.core.compiling import is_compiled
from learnmedian.core.problem import Problem
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.tracks import Track
from learnmedian.evaluation.warmup import warm_up
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.learners.user_code import NOT_THE_USERS, reporting_errors
from learnmedian.workloads.workload import Workload


class _Packed:
    """A user's estimator as bytes. They include its module's code, which a worker cannot import."""

    def __init__(self, estimator: Any) -> None:
        maker = getattr(estimator, "func", estimator)  # the class in a `functools.partial`
        module = sys.modules.get(getattr(maker, "__module__", ""))
        file = getattr(module, "__file__", None)
        is_users = module is not None and bool(file) and not str(file).startswith(NOT_THE_USERS)
        self._folders = [os.getcwd(), os.path.dirname(file)] if file and is_users else []
        self.file = os.path.basename(file or "your code")
        if is_users:
            cloudpickle.register_pickle_by_value(module)
        try:
            self._data = cloudpickle.dumps(estimator)
        finally:
            if is_users:
                cloudpickle.unregister_pickle_by_value(module)

    def unpack(self) -> object:
        """The estimator. Modules that it imports are also looked for beside its own file."""
        sys.path.extend(each for each in self._folders if each not in sys.path)
        return pickle.loads(self._data)


def prepare_workers(specs: Sequence[LearnerSpec], jobs: int) -> tuple[list[LearnerSpec], int]:
    """The learners in a form for `track_group` in any process, and the number of jobs to use.

    That is 1 if one of them cannot be pickled.
    """
    if jobs == 1:
        return list(specs), 1
    try:
        packed = [
            each if each.estimator is None else each._replace(estimator=_Packed(each.estimator))
            for each in specs
        ]
    except Exception:  # pickling runs the user's code, which may raise anything
        return list(specs), 1
    if not is_compiled():
        warm_up()  # once here, and not once in each worker
    return packed, jobs


def track_group(
    workload: Workload, problem: Problem, specs: Sequence[LearnerSpec], seed: int
) -> tuple[Track, ...]:
    """`track_learners` with this seed, for learners that may have come from `prepare_workers`."""
    try:
        with seeded_globally(seed):
            return track_learners(workload, problem, [_unpacked(each, seed) for each in specs])
    except ValueError as error:  # cloudpickle replaces the name of the file in the code it sends
        packed = (each.estimator for each in specs if isinstance(each.estimator, _Packed))
        file = next((each.file for each in packed), "")
        raise ValueError(str(error).replace("<dynamic-code>", file)) from error


@contextmanager
def seeded_globally(seed: int) -> Iterator[None]:
    """Seed `random` and `np.random` for a while, so that a learner that draws from them repeats."""
    states = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])


def _unpacked(spec: LearnerSpec, seed: int) -> LearnerSpec:
    if not isinstance(spec.estimator, _Packed):
        return spec._replace(seed=seed)
    advice = " Install what it imports where the workers run, or use jobs=1 (--jobs 1)."
    with reporting_errors(f"The learner {spec.name!r} could not be loaded by a worker", advice):
        return LearnerSpec(spec.name, seed, spec.estimator.unpack())
