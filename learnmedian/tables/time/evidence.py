"""What kind of time a column holds, if any, and how well it orders the rows."""

import re
from contextlib import suppress
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats
from learnmedian.core.column_names import spaced, words_in
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.sheet import Sheet, is_blank
from learnmedian.tables.time.date_strings import (
    CLOCK,
    has_date_shape,
    looks_like_dates,
    read_dates,
    sorts_wrongly,
)
from learnmedian.tables.time.parse import digits_as_dates, unix_times
from learnmedian.tables.time.split_columns import read_clock

_ROUND = {"round", "rounds", "batch"}
_IDENTIFIER = {"id", "index", "unnamed", "no", "nr", "code", "label", "number"}
_TIME = {"time", "date", "timestamp", "datetime", "datum", "ts", "fecha", "zeit", "zeitstempel"}
_VAGUE_TIME = {"t", "day", "week", "month", "year", "period", "step", "epoch", "when", "jahr"}
_BEGINS, _STAMPS = {"start", "begin", "created", "opened", "reported"}, {"timestamp", "ts"}
_PERIOD = re.compile("(?i)day|week|month|year|period|step|epoch|jahr|wochentag|jour|^dow$")
_BIRTH = re.compile(r"(?i)birth|\bdob\b|geburt|naissance|nacimiento|nascita|nascimento")
# Whole words, since `credit_date` and `date_expedition` are no dates of an edit.
_ASIDE = re.compile(
    r"\b(date|time|last)?("
    r"(edit|import|export|extract|upload|refresh|sync|publish)(ed)?(date|time|at|on)?|changed|loaded"
    r"|sign ?up(date)?|since|joined|last|mise ?[aà] ?jour"
    r"|(modif|updat|revis(ed|ion)|retriev|expir|geändert|änderung|aktualis|actualiz|aggiorn)\w*"
    r")\d*\b"
)


class Kind(IntEnum):
    """What a column holds, from the surest time to the least sure."""

    ROUNDS = 0  # it is named like "round"
    DATES = 1
    DATE_PARTS = 2  # several columns: a year, a month and so on
    DATES_ASIDE = 3  # not the event's own, such as a record's last edit
    CLOCK = 4  # times of day
    COUNTER = 5  # anything else under a name like `t` or "week"
    TEN_DIGITS = 6  # sorted, so perhaps Unix seconds, but perhaps telephone or account numbers


class Candidate(NamedTuple):
    """A column that may be the time.

    `filled` is the share of rows that have a value. A `flaw` says why it orders no row at all.
    """

    name: str
    kind: Kind
    filled: float = 1.0
    flaw: str = ""

    @property
    def ordered(self) -> float:
        """The share of the rows that the column puts in order."""
        return 0.0 if self.flaw else self.filled


def candidate(sheet: Sheet, name: str) -> Candidate | None:
    """The evidence that a column is the time, or `None` if there is none."""
    cells, words = sheet.sample[name], words_in(name)
    if is_round := bool(words & _ROUND and words <= _ROUND | _IDENTIFIER):
        # A batch may as well be a lot of goods, unless the table follows it.
        kind = Kind.ROUNDS if "batch" not in words or is_sorted(sheet, name) else Kind.COUNTER
    elif _holds_written_dates(cells, name) or _holds_numeric_dates(sheet, name):
        is_clock = cells.astype("str").str.match(CLOCK).any()
        kind = (
            Kind.CLOCK
            if is_clock
            else Kind.DATES_ASIDE
            if _ASIDE.search(spaced(name))
            else Kind.DATES
        )
    elif is_named_time(name) and not has_date_shape(cells) and not sorts_wrongly(cells):
        kind = Kind.COUNTER
    elif (
        len(seconds := _recent_unix_times(sheet, name))
        and np.ptp(seconds) > 86_400
        and is_sorted(sheet, name)
    ):
        kind = Kind.TEN_DIGITS
    else:
        return None
    flaw = "holds dates of birth" if _BIRTH.search(name) else ""
    if (
        kind in (Kind.CLOCK, Kind.COUNTER)
        and not is_round
        and _wraps(sheet, name, kind == Kind.CLOCK)
    ):
        flaw = "starts again and again, like a time of day"
    elif kind == Kind.COUNTER and _may_be_a_duration(sheet, name):
        flaw = "is in no order, like a duration or a remark"
    return Candidate(name, kind, 1 - float(is_blank(cells).mean()), flaw)


def is_named_time(name: str) -> bool:
    """Whether a heading says that its column is a time."""
    words = words_in(name)
    is_stamp = bool(re.search(r"ed[_ ]?at$", name, re.I))  # as in started_at
    return bool(words & _TIME or is_stamp or (len(words) == 1 and words <= _VAGUE_TIME))


def is_sorted(sheet: Sheet, name: str) -> bool:
    """Whether the table follows a column: nearly every step in it goes the same way."""
    cells = sheet.sample[name]
    cells = cells[~is_blank(cells)].reset_index(drop=True)
    readings = [rough_numbers(cells)]
    if looks_like_dates(cells):
        with suppress(ValueError):  # about their zones
            text = cells.astype("str")
            readings = [read_dates(text, "", order)[0].astype(float) for order in ("dmy", "mdy")]
    steps = [np.sign(np.diff(values)) for values in readings]
    return any(each.any() and abs(each.sum()) > 0.8 * np.abs(each).sum() for each in steps)


def _may_be_a_duration(sheet: Sheet, name: str) -> bool:
    """Whether a column may hold durations: a name like `delivery_time`, and unsorted values."""
    words = words_in(name)
    is_qualified = "time" in words and words - _TIME - _VAGUE_TIME - _IDENTIFIER - _BEGINS
    is_small = not (rough_numbers(sheet.sample[name]) > 20_000).any()  # unlike Excel's days
    return bool(is_qualified and is_small and not is_sorted(sheet, name))


def _holds_written_dates(cells: pd.Series, name: str) -> bool:
    """Whether the cells are dates, and not free text that starts with one."""
    if not looks_like_dates(cells):
        return False
    if is_named_time(name) or cells.astype("str").str.len().median() < 36:
        return True
    try:
        values = read_dates(cells.reset_index(drop=True), "", "dmy")[0]
    except ValueError:  # a time zone error, which `read_times` will raise
        return True
    return bool((~np.isnat(values)).mean() > 0.4 * (~is_blank(cells)).mean())


def _holds_numeric_dates(sheet: Sheet, name: str) -> bool:
    """Whether a column's numbers are dates like 20240131, or clearly Unix times."""
    if not len(values := _numbers(sheet, name)):
        return False
    if digits_as_dates(values) or (is_named_time(name) and unix_times(values)):
        return True
    # Thirteen digits in this range are hardly anything else.
    is_hinted = np.median(values) > 1e11 or words_in(name) & _BEGINS or not sheet.has_header
    return bool(is_hinted and len(_recent_unix_times(sheet, name)))


def _recent_unix_times(sheet: Sheet, name: str) -> Floats:
    """A column's numbers, if they are whole Unix times from about 1995 to 2040, or else none."""
    values = _numbers(sheet, name)
    if not len(values) or (values % 1).any() or not (times := unix_times(values)):
        return values[:0]
    middle = np.sort(times.values)[len(values) // 2]
    return values if np.datetime64("1995") < middle < np.datetime64("2040") else values[:0]


def _numbers(sheet: Sheet, name: str) -> Floats:
    """A column's numbers, or none if it is mostly not numbers or is named as an identifier."""
    values = rough_numbers(sheet.sample[name])
    is_aside = words_in(name) & (_IDENTIFIER | {"x", "y"}) and not is_named_time(name)
    is_known = np.isfinite(values)
    return values[:0] if is_aside or is_known.mean() < 0.5 else values[is_known]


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
        is_counter = other == sheet.part_column or is_named_time(other) or _PERIOD.search(other)
        if len(changes) and np.isin(changes, falls).mean() > 0.9 and not is_counter:
            return False
    return True
