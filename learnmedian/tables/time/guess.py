"""Guessing which column puts the rows in order."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.core.latlon import words_in
from learnmedian.core.text import brief
from learnmedian.tables.doubts import how_to_set
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.sheet import Sheet, is_blank
from learnmedian.tables.time.date_strings import (
    CLOCK,
    UNREAD_DATES,
    looks_like_dates,
    read_by_format,
    read_dates,
)
from learnmedian.tables.time.split_columns import date_parts, read_clock, time_columns, with_clock

_ROUND = {"round", "rounds", "batch"}
_BESIDE_ROUND = {"id", "index", "unnamed", "no", "nr", "code", "label", "number"}
_TIME = {"time", "date", "timestamp", "datetime", "datum", "ts", "fecha", "zeit", "zeitstempel"}
_VAGUE_TIME = {"t", "day", "week", "month", "year", "period", "step", "epoch", "when", "jahr"}
_BEGINS, _STAMPS = {"start", "begin", "created", "opened", "reported"}, {"timestamp", "ts"}
# Headings of dates that are not the event's own, such as a record's last edit or a person's birth.
_ASIDE = re.compile(
    r"(?i)edit|modif|updat|changed|revis|refresh|upload|import|export|extract|loaded|sync|retriev"
    r"|publish|birth|\bdob\b|expir|last|geändert|änderung|aktualis|actualiz|aggiorn|mise.?[aà].?jour"
)
_DAY = r"(?:18|19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d\d){0,3}"


class TimeGuess(NamedTuple):
    """The time column or `None`, any warnings, and a column of dates that could not be read."""

    name: str | None = None
    warnings: tuple[str, ...] = ()
    unread: str = ""


def guess_time(sheet: Sheet, names: Sequence[str], date_format: str | None = None) -> TimeGuess:
    """Guess the column among `names` that orders the rows best.

    A time that is spread over several columns is returned as their names joined by " + ". In order
    of preference, the guess is a column named like "round", a column of dates, separate columns for
    the year, month and so on, or a column with a name like `t`. One that is mostly empty, or starts
    again and again, orders nothing. With a `date_format`, it is a column that fits that.
    """
    blanks = {name: is_blank(sheet.sample[name]).mean() for name in names[:200]}
    names = sorted(blanks, key=lambda name: blanks[name] > 0.2)  # rows with no time are lost
    if date_format is not None:
        return TimeGuess(with_clock(sheet, _fitting(sheet, names, date_format), names))
    dated = [name for name in names[:50] if _holds_dates(sheet, name)]
    clocks = [name for name in dated if sheet.sample[name].astype("str").str.match(CLOCK).any()]
    days, warnings = [name for name in dated if name not in clocks], []

    def rank(name: str) -> tuple[bool, ...]:
        is_named = any(word in name.lower() for word in _TIME - {"ts"})
        is_sparse = blanks[name] > min(blanks[each] for each in days) + 0.05
        is_fixed = sheet.sample[name].nunique() == 1
        return blanks[name] > 0.5, bool(_ASIDE.search(name)), is_sparse, is_fixed, not is_named

    best = min(days, key=rank, default="")
    time = next(
        (n for n in names if words_in(n) & _ROUND and words_in(n) <= _ROUND | _BESIDE_ROUND), None
    )
    if not time and (not best or any(rank(best)[:2])):
        time = date_parts(sheet, names)
    if not time and best and blanks[best] > 0.5:
        warnings.append(
            f"{best!r} holds dates, but in too few rows to be the time. To use only those rows, "
            f"{how_to_set(time=best)}."
        )
    elif not time and best:
        time = with_clock(sheet, best, names)
    for name in [] if time else [*clocks, *filter(_is_named_time, names)]:
        if blanks[name] > 0.5:
            continue
        if _wraps(sheet, name, name in clocks):
            warnings.append(
                f"{name!r} starts again and again, like a time of day, so it was not taken as the "
                f"time. To use it all the same, {how_to_set(time=name)}."
            )
        elif not time:
            time = name
    time = (
        time
        or _headerless_time(sheet, names)
        or (sheet.part_column if sheet.part_column in names else None)
    )
    if time and (others := [name for name in dated if name not in time_columns(sheet, time)]):
        warnings.append(
            f"Took the time from {time!r}, but {others[0]!r} holds dates or times too. For that, "
            f"{how_to_set(time=others[0])}."
        )
    unread = (
        "" if time else next((n for n in names[:50] if n not in dated and _is_dated(sheet, n)), "")
    )
    if unread:
        example = brief(str(sheet.sample[unread].iloc[0]))
        warnings.append(
            f"{unread!r} seems to hold dates, such as {example}, that could not be read. "
            + UNREAD_DATES
        )
    return TimeGuess(time, tuple(dict.fromkeys(warnings)), unread)


def _fitting(sheet: Sheet, names: Sequence[str], date_format: str) -> str:
    """The column that the user's pattern fits best."""
    shares = {
        n: (~np.isnat(read_by_format(sheet.sample[n], date_format))).mean() for n in names[:50]
    }
    if max(shares.values(), default=0) == 0:
        raise ValueError(
            f"No column has dates like {date_format}. Mend date_format, or leave it out."
        )
    return max(shares, key=lambda name: (round(shares[name], 1), _is_named_time(name)))


def _is_dated(sheet: Sheet, name: str) -> bool:
    """Whether short cells have the shape of dates: three numbers, of which one could be a month."""
    cells = sheet.sample[name].astype("str")
    day, month = r"(?:[0-2]?\d|3[01])", r"(?:0?\d|1[0-2]|[^\d\s]{3,12})"
    forms = (
        rf"\d{{1,4}}\D{{1,2}}{month}\D{{1,2}}{day}|{day}\D{{1,2}}(?:{month}|{day})\D{{1,4}}\d{{4}}"
    )
    return bool(
        cells.str.fullmatch(rf"\D{{0,12}}(?:{forms})(?:\D{{1,3}}(?:\d\d?\D{{0,3}}){{0,3}})?").mean()
        > 0.8
    )


def _is_named_time(name: str) -> bool:
    words = words_in(name)
    is_stamp = bool(re.search(r"ed[_ ]?at$", name, re.I))  # as in started_at
    return bool(words & _TIME or is_stamp or (len(words) == 1 and words <= _VAGUE_TIME))


def _holds_dates(sheet: Sheet, name: str) -> bool:
    """Whether a column has dates: as text, as digits like 20240131, or as Unix time."""
    cells = sheet.sample[name]
    if looks_like_dates(cells):  # but not free text that starts with a date
        return (
            _is_named_time(name)
            or bool(cells.astype("str").str.len().median() < 36)
            or _is_read(cells)
        )
    values = rough_numbers(cells)
    if len(values := values[np.isfinite(values)]) < len(cells) / 2 or np.median(values) < 1e7:
        return False
    if pd.Series(values).map("{:.15g}".format).str.fullmatch(_DAY).mean() > 0.9:
        return not words_in(name) & (_BESIDE_ROUND | {"x", "y"})
    seconds = np.median(values) / 1000 ** (np.log10(np.median(values)) // 3 - 3)
    # Ten digits could be a telephone's, unless they rise through the rows for a day or more,
    # between 2005 and 2033. Thirteen in this range are hardly anything else.
    rises = (np.diff(values) >= 0).mean() > 0.9 and np.ptp(values) > 86400 and 1.1e9 < seconds < 2e9
    is_hinted = (
        rises or not sheet.has_header or np.median(values) > 1e11 or words_in(name) & _BEGINS
    )
    is_plausible = (
        is_hinted
        and not words_in(name) & _BESIDE_ROUND
        and 8e8 < seconds < 2.2e9
        and (values % 1 == 0).all()
    )
    return bool(np.median(values) >= 1e8 and (is_plausible or _is_named_time(name)))


def _is_read(cells: pd.Series) -> bool:
    try:
        values = read_dates(cells.reset_index(drop=True), "", "dmy")[0]
    except ValueError:  # about their zones, which is the user's to hear
        return True
    return bool((~np.isnat(values)).mean() > 0.4 * (~is_blank(cells)).mean())


def _wraps(sheet: Sheet, name: str, is_clock: bool) -> bool:
    """Whether a column is a sawtooth, like a time of day, and so cannot order the rows.

    `is_clock` says that its cells are clock times, not plain numbers. A column that restarts just
    when another column changes, as for each vehicle in turn, does not count as a sawtooth.
    """
    head = sheet.cells.iloc[:200_000]
    values = read_clock(head[name], name) if is_clock else rough_numbers(head[name])
    if values is None:
        return False
    head, values = head[np.isfinite(values)], values[np.isfinite(values)]
    if len(np.unique(values)) < 4:
        return False
    if not is_clock and values.min() >= 1000:  # years, which form a sawtooth only if unsorted
        return False
    if (is_clock or (words_in(name) & _STAMPS and values.max() < 64)) and (
        np.diff(values) < 0
    ).mean() > 0.3:
        return True  # a time of day, or a second of the minute, in rows of any order
    falls = np.flatnonzero(np.diff(values) < 0)
    is_saw = 0 < len(falls) <= len(values) / 3.5
    if not is_saw or (np.diff(values)[falls] < -np.ptp(values) / 2).mean() < 0.9:
        return False
    # A table that lists each vehicle's history in turn has a column that changes just at the falls.
    for other in head.columns[:50].drop(name, errors="ignore"):
        changes = np.flatnonzero(np.diff(pd.factorize(head[other])[0]))
        is_counter = (
            other == sheet.part_column or _is_named_time(other) or words_in(other) & _VAGUE_TIME
        )
        if len(changes) and np.isin(changes, falls).mean() > 0.9 and not is_counter:
            return False
    return True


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
