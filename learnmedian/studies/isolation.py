"""Running a user's learner so that its score depends on nothing but its own code and the seed.

Each run gets a fresh copy of the learner in a guest process, with `random` and `np.random` seeded.
A file is loaded by its path, with its own helper modules. An object from a program is packed, and
unpacked as it was when the study began. One that cannot be sent runs in this process.
"""

import hashlib
import random
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from learnmedian.core.compiling import is_compiled
from learnmedian.core.problem import Problem
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.tracks import Track
from learnmedian.evaluation.warmup import warm_up
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.learners.custom import fixed_seed, parameters_of
from learnmedian.learners.files import LearnerFile, users_modules
from learnmedian.learners.user_code import reporting_errors
from learnmedian.studies import guest
from learnmedian.studies.packing import Packed, unpacked
from learnmedian.workloads.about import About
from learnmedian.workloads.workload import Workload

_SLOW = 30  # seconds, after which a learner with no time limit is named on standard error
_LOADING = 60  # seconds that loading a learner may take, just to read its parameters


class Played(NamedTuple):
    """The tracks of some learners, and the SHA-256 of each helper module that they imported."""

    tracks: tuple[Track, ...]
    files: dict[str, str]


def isolated(specs: Sequence[LearnerSpec]) -> list[LearnerSpec]:
    """The learners, with each object from a program packed, if a guest can unpack it."""

    def packed(estimator: object) -> object:
        if estimator is None or isinstance(estimator, LearnerFile):
            return estimator
        try:
            guest.call(_parameters, (sent := Packed(estimator),), _LOADING)
        except Exception:  # pickling runs the user's code, which may raise anything
            return estimator
        return sent

    return [each._replace(estimator=packed(each.estimator)) for each in specs]


def stays_here(spec: LearnerSpec) -> bool:
    """Whether this learner from `isolated` could not be sent, and so must run in this process."""
    return not isinstance(spec.estimator, Packed | LearnerFile | None)


def usable_jobs(jobs: int, can_send: bool) -> int:
    """How many processes to use. Our code is compiled first, once and not once in each of them."""
    if jobs != 1 and can_send and not is_compiled():
        warm_up()
    return jobs if can_send else 1


def own_parameters(spec: LearnerSpec, time_limit: float | None) -> set[str]:
    """The names of a user's learner's parameters. A file that fails raises a `ValueError`."""
    if not isinstance(spec.estimator, LearnerFile):
        return parameters_of(spec.estimator)
    return guest.call(_parameters, (spec.estimator,), time_limit or _LOADING)


def play(
    workload: Workload,
    problem: Problem,
    specs: Sequence[LearnerSpec],
    time_limit: float | None = None,
    waiting: Callable[[], None] = lambda: None,
) -> Played:
    """Run built-in learners together, or else one user's learner from `isolated` on its own.

    Any failure raises a `ValueError` that names the learner. `time_limit` is in seconds, for a
    user's learner. `waiting` is called now and then while one runs.
    """
    spec = specs[0]
    if spec.estimator is None:
        return Played(track_learners(workload, problem, specs), {})
    if stays_here(spec):
        return _play_own(workload, problem, spec)
    is_named = bool(time_limit)

    def wait(seconds: float) -> None:
        nonlocal is_named
        waiting()
        if seconds > _SLOW and not is_named:
            is_named = True
            print(
                f"The learner {spec.name!r} has been on one run for {_SLOW} s. If it hangs, press "
                "Ctrl-C, and set time_limit (--time-limit).",
                file=sys.stderr,
            )

    rounds_alone = replace(workload, about=About())  # a table's own rows can be large
    try:
        return guest.call(_play_own, (rounds_alone, problem, spec), time_limit, wait)
    except guest.Stopped as stop:
        raise ValueError(f"The learner {spec.name!r} {stop}.") from None
    except ValueError as error:
        sent = spec.estimator
        raise ValueError(sent.named(error) if isinstance(sent, Packed) else str(error)) from None


@contextmanager
def seeded_globally(seed: int) -> Iterator[None]:
    """Seed `random` and `np.random` for a while, so that code that draws from them repeats."""
    states = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])


def sha256_of(paths: Sequence[str]) -> dict[str, str]:
    """The SHA-256 of each of these files that can be read, by its path."""
    hashes = {}
    for path in paths:
        with suppress(OSError), Path(path).open("rb") as file:
            hashes[path] = hashlib.file_digest(file, "sha256").hexdigest()
    return hashes


def _loaded(estimator: object) -> object:
    return estimator.load() if isinstance(estimator, LearnerFile) else unpacked(estimator)


def _parameters(estimator: object) -> set[str]:
    return parameters_of(_loaded(estimator))


def _play_own(workload: Workload, problem: Problem, spec: LearnerSpec) -> Played:
    known = set(sys.modules)
    with seeded_globally(spec.seed):
        if isinstance(spec.estimator, Packed):
            advice = " Install what it imports where the workers run, or use jobs=1 (--jobs 1)."
            with reporting_errors(f"The learner {spec.name!r} could not be loaded", advice):
                estimator = spec.estimator.unpack()
        else:
            estimator = _loaded(spec.estimator)
        (track,) = track_learners(workload, problem, [spec._replace(estimator=estimator)])
    is_varied = {"seed", "random_state"} & spec.parameters.keys()
    if not is_varied and (own := fixed_seed(estimator)) is not None:
        note = (
            f"The learner {spec.name!r} has a fixed random_state or seed ({own!r:.20}), so its own "
            "draws are the same for every seed of the study. Set that to None to vary them."
        )
        track = replace(track, notes=(*track.notes, note))
    helpers = [m for name, m in users_modules(known).items() if not name.startswith("_learner_")]
    return Played((track,), sha256_of([str(each.__file__) for each in helpers]))
