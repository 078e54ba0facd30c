"""Caches for workloads, runs and figures, bounded in bytes.

One cache is shared by all visitors, and holds only immutable values. Anything made from an upload
is `private`, and goes in a cache of that visitor's session.
"""

import pickle
import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st
from cachetools import LRUCache

from learnmedian.core.options import OPTIONS, Options
from learnmedian.dashboard.state.meter import prefixing, progress, waiting
from learnmedian.dashboard.state.settings import TABLE, custom_learners
from learnmedian.evaluation.batch import run_many
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.optima import Dynamic, find_optima
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.evaluation.tracks import Track
from learnmedian.learners.catalog import PAPER_LEARNERS, LearnerSpec
from learnmedian.workloads.workload import Workload

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
_SHARED_BYTES, _PRIVATE_BYTES = 256 * 2**20, 512 * 2**20
_lock = threading.Lock()
_shared: LRUCache[Hashable, tuple[Any, int]] = LRUCache(
    _SHARED_BYTES, getsizeof=lambda entry: entry[1]
)


def cached(
    key: Hashable, compute: Callable[[], _Value], private: bool = False, size: int = 0
) -> _Value:
    """The value cached under this key, computed if missing.

    `private` uses the visitor's own cache, and not the shared one. `size` is the value's size in
    bytes, or 0 to have it measured.
    """
    cache = _shared
    if private:
        cache = st.session_state.setdefault(
            "cache", LRUCache(_PRIVATE_BYTES, getsizeof=_shared.getsizeof)
        )
    with _lock:
        entry = cache.get(key)
    if entry is None:
        value = compute()
        # No entry counts for more than a tenth, so that the parts of one large run all fit.
        entry = value, min(size or _footprint(value), int(cache.maxsize) // 10)
        with _lock:
            cache[key] = entry
    kept: _Value = entry[0]
    return kept


def derived(settings: Settings, key: Hashable, compute: Callable[[], _Value]) -> _Value:
    """`cached` for a value that depends on the settings. It is private if they use an upload."""
    return cached((settings, key), compute, private=settings.workload == TABLE)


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
            raise ValueError("Your table is not read yet. Your data says what it needs.")
        workload: Workload = st.session_state[TABLE]
        return workload.joined(settings.k)

    return derived(_of_workload(settings), "workload", build)


def get_run(settings: Settings, learners: Sequence[str]) -> Run:
    """The run for these settings. The optima and each learner's track are cached separately."""
    workload = get_workload(settings)
    problem = workload.problem(settings.k, settings.options)
    tracks = tuple(_get_track(settings, name) for name in learners)
    optima = derived(
        _of_optima(settings), "optima", lambda: find_optima(workload, problem, progress)
    )
    return Run(
        workload, problem, settings.seed, tuple(learners), tracks, optima, tuple(custom_learners())
    )


def get_run_quickly(settings: Settings, learners: Sequence[str]) -> Run:
    """`get_run`, with the optima solved on another core meanwhile."""
    if settings.workload == TABLE:  # other threads cannot use the session's cache
        return get_run(settings, learners)
    workload, key = get_workload(settings), (_of_optima(settings), "optima")
    problem, is_stale = workload.problem(settings.k, settings.options), threading.Event()
    latest = "Finding each round's optimum", 0.0

    def report(task: str, share: float) -> None:  # only the page's own thread may use Streamlit
        nonlocal latest
        if is_stale.is_set():
            raise CancelledError
        latest = task, share

    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(cached, key, lambda: find_optima(workload, problem, report))
        try:
            for name in learners:
                _get_track(settings, name)
            while wait([solving], 0.1).not_done:
                progress(*latest)
        finally:
            is_stale.set()
    return get_run(settings, learners)


def get_runs(
    groups: Mapping[_Key, Sequence[Settings]], learners: Sequence[str]
) -> dict[_Key, list[Run]]:
    """`get_run` for each of many settings, in the same groups. The progress bar counts the runs."""
    tasks = {key: [(each, learners) for each in group] for key, group in groups.items()}
    with prefixing() as set_prefix:
        return run_many(get_run, tasks, progress=set_prefix)


def get_dynamic(settings: Settings, run: Run) -> Dynamic:
    """The dynamic optimum, which is solved only when it is asked for."""
    return derived(_of_optima(settings), "dynamic", lambda: run.dynamic(progress))


def _get_track(settings: Settings, name: str) -> Track:
    workload, own = get_workload(settings), custom_learners()
    if name != "adaptive":
        settings = _keeping(settings, "optima", "learners")
    problem = workload.problem(settings.k, settings.options)
    group = PAPER_LEARNERS if name in PAPER_LEARNERS else (name,)
    estimator = own[name].estimator if name in own else None
    specs = [LearnerSpec(each, settings.seed, estimator) for each in group]
    tracks = derived(settings, group, lambda: track_learners(workload, problem, specs, progress))
    return tracks[group.index(name)]


def _of_workload(settings: Settings) -> Settings:
    """The settings without those that cannot change the workload."""
    return replace(
        settings, options=Options(), seed=0 if settings.workload == TABLE else settings.seed
    )


def _of_optima(settings: Settings) -> Settings:
    return replace(_of_workload(settings), options=_keeping(settings, "optima").options)


def _keeping(settings: Settings, *affected: str) -> Settings:
    """The settings with each option reset to its default, unless its `affects` is in `affected`."""
    others = (each.parameter for each in OPTIONS.values() if each.affects not in affected)
    return settings.with_options(**{each.name: each.default for each in others})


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
