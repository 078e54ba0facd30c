"""Parsing the time column: dates, Unix times, indices of rounds, or names such as "week 7"."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats
from learnmedian.core.text import counted
from learnmedian.tables.numerals import NumberReader, rough_numbers
from learnmedian.tables.sheet import Sheet, is_blank, sample_rows
from learnmedian.tables.time.date_strings import (
    MONTHS,
    UNREAD_DATES,
    full_years,
    looks_like_dates,
    naive,
    read_by_format,
    read_dates,
    sorts_wrongly,
)
from learnmedian.tables.time.split_columns import has_offsets, read_clock, time_columns
from learnmedian.tables.time.zones import UTC_NOTE

_CALENDARS = {
    "Taiwanese": (1000, 1200),
    "Persian or Islamic": (1370, 1470),
    "Buddhist": (2520, 2590),
}
_UNSEPARATED = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_EPOCHS = (
    (1e17, "nanoseconds", 1e-3),
    (1e14, "microseconds", 1),
    (1e11, "milliseconds", 1e3),
    (1e8, "seconds", 1e6),
)


class Times(NamedTuple):
    """The parsed time of every row, with `notes` for the user on how the times were read.

    `values` holds a `datetime64[us]` or a number for each row, NaT or NaN if unreadable. If the
    column holds names such as "week 7", `names` lists them in order, and `values` indexes that
    list. `is_since_1970` says that the column held Unix times.
    """

    values: np.ndarray
    notes: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    is_since_1970: bool = False

    @property
    def is_in_utc(self) -> bool:
        """Whether the times are in UTC, so that their dates may not be the user's local ones."""
        return self.is_since_1970 or UTC_NOTE in self.notes


def read_times(
    sheet: Sheet,
    name: str,
    date_order: str | None,
    numbers: NumberReader,
    date_format: str | None = None,
) -> Times:
    """Parse the time column `name`, or several columns if `name` joins them with " + ".

    `date_order` is "dmy", "mdy" or "ymd" for dates like 03/04/2024, or `None` to infer the order.
    A `date_format` overrules that, and is for the first column.
    """
    first, *rest = columns = time_columns(sheet, name)
    if date_format is not None and sheet.cells[first].dtype.kind != "M":
        values = read_by_format(sheet.cells[first], date_format)
        times = Times(values, (UTC_NOTE,) if "%z" in date_format.lower() else ())
        if not rest:
            return times
    elif not rest:
        return _from_column(sheet, first, date_order, numbers)
    elif np.nanmedian(np.append(rough_numbers(sheet.sample[first]), 1e4)) < 1e4:  # a year
        times, rest = _from_parts(sheet, columns[:3], numbers), columns[3:]
    else:
        times = _from_column(sheet, first, date_order, numbers)
    notes = [*times.notes, f"Put {', '.join(columns[:-1])} and {columns[-1]} together as one time."]
    if not rest:
        return times._replace(notes=tuple(notes))
    seconds = read_clock(sheet.cells[rest[0]], rest[0], is_hour=len(rest) > 1)
    if seconds is None or times.values.dtype.kind != "M":
        raise ValueError(
            f"{name!r} cannot be read as a date and a time of day. Give a column of dates + one "
            "of clock times, or year + month + day."
        )
    for column, length in zip(rest[1:], (60, 1), strict=False):
        seconds += length * np.nan_to_num(numbers.read(column)).clip(0, 60)
    if missing := int((np.isnan(seconds) & ~np.isnat(times.values)).sum()):
        notes.append(f"Put {counted(missing, 'row')} with no time in {rest[0]!r} at midnight.")
    offsets = (np.nan_to_num(seconds) * 1e6).round().astype("timedelta64[us]")
    if has_offsets(sheet.cells[rest[0]]) and UTC_NOTE not in notes:
        notes.append(UTC_NOTE)
    return Times(times.values + offsets, tuple(notes))


def calendar_warnings(times: np.ndarray) -> list[str]:
    """A warning if the years suggest another calendar, or if plain numbers may be dates."""
    if times.dtype.kind != "M":
        if sorts_wrongly(pd.Series(times[sample_rows(len(times))])):
            return ["The times were ordered as plain numbers, but may be dates. " + UNREAD_DATES]
        return []
    if len(times) < 2:
        return []
    years = np.sort(times.astype("datetime64[Y]").astype(np.int64)) + 1970
    for calendar, (low, high) in _CALENDARS.items():
        if low <= years[0] and years[-1] <= high:
            return [
                f"The year {years[0]} may be of the {calendar} calendar. The dates were read as "
                "Gregorian, so some may be lost and the weekdays wrong. If so, convert them."
            ]
    at = int(np.diff(years).argmax())
    gap = years[at + 1] - years[at]
    if gap < 100 or gap < 3 * (np.ptp(years) - gap) or min(at + 1, len(years) - at - 1) < 3:
        return []
    calendar = ", as the Buddhist calendar's do" if gap in (542, 543, 544) else ""
    return [
        f"The years jump by {gap:,}, from {years[at]} to {years[at + 1]}{calendar}. If those are "
        "two calendars, write all dates in one."
    ]


def _from_parts(sheet: Sheet, columns: list[str], numbers: NumberReader) -> Times:
    year, month, *day = (numbers.read(column).clip(0, 9999) for column in columns)
    if np.isnan(month).any() and isinstance(sheet.cells[columns[1]].dtype, pd.StringDtype):
        words = {
            word: number
            for number, (short, names) in enumerate(MONTHS.items(), 1)
            for word in (short.lower(), *names.split("|"))
        }
        named = sheet.cells[columns[1]].str.lower().str.rstrip(".").map(words)
        month = np.where(np.isnan(month), named.to_numpy(np.float64, na_value=np.nan), month)
    parts = {"year": full_years(year), "month": month, "day": day[0] if day else 1 + 0 * year}
    is_date = (parts["month"] <= 12) & (parts["day"] <= 31)  # or pandas would carry the excess over
    parts["year"] = np.where(is_date, parts["year"], np.nan)
    values = naive(pd.to_datetime(parts, errors="coerce", utc=True))
    brief = parts["year"][is_date & (year < 100)]
    if not len(brief):
        return Times(values)
    span = f"{brief.min():.0f} to {brief.max():.0f}"
    return Times(values, (f"Read the two-digit years in {columns[0]!r} as {span}.",))


def _from_column(sheet: Sheet, name: str, date_order: str | None, numbers: NumberReader) -> Times:
    column = sheet.cells[name]
    if column.dtype.kind == "M":
        zoned = getattr(column.dt, "tz", None) is not None
        return Times(naive(pd.to_datetime(column, utc=True)), (UTC_NOTE,) if zoned else ())
    sample = sheet.sample[name]
    if 2 * np.isfinite(rough_numbers(sample)).sum() > (~is_blank(sample)).sum():
        return _from_numbers(numbers.read(name), name)
    codes, cells = pd.factorize(column.astype("str").fillna("").str.strip())
    distinct = pd.Series(cells, dtype="str")
    times = (
        Times(*read_dates(distinct, name, date_order))
        if looks_like_dates(sample)
        else _from_labels(distinct, name, sheet.orders.get(name))
    )
    return times._replace(values=times.values[codes])


def digits_as_dates(values: Floats, name: str = "") -> Times | None:
    """Numbers like 20240131 or 2024013108, from the column `name`, as dates; or `None`."""
    typical = float(np.nanmedian(np.abs(values)))
    for digits, spelling in _UNSEPARATED.items():
        if 1.8 <= typical / 10 ** (digits - 1) < 2.2:
            text = pd.Series(values).map("{:.0f}".format)
            dates = pd.to_datetime(text, format=spelling, errors="coerce", utc=True)
            is_exact = dates.dt.strftime(spelling) == text  # strptime would take 1 for 01
            if is_exact.sum() > 0.9 * np.isfinite(values).sum():
                return Times(naive(dates), (f"Read {name!r} as dates without separators.",))
    return None


def unix_times(values: Floats, name: str = "") -> Times | None:
    """Large numbers as times since 1970, in the unit that their size suggests; or `None`."""
    typical = float(np.nanmedian(np.abs(values)))
    for least, unit, microseconds in _EPOCHS:
        if typical >= least:
            note = f"Read {name!r} as {unit} since 1970, UTC."
            return Times(_since_1970(values * microseconds), (note,), is_since_1970=True)
    return None


def _from_numbers(values: Floats, name: str) -> Times:
    if np.isnan(values).all() or re.search("round|step|batch", name, re.I):
        return Times(values)
    if dates := digits_as_dates(values, name) or unix_times(values, name):
        return dates
    if 20_000 < np.nanmedian(values) < 70_000 and re.search("date|time|datum|at$", name, re.I):
        seconds = np.round((values - 25_569) * 86_400)
        return Times(
            _since_1970(seconds * 1e6), (f"Read {name!r} as a spreadsheet's day numbers.",)
        )
    return Times(values)


def _since_1970(microseconds: Floats) -> np.ndarray:
    return (
        np.where(np.abs(microseconds) < 3e16, microseconds, np.nan).round().astype("datetime64[us]")
    )


def _from_labels(cells: pd.Series, name: str, order: list[str] | None) -> Times:
    """Rank the distinct names in `cells`, from the column `name`, to serve as times.

    Names follow `order`, the column's ordered categories, if it is given. Otherwise names that
    differ only in a number ("week 7") follow that number, and names without digits keep their order
    of appearance. Any other mixture is unreadable, and gives NaN.
    """
    present = ~is_blank(cells)
    labels = cells[present]
    values = np.full(len(cells), np.nan)
    if order:
        places = {label: place for place, label in enumerate(order)}
        rank, rule = labels.map(places).to_numpy().argsort().argsort(), "in their given order"
    elif not labels.str.contains(r"\d").any():
        rank, rule = np.arange(len(labels)), "in the order in which they first appear"
    elif labels.str.replace(r"\d+", "0", n=1, regex=True).nunique() == 1:
        numbers = labels.str.extract(r"(\d+)")[0].astype(float)
        rank, rule = (
            numbers.rank(method="first").to_numpy(np.int64) - 1,
            "in the order of their numbers",
        )
    else:
        return Times(values)
    values[present] = rank
    names = tuple(labels.iloc[np.argsort(rank)])
    return Times(values, (f"Took the names in {name!r} {rule}.",), names)
