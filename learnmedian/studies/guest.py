"""The guest: a process in which a user's code runs, so that a crash or a loop there harms no study.

A `Guest` is started once, and loads our libraries. On Linux it then forks for each task, so that
every task starts from the same clean state. Elsewhere it does the tasks itself. Either way it is
killed if a task passes its time limit. It ends when its host does, but outside Linux only once its
present task has ended.

This protects a study from accidents. It is no sandbox: the code has all the rights of its user.
"""

import json
import os
import pickle
import queue
import select
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.settings import make_workload
from learnmedian.learners.catalog import LearnerSpec

_Value = TypeVar("_Value")
_FORKS = sys.platform == "linux"  # elsewhere, forking is missing or unsafe after loading NumPy
_START = (
    f"import json, sys; sys.path[:] = json.loads(sys.argv[1]); import {__name__} as g; g.serve()"
)
_TASK, _ANSWER, _PRINTED = "task", "answer", "printed"
_MOST_PRINTED = 20_000  # characters of one task's output that are passed on
_LOOK = 0.2  # seconds between two looks at the clock

_idle: list["Guest"] = []


class Stopped(ValueError):
    """A task gave no answer. The message is a phrase that says why, as in "crashed"."""


def call(
    work: Callable[..., _Value],
    arguments: tuple[Any, ...],
    time_limit: float | None = None,
    waiting: Callable[[float], None] = lambda _: None,
) -> _Value:
    """Return `work(*arguments)` from a guest, and print here what it printed there.

    A `ValueError` there is raised here. `waiting` is called now and then with the seconds so far.
    """
    guest = _idle_guest() or Guest()
    with tempfile.TemporaryDirectory(prefix="learnmedian-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / _TASK).write_bytes(pickle.dumps((os.getcwd(), sys.path, work, arguments)))
        try:
            status = guest.do(folder, time_limit, waiting)
        except BaseException:
            guest.kill()
            raise
        finally:
            with suppress(OSError), (folder / _PRINTED).open(errors="replace") as printed:
                print(printed.read(_MOST_PRINTED), end="")
        _idle.append(guest)
        if not (folder / _ANSWER).exists():
            raise Stopped(_cause_of(status))
        value, error = pickle.loads((folder / _ANSWER).read_bytes())
    if error:
        raise ValueError(error)
    answer: _Value = value
    return answer


def _idle_guest() -> "Guest | None":
    with suppress(IndexError):
        while not (guest := _idle.pop()).is_usable:
            guest.kill()
        return guest
    return None


def _cause_of(status: int) -> str:
    if status < 0:
        return f"crashed its process ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"ended its process, with the status {status}"


class Guest:
    """The host's end of a guest process."""

    def __init__(self) -> None:
        self._host, self._lines = os.getpid(), queue.SimpleQueue[str]()
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, json.dumps(list(map(str, sys.path)))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,  # so that all that a task starts can be killed with it
        )
        self._is_ready = False
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def is_usable(self) -> bool:
        """Whether it is alive, and belongs to this process and not to one that this forked from."""
        return self._host == os.getpid() and self._process.poll() is None

    def do(self, folder: Path, time_limit: float | None, waiting: Callable[[float], None]) -> int:
        """Have it do the task in this folder, and return the exit status of its process."""
        if not self._is_ready and not self._next_line(None, lambda _: waiting(0)):
            raise OSError("The process for users' learners did not start. Its error is above.")
        assert self._process.stdin
        self._is_ready = True
        print(json.dumps(str(folder)), file=self._process.stdin, flush=True)
        line = self._next_line(time_limit, waiting)
        return int(line) if line else self._process.wait()

    def kill(self) -> None:
        """End it, and every process that it has started."""
        if self._host != os.getpid():
            return
        with suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                self._lines.put(line)
        self._lines.put("")

    def _next_line(self, time_limit: float | None, waiting: Callable[[float], None]) -> str:
        start = monotonic()
        while True:
            with suppress(queue.Empty):
                return self._lines.get(timeout=min(_LOOK, time_limit or _LOOK))
            if time_limit and monotonic() - start >= time_limit:
                raise Stopped(f"passed the time limit of {time_limit:g} s")
            waiting(monotonic() - start)


def serve() -> None:
    """The guest's own end: do the task in each folder that the host names, and say how it ended."""
    # The pipes get new numbers, so that a user's `print` or `input` cannot touch them.
    tasks, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _load_libraries()
    print("ready", file=replies, flush=True)
    for line in tasks:
        folder, status = Path(json.loads(line)), 0
        if not _FORKS:
            _do(folder)
        elif child := os.fork():
            status = _wait_for(child, tasks.fileno())
        else:
            try:
                for pipe in (tasks, replies):
                    pipe.close()
                _do(folder)
            finally:
                os._exit(0)
        print(status, file=replies, flush=True)


def _load_libraries() -> None:
    """Load what most learners need, so that it counts against no time limit and is loaded once.

    Nothing here may start threads, which would be missing in a forked child.
    """
    from learnmedian.learners.estimator import OnlineKMedian  # which the host may never need

    workload = make_workload("orbit", rounds=12)
    spec = LearnerSpec("ours", 0, OnlineKMedian(3, rounding="randomized"))
    track_learners(workload, workload.problem(3), [spec, LearnerSpec("deterministic")])


def _wait_for(child: int, from_host: int) -> int:
    """The child's exit status. If the host's pipe closes first, the host is gone, and so all go."""
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        if select.select([from_host], [], [], 0.003)[0]:
            os.killpg(0, signal.SIGKILL)
    return os.waitstatus_to_exitcode(ended[1])


def _do(folder: Path) -> None:
    with (folder / _PRINTED).open("w") as printed:
        for stream in (1, 2):
            os.dup2(printed.fileno(), stream)
    cwd, sys.path[:], work, arguments = pickle.loads((folder / _TASK).read_bytes())
    os.chdir(cwd)
    try:
        answer = work(*arguments), ""
    except ValueError as error:
        answer = None, str(error)
    except BaseException as error:  # a learner may raise KeyboardInterrupt, or anything else
        answer = None, f"{type(error).__name__}: {error}"
    for each in filter(None, (sys.__stdout__, sys.__stderr__)):
        with suppress(OSError, ValueError):
            each.flush()
    (folder / f"{_ANSWER}.part").write_bytes(pickle.dumps(answer))
    (folder / f"{_ANSWER}.part").rename(folder / _ANSWER)
