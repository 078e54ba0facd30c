"""Reading a small table of sites, such as today's depots, in the demand table's coordinates."""

from collections.abc import Sequence

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.latlon import geographic
from learnmedian.core.text import brief
from learnmedian.tables import roles
from learnmedian.tables.formats.catalog import open_sheet
from learnmedian.tables.inputs import TableInput
from learnmedian.tables.labels import guess_label, names_in
from learnmedian.tables.numerals import NumberReader
from learnmedian.tables.options import FileOptions
from learnmedian.tables.places.degrees import read_degrees
from learnmedian.tables.sheet import AmbiguityError, Sheet


def read_site_table(
    sources: Sequence[TableInput], axes: Sequence[str], on_earth: bool, decimal: str | None = None
) -> tuple[Floats, list[str]]:
    """Read a table of sites. Returns their (rows, dims) coordinates, and each one's name or "".

    `axes` names the demand table's coordinate columns, and the result has its columns in that
    order. `on_earth` says that they are latitude and longitude. `decimal` ("point" or "comma") is
    used only if a number such as 1,234 is ambiguous. No row is ever skipped: one without readable
    coordinates raises a `ValueError`.
    """
    sheet = open_sheet(sources, FileOptions())
    own = _own_axes(sheet, axes, on_earth)
    try:
        places = _read(sheet, own, on_earth, None)
    except AmbiguityError as error:
        if not decimal:
            raise ValueError(
                f"{error.question} Write such a number as 1.2340, or as 1234."
            ) from None
        places = _read(sheet, own, on_earth, decimal)
    if (unread := ~np.isfinite(places).all(axis=1)).any():
        raise ValueError(
            f"There is no place in {sheet.rows(np.flatnonzero(unread))}. Fill in "
            f"{' and '.join(own)} there, or remove the site."
        )
    label = guess_label(sheet, own, of_sites=True)
    return places, names_in(sheet.cells[label]).tolist() if label else [""] * len(places)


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
    guess = roles.choose_columns(sheet, False, None, False) if roles.has_places(sheet) else None
    if guess and guess.on_earth and on_earth:
        return guess.axes
    if guess and guess.on_earth and geographic(axes):  # the demand has degrees but a planar metric
        return guess.axes if geographic(axes) == list(axes) else guess.axes[::-1]
    if guess:
        kinds = {True: "latitude and longitude", False: "on a plane"}
        raise ValueError(
            f"They are in {' and '.join(guess.axes)} ({kinds[guess.on_earth]}), but the points are "
            f"in {wanted} ({kinds[on_earth]}). Give the sites in the points' columns and units."
        )
    has = f"Its columns are {brief(', '.join(names.values()))}"
    raise ValueError(
        f"The table has no columns {wanted}, as the points have. "
        f"{has if sheet.has_header else 'It has no header'}. Name the sites' columns like the "
        "points'. Names and addresses are not looked up."
    )
