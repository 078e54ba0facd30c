"""Every refusal whose cure is in plain words is provoked, and then cured as it says.

Advice that names a flag is followed in test_advice.py.
"""

import ast
import io
import json
import struct
import sys
import tarfile
import zipfile
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from learnmedian import plan, read_table, tables
from tests.tables.making import LAT, LON, PLAIN, TIME, assert_places, times_of, workbook, zipped
from tests.tables.test_gis import ROWS, X, Y, collection, kml, named, written

TEXT = PLAIN.to_csv(index=False)
RECORDS = PLAIN.astype({"time": str}).to_dict("records")
GEOJSON = collection(named("EPSG:3857"))
POINTS = [f"POINT ({lon} {lat})" for lat, lon in zip(LAT, LON, strict=True)]
EVERY_TENTH = np.arange(40) % 10 == 0


def table(**columns):
    return PLAIN.assign(**columns).to_csv(index=False)


def shapes(cells):
    return pd.DataFrame({"time": TIME, "shape": cells}).to_csv(index=False)


def noted(note):
    """The table with a last column, whose third row has these very characters."""
    lines = table(note="a").splitlines()
    lines[3] = lines[3][:-1] + note
    return "\n".join(lines)


def reading(source, **options):
    return partial(read_table, source, **{"every": "value"} | options)


def patched(attempt, name, value):
    """The attempt with a name of the reader replaced. A lower limit stands in for a huge file."""

    def within():
        with patch(f"learnmedian.tables.{name}", value):
            return attempt()

    return within


def without_geo(attempt):
    def bare():
        with patch.dict(sys.modules, pyproj=None):
            return attempt()

    return bare


def gis(name, driver, change=lambda data: data):
    def attempt():
        with TemporaryDirectory() as folder:
            data = written(Path(folder) / name, shapely.points(X, Y), driver)
        return read_table(change(data), every="value")

    return attempt


def rezipped(data, **replaced):
    """A zip with the members of these endings replaced, or left out for `None`."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = {name: replaced.get(name[-3:], archive.read(name)) for name in archive.namelist()}
    return zipped({name: each for name, each in members.items() if each is not None})


def member(data, ending):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return archive.read(next(name for name in archive.namelist() if name.endswith(ending)))


def locked(data):
    flags = data.index(b"PK\x01\x02") + 8
    return data[:flags] + b"\x01" + data[flags + 1 :]


def tarred(text):
    file, entry = io.BytesIO(), tarfile.TarInfo("a.csv")
    entry.size = len(text)
    with tarfile.open(fileobj=file, mode="w") as archive:
        archive.addfile(entry, io.BytesIO(text.encode()))
    return file.getvalue()


def geoparquet(geometry, described='{"columns": {"shape": {}}}'):
    file, columns = io.BytesIO(), pa.table({"time": TIME, "shape": geometry})
    pq.write_table(columns.replace_schema_metadata({"geo": described}), file)
    return file.getvalue()


def with_far_cell(data):
    book, file = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    book.active["XFD9000"] = "a note"
    book.save(file)
    return file.getvalue()


def only_a_chart():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.create_chartsheet().add_chart(openpyxl.chart.BarChart())
    book.remove(book.active)
    book.save(file)
    return file.getvalue()


class Pipe(io.BytesIO):
    def seekable(self):
        return False


def serving(sites):
    """A plan for points on a plane, with these sites as today's."""
    points = pd.DataFrame({"x": [1.234, 1.234, 1234.0, 1234.0], "y": [0, 1, 0, 1]})
    return lambda: plan(read_table(points), 1, current=sites)


def is_the_table(workload):
    assert_places(workload, atol=1e-6)
    assert times_of(workload) == TIME.tolist()


def has_rounds(count):
    def check(workload):
        assert_places(workload)
        assert len(workload.rounds) == count

    return check


def has_first(rows):
    return lambda workload: assert_places(workload, LAT[:rows], LON[:rows])


def weighs(total):
    def check(workload):
        assert sum(each.weights.sum() for each in workload.rounds) == pytest.approx(total)

    return check


def has_today_at(x):
    def check(answer):
        assert answer.request.current.points.tolist() == [[x, 0]]

    return check


def is_flat(workload):
    np.testing.assert_allclose(workload.source.points, np.column_stack([LAT, LON + 999]))


def has_its_street(workload):
    assert "Südstraße 5" in workload.source.place_names()


def is_on_one_scale(workload):
    np.testing.assert_allclose(workload.source.points.std(axis=0), 1)


class Cure(NamedTuple):
    """An attempt that is refused or warned of, and one for each way to follow the advice."""

    before: object
    after: tuple
    check: object


def cure(before, *after, check=is_the_table):
    """A source stands for reading it with no options. With no `after`, that is the plain CSV."""
    before, *after = (each if callable(each) else reading(each) for each in (before, *after))
    return Cure(before, tuple(after) or (reading(TEXT),), check)


SHAPEFILE, GEOPACKAGE = partial(gis, "a.shp", "ESRI Shapefile"), partial(gis, "a.gpkg", "GPKG")
KML, WKB = kml(ROWS).encode(), shapely.to_wkb(shapely.points(LON, LAT)).tolist()
HALVES = [PLAIN[:20], PLAIN[20:]]
UNSURE_DAYS = table(time=[f"0{1 + n // 10}/03/2023" for n in range(40)])
UNSURE_WEIGHTS = pd.DataFrame({"time": TIME, "x": range(40), "weight": "1,500"}).to_csv(index=False)
GEOJSON_HALVES = [
    json.dumps(json.loads(GEOJSON) | {"features": json.loads(GEOJSON)["features"][rows]}).encode()
    for rows in (slice(20), slice(20, None))
]
SWAPPED = table(lat=[f"{-each}W" for each in LON], lon=[f"{each}N" for each in LAT])
LATIN = Path(__file__).with_name("doubtful") / "latin1_shapefile.zip"
ARC = struct.pack("<BII6d", 1, 8, 3, 0, 0, 1, 1, 2, 0)  # a circular string, in WKB
ZONED = (TIME + pd.to_timedelta(np.where(EVERY_TENTH, 330, 0), "min")).astype(str)
ODD_DATES = table(time=TIME.dt.strftime("%d|%m|%Y %H:%M"))
SPLIT = table(time=TIME.dt.date, clock=TIME.dt.time, size=np.arange(40) * 1.5 + 100)
ON_GRID = pd.DataFrame({"time": TIME, "x": X, "y": Y})
DAYS = pd.DataFrame({f"2023-03-{day}": np.full(40, 2) for day in range(13, 17)})
FEATURES = pd.DataFrame({"age": LAT, "income": LON * 1000})

# The words of each message, and what a user does about them.
FILES = {
    "Check the path": cure("no such file.csv"),
    "Give a path or a DataFrame": cure(42, PLAIN),
    "Give at least one": cure([], [TEXT]),
    "Open it again": cure(lambda: read_table(Pipe()), lambda: reading(Pipe(TEXT.encode()))()),
    "The file is empty": cure(b" "),
    "The table is empty": cure(pd.DataFrame(), PLAIN),
    "It needs a row for each point": cure(",,\n,,\n"),
    "Add a row for each point": cure(PLAIN[:0], PLAIN),
    "has a password. Unpack it": cure(locked(zipped({"a.csv": TEXT}))),
    "an archive. Unpack it": cure(
        zipped({"a.zip": zipped({"a.csv": TEXT})}), zipped({"a.csv": TEXT})
    ),
    "or tar. Unpack it": cure(tarred(TEXT)),
    "holds no table": cure(zipped({"a.pdf": "", "b.png": ""}), zipped({"a.pdf": "", "a": TEXT})),
    "a picture or a PDF": cure(b"%PDF-1.7"),
    "neither text nor": cure(b"\x01\x02\x03"),
    "a web page": cure(b"<html></html>"),
    "Export its table as CSV": cure(b"SQLite format 3\0"),
    "Save it again, as CSV": cure(workbook(a=PLAIN)[:900]),
    "save it as xlsx": cure(
        b'<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>',
        workbook(a=PLAIN),
    ),
    "Copy the table alone": cure(with_far_cell(workbook(a=PLAIN)), workbook(a=PLAIN)),
    "Choose from a": cure(
        reading(workbook(a=PLAIN), sheet="b"), reading(workbook(a=PLAIN), sheet="a")
    ),
    "Name at least one": cure(
        reading(workbook(a=PLAIN), sheet=[]), reading(workbook(a=PLAIN), sheet=[0])
    ),
    "Give them the same header": cure(
        [HALVES[0], HALVES[1].rename(columns={"lon": "lng"})], HALVES
    ),
    "Leave out the older part": cure([HALVES[0], PLAIN], [PLAIN], HALVES),
    "Join them into fewer files": cure(
        patched(reading(zipped({"a": TEXT, "b": TEXT})), "formats.catalog._MOST_ZIPPED", 1),
        patched(reading(zipped({"a": TEXT})), "formats.catalog._MOST_ZIPPED", 1),
    ),
    "rows. Use a part of it": cure(
        patched(reading(PLAIN), "sheet.MAX_ROWS", 20),
        patched(reading(HALVES[0]), "sheet.MAX_ROWS", 20),
        check=has_first(20),
    ),
    "Keep only those you need": cure(
        patched(reading(table(a=1)), "sheet.MOST_COLUMNS", 3),
        patched(reading(TEXT), "sheet.MOST_COLUMNS", 3),
    ),
    "Keep fewer rows or columns": cure(
        patched(reading(table(a=1)), "sheet.MAX_BYTES", len(TEXT)),
        patched(reading(TEXT), "sheet.MAX_BYTES", len(TEXT)),
    ),
    "one ASCII character": cure(
        reading(TEXT, delimiter="commas"), reading(TEXT, delimiter="comma")
    ),
    "Put quotes around any value": cure(
        noted("a,b"), noted('"a,b"'), noted("a,b").replace("note", "note,more")
    ),
    "never closes. Take it out": cure(TEXT.replace(f",{LAT[2]}", f',"{LAT[2]}')),
    "Close it, or take it out": cure(  # as if the repair of quotes had missed this one
        patched(
            reading(noted('"a')), "formats.delimited._close_quotes", lambda text, *_: (text, [])
        ),
        noted('"a"'),
        noted("a"),
    ),
    "with a table in it": cure(only_a_chart(), workbook(a=PLAIN)),
    "Remove them": cure("// a table\n" + json.dumps(RECORDS), json.dumps(RECORDS).encode()),
    "Correct it, or save it again": cure(
        json.dumps(RECORDS)[:-1].encode(), json.dumps(RECORDS).encode()
    ),
    "a list of records": cure(b"[[1, 2], 3]", json.dumps(RECORDS).encode()),
    "Each line must be one record": cure(
        "\n".join(json.dumps(each, indent=0) for each in RECORDS),
        "\n".join(map(json.dumps, RECORDS)),
    ),
    "must be as long": cure(
        b'{"columns": ["lat", "lon"], "data": [[1]]}',
        PLAIN.to_json(orient="split", date_format="iso").encode(),
    ),
    "lists differ in length": cure(
        b'{"lat": [1, 2], "lon": [1]}', json.dumps(pd.DataFrame(RECORDS).to_dict("list")).encode()
    ),
}
GIS = {
    "Save it as GeoJSON": cure(b'{"type": "Topology"}', GEOJSON),
    "as GeoJSON expects": cure(collection({"type": "link"}), shapes(POINTS)),
    "Zip it with its .shx": cure(SHAPEFILE(partial(member, ending=".shp")), SHAPEFILE()),
    "Zip all its files together": cure(SHAPEFILE(partial(rezipped, shx=None)), SHAPEFILE()),
    "of another kind. Save it again": cure(SHAPEFILE(partial(rezipped, shp=b"a")), SHAPEFILE()),
    "GeoPackage is damaged": cure(GEOPACKAGE(lambda data: data[:9000]), GEOPACKAGE()),
    "description is damaged": cure(geoparquet(WKB, "{"), geoparquet(WKB)),
    "the encoding WKB": cure(geoparquet([[{"x": 1.5, "y": 2.5}]] * 40), geoparquet(WKB)),
    "Links in it are not followed": cure(kml().encode(), KML),
    "Save it as a GeoPackage, or in parts": cure(
        patched(reading(KML), "formats.gis._MOST_KML", len(KML) - 1),
        GEOPACKAGE(),
        patched(
            reading([kml(ROWS[:20]).encode(), kml(ROWS[20:]).encode()]),
            "formats.gis._MOST_KML",
            len(KML) - 1,
        ),
    ),
    "s to read. Use a part of it": cure(
        patched(reading(KML), "formats.gis._SECONDS", 0.001),
        kml(ROWS[:20]).encode(),
        check=has_first(20),
    ),
    "Give one such as cp1252": cure(
        reading(LATIN, encoding="western"),
        reading(LATIN, encoding="cp1252", every=None),
        check=has_its_street,
    ),
    "Save them in the same one": cure(
        [GEOJSON_HALVES[0], GEOJSON_HALVES[1].replace(b"EPSG:3857", b"EPSG:3395")], GEOJSON_HALVES
    ),
    "Or save the places as CSV": cure(
        without_geo(reading(GEOJSON)), GEOJSON, without_geo(reading(TEXT))
    ),
    "or name a code such as": cure(
        collection(named("+proj=merc +a=6378137 +b=6378137")),
        reading(collection(named("+proj=merc +a=6378137 +b=6378137")), crs="EPSG:3857"),
        shapes(POINTS),
    ),
    "is not an EPSG code. Name one": cure(
        reading(ON_GRID, crs="Web Mercator"), reading(ON_GRID, crs="EPSG:3857")
    ),
    "Save it in one": cure(
        shapes(np.char.add(np.where(EVERY_TENTH, "SRID=4269;", "SRID=4326;"), POINTS)),
        shapes(np.char.add("SRID=4326;", POINTS)),
    ),
    "no point that can be read": cure(
        reading(table(shape="POINT EMPTY"), coordinates="shape"),
        reading(table(shape="POINT EMPTY"), coordinates="lat,lon"),
    ),
    "Save their middles as points": cure(shapes(ARC.hex()), shapes(POINTS)),
}
CONTENTS = {
    "Choose from time": cure(reading(TEXT, time="when"), reading(TEXT, time="time")),
    "Replace it with E or W": cure(
        table(lon=[f"{-each}O" for each in LON]), table(lon=[f"{-each}W" for each in LON])
    ),
    "If they are not degrees": cure(
        table(lon=LON + 999), reading(table(lon=LON + 999), metric="euclidean"), check=is_flat
    ),
    "longitude swapped": cure(SWAPPED, reading(SWAPPED, longitude="lat")),
    "Check the system": cure(reading(ON_GRID, crs="EPSG:4326"), reading(ON_GRID, crs="EPSG:3857")),
    "Choose other coordinates": cure(
        reading(table(a=1, b=1), coordinates="a,b"), reading(table(a=1, b=1), coordinates="lat,lon")
    ),
    "Name each once": cure(
        reading(TEXT, coordinates="lat,lat"), reading(TEXT, coordinates="lat,lon")
    ),
    "Choose fewer": cure(
        patched(reading(table(a=LAT), coordinates="lat,lon,a"), "roles.MAX_COORDINATES", 2),
        patched(reading(table(a=LAT), coordinates="lat,lon"), "roles.MAX_COORDINATES", 2),
    ),
    "Name one latitude and one": cure(
        reading(table(a=LAT), latitude="lat", longitude="lon", coordinates="a"),
        reading(table(a=LAT), latitude="lat", longitude="lon"),
    ),
    "Drop one of the two choices": cure(
        reading(TEXT, standardise=True, metric="haversine"), reading(TEXT, metric="haversine")
    ),
    "Standardise the coordinates so": cure(
        reading(FEATURES, every=10),
        reading(FEATURES, every=10, standardise=True),
        check=is_on_one_scale,
    ),
    "Choose the coordinates, or check": cure(PLAIN[["time"]].assign(a="b")),
    "since place names are not geocoded": cure(
        PLAIN[["time"]].assign(city="Owatonna"), table(city="Owatonna")
    ),
    "Choose columns that go together": cure(
        reading(
            table(a=PLAIN.lat.where(EVERY_TENTH), b=PLAIN.lon.mask(EVERY_TENTH)), coordinates="a,b"
        ),
        reading(
            table(a=PLAIN.lat.where(EVERY_TENTH), b=PLAIN.lon.mask(EVERY_TENTH)),
            coordinates="lat,lon",
        ),
    ),
    "or correct this one": cure(
        reading(table(n="many"), weight="n"), reading(table(n=3), weight="n"), check=weighs(120)
    ),
    "another weight column or none": cure(
        table(weight=np.where(EVERY_TENTH, -1, 1)),
        table(weight=1),
        reading(table(weight=np.where(EVERY_TENTH, -1, 1)), weight=False),
        check=weighs(40),
    ),
    "--decimal point for": cure(
        UNSURE_WEIGHTS, reading(UNSURE_WEIGHTS, decimal="point"), check=weighs(60_000)
    ),
    "--decimal comma for": cure(
        UNSURE_WEIGHTS, reading(UNSURE_WEIGHTS, decimal="comma"), check=weighs(60)
    ),
    "use their differences": cure(
        PLAIN[["lat", "lon"]].join(DAYS.cumsum(axis=1)),
        PLAIN[["lat", "lon"]].join(DAYS),
        check=weighs(320),
    ),
}
TIMES = {
    "--date-order dmy for": cure(
        UNSURE_DAYS, reading(UNSURE_DAYS, date_order="dmy", every="1D"), check=has_rounds(4)
    ),
    "Write it as an offset": cure(
        table(time=ZONED + np.where(EVERY_TENTH, " IST", " UTC")),
        table(time=ZONED + np.where(EVERY_TENTH, " +05:30", " UTC")),
        table(time=ZONED + np.where(EVERY_TENTH, " Asia/Kolkata", " UTC")),
    ),
    "Otherwise write them like 2024-03-13": cure(reading(ODD_DATES, every=10)),
    "If so, convert them": cure(table(time=TIME.astype(str).str.replace("2023", "2566"))),
    "write all dates in one": cure(
        table(time=TIME.astype(str).mask(EVERY_TENTH, "2566-03-13 08:00:00"))
    ),
    "A date format is a pattern": cure(
        reading(ODD_DATES, date_format="dd|mm|yyyy"),
        reading(ODD_DATES, date_format="%d|%m|%Y %H:%M"),
    ),
    "not a valid strptime pattern": cure(
        reading(ODD_DATES, date_format="%d|%m|%Q"), reading(ODD_DATES, date_format="%d|%m|%Y %H:%M")
    ),
    "or leave it out": cure(
        reading(TEXT, date_format="%d.%m.%Y"), reading(TEXT, date_format="%Y-%m-%d %H:%M:%S"), TEXT
    ),
    "dates + one of clock times": cure(
        reading(SPLIT, time="time + size"), reading(SPLIT, time="time + clock")
    ),
    "Give a period": cure(
        reading(TEXT, every="often"), reading(TEXT, every="1M"), check=has_rounds(1)
    ),
    "Give 2 or more": cure(reading(TEXT, every=0), reading(TEXT, every=2), check=has_rounds(20)),
    "Choose longer rounds": cure(
        reading(TEXT, every="1s"), reading(TEXT, every="1D"), check=has_rounds(6)
    ),
    "Name one, or give a number of rows": cure(
        reading(PLAIN[["lat", "lon"]], every="1D"),
        reading(PLAIN[["lat", "lon"]], every=10),
        check=has_rounds(4),
    ),
    "one round for each distinct value, or give": cure(
        reading(table(time=np.arange(40) // 10), every="1D"),
        reading(table(time=np.arange(40) // 10), every="value"),
        reading(table(time=np.arange(40) // 10), every=10),
        check=has_rounds(4),
    ),
}
SITES = {
    "as 1.2340": cure(
        serving('x,y\n"1,234",0\n'), serving("x,y\n1.2340,0\n"), check=has_today_at(1.234)
    ),
    "or as 1234": cure(
        serving("x;y\n1.234;0\n"), serving("x;y\n1234;0\n"), check=has_today_at(1234)
    ),
    "or remove the site": cure(
        serving("x,y\n9,0\n5,\n"), serving("x,y\n9,0\n"), check=has_today_at(9)
    ),
    "Name the sites' columns": cure(
        serving("a,b\n9,0\n"), serving("x,y\n9,0\n"), check=has_today_at(9)
    ),
}
CURES = FILES | GIS | CONTENTS | TIMES | SITES


@cache
def message(words):
    """The refusal of a case's first attempt, or else its notes."""
    try:
        return " ".join(CURES[words].before().notes)
    except ValueError as error:
        return str(error)


@pytest.mark.parametrize("words", CURES)
def test_the_cure_leads_to_the_right_answer(words):
    assert words in message(words)
    for attempt in CURES[words].after:
        CURES[words].check(result := attempt())
        assert words not in " ".join(result.notes)


def test_no_refusal_lacks_a_case():
    """The longest piece of text in each `raise` of the reader is in some case's message."""
    said, unmet = " ".join(map(message, CURES)), []
    for path in Path(tables.__file__).parent.rglob("*.py"):
        for statement in ast.walk(ast.parse(path.read_text())):
            if isinstance(statement, ast.Raise) and "how_to_set" not in ast.unparse(statement):
                values = (getattr(each, "value", None) for each in ast.walk(statement))
                text = max((each for each in values if isinstance(each, str)), key=len, default="")
                unmet += [] if text in said else [(path.name, text)]
    assert unmet == []
