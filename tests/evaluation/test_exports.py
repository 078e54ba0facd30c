import csv
import io
import json
import re
import shlex

import mslex
import numpy as np
import pandas as pd
import pytest

from learnmedian import make_workload, read_table, run
from learnmedian.cli import main
from learnmedian.evaluation.exports import snippets
from learnmedian.evaluation.exports import tables as export
from learnmedian.evaluation.exports.files import to_csv
from learnmedian.evaluation.exports.snippets import SHELLS

RANDOM = np.random.default_rng(0)
ORDERS = pd.DataFrame(
    {
        "Day": np.repeat(
            ["2024-01-01", "2024-01-02", "2024-01-03", "2024-01-05", "2024-01-06"], [6, 6, 1, 6, 1]
        ),
        "lon": RANDOM.uniform(170, 200, 20).round(3),
        "lat": RANDOM.uniform(-9, -1, 20).round(3),
        "=center": ["=1+1", "@cmd", "-5", "+x"] * 5,
        "status": "paid",
    }
)
ORDERS.loc[7, "lat"] = np.nan


@pytest.fixture(scope="module")
def tables():
    result = run(read_table(ORDERS.to_csv(index=False, sep=";", decimal=","), every="1D"), 2)
    return {
        name: pd.read_csv(io.BytesIO(to_csv(make(result)))) for name, make in export.TABLES.items()
    }


def test_centers_are_in_the_users_names_units_and_times(tables):
    centers = tables["centers.csv"]
    assert list(centers) == ["learner", "round", "center", "Day", "lat", "lon"]
    assert centers.Day.unique().tolist() == ["2024-01-02", "2024-01-03 to 2024-01-05"]
    for table in (centers, tables["next_centers.csv"], tables["fixed_centers.csv"]):
        assert len(table.merge(ORDERS, on=["lat", "lon"])) == len(table)


def test_each_row_has_its_round_and_center(tables):
    rows = tables["assignments.csv"]
    assert rows["round"].fillna(-1).tolist() == [0] * 6 + [1, -1, 1, 1, 1, 1] + [2] * 7 + [3]
    assert rows.learnmedian_status[[0, 6, 7, 19]].tolist() == [
        "starts the learner",
        "scored",
        "skipped",
        "too few to score",
    ]
    assert (rows.status == "paid").all() and rows.center.notna().sum() == 13
    np.testing.assert_allclose(
        rows.groupby("round").distance.sum()[[1, 2]], tables["metrics.csv"].cost
    )


def test_formulas_stay_text_and_numbers_stay_numbers(tables):
    rows = tables["assignments.csv"]
    assert rows["'=center"][:4].tolist() == ["'=1+1", "'@cmd", "-5", "'+x"]
    np.testing.assert_array_equal(rows.lat, ORDERS.lat)


@pytest.mark.parametrize("source", ["it's a table.csv", "small-drifts"])
def test_the_code_repeats_the_run(source, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if source.endswith(".csv"):
        ORDERS.rename(columns={"lon": "a, b", "lat": "-c"}).to_csv(source, index=False)
        workload, shape = read_table(source, standardise=True, every=5), {}
    else:
        shape = {"rounds": 20, "drift": 0.5}
        workload = make_workload(source, 2, 7, **shape)
    options = {"step_size": 3.0, "cap": True, "fill": "oldest"}
    options |= {"objective": "total", "period": None, "move_cost": 0.25}
    result = run(workload, 2, ["randomized", "adaptive"], 7, **options)
    final, scope = {name: ratio[-1] for name, ratio in result.ratio.items()}, {}
    assert main([*snippets.as_command(result, source, shape)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ratio"] == final
    exec(snippets.as_python(result, source, shape), scope)
    assert {name: ratio[-1] for name, ratio in scope["result"].ratio.items()} == final


@pytest.mark.parametrize("cell", ["=A1", "+A1", "-A1", "-2+3", "@A1", " =A1", "\tA1", "\rA1"])
def test_every_start_of_a_formula_is_defused(cell):
    written = to_csv(pd.DataFrame({cell: [cell, "-2.5"]}))
    assert list(csv.reader(io.StringIO(written.decode(), newline=""))) == [
        [f"'{cell}"],
        [f"'{cell}"],
        ["-2.5"],
    ]


def powershell_split(line):
    """Bare words, and single-quoted ones, in which a doubled quote stands for itself."""
    words = re.findall(r"(?:^| )(?:'((?:[^'’]|''|’’)*)'|([\w=./-]+))(?= |$)", line)
    return [bare or quoted.replace("''", "'").replace("’’", "’") for quoted, bare in words]


@pytest.mark.parametrize(
    ("shell", "split"),
    [
        ("macOS and Linux", shlex.split),
        ("PowerShell", powershell_split),
        ("Command Prompt", mslex.split),
    ],
)
def test_a_command_is_quoted_for_each_shell(shell, split):
    words = [
        "learnmedian",
        "it's a table.csv",
        '--coordinates="a, b",$c',
        "R&D’s (100%)",
        "a^b|c",
        "ü\\",
    ]
    assert split(SHELLS[shell](words)) == words


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_cell_is_a_formula_wherever_a_spreadsheet_splits(separator):
    texts = ["a;=1+1", "a\t@b", 'a;"=1', "a,b; +c", "a\n-b", "=a;=b", "a;-1+cmd"]
    written = to_csv(pd.DataFrame({"n": 1, "b;=c": texts, "place": "53.8;-1.5"})).decode()
    rows = csv.reader(io.StringIO(written, newline=""), delimiter=separator)
    risky = {cell for row in rows for cell in row if cell.lstrip()[:1] in tuple("=+-@")}
    assert risky <= {"-1.5"} and written.count("53.8;-1.5") == len(texts)
