"""OR-Library's p-median instances (J. E. Beasley), and graphs like them with 900 sites.

    python -m benchmarks.pmed [FOLDER]

FOLDER holds pmed1.txt and so on, and pmedopt.txt with their optima.
"""

import re
import sys
from pathlib import Path

import kmedoids
import numpy as np
from scipy.sparse.csgraph import shortest_path

from benchmarks.measuring import check, finish, timed
from learnmedian import solve_kmedian
from learnmedian.core.base import Floats, Ints


def graph_distances(sites: int, edges: Ints) -> Floats:
    """Shortest paths over `i j cost` rows, counted from 1. A repeated edge keeps its last cost."""
    graph = np.zeros((sites, sites))
    for i, j, cost in edges:
        graph[i - 1, j - 1] = graph[j - 1, i - 1] = cost
    return np.asarray(shortest_path(graph))


def measure(name: str, distances: Floats, k: int, optimum: float | None = None) -> None:
    """Solve within 30 s. A wrong or unproved answer counts as taking for ever."""
    seconds, ours = timed(lambda: solve_kmedian(distances, k, time_limit=30))
    peer_seconds, peer = timed(lambda: kmedoids.fasterpam(distances, k, random_state=0, n_cpu=1))
    right = ours.proven and optimum in (None, ours.cost)
    detail = f"k={k}, cost {ours.cost:.0f}, {ours.status}; "
    detail += f"fasterpam {peer.loss:.0f} in {peer_seconds:.3f} s"
    check(f"{name}, seconds", seconds if right else np.inf, most=30, detail=detail)


def main() -> None:
    """Measure."""
    random = np.random.default_rng(0)
    solve_kmedian(random.random((30, 30)), 3)
    kmedoids.fasterpam(np.ones((9, 9)), 2)
    for folder in map(Path, sys.argv[1:]):
        for name, optimum in re.findall(r"(pmed\d+)\s+(\d+)", (folder / "pmedopt.txt").read_text()):
            numbers = np.array((folder / f"{name}.txt").read_text().split(), dtype=np.int64)
            measure(
                name,
                graph_distances(numbers[0], numbers[3:].reshape(-1, 3)),
                int(numbers[2]),
                float(optimum),
            )
    for k in (5, 10, 90):  # the shapes of pmed38 to pmed40
        for _ in range(3):
            edges = random.integers(1, (901, 901, 101), (16_200, 3))
            measure("random graph of 900 sites", graph_distances(900, edges), k)
    finish()


if __name__ == "__main__":
    main()
