"""The `Problem` that learners and optima are given, and the calendar cycles in it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.metrics import Metric
from learnmedian.core.options import Options

LONGEST_CYCLE = 400
"""Of a longer one the adaptive learner remembers too few turns, unless it is told the period."""


class Cycle(NamedTuple):
    """A calendar period: its length in `rounds`, and `words` like "this hour on other days"."""

    rounds: int
    words: str


def calendar_of(length: np.ndarray | np.timedelta64) -> tuple[Cycle, ...]:
    """Those of a day, a week and a year that are a whole number of rounds of this length."""
    unit = np.datetime_data(length.dtype)[0]
    if unit in "MY":
        months = int(length.astype("timedelta64[M]").astype(np.int64))
        name = {1: "month", 3: "quarter"}.get(months, "season")
        return _cycles(months, {12: f"this {name} in other years"})
    seconds = int(length.astype("timedelta64[s]").astype(np.int64))
    if seconds == 604_800:  # a year is a day longer, which takes seven years to add up to a round
        return (Cycle(52, "this week in other years"),)
    name = {3600: "hour", 86_400: "day"}.get(seconds, "time")
    return _cycles(
        seconds, {86_400: f"this {name} on other days", 604_800: f"this {name} in other weeks"}
    )


def _cycles(length: int, spans: dict[int, str]) -> tuple[Cycle, ...]:
    return tuple(
        Cycle(span // length, words)
        for span, words in spans.items()
        if span % length == 0 and 2 <= span // length <= LONGEST_CYCLE
    )


@dataclass(frozen=True)
class Problem:
    """What a learner is asked: to place k centers under a metric. It is checked when it is made.

    `calendar` holds the periods that the rounds' dates suggest, shortest first. A plan may add two
    constraints: `kept` centers must stay and count in k, and the others must be on `allowed` sites.
    Of the learners, only the adaptive one uses these three.
    """

    k: int
    metric: Metric
    options: Options = field(default_factory=Options)
    calendar: tuple[Cycle, ...] = ()
    kept: Floats | None = field(default=None, compare=False, repr=False)
    allowed: Floats | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        self.options.check(self.k)
        object.__setattr__(self, "k", int(self.k))

    def scale(self, optimum: float) -> float:
        """What a round's cost is divided by to give its loss, given the round's own optimum."""
        return optimum if self.options.objective == "ratio" else 1.0
