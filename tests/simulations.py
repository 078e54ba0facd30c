"""Made-up demand whose truth is known, for the tests and the benchmarks of changes and advice."""

from collections.abc import Sequence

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


def spells(random: np.random.Generator, rounds: int, count: int, correlation: float) -> Floats:
    """(rounds, count) independent AR(1) series, each with a standard deviation of 1."""
    series = random.normal(size=(rounds, count))
    for t in range(1, rounds):
        series[t] = correlation * series[t - 1] + np.sqrt(1 - correlation**2) * series[t]
    return series


def busy_towns(
    seed: int,
    correlation: float | None,
    visits: Sequence[tuple[int, int]] = (),
    rounds: int = 240,
    rows: int = 15,
    share: float = 1 / 3,
) -> Floats:
    """(rounds, rows, 2) points round `TOWNS`, which have busy spells.

    Each town's log weight is AR(1), with this correlation and a standard deviation of 0.6. It is
    constant if `correlation` is `None`. In each (first, past the last) of `visits`, a new town
    takes `share` of the demand. That is another town in each visit.
    """
    random = np.random.default_rng(seed)
    logs = 0.6 * spells(random, rounds, len(TOWNS), correlation or 0) * (correlation is not None)
    town = (logs[:, None] + random.gumbel(size=(rounds, rows, len(TOWNS)))).argmax(axis=2)
    centers = TOWNS[town]
    for index, (first, end) in enumerate(visits):
        place = np.array([12, 6]) + 30 * np.array(
            [np.cos(2.4 * index + 2), np.sin(2.4 * index + 2)]
        )
        centers[first:end][random.random((end - first, rows)) < share] = place
    points: Floats = random.normal(centers)
    return points


def alike_rounds(seed: int, rounds: int, correlation: float, rows: int = 10) -> Floats:
    """(rounds, rows, 1) points near 0. Those of a round share an AR(1) offset, of deviation 1."""
    random = np.random.default_rng(seed)
    offsets = spells(random, rounds, 1, correlation)[:, None]
    points: Floats = offsets + random.normal(0, 0.2, (rounds, rows, 1))
    return points
