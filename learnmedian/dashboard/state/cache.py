"""Caches for workloads, runs and figures, bounded in bytes.

One cache is shared by all visitors, and holds only immutable values. Anything made from an upload
is `private`, and goes in a cache of that visitor's session. Learners and optima that are missing
wait their turn in a queue, and what is cached never waits.
"""

import pickle
import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from cachetools import LRUCache

from learnmedian.core.base import Progress
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.dashboard.state import link
from learnmedian.dashboard.state.meter import prefixing, progress, waiting
from learnmedian.dashboard.state.queues import WorkQueue
from learnmedian.dashboard.state.settings import custom_learners, spec_of
from learnmedian.evaluation.batch import run_many
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.optima import Dynamic, Optima, find_optima
from learnmedian.evaluation.resuming import ResumableLoop
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import SCENARIO, TABLE, Settings
from learnmedian.evaluation.switching import why_too_large
from learnmedian.evaluation.tracks import Track
from learnmedian.learners.catalog import LearnerSpec, options_for
from learnmedian.learners.sharing import group_of
from learnmedian.studies.isolation import play
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.workload import Workload

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
_SHARED_BYTES, _PRIVATE_BYTES, _CHECKPOINT_BYTES = 192 * 2**20, 512 * 2**20, 64 * 2**20
_lock = threading.Lock()
_shared: LRUCache[Hashable, tuple[Any, int]] = LRUCache(
    _SHARED_BYTES, getsizeof=lambda entry: entry[1]
)
_learning, _solving = WorkQueue(2), WorkQueue(1, trims=True)  # a preset's optima take 130 MB


class _Checkpoints:
    """The `Store` of checkpoints that all visitors share."""

    _saved: LRUCache[Hashable, bytes] = LRUCache(_CHECKPOINT_BYTES, getsizeof=len)

    def get(self, key: Hashable) -> bytes | None:
        with _lock:
            return self._saved.get(key)

    def __setitem__(self, key: Hashable, value: bytes) -> None:
        if len(value) < _CHECKPOINT_BYTES // 4:
            with _lock:
                self._saved[key] = value


def cached(
    key: Hashable,
    compute: Callable[[], _Value],
    private: bool = False,
    size: int = 0,
    turn: AbstractContextManager[None] | None = None,
) -> _Value:
    """The value cached under this key, computed if missing.

    `private` uses the visitor's own cache, and not the shared one. `size` is the value's size in
    bytes, or 0 to have it measured. `turn` is a place in a queue, to wait for before computing.
    """
    cache = _shared
    if private:
        cache = st.session_state.setdefault(
            "cache", LRUCache(_PRIVATE_BYTES, getsizeof=_shared.getsizeof)
        )
    with _lock:
        entry = cache.get(key)
    if entry is None:
        with turn or nullcontext():
            with _lock:
                entry = cache.get(key)  # another visitor may have asked for the same meanwhile
            if entry is None:
                value = compute()
                # No entry counts for more than a tenth, so that the parts of one large run all fit.
                entry = value, min(size or _footprint(value), int(cache.maxsize) // 10)
                with _lock:
                    cache[key] = entry
    kept: _Value = entry[0]
    return kept


def derived(
    settings: Settings,
    key: Hashable,
    compute: Callable[[], _Value],
    turn: AbstractContextManager[None] | None = None,
) -> _Value:
    """`cached` for a value that depends on the settings. It is private if they use an upload."""
    return cached((settings, key), compute, private=settings.workload == TABLE, turn=turn)


def set_table(workload: Workload | None) -> None:
    """Store the workload read from the visitor's table in the session. `None` removes it.

    If the workload changes, the visitor's private cache is cleared.
    """
    if st.session_state.get(TABLE) is not workload:
        st.session_state.pop("cache", None)
        st.session_state.pop(TABLE, None)
        if workload is not None:
            st.session_state[TABLE] = workload


def get_workload(settings: Settings) -> Workload:
    """The cached workload of these settings, with rounds of k or fewer distinct points joined."""

    @waiting("Making the rounds")
    def build() -> Workload:
        if settings.workload != TABLE:
            return settings.make_workload().joined(settings.k)
        if TABLE not in st.session_state:
            raise ValueError(
                "Your table has not been read yet. Open the page Your data to see what is missing."
            )
        workload: Workload = st.session_state[TABLE]
        return workload.joined(settings.k)

    return derived(_of_workload(settings), "workload", build)


def get_run(settings: Settings, learners: Sequence[str]) -> Run:
    """The run for these settings. The optima and each learner's track are cached separately."""
    workload = get_workload(settings)
    problem = workload.problem(settings.k, settings.options)
    tracks = tuple(get_track(settings, name) for name in learners)
    optima = _get_optima(settings, workload, progress)
    return Run(
        workload, problem, settings.seed, tuple(learners), tracks, optima, tuple(custom_learners())
    )


def get_run_quickly(settings: Settings, learners: Sequence[str]) -> Run:
    """`get_run`, with the optima solved on another core meanwhile."""
    if settings.workload == TABLE:  # other threads cannot use the session's cache
        return get_run(settings, learners)
    workload, is_stale = get_workload(settings), threading.Event()
    latest = "Finding each round's optimum", 0.0

    def report(task: str, share: float) -> None:  # only the page's own thread may use Streamlit
        nonlocal latest
        if is_stale.is_set():
            raise CancelledError
        latest = task, share

    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(_get_optima, settings, workload, report)
        try:
            for name in learners:
                get_track(settings, name)
            while wait([solving], 0.1).not_done:
                progress(*latest)
        finally:
            is_stale.set()
    return get_run(settings, learners)


def get_runs(
    groups: Mapping[_Key, Sequence[Settings]], learners: Sequence[str], switches: int = 0
) -> dict[_Key, list[Run]]:
    """`get_compared` for each of many settings, in the same groups. A bar counts the runs."""
    tasks = {key: [(each, learners, switches) for each in group] for key, group in groups.items()}
    with prefixing() as set_prefix:
        return run_many(get_compared, tasks, progress=set_prefix)


def get_compared(settings: Settings, learners: Sequence[str], switches: int) -> Run:
    """`get_run`, scored against the best centers that may switch this many times."""
    run = get_run(settings, learners)
    if not switches:
        return run
    find = partial(run.switching, switches, progress)
    key, turn = ("switching", switches), _solving.turn(progress)
    return run.against(derived(_of_optima(settings), key, find, turn))


def affordable_switches(settings: Settings, switches: int) -> int:
    """`switches`, or else 0 and a notice, if the workload is too large for switching centers."""
    refusal = switches and why_too_large(get_workload(settings))
    if refusal:
        link.reject("switches", f"{refusal} Using the best fixed centers instead.")
    return 0 if refusal else switches


def get_dynamic(settings: Settings, run: Run) -> Dynamic:
    """The dynamic optimum, which is solved only when it is asked for."""
    return derived(
        _of_optima(settings), "dynamic", lambda: run.dynamic(progress), _solving.turn(progress)
    )


def get_track(
    settings: Settings,
    name: str,
    parameters: Mapping[str, object] = {},
    time_limit: float | None = None,
) -> Track:
    """One learner's track.

    On a scenario, a built-in learner resumes from a checkpoint of any run with the same first
    rounds.

    A user's learner runs in isolation, as in a study, with its `parameters` and a `time_limit`.
    """
    workload, group = get_workload(settings), group_of(name)

    def learn() -> tuple[Track, ...]:
        if name in custom_learners():
            problem, (spec,) = _task(settings, group)
            wait = partial(progress, f"Running {name}", 0)
            specs = [spec._replace(parameters=parameters)]
            return play(workload, problem, specs, time_limit, wait).tracks
        if settings.workload in (SCENARIO, *PRESETS):
            return resume(settings, group).loop.tracks(workload)
        return track_learners(workload, *_task(settings, group), progress)

    key = (*group, *parameters.items())
    tracks = derived(_of_learners(settings, group), key, learn, _learning.turn(progress))
    return tracks[group.index(name)]


def resume(settings: Settings, group: tuple[str, ...], until: int | None = None) -> ResumableLoop:
    """The loop of these learners on a scenario, played up to round `until`, or to the end."""
    workload = get_workload(settings)
    return ResumableLoop(workload, *_task(settings, group), _Checkpoints(), until, progress)


def _task(settings: Settings, group: tuple[str, ...]) -> tuple[Problem, list[LearnerSpec]]:
    problem = get_workload(settings).problem(settings.k, _of_learners(settings, group).options)
    return problem, [spec_of(name, settings.seed) for name in group]


def _get_optima(settings: Settings, workload: Workload, report: Progress) -> Optima:
    problem = workload.problem(settings.k, settings.options)
    return derived(
        _of_optima(settings),
        "optima",
        lambda: find_optima(workload, problem, report),
        _solving.turn(report),
    )


def _of_learners(settings: Settings, group: tuple[str, ...]) -> Settings:
    """The settings without the options that only other learners read."""
    return replace(settings, options=options_for(group[0], settings.options))


def _of_workload(settings: Settings) -> Settings:
    """The settings without those that cannot change the workload."""
    return replace(
        settings, options=Options(), seed=0 if settings.workload == TABLE else settings.seed
    )


def _of_optima(settings: Settings) -> Settings:
    return replace(_of_workload(settings), options=settings.options.affecting("optima"))


def _footprint(value: Any) -> int:
    """Roughly the bytes a value holds. Arrays are measured, not copied."""
    if isinstance(value, bytes):
        return len(value)
    if isinstance(value, Workload):
        return value.sites.nbytes + sum(
            500 + r.points.nbytes + 16 * len(r.sites) for r in value.rounds
        )
    buffers: list[pickle.PickleBuffer] = []
    rest = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return len(rest) + sum(buffer.raw().nbytes for buffer in buffers)
