"""A file as people really save it gives what the clean one gives."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from learnmedian import read_table

RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "time": np.repeat(pd.date_range("2024-03-10 14:30", periods=6, freq="D"), 5),
        "x": RANDOM.uniform(-5000, 5000, 30).round(2),
        "y": RANDOM.uniform(0, 9000, 30).round(1),
        "weight": RANDOM.integers(1, 3000, 30),
        "Städte": ["Köln", "a, b", "São Paulo"] * 10,
    }
)
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")


def spelled(spelling, frame=FRAME):
    return frame.to_csv(index=False, date_format=spelling)


def timed(values):
    return FRAME.assign(time=values).to_csv(index=False)


def grouped(mark, grouper, separator):
    def write(value):
        return f"{value:,}".translate({ord(","): grouper, ord("."): mark})

    return FRAME.assign(**{name: FRAME[name].map(write) for name in ("x", "y", "weight")}).to_csv(
        index=False, sep=separator
    )


def workbook(start=0, **sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, startrow=start, startcol=start)
    return file.getvalue()


def zipped(text):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", text)
    return file.getvalue()


ZONED = FRAME.time.dt.tz_localize("UTC")
SECONDS = (FRAME.time - pd.Timestamp(0)) // pd.Timedelta("1s")
FORMS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": FRAME.to_csv(index=False, sep="\t"),
    "pipes": FRAME.to_csv(index=False, sep="|"),
    "decimal commas": FRAME.to_csv(index=False, sep=";", decimal=","),
    "sep line": "sep=;\n" + FRAME.to_csv(index=False, sep=";"),
    "english thousands": grouped(".", ",", ","),
    "german thousands": grouped(",", ".", ";"),
    "german thousands and tabs": grouped(",", ".", "\t"),
    "french thousands": grouped(",", "\u202f", ";"),
    "swiss thousands": grouped(".", "'", ";"),
    "header case": CLEAN.replace("time,x,y,weight", " TIME , X,Y ,Weight "),
    "title": "Orders, spring\nExported,2024-04-01\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "totals": CLEAN + "Total,1,2,3,\n",
    "index column": FRAME.to_csv(),
    "unsorted": FRAME.sample(frac=1, random_state=0).to_csv(index=False),
    "fenced": f"```csv\n{CLEAN}```\n",
    **{
        spelling: spelled(spelling)
        for spelling in (
            "%d/%m/%Y",
            "%m/%d/%Y %I:%M %p",
            "%d.%m.%Y %H:%M",
            "%d.%m.%y",
            "%m/%d/%y",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d %b %Y",
            "%d-%b-%y",
            "%B %d, %Y",
            "%a, %d %b %Y %H:%M:%S GMT",
            "%Y-%m-%dT%H:%M:%SZ",
            "%Y-%m-%d %H:%M EST",
        )
    },
    "offsets": timed(
        [
            t.tz_convert(zone).isoformat()
            for t, zone in zip(ZONED, ["Pacific/Auckland", "America/Lima"] * 15, strict=True)
        ]
    ),
    "epoch seconds": timed(SECONDS),
    "epoch milliseconds": timed(SECONDS * 1000),
    "spreadsheet days": timed(SECONDS / 86_400 + 25_569),
    "round numbers": timed(np.repeat([1, 2, 3, 9, 10, 11], 5)),
    "round names": timed([f"week {n}" for n in np.repeat([1, 2, 3, 9, 10, 11], 5)]),
    "json": FRAME.to_json(orient="records", date_format="iso").encode(),
    "wrapped json": b'{"data": %s}' % FRAME.to_json(orient="records", date_format="iso").encode(),
    "json lines": FRAME.to_json(orient="records", lines=True, date_format="iso"),
    "parquet": FRAME.to_parquet(),
    "excel": workbook(3, orders=FRAME),
    "excel after a cover": workbook(cover=pd.DataFrame({"About": ["orders"]}), orders=FRAME),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
    "frame": FRAME,
    "frame indexed by time": FRAME.assign(time=ZONED).set_index("time"),
}


def assert_is_frame(workload, weighted=True):
    assert len(workload.rounds) == 6
    for round_, (_, rows) in zip(
        workload.rounds, FRAME.sort_values("x").groupby("time"), strict=True
    ):
        np.testing.assert_array_equal(round_.points, rows[["x", "y"]])
        np.testing.assert_array_equal(round_.weights, rows.weight if weighted else 1)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_alike(form):
    workload = read_table(FORMS[form])
    assert_is_frame(workload)
    assert not any("Skipped" in note for note in workload.notes)
    if form.startswith("round"):
        expected = [
            ("week " if form == "round names" else "") + str(n) for n in (1, 2, 3, 9, 10, 11)
        ]
    elif form == "%Y-%m-%d %H:%M EST":
        expected = [f"2024-03-{day} 19:30" for day in range(10, 16)]
    else:
        clock = " 14:30" if "%" not in form or ":" in form else ""
        expected = [f"2024-03-{day}{clock}" for day in range(10, 16)]
    assert list(read_table(FORMS[form], every="value").labels) == expected


@pytest.mark.parametrize(
    ("zone", "place", "day"),
    [
        *[(zone, "America/New_York", day) for zone, day in (("EST", "01-09"), ("EDT", "07-09"))],
        *[(zone, "Europe/Berlin", day) for zone, day in (("CET", "01-09"), ("CEST", "07-09"))],
        ("PDT", "America/Los_Angeles", "07-09"),
        ("JST", "Asia/Tokyo", "01-09"),
        ("GMT+0530", "Asia/Kolkata", "01-09"),
        ("-05:00", "America/Lima", "01-09"),
    ],
)
def test_a_zone_shifts_the_right_way(zone, place, day):
    text = f"time,x\n2024-{day} 12:10 {zone},1\n2024-{day} 13:10 {zone},2\n"
    expected = pd.Timestamp(f"2024-{day} 12:10", tz=place).tz_convert("UTC")
    assert read_table(text, every="value").labels[0] == f"{expected:%Y-%m-%d %H:%M}"


@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}])
def test_no_header(options):
    workload = read_table(FRAME[["time", "x", "y"]].to_csv(index=False, header=False, **options))
    assert_is_frame(workload, weighted=False)
    assert "no header" in workload.notes[0]


def test_numbered_columns_and_unsorted_round_numbers():
    assert read_table(pd.DataFrame(RANDOM.random((9, 2))).to_csv(index=False)).columns == ("0", "1")
    rows = FRAME.assign(time=FRAME.time.dt.day)[["time", "x", "y"]].sample(frac=1, random_state=0)
    assert_is_frame(read_table(rows.to_csv(index=False, header=False)), weighted=False)


def test_a_sheet_can_be_chosen():
    data = workbook(old=FRAME.assign(x=0), new=FRAME)
    assert_is_frame(read_table(data, sheet="New"))
    with pytest.raises(ValueError, match="Choose from old, new"):
        read_table(data, sheet="other")


def test_a_cyrillic_code_page():
    text = "дата;долгота точки;высота над морем\n2024-01-01;1,5;2\n2024-01-02;2,5;3\n"
    assert read_table(text.encode("cp1251")).columns == ("долгота точки", "высота над морем")


def test_one_column_with_decimal_commas():
    assert read_table("x\n1,5\n2,25\n3,5\n4\n").sites.ravel().tolist() == [1.5, 2.25, 3.5, 4]


def test_ambiguous_dates_are_asked_about():
    text = "date,x\n03/04/2024,1\n04/04/2024,2\n05/04/2024,3\n"
    with pytest.raises(ValueError, match=r"03/04/2024.*--date-order dmy.*--date-order mdy"):
        read_table(text)
    assert read_table(text, date_order="dmy", every="value").labels == (
        "2024-04-03",
        "2024-04-04",
        "2024-04-05",
    )
    assert read_table(text, date_order="mdy", every="value").labels == (
        "2024-03-04",
        "2024-04-04",
        "2024-05-04",
    )
    with pytest.raises(ValueError, match="mix day-first and month-first"):
        read_table("date,x\n13/04/2024,1\n04/14/2024,2\n")
    with pytest.raises(ValueError, match="year/month/day"):
        read_table("date,x\n24-03-05,1\n24-03-16,2\n24-03-27,3\n")


def test_ambiguous_numbers_are_asked_about():
    text = "round;x\n1;1,234\n2;5,678\n"
    with pytest.raises(ValueError, match="--decimal"):
        read_table(text)
    assert read_table(text, decimal="comma").sites.ravel().tolist() == [1.234, 5.678]
    assert read_table(text, decimal="point").sites.ravel().tolist() == [1234, 5678]


@pytest.mark.parametrize(
    ("every", "sizes", "first"),
    [
        ("2D", [10, 10, 10], "2024-03-10"),
        ("1W", [5, 25], "2024-03-04"),
        ("month", [30], "2024-03"),
        ("12h", [5, 0] * 5 + [5], "2024-03-10 12:00"),
        (12, [12, 12, 6], "2024-03-10 14:30"),
    ],
)
def test_round_lengths(every, sizes, first):
    workload = read_table(FRAME, every=every)
    assert [len(each.sites) for each in workload.rounds] == sizes and workload.labels[0] == first


def test_a_dataframe_may_have_a_column_called_name():
    table = pd.DataFrame({"name": "Ann", "x": range(8)})
    assert read_table(table).sites.ravel().tolist() == list(range(8))
