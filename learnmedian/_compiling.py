"""Compiling the inner loops with Numba, and where the machine code is kept."""

import hashlib
import os
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])
_NUMBA: Any = numba.config
_PACKAGE = Path(__file__).resolve().parent


def compiled(function: _Function) -> _Function:
    """Compile on first use, and keep the result on disk if any folder can be written.

    Each new argument type (a read-only or strided array counts as one) compiles again, so
    callers pass writable, contiguous arrays.
    """
    folder, theirs = cache_folder(), _NUMBA.CACHE_DIR
    _NUMBA.CACHE_DIR = str(folder or "")  # Numba reads it now, for this function alone
    try:
        return cast(
            _Function, numba.njit(cache=bool(folder), nogil=True, error_model="numpy")(function)
        )
    finally:
        _NUMBA.CACHE_DIR = theirs


class _Pauses(event.Listener, threading.local):
    """The seconds that each thread has spent on compiling, on loading, or on waiting for either."""

    seconds, _depth = 0.0, 0

    def on_start(self, _: object) -> None:
        self.seconds -= 0 if self._depth else perf_counter()
        self._depth += 1

    def on_end(self, _: object) -> None:
        self._depth -= 1
        self.seconds += 0 if self._depth else perf_counter()


event.register("numba:compiler_lock", _pauses := _Pauses())


def working_clock() -> float:
    """Seconds, on a clock that stands still while this thread waits for machine code."""
    return perf_counter() - _pauses.seconds


@cache
def source_digest() -> str:
    """A fingerprint of all the code that results depend on, which is all but the dashboard."""
    digest = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*.py")):
        if path.relative_to(_PACKAGE).parts[0] != "dashboard":
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path | None:
    """A folder for this very source, in the first place that can be written.

    Numba notices changes to a function's own file only, though its machine code also holds the
    functions and constants that it uses from other files.
    """
    install = hashlib.sha256(os.fsencode(_PACKAGE)).hexdigest()[:8]
    for place in _places():
        folder = place / f"learnmedian-{install}" / source_digest()
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            for outdated in set(folder.parent.iterdir()) - {folder}:
                shutil.rmtree(outdated, ignore_errors=True)
            return folder
    return None


def _places() -> Iterator[Path]:
    if _NUMBA.CACHE_DIR:
        yield Path(_NUMBA.CACHE_DIR)
    yield _PACKAGE / "__pycache__"
    with suppress(RuntimeError):  # a container's user may have no home
        own = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        yield Path(own or Path.home() / ".cache")
    if hasattr(os, "getuid"):
        # What is kept here gets run, so nobody else may be able to write to it.
        with suppress(OSError):
            private = Path(tempfile.gettempdir()) / f"learnmedian-user-{os.getuid()}"
            private.mkdir(0o700, exist_ok=True)
            status = private.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield private
