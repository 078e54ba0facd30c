"""Ranking learners over seeds, with differences that are paired by seed."""

from collections.abc import Mapping, Sequence
from math import inf, nan
from typing import NamedTuple

import numpy as np
import scipy

from learnmedian.evaluation.summary import band

BEST, UNSURE, BEHIND, FAILED = "best", "unsure", "behind", "failed"
RISK = 0.025
"""The most that the chance may be of calling a learner behind when no other is truly better."""
_TIE = 1e-9


class Standing(NamedTuple):
    """A learner's scores over seeds, beside those of the learner with the lowest mean.

    Attributes:
        mean, error: its mean score, and the standard error of that.
        difference, difference_error: the same for its score less the best learner's, seed by seed.
        wins: the seeds on which no learner scored lower.
        verdict: `BEST`; `BEHIND` if the difference is significant, and else `UNSURE`; or `FAILED`.

    Repeats of one run are no evidence. So where the seed changed nothing, an error is NaN, as it is
    for a single seed. If that is so of both this learner and the best, there is also no test, and
    `wins` is `None`.
    """

    mean: float = nan
    error: float = nan
    difference: float = nan
    difference_error: float = nan
    wins: int | None = 0
    verdict: str = FAILED


def mean_and_error(values: Sequence[float] | np.ndarray) -> tuple[float, float]:
    """The mean of some numbers and its standard error, which is NaN if they are all the same."""
    mean, error = band(list(values))
    return float(mean[0]), nan if _is_repeated(values) else float(error[0])


def _is_repeated(values: Sequence[float] | np.ndarray) -> bool:
    return bool(np.ptp(values) <= 1e-12 * np.abs(values).max())


def rank(scores: Mapping[str, Sequence[float]]) -> dict[str, Standing]:
    """Each learner's standing, from its score on each seed. Lower is better, and NaN is a failure.

    A learner that failed on any seed is not ranked, as the seeds that it survived may flatter it.
    Significance is by a one-sided paired t-test. The best was picked after seeing the scores, so
    `RISK` is split among all the rivals that could have been picked (Bonferroni).
    """
    whole = {name: np.array(each) for name, each in scores.items() if not np.isnan(each).any()}
    standings = dict.fromkeys(scores, Standing())
    if not whole:
        return standings
    best, lowest = min(whole.values(), key=np.mean), np.min(list(whole.values()), axis=0)
    rivals, seeds = max(len(whole) - 1, 1), len(best)
    critical = -scipy.special.stdtrit(seeds - 1, RISK / rivals) if seeds > 1 else inf
    for name, values in whole.items():
        # The best learner is compared with all the others, and each of those with the best.
        compared = whole.values() if values is best else (values, best)
        is_repeat = all(map(_is_repeated, compared))
        mean, spread = band(list(values - best))
        difference, error = float(mean[0]), nan if is_repeat else float(spread[0])
        verdict = BEHIND if difference > critical * error else UNSURE
        if difference <= _TIE * best.mean():
            verdict = BEST
        wins = None if is_repeat and seeds > 1 else int((values <= lowest * (1 + _TIE)).sum())
        standings[name] = Standing(*mean_and_error(values), difference, error, wins, verdict)
    return standings
