"""The p-median problem on three TSPLIB point sets (G. Reinelt), beside the published record.

    python -m benchmarks.tsplib FOLDER

FOLDER holds rl1304.tsp, fl1400.tsp, pcb3038.tsp, and optima.csv with the columns instance, p,
optimum and record_seconds, from Duran-Mateluna, Ales and Elloumi (2023).
"""

import sys
from functools import partial
from pathlib import Path

import kmedoids
import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from benchmarks.measuring import check, finish, report, timed
from learnmedian import solve_kmedian
from learnmedian.core.base import Floats

_SECONDS = 60


def distances_of(path: Path) -> Floats:
    """Euclidean, and rounded down as in the record."""
    lines = path.read_text().partition("NODE_COORD_SECTION")[2].partition("EOF")[0]
    points = np.array(lines.split(), dtype=np.float64).reshape(-1, 3)[:, 1:]
    return np.floor(cdist(points, points))


def main(folder: Path) -> None:
    """Measure."""
    solve_kmedian(np.random.default_rng(0).random((60, 60)), 6)
    found = proved = 0
    for name, k, optimum, record in pd.read_csv(folder / "optima.csv").itertuples(index=False):
        distances = distances_of(folder / f"{name}.tsp")
        seconds, ours = timed(partial(solve_kmedian, distances, k, time_limit=_SECONDS))
        peer_seconds, peer = timed(partial(kmedoids.fasterpam, distances, k, random_state=0))
        if not ours.lower_bound <= optimum <= ours.cost:
            raise AssertionError(f"{name}, k = {k}: {optimum} is outside {ours}.")
        found, proved = found + (ours.cost == optimum), proved + ours.proven
        detail = f"(record {record:g}) {ours.cost - optimum:+.0f}, {ours.status}; "
        detail += f"fasterpam {peer.loss / optimum - 1:+.2%} in {peer_seconds:.2f} s"
        report(f"{name}, k = {k}, seconds", seconds, detail)
    check("optima found", found, least=13)
    check("optima proved", proved, least=9)
    finish()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
