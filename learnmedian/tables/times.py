"""A time column: dates in their usual spellings, epoch times, or plain round numbers."""

import re
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from learnmedian._base import Floats
from learnmedian.tables.numerals import NumberReader, rough_numbers
from learnmedian.tables.sheet import AmbiguityError, Sheet, is_blank

DATE_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}

_SHORT = r"^(?:[A-Za-z]{3,9},? )?(\d{1,2})([./-]) ?(\d{1,2})[./-] ?(\d{4}|\d\d)(?:,? |T|$)(.*)$"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = (
    rf"(?i)^\d{{4}}(?:[./-] ?\d\d?(?:\D|$)|-?[QW]\d|\d{{4}}T)|^\d\d?[./-]\d{{4}}$"
    rf"|{_MONTH}.*\d{{4}}|\d\W*{_MONTH}[a-z]*\W+\d\d|{_MONTH}[a-z]*\W+\d+\w*\W+\d\d(?:$| )"
)
_CLOCK = r"^\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm])?$"
# Abbreviations that stand for several zones (CST, IST) are left out, so that they are refused.
_ZONES = {
    "UTC": 0,
    "GMT": 0,
    "WET": 0,
    "BST": 1,
    "CET": 1,
    "CEST": 2,
    "EET": 2,
    "EEST": 3,
    "JST": 9,
    "AEST": 10,
    "AEDT": 11,
    "EDT": -4,
    "EST": -5,
    "CDT": -5,
    "MDT": -6,
    "MST": -7,
    "PDT": -7,
    "PST": -8,
}
_EPOCHS = (
    (1e17, "nanoseconds", 1e-3),
    (1e14, "microseconds", 1),
    (1e11, "milliseconds", 1e3),
    (1e8, "seconds", 1e6),
)
_UTC_NOTE = "Times that name a time zone were converted to UTC, and rounds are cut in UTC."


class Times(NamedTuple):
    """For each row a `datetime64[us]` or a number, NaT or NaN if unreadable.

    Numbers stand for `names[number]`, if there are names.
    """

    values: np.ndarray
    notes: tuple[str, ...] = ()
    names: tuple[str, ...] = ()


def looks_like_dates(column: pd.Series) -> bool:
    """Whether most of the cells that are not blank are spelled like dates."""
    if not isinstance(column.dtype, pd.StringDtype):
        return bool(column.dtype.kind == "M")
    text = column[~is_blank(column)].str.strip()
    dated = text.str.contains(_DATE) | text.str.match(_SHORT) | text.str.match(_CLOCK)
    return bool((dated & np.isnan(rough_numbers(text))).mean() > 0.5)


def read_times(sheet: Sheet, name: str, date_order: str | None, numbers: NumberReader) -> Times:
    """Read the column that puts rows in order."""
    column = sheet.cells[name]
    if column.dtype.kind == "M":
        zoned = getattr(column.dt, "tz", None) is not None
        return Times(_naive(pd.to_datetime(column, utc=True)), (_UTC_NOTE,) * zoned)
    lowered = {each.lower(): each for each in sheet.cells.columns}
    if name.lower() == "year" and {"month", "day"} <= set(lowered):
        parts = {
            part: numbers.read(lowered[part]).clip(0, 9999) for part in ("year", "month", "day")
        }
        dates = pd.to_datetime(parts, errors="coerce", utc=True)
        if dates.notna().mean() > 0.5:
            return Times(_naive(dates), ("Put the year, month and day together as a date.",))
    sample = sheet.sample[name]
    if 2 * np.isfinite(rough_numbers(sample)).sum() > (~is_blank(sample)).sum():
        return _from_numbers(numbers.read(name), name)
    codes, cells = pd.factorize(column.astype("str").fillna("").str.strip())
    distinct = pd.Series(cells, dtype="str")
    times = (
        _from_dates(distinct, name, date_order)
        if looks_like_dates(sample)
        else _from_labels(distinct, name, sheet.orders.get(name))
    )
    return times._replace(values=times.values[codes])


def _from_numbers(values: Floats, name: str) -> Times:
    if np.isnan(values).all() or re.search("round|step|batch", name, re.I):
        return Times(values)
    typical = float(np.nanmedian(np.abs(values)))
    for digits, spelling in ((8, "%Y%m%d"), (14, "%Y%m%d%H%M%S")):
        if 1.8 <= typical / 10 ** (digits - 1) < 2.2:
            text = pd.Series(values).map("{:.0f}".format)
            dates = pd.to_datetime(text, format=spelling, errors="coerce", utc=True)
            if dates.notna().sum() > 0.9 * np.isfinite(values).sum():
                return Times(_naive(dates), (f"Read {name!r} as dates without separators.",))
    for least, unit, microseconds in _EPOCHS:
        if typical >= least:
            return Times(
                _since_1970(values * microseconds), (f"Read {name!r} as {unit} since 1970, UTC.",)
            )
    if 20_000 < typical < 70_000 and re.search("date|time", name, re.I):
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
    """Names go by their given order, else by their number ("week 7"), else by first appearance."""
    present = ~is_blank(cells)
    labels = cells[present]
    values = np.full(len(cells), np.nan)
    if order:
        rank = labels.map(order.index).to_numpy().argsort().argsort()
        rule = "in the order of their categories"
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


def _from_dates(cells: pd.Series, name: str, date_order: str | None) -> Times:
    text = cells.str.replace("[\u00a0\u202f ]+", " ", regex=True).str.lstrip("'")
    notes: tuple[str, ...] = ()
    short = text.str.match(_SHORT)
    if short.any():
        text[short], order = _to_iso(text[short], name, date_order)
        notes += (f"Read the dates in {name!r} as {DATE_ORDERS[order]}.",)
    text = text.mask(text.str.match(_CLOCK), "1970-01-01 " + text)
    text = text.str.replace(r"(?:UTC|GMT) ?([-+]\d+(?::\d\d)?)(?: \(.*\))?$", r"\1", regex=True)
    if text.str.contains(r"[A-Z]{3}$").any():
        for zone, hours in _ZONES.items():
            text = text.str.replace(f" {zone}$", f" {hours:+03d}:00", regex=True)
    if text.str.contains(r":\d\d.*(?:[-+]\d\d?:?\d*|Z)$").any():
        notes += (_UTC_NOTE,)
    return Times(_parse_any(text), notes)


def _parse_any(text: pd.Series) -> np.ndarray:
    """One spelling at a time is quick. Reading cell by cell is the last resort."""
    values = np.full(len(text), np.datetime64("NaT", "us"))
    left = text.str.replace(r"^(\d{4}-W\d\d)$", r"\1-1", regex=True)  # a week starts on Monday
    # A guess, or the last resort, would take 2024-13-01 for the 13th of January.
    left = left[left.str.contains(_DATE) & ~left.str.match(r"\d{4}[./-](1[3-9]|[2-9]\d)")]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        guesses = (guess_datetime_format(cell) for cell in left.iloc[:: 1 + len(left) // 20])
        for spelling in dict.fromkeys(["ISO8601", *filter(None, guesses), "%G-W%V-%u", "mixed"]):
            parsed = _parse(left, spelling)
            values[left.index] = parsed
            left = left[np.isnat(parsed)]
    return values


def _to_iso(text: pd.Series, name: str, date_order: str | None) -> tuple[pd.Series, str]:
    """Rewrite dates like 03/04/2024, in the one order of their parts that the column allows."""
    codes, cells = pd.factorize(text.str.replace(_SHORT, r"\1\2\3\2\4", regex=True))
    days = pd.Series(cells, dtype="str")
    parts = days.str.extract(_SHORT)
    first, second, last = (parts[i].astype(int) for i in (0, 2, 3))
    layouts = {
        "dmy": (last, second, first),
        "mdy": (last, first, second),
        "ymd": (first, second, last),
    }
    dates = {
        order: pd.to_datetime(
            {
                "year": y + np.select([y < 69, y < 100], [2000, 1900]),
                "month": m,
                "day": d.clip(upper=99),
            },
            errors="coerce",
        )
        for order, (y, m, d) in layouts.items()
    }
    if date_order is None:
        valid = {order: found.notna() for order, found in dates.items()}
        orders = [o for o in dates if not any((valid[p] & ~valid[o]).any() for p in ("dmy", "mdy"))]
        spans = {order: dates[order].max() - dates[order].min() for order in orders}
        if (
            "ymd" in orders
            and len(orders) > 1
            and spans["ymd"] >= min(spans[o] for o in orders[:-1])
        ):
            orders.remove("ymd")  # rare, and it spreads the dates out no less
        if {"dmy", "mdy"} <= set(orders) and ((parts[1] == ".").all() or (first == second).all()):
            orders.remove("mdy")  # nobody writes the month first with dots
        if len(orders) != 1:
            example = days.iloc[(first != second).argmax()]
            problem = (
                "can be read in more than one way" if orders else "mix day-first and month-first"
            )
            raise AmbiguityError(
                f"The dates in {name!r}, such as {example}, {problem}.",
                "date_order",
                {order: DATE_ORDERS[order] for order in orders or ("dmy", "mdy")},
            )
        date_order = orders[0]
    iso = dates[date_order].dt.strftime("%Y-%m-%d ").fillna("?").iloc[codes].set_axis(text.index)
    return (iso + text.str.replace(_SHORT, r"\5", regex=True)).str.strip(), date_order


def _parse(text: pd.Series, spelling: str) -> np.ndarray:
    return _naive(pd.to_datetime(text, format=spelling, errors="coerce", utc=True))


def _naive(times: pd.Series) -> np.ndarray:
    return np.array(times.dt.tz_convert(None).astype("datetime64[us]").to_numpy())
