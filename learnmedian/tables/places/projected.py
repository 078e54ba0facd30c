"""Columns in a coordinate system that the user names, and suggesting one for those who have not."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.tables.doubts import how_to_set
from learnmedian.tables.numerals import NumberReader
from learnmedian.tables.places.crs import to_degrees
from learnmedian.tables.places.evidence import fit_of, whereabouts
from learnmedian.tables.places.guess import Places, planar
from learnmedian.tables.places.towns import km_to_towns
from learnmedian.tables.sheet import Sheet, Unpacked

# Britain, the web, France, the Netherlands, Switzerland, Belgium, Ireland, Germany and New Zealand.
_COMMON = (27700, 3857, 2154, 28992, 2056, 31370, 2157, 25832, 25833, 2193)


def x_and_y(places: Places) -> list[str]:
    """The two columns in the order easting, northing."""
    if len(places.axes) < 2 or (len(places.axes) > 2 and not planar(places.axes)):
        raise ValueError("A coordinate system needs an x and a y column. Choose those two.")
    return places.axes[::-1] if places.on_earth else planar(places.axes) or places.axes


def converted(
    sheet: Sheet, axes: list[str], system: str, decimal: str | None
) -> tuple[Sheet, Places]:
    """The sheet with a latitude and a longitude, made from the x and y columns `axes`."""
    reader = NumberReader(sheet, decimal)
    degrees, title = to_degrees(np.column_stack([reader.read(axis) for axis in axes]), system)
    if not (np.abs(degrees) <= (360, 90)).all(axis=1).any():
        raise ValueError(
            f"{axes[0]} and {axes[1]} have no place on Earth in {title}. Check the system."
        )
    made = [sheet.free_name(name) for name in ("latitude", "longitude")]
    cells = sheet.cells.assign(**dict(zip(made, degrees.T[::-1], strict=True)))
    place = whereabouts(degrees[:, ::-1])
    note = f"Converted {axes[0]} and {axes[1]} from {title}, which puts them {place}."
    unpacked = sheet.unpacked | {",".join(axes): Unpacked(tuple(made))}
    return replace(sheet, cells=cells, unpacked=unpacked).noting(note), Places(made, True)


def suggestion(axes: list[str], values: Floats) -> list[str]:
    """A note for an x and a y that may be a map's metres, with any common system that fits."""
    if not planar(axes) or len(axes) != 2 or np.abs(np.median(values, axis=0)).max() < 10_000:
        return []
    sample, found = values[:: 1 + len(values) // 200], []
    for code in _COMMON:
        with suppress(ValueError):  # without the geo extra
            degrees, title = to_degrees(sample, f"EPSG:{code}", within_area=True)
            if np.isfinite(degrees).mean() > 0.9 and fit_of(places := degrees[:, ::-1]).hugs_towns:
                near = np.median(km_to_towns(places[np.isfinite(places).all(axis=1)]))
                found.append((float(near), code, title, whereabouts(places)))
    words = "for distances in km, towns' names and GeoJSON"
    if not found:
        return [
            f"{axes[0]} and {axes[1]} may be a map's grid. If so, {words}, {how_to_set('crs')}."
        ]
    _, code, title, place = min(found)
    advice = how_to_set(crs=f"EPSG:{code}")
    return [f"In {title}, the places would lie {place}. If so, {words}, {advice}."]
