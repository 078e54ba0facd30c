"""Columns in a coordinate system that the user names, and suggesting one for those who have not."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.notes import how_to_set
from learnmedian.tables.doubts import Answer, Doubt
from learnmedian.tables.numerals import NumberReader
from learnmedian.tables.options import ReadOptions
from learnmedian.tables.places.crs import to_degrees
from learnmedian.tables.places.evidence import fit_of, whereabouts
from learnmedian.tables.places.order import Places, planar
from learnmedian.tables.places.towns import km_to_towns
from learnmedian.tables.sheet import Sheet, Unpacked, sample_rows

# Britain, the web, France, the Netherlands, Switzerland, Belgium, Ireland, Germany and New Zealand.
_COMMON = (27700, 3857, 2154, 28992, 2056, 31370, 2157, 25832, 25833, 2193)
_ORDERS = slice(None), slice(None, None, -1)


class _Reading(NamedTuple):
    """Two columns in one order. `answer` is `None` if they then have no place on Earth.

    `fit` is whether they lie in the system's area, and whether they lie in towns.
    """

    answer: Answer | None
    fit: tuple[bool, bool]


def x_and_y(places: Places) -> list[str]:
    """The two columns in the order easting, northing."""
    if len(places.axes) < 2 or (len(places.axes) > 2 and not planar(places.axes)):
        raise ValueError(
            "A coordinate system needs an x and a y column. To choose those two, "
            + how_to_set("coordinates")
            + "."
        )
    return places.axes[::-1] if places.on_earth else planar(places.axes) or places.axes


def converted(sheet: Sheet, axes: list[str], choices: ReadOptions) -> tuple[Sheet, Places]:
    """The sheet with a latitude and a longitude, made from the columns `axes` in `choices.crs`.

    `axes` are the easting and the northing, as far as their names tell. But many countries call the
    northing x. So unless the user named a latitude or longitude, the other order is tried too, and
    the places have a doubt if it fits better, or if neither fits.
    """
    system, reader = str(choices.crs), NumberReader(sheet, choices.decimal)
    values = np.column_stack([reader.read(axis) for axis in axes])
    degrees, title = to_degrees(values, system)
    known = values[np.isfinite(values).all(axis=1)]
    sample = known[sample_rows(len(known))]
    usual, turned = (_reading(sample[:, order], axes[order], system) for order in _ORDERS)
    if usual.answer is None:
        swap = how_to_set(latitude=axes[0], longitude=axes[1])
        raise ValueError(
            f"{axes[0]} and {axes[1]} have no place on Earth in {title}. Check the system."
            + (f" If {axes[0]} is the northing, " + swap + "." if turned.answer else "")
        )
    doubt = None
    if not (choices.latitude or choices.longitude):
        if turned.answer and turned.fit > usual.fit:
            question = f"In {title}, either of {axes[0]} and {axes[1]} could be the northing."
            doubt = Doubt(f"{question} Where are the places?", (turned.answer, usual.answer))
        elif not any(usual.fit):
            question = f"The places lie outside the area of {title}. Check the system."
            doubt = Doubt(question, (usual.answer,))
    made = [sheet.free_name(name) for name in ("latitude", "longitude")]
    cells = sheet.cells.assign(**dict(zip(made, degrees.T[::-1], strict=True)))
    note = f"Converted {axes[0]} and {axes[1]} from {title}, so {usual.answer.means}."
    unpacked = sheet.unpacked | {",".join(axes): Unpacked(tuple(made))}
    return replace(sheet, cells=cells, unpacked=unpacked).noting(note), Places(made, True, doubt)


def _reading(values: Floats, axes: list[str], system: str) -> _Reading:
    places = to_degrees(values, system)[0][:, ::-1]
    if not (np.abs(places) <= (90, 360)).all(axis=1).any():
        return _Reading(None, (False, False))
    is_within = np.isfinite(to_degrees(values, system, within_area=True)[0]).mean() > 0.3
    answer = Answer(f"they lie {whereabouts(places)}", {"latitude": axes[1], "longitude": axes[0]})
    return _Reading(answer, (bool(is_within), fit_of(places).hugs_towns))


def suggestion(axes: list[str], values: Floats) -> list[str]:
    """A note for an x and a y that may be a map's metres, with any common system that fits."""
    if len(axes) != 2 or np.abs(np.median(values, axis=0)).min() < 10_000:
        return []
    sample, found = values[sample_rows(len(values))], []
    for code in _COMMON:
        with suppress(ValueError):  # without the geo extra
            degrees, title = to_degrees(sample, f"EPSG:{code}", within_area=True)
            if np.isfinite(degrees).mean() > 0.9 and fit_of(places := degrees[:, ::-1]).hugs_towns:
                near = np.median(km_to_towns(places[np.isfinite(places).all(axis=1)]))
                found.append((float(near), code, title, whereabouts(places)))
    words = "for distances in km, towns' names and GeoJSON"
    if not found:
        return [
            f"{axes[0]} and {axes[1]} may be projected coordinates. If so, {words}, "
            + how_to_set("crs")
            + "."
        ]
    _, code, title, place = min(found)
    advice = how_to_set(crs=f"EPSG:{code}")
    return [f"In {title}, the places would lie {place}. If so, {words}, " + advice + "."]
