"""Busy spells: how much the noise of one round resembles that of the rounds before it.

The noise of each column is modelled as the sum of two parts. One part is independent between
rounds, as the noise of sampling is. The other part, the spells, is an AR(1) process with the
correlation `PERSISTENCE`. The two variances are estimated by the method of moments, from the
variance and the lag-1 autocovariance of the residuals.

The correlation is fixed because it separates spells from drift. If it were estimated, it would
approach 1 under drift, and the drift would pass as noise.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
import scipy

from learnmedian.core.base import Floats

PERSISTENCE = 0.8
_PIECE = 40  # the most rows that one straight line is fitted to
_POOLED_Z, _SINGLE_Z = 2.5, 3.5  # the autocorrelation that shows spells, in standard errors
_FAR_LAG, _FAR_RATIO = 15, 6
_WIDEST, _MOST_SCALING = 4, 20


class Noise(NamedTuple):
    """The noise of a sequence of vectors. Each array has a value or a column for each column.

    Attributes:
        residuals: √weight × residual, scaled to a variance of 1.
        variance: that of one row of weight 1.
        long_run: n times the variance of a mean of n such rows, for large n. Spells raise it.
        has_spells: whether the residuals are significantly autocorrelated.
    """

    residuals: Floats
    variance: Floats
    long_run: Floats
    has_spells: bool


def noise_of(values: Floats, weights: Floats, edges: Sequence[int]) -> Noise:
    """The noise about a mean that may drift slowly, and may jump at the inner `edges`."""
    roots, residuals = np.sqrt(weights), np.empty_like(values)
    # The rows of these are the lags 0 and 1. `expected` has a column for each part of the noise:
    # what a variance of 1 would leave in the residuals, once the lines are taken out.
    products, expected = np.zeros((2, values.shape[1])), np.zeros((2, 2))
    for rows in _pieces(edges):
        times = np.arange(rows.stop - rows.start)
        line = np.linalg.qr(roots[rows, None] * np.vander(times, 2))[0]
        off_line = np.eye(len(times)) - line @ line.T
        residuals[rows] = own = off_line @ (roots[rows, None] * values[rows])
        products += [(own * own).sum(axis=0), (own[1:] * own[:-1]).sum(axis=0)]
        spell = np.outer(roots[rows], roots[rows]) * scipy.linalg.toeplitz(PERSISTENCE**times)
        parts = off_line, off_line @ spell @ off_line
        expected += [[np.trace(part, lag) for part in parts] for lag in (0, 1)]
    freedom = expected[0, 0]
    variance = np.maximum(products[0] / freedom, 1e-12 * max(values.var(axis=0).max(), 1e-100))
    z = (products[1] - expected[1, 0] * products[0] / freedom) / variance / np.sqrt(freedom)
    pooled = (z @ each / np.linalg.norm(each) for each in (variance, variance / capped(variance)))
    independent, spells = np.linalg.lstsq(expected, products, rcond=1e-9)[0]
    return Noise(
        residuals / np.sqrt(variance * freedom / len(values)),
        variance,
        np.maximum(variance, independent + spells * (1 + PERSISTENCE) / (1 - PERSISTENCE)),
        bool(max(pooled) > _POOLED_Z or z.max() > _SINGLE_Z),
    )


def outruns_spells(values: Floats) -> bool:
    """Whether distant rows differ so much more than adjacent rows that spells cannot explain it.

    Under spells the ratio of their squared distances stays below 1 / (1 − `PERSISTENCE`), which is
    5. Under steady drift it keeps growing. Medians keep a few steps from counting as drift.
    """
    near, far = (
        np.median(np.square(values[lag:] - values[:-lag]).sum(axis=1))
        for lag in (1, min(len(values) // 3, _FAR_LAG))
    )
    return bool(far > _FAR_RATIO * near)


def capped(variances: Floats, widest: int = _WIDEST) -> Floats:
    """Divisors that bring the `widest` largest variances down to the next largest.

    The largest variances come mostly from sampling noise in the clusters' weights, and would hide a
    small move of one cluster. All other variances get the same divisor.
    """
    level = np.sort(variances)[max(len(variances) - 1 - min(widest, _WIDEST), 0)]
    return np.asarray(np.maximum(variances, max(level, variances.max() / _MOST_SCALING, 1e-300)))


def _pieces(edges: Sequence[int]) -> Iterator[slice]:
    for start, end in pairwise(edges):
        ends = np.linspace(start, end, ceil((end - start) / _PIECE) + 1).round().astype(int)
        yield from map(slice, ends[:-1], ends[1:])
