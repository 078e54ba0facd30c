"""Made-up demand whose truth is known, for the tests and the benchmarks of changes and advice."""

import numpy as np

from learnmedian.core.base import Floats

TOWNS = np.array([(0, 0), (12, 0), (0, 12), (12, 12), (25, 5)], dtype=np.float64)


def towns(
    seed: int, rounds: int = 60, rows: int = 10, shift: float = 0, at: int = 0, moved: int = 1
) -> Floats:
    """(rounds, rows, 2) points round `TOWNS`, with a standard deviation of 1.

    From the round `at` on, the first `moved` towns are `shift` further south.
    """
    random = np.random.default_rng(seed)
    town = random.integers(len(TOWNS), size=(rounds, rows))
    points: Floats = random.normal(TOWNS[town])
    points[..., 1] -= shift * (town < moved) * (np.arange(rounds) >= at)[:, None]
    return points


def mean_distance(points: Floats, centers: Floats) -> float:
    """From each point to its nearest center."""
    return float(np.linalg.norm(points.reshape(-1, 1, 2) - centers, axis=2).min(axis=1).mean())
