"""Coordinate reference systems, and the optional libraries that convert them."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.notes import how_to_set

# WGS 84, and the systems of America, Europe and Australia that lie within a few metres of it.
_DEGREES = re.compile(r"(?i)(.*[:/])?(CRS:?84h?|4326|4979|4269|4258|4283|7844)")
_CODE = re.compile(
    r"(?i)(?:urn:ogc:def:crs:|https?://www.opengis.net/def/crs/)?(EPSG|ESRI)[:/].*?(\d+)"
)
# A definition can name files for PROJ to open: grids of corrections, and files of definitions.
_NAMES_A_FILE = re.compile(r"(?i)file|grids|init *=|\+proj|proj4|proj-based|proj |\\u")


@contextmanager
def needs_geo(task: str) -> Iterator[None]:
    """Turn an `ImportError` into a `ValueError` that says how to install `learnmedian[geo]`.

    `task` is the subject of the message, such as "Reading a KML".
    """
    try:
        yield
    except ImportError:
        raise ValueError(
            f"{task} needs the extra learnmedian[geo]. In learnmedian's folder, run "
            'pip install ".[geo]". Or save the places as CSV, with latitude and longitude.'
        ) from None


def is_degrees(system: str) -> bool:
    """Whether coordinates in this CRS can be used as WGS 84 longitude and latitude unconverted."""
    return bool(_DEGREES.fullmatch(system))


def is_local(system: str) -> bool:
    """Whether this CRS is a grid of its own, such as a building site's, with no place on Earth."""
    return bool(re.match(r'\s*(LOCAL_CS|ENG(INEERING)?CRS)\[|.*"type": *"EngineeringCRS"', system))


def to_degrees(places: Floats, system: str, within_area: bool = False) -> tuple[Floats, str]:
    """Convert (n, 2) x, y coordinates from the CRS `system` to WGS 84.

    `system` is an EPSG or ESRI code, WKT or PROJJSON. Returns the (n, 2) longitudes and latitudes,
    NaN where a point cannot be converted, and the name of the original CRS. `within_area` gives NaN
    also outside the area that the CRS is meant for.
    """
    code = _CODE.fullmatch(f"EPSG:{system}" if system.isdigit() else system)
    if not code and system.lstrip().startswith("{"):
        # Escapes could hide a file's name from the check below.
        with suppress(ValueError, RecursionError):
            system = json.dumps(json.loads(system), ensure_ascii=False)
    with needs_geo(
        f"Converting places from {f'{code[1]}:{code[2]}' if code else 'their own system'}"
    ):
        import pyproj
    if not code and _NAMES_A_FILE.search(system):
        raise ValueError(
            "The places' coordinate system is not an EPSG code, or refers to other files, which "
            "are never read. Save them in WGS 84 (EPSG:4326), or name a code such as EPSG:27700."
        )
    if not code and not re.match(r"\s*(\{|[A-Z_]+\[)", system):
        raise ValueError(
            f"The coordinate system {system[:40]!r} is not an EPSG code. Name one such as "
            "EPSG:27700."
        )
    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        source = pyproj.CRS(f"{code[1]}:{code[2]}" if code else system)
        x, y = pyproj.Transformer.from_crs(source, "EPSG:4326", always_xy=True).transform(*places.T)
    except pyproj.exceptions.ProjError:
        raise ValueError(
            f"The coordinate system {system[:40]} is unknown, or has no place on Earth. Save the "
            f"places in WGS 84 (EPSG:4326). Or, to name the right one, " + how_to_set("crs") + "."
        ) from None
    finally:
        pyproj.network.set_network_enabled(was_online)
    degrees = np.column_stack([x, y])
    if within_area and (area := source.area_of_use):
        # Going east from its western edge also covers an area that crosses 180°.
        width = (area.east - area.west) % 360 or 360
        with np.errstate(invalid="ignore"):
            is_beside = (x - area.west) % 360 > width
        degrees[is_beside | (y < area.south) | (y > area.north)] = np.nan
    return np.where(np.isfinite(degrees), degrees, np.nan), source.name
