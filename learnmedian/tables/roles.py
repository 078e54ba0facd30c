"""Choosing the columns that hold the time, the coordinates and the weight."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.latlon import axis_of, geographic, longitude_first, twins, words_in
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.options import Column
from learnmedian.tables.places.degrees import read_angles
from learnmedian.tables.sheet import Sheet, how_to_set
from learnmedian.tables.time.guess import guess_time
from learnmedian.tables.time.split_columns import JOIN, time_columns

_WEIGHT = {"weight", "weights", "multiplicity"}
_NOT_A_PLACE = {"id", "index", "unnamed", "no", "nr", "zip", "postcode", "code", "label", "cluster"}
_X_AND_Y = (r"\bx\b|^x(?=coord|pos|utm)", r"\by\b|^y(?=coord|pos|utm)")
_EAST_AND_NORTH = ("easting|rechtswert|ostwert|east", "northing|hochwert|nordwert|north")
_PLACE_WORDS = re.compile(
    r"(?i)geom|wkt|coord|koord|location|position|geohash|\bh3\b|addr|adres|city|town|zip|post.?code"
)
_CHOOSE = f"To choose, {how_to_set('coordinates')}."


class Roles(NamedTuple):
    """The names of the time, coordinate (`axes`) and weight columns, and warnings about guesses.

    `time` and `weight` are `None` if there is no such column, and `time` may be several names
    joined by " + ". `on_earth` says that the axes are latitude and longitude, in either order.
    """

    time: str | None
    axes: list[str]
    weight: str | None
    on_earth: bool
    warnings: list[str]


def choose_columns(
    sheet: Sheet, time: Column, coordinates: Sequence[str] | str | None, weight: Column
) -> Roles:
    """Resolve the columns that the user named, and guess those given as `None`.

    `False` for `time` or `weight` means that there is no such column.
    """
    axes = [] if coordinates is None else _named_axes(sheet, coordinates)
    weights = sheet.column(weight) if weight is not None and weight is not False else None
    times, warnings = None, list[str]()
    if time is not None and time is not False:
        times = JOIN.join(time_columns(sheet, time)) if JOIN in str(time) else sheet.column(time)
    derived = {*sheet.unpacked, *(axis for each in sheet.unpacked.values() for axis in each.axes)}
    names = [name for name in sheet.cells.columns if name not in {*derived, *axes, weights}]
    if time is None:
        times, warnings = guess_time(sheet, names)
    spent = time_columns(sheet, times) if times else []
    names = [name for name in names if name not in (*spent, sheet.part_column)]
    if weight is None:
        weights = next(
            (n for n in names if words_in(n) & _WEIGHT or words_in(n) == {"count"}), None
        )
    on_earth = len(axes) == 2 and bool(geographic(axes))
    if coordinates is None:
        axes, on_earth, more = _guess_axes(sheet, [name for name in names if name != weights])
        warnings += more
    warnings += [
        w for each in sheet.unpacked.values() if set(each.axes) & set(axes) for w in each.warnings
    ]
    return Roles(times, axes, weights, on_earth, warnings)


def has_places(sheet: Sheet) -> bool:
    """Whether the table has two columns that are named like coordinates."""
    names = list(sheet.cells.columns)
    return bool(geographic(names) or _planar(names))


def latitude_first(axes: list[str]) -> list[str]:
    """Two column names in the order latitude, longitude, as far as the names tell.

    With names like x and y, y is the latitude.
    """
    return axes[::-1] if longitude_first(axes) or _planar(axes) == axes else axes


def degrees_as_x_and_y(axes: list[str], places: Floats) -> bool:
    """Whether two columns with planar names, such as x and y, seem to hold degrees.

    `axes` holds the columns' names, and `places` their values.
    """
    return len(axes) == 2 and bool(_planar(axes)) and _look_like_degrees(places[:100_000])


def _look_like_degrees(places: Floats) -> bool:
    """Whether (n, 2) numbers could be a latitude and a longitude, and hardly anything else."""
    places = places[np.isfinite(places).all(axis=1)]
    if len(places) == 0 or (np.abs(places.round(2) - places) > 1e-9).mean(axis=0).min() < 0.5:
        return False
    low, middle, high = np.quantile(places, (0.05, 0.5, 0.95), axis=0)
    reach = np.sort(np.maximum(-low, high))
    is_somewhere = (np.abs(middle) > np.maximum(2 * (high - low), 5)).any() or (low < -90).any()
    return bool(reach[0] <= 90 and reach[1] <= 180 and is_somewhere)


def _named_axes(sheet: Sheet, coordinates: Sequence[str] | str) -> list[str]:
    """Resolve the user's `coordinates` argument to the names of columns in the sheet.

    A string is one column's name, or else a comma-separated list. A geometry column, such as one of
    WKT, is replaced by the two coordinate columns that were extracted from it.
    """
    known = {name.casefold(): each for name, each in sheet.unpacked.items()}
    if isinstance(coordinates, str):
        is_one = coordinates in sheet.cells or coordinates.casefold() in known
        coordinates = [coordinates] if is_one else coordinates.split(",")
    axes: list[str] = []
    for name in coordinates:
        unpacked = known.get(str(name).casefold())
        if unpacked and unpacked.problem:
            raise ValueError(unpacked.problem)
        axes += unpacked.axes if unpacked else [sheet.column(name)]
    return axes


def _guess_axes(sheet: Sheet, names: list[str]) -> tuple[list[str], bool, list[str]]:
    """Guess the coordinate columns, from among `names` and the sheet's geometry columns.

    Returns their names, whether they are latitude and longitude, and any warnings.
    """
    whole = [name for name in sheet.unpacked if name in sheet.cells]
    official = [name for name in whole if name in sheet.systems]
    first, lowered = geographic(names), {name.lower(): name for name in names}
    second = geographic([name for name in names if name not in first])
    exact = [lowered[axis] for axis in "xy"] if {"x", "y"} <= set(lowered) else []
    height = (
        [lowered["z"]] if exact and "z" in lowered and _share(sheet, lowered["z"]) > 0.8 else []
    )
    ways = [
        *((list(sheet.unpacked[n].axes), sheet.unpacked[n].on_earth) for n in official),
        *((pair, True) for pair in (first, second)),
        (exact + height, False),
        *(
            (list(sheet.unpacked[n].axes), sheet.unpacked[n].on_earth)
            for n in whole
            if n not in official
        ),
        (_compass_columns(sheet, names), True),
        ([] if exact else _planar(names), False),
    ]
    ways = [way for way in ways if way[0]]
    problems = [sheet.unpacked[name].problem for name in whole if sheet.unpacked[name].problem]
    if problems and not ways:
        raise ValueError(problems[0])
    if not ways:
        return _leftovers(sheet, names)
    # Prefer a pair of columns that is filled to one that is mostly empty.
    ways.sort(key=lambda way: (sheet.sample[way[0][0]].astype("str").fillna("") != "").mean() < 0.3)
    (axes, on_earth), warnings = ways[0], []
    for other, is_on_earth in ways[1:]:
        if is_on_earth and not (on_earth and _agree(sheet, axes, other)):
            took, also = " and ".join(axes), " and ".join(other)
            warnings.append(f"Took the places from {took}, but there are also {also}. {_CHOOSE}")
    warnings = warnings[:1]
    if official and not sheet.unpacked[official[0]].axes:  # the file's own geometry is unreadable
        warnings += problems[:1]
    return axes, on_earth, warnings


def _planar(names: Sequence[str]) -> list[str]:
    return twins(names, *_X_AND_Y) or twins(names, *_EAST_AND_NORTH)


def _compass_columns(sheet: Sheet, names: list[str]) -> list[str]:
    """The names of the latitude and longitude columns, found by cells like 15.0N and 40.0W.

    The columns' names are not considered. The result is [] unless both are found.
    """
    found: dict[str, str] = {}
    for name in sheet.sample[names[:200]].select_dtypes("str").columns:
        if sheet.sample[name].str.contains(r"\d\W*[NSEW]$|^[NSEW] ?\d").mean() < 0.5:
            continue
        degrees, letters = read_angles(sheet.sample[name])
        for axis in ("NS", "EW"):
            if (letters.isin(list(axis)) & (np.abs(degrees) <= 360)).mean() > 0.5:
                found.setdefault(axis, name)
    return [found["NS"], found["EW"]] if len(found) == 2 else []


def _leftovers(sheet: Sheet, names: list[str]) -> tuple[list[str], bool, list[str]]:
    """Guess that the coordinates are all numeric columns that are not identifiers or times.

    This is the last resort of `_guess_axes`, and returns the same triple. In a table with no
    header, two columns that look like degrees are taken as latitude and longitude.
    """
    shares = {name: _share(sheet, name) for name in names}
    plausible = [name for name in names if not _is_label(sheet, name)]
    axes = (
        [name for name in plausible if shares[name] > 0.8]
        or [name for name in plausible if shares[name] > 0]
        or [name for name in names if shares[name] > 0.5]
    )
    values = {name: rough_numbers(sheet.sample[name]) for name in axes[:200]}
    fine = [
        n
        for n, v in values.items()
        if ((np.abs(v) <= 180) & (np.abs(v.round(2) - v) > 1e-9)).mean() > 0.5
    ]
    is_pair = len(fine) == 2 and _look_like_degrees(np.column_stack([values[n] for n in fine]))
    if is_pair and not sheet.has_header:
        fine.sort(key=lambda name: np.nanmax(np.abs(values[name])) > 90)
        warning = (
            f"With no header to go by, {fine[0]} and {fine[1]} were taken as latitude and "
            f"longitude, as they look like degrees. {_CHOOSE}"
        )
        return fine, True, [warning]
    warning = (
        "No columns are named latitude and longitude, or x and y, so the coordinates were guessed "
        "from the numbers that were left over."
    )
    unused = [n for n in names if (axis_of(n) or (n not in axes and _PLACE_WORDS.search(n)))]
    if is_pair:
        warning += f" {fine[0]} and {fine[1]} look like degrees."
        warning += f" If they are, {how_to_set('metric', 'haversine')}."
    elif unused:
        warning += (
            f" {unused[0]!r} seems to hold places, but was not read as such: a place needs both a "
            "latitude and a longitude, and names and addresses are not looked up."
        )
    if not axes and unused:
        raise ValueError(
            f"No column of numbers can be a coordinate.{warning.partition('left over.')[2]}"
        )
    if [name.lower() for name in axes] == ["x"]:  # points on a line, which need no warning
        return axes, False, []
    return axes, False, [f"{warning} {_CHOOSE}"]


def _agree(sheet: Sheet, one: list[str], other: list[str]) -> bool:
    gaps = [
        rough_numbers(sheet.sample[a]) - rough_numbers(sheet.sample[b])
        for a, b in zip(one, other, strict=True)
    ]
    return bool((np.abs(gaps) > 1e-3).mean() < 0.05)


def _share(sheet: Sheet, name: str) -> float:
    return float(np.isfinite(rough_numbers(sheet.sample[name])).mean())


def _is_label(sheet: Sheet, name: str) -> bool:
    counts_rows = (
        len(sheet.cells) > 3 and (np.diff(rough_numbers(sheet.cells[name].iloc[:100])) == 1).all()
    )
    is_time = name.lower() in ("year", "month", "day", "hour", "week", "period")
    return bool(words_in(name) & _NOT_A_PLACE or is_time or (counts_rows and name == "column 1"))
