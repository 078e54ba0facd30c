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
from learnmedian.evaluation.warmup import warm_up
start = perf_counter()
warm_up()
print(perf_counter() - start)
"""
# The peer for compiling, which shows how fast the machine is just now: one small Numba function.
_PEER_COMPILE = """
from time import perf_counter
import numba, numpy as np
start = perf_counter()
numba.njit(lambda x: np.median(np.unique(x)) + np.argsort(x).sum())(np.ones(3))
print(perf_counter() - start)
"""


def stream(template: Any, workload: Workload) -> None:
    """Feed every round to a fresh copy of an estimator."""
    model = clone(template)
    for round_ in workload.rounds:
        model.partial_fit(round_.points)


def against_minibatch(name: str, workload: Workload) -> tuple[float, float]:
    """Report both learners' times over scikit-learn's, at its fastest and at its defaults.

    On batches this small it is fastest on one thread, and without labels. Returns the adaptive
    learner's time over that, and the paper's learner's over the defaults'.
    """
    models = (
        *(OnlineKMedian(6, algorithm=algorithm) for algorithm in ("adaptive", "paper")),
        *(MiniBatchKMeans(6, random_state=0, compute_labels=labels) for labels in (False, True)),
    )
    with threadpool_limits(1):
        *ours, fastest, usual = race(*(partial(stream, m, workload) for m in models), repeats=5)
    for algorithm, seconds in zip(("adaptive", "paper"), ours, strict=True):
        detail = f"({seconds / usual:.2f} of its defaults') {seconds:.2f} s"
        report(f"{algorithm} / MiniBatchKMeans, {name}", seconds / fastest, detail)
    return ours[0] / fastest, ours[1] / usual


def main() -> None:
    """Measure."""
    random = np.random.default_rng(0)
    for points, most in ((10, 4), (1000, 6.5)):
        fresh = Workload.from_rounds(random.random((1000, points, 2)))
        name = f"{points:,} fresh points a round"
        ratio = against_minibatch(name, fresh)[0]
        check(f"the default / MiniBatchKMeans, {name}", ratio, most=most)
    ratio = against_minibatch("400 sites", make_workload("uniform-square", 6))[1]
    check("paper / MiniBatchKMeans at its defaults, 400 sites", ratio, most=1.1)
    for name, recipe in WORKLOADS.items():
        workload = make_workload(name).joined(recipe.default_k)
        metric = workload.metric.name if workload.metric.matrix is None else workload.metric.matrix
        pair = (
            OnlineKMedian(recipe.default_k, algorithm=each, metric=metric)
            for each in ("adaptive", "paper")
        )
        adaptive, paper = race(*(partial(stream, model, workload) for model in pair), repeats=3)
        check(f"adaptive / paper on {name}", adaptive / paper, most=6)
    with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        before, ours, after = (
            float(in_process("-c", each)[2]) for each in (_PEER_COMPILE, _COMPILE, _PEER_COMPILE)
        )
    peer = (before + after) / 2
    check("first compile / one small function's", ours / peer, most=7.5, detail=f"{ours:.0f} s")
    finish()


if __name__ == "__main__":
    main()
