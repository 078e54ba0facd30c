"""Which choice to recommend: a change only if its saving in the backtest is sure and worth it."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
import scipy

from learnmedian.core.base import Floats, sum_by
from learnmedian.planning.backtest import Backtest
from learnmedian.planning.request import Request

WORTH_RELOCATING, WORTH_MOVING = 0.01, 0.05
"""The least savings for which new sites are recommended, and centers that move in every round."""
_RISK = 0.025
_FEWEST_POINTS, _FEW_POINTS, _FEW_ROUNDS = 5, 50, 8


class Saving(NamedTuple):
    """The `share` of one choice's distance that another saves, and its 95% confidence interval."""

    share: float
    low: float
    high: float

    def is_worth(self, least: float) -> bool:
        """Whether it is surely above 0, and is `least` or more."""
        return self.low > 0 and self.share >= least


def saving(backtest: Backtest, new: str, old: str) -> Saving:
    """What the choice `new` saves on `old`, by a t-test of their paired differences.

    The points of one round may be alike, so the test is over rounds. With few rounds it is over
    points, with the larger of the two standard errors.
    """
    weights, base = backtest.weights, backtest.means[old]
    differences = backtest.distances[old] - backtest.distances[new]
    if base == 0:
        return Saving(*[-inf if differences.any() else 0.0] * 3)
    share = float(np.average(differences, weights=weights)) / base
    if len(weights) < _FEWEST_POINTS:
        return Saving(share, -inf, 1.0)
    rounds = np.unique(backtest.rounds, return_inverse=True)[1]
    totals = sum_by(rounds, weights)
    error, count = _jackknife(sum_by(rounds, weights * differences), totals), len(totals)
    if count < _FEW_ROUNDS:
        error, count = max(error, _jackknife(weights * differences, weights)), len(weights)
    margin = float(-scipy.special.stdtrit(count - 1, _RISK)) * error / base
    return Saving(share, share - margin, min(share + margin, 1.0))


def _jackknife(sums: Floats, weights: Floats) -> float:
    """The standard error of Σ sums ÷ Σ weights. With equal weights it is that of a mean."""
    if len(sums) < 2:
        return 0.0
    rest = np.maximum(weights.sum() - weights, weights.min())  # which rounding could take to 0
    return float(np.std((sums.sum() - sums) / rest) * (len(sums) - 1) ** 0.5)


def is_too_few(backtest: Backtest, found: Saving) -> bool:
    """Whether a saving that is not sure might well be real, had there been more rows to tell."""
    return found.low <= 0 and (len(backtest.weights) < _FEW_POINTS or found.high >= 0.1)


def best_still(backtest: Backtest) -> str:
    """The better new sites that stand still: "fixed", or "recent".

    The change that the recent ones follow is sure already, so a clear saving need not be sure too.
    """
    if "recent" not in backtest.distances:
        return "fixed"
    found = saving(backtest, "recent", "fixed")
    return "recent" if found.share >= WORTH_MOVING or found.is_worth(WORTH_RELOCATING) else "fixed"


def decide(request: Request, backtest: Backtest, unpriced: Callable[[], Backtest]) -> str:
    """The choice to recommend: "current", "fixed", "recent" or "moving".

    `unpriced` gives the backtest in which moving is free. A price must never make the case for
    moving, as it could by chance, since it changes how the learner moves.
    """
    choice = still = best_still(backtest)
    has_todays = request.current is not None and len(request.current.points) <= request.problem.k
    if has_todays and not saving(backtest, still, "current").is_worth(WORTH_RELOCATING):
        choice = "current"

    def should_move(trial: Backtest) -> bool:
        savings = (saving(trial, "moving", other) for other in (choice, still))
        return trial.moved > 0 and all(each.is_worth(WORTH_MOVING) for each in savings)

    is_priced = request.problem.options.move_cost > 0
    return (
        "moving" if should_move(backtest) and (not is_priced or should_move(unpriced())) else choice
    )
