"""Errors in a user's own code, reported with their place."""

import os
import site
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_LIBRARIES = (
    *map(sysconfig.get_path, ("stdlib", "purelib", "platlib")),
    site.getusersitepackages(),
    str(Path(__file__).parents[1]),
)
NOT_THE_USERS = (*(folder + os.sep for folder in _LIBRARIES), "<frozen")
"""How the paths start of code that is not the user's: Python, installed packages and ours."""


@contextmanager
def reporting_errors(what: str, advice: str = "") -> Iterator[None]:
    """Turn an error in a user's code into a `ValueError` that says what failed, and where.

    The message starts with `what`. The user's file and line follow if they are known, then the
    original error, and last `advice`.
    """
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if not frame.filename.startswith(NOT_THE_USERS)]
        place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
        said = f"{type(error).__name__}: {error}".rstrip(".")
        raise ValueError(f"{what}{place}: {said}.{advice}") from error
