"""A user's learner in a file, which is run again at every load, or in an imported module."""

import hashlib
import importlib
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

from learnmedian.learners.user_code import NOT_THE_USERS, reporting_errors

_lock = threading.RLock()  # loading changes `sys.path` and `sys.modules`, which all threads share
_helpers: dict[str, dict[str, ModuleType]] = {}  # by a file's path, the modules that it imported
_in_use = ""  # the path of the file whose folder and helpers `import` now finds
_folders: list[str] = []  # that folder, if it was put on `sys.path` for that file


@dataclass(frozen=True)
class LearnerFile:
    """The learner at the address `place:attribute`. Making one runs none of the user's code.

    `place` is a file or a module, as the user wrote it. A file also has its absolute `path`, and
    the `source` that it had when this was made, so that a later edit cannot change a study in
    mid-run. `found_at` is the address `folder:Name`, if the user named a whole folder.
    """

    place: str
    attribute: str
    path: str = ""
    source: bytes = field(default=b"", repr=False)
    found_at: str = ""

    @classmethod
    def of(cls, place: str, attribute: str) -> "LearnerFile":
        """The learner `attribute` of a module, or of a file, which must be readable."""
        if not place.lower().endswith(".py"):
            return cls(place, attribute)
        path = Path(place).expanduser()
        if not path.is_file():
            raise ValueError(f"There is no file {place}. Check the path, from {Path.cwd()}.")
        return cls(place, attribute, str(path.resolve()), path.read_bytes())

    @property
    def address(self) -> str:
        """What names it on the command line."""
        return f"{self.place}:{self.attribute}"

    def load(self) -> object:
        """Run the file or import the module, and return its learner, or raise a `ValueError`."""
        with _lock, reporting_errors(f"Cannot load {self.place}"):
            _use("")
            _helpers.pop(self.path, None)  # so that they too are run again
            module = self._run() if self.path else self._import()
        if getattr(module, self.attribute, None) is None:
            own = [
                key
                for key, value in vars(module).items()
                if hasattr(value, "partial_fit") and not key.startswith("_")
            ]
            cure = f"Choose from {', '.join(own)}." if own else "It needs a class with partial_fit."
            raise ValueError(f"{self.place} has no {self.attribute}. {cure}")
        return getattr(module, self.attribute)

    @contextmanager
    def own_imports(self) -> Iterator[None]:
        """Within the block, `import` finds this file's folder and helpers, and no other file's."""
        with _lock:
            _use(self.path)
        before = set(sys.modules)
        try:
            yield
        finally:
            if self.path and len(sys.modules) != len(before):
                _helpers.setdefault(self.path, {}).update(users_modules(before))

    def _import(self) -> ModuleType:
        if os.getcwd() not in sys.path:
            sys.path.append(os.getcwd())
        return importlib.import_module(self.place)

    def _run(self) -> ModuleType:
        """Run the source as a new module."""
        importlib.invalidate_caches()
        # The name must not be that of a module in use, and must be the same in every process and
        # on every day, since Numba's cache of the user's own functions holds it.
        name = f"_learner_{hashlib.sha256(os.fsencode(self.path)).hexdigest()[:12]}"
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = self.path
        with self.own_imports():
            exec(compile(self.source, self.path, "exec"), vars(module))
        return module


def _use(path: str) -> None:
    """Put this file's folder and helpers in place of the last file's. "" stands for no file."""
    global _in_use
    if path == _in_use:
        return
    for name, helper in _helpers.get(_in_use, {}).items():
        if sys.modules.get(name) is helper:
            del sys.modules[name]
    sys.path[:] = [each for each in sys.path if each not in _folders]
    folder = os.path.dirname(path)
    _folders[:] = [folder] if path and folder not in sys.path else []
    sys.path += _folders  # last, so that a file called random.py hides no library
    sys.modules.update(_helpers.get(path, {}))
    _in_use = path


def users_modules(known: set[str]) -> dict[str, ModuleType]:
    """The modules of the user's own that have been imported, without those of the `known` names."""
    modules = {name: each for name, each in list(sys.modules.items()) if name not in known}
    files = {name: vars(each).get("__file__") for name, each in modules.items() if each}
    return {
        name: modules[name]
        for name, file in files.items()
        if isinstance(file, str) and file.endswith(".py") and not file.startswith(NOT_THE_USERS)
    }
