"""Compiling everything at once, so that no later step stalls without a word."""

from learnmedian.evaluation.runs import run
from learnmedian.evaluation.sources import make_workload


def warm_up() -> None:
    """Reach every compiled function, by two small runs."""
    workload = make_workload("small-drifts", rounds=30, points=20)
    run(workload, 4, ["fractional", "randomized", "adaptive"], max_candidates=20)
    run(make_workload("oscillating", rounds=4), 2, ["deterministic"]).dynamic()
