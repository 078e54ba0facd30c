"""The made-up files in inputs/, each of a kind that people have, against expected.json."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from learnmedian import read_table
from tests.tables.making import warned

INPUTS = Path(__file__).with_name("inputs")
EXPECTED = json.loads((INPUTS / "expected.json").read_text())
# x comes first on a plane, and expected.json gives y first.
PLANAR = {"xy_zero_unknown.csv"}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_reads_right_with_no_flags(name):
    expected, workload = EXPECTED[name], read_table(INPUTS / name)
    table = workload.source
    unknown = len(table.stray_rows) * (name == "xy_zero_unknown.csv")
    assert len(table.points) - unknown == expected["usable_rows"] * (
        6 if name == "column_per_date.csv" else 1
    )
    if "first_point" in expected:
        first = table.points[0, :: -1 if name in PLANAR else 1]
        np.testing.assert_allclose(first, expected["first_point"], rtol=0, atol=1e-5)
        assert (workload.metric.name == "haversine") == (name not in PLANAR)
    if name == "cyclic_period.csv":
        assert table.choices["time"] is False and (np.diff(table.rounds) >= 0).all()
    elif "first_time" in expected:
        labels = read_table(INPUTS / name, every="value").labels
        assert [pd.Timestamp(labels[end]) for end in (0, -1)] == [
            pd.Timestamp(expected[end]) for end in ("first_time", "last_time")
        ]
    else:
        assert len(workload.labels) > 1
    again = read_table(INPUTS / name, **table.choices)  # as the exported code does
    np.testing.assert_array_equal(again.source.points, table.points)
    np.testing.assert_array_equal(again.source.rounds, table.rounds)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["hidden_sheet.ods", "hidden_sheet.xls", "merged_dates.xls"])
def test_a_workbook_saved_by_libreoffice_reads_as_its_xlsx_does(name):
    saved, original = read_table(INPUTS / name), read_table((INPUTS / name).with_suffix(".xlsx"))
    np.testing.assert_allclose(saved.source.points, original.source.points, rtol=0, atol=1e-12)
    np.testing.assert_array_equal(saved.source.rounds, original.source.rounds)
    assert list(saved.labels) == list(original.labels) and not warned(saved)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("two_far_rows.csv", "rows 27, 28"),
        ("xy_zero_unknown.csv", "6 stray rows at 0, 0"),
        ("bare_quote.tsv", "2 lines: 9, 32"),
        ("french_parts_scaled.csv", "degrees times 100,000"),
        ("headerless_lat_lon.csv", "column 4 and column 5 were taken as latitude"),
        ("cyclic_period.csv", "'period' starts again and again"),
        ("edited_date_first.tsv", "'LAST EDITED DATE' holds dates"),
        ("merged_dates.ods", "'date' is filled in too few rows"),
    ],
)
def test_doubts_are_spoken(name, words):
    assert words in warned(read_table(INPUTS / name))


@pytest.mark.parametrize(
    "name",
    ["points.geojson", "wkt_point.csv", "dms.csv", "date_and_clock.csv", "near_duplicate_stop.csv"],
)
def test_a_sure_reading_warns_of_nothing(name):
    assert not warned(read_table(INPUTS / name))


def test_particulars():
    assert not warned(read_table(INPUTS / "xy_degrees.csv", metric="haversine"))
    assert read_table(INPUTS / "decimal_type.parquet").sites[:, 0].max() < 12
    for name in ("date_and_clock.csv", "date_and_hhmm.csv"):
        assert len(read_table(INPUTS / name, every="1h").rounds) == 6
    wide = pd.read_csv(INPUTS / "column_per_date.csv")
    totals = [each.weights.sum() for each in read_table(INPUTS / "column_per_date.csv").rounds]
    assert totals == wide.iloc[:, 3:].sum().tolist()
