"""Detecting a stream's period from its variogram: the mean dissimilarity of rounds, by lag."""

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.core.problem import LONGEST_CYCLE

_LAGS = 512
_DECAY = 0.999  # in each round, so that a period can end or change
_MIN_Z = 4.0  # standard errors, which chance does not reach even among hundreds of periods


class Variogram:
    """For each lag, a decaying count of pairs of rounds, and two moments of their dissimilarity."""

    def __init__(self) -> None:
        self._moments = np.zeros((_LAGS, 3))

    def add(self, lags: Ints, dissimilarity: Floats) -> None:
        """Add a new round's dissimilarities to the earlier rounds at these lags."""
        _accumulate(self._moments, lags, dissimilarity)

    def period(self, now: int) -> int:
        """The period, in rounds, if one is significant and fits twice in `now` rounds; else 0.

        Periods too long to accept still take part in the comparison. Otherwise their halves and
        thirds would be found instead.
        """
        period, score = _best_period(self._moments[:now])
        return int(period) if score > _MIN_Z and period <= min(now // 2, LONGEST_CYCLE) else 0


@compiled
def _accumulate(moments: Floats, lags: Ints, values: Floats) -> None:
    for lag in range(len(moments)):
        for power in range(3):
            moments[lag, power] *= _DECAY
    for row in range(len(lags)):
        if 0 < lags[row] < len(moments):
            moments[lags[row], 0] += 1
            moments[lags[row], 1] += values[row]
            moments[lags[row], 2] += values[row] ** 2


@compiled
def _best_period(moments: Floats) -> tuple[int, float]:
    """The period at whose multiples the variogram dips most significantly, and that z-score.

    Each multiple is compared with the lags just below it. So drift, under which dissimilarity only
    grows with the lag, is not taken for a cycle. Twice the true period has half the pairs, and so
    scores less.
    """
    means, running = np.zeros(len(moments)), np.zeros(len(moments))
    squares = freedom = highest = 0.0
    for lag in range(1, len(moments)):
        count = moments[lag, 0]
        means[lag] = moments[lag, 1] / count if count > 0 else means[lag - 1]
        running[lag] = running[lag - 1] + means[lag]
        squares += moments[lag, 2] - count * means[lag] ** 2
        freedom += max(0.0, count - 1)
        highest = max(highest, means[lag])
    if freedom < 10 or highest == 0:
        return 0, 0.0
    spread = max(np.sqrt(max(squares, 0.0) / freedom), 1000 * TIE * highest)
    best, best_score = 0, 0.0
    for period in range(2, len(moments)):
        dip = pairs = 0.0
        for lag in range(period, len(moments), period):
            below = (running[lag - 1] - running[lag - period]) / (period - 1)
            dip += moments[lag, 0] * (below - means[lag])
            pairs += moments[lag, 0]
        score = dip / (spread * np.sqrt(pairs * period / (period - 1)))
        if score > best_score * (1 + TIE):
            best, best_score = period, score
    return best, best_score
