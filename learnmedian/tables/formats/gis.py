"""GPX, KML, GeoPackage and shapefiles, which GDAL reads in a process of its own.

GDAL picks a driver by a file's contents, and some drivers open other files or the network. Drivers
can only be switched off for a whole process, which would break GeoPandas in a user's notebook. A
separate process also turns a crash on a damaged file into an error message.
"""

import io
import os
import pickle
import re
import subprocess
import sys
import zipfile
from collections import Counter
from functools import partial
from pathlib import Path

from learnmedian.core.parameters import MAX_BYTES, MAX_ROWS
from learnmedian.tables.formats.frames import read_arrow
from learnmedian.tables.formats.stacking import Part
from learnmedian.tables.places.crs import needs_geo
from learnmedian.tables.sheet import check_bytes, check_shape

_DRIVERS = {
    "GPX": ("GPX",),
    "KML": ("LIBKML", "KML"),
    "GeoPackage": ("GPKG",),
    "shapefile": ("ESRI Shapefile",),
}
SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPES_MARK = b"\0\0\x27\x0a"
_SETTINGS = {
    "LIBKML_EXTERNAL_STYLE": "NO",
    "LIBKML_RESOLVE_STYLE": "NO",
    "OGR_SQLITE_ALLOW_EXTERNAL_ACCESS": "NO",
    "PROJ_NETWORK": "OFF",
}
_SECONDS = 120
_MOST_KML = 50 * 2**20  # GDAL holds a KML whole, at some twenty times its size


def gis_kind(data: bytes) -> str:
    """Identify a file by its contents as "GeoPackage", "GPX" or "KML", or else return "".

    Shapefiles come in a zip, and are not recognised here.
    """
    if data.startswith(b"SQLite format 3\0") and data[68:70] == b"GP":
        return "GeoPackage"
    root = re.match(
        rb"(?s)(?:\xef\xbb\xbf)?(?:\s|<\?.*?\?>|<!--.*?-->)*+<(?:\w+:)?(gpx|kml)\b", data
    )
    return root[1].decode().upper() if root else ""


def shapefile(members: dict[str, bytes]) -> bytes:
    """Pack one shapefile into a zip that holds nothing else, and return the zip's bytes.

    `members` maps each file extension, such as ".shp", to that file's contents.
    """
    if missing := [ending for ending in SHAPEFILE[:3] if ending not in members]:
        raise ValueError(f"The shapefile lacks its {missing[0]} file. Zip all its files together.")
    if not members[".shp"].startswith(_SHAPES_MARK):
        raise ValueError(
            "The shapefile is damaged: its .shp file is of another kind. Save it again."
        )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for ending, contents in members.items():
            archive.writestr(f"points{ending}", contents)
    return packed.getvalue()


def gis_parts(data: bytes, kind: str) -> list[Part]:
    """Have GDAL read a file, and return a `Part` for each layer that is not empty.

    `kind` is "GPX", "KML", "GeoPackage" or "shapefile".
    """
    with needs_geo(f"Reading a {kind}"):
        import pyogrio
    if kind == "KML" and len(data) > _MOST_KML:
        raise ValueError(
            f"The file is past the limit of {_MOST_KML // 2**20} MB for KML. Save it as a "
            "GeoPackage, or in parts."
        )
    others = ",".join(sorted(pyogrio.list_drivers().keys() - set(_DRIVERS[kind])))
    reader = [sys.executable, "-P", str(Path(__file__).with_name("gis_process.py"))]
    try:
        done = subprocess.run(
            [*reader, str(MAX_ROWS), str(MAX_BYTES), *_DRIVERS[kind]],
            input=data,
            capture_output=True,
            env=os.environ | _SETTINGS | {"OGR_SKIP": others},
            timeout=_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise ValueError(f"The {kind} took over {_SECONDS} s to read. Use a part of it.") from None
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        reason = re.sub(r"'?/vsi[^\s']+'?", "it", reason)[:200] or "its reader crashed"
        raise ValueError(f"The {kind} is damaged ({reason}). Save it again.")
    layers = pickle.loads(done.stdout)
    check_shape(sum(len(table) for _, table, _ in layers), 1)
    check_bytes(sum(table.nbytes for _, table, _ in layers))
    if not layers:
        raise ValueError(f"The {kind} holds no places of its own. Links in it are not followed.")
    names = Counter(name for name, *_ in layers)
    return [
        Part(f"{name} ({number})" if names[name] > 1 else name, partial(read_arrow, table, systems))
        for number, (name, table, systems) in enumerate(layers, 1)
    ]
