"""The cycles of the calendar, counted in rounds."""

from typing import NamedTuple

import numpy as np

LONGEST_CYCLE = 400
"""Of a longer one the adaptive learner remembers too few turns, unless it is told the period."""


class Cycle(NamedTuple):
    """A number of `rounds`, and `words` for the rounds that lie a multiple of it before now."""

    rounds: int
    words: str


def calendar_of(length: np.ndarray | np.timedelta64) -> tuple[Cycle, ...]:
    """The days, weeks and years that rounds of this length fill evenly, shortest first."""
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
