"""Text, archives and workbooks; several of them as one table; and random or damaged ones."""

import bz2
import csv
import io
import lzma
import os
import random
from contextlib import suppress
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from learnmedian import read_table
from tests.tables.making import (
    LAT,
    LON,
    PLAIN,
    TIME,
    assert_places,
    times_of,
    warned,
    workbook,
    zipped,
)
from tests.tables.test_inputs import EXPECTED, INPUTS

TEXT = PLAIN.to_csv(index=False)
HALVES = PLAIN[:25], PLAIN[25:][["lon", "time", "lat"]].rename(columns=str.upper)
FORMS = {
    **{
        f"orient {orient}": PLAIN.to_json(orient=orient, date_format="iso").encode()
        for orient in ("split", "index", "columns", "values", "table")
    },
    "dates as keys": PLAIN.set_index("time").to_json(orient="index", date_format="iso").encode(),
    "long cell": PLAIN.assign(story=["a, b " * 60_000] + ["a"] * 39).to_csv(index=False),
    "comments": "# station 12, by the lake\n" * 400 + TEXT,
    "no header": PLAIN.assign(n=7).to_csv(index=False, header=False, sep="\t"),
    "aligned": PLAIN.assign(time=TIME.dt.strftime("%Y-%m-%dT%H:%M")).to_string(index=False),
    "lists with commas": PLAIN.assign(ids="1,2,3,4,5,6,7,8,9").to_csv(index=False, sep="\t"),
    "bz2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "zip with papers": zipped(
        {"a/._t.csv": "\0", "about.txt": "Hello", "t.csv": TEXT, "x.pdf": "%PDF"}
    ),
    "tables named like documents": zipped(
        {
            "CITATION.cff": "title: x",
            "citations_1.csv": HALVES[0].to_csv(index=False),
            "citations_2.csv": HALVES[1].to_csv(index=False),
        }
    ),
    "zipped workbook": zipped({"README": "Hello", "t.xlsx": workbook(a=PLAIN)}),
    "decimals": PLAIN.assign(lat=[Decimal(str(a)) for a in LAT], price="1.234,5"),
    "files": [half.to_csv(index=False) for half in HALVES],
    "mixed formats": [HALVES[0].to_parquet(), HALVES[1].to_csv(index=False, sep=";", decimal=",")],
    "sheets": workbook(about=pd.DataFrame({"a": ["b"]}), jan=HALVES[0], feb=HALVES[1]),
    "zipped months": zipped(
        {f"{n}.csv": half.to_csv(index=False) for n, half in enumerate(HALVES)}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_container_gives_the_table(form):
    workload = read_table(FORMS[form], every="value")
    for each in (workload, read_table(FORMS[form], **workload.source.choices)):
        assert_places(each)
        assert times_of(each) == TIME.tolist()


@pytest.mark.parametrize("kind", [io.BytesIO, io.StringIO])
@pytest.mark.parametrize("taken", [-1, 100])
def test_a_buffer_that_was_read_starts_again(kind, taken):
    buffer = kind(TEXT.encode() if kind is io.BytesIO else TEXT)
    buffer.read(taken)
    assert_places(read_table(buffer))


def test_a_delimiter_can_be_given():
    assert_places(read_table(TEXT.replace(",", "~"), delimiter="~"))
    with pytest.raises(ValueError, match="delimiter must be one ASCII character"):
        read_table(TEXT, delimiter="::")


def test_rows_are_named_by_their_own_file(tmp_path):
    for name, half in zip(("jan.csv", "feb.csv"), HALVES, strict=True):
        half.mask(half == LAT[27]).to_csv(tmp_path / name, index=False)
    workload = read_table([tmp_path / "jan.csv", tmp_path / "feb.csv"])
    assert "row 4 of feb.csv" in warned(workload) and workload.name == "jan.csv and 1 more"
    PLAIN.assign(extra=1).to_csv(tmp_path / "mar.csv", index=False)
    with pytest.raises(ValueError, match=r"jan.csv and mar.csv .* only mar.csv has 'extra'"):
        read_table([tmp_path / "jan.csv", tmp_path / "mar.csv"])


def test_files_with_no_time_are_the_rounds_and_a_copy_is_doubted():
    workload = read_table([half.drop(columns=half.filter(regex="(?i)time")) for half in HALVES])
    assert [len(each.sites) for each in workload.rounds] == [25, 15]
    assert "'north' are in an earlier part too" in warned(
        read_table(workbook(all=PLAIN, north=PLAIN[LAT > 44.1]))
    )
    assert_places(read_table(FORMS["sheets"], sheet=["feb"]), LAT[25:], LON[25:])


@pytest.mark.long
@pytest.mark.parametrize("seed", range(60))
def test_a_random_table_in_a_random_dialect_reads_back(seed):
    dice = random.Random(seed)
    delimiter, names = dice.choice(",;\t|"), ["time", "lat", "lon", "note", "tags"]
    decimal = dice.choice("." if delimiter == "," else ".,")
    dice.shuffle(names)
    has_bare_quotes = delimiter != "," and dice.random() < 0.3
    letters = [*"ab 1é;|\t,", '"', "\n"]
    if has_bare_quotes:  # written by a program that never quotes, so its text has no delimiter
        letters = [each for each in letters if each not in (delimiter, "\n", '"')]
    spelling = dice.choice(
        ["%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d %b %Y %H:%M"]
    )
    tags = dice.choice([each for each in ",;|\t" if each in letters]).join(
        "abcde"[: dice.randint(1, 5)]
    )
    rows = [
        {
            "time": time.strftime(spelling),
            "lat": str(lat).replace(".", decimal),
            "lon": str(lon).replace(".", decimal),
            "note": ('"' if has_bare_quotes and dice.random() < 0.2 else "")
            + "n"
            + "".join(dice.choices(letters, k=dice.randint(0, 20))),
            "tags": tags,
        }
        for time, lat, lon in zip(TIME, LAT, LON, strict=True)
    ]
    ending, file = dice.choice(["\n", "\r\n"]), io.StringIO()
    file.write(dice.choice(["", "", f"Orders, spring{ending}{ending}"]))
    lines = [names, *([row[name] for name in names] for row in rows)]
    if has_bare_quotes:
        file.writelines(delimiter.join(line) + ending for line in lines)
    else:
        quoting = dice.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(
            lines
        )
    workload = read_table(
        file.getvalue().encode(dice.choice(["utf-8", "utf-8-sig", "utf-16"])), every="value"
    )
    assert_places(workload)
    assert times_of(workload) == TIME.tolist()


@pytest.mark.long
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", EXPECTED)
def test_a_cut_or_corrupt_file_gives_a_result_or_a_value_error(name):
    dice, whole = random.Random(name), (INPUTS / name).read_bytes()
    for _ in range(int(os.environ.get("CORRUPTIONS", 4))):
        data, at = bytearray(whole), dice.randrange(len(whole))
        how = dice.choice(["cut", "flip", "flip", "gap", "marks"])
        if how in ("cut", "gap"):
            del data[at : None if how == "cut" else at + dice.randint(1, 200)]
        for _ in range(dice.randint(1, 8) * (how in ("flip", "marks"))):
            byte = dice.randrange(256) if how == "flip" else dice.choice(b'",;\n-e[]{}:9 ')
            data[dice.randrange(len(data))] = byte
        with suppress(ValueError):
            workload = read_table(bytes(data))
            assert np.isfinite(workload.sites).all() and len(workload.rounds) >= 1


def test_a_number_is_a_sheets_position_and_text_is_its_name():
    book = workbook(**{"1": HALVES[0], "2": HALVES[1]})
    assert [len(read_table(book, sheet=each).source.points) for each in (1, "1")] == [15, 25]
