"""A time that is spread over columns: a date and a clock, or a year, a month and a day."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats
from learnmedian.core.column_names import spaced, twins, words_in
from learnmedian.tables.numerals import decimals, extract, rough_numbers
from learnmedian.tables.sheet import Sheet, is_blank
from learnmedian.tables.time.date_strings import MONTHS

JOIN = " + "
# Of two words that begin alike, the longer comes first.
_YEAR = "year|yyyy|yr|yy|année|annee|anno|año|ano|an|jahr|jaar|rok|år"
_MONTH = "month|monat|mois|maand|miesiąc|månad|mese|mes|mês|mon|mm|mo"
_DAY = "day|dd|dy|jour|tag|día|dia|giorno|dag|dzień"
_HOUR = "hour|hh|hr|heure|stunde|hora|ora|uur|godzina"
_MINUTE = "minute|minuto|minuut|min|mn|mi"
_DATE_WORDS = "datetime|date|datum|data|fecha|day|dt|jour"
_CLOCK_WORDS = f"time|tm|clock|uhrzeit|zeit|tijd|hhmmss|hhmm|hrmn|{_HOUR}"
_NEUTRAL = {"of", "day", "local", "utc", "gmt", "occ", "the"}
_LENGTH = re.compile(
    r"duration|dauer|durée|elapsed|total|travel|wait|response|\b(lap|end|stop)(s|ed|e|time|zeit)?\b"
)
_CLOCK = (
    r"(?i)^(?:(?:1899|1900|1970)-\d\d-\d\d[T ])?(?P<hour>\d\d?)"
    r"(?:[:h.](?P<minute>[0-5]\d)?(?::(?P<second>[0-5]\d(?:\.\d+)?))?)? "
    r"?(?:(?P<half>[ap])\.?m\.?|Uhr)?(?: ?(?:Z|UTC|(?P<east>[-+]\d\d):?(?P<more>\d\d)?))?$"
)


def time_columns(sheet: Sheet, name: object) -> list[str]:
    """The names of the columns that the user's `time` argument stands for.

    "date + clock" gives both columns. "year" also gives `month` and `day`, if the sheet has both
    and their values fit. `None` gives no column.
    """
    if name is None:
        return []
    if name not in sheet.cells and JOIN in str(name):
        return [sheet.column(part) for part in str(name).split(JOIN)]
    column, lowered = sheet.column(name), {each.lower(): each for each in sheet.cells.columns}
    if column.lower() == "year" and {"month", "day"} <= set(lowered):
        parts = [column, lowered["month"], lowered["day"]]
        return parts if _is_month(sheet, parts[1]) and _within(sheet, parts[2], 1, 31) else [column]
    return [column]


def date_parts(sheet: Sheet, names: Sequence[str]) -> str | None:
    """Find columns for the year, the month, and any day, hour and minute, among `names`.

    Returns them as a `time` argument, such as "year + month", or `None` if there are none. That is
    just the year's name where `time_columns` would add the others by itself.
    """
    for count in (5, 4, 3, 2):
        parts = twins(names, *(_YEAR, _MONTH, _DAY, _HOUR, _MINUTE)[:count])
        ranges = zip(parts[2:], ((1, 31), (0, 24), (0, 59)), strict=False)
        if not parts or not _within(sheet, parts[0], 0, 9999) or not _is_month(sheet, parts[1]):
            continue
        if all(_within(sheet, name, *span) for name, span in ranges):
            if count == 3 and (
                clock := _partner(sheet, parts[2], [n for n in names if n not in parts], set())
            ):
                parts.append(clock)
            return parts[0] if parts == time_columns(sheet, parts[0]) else JOIN.join(parts)
    return None


def with_clock(sheet: Sheet, name: str, names: Sequence[str]) -> str:
    """Join the date column `name` to its column of clock times among `names`: "date + clock".

    Returns `name` alone if the dates already have a time of day, or if no such column is found.
    """
    cells = sheet.sample[name]
    if cells.dtype.kind == "M":
        has_clock = (cells != cells.dt.normalize())[cells.notna()].any()
    elif isinstance(cells.dtype, pd.StringDtype):
        bare = cells.str.replace(r"(?i)\b(T?00:00|12:00(:00)? ?AM).*|T00:00.*", "", regex=True)
        has_clock = bare.str.contains(r":|^\d{9}").any()
    else:
        has_clock = cells.max() > 1e8
    own = _rest(name, _DATE_WORDS)
    clock = None if has_clock else _partner(sheet, name, [n for n in names if n != name], own)
    return f"{name}{JOIN}{clock}" if clock else name


def read_clock(cells: pd.Series, name: str, is_hour: bool = False) -> Floats | None:
    """Parse times of day to seconds since midnight, or return `None` if the column is not a clock.

    Cells may be like 8:30 pm, 2030 or 203000, or a spreadsheet's fraction of a day. Numbers from 0
    to 24 are read as hours if `is_hour` is set, or if the column's `name` says so. Unreadable cells
    give NaN.
    """
    if cells.dtype.kind == "M":
        is_clock = cells.dt.normalize().nunique() == 1 and cells.max().year <= 1970
        return np.array((cells - cells.dt.normalize()).dt.total_seconds()) if is_clock else None
    present, values = ~is_blank(cells), rough_numbers(cells)
    if np.isfinite(values).sum() > present.sum() / 2:
        is_padded = bool(cells.astype("str").str.match(r"0\d{3}$").any())
        seconds = _from_digits(
            values, is_hour or bool(_rest(name, _HOUR) != words_in(name)), is_padded
        )
    else:
        codes, distinct = pd.factorize(cells.astype("str").fillna("").str.strip())
        seconds = _from_text(pd.Series(distinct, dtype="str"))[codes]
    return seconds if present.any() and np.isfinite(seconds).sum() > 0.95 * present.sum() else None


def _from_digits(values: Floats, is_hour: bool, is_padded: bool) -> Floats:
    top = np.nanquantile(values, 0.98)
    if 0 < top < 1:
        return np.where((values >= 0) & (values < 1), (values * 86_400).round(), np.nan)
    if top < 100 and not is_padded:
        return np.where(is_hour & (values >= 0) & (values <= 24), _from_hours(values), np.nan)
    digits = values * (100 if top <= 2400 else 1)
    hour, minute, second = digits // 10_000, digits // 100 % 100, digits % 100
    is_valid = (
        (values % 1 == 0) & (digits >= 0) & (digits <= 240_000) & (minute < 60) & (second < 60)
    )
    return np.where(is_valid, hour * 3600 + minute * 60 + second, np.nan)


def _from_hours(values: Floats) -> Floats:
    """Seconds from decimal hours, or from hours and minutes such as 8.30 and 14.45.

    The decimals are minutes if none reaches .60, unless all are quarters of an hour.
    """
    hundredths = (values % 1 * 100).round(6)
    known = hundredths[np.isfinite(hundredths)]
    are_minutes = (known % 1 == 0).all() and (known < 60).all() and (known % 25).any()
    return np.floor(values) * 3600 + hundredths * 60 if are_minutes else values * 3600


def has_offsets(cells: pd.Series) -> bool:
    """Whether any clock time has an offset such as +10:00, and so is converted to UTC."""
    distinct = pd.Series(cells.unique()).astype("str").fillna("").str.strip()
    return bool(extract(distinct, _CLOCK)["east"].fillna("").ne("").any())


def _from_text(text: pd.Series) -> Floats:
    parts = extract(text, _CLOCK).fillna("")
    hour, half = decimals(parts["hour"]), parts["half"].str.lower().to_numpy()
    minute, second, east, more = (
        np.nan_to_num(decimals(parts[name].str.lstrip("+")))
        for name in ("minute", "second", "east", "more")
    )
    hour = np.where(hour > 24, np.nan, np.where(half == "", hour, hour % 12 + 12 * (half == "p")))
    seconds: Floats = (hour - east) * 3600 + (minute - np.copysign(more, east)) * 60 + second
    return seconds


def _partner(sheet: Sheet, date: str, names: Sequence[str], own: set[str]) -> str | None:
    """The column among `names` that holds the clock times for the column `date`, or `None`.

    It is found by its name, or by standing right after `date`. `own` holds the other words of the
    date column's name, such as "pickup" in `pickup_date`, which the clock's name may share.
    """
    columns, found = list(sheet.cells.columns), {}
    for name in names[:200]:
        rest = _rest(name, _CLOCK_WORDS)
        is_named = rest != words_in(name) and rest - _NEUTRAL <= own
        is_next = columns.index(name) == columns.index(date) + 1 and not _LENGTH.search(
            spaced(name)
        )
        if is_next and not is_named:  # then its cells must leave no doubt
            spelling = r"\d\d?:\d\d" if sheet.has_header else r"\d\d?:\d\d|\d{4}$"
            is_next = sheet.sample[name].astype("str").str.match(spelling).mean() > 0.5
        if (is_named or is_next) and read_clock(sheet.sample[name], name) is not None:
            found[name] = (not is_named, rest - _NEUTRAL != own - _NEUTRAL)
    return min(found, key=found.__getitem__, default=None)


def _rest(name: str, pattern: str) -> set[str]:
    """A name's words, less those that match the pattern, and less endings "date" and "time"."""
    return {re.sub(f"^(?:{pattern})$|(?:date|time)$", "", word) for word in words_in(name)} - {""}


def _within(sheet: Sheet, name: str, low: int, high: int) -> bool:
    values = rough_numbers(sheet.sample[name])
    return bool(((values >= low) & (values <= high) & (values % 1 == 0)).mean() > 0.5)


def _is_month(sheet: Sheet, name: str) -> bool:
    words = "|".join([*MONTHS, *MONTHS.values()])
    is_named = sheet.sample[name].astype("str").str.fullmatch(rf"(?i)(?:{words})\.?").mean() > 0.5
    return bool(is_named) or _within(sheet, name, 1, 12)
