"""Which choice to recommend: a change only if its saving in the backtest is significant."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from learnmedian.planning.backtest import Backtest, Earlier
from learnmedian.planning.ranges import Sample, margin_over_points, margin_over_rounds
from learnmedian.planning.request import Request

WORTH_RELOCATING, WORTH_MOVING = 0.01, 0.05
"""The least savings for which new sites are recommended, and centers that move in every round."""
WORTH_CHASING = 0.15
"""With no lasting change and no cycle, moving only follows spells. To be recommended, the whole
range of its saving must then be above this."""
WORTH_KNOWING = 0.1
"""If the range of a saving holds both 0 and this, the data is said to be too little to tell."""


class Saving(NamedTuple):
    """The `share` of one choice's distance that another saves, and its 95% confidence interval."""

    share: float
    low: float
    high: float

    def is_worth(self, least: float) -> bool:
        """Whether it is significantly above 0, and is `least` or more."""
        return self.low > 0 and self.share >= least


def saving(backtest: Backtest, new: str, old: str, with_spells: bool = True) -> Saving:
    """What the choice `new` saves on `old`, from their paired differences.

    If there are too few rounds or points for an interval, it runs from −∞ to 1. Unless
    `with_spells`, the rounds are taken to be independent.
    """
    base, earlier = backtest.means[old], backtest.earlier
    if base == 0:
        return Saving(*[-inf if backtest.distances[new].any() else 0.0] * 3)
    share = 1 - backtest.means[new] / base

    def margin_if(supposed: float) -> float:
        """Half the interval's width, from the paired differences (1 − supposed) × old − new."""

        def left(scores: Backtest | Earlier) -> Sample:
            values = (1 - supposed) * scores.distances[old] - scores.distances[new]
            return Sample(values, scores.weights, scores.rounds)

        if backtest.held != "rounds":
            return margin_over_points(left(backtest)) / base
        before = left(earlier) if earlier and {new, old} <= set(earlier.distances) else None
        return (
            margin_over_rounds(left(backtest), before, with_spells and not backtest.drifts) / base
        )

    # `margin_if(0)` is the paired t-test of no saving. `margin_if(share)` is the delta-method
    # margin of a ratio, which includes the error of its denominator.
    margin = max(margin_if(0), margin_if(share))
    return Saving(share, share - margin, min(share + margin, 1.0))


def is_too_few(found: Saving) -> bool:
    """Whether a saving that is not significant might well be real, had there been more data."""
    return found.low <= 0 and found.high >= WORTH_KNOWING


def best_still(backtest: Backtest) -> str:
    """Choose between the "fixed" and the "recent" centers.

    The change in demand has already passed a significance test, so a large saving by the recent
    centers need not be significant itself.
    """
    if "recent" not in backtest.distances:
        return "fixed"
    found = saving(backtest, "recent", "fixed")
    return "recent" if found.share >= WORTH_MOVING or found.is_worth(WORTH_RELOCATING) else "fixed"


def decide(request: Request, backtest: Backtest, unpriced: Callable[[], Backtest]) -> str:
    """The choice to recommend: "current", "fixed", "recent" or "moving".

    `unpriced` gives the backtest in which moving is free. A move cost changes the learner's moves,
    and could improve its score by chance. So with a move cost, moving must win both backtests.
    """
    choice = still = best_still(backtest)
    has_todays = request.current is not None and len(request.current.points) <= request.problem.k
    if has_todays:
        # The recent centers follow a change, which was already shown to be no spell.
        found = saving(backtest, still, "current", with_spells=still != "recent")
        choice = still if found.is_worth(WORTH_RELOCATING) else "current"
    floor = WORTH_CHASING if backtest.is_steady else 0

    def should_move(trial: Backtest) -> bool:
        savings = (saving(trial, "moving", other) for other in (choice, still))
        return trial.moved > 0 and all(e.is_worth(WORTH_MOVING) and e.low > floor for e in savings)

    is_priced = request.problem.options.move_cost > 0
    return (
        "moving" if should_move(backtest) and (not is_priced or should_move(unpriced())) else choice
    )
