"""The formats of the geo extra. Projected places are worked out here, by Mercator's formula."""

import io
import json
import socket

import numpy as np
import pyarrow as pa
import pytest

from learnmedian import read_table
from tests.tables.making import LAT, LON, TIME, assert_places, csv, times_of, warned, zipped

pyogrio, shapely = pytest.importorskip("pyogrio"), pytest.importorskip("shapely")
X, Y = 6_378_137 * np.radians(LON), 6_378_137 * np.arcsinh(np.tan(np.radians(LAT)))
STAMPS = [f"{t.isoformat()}Z" for t in TIME]
ROWS = list(zip(LAT, LON, STAMPS, strict=True))
GPX = (
    '<?xml version="1.0"?><gpx version="1.1">'
    '<wpt lat="1" lon="2"><name>home</name></wpt><trk><trkseg>'
    + "".join(
        f'<trkpt lat="{a}" lon="{b}"><ele>9</ele><time>{t}</time></trkpt>' for a, b, t in ROWS
    )
    + "</trkseg></trk></gpx>"
)


def kml(*folders, head=""):
    mark = (
        "<Placemark><TimeStamp><when>{2}</when></TimeStamp>"
        "<Point><coordinates>{1},{0},0</coordinates></Point></Placemark>"
    )
    body = "".join(
        f"<Folder><name>f{n}</name>{''.join(mark.format(*row) for row in rows)}</Folder>"
        for n, rows in enumerate(folders)
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{head}{body}</Document></kml>'


def written(path, shapes, driver, crs="EPSG:3857"):
    table = pa.table({"mag": LAT * LON, "time": STAMPS, "shape": shapely.to_wkb(shapes).tolist()})
    kind = shapes[0].geom_type
    pyogrio.write_arrow(
        table, path, driver=driver, geometry_name="shape", geometry_type=kind, crs=crs
    )
    if driver == "GPKG":
        return path.read_bytes()
    return zipped(
        {f"in/{each.name}": each.read_bytes() for each in path.parent.iterdir()}
        | {"readme.txt": "hi"}
    )


def collection(crs):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [x, y]},
            "properties": {"time": t},
        }
        for x, y, t in zip(X, Y, STAMPS, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}).encode()


def named(name):
    return {"type": "name", "properties": {"name": name}}


FORMS = {
    "GPX": lambda _: GPX.encode(),
    "KMZ in two folders": lambda _: zipped(
        {
            "doc.kml": kml(ROWS[:25], ROWS[25:]).replace(
                "<Placemark>", "<Placemark><name>a</name>", 1
            ),
            "icon.png": "",
        }
    ),
    "GeoPackage": lambda path: written(path / "a.gpkg", shapely.points(X, Y), "GPKG"),
    "shapefile": lambda path: written(path / "a.shp", shapely.points(X, Y), "ESRI Shapefile"),
    "old GeoJSON": lambda _: collection(named("urn:ogc:def:crs:EPSG::3857")),
    "EWKT": lambda _: csv(
        time=STAMPS, at=[f"SRID=3857;POINT({x} {y})" for x, y in zip(X, Y, strict=True)]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_format_gives_the_places_and_times(form, tmp_path):
    workload = read_table(FORMS[form](tmp_path), every="value")
    assert_places(workload, atol=1e-7)
    assert times_of(workload) == TIME.tolist()


def test_polygons_are_read_at_a_point_inside(tmp_path):
    ring = shapely.points(LON, LAT)
    rings = shapely.difference(shapely.buffer(ring, 0.01), shapely.buffer(ring, 0.005))
    workload = read_table(written(tmp_path / "a.gpkg", rings, "GPKG", "EPSG:4326"))
    assert shapely.contains_xy(rings, *workload.source.points.T[::-1]).all()
    assert "holds polygons" in warned(workload)


def test_no_file_leads_to_another_file_or_the_network(tmp_path):
    (other := tmp_path / "other.csv").write_text("WKT,n\nPOINT (1 2),1\nPOINT (3 4),2\n")
    (linked := tmp_path / "other.kml").write_text(kml(ROWS))
    virtual = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    assert len(pyogrio.raw.read(io.BytesIO(virtual.encode()))[2]) == 2  # GDAL by itself follows it
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/a.kml"
        links = "".join(
            f"<NetworkLink><Link><href>{to}</href></Link></NetworkLink>" for to in (address, linked)
        )
        for source, words in (
            (virtual.encode(), "or XML, not a table"),
            (f"<gpx/>{virtual}".encode(), "damaged|no places"),
            (kml(head=links).encode(), "no places of its own"),
            (zipped({"a.shp": virtual, "a.shx": "", "a.dbf": ""}), "damaged"),
            (collection({"type": "link", "properties": {"href": address}}), "crs has no name"),
            (collection(named(f"+proj=merc +nadgrids={other}")), "refers to other files"),
        ):
            with pytest.raises(ValueError, match=words):
                read_table(source)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_damaged_or_incomplete_file_is_refused_with_its_cause(tmp_path):
    whole = written(tmp_path / "a.gpkg", shapely.points(X, Y), "GPKG")
    for source, words in (
        (whole[: len(whole) // 3], "GeoPackage is damaged"),
        (GPX[:2000].encode(), "GPX is damaged"),
        (zipped({"a.shp": "", "a.dbf": ""}), r"lacks its \.shx"),
    ):
        with pytest.raises(ValueError, match=words):
            read_table(source)
