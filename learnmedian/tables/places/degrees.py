"""Parsing latitude and longitude: decimal, scaled, or with minutes, seconds and compass letters."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats
from learnmedian.core.column_names import words_in
from learnmedian.core.notes import how_to_set
from learnmedian.tables.numerals import NumberReader, decimals, extract
from learnmedian.tables.places.evidence import fit_of, whereabouts
from learnmedian.tables.sheet import Sheet, sample_rows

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

    Returns (rows, 2) degrees, NaN where unreadable, and warnings. Numbers too large for degrees
    are taken in the unit that fits, such as degrees times 10⁷, with a warning.
    """
    places = np.column_stack(
        [
            _column(sheet, name, letters, numbers)
            for name, letters in zip(axes, ("NS", "EW"), strict=True)
        ]
    )
    places, on_signs = _with_hemispheres(sheet, axes, places)
    places, on_units = _in_degrees(axes, places)
    return places, on_signs + on_units


def _in_degrees(axes: list[str], places: Floats) -> tuple[Floats, list[str]]:
    known = places[np.isfinite(places).all(axis=1)]
    if not len(known):
        return places, []
    if all(words_in(name) & {"rad", "radians"} for name in axes) and np.abs(known).max() < 7:
        return np.degrees(places), [f"Read {axes[0]} and {axes[1]} as radians, as they are named."]
    if np.median(np.abs(known[:, 0])) <= 360:  # past 90, they are more likely swapped
        return _signed(axes, places, known)
    units = _units(axes[0], known)
    if not units:
        return places, []
    sample = known[sample_rows(len(known))]
    unit = max(units, key=lambda each: fit_of(units[each](sample)).hugs_towns)
    return units[unit](places), [
        f"{axes[0]} and {axes[1]} are large numbers, and were taken as {unit}. That puts the "
        f"points {whereabouts(units[unit](sample))}. If they are metres, "
        + how_to_set("crs")
        + ", or "
        + how_to_set(metric="euclidean")
        + "."
    ]


def _signed(axes: list[str], places: Floats, known: Floats) -> tuple[Floats, list[str]]:
    """The places with the signs that headings such as `Latitude (S)` and `Longitude (W)` give."""
    north, east = (words_in(name) for name in axes)
    if not (north & {"n", "north", "s", "south"} and east & {"e", "east", "w", "west"}):
        return places, []
    is_marked = np.array([bool(north & {"s", "south"}), bool(east & {"w", "west"})])
    turned = is_marked & (known >= 0).all(axis=0)
    return np.where(turned, -places, places), [
        f"Read {name} as degrees {way}, as it is named."
        for name, way, is_turned in zip(axes, ("south", "west"), turned, strict=True)
        if is_turned
    ]


def _units(latitude: str, known: Floats) -> dict[str, Callable[[Floats], Floats]]:
    """The units in which these large numbers are possible degrees, the commonest first."""
    units: dict[str, Callable[[Floats], Floats]] = {}
    if (known % 1).any():
        if (np.abs(known) % 100 < 60).all():
            units["degrees and minutes run together"] = _from_minutes
    elif np.median(np.abs(known[:, 0])) >= 10_000:
        named = re.search(r"(?i)e([5-7])$", latitude)
        for power in [int(named[1])] if named else _POWERS:
            units[f"degrees times {10**power:,}"] = partial(_divided, by=10**power)
        if not named:
            units["semicircles, of which 2³¹ make 180°"] = partial(_divided, by=2**31 / 180)
    reach = np.quantile(np.abs(known), 0.99, axis=0)
    return {words: unit for words, unit in units.items() if (unit(reach) <= (90, 180)).all()}


def _divided(places: Floats, by: float) -> Floats:
    return places / by


def _from_minutes(places: Floats) -> Floats:
    """Degrees from a GPS receiver's ddmm.mmmm."""
    degrees: Floats = np.trunc(places / 100) + np.fmod(places, 100) / 60
    return degrees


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
                f"other axis. Are latitude and longitude swapped? If so, " + advice + "."
            )
    else:
        values = numbers.read(name)
    return values


def _with_hemispheres(sheet: Sheet, axes: list[str], places: Floats) -> tuple[Floats, list[str]]:
    """The places with the signs of any column of N and S, or of E and W, that follows an axis.

    GPS receivers write such a column after both axes. After only one, it may be a direction of
    travel. It is then used only if it has one letter throughout, and a warning says so.
    """
    beside, columns = {}, sheet.cells.columns
    for axis, (name, letters) in enumerate(zip(axes, ("NS", "EW"), strict=True)):
        for column in columns[columns.get_loc(name) + 1 :][:1]:
            if sheet.sample[column].isin(list(letters)).mean() > 0.8:
                beside[axis] = column
    places, warnings = places.copy(), []
    for axis, column in beside.items():
        turns = sheet.cells[column].isin(["S", "W"]).to_numpy() & (places[:, axis] > 0)
        is_used = len(beside) == 2 or not sheet.cells[column].isin(["N", "E"]).any()
        if is_used:
            places[turns, axis] *= -1
        if len(beside) == 1 and turns.any():
            warnings.append(
                f"Took {column!r} for the hemisphere of {axes[axis]}. If it is a direction of "
                "travel, remove that column."
                if is_used
                else f"Took {column!r} for a direction of travel. If it is the hemisphere of "
                f"{axes[axis]}, write that column with minus signs."
            )
    return places, warnings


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
