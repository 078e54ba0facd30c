"""`partial_fit` against scikit-learn's, the adaptive learner against the paper's, and compiling."""

import os
import tempfile
from functools import partial
from typing import Any

from sklearn.base import clone
from sklearn.cluster import MiniBatchKMeans

from benchmarks.measuring import check, finish, in_process, race
from learnmedian import OnlineKMedian, Workload, make_workload
from learnmedian.workloads.catalog import WORKLOADS

_COMPILE = """
from time import perf_counter
from learnmedian.evaluation.warmup import warm_up
start = perf_counter()
warm_up()
print(perf_counter() - start)
"""


def stream(template: Any, workload: Workload) -> None:
    """Feed every round to a fresh copy of an estimator."""
    model = clone(template)
    for round_ in workload.rounds:
        model.partial_fit(round_.points)


def main() -> None:
    """Measure."""
    square = make_workload("uniform-square", 6)
    models = OnlineKMedian(6, algorithm="paper"), MiniBatchKMeans(6, random_state=0)
    ours, peer = race(*(partial(stream, model, square) for model in models), repeats=9)
    check(
        "partial_fit / MiniBatchKMeans", ours / peer, most=1, detail=f"{ours:.3f} s, {peer:.3f} s"
    )
    for name, recipe in WORKLOADS.items():
        workload = make_workload(name)
        metric = workload.metric.name if workload.metric.matrix is None else workload.metric.matrix
        pair = (
            OnlineKMedian(recipe.default_k, algorithm=each, metric=metric)
            for each in ("adaptive", "paper")
        )
        adaptive, paper = race(*(partial(stream, model, workload) for model in pair), repeats=3)
        check(f"adaptive / paper on {name}", adaptive / paper, most=5)
    with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        check("first compile, seconds", float(in_process("-c", _COMPILE)[2]), most=15)
    finish()


if __name__ == "__main__":
    main()
