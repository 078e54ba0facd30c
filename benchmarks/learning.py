"""`partial_fit` against scikit-learn's, the adaptive learner against the paper's, and compiling."""

import os
import tempfile
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.cluster import MiniBatchKMeans
from threadpoolctl import threadpool_limits

from benchmarks.measuring import check, finish, in_process, race, report
from learnmedian import OnlineKMedian, Workload, make_workload
from learnmedian.workloads.catalog import WORKLOADS

_COMPILE = """
from time import perf_counter
from learnmedian.warmup import warm_up
start = perf_counter()
warm_up()
print(perf_counter() - start)
"""


def stream(template: Any, workload: Workload) -> None:
    """Feed every round to a fresh copy of an estimator."""
    model = clone(template)
    for round_ in workload.rounds:
        model.partial_fit(round_.points)


def against_minibatch(workload: Workload, algorithm: str) -> tuple[float, str]:
    """Our time over scikit-learn's, which on batches this small is at its best on one thread."""
    models = OnlineKMedian(6, algorithm=algorithm), MiniBatchKMeans(6, random_state=0)
    with threadpool_limits(1):
        ours, peer = race(*(partial(stream, model, workload) for model in models))
    return ours / peer, f"{ours:.3f} s, {peer:.3f} s"


def main() -> None:
    """Measure."""
    random, square = np.random.default_rng(0), make_workload("uniform-square", 6)
    for points in (10, 1000):
        fresh = Workload.from_rounds(random.random((1000, points, 2)))
        for algorithm in ("adaptive", "paper"):
            name = f"{algorithm} / MiniBatchKMeans, {points:,} fresh points a round"
            report(name, *against_minibatch(fresh, algorithm))
    report("adaptive / MiniBatchKMeans, 400 sites", *against_minibatch(square, "adaptive"))
    ratio, detail = against_minibatch(square, "paper")
    check("paper / MiniBatchKMeans, 400 sites", ratio, most=1, detail=detail)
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
