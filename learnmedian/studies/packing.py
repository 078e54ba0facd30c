"""Sending a user's function, class or estimator to a process that cannot import its module."""

import os
import pickle
import sys
from typing import Any

import cloudpickle

from learnmedian.learners.user_code import NOT_THE_USERS


class Packed:
    """A Python object of the user's as bytes, with the code of its own module.

    Each `unpack` gives it as it was when it was packed, with the module's variables that it uses.
    Packing raises whatever pickling does.
    """

    def __init__(self, value: Any) -> None:
        module, self.file = sys.modules.get(_maker(value).__module__), file_of(value)
        self._folders = [os.getcwd(), os.path.dirname(self.file)] if self.file else []
        if by_value := bool(self.file and module):
            cloudpickle.register_pickle_by_value(module)
        try:
            self._data = cloudpickle.dumps(value)
        finally:
            if by_value:
                cloudpickle.unregister_pickle_by_value(module)

    def unpack(self) -> Any:
        """The object. Modules that it imports are also looked for beside its own file."""
        sys.path.extend(each for each in self._folders if each not in sys.path)
        return pickle.loads(self._data)

    def named(self, error: object) -> str:
        """An error's message, with the name of the file that cloudpickle leaves out of code."""
        return str(error).replace("<dynamic-code>", os.path.basename(self.file) or "your code")


def unpacked(value: Any) -> Any:
    """The object in a `Packed`, or any other value as it is."""
    return value.unpack() if isinstance(value, Packed) else value


def file_of(value: Any) -> str:
    """The user's own file in which an object's code is, or "" if it is in none."""
    file = getattr(sys.modules.get(_maker(value).__module__), "__file__", None)
    is_users = isinstance(file, str) and os.path.isfile(file) and not file.startswith(NOT_THE_USERS)
    return str(file) if is_users else ""


def _maker(value: Any) -> Any:
    """The class or function that an object comes from, also inside a `functools.partial`."""
    inner = getattr(value, "func", value)
    return inner if isinstance(getattr(inner, "__module__", None), str) else type(inner)
