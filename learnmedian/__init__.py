"""Online k-median: commit to k centers before each round, against the best in hindsight."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from learnmedian._old_modules import OldModules
from learnmedian._version import __version__ as __version__

if TYPE_CHECKING:
    from learnmedian.api import changes, plan, replay, run, stress, study
    from learnmedian.evaluation.settings import make_workload
    from learnmedian.learners.estimator import OnlineKMedian
    from learnmedian.solver.solve import solve_kmedian
    from learnmedian.tables.reader import read_table
    from learnmedian.workloads.workload import Workload

__all__ = [
    "OnlineKMedian",
    "Workload",
    "changes",
    "make_workload",
    "plan",
    "read_table",
    "replay",
    "run",
    "solve_kmedian",
    "stress",
    "study",
]

# Each is imported when it is first used. All of them take seconds, which `--help` and the
# dashboard's first picture should not wait for.
_HOMES = {
    "OnlineKMedian": "learners.estimator",
    "Workload": "workloads.workload",
    "make_workload": "evaluation.settings",
    "read_table": "tables.reader",
    "solve_kmedian": "solver.solve",
}

sys.meta_path.append(OldModules())


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'learnmedian' has no attribute {name!r}")
    return getattr(import_module(f"learnmedian.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
