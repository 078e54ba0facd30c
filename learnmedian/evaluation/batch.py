"""The one loop over many runs: studies, sweeps, the paper's experiments and the benchmarks."""

import hashlib
import json
import os
import signal
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import Thread, current_thread, main_thread
from time import sleep
from typing import Any, TypeVar

from joblib import Parallel, delayed

from learnmedian.core.base import Progress, quiet
from learnmedian.core.compiling import source_digest
from learnmedian.core.parameters import check_whole
from learnmedian.core.text import counted

Task = tuple[Any, ...]
"""The arguments of one call."""

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class Checkpoints:
    """A folder with a JSON file for each finished task, so that an interrupted batch can resume.

    A file's name holds hashes of the code and of the task's `repr`. So results of other code or
    other settings are never taken for this batch's. `say` is called with a message for the user
    when results are resumed or ignored.
    """

    def __init__(self, folder: Path, say: Callable[[str], object]) -> None:
        self._folder, self._say = folder, say
        libraries = map(version, ("numba", "numpy", "scipy"))
        self._code = _digest([source_digest("workloads", "evaluation"), *libraries])

    def load(self, tasks: Sequence[Task]) -> dict[int, Any]:
        """The stored results, keyed by their task's index in `tasks`. Missing ones are left out."""
        found = {}
        for position, task in enumerate(tasks):
            with suppress(OSError, ValueError):  # not there yet, or cut short by the interruption
                found[position] = json.loads(self._path(task).read_text())
        folder = self._folder
        if foreign := sum(not path.name.startswith(self._code) for path in folder.glob("*.json")):
            self._say(
                f"Ignored {counted(foreign, 'instance')} in {folder} that a different version of "
                "the code measured."
            )
        if found:
            self._say(
                f"Resumed: {len(found):,} of {counted(len(tasks), 'instance')} come from an "
                f"earlier run of the same code. Delete {folder} to measure them afresh."
            )
        return found

    def save(self, task: Task, result: object) -> None:
        """Store one result."""
        self._path(task).write_text(json.dumps(result))

    def _path(self, task: Task) -> Path:
        return self._folder / f"{self._code}-{_digest(task)}.json"


def run_many(
    measure: Callable[..., _Value],
    groups: Mapping[_Key, Sequence[Task]],
    *,
    jobs: int = 1,
    progress: Progress = quiet,
    checkpoints: Checkpoints | None = None,
    effort: Callable[..., float] = lambda *_: 0,
) -> dict[_Key, list[_Value]]:
    """Call `measure(*task)` for every task, and return the results in the same groups and order.

    Args:
        groups: typically one for each setting, with a task for each seed.
        jobs: how many processes to use, or -1 for one on each core. With 1, every task runs in
            the calling process.
        checkpoints: where to store each result, and to find the results of an interrupted batch.
        effort: called as `effort(*task)` for a task's rough size. The largest start first, so that
            all cores end together.
    """
    tasks = [task for group in groups.values() for task in group]
    done = checkpoints.load(tasks) if checkpoints else {}
    left = [position for position in range(len(tasks)) if position not in done]
    left.sort(key=lambda position: -effort(*tasks[position]))

    def report() -> None:
        if len(done) < len(tasks):
            progress(f"Run {len(done) + 1:,} of {len(tasks):,}", len(done) / len(tasks))

    report()
    for index, result in run_each(measure, [tasks[position] for position in left], jobs):
        done[left[index]] = result
        if checkpoints:
            checkpoints.save(tasks[left[index]], result)
        report()
    results = (done[position] for position in range(len(tasks)))
    return {key: [next(results) for _ in group] for key, group in groups.items()}


def run_each(
    measure: Callable[..., _Value], tasks: Sequence[Task], jobs: int = 1
) -> Generator[tuple[int, _Value], None, None]:
    """Call `measure(*task)` for every task, and yield its index and its result as soon as it ends.

    The calls go to joblib's current backend, so `joblib.parallel_config` can send them to a
    cluster. With one job, a task starts only when its result is asked for.
    """
    calls = (delayed(_numbered)(n, measure, task, os.getpid()) for n, task in enumerate(tasks))
    yield from Parallel(jobs, return_as="generator_unordered", batch_size=1)(calls)


def check_jobs(jobs: object, name: str = "jobs") -> int:
    """Return a valid number of processes, or raise a `ValueError` that uses `name`."""
    try:
        return -1 if jobs == -1 else check_whole(name, jobs, 1, 256)
    except ValueError as error:
        raise ValueError(f"{error} Or give -1, for a process on each core.") from None


def _numbered(
    position: int, measure: Callable[..., _Value], task: Task, caller: int
) -> tuple[int, _Value]:
    if os.getppid() == caller != os.getpid() and current_thread() is main_thread():
        _serve_only(caller)
    return position, measure(*task)


@cache
def _serve_only(caller: int) -> None:
    """In a worker: leave Ctrl-C to the process that started it, and end when that one has gone."""

    def watch() -> None:
        while os.getppid() == caller:
            sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=watch, daemon=True).start()


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]
