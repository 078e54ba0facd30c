"""Finding a stream's period from how unlike its rounds are, by the lag between them."""

import numpy as np

from learnmedian._base import TIE, Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.cycles import LONGEST_CYCLE
from learnmedian.online.state import Stateful

_LAGS = 512
_FADE = 0.999  # in each round, so that a period can end or change
_SURE = 4.0  # standard errors, which chance does not reach even among hundreds of periods


class Variogram(Stateful):
    """By lag: how many pairs of rounds, and the sums of their unlikeness and of its square."""

    STATE = ("_moments",)

    def __init__(self) -> None:
        self._moments = np.zeros((_LAGS, 3))

    def add(self, lags: Ints, unlikeness: Floats) -> None:
        """Take in a round's unlikeness to those that came so long before it."""
        _accumulate(self._moments, lags, unlikeness)

    def period(self, now: int) -> int:
        """The period that is beyond doubt after so many rounds, and has come round twice; or 0.

        Longer ones still compete, or else their halves and thirds would be found in their place.
        """
        period, score = _deepest_comb(self._moments[:now])
        return int(period) if score > _SURE and period <= min(now // 2, LONGEST_CYCLE) else 0


@compiled
def _accumulate(moments: Floats, lags: Ints, values: Floats) -> None:
    for lag in range(len(moments)):
        for power in range(3):
            moments[lag, power] *= _FADE
    for row in range(len(lags)):
        if 0 < lags[row] < len(moments):
            moments[lags[row], 0] += 1
            moments[lags[row], 1] += values[row]
            moments[lags[row], 2] += values[row] ** 2


@compiled
def _deepest_comb(moments: Floats) -> tuple[int, float]:
    """The period at whose multiples rounds are most surely more alike, and by how many errors.

    Each multiple is set against the lags just below it. Drift, which makes longer lags ever less
    alike, is therefore no cycle. Twice the true period has half the pairs, and so scores less.
    """
    means, running = np.zeros(len(moments)), np.zeros(len(moments))
    pairs = squares = freedom = highest = 0.0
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
