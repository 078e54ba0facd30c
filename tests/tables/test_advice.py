"""Every message that names a flag is provoked, and its advice is followed as it is written."""

import ast
import json
import pickle
import re
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

import learnmedian
from learnmedian import plan, read_table
from learnmedian.cli import main
from learnmedian.cli.flags import PLAN_READING, given_reading, parser
from learnmedian.core import notes
from learnmedian.core.notes import note_of
from learnmedian.dashboard.views.data.wording import for_page
from tests.tables.making import workbook

CITIES = np.array([(51.5, -0.12), (52.48, -1.9), (53.48, -2.24), (53.8, -1.55)])
NOISE = np.random.default_rng(0).normal(0, 0.02, (96, 2))
LAT, LON = (np.tile(CITIES, (24, 1)) + NOISE).round(5).T
DAY = pd.Series(pd.date_range("2024-03-01", periods=96, freq="3h"))
UK = pd.DataFrame({"day": DAY, "lat": LAT, "lon": LON})
EAST, NORTH = np.round(Transformer.from_crs(4326, 27700).transform(LAT, LON))
GRID = pd.DataFrame({"day": DAY, "Easting": EAST, "Northing": NORTH})
IN_METRES = np.column_stack([EAST, NORTH]).reshape(24, 4, 2).mean(axis=0)
TEXAS = np.array([30, -100]) + CITIES - CITIES[0]
LAEA = np.round(Transformer.from_crs(4326, 3035, always_xy=True).transform(LON, LAT))
KENYAN_TOWNS = np.array([(-1.286, 36.817), (-0.092, 34.768), (-0.303, 36.08), (0.514, 35.27)])
KENYA = (np.tile(KENYAN_TOWNS, (24, 1)) + NOISE).round(5)
FARMS = np.array([(53.2, 12.3), (53.35, 11.0), (52.95, 10.05), (52.75, 11.5)])  # far from towns
FIELDS = (np.tile(FARMS, (24, 1)) + NOISE).round(5)
PACKED = UK.assign(day=(DAY - pd.Timedelta(days=3)).dt.strftime("%d%m%y"))
ODD_DATES = UK.assign(day=(DAY - pd.Timedelta(days=3)).dt.strftime("%d|%m|%Y"))
LONG = pd.concat([UK] * 20).assign(note=["a"] * 1900 + ["a,b,c,d"] + ["a"] * 19)
PRICE = np.linspace(3, 90, 96).round(2)


def placed(**columns):
    return pd.DataFrame({"day": DAY, **columns})


def at(places, within=0.06):
    """A check that the centers are these."""

    def check(facts):
        found = sorted(list(each.values())[2:4] for each in facts["centers"])
        np.testing.assert_allclose(found, sorted(np.asarray(places).tolist()), atol=within)

    return check


def says(words):
    """A check that the answer has these words somewhere."""

    def check(facts):
        assert words in json.dumps(facts, ensure_ascii=False)

    return check


def is_served_today(facts):
    assert facts["mean_distance"]["current"] < 5  # km


class Case(NamedTuple):
    """A table whose message has `words`. The advice after them must lead to what `check` wants.

    `value` is what the user would put after a flag that comes with none.
    """

    table: object
    words: str
    check: object = at(CITIES)
    value: str = ""
    flags: tuple = ()
    sites: object = None


CASES = {
    "leftovers": Case(placed(a=PRICE, b=PRICE % 7), "are the coordinates", says('"b"')),
    "coarse degrees": Case(placed(p=PRICE, u=LAT.round(2), v=LON.round(2)), "If they lie"),
    "names swapped": Case(placed(lat=LON, lon=LAT), "If they lie near"),
    "beyond 90": Case(placed(lat=LON - 99.88, lon=LAT - 21.5), "two are swapped", at(TEXAS)),
    "letters swapped": Case(
        placed(lat=[f"{-v}W" for v in LON], lon=[f"{v}N" for v in LAT]), "swapped"
    ),
    "pair reversed": Case(
        placed(spot=[f"{b - 20}, {a - 20}" for a, b in zip(LAT, LON, strict=True)]),
        "other way round",
        at(CITIES - 20),
    ),
    "rival places": Case(
        UK.assign(end_lat=LAT - 21.5, end_lon=LON - 99.88), "For those", at(TEXAS)
    ),
    "unnamed degrees": Case(
        placed(f1=LAT, f2=LON, a=PRICE, b=PRICE % 7), "For other columns", says('"b"'), "a,b"
    ),
    "x and y at sea": Case(
        placed(x=LON / 10 - 30, y=LAT / 10 - 35), "taken as a plane", at(CITIES / 10 - (35, 30))
    ),
    "three on a sphere": Case(
        UK.assign(z=PRICE),
        "choose two columns",
        value="lat,lon",
        flags=("--metric", "haversine", "--coordinates", "lat,lon,z"),
    ),
    "known grid": Case(GRID, "would lie near"),
    "mistyped system": Case(GRID, "name the right one", value="27700", flags=("--crs", "277000")),
    "unknown grid": Case(
        placed(x=LAEA[0], y=LAEA[1]), "may be projected coordinates", value="EPSG:3035"
    ),
    "northing first": Case(placed(x=NORTH, y=EAST), "If they lie near", flags=("--crs", "27700")),
    "northing first, off the Earth": Case(
        placed(x=LAT - 21.5, y=LON - 99.88),
        "is the northing",
        at(TEXAS),
        flags=("--crs", "4326"),
    ),
    "which columns are the grid": Case(
        placed(p=PRICE, a=EAST, b=NORTH), "choose those two", value="a,b", flags=("--crs", "27700")
    ),
    "width and length": Case(
        placed(Breite=PRICE.round(), Länge=PRICE.round() % 7), "plain numbers", says('"units"')
    ),
    "prices": Case(placed(price_x=PRICE, price_y=PRICE % 7), "on a plane", says('"price_y"')),
    "coarse x and y": Case(placed(x=LON.round(2), y=LAT.round(2)), "If they lie near"),
    "swapped, both on land": Case(
        placed(lat=KENYA[:, 1], lon=KENYA[:, 0]), "If they lie near", at(KENYAN_TOWNS)
    ),
    "swapped, and at sea": Case(
        placed(lat=FIELDS[:, 1], lon=FIELDS[:, 0]), "are swapped, and they lie", at(FARMS)
    ),
    "whole metres": Case(placed(lat=NORTH, lon=EAST), "If they are metres", value="EPSG:27700"),
    "whole metres, flat": Case(
        placed(lat=NORTH, lon=EAST), "--crs), or", at(IN_METRES[:, ::-1], 6000)
    ),
    "metres": Case(
        placed(lat=NORTH + 0.5, lon=EAST), "are projected coordinates", value="EPSG:27700"
    ),
    "metres, flat": Case(
        placed(lat=NORTH + 0.5, lon=EAST), "not places on Earth", at(IN_METRES[:, ::-1], 6000)
    ),
    "beyond 360": Case(
        placed(lat=LAT, lon=LON + 999), "not degrees", at(CITIES + np.array([0, 999]))
    ),
    "strays": Case(
        pd.concat([UK, UK.iloc[:3].assign(lat=0.0, lon=0.0)]),
        "To leave strays out",
        flags=("--strays", "keep"),
    ),
    "weight": Case(
        UK.assign(population=np.arange(96) % 5 + 1), "looks like a weight", says("its population")
    ),
    "other dates": Case(
        UK.assign(closed=DAY + pd.DateOffset(years=1)), "holds dates or times too", says("2025-03")
    ),
    "sparse dates": Case(
        UK.assign(day=DAY.where(np.arange(96) % 3 == 0)), "too few rows", says("2024-03")
    ),
    "sawtooth": Case(
        UK.drop(columns="day").assign(t=np.arange(96) % 12), "again and again", says("12 rounds")
    ),
    "odd dates": Case(ODD_DATES, "could not be read", says("2024-03"), "%d|%m|%Y"),
    "odd dates, chosen": Case(
        ODD_DATES, "Most of column", says("2024-03"), "%d|%m|%Y", ("--time", "day")
    ),
    "day first, with no separators": Case(PACKED, "could not be read", says("2024-03"), "%d%m%y"),
    "day first, chosen": Case(
        PACKED, "ordered as plain numbers", says("2024-03"), "%d%m%y", ("--time", "day")
    ),
    "other sheet": Case(workbook(a=placed(x=PRICE, y=PRICE % 7), b=UK), "other columns", value="b"),
    "stacked sheets": Case(
        workbook(a=UK.assign(lat=LAT - 5), b=UK), "To read only some", value="b"
    ),
    "delimiter": Case(
        LONG.to_csv(index=False, sep=";").encode(),
        "do not line up",
        value=";",
        flags=("--delimiter", ","),
    ),
    "wrong encoding": Case(
        UK.assign(shop=[f"Süd {n}" for n in range(96)]).to_csv(index=False).encode("cp1252"),
        "cannot be read as ascii",
        says("Süd"),
        "cp1252",
        ("--encoding", "ascii"),
    ),
    "guessed encoding": Case(
        UK.assign(shop=[f"Plzeň {n}" for n in range(96)]).to_csv(index=False).encode("cp1250"),
        "If names look wrong",
        says("Plzeň"),
        "cp1250",
    ),
    "sites in a grid": Case(
        UK,
        "points' columns and units",
        is_served_today,
        "EPSG:27700",
        ("--current", "sites.csv"),
        GRID.iloc[:4, 1:],
    ),
    "sites with the northing first": Case(
        UK,
        "If they lie near",
        is_served_today,
        flags=("--current", "sites.csv", "--sites-crs", "27700"),
        sites=pd.DataFrame({"x": NORTH[:4], "y": EAST[:4]}),
    ),
    "sites on Earth, and points in a grid": Case(
        GRID,
        "the points' own system",
        is_served_today,
        "EPSG:27700",
        ("--current", "sites.csv", "--sites-latitude", "lat"),
        UK.iloc[:4, 1:],
    ),
    "no coordinates": Case(
        UK, "No coordinates are chosen", at(CITIES), "lat,lon", ("--coordinates", "")
    ),
    "nothing to keep": Case(
        UK, "none were given", at(CITIES), "sites.csv", ("--keep-current",), UK.iloc[:2, 1:]
    ),
    "a site that must stay": Case(
        UK,
        "To keep a site",
        says('"kept": true'),
        flags=("--candidates", "sites.csv", "--current", "sites.csv"),
        sites=UK.iloc[:4, 1:].assign(status="required"),
    ),
}


def attempt(capsys, *words):
    """`learnmedian plan`'s object or `None`, and all that it said."""
    status = main(["plan", *map(str, words), "-k", "4", "--json"])
    out, said = capsys.readouterr()
    return json.loads(out) if status == 0 else None, " ".join((said + out).split())


def write(case):
    table = case.table if isinstance(case.table, bytes) else case.table.to_csv(index=False).encode()
    Path("table").write_bytes(table)
    if case.sites is not None:
        case.sites.to_csv("sites.csv", index=False)


@pytest.mark.parametrize("name", CASES)
def test_the_advice_leads_to_the_right_answer(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(case := CASES[name])
    _, said = attempt(capsys, "table", *case.flags)
    assert case.words in said
    advice = re.search(r"set [^(]*\((--[^)]*)\)", said.split(case.words, 1)[1])
    flags = shlex.split(advice[1]) + ([case.value] if case.value else [])
    facts, said_again = attempt(capsys, "table", *case.flags, *flags)
    assert facts, said_again
    case.check(facts)


@pytest.mark.parametrize("name", CASES)
def test_a_page_words_the_advice_by_its_controls(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(case := CASES[name])
    flags = parser().parse_args(["plan", "table", *map(str, case.flags)])
    try:
        workload = read_table("table", **PLAN_READING | given_reading(flags))
        sites = flags.current, flags.keep_current, flags.candidates
        reading = {name: each for name, each in vars(flags).items() if name.startswith("sites_")}
        said = plan(workload, 4, *sites, **reading).notes
    except ValueError as error:
        said = [error]
    (message,) = (each for each in said if case.words in str(each))
    shown = for_page(message).replace("\\", "")
    assert "(--" in str(message) and "(--" not in shown and re.search("“.+”", shown)
    assert note_of(pickle.loads(pickle.dumps(message))).parts == note_of(message).parts


def test_a_users_text_is_never_taken_for_advice_or_quoted_for_a_shell():
    names = "set crs (--crs) date", "driver's date"
    table = UK.iloc[:, 1:].assign(**dict.fromkeys(names, UK.iloc[:, 0]))
    (warning,) = (each for each in read_table(table).notes if "holds dates" in each)
    shown = for_page(warning).replace("\\", "")
    assert names[0] in shown and shown.endswith("set “Time” to driver's date.")
    assert shlex.split(warning.rpartition("(")[2][:-2]) == ["--time", names[1]]


@pytest.mark.long
def test_no_advice_lacks_a_case(tmp_path, monkeypatch, capsys):
    """The cases reach every call of `how_to_set` in a function of the library."""
    wanted = {
        (str(path), call.lineno)
        for path in Path(learnmedian.__file__).parent.rglob("*.py")
        if "dashboard" not in path.parts  # whose advice no command can give
        for function in ast.walk(ast.parse(path.read_text()))
        if isinstance(function, ast.FunctionDef)
        for call in ast.walk(function)
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "how_to_set"
    }
    reached, real = set(), notes.how_to_set

    def recording(*option, **values):
        caller = sys._getframe(1)
        reached.add((caller.f_code.co_filename, caller.f_lineno))
        return real(*option, **values)

    for module in [each for name, each in sys.modules.items() if name.startswith("learnmedian")]:
        if vars(module).get("how_to_set") is real:
            monkeypatch.setattr(module, "how_to_set", recording)
    monkeypatch.chdir(tmp_path)
    for case in CASES.values():
        write(case)
        attempt(capsys, "table", *case.flags)
    assert len(wanted) > 20 and wanted - reached == set()
