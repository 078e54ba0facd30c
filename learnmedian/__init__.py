"""Online k-median: commit to k centers before each round, against the best in hindsight."""

from learnmedian.api import plan, replay, run
from learnmedian.lookup import make_workload
from learnmedian.offline.solver import solve_kmedian
from learnmedian.online.estimator import OnlineKMedian
from learnmedian.tables.reader import read_table
from learnmedian.workloads.workload import Workload

__all__ = [
    "OnlineKMedian",
    "Workload",
    "make_workload",
    "plan",
    "read_table",
    "replay",
    "run",
    "solve_kmedian",
]
