"""OPT_t and hindsight OPT against `scipy.optimize.milp` on the textbook model."""

from functools import partial

import numpy as np

from benchmarks.measuring import check, finish, race, timed
from learnmedian import make_workload, solve_kmedian
from learnmedian.core.base import Floats
from learnmedian.core.problem import Problem
from learnmedian.evaluation.optima import find_optima
from learnmedian.solver.highs import solve_program

_SAMPLE = 20


def textbook(cost: Floats, k: int, ours: float) -> float:
    """Seconds for `milp` on every pair, at its default gap. Its optimum must be ours."""
    pairs = np.ones(cost.shape, dtype=bool)
    seconds, (_, value) = timed(
        lambda: solve_program(cost, k, pairs, 1e6, whole=True, mip_rel_gap=1e-4)
    )
    np.testing.assert_allclose(ours, value, rtol=1e-3)
    return seconds


def main() -> None:
    """Measure."""
    for name, k in (("uniform-square", 6), ("multiple-clusters", 8)):
        workload = make_workload(name, k)
        metric, sites, rounds = workload.metric, workload.sites, workload.rounds[1:]
        (ours,) = race(
            partial(find_optima, workload, Problem(k, workload.metric)), repeats=3
        )  # hindsight OPT included
        optima = find_optima(workload, Problem(k, workload.metric))
        sample = range(0, len(rounds), len(rounds) // _SAMPLE)
        each = [
            textbook(metric.pairwise(rounds[t].points, sites), k, optima.costs[t]) for t in sample
        ]
        peer = float(np.mean(each)) * len(rounds)
        check(
            f"{name}: OPT_t, times faster",
            peer / ours,
            least=50,
            detail=f"{ours:.2f} s, {peer:.0f} s",
        )
        check(f"{name}: OPT_t, mean gap in %", 100 * optima.gaps.mean(), most=0.1)

        weights = np.zeros(len(sites))
        for round_, cost in zip(rounds, optima.costs, strict=True):
            weights[round_.sites] += round_.weights / cost
        distances = metric.pairwise(sites, sites)
        (ours,) = race(partial(solve_kmedian, distances, k, weights))
        peer = textbook(distances * weights[:, None], k, optima.hindsight.cost)
        check(
            f"{name}: hindsight, times faster",
            peer / ours,
            least=50,
            detail=f"{ours:.3f} s, {peer:.1f} s",
        )
        check(f"{name}: hindsight, gap in %", 100 * optima.hindsight.gap, most=0.1)
    finish()


if __name__ == "__main__":
    main()
