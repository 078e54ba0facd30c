"""Time zones at the end of a date: offsets, abbreviations, and names such as Europe/Paris."""

import zoneinfo
from functools import cache

import numpy as np
import pandas as pd

from learnmedian.tables.numerals import extract

# Hours east of UTC. Abbreviations that stand for several zones (CST, IST, and PST, which is also
# Manila's) are left out.
_HOURS = {
    0: "UTC GMT UT WET",
    1: "BST CET MEZ WEST",
    2: "CEST MESZ EET SAST",
    3: "EEST MSK",
    8: "AWST HKT SGT",
    9: "JST KST",
    10: "AEST",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
    -4: "EDT",
    -5: "EST CDT",
    -6: "MDT",
    -7: "MST PDT",
    -8: "AKDT",
    -9: "AKST",
    -10: "HST",
}
_OFFSETS = {name: hours for hours, names in _HOURS.items() for name in names.split()}
_NAME = r"\d(?: ?[AaPp][Mm])?(?: +|\[)(?P<zone>[A-Z][A-Za-z]+(?:/[\w+-]+){1,2}|[A-Z]{3,5}|UT)\]?$"
UTC_NOTE = "Times that name a time zone were converted to UTC, and rounds are cut in UTC."


def split_zones(text: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Split dates from the zone names at their ends. Returns the dates, and each one's zone or "".

    Numeric offsets stay with their dates.
    """
    if not text.str.contains("[A-Za-z]{2}").any():
        return text, text.str[:0]
    text = text.str.replace(
        r"(^|[^/])(?:UTC|GMT) ?([-+]\d+(?::\d\d)?)(?: \(.*\))?$", r"\1\2", regex=True
    )
    text = text.str.replace(
        r"(:\d\d\S*? ?(?:[-+]\d\d:?\d\d|Z))(?:\[.*\]| \(?[A-Z]+\)?)$", r"\1", regex=True
    )
    zones = extract(text, _NAME)["zone"].fillna("").where(text.str.contains(":"), "")
    if (zones != "").any():
        text = text.mask(zones != "", text.str.replace(r"( +|\[)[A-Z][\w/+-]+\]?$", "", regex=True))
    return text, zones


def to_utc(values: np.ndarray, zones: pd.Series, column: str) -> tuple[np.ndarray, tuple[str, ...]]:
    """Convert local times to UTC, in place. Returns the times, and any note for the user.

    `zones` holds each time's zone name or "", and `column` names the column in errors. A time that
    occurs twice as the clocks go back is taken as the first. An unknown zone leaves the times
    unchanged if it is the only zone, and otherwise raises a `ValueError`.
    """
    named = set(zones.unique()) - {""}
    is_american = named & {"EST", "EDT", "CDT", "MST", "MDT", "PDT"} or named >= {"CST", "PST"}
    offsets = _OFFSETS | ({"CST": -6, "PST": -8} if is_american else {})
    if unknown := sorted(named - offsets.keys() - (_known() if named else set())):
        if len(named) > 1:
            raise ValueError(
                f"The times in {column!r} are in several zones, and {unknown[0]} is unknown or has "
                "several meanings. Write it as an offset, such as +05:30, or a name like "
                "Asia/Kolkata."
            )
        return values, (
            f"The zone {unknown[0]} is unknown or has several meanings, so its times were left as "
            "they are.",
        )
    for zone in named:
        rows = (zones == zone).to_numpy()
        if zone in offsets:
            values[rows] -= np.timedelta64(offsets[zone], "h")
            continue
        local = pd.DatetimeIndex(values[rows]).tz_localize(
            zoneinfo.ZoneInfo(zone),
            ambiguous=np.ones(rows.sum(), bool),
            nonexistent="shift_forward",
        )
        values[rows] = local.tz_convert(None).to_numpy()
    return values, (UTC_NOTE,) if named else ()


@cache
def _known() -> set[str]:
    return zoneinfo.available_timezones()
