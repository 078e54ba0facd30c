"""`plan`: its speed on a large table, and its centers beside spopt's.

The argument is a table of dated places. Without one, 100,000 orders at 15,000 places are made up.
"""

import sys
from functools import partial

import numpy as np
import pandas as pd
import pulp
from spopt.locate import PMedian

from benchmarks.measuring import check, finish, report, timed
from learnmedian import Workload, plan, read_table
from learnmedian.evaluation.warmup import warm_up
from learnmedian.planning.request import make_request


def made_up(rows: int, places: int, seed: int) -> pd.DataFrame:
    """Orders over 260 days, at places round twelve towns."""
    random = np.random.default_rng(seed)
    towns = random.normal((40, -75), 0.15, (12, 2))
    spots = towns[random.integers(12, size=places)] + random.normal(0, 0.03, (places, 2))
    table = pd.DataFrame(spots[random.integers(places, size=rows)], columns=["lat", "lon"])
    return table.assign(date=np.datetime64("2024-01-01") + random.integers(260, size=rows))


def spopt_mean(workload: Workload, k: int, kept: np.ndarray, allowed: np.ndarray) -> float:
    """The least mean distance, by spopt's p-median model and the CBC solver that it defaults to."""
    demand = make_request(workload, k, 0, None, False, None).whole
    sites = np.vstack([kept, allowed])
    model = PMedian.from_cost_matrix(
        workload.metric.pairwise(demand.points, sites),
        demand.weights,
        k,
        predefined_facilities_arr=np.arange(len(sites)) < len(kept) if len(kept) else None,
    )
    model.solve(pulp.PULP_CBC_CMD(msg=False), results=False)
    return float(model.problem.objective.value() / demand.weights.sum())


def against_spopt(places: int, sites: int, k: int, kept: int) -> None:
    """On one table. Ours also holds the trial of centers that move, which spopt has no part of."""
    workload = read_table(made_up(10 * places, places, places), every="1W")
    offered = made_up(sites + kept, 5000, places)[["lat", "lon"]].drop_duplicates().to_numpy()
    today, allowed = offered[:kept], offered[kept:]
    seconds, answer = timed(partial(plan, workload, k, today if kept else None, kept > 0, allowed))
    peer_seconds, best = timed(partial(spopt_mean, workload, k, today, allowed))
    ours = answer.fixed_centers.eval("share * mean_distance").sum()
    name = f"{places} places, {len(allowed)} allowed, k={k} with {kept} kept"
    check(f"{name}: our mean distance over spopt's", ours / best, most=1 + 1e-6)
    report(
        f"{name}: times faster", peer_seconds / seconds, f"{seconds:.2f} s, {peer_seconds:.1f} s"
    )


def main() -> None:
    """Measure."""
    warm_up()
    for case in ((300, 60, 5, 0), (300, 60, 8, 3), (1000, 100, 10, 2)):
        against_spopt(*case)
    source = sys.argv[1] if sys.argv[1:] else made_up(100_000, 15_000, 0)
    seconds, answer = timed(lambda: plan(read_table(source, strays="drop"), 10))
    check("from the table to the answer with k=10, seconds", seconds, most=15)
    report("the curve over k after it, seconds", timed(answer.curve)[0])
    finish()


if __name__ == "__main__":
    main()
