"""Dates that are written as text, in their usual spellings."""

import re
import warnings
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from learnmedian.core.notes import how_to_set
from learnmedian.tables.doubts import AmbiguityError
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.options import DATE_ORDERS
from learnmedian.tables.sheet import cell_text, is_blank
from learnmedian.tables.time.zones import UTC_NOTE, split_zones, to_utc

_SHORT = r"^(?:[A-Za-z]{3,9},? )?(\d{1,2})([./-]) ?(\d{1,2})[./-] ?(\d{4}|\d\d)(?:,? |T|$)(.*)$"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = (
    rf"(?i)^\d{{4}}(?:[./-] ?\d\d?(?:\D|$)|-?[QW]\d|\d{{4}}T)|^\d\d?[./-]\d{{4}}$"
    rf"|{_MONTH}.*\d{{4}}|\d\W*{_MONTH}[a-z]*\W+\d\d|{_MONTH}[a-z]*\W+\d+\w*\W+\d\d(?:$| )"
)
CLOCK = r"^\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm])?$"
# In English, French, German, Spanish, Portuguese, Italian and Dutch.
MONTHS = {
    "Jan": "january|janvier|janv|januar|jänner|enero|ene|janeiro|gennaio|gen|januari",
    "Feb": "february|février|fevrier|févr|fév|februar|febrero|fevereiro|fev|febbraio|februari",
    "Mar": "march|mars|märz|mär|mrz|marzo|março|maart|mrt",
    "Apr": "april|avril|avr|abril|abr|aprile",
    "May": "mai|mayo|maio|maggio|mag|mei",
    "Jun": "june|juin|juni|junio|junho|giugno|giu",
    "Jul": "july|juillet|juil|juli|julio|julho|luglio|lug",
    "Aug": "august|août|aout|agosto|ago|augustus",
    "Sep": "september|sept|septembre|septiembre|setembro|settembre|set",
    "Oct": "october|octobre|oktober|okt|octubre|outubro|out|ottobre|ott",
    "Nov": "november|novembre|noviembre|novembro",
    "Dec": "december|décembre|decembre|déc|dezember|dez|diciembre|dic|dezembro|dicembre",
}
_MM, _DD = r"(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
_DAY_AND_MONTH = f"(?:{_DD}{_MM}|{_MM}{_DD})"
_GAP = "[ /-](?:de )?"
_JAVA = r"^[A-Za-z]{3} ([A-Za-z]{3}) (\d\d?) (\d\d:\d\d:\d\d) (\S+) (\d{4})$"
_WEB_LOG = r"^\[?(\d\d)/([A-Za-z]{3})/(\d{4}):(\d\d:\d\d:\d\d [-+]\d{4})\]?$"
UNREAD_DATES = (
    "If a pattern such as %d.%m.%Y fits its dates, "
    + how_to_set("date_format")
    + ". Otherwise write them like 2024-03-13."
)


def read_by_format(cells: pd.Series, date_format: str) -> np.ndarray:
    """Parse cells by the user's pattern. Returns a `datetime64[us]` or NaT for each."""
    if not isinstance(date_format, str) or "%" not in date_format:
        raise ValueError(f"A date format is a pattern such as %d.%m.%Y, not {date_format!r}.")
    codes, distinct = pd.factorize(cells.astype(object).map(cell_text))
    try:
        return _parse(pd.Series(distinct, dtype="str"), date_format)[codes]
    except (ValueError, re.error) as error:
        raise ValueError(
            f"The date format is not a valid strptime pattern ({error}). Correct it."
        ) from None


def looks_like_dates(column: pd.Series) -> bool:
    """Whether most of the cells that are not blank are spelled like dates."""
    if not isinstance(column.dtype, pd.StringDtype):
        return bool(column.dtype.kind == "M")
    if column.str.contains(r"^\D*$|^-?\d*(?:\.\d{5,}|\.\d{0,3})?$").all():
        return False  # words, or plain numbers
    text = _respelled(column[~is_blank(column)].str.strip())
    dated = text.str.contains(_DATE) | text.str.match(_SHORT) | text.str.match(CLOCK)
    return bool((dated & np.isnan(rough_numbers(text))).mean() > 0.5)


def has_date_shape(column: pd.Series) -> bool:
    """Whether the cells could be dates in a spelling that we cannot read.

    They are then short, with three numbers of which one could be a month.
    """
    day, month = r"(?:[0-2]?\d|3[01])", r"(?:0?\d|1[0-2]|[^\d\s]{3,12})"
    year_first = rf"\d{{1,4}}\D{{1,2}}{month}\D{{1,2}}{day}"
    year_last = rf"{day}\D{{1,2}}(?:{month}|{day})\D{{1,4}}\d{{4}}"
    clock = r"(?:\D{1,3}(?:\d\d?\D{0,3}){0,3})?"
    shape = rf"\D{{0,12}}(?:{year_first}|{year_last}){clock}"
    return bool(column.astype("str").str.fullmatch(shape).mean() > 0.8)


def is_packed(cells: pd.Series) -> bool:
    """Whether every cell is six to eight digits that could be a date, such as 13032024."""
    year_first, year_last = rf"0?\d{{2,3}}{_MM}{_DD}", rf"{_DAY_AND_MONTH}(?:19|20)\d\d"
    return _all_fit(cells, year_first) or _all_fit(cells, year_last)


def sorts_wrongly(cells: pd.Series) -> bool:
    """Whether the cells may be dates like 140525, and as plain numbers would reorder the rows."""
    values = rough_numbers(cells[~is_blank(cells)])
    # Five digits throughout are more likely a spreadsheet's day numbers, or seconds of a day.
    is_suspect = (np.diff(values) < 0).any() and (values >= 100_000).any()
    return bool(is_suspect) and _all_fit(cells, rf"{_DAY_AND_MONTH}(?:19|20)?\d\d")


def _all_fit(cells: pd.Series, pattern: str) -> bool:
    digits = cells[~is_blank(cells)].map(cell_text).astype("str").str.zfill(8)
    digits = digits.str.replace("^00", "", regex=True)  # a number has lost any first 0
    return bool(digits.nunique() > 2 and digits.str.fullmatch(pattern).all())


def read_dates(
    cells: pd.Series, name: str, order: str | None
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Parse text dates. Returns a `datetime64[us]` or NaT for each, and notes for the user.

    `cells` holds the distinct values of the column `name`, indexed from 0. `order` is "dmy", "mdy"
    or "ymd" for dates like 03/04/2024. With `None` the order is inferred, and an `AmbiguityError`
    is raised if the dates do not settle it.
    """
    text, zones = split_zones(_respelled(cells))
    notes: tuple[str, ...] = ()
    # The year has two digits if the date has no run of four, apart from a fraction or an offset.
    is_brief = ~text.str.contains(r"(?:^|[^:\d])\d{4}")
    is_brief |= text.str.match(r"\d\d?[./-]\w+[./-]\d\d(?:\D|$)")
    is_brief &= ~text.str.match(CLOCK)
    short = text.str.match(_SHORT)
    if short.any():
        text[short], order = _to_iso(text[short], name, order)
        notes += (f"Read the dates in {name!r} as {DATE_ORDERS[order]}.",)
    text = text.mask(text.str.match(CLOCK), "1970-01-01 " + text)
    values = _parse_any(text)
    if (brief := is_brief.to_numpy() & ~np.isnat(values)).any():
        values[brief] = _in_the_past(values[brief])
        first, last = values[brief].min().astype("M8[Y]"), values[brief].max().astype("M8[Y]")
        span = f"{first} to {last}" if last > first else f"{first}"
        notes += (f"Read the two-digit years in {name!r} as {span}.",)
    values, zoned = to_utc(values, zones, name)
    if text.str.contains(r":\d\d.*(?:[-+]\d\d?:?\d*|Z)$").any():
        zoned = (UTC_NOTE,)
    return values, (*notes, *zoned)


def full_years(years: Any) -> Any:
    """Expand two-digit years to the latest such year that is not in the future."""
    now = date.today().year
    return np.where(years < 100, now - (now - years) % 100, years)


def _in_the_past(values: np.ndarray) -> np.ndarray:
    months = values.astype("M8[M]")
    years = months.astype(np.int64) // 12 + 1970
    moved: np.ndarray = months + (12 * (full_years(years % 100) - years)).astype("m8[M]")
    return moved + (values - months)


def _respelled(cells: pd.Series) -> pd.Series:
    """Rewrite dates in other languages and layouts so that pandas can parse them."""
    text = cells.str.replace("[\u00a0\u202f ]+", " ", regex=True).str.lstrip("'")
    if text.str.contains("[年년午오]").any():
        text = text.str.replace(r" ?[(（].[)）]", " ", regex=True)  # the weekday
        for half, words in (("AM", "上午|午前|오전"), ("PM", "下午|午後|오후")):
            text = text.str.replace(rf"\.? *(?:{words}) ?([\d:]+)$", rf" \1 {half}", regex=True)
        text = text.str.replace(
            r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일] ?", r"\1-\2-\3 ", regex=True
        )
        text = text.str.replace(r"[时時点시分분] ?(\d)", r":\1", regex=True)
        text = text.str.replace("[时時点시]$", ":00", regex=True).str.rstrip("分분秒초 ")
    if not text.str.contains(r"[A-Za-zäéû]{3}").any():
        return text
    text = text.str.replace(_JAVA, r"\2 \1 \5 \3 \4", regex=True)
    text = text.str.replace(_WEB_LOG, r"\1 \2 \3 \4", regex=True)
    for month, names in MONTHS.items():
        pattern = rf"(?i)^(?:\D+ )?(\d\d?)(?:er|\.|º)?{_GAP}(?:{names}|{month})\.?{_GAP}(\d)"
        text = text.str.replace(pattern, rf"\1 {month} \2", regex=True)
    return text


def _parse_any(text: pd.Series) -> np.ndarray:
    """Parse dates of mixed formats. Each likely format is tried on all cells, which is fast."""
    values = np.full(len(text), np.datetime64("NaT", "us"))
    left = text.str.replace(r"^(\d{4}-W\d\d)$", r"\1-1", regex=True)  # a week starts on Monday
    # Drop months over 12: a guessed or "mixed" format would read 2024-13-01 as the 13th of January.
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
    """Rewrite dates like 03/04/2024 in ISO form. Returns them, and the date order that was used.

    If `date_order` is `None`, it is the one order of day, month and year that fits the whole
    column. If there is not exactly one, this raises an `AmbiguityError` about the column `name`.
    """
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
            {"year": full_years(y), "month": m, "day": d.clip(upper=99)}, errors="coerce"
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
            orders.remove("ymd")  # it is rare, so it stays only if it gives the shortest span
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
    return naive(pd.to_datetime(text, format=spelling, errors="coerce", utc=True))


def naive(times: pd.Series) -> np.ndarray:
    """Convert zone-aware times to an array of naive `datetime64[us]` in UTC."""
    return np.array(times.dt.tz_convert(None).astype("datetime64[us]").to_numpy())
