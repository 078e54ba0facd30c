"""Resuming learners in mid-run, for a workload that starts with the same rounds as an earlier one.

A checkpoint is a pickled `OnlineLoop`, stored under a hash of the rounds that it has played. So
after a scenario is edited, the hashes find the last checkpoint before the first changed round, and
a checkpoint is never used for different rounds.
"""

import copyreg
import hashlib
import io
import pickle
import random
from collections.abc import Hashable, Sequence
from typing import Any, Protocol

import numpy as np

from learnmedian.core.base import Progress, quiet
from learnmedian.core.metrics import Metric
from learnmedian.core.problem import Problem
from learnmedian.evaluation.loop import OnlineLoop
from learnmedian.learners.adaptive.coreset import Coreset
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.learners.paper.candidates import Candidates, NeighbourLists
from learnmedian.workloads.workload import Workload

_CHECKPOINTS, _LEAST_SPACING = 8, 10  # in one run, and the rounds between two


class Store(Protocol):
    """Where checkpoints are kept. It may forget any of them."""

    def get(self, key: Hashable) -> bytes | None: ...

    def __setitem__(self, key: Hashable, value: bytes) -> None: ...


class ResumableLoop:
    """An `OnlineLoop` that starts from the latest checkpoint that fits, and leaves new ones.

    It is made ready to play round `until` of the `workload`, or past the end if that is `None`.
    Learners that cannot be pickled, or that draw from a global random generator, leave no
    checkpoints and so always start from round 0.
    """

    def __init__(
        self,
        workload: Workload,
        problem: Problem,
        specs: Sequence[LearnerSpec],
        store: Store,
        until: int | None = None,
        progress: Progress = quiet,
    ) -> None:
        count, names = len(workload.rounds), tuple((each.name, each.seed) for each in specs)
        until = count if until is None else until
        self._store, self._spacing = store, max(count // _CHECKPOINTS, _LEAST_SPACING)
        self._run = problem.k, problem.metric.name, problem.options, problem.calendar, names, count
        self._is_custom = any(each.estimator is not None for each in specs)
        self._can_save = True
        found = (store.get((self._run, each)) for each in reversed(_digests(workload, until)))
        saved = next(filter(None, found), None)
        self.loop: OnlineLoop = (
            pickle.loads(saved) if saved else OnlineLoop(workload, problem, specs)
        )
        self.advance(workload, until, progress)

    def advance(self, workload: Workload, until: int, progress: Progress = quiet) -> None:
        """Play the rounds before `until`. The workload must start with those played so far."""
        self._digests = _digests(workload, until)
        for t in range(self.loop.rounds, until):
            progress("Learning", t / until)
            before = _global_random_state() if self._is_custom else None
            self.loop.play(workload.rounds[t])
            if self._is_custom and before != _global_random_state():
                self._can_save = False
            if t % self._spacing == 0:
                self.save()

    def save(self) -> None:
        """Leave a checkpoint of the rounds played so far."""
        if not self._can_save:
            return
        pickler = pickle.Pickler(file := io.BytesIO(), protocol=5)
        compact = dict.fromkeys((Candidates, Coreset), _without_distances)
        pickler.dispatch_table = {**copyreg.dispatch_table, **compact}
        try:
            pickler.dump(self.loop)
            if self._is_custom:
                pickle.loads(file.getvalue())
        except Exception:  # a user's learner may hold anything, such as a lock or a lambda
            self._can_save = False
        else:
            self._store[self._run, self._digests[self.loop.rounds - 1]] = file.getvalue()


def _digests(workload: Workload, until: int) -> list[bytes]:
    """For each round before `until`, a hash of it and of all the rounds before it."""
    running, digests = hashlib.blake2b(), []
    for points, weights, _, span in workload.rounds[:until]:
        running.update(b"%d %d %b %b" % (len(points), span, points.tobytes(), weights.tobytes()))
        digests.append(running.digest())
    return digests


def _global_random_state() -> object:
    return random.getstate(), pickle.dumps(np.random.get_state())


def _without_distances(part: Candidates | Coreset) -> tuple[Any, ...]:
    """Pickle a learner's points without their distance matrix, which is nearly all of its size."""
    state = vars(part) | {"distances": None}
    if isinstance(part, Coreset):
        return _with_distances, (Coreset, state, part.size_used, part.slot_count)
    state["_lists"] = NeighbourLists.empty(0)
    return _with_distances, (Candidates, state, len(part), len(part.distances))


def _with_distances(kind: type, state: dict[str, Any], count: int, room: int) -> object:
    """The inverse of `_without_distances`, for `count` points in a matrix with `room` rows."""
    part: Any = object.__new__(kind)
    vars(part).update(state, distances=np.full((room, room), np.inf))
    if count:
        metric: Metric = state["_metric"]
        part.distances[:count, :count] = metric.pairwise(part.points[:count], part.points[:count])
    return part
