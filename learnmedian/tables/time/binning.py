"""Binning rows into rounds: by a round column, a calendar period, or a number of rows."""

import re
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.parameters import MAX_ROUNDS
from learnmedian.core.problem import Cycle, calendar_of
from learnmedian.tables.time.parse import Times

BY_VALUE = "value"
"""`every` for one round for each distinct value of the time column."""

_UNITS = {
    "s": ("second", "s|secs?", "s", 1),
    "min": ("minute", "mins?", "m", 1),
    "h": ("hour", "h|hrs?", "h", 1),
    "D": ("day", "d|daily", "D", 1),
    "W": ("week", "w", "D", 7),
    "M": ("month", "(?-i:M[SE]?)", "M", 1),  # a small m could be minutes
    "Q": ("quarter", "q[se]?", "M", 3),
    "Y": ("year", "y[se]?", "Y", 1),
}
"""Each unit's name, its other spellings, and its length in a unit of NumPy's."""
# The periods that may be guessed, each with the most rounds for which it is a natural choice.
_USUAL = {"1s": 600, "10s": 600, "1min": 600, "10min": 300, "1h": 2000, "6h": 120} | dict.fromkeys(
    ("1D", "1W", "1M", "1Q", "1Y"), 2000
)
_BATCH, _GOOD_SIZE = 5, 8


class Cut(NamedTuple):
    """How a table's rows were divided into rounds.

    Attributes:
        round_of: each row's round, from 0.
        labels: each round's name, such as its date. It is empty if the rows have no times.
        every: the `every` argument of `read_table` that gives these rounds.
        words: the same rule as a phrase, such as "a round every day".
        calendar: the cycles that the length of a round suggests, such as a day of hours.
        edges: if the rounds are periods, when each begins, and then when the last ends.
    """

    round_of: Ints
    labels: tuple[str, ...]
    every: str
    words: str
    notes: tuple[str, ...] = ()
    calendar: tuple[Cycle, ...] = ()
    edges: np.ndarray | None = None


def cut_rounds(times: Times | None, points: Floats, every: str | int | None) -> Cut:
    """Divide the usable rows into rounds of length `every`, which is guessed if it is `None`.

    `every` is a period such as "1D", a number of rows, or "value" for a round for each distinct
    time. With no `times`, the rows keep their order. `points` breaks ties between equal times.
    """
    every = _guess(times, len(points)) if every is None else str(every).strip()
    if rows := re.fullmatch(r"(\d{1,9})\s*(rows?)?", every):
        return _by_rows(times, points, int(rows[1]))
    if times is None:
        raise ValueError(
            f"Rounds of {every!r} need a time column, and none was found. Name one, "
            "or give a number of rows, such as 100."
        )
    if every == BY_VALUE:
        values, round_of = np.unique(times.values, return_inverse=True)
        _check_count(len(values), every)
        return Cut(round_of, _names(times, values), every, "one round for each value")
    count, unit = _parse_period(every)
    if times.values.dtype.kind != "M":
        raise ValueError(
            f"Rounds of {every!r} need dates, and the time column holds plain numbers or names. "
            f"Give {BY_VALUE!r} to make one round for each distinct value, or give the number of "
            "rows in a round."
        )
    round_of, start, step = _by_period(times.values, count, unit)
    _check_count(int(round_of.max()) + 1, every, times)
    starts = start + step * np.arange(round_of.max() + 1)
    name = _UNITS[unit][0]
    words = f"a round every {name}" if count == 1 else f"a round every {count} {name}s"
    labels = _names(times, starts)
    edges = np.append(starts, starts[-1] + step)
    notes = _partial(times, round_of, edges, labels[-1])
    return Cut(round_of, labels, f"{count}{unit}", words, notes, calendar_of(step), edges)


def _partial(times: Times, round_of: Ints, edges: np.ndarray, label: str) -> tuple[str, ...]:
    """A note if the last period is incomplete: its rows stop earlier than in nearly all others."""
    bounds = edges.astype("datetime64[us]").astype(np.int64)
    latest = np.full(len(edges) - 1, np.iinfo(np.int64).min)
    np.maximum.at(latest, round_of, times.values.astype(np.int64))
    held = np.unique(round_of)
    unused = (bounds[1:][held] - latest[held]) / np.diff(bounds)[held]
    if len(held) < 2 or unused[-1] <= np.quantile(unused[:-1], 0.9) + 0.05:
        return ()
    pause = np.quantile(np.diff(np.unique(times.values)).astype(np.int64), 0.9, method="lower")
    if latest[-1] + pause >= bounds[-1]:  # a usual gap, such as a weekend, covers the rest
        return ()
    (end,) = _names(times, times.values.max(keepdims=True))
    return (f"The last round, {label}, is partial: the rows end at {end}.",)


def _parse_period(every: str) -> tuple[int, str]:
    for unit, (name, spellings, _, _) in _UNITS.items():
        if match := re.fullmatch(
            rf"([1-9]\d{{0,5}})?\s*(?:{name}(?:s|ly)?|{spellings})", every, re.I
        ):
            return int(match[1] or 1), unit
    raise ValueError(
        f"Cannot read {every!r} as the length of a round. Give a period (30min, 6h, 1D, 1W, 1M "
        f"for a month, 1Y), a number of rows (100), or {BY_VALUE!r} for each value of the time "
        "column."
    )


def _by_period(values: np.ndarray, count: int, unit: str) -> tuple[Ints, np.ndarray, np.ndarray]:
    """Bin datetimes into periods of `count` times `unit`, which is a key of `_UNITS`.

    Returns each value's period (from 0), the first period's start, and the length of a period.
    Short periods count from midnight, weeks from a Monday and quarters from January.
    """
    base, length = _UNITS[unit][2:]
    kind = f"datetime64[{base}]"
    ticks = values.astype(kind).astype(np.int64)
    first, step = int(ticks.min()), count * length
    if base in "smh":
        midnight = values.min().astype("datetime64[D]").astype(kind).astype(np.int64)
        first -= (first - int(midnight)) % step
    else:
        offset = 3 if unit == "W" else 0  # 1970 began on a Thursday
        first -= (first + offset) % length
    return (ticks - first) // step, np.array(first, kind), np.array(step, f"timedelta64[{base}]")


def _by_rows(times: Times | None, points: Floats, size: int) -> Cut:
    if size == 0:
        raise ValueError("A round cannot have 0 rows. Give 2 or more.")
    _check_count(-(-len(points) // size), f"{size} rows")
    if times is None:
        return Cut(np.arange(len(points)) // size, (), str(size), f"a round every {size:,} rows")
    order = np.lexsort((*points.T[::-1], times.values))  # ties go by coordinates, not row order
    round_of = np.empty(len(points), dtype=np.int64)
    round_of[order] = np.arange(len(points)) // size
    labels = _names(times, times.values[order[::size]])
    return Cut(round_of, labels, str(size), f"a round every {size:,} rows in order of time")


def _guess(times: Times | None, rows: int) -> str:
    by_rows = str(max(min(20, rows // 4), 2, -(-rows // 1000)))
    if times is None:
        return by_rows
    values = np.unique(_bulk(times.values))
    batched = rows >= 3 * len(values) and len(values) <= MAX_ROUNDS
    if values.dtype.kind != "M":
        return BY_VALUE if rows >= 1.5 * len(values) and len(values) <= MAX_ROUNDS else by_rows
    ends = np.array([times.values.min(), times.values.max()])
    sizes = {}  # for each period: how many rounds it makes, and how many of them hold rows
    for every in _USUAL:
        period = _parse_period(every)
        if _by_period(ends, *period)[0][-1] < MAX_ROUNDS:
            round_of = _by_period(values, *period)[0]
            sizes[every] = int(round_of[-1]) + 1, 1 + np.count_nonzero(np.diff(round_of))
    own = BY_VALUE  # an `every` that gives each distinct time its own round
    apart = [every for every, (_, used) in sizes.items() if used == len(values)]
    if apart and sizes[apart[-1]][0] <= min(2 * len(values), MAX_ROUNDS):
        own = apart[-1]
        is_brief = own in ("1s", "10s", "1min", "10min") and len(values) > _USUAL[own]
        if rows >= _BATCH * len(values) and not is_brief:
            return own
    for every, (total, used) in sizes.items():
        if used >= 3 and total <= min(_USUAL[every], rows / _GOOD_SIZE):
            return every
    return own if batched else by_rows


def _bulk(values: np.ndarray) -> np.ndarray:
    """The times without a few dates far from the rest, which would ask for long rounds."""
    if values.dtype.kind != "M" or len(values) < 20:
        return values
    first, last = np.sort(values)[[len(values) // 20, -1 - len(values) // 20]]
    span = last - first
    return values[(values >= first - span) & (values <= last + span)] if span else values


def _check_count(count: int, every: str, times: Times | None = None) -> None:
    if count - 1 > MAX_ROUNDS:
        span = (
            ""
            if times is None
            else " from {} to {}".format(*_names(times, np.sort(times.values)[[0, -1]]))
        )
        raise ValueError(
            f"Rounds of {every!r}{span} number {count:,}, past the limit of {MAX_ROUNDS:,}. "
            "Choose longer rounds."
        )


def _names(times: Times, values: np.ndarray) -> tuple[str, ...]:
    if values.dtype.kind == "M":
        units = (
            ("D", "m", "s", "us") if values.dtype.name[-2] not in "MY" else (values.dtype.name[-2],)
        )
        kind = next(k for u in units if (values.astype(k := f"datetime64[{u}]") == values).all())
        return tuple(str(value).replace("T", " ") for value in values.astype(kind))
    if times.names:
        return tuple(times.names[int(value)] for value in values)
    return tuple(f"{value:.15g}" for value in values)
