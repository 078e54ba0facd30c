"""Parsing latitude and longitude: decimal, scaled, or with minutes, seconds and compass letters."""

import re

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats
from learnmedian.tables.doubts import how_to_set
from learnmedian.tables.numerals import NumberReader, decimals, extract
from learnmedian.tables.sheet import Sheet

_MARKED = r"(?i)[°º˚]|^\W*[NSEW]|[NSEW]\W*$|\d[ :d-]\d\d?(?:\D|$)"
_OST_OR_OUEST = r"^O ?\d|\d\W*O$"
_POWERS = (5, 6, 7)

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = (
    rf"(?i)^\s*(?P<before>[NSEW]?)\s*(?P<sign>[-−+]?)\s*(?P<degrees>{_PART})"
    rf"(?:\s*(?:deg|[°º˚d:\s-])\s*(?P<minutes>{_PART})"
    rf"(?:\s*(?:min|['′’m:\s-])\s*(?P<seconds>{_PART}))?)?"
    r"""\s*(?:deg|min|sec|''|′′|’’|[°º˚'′’"″”m]|(?-i:s))?\s*(?P<after>[NSEW]?)\s*$"""
)


def read_degrees(sheet: Sheet, axes: list[str], numbers: NumberReader) -> tuple[Floats, list[str]]:
    """Parse the latitude and longitude columns, which `axes` names in that order.

    Returns (rows, 2) degrees, NaN where unreadable, and warnings. Large whole numbers are taken as
    degrees times 10⁵, 10⁶ or 10⁷ if that fits, with a warning.
    """
    places = np.column_stack(
        [
            _column(sheet, name, letters, numbers)
            for name, letters in zip(axes, ("NS", "EW"), strict=True)
        ]
    )
    known = places[np.isfinite(places).all(axis=1)]
    if not len(known) or (known % 1).any() or np.median(np.abs(known[:, 0])) < 10_000:
        return places, []
    named = re.search(r"(?i)e([5-7])$", axes[0])
    reach = np.quantile(np.abs(known), 0.99, axis=0)
    power = (
        int(named[1])
        if named
        else next((p for p in _POWERS if (reach <= np.array([90, 180]) * 10**p).all()), 0)
    )
    if not power:
        return places, []
    middle = np.median(known, axis=0) / 10**power
    return places / 10**power, [
        f"{axes[0]} and {axes[1]} are large whole numbers, and were taken as degrees times "
        f"{10**power:,}. That puts the points round {middle[0]:.2f}, {middle[1]:.2f}. If they are "
        f"metres, {how_to_set('crs')}, or {how_to_set(metric='euclidean')}."
    ]


def _column(sheet: Sheet, name: str, letters: str, numbers: NumberReader) -> Floats:
    cells = sheet.cells[name]
    if sheet.sample[name].astype("str").str.contains(_OST_OR_OUEST).any():
        if not re.search("(?i)länge|laenge|lengte", name):
            raise ValueError(
                f"In column {name!r}, the letter O is east in German and Dutch, but west in "
                "French, Spanish and Italian. Replace it with E or W."
            )
        cells = cells.str.replace("O", "E")
    marked = np.zeros(len(cells), dtype=bool)
    if isinstance(cells.dtype, pd.StringDtype):
        marked = cells.str.contains(_MARKED).to_numpy()
    if marked.any():
        angles, found = read_angles(cells)
        values = np.where(marked, angles, angles if marked.all() else numbers.read(name))
        if found.ne("").any() and not found.isin(list(letters)).any():
            advice = how_to_set(**{"longitude" if letters == "NS" else "latitude": name})
            raise ValueError(
                f"Column {name!r} has cells like {cells[found != ''].iloc[0]}, which lie along the "
                f"other axis. Are latitude and longitude swapped? If so, {advice}."
            )
    else:
        values = numbers.read(name)
    # GPS receivers write the hemisphere's letter in the next column.
    for beside in sheet.cells.columns[sheet.cells.columns.get_loc(name) + 1 :][:1]:
        if sheet.sample[beside].isin(list(letters)).mean() > 0.8:
            is_negative = sheet.cells[beside].isin(["S", "W"]).to_numpy()
            return np.where(is_negative, -np.abs(values), values)
    return values


def read_angles(text: pd.Series) -> tuple[Floats, pd.Series]:
    """Parse angles such as 51°30'N to signed degrees, with NaN for unreadable cells.

    Returns the degrees, and each cell's compass letter or "".
    """
    parts = extract(text, _ANGLE)
    minutes, seconds = (np.nan_to_num(decimals(parts[name])) for name in ("minutes", "seconds"))
    degrees = decimals(parts["degrees"]) + minutes / 60 + seconds / 3600
    letter = (parts["before"] + parts["after"]).fillna("").str.upper()
    degrees[(minutes > 60) | (seconds > 60) | (letter.str.len() > 1).to_numpy()] = np.nan
    is_negative = (parts["sign"].isin(["-", "−"]) | letter.isin(["S", "W"])).to_numpy()
    return np.where(is_negative, -degrees, degrees), letter
