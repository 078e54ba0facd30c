"""Hindsight OPT of large tables: its certified gap, and what that costs in a whole run.

    python -m benchmarks.certified [FOLDER]

FOLDER holds calls.csv.gz and chicago.csv.gz, as for `benchmarks.streams`.
"""

import json
import sys
import tempfile
from functools import partial
from pathlib import Path

import kmedoids
import numpy as np
import pandas as pd

from benchmarks.large_table import COMMAND
from benchmarks.measuring import check, finish, in_process, timed
from learnmedian import Workload, read_table
from learnmedian.core.rounds import Round
from learnmedian.evaluation.optima import find_optima
from learnmedian.solver.site_solver import THOROUGH, SiteSolver

# For each table: its rounds, k, and the most that the gap may be, in percent.
_TABLES = {"calls": ("1D", 20, 1.0), "chicago": ("1M", 50, 2.5)}
_SAMPLE, _RESTARTS = 4000, 10


def write_pickups(path: Path) -> int:
    """500,000 made-up pickups in 720 hours, on a grid of street corners. Gives their places."""
    random, rows = np.random.default_rng(0), 500_000
    hubs, spreads = random.normal((40.75, -73.97), 0.05, (30, 2)), random.uniform(0.004, 0.025, 30)
    hub = random.choice(30, rows, p=random.dirichlet(np.ones(30)))
    places = hubs[hub] + spreads[hub, None] * random.normal(size=(rows, 2))
    places = (np.rint(places / 3.6e-4) * 3.6e-4).round(5)
    time = np.datetime64("2024-01-01T00:00:00") + np.sort(random.integers(720 * 3600, size=rows))
    pd.DataFrame({"time": time, "lat": places[:, 0], "lon": places[:, 1]}).to_csv(path, index=False)
    return len(np.unique(places, axis=0))


def sampled_fasterpam(workload: Workload, demand: Round, k: int) -> float:
    """The least cost of several runs of FasterPAM, each on a sample that its matrix can hold."""
    random, costs = np.random.default_rng(0), []
    for seed in range(_RESTARTS):
        sample = random.choice(demand.points, _SAMPLE, p=demand.weights / demand.weights.sum())
        found = kmedoids.fasterpam(workload.metric.pairwise(sample, sample), k, random_state=seed)
        costs.append(demand.cost(sample[found.medoids], workload.metric))
    return min(costs)


def measure_gap(name: str, workload: Workload, k: int, most: float) -> None:
    """Hindsight OPT as a run finds it, and then once more alone, for its time."""
    optima = find_optima(workload, workload.problem(k))
    demand = workload.demand(range(1, len(workload.rounds)), optima.scales)
    solver = SiteSolver(workload.metric, workload.sites)
    seconds = timed(partial(solver.solve, demand, k, THOROUGH, certify=True))[0]
    peer_seconds, peer = timed(partial(sampled_fasterpam, workload, demand, k))
    detail = f"{len(workload.sites):,} sites, {seconds:.1f} s; fasterpam "
    detail += f"{peer / optima.hindsight.cost - 1:+.2%} in {peer_seconds:.1f} s, with no bound"
    check(f"{name}, k = {k}: gap, %", 100 * optima.hindsight.gap, most=most, detail=detail)


def main() -> None:
    """Measure."""
    with tempfile.TemporaryDirectory() as folder:
        places = write_pickups(path := Path(folder) / "pickups.csv")
        command = *COMMAND, "run", str(path), "-k", "10", "--every", "1h", "--json"
        in_process(*command)  # which compiles, if need be
        seconds, memory, output = in_process(*command)
        workload = read_table(path, every="1h")
    status = json.loads(output)["optima"]
    check(f"run on pickups at {places:,} places, seconds", seconds, most=45, detail=status)
    check("run on pickups, peak GB", memory, most=1.5)
    measure_gap("pickups", workload, 10, 1.0)
    for name, (every, k, most) in _TABLES.items():
        for path in (Path(each) / f"{name}.csv.gz" for each in sys.argv[1:]):
            measure_gap(name, read_table(path, every=every).joined(k), k, most)
    finish()


if __name__ == "__main__":
    main()
