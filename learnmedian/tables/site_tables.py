"""Reading a small table of sites, such as today's depots, in the demand table's coordinates."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.column_names import geographic, words_in
from learnmedian.core.notes import Advice, Note, how_to_set, note_of
from learnmedian.core.text import brief, counted
from learnmedian.tables import roles
from learnmedian.tables.doubts import AmbiguityError
from learnmedian.tables.formats.catalog import open_sheet
from learnmedian.tables.inputs import TableInput
from learnmedian.tables.labels import guess_label, names_in
from learnmedian.tables.numerals import NumberReader
from learnmedian.tables.options import FileOptions, ReadOptions
from learnmedian.tables.places.degrees import read_degrees
from learnmedian.tables.places.evidence import fit_of
from learnmedian.tables.places.geometry import unpack_places
from learnmedian.tables.places.guess import guess_places
from learnmedian.tables.places.order import sample_of
from learnmedian.tables.places.projected import converted, x_and_y
from learnmedian.tables.sheet import Sheet

_PLACING = ("coordinates", "latitude", "longitude", "crs")
_MUST_STAY = r"(?i)required|existing|mandatory|fixed|must|keep|current|ob+ligatori[oa]|pflicht"


def read_site_table(
    sources: Sequence[TableInput],
    axes: Sequence[str],
    on_earth: bool,
    choices: Mapping[str, Any],
    reading: ReadOptions | None = None,
) -> tuple[Floats, list[str], str, Floats | None]:
    """Read a table of sites. No row is ever skipped: one without a place raises a `ValueError`.

    Returns their (rows, dims) coordinates, each one's name or "", and a phrase if a column marks
    some as having to stay. If they were converted by the demand table's own `crs`, the last result
    is their unconverted coordinates.

    `axes` names the demand table's coordinate columns, and the coordinates come in that order.
    `on_earth` says that they are latitude and longitude.

    `reading` has any latitude, longitude and crs of this table. Without those, the demand table's
    `choices` hold for columns of the same names.
    """
    sheet, decimal = open_sheet(sources, FileOptions()), choices.get("decimal")
    reading, on_grid = reading or ReadOptions(), None
    if reading == ReadOptions() and (grid := _grid_columns(sheet, choices)):
        reading = ReadOptions(**{name: choices[name] for name in _PLACING if name in choices})
        on_grid = _read(sheet, grid, False, decimal)
    if reading != ReadOptions() and not on_earth:
        raise ValueError(
            "They are places on Earth, and the points are not. To name the points' own system, "
            + how_to_set("crs")
            + "."
        )
    try:
        sheet, own = _own_places(sheet, axes, on_earth, choices, reading)
        places = _read_places(sheet, own, on_earth, decimal)
    except ValueError as error:
        raise ValueError(_of_sites(note_of(error))) from None
    if (unread := ~np.isfinite(places).all(axis=1)).any():
        raise ValueError(
            f"There is no place in {sheet.rows(np.flatnonzero(unread))}. Fill in "
            f"{' and '.join(own)} there, or remove the site."
        )
    label = guess_label(sheet, own, of_sites=True)
    names = names_in(sheet.cells[label]).tolist() if label else [""] * len(places)
    return places, names, _marks(sheet), on_grid


def _grid_columns(sheet: Sheet, choices: Mapping[str, Any]) -> list[str]:
    """The sheet's columns that are named like those which the demand's `crs` converts, or []."""
    names = {name.casefold(): name for name in sheet.cells.columns}
    wanted = [axis.casefold() for axis in choices["coordinates"]] if choices.get("crs") else []
    return [names[axis] for axis in wanted] if set(wanted) <= set(names) else []


def _marks(sheet: Sheet) -> str:
    for name, cells in sheet.cells.select_dtypes("str").items():
        is_flag = any(re.fullmatch(_MUST_STAY, word) for word in words_in(str(name)))
        marked = cells.str.fullmatch("(?i)yes|y|true|1|x" if is_flag else _MUST_STAY)
        if marked.any():
            return f"The column {name!r} marks {counted(int(marked.sum()), 'site')} as needed"
    return ""


def _own_places(
    sheet: Sheet,
    axes: Sequence[str],
    on_earth: bool,
    choices: Mapping[str, Any],
    reading: ReadOptions,
) -> tuple[Sheet, list[str]]:
    """The sheet, converted from any coordinate system, and its columns in the order of `axes`."""
    if reading == ReadOptions():
        own = _own_axes(sheet, axes, on_earth)
        # The demand's columns may be named the wrong way round where these are not.
        as_named = geographic(own)
        if on_earth and as_named and _fit(sheet, as_named) > _fit(sheet, own):
            return sheet, as_named
        return sheet, own
    sheet = unpack_places(sheet, is_raw=True) if reading.crs else sheet
    places = roles.choose_columns(sheet, reading._replace(time=False, weight=False)).places
    if reading.crs:
        reading = reading._replace(decimal=choices.get("decimal"))
        sheet, places = converted(sheet, x_and_y(places), reading)
        if places.doubt:
            raise ValueError(places.doubt.note)
    return sheet, places.axes


def _fit(sheet: Sheet, axes: list[str]) -> tuple[bool, bool]:
    return fit_of(sample_of(sheet, axes))[:2]


def _read_places(sheet: Sheet, axes: list[str], on_earth: bool, decimal: str | None) -> Floats:
    """The coordinates. The demand table's `decimal` mark is used only to settle an ambiguity."""
    try:
        return _read(sheet, axes, on_earth, None)
    except AmbiguityError as error:
        if decimal:
            return _read(sheet, axes, on_earth, decimal)
        raise ValueError(f"{error.question} Write such a number as 1.2340, or as 1234.") from None


def _of_sites(message: Note) -> Note:
    """The message, advising the arguments for a list of sites and not those for the demand."""
    own = {name: f"sites_{name}" for name in ("latitude", "longitude", "crs")}
    return Note(
        *(
            Advice({own.get(name, name): value for name, value in part.values.items()})
            if isinstance(part, Advice)
            else part
            for part in message.parts
        )
    )


def _read(sheet: Sheet, axes: list[str], on_earth: bool, decimal: str | None) -> Floats:
    numbers = NumberReader(sheet, decimal)
    if on_earth:
        return read_degrees(sheet, axes, numbers)[0]
    return np.column_stack([numbers.read(axis) for axis in axes])


def _own_axes(sheet: Sheet, axes: Sequence[str], on_earth: bool) -> list[str]:
    """The names of the site table's coordinate columns, in the order of the demand's `axes`.

    They are the columns named like `axes`, or else, if the demand is in degrees, any latitude and
    longitude columns. If there are none, this raises a `ValueError`.
    """
    names = {name.casefold(): str(name) for name in sheet.cells.columns}
    if all(axis.casefold() in names for axis in axes):
        return [names[axis.casefold()] for axis in axes]
    wanted = " and ".join(axes) if len(axes) == 2 else ", ".join(axes)
    guess = guess_places(sheet, list(names.values()))
    if guess and guess.on_earth and on_earth:
        return guess.axes
    if guess and guess.on_earth and geographic(axes):  # the demand has degrees but a planar metric
        return guess.axes if geographic(axes) == list(axes) else guess.axes[::-1]
    if guess:
        kinds = {True: "latitude and longitude", False: "on a plane"}
        raise ValueError(
            f"They are in {' and '.join(guess.axes)} ({kinds[guess.on_earth]}), but the points are "
            f"in {wanted} ({kinds[on_earth]}). Give the sites in the points' columns and units"
            + (", or " + how_to_set("sites_crs") + "." if on_earth else ".")
        )
    has = f"Its columns are {brief(', '.join(names.values()))}"
    raise ValueError(
        f"The table has no columns {wanted}, as the points have. "
        f"{has if sheet.has_header else 'It has no header'}. Name the sites' columns like the "
        "points'. Names and addresses are not looked up."
    )
