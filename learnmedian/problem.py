"""The one value that tells learners and optima what is asked of them."""

import re
from dataclasses import dataclass, field
from numbers import Integral, Real

from learnmedian._base import MAX_K, Floats, check_choice, check_whole
from learnmedian.choices import FILLS, OBJECTIVES, REGULARIZER_NAMES, THRESHOLDS
from learnmedian.cycles import Cycle
from learnmedian.metrics import Metric

STEP_SIZES = (0.001, 100.0)
MOST_CANDIDATES = 5000
LONGEST_PERIOD = 10_000
HIGHEST_PRICE = 1e12


@dataclass(frozen=True)
class Options:
    """All that can be chosen besides k. But for `fill`, the paper's learner runs as in the paper.

    Attributes:
        step_size: multiplies the paper's step η.
        cap: keep each candidate's mass at most 1, as the analysis does.
        thresholds: "search" for the least threshold that works, or the "proved" one.
        max_candidates: past this many, those with least mass are retired.
        regularizer: "hyperbolic", or for comparison "squared" or "entropy".
        fill: where the centers go that a rounding leaves over: "greedy" where they help the mass
            most, "oldest" on the oldest candidates as in the authors' code, or "none".
        objective: a round's loss is its cost over its optimum ("ratio"), or its cost ("total").
        period: after how many rounds the points recur; "auto" to find out, or `None` for never.
        move_cost: what it costs to move a center one unit of distance, where a point of weight 1
            pays 1 for that distance.
    """

    step_size: float = 1.0
    cap: bool = False
    thresholds: str = "search"
    max_candidates: int = 1000
    regularizer: str = "hyperbolic"
    fill: str = "greedy"
    objective: str = "ratio"
    period: int | str | None = "auto"
    move_cost: float = 0.0

    def check(self, k: int) -> None:
        """Refuse, by name, a setting that cannot work with k centers."""
        check_whole("k", k, 1, MAX_K)
        check_whole("max_candidates", self.max_candidates, k, MOST_CANDIDATES)
        check_choice("thresholds", self.thresholds, THRESHOLDS)
        check_choice("regularizer", self.regularizer, REGULARIZER_NAMES)
        check_choice("fill", self.fill, FILLS)
        check_choice("cap", self.cap, (False, True))
        low, high = STEP_SIZES
        if not (isinstance(self.step_size, Real) and low <= float(self.step_size) <= high):
            raise ValueError(f"step_size must be from {low:g} to {high:g}, not {self.step_size!r}.")
        check_choice("objective", self.objective, OBJECTIVES)
        period, price = self.period, self.move_cost
        is_word = period is None or (isinstance(period, str) and period == "auto")
        if not (is_word or (isinstance(period, Integral) and 2 <= int(period) <= LONGEST_PERIOD)):
            raise ValueError(
                f"period must be a number of rounds from 2 to {LONGEST_PERIOD:,}, such as 24 for a "
                f"day of hourly rounds; or 'auto' to find it, or None for no cycle. "
                f"Not {period!r:.40}."
            )
        if not (isinstance(price, Real) and 0 <= float(price) <= HIGHEST_PRICE):
            raise ValueError(
                f"move_cost must be a number from 0 to {HIGHEST_PRICE:g}, not {price!r}."
            )


@dataclass(frozen=True)
class Problem:
    """Place k centers, at the least distance under `metric`. One that exists has been checked.

    `calendar` holds the cycles that the rounds' dates suggest, shortest first. Where a plan
    sets them, `kept` are centers that must stay, among the k, and the others must be `allowed`
    sites. Of the learners, only the adaptive one heeds those.
    """

    k: int
    metric: Metric
    options: Options = Options()
    calendar: tuple[Cycle, ...] = ()
    kept: Floats | None = field(default=None, compare=False, repr=False)
    allowed: Floats | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        self.options.check(self.k)
        object.__setattr__(self, "k", int(self.k))

    def scale(self, optimum: float) -> float:
        """What a round's cost is divided by to give its loss, given the round's own optimum."""
        return optimum if self.options.objective == "ratio" else 1.0


def parse_period(text: str) -> int | str | None:
    """A `period` as a link or a command line spells it."""
    word = text.strip().lower()
    period = None if word == "none" else int(word) if re.fullmatch("[0-9]{1,9}", word) else word
    Options(period=period).check(1)
    return period
