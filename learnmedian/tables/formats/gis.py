"""GPX, KML, GeoPackage and shapefiles, which GDAL reads in a process of its own.

GDAL picks a driver by a file's contents, and some drivers open other files or the network. Drivers
can only be switched off for a whole process, which would break GeoPandas in a user's notebook. A
separate process also turns a crash on a damaged file into an error message.
"""

import codecs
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
from learnmedian.tables.formats.text import guess_encoding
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


def shapefile(members: dict[str, bytes], encoding: str | None) -> tuple[bytes, tuple[str, ...]]:
    """Pack one shapefile into a zip that holds nothing else. Returns the zip's bytes, and any note.

    `members` maps each file extension, such as ".shp", to that file's contents. `encoding` is that
    of its text. If it is `None`, and the file names none or only "ANSI", it is guessed.
    """
    if missing := [ending for ending in SHAPEFILE[:3] if ending not in members]:
        raise ValueError(f"The shapefile lacks its {missing[0]} file. Zip all its files together.")
    if not members[".shp"].startswith(_SHAPES_MARK):
        raise ValueError(
            "The shapefile is damaged: its .shp file is of another kind. Save it again."
        )
    table, notes = members[".dbf"], tuple[str, ...]()
    if encoding is None and ".cpg" not in members and table[29:30] in (b"\0", b"\x57"):
        encoding, notes = guess_encoding(table[int.from_bytes(table[8:10], "little") :])
    if encoding is not None:
        try:
            name = codecs.lookup(encoding).name.upper().replace("ISO8859", "ISO-8859")
        except LookupError:
            raise ValueError(
                f"{encoding!r} is not a known encoding. Give one such as cp1252."
            ) from None
        members = members | {".cpg": name.encode()}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for ending, contents in members.items():
            archive.writestr(f"points{ending}", contents)
    return packed.getvalue(), notes


def _with_fixes(kml: bytes) -> bytes:
    """Rewrite each gx:Track as one placemark for each position and time.

    GDAL would read the track as one line, without the times.
    """

    def fixes(placemark: re.Match[bytes]) -> bytes:
        start, track, rest = placemark[0].partition(b"<gx:Track")
        times = re.findall(rb"<when>([^<]*)</when>", rest)
        places = re.findall(rb"<gx:coord>([^<]*)</gx:coord>|<gx:coord ?/>", rest)
        if not track or len(times) != len(places):
            return placemark[0]
        name = b"".join(re.findall(rb"<name>[^<]*</name>", start)[:1])
        form = b"<Placemark>%b<TimeStamp><when>%b</when></TimeStamp><Point><coordinates>%b"
        pairs = ((t, b",".join(place.split())) for t, place in zip(times, places, strict=True))
        return b"".join(
            form % (name, *e) + b"</coordinates></Point></Placemark>" for e in pairs if e[1]
        )

    pattern = rb"<Placemark\b(?:[^<]++|<(?!/?Placemark\b))*+</Placemark>"
    return re.sub(pattern, fixes, kml) if b"<gx:Track" in kml else kml


def gis_parts(data: bytes, kind: str) -> list[Part]:
    """Have GDAL read a file, and return a `Part` for each layer that is not empty.

    `kind` is "GPX", "KML", "GeoPackage" or "shapefile".
    """
    with needs_geo(f"Reading a {kind}"):
        import pyogrio
    if kind == "KML" and len(data) <= _MOST_KML:
        data = _with_fixes(data)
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
