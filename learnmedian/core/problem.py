"""The `Problem` that learners and optima are given, and the calendar cycles in it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.metrics import Metric
from learnmedian.core.options import Options

LONGEST_CYCLE = 400
"""The longest period, in rounds, that is detected or taken from the calendar.

The adaptive learner remembers too few repetitions of a longer one, unless it is told the period.
"""


class Cycle(NamedTuple):
    """A calendar period: its length in `rounds`, and `words` like "this hour on other days"."""

    rounds: int
    words: str


def calendar_of(length: np.ndarray | np.timedelta64) -> tuple[Cycle, ...]:
    """The calendar cycles for rounds that each last `length`, shortest first.

    Rounds of a week, or measured in months, can have a yearly cycle. Other rounds can have a daily
    and a weekly one. A cycle must be a whole number of rounds, from 2 to `LONGEST_CYCLE`, and a
    year counts as 52 weeks.
    """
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
    """The task given to a learner: place k centers under a metric, with these options.

    An invalid k or option raises a `ValueError` on construction. `calendar` holds the periods that
    the rounds' dates suggest, shortest first. A plan may add two constraints, both as coordinates:
    `kept` centers must stay and count in k, and the other centers must be on `allowed` sites.
    `None` means no such constraint, but `allowed` takes effect only if `kept` is an array, which
    may be empty. Of the learners, only the adaptive one uses `calendar`, `kept` and `allowed`.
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
        """The divisor that turns a round's cost into its loss.

        It is the round's own `optimum` under the ratio objective, and 1 under the total objective.
        """
        return optimum if self.options.objective == "ratio" else 1.0
