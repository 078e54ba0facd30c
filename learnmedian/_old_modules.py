"""Modules that earlier releases had, for the pickles that still name them.

A pickle imports a class by its module's name. `OldModules` answers for those names after Python's
own finders have failed, so it costs nothing until an old pickle is opened.
"""

import importlib
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Modules whose classes live on elsewhere: the estimator, and those inside a pickled workload or
# solution of release 6d359c8.
_MOVED = {
    "learnmedian.cycles": "learnmedian.core.problem",
    "learnmedian.metrics": "learnmedian.core.metrics",
    "learnmedian.offline.solution": "learnmedian.solver.solution",
    "learnmedian.online.estimator": "learnmedian.learners.estimator",
    "learnmedian.problem": "learnmedian.core.problem",
    "learnmedian.rounds": "learnmedian.core.rounds",
}

# The classes and functions inside a model of release 9bce435. They unpickle as placeholders, from
# which `learners/migrations.py` reads the old attributes.
_GONE = {
    "learnmedian.offline": (),
    "learnmedian.online": (),
    "learnmedian.online.adaptive": ("Adaptive",),
    "learnmedian.online.candidates": ("Candidates",),
    "learnmedian.online.contract": ("Options",),
    "learnmedian.online.descent": ("MirrorDescent", "Step"),
    "learnmedian.online.hedge": ("AdaHedge",),
    "learnmedian.online.leaders": ("Leaders",),
    "learnmedian.online.paper": ("Deterministic", "Randomized"),
    "learnmedian.online.reduction": ("Reduction",),
    "learnmedian.online.regularizers": (
        "Regularizer",
        "hyperbolic_mass",
        "projection_step",
        "update_step",
    ),
    "learnmedian.online.rounding": ("Lottery", "Scan"),
    "learnmedian.workloads.rounds": ("Round",),
}


class OldModules:
    """An import finder and loader, for `sys.meta_path`, that supplies the removed modules."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """A spec with this object as its loader if `name` is a removed module, and else `None`."""
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True) if name in _MOVED | _GONE else None

    def create_module(self, spec: ModuleSpec) -> None:
        """Return `None`, which tells Python's import system to create an ordinary empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """Fill a removed module with the public names of its replacement, or with placeholders."""
        if module.__name__ in _MOVED:
            contents = vars(importlib.import_module(_MOVED[module.__name__]))
            vars(module).update({name: each for name, each in contents.items() if name[0] != "_"})
        else:
            for name in _GONE[module.__name__]:
                setattr(module, name, type(name, (_Placeholder,), {}))


class _Placeholder:
    """Keeps what a pickle gives it: a named tuple's `values`, or an object's attributes."""

    values: tuple[Any, ...]

    def __new__(cls, *values: Any) -> "_Placeholder":
        placeholder = super().__new__(cls)
        if values:
            placeholder.values = values
        return placeholder
