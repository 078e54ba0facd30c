"""Compiling the inner loops with Numba, and where the machine code is kept."""

import hashlib
import os
import secrets
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])
_NUMBA: Any = numba.config
_PACKAGE = Path(__file__).resolve().parents[1]
_COMPILED_FROM = ("core", "solver", "learners")
_DONE = "complete"  # the file that says that every function has been compiled

# Inside our folder Numba makes one for each source folder, and in that a file for each function.
# These are the most characters that their names take, a temporary file's suffix included.
LONGEST_SUBFOLDER, LONGEST_FILE = 50, 72


def compiled(function: _Function) -> _Function:
    """Decorate a function so that Numba compiles it on first use, and caches it on disk if it can.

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


class _CompileTime(event.Listener, threading.local):
    """Adds up, for each thread, the seconds spent holding or waiting for Numba's compiler lock."""

    seconds, _depth = 0.0, 0

    def on_start(self, _: object) -> None:
        self.seconds -= 0 if self._depth else perf_counter()
        self._depth += 1

    def on_end(self, _: object) -> None:
        self._depth -= 1
        self.seconds += 0 if self._depth else perf_counter()


event.register("numba:compiler_lock", _compile_time := _CompileTime())


def working_clock() -> float:
    """Like `perf_counter`, but without the time that this thread spent waiting for Numba."""
    return perf_counter() - _compile_time.seconds


@cache
def source_digest(*folders: str) -> str:
    """A SHA-256 hash, in hex, of the Python source in `core`, `solver` and `learners`.

    Machine code is made from those three folders. `folders` names further subfolders of the package
    to include.
    """
    digest = hashlib.sha256()
    for folder in (*_COMPILED_FROM, *folders):
        for path in sorted((_PACKAGE / folder).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def cache_folder() -> Path | None:
    """The folder for Numba's cache of machine code, or `None` if no location can be written.

    The folder is made in the first writable location, and this install's outdated caches in that
    location are deleted. Its name holds a hash of the source, since Numba notices changes to a
    function's own file only, while the machine code also includes functions and constants from
    other files. The name is short, since Windows limits a path to 260 characters.
    """
    install = "lm" + hashlib.sha256(os.fsencode(_PACKAGE)).hexdigest()[:4]
    for place in _places():
        folder = place / f"{install}-{source_digest()[:8]}"
        if _can_hold_machine_code(folder):
            for outdated in set(place.glob(f"{install}-{'[0-9a-f]' * 8}")) - {folder}:
                shutil.rmtree(outdated, ignore_errors=True)
            return folder
    return None


def _can_hold_machine_code(folder: Path) -> bool:
    """Make the folder, and return whether a path as long as Numba's longest can be written."""
    probe = folder / secrets.token_hex(8).ljust(LONGEST_SUBFOLDER, "_")
    try:
        probe.mkdir(parents=True)
        (probe / ("_" * LONGEST_FILE)).touch()
    except OSError:
        return False
    finally:
        shutil.rmtree(probe, ignore_errors=True)
    return True


def _places() -> Iterator[Path]:
    if _NUMBA.CACHE_DIR:
        yield Path(_NUMBA.CACHE_DIR)
    yield _PACKAGE / "__pycache__"
    with suppress(RuntimeError):  # a container's user may have no home
        own = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        yield Path(own or Path.home() / ".cache") / "learnmedian"
    if hasattr(os, "getuid"):
        # Cached machine code is executed, so no other user must be able to write to this folder.
        with suppress(OSError):
            private = Path(tempfile.gettempdir()) / f"learnmedian-user-{os.getuid()}"
            private.mkdir(0o700, exist_ok=True)
            status = private.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield private


def mark_compiled() -> None:
    """Record that every function's machine code is on disk."""
    if folder := cache_folder():
        with suppress(OSError):
            (folder / _DONE).touch()


def is_compiled() -> bool:
    """Whether all the machine code is on disk, as `warm_up` records by calling `mark_compiled`."""
    folder = cache_folder()
    return bool(folder and (folder / _DONE).exists())


def expected_wait() -> str:
    """A sentence for users on how long compiling takes, and how often it happens."""
    if cache_folder():
        return "That takes 20 to 70 seconds, once after each install or update."
    return (
        "That takes 20 to 70 seconds, at every start, since no folder can be written. "
        "Set NUMBA_CACHE_DIR to one that can."
    )


def announce_compiling(say: Callable[[str], None]) -> AbstractContextManager[object]:
    """A context in which `say` is called once, with a notice, if Numba compiles our code."""

    class Announcer(event.Listener):
        said = False

        def on_start(self, compiling: Any) -> None:
            module = compiling.data["dispatcher"].py_func.__module__ or ""
            if module.startswith("learnmedian.") and not self.said:
                self.said = True
                say("Compiling the inner loops. " + expected_wait())

        def on_end(self, _: object) -> None:
            """Numba requires this method too."""

    return event.install_listener("numba:compile", Announcer())
