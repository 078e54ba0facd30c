"""A queue for the server's heavy work, which bounds the memory that many visitors need at once."""

import ctypes
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from learnmedian.core.base import Progress
from learnmedian.core.text import counted

_POLL = 0.1  # seconds between two reports of a job that waits


class WorkQueue:
    """Lets `places` jobs run at once, first come, first served.

    A job that has run for `patience` seconds gives up its place and runs on. So a large table or a
    slow learner holds the others up for that long at most. With `trims`, the memory that a job has
    freed goes back to the system when it ends.
    """

    def __init__(self, places: int, patience: float = 5, trims: bool = False) -> None:
        self._places, self._patience, self._trims = places, patience, trims
        self._changed = threading.Condition()
        self._started: dict[object, float | None] = {}  # in order of arrival; `None` if it waits

    @contextmanager
    def turn(self, progress: Progress) -> Iterator[None]:
        """Wait for a place, and hold it. `progress` hears of the wait, and may raise to end it."""
        job = object()
        with self._changed:
            self._started[job] = None
        try:
            while ahead := self._try_to_start(job):
                progress(f"The server is busy. Waiting for {counted(ahead, 'other run')}", 0)
            yield
            if self._trims:
                _trim()
        finally:
            with self._changed:
                del self._started[job]
                self._changed.notify_all()

    def _try_to_start(self, job: object) -> int:
        """Start the job and return 0, or wait a moment and return how many jobs were ahead."""
        with self._changed:
            earlier = list(self._started.values())[: list(self._started).index(job)]
            ahead = sum(since is None or monotonic() - since < self._patience for since in earlier)
            if ahead < self._places:
                self._started[job] = monotonic()
                return 0
            self._changed.wait(_POLL)
            return ahead


def _trim() -> None:
    """Return freed memory to the system.

    glibc would keep it for the thread that freed it, and each run of a page has a new thread.
    """
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
