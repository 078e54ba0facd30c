"""A 95% confidence interval for a weighted mean of points that come in rounds.

The points of one round may be alike, so the sample size is the number of rounds. Neighbouring
rounds may be alike too, in a busy spell. So each round's mean is modelled as sampling noise plus an
AR(1) process, and the interval of the t-test is widened by what that process adds.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np
import scipy

from learnmedian.core.base import Floats, Ints, sum_by

FEWEST_POINTS, FEWEST_ROUNDS = 5, 2
"""With fewer than these there is no interval."""
_RISK = 0.025  # on each side
_CAUTION = 2.0  # standard errors that are added to the estimate of the correlation
_MOST_CORRELATION = 0.85  # whatever fades more slowly is drift, which a plan warns of


class Sample(NamedTuple):
    """Each point's value, its weight, and the index of its round."""

    values: Floats
    weights: Floats
    rounds: Ints


def margin_over_points(sample: Sample) -> float:
    """Half the interval's width, if the points are independent."""
    if len(sample.values) < FEWEST_POINTS:
        return inf
    return _critical(len(sample.values) - 1) * _jackknife(sample, np.arange(len(sample.values)))


def margin_over_rounds(
    sample: Sample, earlier: Sample | None = None, with_spells: bool = True
) -> float:
    """Half the interval's width, if the rounds are a time series.

    `earlier` has more rounds of the same series, whose mean may differ. They only help to estimate
    how much one round resembles the last. Unless `with_spells`, that does not widen the interval.
    """
    rounds = np.unique(sample.rounds, return_inverse=True)[1]
    count = int(rounds.max()) + 1
    if len(rounds) < FEWEST_POINTS or count < FEWEST_ROUNDS:
        return inf
    share, correlation = (
        _spells([sample, earlier] if earlier else [sample]) if with_spells else (0.0, 0.0)
    )
    inflation = _inflation(correlation, count)
    # Spells raise the variance of the mean, and lower the variance that the rounds show about it.
    factor = (1 - share + share * inflation) / (1 - share + share * _shown(correlation, count))
    # Satterthwaite's degrees of freedom, roughly: correlated rounds say less about their variance.
    freedom = 1.5 + (count - 1) / (1 + share**2 * (_inflation(correlation**2, count) - 1))
    over_rounds = _critical(min(count - 1, freedom)) * _jackknife(sample, rounds)
    # A few rounds may agree by chance more closely than their points allow.
    return float(max(over_rounds, margin_over_points(sample)) * np.sqrt(factor))


def _spells(samples: Sequence[Sample]) -> tuple[float, float]:
    """The share of a round's variance that is not sampling noise, and that part's correlation.

    The correlation is an upper confidence bound, since a short series understates it.
    """
    squares = products = sampling = 0.0
    counts = []
    for values, weights, rounds in samples:
        rounds = np.unique(rounds, return_inverse=True)[1]
        sizes, totals, sums = (
            np.bincount(rounds),
            sum_by(rounds, weights),
            sum_by(rounds, weights * values),
        )
        residuals = sums - totals * sums.sum() / totals.sum()
        within = sum_by(rounds, np.square(weights * (values - (sums / totals)[rounds])))
        squares += float(residuals @ residuals)
        products += float(residuals[1:] @ residuals[:-1])
        sampling += float(within @ (sizes / np.maximum(sizes - 1, 1))) * (1 - 1 / len(sizes))
        counts.append(len(sizes))
    if squares <= sampling:
        return 0.0, 0.0
    share, lagged = 1 - sampling / squares, products / squares
    bias = (len(counts) + 3 * max(lagged, 0)) / sum(counts)
    upper = (lagged + bias + _CAUTION / np.sqrt(sum(counts))) / share
    correlation = float(np.clip(upper, 0, _MOST_CORRELATION))
    whole = share / _shown(correlation, max(counts))
    return whole / (1 - share + whole), correlation


def _inflation(correlation: float, count: int) -> float:
    """How many times the variance of a mean of AR(1) values is that of independent ones."""
    lags = np.arange(1, count)
    return float(1 + 2 * (1 - lags / count) @ correlation**lags)


def _shown(correlation: float, count: int) -> float:
    """The expected sample variance of AR(1) values with a variance of 1."""
    return (count - _inflation(correlation, count)) / (count - 1)


def _jackknife(sample: Sample, groups: Ints) -> float:
    """The mean's standard error, from leaving out each group of points in turn."""
    sums, weights = sum_by(groups, sample.weights * sample.values), sum_by(groups, sample.weights)
    rest = np.maximum(weights.sum() - weights, weights.min())  # which rounding could take to 0
    return float(np.std((sums.sum() - sums) / rest) * (len(sums) - 1) ** 0.5)


def _critical(freedom: float) -> float:
    return float(-scipy.special.stdtrit(freedom, _RISK))
