"""Which of two columns is the latitude, by their names and by where each order puts them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.column_names import geographic, hinted_axis, longitude_first, twins, words_in
from learnmedian.core.notes import how_to_set
from learnmedian.tables.doubts import Answer, Doubt
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.places.evidence import fit_of, whereabouts
from learnmedian.tables.sheet import Sheet

_X_AND_Y = (r"\bx\b|^x(?=coord|pos|utm|[^ -~])", r"\by\b|^y(?=coord|pos|utm|[^ -~])")
_EAST_AND_NORTH = ("easting|rechtswert|ostwert|east", "northing|hochwert|nordwert|north")


class Places(NamedTuple):
    """Columns that may hold the places. If they are `on_earth`, the latitude comes first.

    A `doubt` says that they are only the likeliest reading, and `warnings` what else to check.
    """

    axes: list[str]
    on_earth: bool
    doubt: Doubt | None = None
    warnings: tuple[str, ...] = ()


def planar(names: Sequence[str]) -> list[str]:
    """The names of an x and a y column, or of an easting and a northing, or []."""
    return twins(names, *_X_AND_Y) or twins(names, *_EAST_AND_NORTH)


def latitude_first(axes: list[str]) -> list[str]:
    """Two column names in the order latitude, longitude, as far as the names tell.

    With names like x and y, y is the latitude.
    """
    return axes[::-1] if longitude_first(axes) or planar(axes) == axes else axes


def ordered(sheet: Sheet, axes: list[str]) -> Places:
    """Two columns that are known to be degrees, in the order that names and values suggest."""
    axes = latitude_first(axes)
    if geographic(axes):
        return checked_order(sheet, axes)
    usual, turned = (fit_of(sample_of(sheet, each)) for each in (axes, axes[::-1]))
    hints = [hinted_axis(name) for name in axes]
    is_named = hints[0] == "latitude" or hints[1] == "longitude"
    if hints[0] == "longitude" or hints[1] == "latitude":
        axes, usual, turned, is_named = axes[::-1], turned, usual, True
    if not turned.is_possible or (is_named and usual.is_possible and usual[:3] >= turned[:3]):
        return Places(axes, True)
    if usual[:3] < turned[:3]:
        axes, usual, turned = axes[::-1], turned, usual
    is_by_custom = planar(axes) == axes[::-1] and usual.hugs_towns and not turned.hugs_towns
    is_plain = not turned.is_possible or (usual.is_on_land and not turned.is_on_land)
    is_at_sea = planar(axes) == axes[::-1] and not usual.is_on_land
    return Places(
        axes, True, None if is_by_custom or is_plain or is_at_sea else _which(sheet, axes)
    )


def checked_order(sheet: Sheet, axes: list[str]) -> Places:
    """Columns named latitude and longitude, with a doubt if they seem to be named wrongly."""
    usual = fit_of(values := sample_of(sheet, axes))
    turned = fit_of(values[:, ::-1])
    # One cluster in the countryside may land on a town by chance when it is turned. Three do not.
    is_better = turned.hugs_towns and (not usual.is_on_land or turned.regions >= 3)
    is_odd = usual.is_possible and not usual.hugs_towns and is_better
    is_at_sea = usual.is_possible and not usual.is_on_land
    is_unsigned = words_in(" ".join(axes)) & {"s", "south", "w", "west"}  # as in `Latitude (S)`
    if not is_odd and is_at_sea and turned.is_on_land and not is_unsigned:
        other = as_degrees(sheet, axes[::-1])  # no doubt, since ships and birds are at sea too
        warning = (
            f"The places lie {whereabouts(values)}. If {axes[0]} and {axes[1]} are swapped, and "
            f"{other.means}, " + how_to_set(**other.choices) + "."
        )
        return Places(axes, True, warnings=(warning,))
    if not is_odd:
        return Places(axes, True)
    question = (
        f"{axes[0]} and {axes[1]} may be named the wrong way round, as the other order puts the "
        "points in towns. Where are the places?"
    )
    return Places(axes, True, _which(sheet, axes[::-1])._replace(question=question))


def as_degrees(sheet: Sheet, axes: list[str]) -> Answer:
    """The answer that these two columns are the latitude and the longitude, and where that is."""
    place = whereabouts(sample_of(sheet, axes))
    return Answer(f"they lie {place}", {"latitude": axes[0], "longitude": axes[1]})


def ways_as_degrees(sheet: Sheet, axes: list[str]) -> tuple[Answer, ...]:
    """The answer that two columns are degrees, or one for each order if both are plausible."""
    places = ordered(sheet, axes)
    return places.doubt.answers if places.doubt else (as_degrees(sheet, places.axes),)


def _which(sheet: Sheet, axes: list[str]) -> Doubt:
    """The question of which of two columns is the latitude, with both places as its answers."""
    question = f"Either of {axes[0]} and {axes[1]} could be the latitude. Where are the places?"
    return Doubt(question, (as_degrees(sheet, axes), as_degrees(sheet, axes[::-1])))


def sample_of(sheet: Sheet, axes: Sequence[str]) -> Floats:
    """These columns as numbers, in the sheet's sample of rows."""
    return np.column_stack([rough_numbers(sheet.sample[name]) for name in axes])
