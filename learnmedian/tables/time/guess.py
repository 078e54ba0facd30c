"""Guessing which column puts the rows in order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.core.column_names import words_in
from learnmedian.core.notes import how_to_set
from learnmedian.core.text import and_more, brief
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.time.date_strings import (
    UNREAD_DATES,
    has_date_shape,
    is_packed,
    read_by_format,
    sorts_wrongly,
)
from learnmedian.tables.time.evidence import Candidate, Kind, candidate, is_named_time, is_sorted
from learnmedian.tables.time.split_columns import date_parts, time_columns, with_clock

_DATED = (Kind.DATES, Kind.DATES_ASIDE, Kind.CLOCK)
_LATER = {"due", "closed", "close", "resolved", "deadline", "end", "ended", "completed"}


class TimeGuess(NamedTuple):
    """The time column or `None`, any warnings, and a column of dates that could not be read."""

    name: str | None = None
    warnings: tuple[str, ...] = ()
    unread: str = ""


def guess_time(sheet: Sheet, names: Sequence[str], date_format: str | None = None) -> TimeGuess:
    """Guess the column among `names` that orders the rows best.

    It must order at least half of them. Among those that do, the surest `Kind` wins, and then the
    fullest, and the one that the table follows. A time that is spread over several columns is
    returned as their names joined by " + ". With a `date_format`, the guess is a column that fits
    that.
    """
    names = names[:200]
    if date_format is not None:
        return TimeGuess(with_clock(sheet, _fitting(sheet, names, date_format), names))
    found = [each for name in names if (each := candidate(sheet, name))]
    if parts := date_parts(sheet, names):
        found.append(Candidate(parts, Kind.DATE_PARTS))
    time = _best(sheet, names, [each for each in found if each.ordered >= 0.5])
    used = time_columns(sheet, time)
    others = [
        each
        for each in found
        if each.name not in used and each.filled > 0
        if not time
        or (each.kind in _DATED and not each.flaw and not _is_constant(sheet, each.name))
    ]
    others.sort(key=lambda each: (-each.ordered, each.kind, not is_sorted(sheet, each.name)))
    warnings = [_why_not(others, time)] if others else []
    if time:
        return TimeGuess(time, tuple(warnings))
    read = {each.name for each in found if each.kind in _DATED}
    rest = (name for name in names[:50] if name not in read)
    unread = next((name for name in rest if _may_hold_dates(sheet.sample[name], name)), "")
    if unread:
        example = brief(str(sheet.sample[unread].iloc[0]))
        warnings.append(
            f"{unread!r} seems to hold dates, such as {example}, that could not be read. "
            + UNREAD_DATES
        )
    return TimeGuess(None, tuple(warnings), unread)


def _best(sheet: Sheet, names: Sequence[str], usable: list[Candidate]) -> str | None:
    if not usable:
        part = sheet.part_column if sheet.part_column in names else None
        return _headerless_time(sheet, names) or part
    kind = min(each.kind for each in usable)
    alike = [each for each in usable if each.kind == kind]
    most = max(each.ordered for each in alike)

    def rank(each: Candidate) -> tuple[bool, ...]:
        is_sparse, is_later = each.ordered < most - 0.05, bool(words_in(each.name) & _LATER)
        is_constant, is_named = _is_constant(sheet, each.name), is_named_time(each.name)
        return is_sparse, is_constant, is_later, not is_sorted(sheet, each.name), not is_named

    name = (min(alike, key=rank) if alike[1:] else alike[0]).name
    return with_clock(sheet, name, names) if kind in (Kind.DATES, Kind.DATES_ASIDE) else name


def _is_constant(sheet: Sheet, name: str) -> bool:
    return bool(sheet.sample[name].nunique() == 1)


def _why_not(others: list[Candidate], time: str | None) -> str:
    """A warning that `others` were passed over for `time`, or for none."""
    first, *rest = others
    name, advice = first.name, how_to_set(time=first.name)
    if time:
        more = f" So may {and_more([repr(each.name) for each in rest], 3)}." if rest else ""
        return (
            f"Took the time from {time!r}, but {name!r} holds dates or times too. For that, "
            + advice
            + f".{more}"
        )
    if first.flaw:
        return (
            f"{name!r} {first.flaw}, so it was not taken as the time. To use it all the same, "
            + advice
            + "."
        )
    return (
        f"{name!r} is filled in too few rows to be the time. To use only those rows, "
        + advice
        + "."
    )


def _may_hold_dates(cells: pd.Series, name: str) -> bool:
    is_packed_date = is_packed(cells) or (is_named_time(name) and sorts_wrongly(cells))
    return is_packed_date or has_date_shape(cells)


def _fitting(sheet: Sheet, names: Sequence[str], date_format: str) -> str:
    """The column that the user's pattern fits best."""
    shares = {
        n: (~np.isnat(read_by_format(sheet.sample[n], date_format))).mean() for n in names[:50]
    }
    if max(shares.values(), default=0) == 0:
        raise ValueError(
            f"No column has dates like {date_format}. Correct the date format, or leave it out."
        )
    return max(shares, key=lambda name: (round(shares[name], 1), is_named_time(name)))


def _headerless_time(sheet: Sheet, names: Sequence[str]) -> str | None:
    """Guess the time column of a table with no header. Returns its name, or `None`.

    The guess is the first of `names`, if its values look like indices of rounds: whole numbers that
    repeat, and that either never decrease or stand beside a column with fractions.
    """
    if sheet.has_header or len(names) < 2:
        return None
    first, second = (rough_numbers(sheet.cells[name].iloc[:100_000]) for name in names[:2])
    repeats = (first % 1 == 0).all() and 2 * len(np.unique(first)) <= len(first)
    return names[0] if repeats and ((np.diff(first) >= 0).all() or (second % 1 > 0).any()) else None
