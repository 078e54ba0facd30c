"""What a table holds: bad rows, weights, places on Earth, and limits."""

import gzip
import re
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from learnmedian import make_workload, read_table, run
from learnmedian.display.figures.plane import Plane

DATA = files("learnmedian.workloads") / "data"
GOOD = "round,x,y,note\n" + "".join(f"{t},{t + i},{i * i},\n" for t in range(3) for i in range(4))


def frame(**columns):
    length = len(next(iter(columns.values())))
    return pd.DataFrame({"round": np.arange(length) // 10, **columns})


@pytest.mark.parametrize(("name", "every"), [("birds", None), ("earthquakes", "6h")])
def test_guesses_give_the_built_in_workloads(name, every):
    table, built_in = read_table(DATA / f"{name}.csv", every=every), make_workload(name)
    assert (
        "Coordinates: lat, lon (guessed)." in table.notes
        and "Weight: none (guessed)." in table.notes
    )
    for ours, theirs in zip(table.rounds, built_in.rounds, strict=True):
        np.testing.assert_array_equal(ours.points, theirs.points)


@pytest.mark.parametrize(
    "row", ["1,,5,a", "1,north,5,a", "1,inf,5,a", "1,1٣,5,a", "1,1e999,5,a", ",3,5,a"]
)
def test_bad_rows_are_skipped_counted_and_named(row):
    workload = read_table(f"{GOOD}\n{row}\n{row}\n")
    np.testing.assert_array_equal(workload.sites, read_table(GOOD).sites)
    assert any(
        "Skipped 2 rows" in note and note.endswith("rows 15, 16.") for note in workload.notes
    )


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("lat,lon\n50,8\n0,0\n51,9\n", "Kept 1 stray row at 0, 0.*row 3"),
        (
            "signup,order date,x\n2020-01-01,2024-01-01,1\n2020-01-02,2024-01-02,2\n",
            "from 'order date', but 'signup'",
        ),
        ("from lat,from lon,to lat,to lon\n1,2,3,4\n5,6,7,8\n", "also to lat and to lon"),
        ("quantity,price\n1,2\n3,4\n", "no coordinates that can be recognised"),
    ],
)
def test_doubtful_readings_are_flagged(text, warning):
    assert re.search(warning, *read_table(text).source.warnings)


def test_x_is_the_longitude_and_date_parts_are_a_date():
    workload = read_table(
        "Year,Month,Day,X,Y\n2024,1,31,8,50\n2024,2,1,9,51\n", metric="haversine", every="1D"
    )
    assert workload.sites[0].tolist() == [50, 8] and workload.labels == ("2024-01-31", "2024-02-01")


def test_blanks_in_an_unused_column_do_nothing():
    assert sum(len(each.sites) for each in read_table(GOOD).rounds) == 12
    assert len(read_table(frame(a=np.arange(20) / 2, b=[1, None] * 10)).sites) == 20


def test_repeats_add_up_and_zero_weights_are_ignored():
    workload = read_table("round,x,weight\n1,5,2\n1,5,0.5\n1,6,0\n1,7,1\n2,8,1\n")
    assert workload.rounds[0].weights.tolist() == [2.5, 1] and workload.sites.ravel().tolist() == [
        5,
        7,
        8,
    ]


def test_negative_weights_name_column_and_row():
    row = (pd.read_csv(DATA / "earthquakes.csv").mag < 0).argmax() + 2
    with pytest.raises(ValueError, match=f"'mag', row {row}, .* negative"):
        read_table(DATA / "earthquakes.csv", weight="mag")


@pytest.mark.parametrize("coordinates", [None, ["Lng", "Latitude"]])
def test_latitude_and_longitude_in_either_order(coordinates):
    workload = read_table("round,Lng,Latitude\n1,120,10\n2,130,20\n", coordinates=coordinates)
    assert workload.metric.name == "haversine" and workload.sites[0].tolist() == [10, 120]


@pytest.mark.parametrize("longitudes", [(179.5, -179.5), (179.5, 180.5), (359.5, 0.5)])
def test_a_seam_parts_nothing(longitudes):
    workload = read_table(frame(lat=[0, 0], lon=longitudes))
    assert workload.metric.pairwise(workload.sites, workload.sites).max() == pytest.approx(
        111.2, abs=0.1
    )
    assert np.ptp(Plane(workload).places[:, 0]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("step", "shift", "kind"), [(0.01, 5e6, np.float64), (0.5, 5e6, np.float32)]
)
def test_far_from_the_origin(step, shift, kind):
    x, y = np.random.default_rng(0).integers(0, 30, (2, 200)) * step
    far = frame(x=(x + shift).astype(kind), y=(y + shift).astype(kind))
    results = [
        run(read_table(each), 3, ["deterministic", "adaptive"])
        for each in (frame(x=x, y=y), far.to_parquet())
    ]
    for name, centers in results[0].centers.items():
        np.testing.assert_allclose(results[1].centers[name] - shift, centers, atol=1e-6)


def test_thin_and_empty_days_are_joined():
    random = np.random.default_rng(0)
    days = np.datetime64("2020-01-01") + np.sort(random.integers(0, 400, 150))
    table = pd.DataFrame(
        {"time": days, "lat": random.uniform(10, 40, 150), "lon": random.uniform(-90, -20, 150)}
    )
    result = run(read_table(table, every="1D"), 3)
    assert np.isfinite(result.ratio["adaptive"]).all() and any(
        "Joined" in note for note in result.notes
    )


@pytest.mark.parametrize(("dims", "k"), [(2, 1), (1, 2), (100, 2)])
def test_small_and_wide_shapes(dims, k):
    values = np.random.default_rng(0).random((dims, 40))
    result = run(
        read_table(frame(**{f"c{i}": v for i, v in enumerate(values)}).to_csv(index=False)), k
    )
    assert result.centers["adaptive"].shape == (3, k, dims)


def test_uneven_scales_get_an_offer():
    table = frame(age=np.arange(20.0), income=np.arange(20.0) ** 2 * 1000 + 0.1)
    assert "Standardise" in read_table(table).notes[-1]
    workload = read_table(table, standardise=True)
    np.testing.assert_allclose(workload.sites.std(axis=0), 1)
    np.testing.assert_array_equal(workload.source.restore(workload.sites), table[["age", "income"]])


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("round,x,y\n1,a,1\n1,b,2\n2,3,3\n", {}, "Most of column 'x'.*'a' in row 2"),
        ("round,lat,lon\n1,120,10\n2,130,20\n", {}, "row 2.*beyond ±90.*swapped"),
        ("round,x\n1,5\n1,5\n2,5\n", {}, "All points are equal.*Choose"),
        ("round,x\n1,1\n1,2\n2,3\n", {}, "k = 3 is too large.*below 3"),
        ("round,x\n1,1\n1,2\n1,3\n1,4\n1,5\n", {}, "only one round.*shorter period"),
        ("round,x\n", {}, "header but no rows"),
        ("round,x\n1,2\n1,2,5\n", {}, "Row 3 has more cells"),
        ('round,x\n1,"2\n1,2\n', {}, "quote"),
        (b"", {}, "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), {}, "picture"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"[1, 2]", {}, "No column of numbers|records"),
        ('// made today\n[{"x": 1}]', {}, "JSON with comments"),
        ("missing.csv", {}, "Cannot open"),
        (GOOD, {"time": "when"}, "no column 'when'. Choose from round, x"),
        (GOOD, {"every": "1D"}, "need dates"),
        (GOOD, {"every": "often"}, "Give a period"),
        ("time,x\n2000-01-01,1\n2024-01-01,2\n", {"every": "1h"}, "limit of 100,000"),
        (pd.DataFrame(np.eye(513)).add_prefix("c"), {}, "limit of 512"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(source, options, message):
    with pytest.raises(ValueError, match=message):
        run(read_table(source, **options), 3)


def test_past_the_size_limits(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(201 * 2**20)
    for source in (tmp_path / "large.csv", gzip.compress(bytes(201 * 2**20), 1)):
        with pytest.raises(ValueError, match="limit of 200 MB"):
            read_table(source)
    for source in (
        b"x\n" + b"1\n" * 2_100_000,
        pd.DataFrame({"x": np.zeros(2_000_001)}).to_parquet(),
    ):
        with pytest.raises(ValueError, match="limit of 2,000,000 rows"):
            read_table(source)
