"""Rows that lie far from all the others."""

import numpy as np
import pandas as pd
import pytest

from learnmedian import read_table
from learnmedian.display.figures.plane import Plane
from tests.tables.making import warned


def orders(town=(51.5, 7.4), rows=5000, seed=0):
    """A town with a long tail of suburbs."""
    random = np.random.default_rng(seed)
    places = town + random.normal(size=(rows, 2)) * random.lognormal(-3, 0.6, (rows, 1))
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(rows) * 100 // rows, "D")
    return pd.DataFrame({"date": days, "lat": places[:, 0], "lon": places[:, 1]})


FEW, MANY = [7, 2000, 4321], list(range(10, 5000, 100))
SLIPS = {
    "0, 0": (MANY, lambda _: (0, 0)),
    "swapped": (MANY, lambda places: places[:, ::-1]),
    "sign": (MANY, lambda places: places * (1, -1)),
    "one of them 0": (MANY, lambda places: places * (1, 0)),
    "a wrong city": (FEW, lambda _: (48.14, 11.58)),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_strays_are_named_framed_out_and_can_be_dropped(slip):
    (rows, spoil), table = SLIPS[slip], orders()
    table.iloc[rows, 1:] = spoil(table.iloc[rows, 1:].to_numpy())
    kept, dropped = (read_table(table, strays=strays) for strays in ("keep", "drop"))
    assert kept.source.stray_rows.tolist() == rows and len(kept.source.points) == 5000
    assert f"rows {rows[0] + 1}, {rows[1] + 1}, " in warned(kept) and "--strays drop" in warned(
        kept
    )
    np.testing.assert_array_equal(dropped.source.points, table.drop(index=rows)[["lat", "lon"]])
    assert f"Left out {len(rows)} stray rows" in warned(dropped)
    assert Plane(kept).figure().layout.xaxis.range == Plane(dropped).figure().layout.xaxis.range


def test_a_swap_that_gives_an_impossible_latitude_is_skipped():
    table = orders((44.1, -93.2))
    table.iloc[FEW, 1:] = table.iloc[FEW, :0:-1].to_numpy()
    assert "beyond ±90" in (said := warned(read_table(table))) and "rows 8, 2001, 4322" in said


@pytest.mark.parametrize("seed", range(5))
def test_suburbs_a_regular_customer_and_a_new_town_are_no_strays(seed):
    table = orders(seed=seed)
    table.iloc[::350, 1:] = 21.32, -157.92
    table.iloc[-40:, 1:] = orders((48.14, 11.58), 40).iloc[:, 1:].to_numpy()
    assert not warned(read_table(table))


def test_the_origin_is_no_stray_at_the_corner_of_a_plane():
    assert not warned(
        read_table(pd.DataFrame({"x": np.arange(40) % 7 * 1.5, "y": np.arange(40) * 0.3}))
    )


@pytest.mark.parametrize("date", ["1970-01-01", "1900-01-01", "2099-12-31"])
def test_a_date_that_stands_for_none_is_named_and_does_not_upset_the_rounds(date):
    table = pd.DataFrame(np.random.default_rng(0).random((600, 2)), columns=["x", "y"])
    table["date"] = pd.date_range("2024-01-01", periods=30).repeat(20).astype(str)
    assert not [note for note in read_table(table).notes if "stray" in note]
    table.loc[7, "date"] = date
    text = table.to_csv(index=False)
    assert "years from all the others: row 9" in " ".join(read_table(text).notes)
    assert len(read_table(text, strays="drop").rounds) == 30


@pytest.mark.parametrize("metric", ["haversine", "euclidean"])
def test_0_0_is_a_stray_only_if_no_other_row_is_near_it(metric):
    for town, strays in (((0.05, -0.02), []), ((5.6, -0.2), [7])):  # buoys at sea, and Accra
        table = orders(town, rows=500)
        table.iloc[7, 1:] = 0
        assert read_table(table, metric=metric).source.stray_rows.tolist() == strays
