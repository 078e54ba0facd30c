"""Places under other names, in one column, and in geometry."""

import io
import json
import struct
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from learnmedian import read_table
from tests.tables.making import LAT, LON, PLAIN, TIME, assert_places, csv, warned


def each(spelling):
    return [
        spelling.format(lat=a, lon=b, west=-b)
        for a, b in zip(LAT.tolist(), LON.tolist(), strict=True)
    ]


def dms(values, spelling):
    cells = []
    for value in np.abs(values):
        minutes, seconds = divmod(round(value * 3600, 3), 60)
        parts = dict(zip("dm", divmod(int(minutes), 60), strict=True))
        cells.append(spelling.format(**parts, s=round(seconds, 3), dm=round(value % 1 * 60, 5)))
    return cells


def wkb(layout, *head):
    return [struct.pack(layout, *head, b, a) for a, b in zip(LAT, LON, strict=True)]


def features():
    return [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [b, a, 9.0]},
            "properties": {"mag": b * a, "time": str(t)},
        }
        for a, b, t in zip(LAT, LON, TIME, strict=True)
    ]


def geoparquet(geometry, **about):
    geo = {"primary_column": "shape", "columns": {"shape": about}}
    table = pa.table({"time": TIME, "mag": LAT * LON, "shape": geometry})
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), file := io.BytesIO())
    return file.getvalue()


CELLS = [
    "POINT ({lon} {lat})",
    "Point({lon} {lat})",
    "POINT Z ({lon} {lat} 12)",
    "MULTIPOINT (({lon} {lat}))",
    "SRID=4326;POINT({lon} {lat})",
    "({lat}, {lon})",
    "{lat},{lon}",
    "{lat} {lon}",
    "{lon}; {lat}",
    "[{lon}, {lat}]",
    "geo:{lat},{lon}",
    "12 Main St\nSpringfield\n({lat}, {lon})",
    "{lat}° N, {west}° W",
    "{west}W {lat}N",
    "N{lat} W{west}",
    "{{'latitude': '{lat}', 'longitude': '{lon}'}}",
    '{{"lng": {lon}, "lat": {lat}}}',
    '{{"type": "Point", "coordinates": [{lon}, {lat}]}}',
]
NAMES = ["reclat reclong", "INTPTLAT INTPTLON", "latdd londd", "decimalLatitude decimalLongitude"]
NAMES += [
    "Lat1 Lon1",
    "ylat xlong",
    "Breitengrad Längengrad",
    "latitudine longitudine",
    "纬度 经度",
]
ANGLES = ["{d}°{m}'{s}\"%s", "%s {d}° {m}′ {s}″", "{d} {m} {s} %s", "{d}:{m}:{s}%s", "{d}º{dm}'%s"]
FORMS = {
    **{cell: csv(place=each(cell)) for cell in CELLS},
    **{names: csv(**dict(zip(names.split()[::-1], (LON, LAT), strict=True))) for names in NAMES},
    **{form: csv(lat=dms(LAT, form % "N"), lon=dms(LON, form % "W")) for form in ANGLES},
    "signed dms": csv(lat=dms(LAT, "{d}°{m}'{s}\""), lon=dms(LON, "-{d}°{m}'{s}\"")),
    "dms pair": csv(
        at=[
            f"{a} {b}"
            for a, b in zip(dms(LAT, ANGLES[0] % "N"), dms(LON, ANGLES[0] % "W"), strict=True)
        ]
    ),
    "decimal commas": csv(at=[cell.replace(".", ",") for cell in each("{lat}; {lon}")]),
    "compass, unnamed": csv(b=each("{west}W"), a=each("{lat}N")),
    "Ost": csv(Breite=each("{lat} N"), Länge=[f"{b + 360:.5f} O" for b in LON]),
    "WKT alone": "\n".join(each(CELLS[0])),
    "hemispheres": csv(lat=LAT, ns="N", lon=-LON, ew="W"),
    "E7": csv(latitudeE7=(LAT * 1e7).round(), longitudeE7=(LON * 1e7).round()),
    "twins first": csv(to_lon=LON + 1, from_lat=LAT, from_lon=LON, to_lat=LAT + 1),
    "EWKB": csv(the_geom=[cell.hex().upper() for cell in wkb("<bIIdd", 1, 0x20000001, 4326)]),
    "big-endian WKB": pd.DataFrame({"mag": LAT * LON, "shape": wkb(">bIdd", 0, 1)}),
    "GeoJSON": json.dumps({"type": "FeatureCollection", "features": features()}).encode(),
    "GeoJSON lines": "".join(f"{json.dumps(one)}\n" for one in features()),
    "GeoJSON sequence": "".join(f"\x1e{json.dumps(one)}\n" for one in features()),
    "GeoParquet": geoparquet(wkb("<bIdd", 1, 1), encoding="WKB"),
    "GeoArrow": geoparquet(
        [{"x": b, "y": a} for a, b in zip(LAT, LON, strict=True)], encoding="point"
    ),
    "Parquet list": pd.DataFrame(
        {"mag": LAT * LON, "at": list(np.column_stack([LON, LAT]))}
    ).to_parquet(),
    "nested JSON": json.dumps(
        [{"at": {"lat": a, "lng": b}} for a, b in zip(LAT, LON, strict=True)]
    ).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_spelling_gives_the_places_without_the_extra(form, monkeypatch):
    for library in ("pyogrio", "pyproj", "shapely"):
        monkeypatch.setitem(sys.modules, library, None)
    assert_places(read_table(FORMS[form]), atol=1e-6)


def test_a_pair_that_fits_both_ways_is_doubted_and_can_be_reversed():
    cells = [f"{a}, {b + 100:.5f}" for a, b in zip(LAT, LON, strict=True)]
    guessed = read_table(csv(at=cells))
    assert_places(guessed, LAT, LON + 100)
    assert "set coordinates to 'at reversed'" in warned(guessed)
    assert list(guessed.source.cells) == ["size", "at", "at latitude", "at longitude"]
    for other in (
        read_table(csv(at=cells), coordinates="at reversed"),
        read_table(csv(lnglat=cells)),
    ):
        assert_places(other, LON + 100, LAT)
        assert not warned(other)


def test_the_same_places_twice_raise_no_doubt_and_others_do():
    assert not warned(read_table(csv(lat=LAT, lon=LON, at=each("({lat}, {lon})"))))
    assert "there are also at latitude" in warned(
        read_table(csv(lat=LAT + 1, lon=LON, at=each(CELLS[0])))
    )


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"latitude": LAT, "other": LAT * 99}, "but no column is a longitude"),
        ({"address": "12 Main St"}, "'address' seems to hold places"),
        ({"breddgrad": LAT, "langd": LON}, "were taken as latitude and longitude, as they look"),
        ({"price": np.arange(40)}, "only numbers that were left over: size, price"),
    ],
)
def test_leftover_numbers_are_never_quiet(columns, words):
    said = warned(read_table(csv(**columns)))
    assert words in said and "--coordinates" in said


def test_a_few_lines_among_points_are_named_and_left_out():
    workload = read_table(csv(shape=["LINESTRING (0 0, 1 1)", *each(CELLS[0])[1:]]))
    assert_places(workload, LAT[1:], LON[1:])
    assert "linestrings among the points of 'shape': row 2" in warned(workload)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (csv(shape=each("POLYGON (({lon} {lat}, 0 0, 1 0, {lon} {lat}))")), "holds polygons"),
        (csv(shape=each("SRID=3857;POINT({lon} {lat})")), "from EPSG:3857"),
        (b'<?xml version="1.0"?><gpx></gpx>', "a GPX"),
    ],
    ids=["polygons", "EWKT", "GPX"],
)
def test_without_the_extra_it_says_how_to_get_it(source, words, monkeypatch):
    for library in ("pyogrio", "pyproj", "shapely"):
        monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ValueError, match=rf"{words}.*learnmedian\[geo\].*pip install"):
        read_table(source)
    assert_places(read_table(PLAIN.assign(shape="POLYGON ((0 0, 1 1, 1 0, 0 0))")))


@pytest.mark.parametrize(
    ("letters", "lon", "words"), [("EW", -LON, "direction of travel."), ("W", LON, "hemisphere of")]
)
def test_compass_letters_after_one_axis_alone_are_never_taken_quietly(letters, lon, words):
    workload = read_table(csv(lat=LAT, lon=-LON, way=np.resize(list(letters), 40)), weight=False)
    assert_places(workload, lon=lon)
    assert f"Took 'way' for {'a' if len(letters) > 1 else 'the'} {words}" in warned(workload)


def test_a_converted_column_is_exported_in_one_unit():
    west = (-LON).round(4)
    west[::2] = west[::2].round(3)
    text = csv(**{"Latitude (N)": LAT, "Longitude (W)": [f"{each}" for each in west]})
    exported = read_table(text).source.rows().columns
    np.testing.assert_array_equal(exported["Longitude (W)"].astype(float), west)


def test_columns_and_a_matrix_may_be_given_as_arrays():
    assert_places(read_table(PLAIN, coordinates=PLAIN.columns[1:]))
    sites = read_table(pd.DataFrame({"site": [0, 1] * 5}), metric=np.array([[0, 7], [7, 0]]))
    assert sites.metric.matrix.max() == 7
