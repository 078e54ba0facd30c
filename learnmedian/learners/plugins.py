"""Loading a user's learner from its address, `mine.py:Mine` or `package.module:Mine`.

Loading runs the user's code, so addresses must come from the command line and from nowhere else.
"""

import importlib
import importlib.util
import sys
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from learnmedian.core.metrics import Metric
from learnmedian.core.problem import Problem
from learnmedian.learners.catalog import LEARNERS, LearnerSpec, check_names
from learnmedian.learners.custom import CustomLearner
from learnmedian.learners.user_code import reporting_errors


class Plugin(NamedTuple):
    """A user's learner, with the address that it was loaded from, such as `mine.py:Mine`."""

    address: str
    estimator: object


def load_learner(address: str) -> tuple[str, object]:
    """Import `file.py:Name` or `module:Name`, and return `Name` and the object of that name.

    A malformed address, a failed import or a missing name raises a `ValueError`.
    """
    place, _, name = address.rpartition(":")
    if not place or not name.isidentifier():
        raise ValueError(
            f"{address!r} is not the address of a learner. Give a file or a module and a name in "
            "it, as in mine.py:Mine. `learnmedian list` names the built-in ones."
        )
    if place.endswith(".py") and not Path(place).expanduser().is_file():
        raise ValueError(f"There is no file {place}. Check the path, from {Path.cwd()}.")
    with reporting_errors(f"Cannot load {place}"):
        module = _import(place)
    if getattr(module, name, None) is None:
        own = [
            key
            for key, value in vars(module).items()
            if hasattr(value, "partial_fit") and not key.startswith("_")
        ]
        cure = f"Choose from {', '.join(own)}." if own else "It needs a class with partial_fit."
        raise ValueError(f"{place} has no {name}. {cure}")
    return name, getattr(module, name)


def learner_named(name: str) -> str | tuple[str, object]:
    """What `run` takes for a value of --learner: a built-in name, or a loaded (name, estimator)."""
    if name not in LEARNERS and ":" not in name:
        raise ValueError(
            f"--learner has an invalid choice: {name!r}. Choose from {', '.join(LEARNERS)}, or "
            "give one of your own as mine.py:Mine."
        )
    return name if name in LEARNERS else load_learner(name)


def load_learners(addresses: Iterable[str]) -> dict[str, Plugin]:
    """Import several learners, keyed by name. Each is built once, so errors show early."""
    loaded = [(address, *load_learner(address)) for address in dict.fromkeys(addresses)]
    check_names([LearnerSpec(name, 0, estimator) for _, name, estimator in loaded])
    for _, name, estimator in loaded:
        CustomLearner(name, estimator, Problem(3, Metric("euclidean")), 0)
    return {name: Plugin(address, estimator) for address, name, estimator in loaded}


def _import(place: str) -> ModuleType:
    """Import a file or a module. The file's folder, or the current one, goes on `sys.path`."""
    if not place.endswith(".py"):
        sys.path.append(str(Path.cwd()))
        return importlib.import_module(place)
    path = Path(place).expanduser().resolve()
    sys.path.append(str(path.parent))
    # Not under its own name, which may be that of a module in use, such as `random`.
    spec = importlib.util.spec_from_file_location(f"_learner_{len(sys.modules)}", path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
