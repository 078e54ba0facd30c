"""Tables that names alone would misread."""

import bz2
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_breast_cancer, load_iris, make_blobs

from learnmedian import plan, read_table
from learnmedian.cli import main
from learnmedian.dashboard.views.data.wording import for_page
from tests.tables.making import LAT, LON, PLAIN, TIME, assert_places, times_of, warned, zipped

FILES = Path(__file__).with_name("doubtful")
UK = np.array([(51.5, -0.12), (52.48, -1.9), (53.48, -2.24), (53.8, -1.55)])
LEEDS, FRANCE = (53.79, -1.52), (47.79, 2.48)


def attempt(capsys, *words):
    """`learnmedian plan`'s object or `None`, all that it said, and the flags that it advised."""
    status = main(["plan", *map(str, words), "-k", "4", "--json"])
    out, said = capsys.readouterr()
    advice = [shlex.split(each) for each in re.findall(r"\((--[\w-]+ [^)]*)\)", said)]
    return json.loads(out) if status == 0 else None, said, advice


def centers_of(facts):
    return np.array(sorted(list(each.values())[2:4] for each in facts["centers"]))


@pytest.mark.parametrize(
    "name",
    [
        "longtitude.csv",
        "xy_beside_point.csv",
        "esri_mercator.json",
        "sep_line.csv",
        "category_as_name.csv",
        "note_in_unnamed_column.csv",
        "geojson_cell_apostrophe.csv",
        "few_old_dates.csv",
    ],
)
def test_the_four_cities_by_day(name):
    answer = plan(workload := read_table(FILES / name), 4)
    np.testing.assert_allclose(
        sorted(answer.centers.iloc[:, 2:4].to_numpy().tolist()), UK, atol=0.05
    )
    assert (len(workload.source.points), workload.source.choices["every"]) == (96, "1D")
    assert answer.centers["name"].str.contains("London|Birmingham|Manchester|Leeds").all()
    again = read_table(FILES / name, **workload.source.choices)
    np.testing.assert_array_equal(again.source.points, workload.source.points)


@pytest.mark.parametrize(
    ("names", "rows", "place"),
    [
        ("geosparql_4326.csv", 40, LEEDS),
        ("parquet_geometry_type.parquet", 40, LEEDS),
        ("projjson_no_id.parquet", 40, FRANCE),
        ("ignf.parquet", 40, FRANCE),
        ("mon.geojson tue_qgis.geojson", 40, LEEDS),
        ("gx_track.kml", 40, LEEDS),
        ("gx_track_start_end.kml", 42, LEEDS),
        ("timestamps.kml", 40, LEEDS),
        ("formatted_far_cell.xlsx", 40, LEEDS),
        ("takeout_semantic.json", 48, UK.mean(axis=0)),
        ("sparse_eta_beats_epoch.json", 96, UK.mean(axis=0)),
        ("store_then_customer.csv", 96, UK.mean(axis=0)),
        ("chinese_clock.csv", 96, (23.7, 120.68)),
        ("near_null_island.csv", 88, (21.57, 79.2)),
    ],
)
def test_the_rows_their_place_and_a_time(names, rows, place):
    if names.startswith("parquet") and int(pytest.importorskip("pyarrow").__version__[:2]) < 21:
        pytest.skip("Parquet's own geometry type came with pyarrow 21")
    workload = read_table([FILES / name for name in names.split()], strays="drop")
    assert len(workload.source.points) == rows and workload.source.choices["time"]
    np.testing.assert_allclose(workload.source.points.mean(axis=0), place, atol=0.04)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("city_only_orders.csv", "Sales, Quantity, Profit. 'City' seems to hold places"),
        ("geohash.csv", "'geohash' seems to hold places"),
        ("athlete_weight.csv", "no coordinates that can be recognised"),
        ("road_distances.csv", "no coordinates that can be recognised"),
        ("native_multipoint.parquet", "multipoint"),
        ("excel_2003_xml.xls", "save it as xlsx"),
        ("far_cell_no_dimension.xlsx", "reaches to cell XFD1048576"),
    ],
)
def test_refusals_name_their_cause(name, words):
    with pytest.raises(ValueError, match=words):
        plan(read_table(FILES / name), 4)


def test_both_orders_are_named_and_either_can_be_chosen(capsys):
    file = FILES / "x_is_latitude.csv"
    facts, said, (first, second) = attempt(capsys, file)
    assert facts is None and re.search("near Abu Dhabi.*near (Kaunas|Vilnius)", said)
    assert abs(centers_of(attempt(capsys, file, *first)[0])[0, 0] - 24.3) < 0.3
    assert abs(centers_of(attempt(capsys, file, *second)[0])[0, 0] - 54.4) < 0.3
    chosen = read_table(file, latitude="call_x")
    np.testing.assert_array_equal(read_table(file, **chosen.source.choices).sites, chosen.sites)
    shown = for_page(read_table(file).source.refusal).replace("\\", "")
    assert "--" not in shown and "“Latitude” to call" in shown


@pytest.mark.parametrize(
    ("name", "town"),
    [("names_swapped_us.csv", "Seattle"), ("national_grid.csv", "Leeds")],
)
def test_the_advice_leads_to_the_right_towns(name, town, capsys):
    (advice,) = attempt(capsys, FILES / name)[2]
    assert town in " ".join(e["name"] for e in attempt(capsys, FILES / name, *advice)[0]["centers"])


def test_degrees_in_the_countryside_are_asked_about(tmp_path, capsys):
    pd.DataFrame({"x": LON, "y": LAT}).assign(x=LON + 93.2 + 2.9, y=LAT + 1.4).to_csv(
        file := tmp_path / "t.csv", index=False
    )
    facts, _, (*degrees, plane) = attempt(capsys, file)
    assert facts is None and attempt(capsys, file, *plane)[0]["unit"] == "units"
    assert abs(centers_of(attempt(capsys, file, *degrees[0])[0])[0, 0] - 45.5) < 0.4


def test_a_likely_weight_and_the_other_places_can_be_had(capsys):
    facts, _, (advice,) = attempt(capsys, FILES / "population_unused.csv")
    assert "'population' looks like a weight" in facts["answer"]
    weighted = attempt(capsys, FILES / "population_unused.csv", *advice)[0]
    assert (
        "counts by its population" in weighted["method"] and "looks like" not in weighted["answer"]
    )
    facts, _, (advice,) = attempt(capsys, FILES / "store_then_customer.csv")
    assert "customer_lat" in facts["centers"][0]
    assert (
        "store_lat" in attempt(capsys, FILES / "store_then_customer.csv", *advice)[0]["centers"][0]
    )


def test_clear_degrees_need_no_names_and_share_no_distance_with_a_price():
    table = pd.read_csv(FILES / "category_as_name.csv")
    odd = pd.DataFrame({"price": np.linspace(3, 90, 96), "f2": table.lon, "f1": table.lat})
    assert_places(read_table(odd), table.lat, table.lon)
    assert read_table(FILES / "chinese_uneven_names.csv").metric.name == "haversine"
    ships = read_table(FILES / "ais_xy.csv")
    assert ships.metric.name == "haversine" and len(ships.source.points) == 90


def test_features_and_plain_planes_stay_as_they_are():
    for features in (load_iris(as_frame=True).data, load_breast_cancer(as_frame=True).data):
        assert read_table(features).sites.shape[1] == features.shape[1]
    for seed in range(20):
        table = pd.DataFrame(make_blobs(90, random_state=seed)[0], columns=["x", "y"])
        workload = read_table(table)
        assert workload.metric.name == "euclidean" and not workload.source.refusal


@pytest.mark.parametrize("name", ["ais_xy.csv", "clock_only.csv", "description_as_time.csv"])
def test_what_cannot_order_the_rows_is_no_time(name):
    assert read_table(FILES / name).source.choices["time"] is False


def test_dates_that_cannot_be_read_are_said_to_be_so():
    answer = str(plan(read_table(FILES / "reiwa_dates.csv"), 4))
    assert "could not be read" in answer and "no time" not in answer
    odd = PLAIN.drop(columns="time").assign(tag=TIME.dt.strftime("%d|%m|%Y %Hh%M"))
    assert "set date_format" in warned(read_table(odd))
    assert times_of(read_table(odd, every="value", date_format="%d|%m|%Y %Hh%M")) == TIME.tolist()
    with pytest.raises(ValueError, match="No column has dates like"):
        read_table(odd, date_format="%Y-%j")


def test_times():
    assert read_table(FILES / "yyyymmddhh.csv", every="value").labels[0] == "2021-01-05 08:00"
    assert "jump by 543" in warned(read_table(FILES / "buddhist_year_midway.csv"))
    gpx, csv = (read_table(FILES / f"offsets.{kind}", every="value") for kind in ("gpx", "csv"))
    assert gpx.labels == csv.labels
    for zone, hours in (("Etc/GMT+5", 5), ("PST", 0)):
        zoned = read_table(PLAIN.assign(time=TIME.astype("str") + f" {zone}"), every="value")
        assert times_of(zoned) == (TIME + pd.Timedelta(hours=hours)).tolist()


@pytest.mark.long
def test_encodings_and_local_grids():
    assert "Südstraße 5" in read_table(FILES / "latin1_shapefile.zip").source.place_names()
    gbk, latin = (read_table(FILES / "gbk_marked_ansi.zip", encoding=e) for e in ("gbk", "latin1"))
    assert gbk.source.place_names()[0] == latin.source.place_names()[0].encode("latin1").decode(
        "gbk"
    )
    for name in ("srs_-1.gpkg", "local_cs.zip"):
        assert read_table(FILES / name).metric.name == "euclidean"
    overruled = read_table(FILES / "local_cs.zip", crs="EPSG:27700")
    np.testing.assert_allclose(overruled.sites.mean(axis=0), LEEDS, atol=0.02)
    again = read_table(FILES / "local_cs.zip", **overruled.source.choices)
    np.testing.assert_array_equal(again.sites, overruled.sites)


def test_lists_of_sites_can_be_overruled_too():
    grid = pd.DataFrame({"Easting": [429_900], "Northing": [433_800]})
    in_grid, in_degrees = (
        read_table(FILES / "national_grid.csv", crs="EPSG:27700"),
        read_table(FILES / "sep_line.csv"),
    )
    with pytest.raises(ValueError, match="--sites-crs"):
        plan(in_degrees, 4, grid)
    odd = pd.DataFrame({"p": [-1.55], "q": [53.8]})
    for answer in (
        plan(in_grid, 4, grid),
        plan(in_degrees, 4, grid, sites_crs="27700"),
        plan(in_degrees, 4, odd, sites_latitude="q", sites_longitude="p"),
    ):
        np.testing.assert_allclose(answer.request.current.points, [UK[3]], atol=0.01)
    swapped = read_table(FILES / "names_swapped_us.csv", latitude="longitude")
    for columns in (["latitude", "longitude"], ["longitude", "latitude"]):
        today = plan(swapped, 2, pd.DataFrame([[47.6, -122.3]], columns=columns)).request.current
        assert today.points.tolist() == [[47.6, -122.3]]
    assert "--keep-current" in str(plan(in_degrees, 4, candidates=FILES / "sites_with_status.csv"))


def test_archives(monkeypatch):
    text, heard = PLAIN.to_csv(index=False).encode(), []
    assert_places(read_table(bz2.compress(text, 1)))
    many = zipped({f"{n}.csv": text for n in range(4)})
    read_table(many, progress=lambda _, share: heard.append(share))
    assert heard == [0, 0.25, 0.5, 0.75]
    monkeypatch.setattr("learnmedian.tables.formats.catalog._MOST_ZIPPED", 3)
    with pytest.raises(ValueError, match="4 tables, past the limit of 3"):
        read_table(many)


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
@pytest.mark.parametrize("rows", [700, 1000])
def test_a_table_that_is_blank_in_every_other_row_is_judged_by_the_rest(rows, crs):
    places = np.tile(LEEDS, (rows, 1)) + np.random.default_rng(0).normal(0, 0.02, (rows, 2))
    places[::2] = np.nan
    workload = read_table(pd.DataFrame({"x": places[:, 1], "y": places[:, 0]}), crs=crs)
    assert_places(workload, *places[1::2].T)


def test_ten_digits_are_a_time_if_they_order_the_rows():
    days = pd.date_range("2024-03-01", periods=40, freq="6h")
    seconds = np.array([int(each.timestamp()) for each in days])
    table = pd.DataFrame({"lat": np.linspace(53, 54, 40), "lon": -1.5})
    assert read_table(table.assign(uhr=seconds), every="1D").labels[0].startswith("2024-03-01")
    shuffled = np.random.default_rng(0).permutation(seconds)
    assert read_table(table.assign(fax=shuffled)).source.choices["time"] is False


SOUTH, WEST = LAT - 67.6, LON + 46.6  # São Paulo


def with_minutes(degrees):
    return np.trunc(degrees) * 100 + np.fmod(degrees, 1) * 60


@pytest.mark.parametrize(
    ("columns", "places"),
    [
        ({"Latitude (S)": -SOUTH, "Longitude (W)": -WEST}, (SOUTH, WEST)),
        ({"Latitude (S)": SOUTH, "Longitude (W)": WEST}, (SOUTH, WEST)),
        ({"lat_s": LAT, "lon_s": -LON}, (LAT, -LON)),
        ({"lat_rad": np.radians(LAT), "lon_rad": np.radians(LON)}, (LAT, LON)),
        ({"lat": with_minutes(LAT), "lon": with_minutes(LON)}, (LAT, LON)),
        ({"longitud": np.arange(40) * 1.5, "latitud": LAT, "lng": LON}, (LAT, LON)),
    ],
)
def test_units_and_signs_of_degrees(columns, places):
    assert_places(read_table(pd.DataFrame(columns)), *places)


def test_the_unit_of_large_numbers_is_the_one_that_puts_them_in_towns():
    table = pd.read_csv(FILES / "category_as_name.csv")[["lat", "lon"]]
    for per_degree in (2**31 / 180, 1e7, 1e6):
        assert_places(read_table((table * per_degree).round()), table.lat, table.lon, atol=1e-6)


def test_the_time_is_the_column_that_the_table_follows():
    random, places = np.random.default_rng(0), PLAIN.drop(columns="time")
    later = TIME + pd.to_timedelta(random.integers(90, size=40), "D")

    def time_of(**columns):
        return read_table(places.assign(**columns)).source.choices["time"]

    assert time_of(review_date=later, seen=TIME) == "seen"
    assert time_of(due_date=TIME, opened=later) == "opened"
    assert time_of(batch=random.integers(3, size=40), date=TIME) == "date"
    assert time_of(batch=np.arange(40) // 10, date=TIME) == "batch"
    assert time_of(DOB=later) is False
    assert time_of(signup_date=TIME, order_date=later) == "order_date"
    assert time_of(phone=2_010_000_000 + np.arange(40) * 7919, day=later.dt.day) == "day"


@pytest.mark.parametrize("names", [("county_x", "county_y"), ("lon", "gps_lat")])
def test_ordinary_names_are_not_doubted(names):
    table = pd.DataFrame(dict(zip(names, (LON.round(1) + 96, LAT.round(1) + 12), strict=True)))
    assert not read_table(table).source.refusal


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (TIME.dt.strftime("%d%m%Y"), "could not be read"),
        (TIME.dt.strftime("112%m%d"), "could not be read"),
        (TIME.dt.strftime("1403/02/%d"), "Persian"),
    ],
)
def test_dates_of_other_customs_get_a_warning(cells, words):
    assert words in warned(read_table(PLAIN.drop(columns="time").assign(jour=cells).to_csv()))


@pytest.mark.parametrize(
    "cells", [np.arange(40) * 17 % 48 + 15, ["after 5pm", "by 9", "any"] * 13 + ["any"]]
)
def test_a_duration_or_a_remark_is_no_time(cells):
    workload = read_table(PLAIN[["lat", "lon"]].assign(delivery_time=cells))
    assert workload.source.choices["time"] is False and "in no order" in warned(workload)


def test_a_clock_that_starts_again_each_weekday_is_no_time():
    frame = PLAIN.assign(time=TIME.dt.strftime("%H:%M"), Weekday=TIME.dt.day_of_week)
    assert read_table(frame).source.choices["time"] is False


@pytest.mark.parametrize(
    ("pattern", "halves"),
    [
        ("%Y/%m/%d %p %I:%M:%S", ("上午", "下午")),
        ("%Y. %m. %d %p %I:%M:%S", ("오전", "오후")),
        ("%Y年%m月%d日(水) %p%I:%M", ("午前", "午後")),
    ],
)
def test_east_asian_halves_of_the_day(pattern, halves):
    cells = [each.strftime(pattern.replace("%p", halves[each.hour >= 12])) for each in TIME]
    assert times_of(read_table(PLAIN.assign(time=cells), every="value")) == TIME.tolist()


def test_customers_with_misspelt_headings_beat_their_stores():
    places = np.tile(LEEDS, (40, 1)) + np.random.default_rng(0).normal(0, 0.02, (40, 2))
    stores = {"store_lat": np.repeat(LAT[:2], 20), "store_lon": np.repeat(LON[:2], 20)}
    frame = pd.DataFrame(stores | {"lattitud": places[:, 0], "lonjitud": places[:, 1]})
    assert_places(read_table(frame), *places.T)


def test_a_column_names_places_only_if_its_rows_lie_together():
    scattered, together = np.resize(list("abcde"), 40), np.where(LAT > 44.1, "N", "S")
    together = np.char.add(together, np.where(LON > -93.2, " east", " west"))
    assert read_table(PLAIN.assign(location=scattered)).source.place_names() is None
    assert read_table(PLAIN.assign(location=together)).source.place_names().tolist() == list(
        together
    )


@pytest.mark.parametrize("first", ["2017-02-03", "1970-01-01"])
def test_a_few_old_dates_are_named_and_do_not_lengthen_the_rounds(first):
    days = np.repeat(pd.date_range("2025-05-01", periods=12).astype(str), 10).tolist()
    frame = pd.concat([PLAIN] * 3).assign(time=[first, "2019-01-01", "2021-07-01", *days[3:]])
    workload = read_table(frame)
    assert workload.source.choices["every"] == "1D" and "3 stray rows" in warned(workload)


def test_a_spreadsheets_unsorted_day_numbers_are_not_taken_for_day_first_dates():
    days = 42_005 + np.arange(40) * 7 % 20  # from 2015-01-01, though 042005 could be April 20
    workload = read_table(PLAIN[["lat", "lon"]].assign(date=days), every="value")
    assert workload.labels[0] == "2015-01-01" and not warned(workload)
