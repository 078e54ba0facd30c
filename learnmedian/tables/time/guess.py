"""Guessing which column puts the rows in order."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from learnmedian.core.latlon import words_in
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.sheet import Sheet, how_to_set, is_blank
from learnmedian.tables.time.date_strings import CLOCK, looks_like_dates
from learnmedian.tables.time.split_columns import date_parts, read_clock, time_columns, with_clock

_ROUND = {"round", "rounds", "batch"}
_BESIDE_ROUND = {"id", "index", "unnamed", "no", "nr", "code", "label", "number"}
_TIME = {"time", "date", "timestamp", "datetime", "datum", "ts", "fecha", "zeit", "zeitstempel"}
_VAGUE_TIME = {"t", "day", "week", "month", "year", "period", "step", "epoch", "when", "jahr"}
# Headings of dates that are not the event's own, such as a record's last edit or a person's birth.
_ASIDE = re.compile(
    r"(?i)edit|modif|updat|changed|revis|refresh|upload|import|export|extract|loaded|sync|retriev"
    r"|publish|birth|\bdob\b|expir|last|geändert|änderung|aktualis|actualiz|aggiorn|mise.?[aà].?jour"
)
_DAY = r"(?:18|19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{6})?"


def guess_time(sheet: Sheet, names: Sequence[str]) -> tuple[str | None, list[str]]:
    """Guess the time column among `names`. Returns its name or `None`, and any warnings.

    A time that is spread over several columns is returned as their names joined by " + ". In order
    of preference, the guess is a column named like "round", a column of dates, separate columns for
    the year, month and so on, or a column with a name like `t`.
    """
    blanks = {name: is_blank(sheet.sample[name]).mean() for name in names[:200]}
    names = sorted(blanks, key=lambda name: blanks[name] > 0.2)  # rows with no time are lost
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
    if not time and best:
        time = with_clock(sheet, best, names)
    for name in [] if time else [*clocks, *filter(_is_named_time, names)]:
        if _wraps(sheet, name, name in clocks):
            warnings.append(
                f"{name!r} starts again and again, like a time of day, so it was not taken as the "
                f"time. To use it all the same, {how_to_set('time')}."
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
            f"Took the time from {time!r}, but {others[0]!r} holds dates or times too. To choose, "
            f"{how_to_set('time')}."
        )
    return time, list(dict.fromkeys(warnings))


def _is_named_time(name: str) -> bool:
    words = words_in(name)
    is_stamp = bool(re.search(r"ed[_ ]?at$", name, re.I))  # as in started_at
    return bool(words & _TIME or is_stamp or (len(words) == 1 and words <= _VAGUE_TIME))


def _holds_dates(sheet: Sheet, name: str) -> bool:
    """Whether a column has dates: as text, as digits like 20240131, or as Unix time."""
    cells = sheet.sample[name]
    if looks_like_dates(cells):
        return True
    values = rough_numbers(cells)
    if len(values := values[np.isfinite(values)]) < len(cells) / 2 or np.median(values) < 1e7:
        return False
    if pd.Series(values).map("{:.15g}".format).str.fullmatch(_DAY).mean() > 0.9:
        return not words_in(name) & (_BESIDE_ROUND | {"x", "y"})
    seconds = np.median(values) / 1000 ** (np.log10(np.median(values)) // 3 - 3)
    is_plausible = not sheet.has_header and 8e8 < seconds < 2.2e9 and (values % 1 == 0).all()
    return bool(np.median(values) >= 1e8 and (is_plausible or _is_named_time(name)))


def _wraps(sheet: Sheet, name: str, is_clock: bool) -> bool:
    """Whether a column is a sawtooth, like a time of day, and so cannot order the rows.

    `is_clock` says that its cells are clock times, not plain numbers. A column that restarts just
    when another column changes, as for each vehicle in turn, does not count as a sawtooth.
    """
    head = sheet.cells.iloc[:200_000]
    values = read_clock(head[name], name) if is_clock else rough_numbers(head[name])
    if values is None or not np.isfinite(values).all() or len(np.unique(values)) < 4:
        return False
    if not is_clock and values.min() >= 1000:  # years, which form a sawtooth only if unsorted
        return False
    falls = np.flatnonzero(np.diff(values) < 0)
    is_saw = 0 < len(falls) <= len(values) / 3.5
    if not is_saw or (np.diff(values)[falls] < -np.ptp(values) / 2).mean() < 0.9:
        return False
    # A table that lists each vehicle's history in turn has a column that changes just at the falls.
    for other in head.columns[:50].drop(name, errors="ignore"):
        changes = np.flatnonzero(np.diff(pd.factorize(head[other])[0]))
        is_counter = other == sheet.part_column or _is_named_time(other)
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
