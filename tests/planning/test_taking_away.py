"""A plan's files, its command, and the code that repeats it."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics.pairwise import haversine_distances

from learnmedian import make_workload, plan, read_table
from learnmedian.cli import main
from learnmedian.evaluation.exports import snippets
from tests.planning.orders import DEPOTS, NASTY, orders


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orders().to_csv("orders.csv", index=False)
    DEPOTS.to_csv("depots.csv", index=False)


def facts(capsys, *flags):
    assert main(["plan", "orders.csv", "--json", *flags]) == 0
    out, said = capsys.readouterr()
    return json.loads(out, parse_constant=pytest.fail), said


def test_the_command_leaves_strays_out_and_says_which(capsys):
    given, said = facts(capsys, "-k", "3", "--current", "depots.csv", "--within", "2")
    answer = plan(read_table("orders.csv", strays="drop"), 3, DEPOTS)
    assert "Left out 1 stray row" in said and "row 9" in said
    assert given["mean_distance"] == answer.mean_distance
    assert given["share_within"]["current"] == answer.share_within(2, "current")
    for name in ("fixed_centers", "next_centers"):
        assert given[name] == getattr(answer, name).to_dict("records")
        assert {"Breite", "Länge", "name", "share", "mean_distance"} <= set(given[name][0])
    kept = facts(capsys, "-k", "3", "--strays", "keep")[0]
    assert (0, 0) in [(each["Breite"], each["Länge"]) for each in kept["fixed_centers"]]


def test_the_printed_answer_comes_first_and_cannot_steer_the_terminal(capsys):
    DEPOTS.assign(name=["\x1b[2Jgone", "b"]).to_csv("depots.csv", index=False)
    assert main(["plan", "orders.csv", "-k", "3", "--current", "depots.csv", "--keep-current"]) == 0
    lines = (out := capsys.readouterr().out).splitlines()
    assert lines[0] == "orders.csv · 599 rows · 30 days · 1 stray row left out"
    assert lines[2].startswith("Recommended: the 3 fixed centers, 2 of them kept. The mean")
    assert "gone" in out and "\x1b" not in out and "not along roads" in out


@pytest.mark.parametrize(
    "flags", [["--keep-current"], ["--within", "-1"], ["--candidates", "depots.csv"]]
)
def test_a_refusal_is_one_message(flags, capsys):
    assert main(["plan", "orders.csv", *flags]) == 2
    out, said = capsys.readouterr()
    assert not out and said.count("\n") == 1


def test_the_files(tmp_path):
    answer = plan(read_table("orders.csv", strays="drop"), 3, "depots.csv", True)
    answer.save("out")
    table = answer.fixed_centers
    assert NASTY in table["name"].tolist()
    written = pd.read_csv("out/fixed_centers.csv", encoding="utf-8-sig")
    assert f"'{NASTY}" in written["name"].tolist()
    np.testing.assert_allclose(written.mean_distance, table.mean_distance)
    features = json.loads((tmp_path / "out/fixed_centers.geojson").read_bytes())["features"]
    places = [each["geometry"]["coordinates"] for each in features]
    assert places == table[["Länge", "Breite"]].to_numpy().tolist()
    assert [each["properties"]["name"] for each in features] == table["name"].tolist()
    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert NASTY not in report and "&lt;img" in report and "GeoNames" in report
    assert report.index("Recommended: the 3 fixed") < report.index("data-bytes")
    rows = pd.read_csv("out/assignments.csv", encoding="utf-8-sig")
    assert rows.status[7] == "skipped" and len(rows) == 600
    np.testing.assert_allclose(rows.groupby("center").distance.mean(), table.mean_distance)
    again = plan(answer.workload, 3, "out/current_sites.csv", True)
    assert again.mean_distance == answer.mean_distance


def test_no_input_is_overwritten():
    DEPOTS.to_csv("current_sites.csv", index=False)
    with pytest.raises(ValueError, match="would overwrite"):
        plan(read_table("orders.csv"), 3, "current_sites.csv").save(".")


@pytest.mark.parametrize("name", ["stars", "hypersphere", "rush-hours"])
def test_any_workload_can_be_planned_and_saved(name, tmp_path):
    shape = {"stars": {"rounds": 9}, "hypersphere": {"rounds": 9, "reveal": 3, "dimensions": 5}}
    plan(make_workload(name, **shape.get(name, {})), 2).save("out")
    names = {path.name for path in (tmp_path / "out").iterdir()}
    assert {"report.html", "by_k.csv"} <= names and "fixed_centers.geojson" not in names
    assert ("by_cycle.csv" in names) == (name == "rush-hours")


def test_columns_with_our_names_keep_them(capsys):
    orders().rename(columns={"Breite": "share", "Länge": "name"}).to_csv("orders.csv", index=False)
    center = facts(capsys, "--coordinates", "share,name", "--out", "out")[0]["fixed_centers"][0]
    assert center["share"] > 50 and center["learnmedian_share"] < 1


@pytest.mark.parametrize("strays", ["keep", "drop"])
def test_the_code_repeats_the_plan(strays, capsys):
    workload, scope = read_table("orders.csv", every="2D", strays=strays), {}
    options = {"current": "depots.csv", "keep_current": True, "move_cost": 0.5}
    arguments = ["orders.csv"], workload.about.source.choices, 4, options
    expected = plan(workload, 4, **options).mean_distance
    assert main([*snippets.plan_as_command(*arguments)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["mean_distance"] == expected
    exec(snippets.plan_as_python(*arguments), scope)
    assert scope["answer"].mean_distance == expected


def test_if_todays_sites_are_recommended_the_rows_are_assigned_to_them():
    workload = read_table("orders.csv", strays="drop")
    best = plan(workload, 3).fixed_centers[["Breite", "Länge"]]
    today = (best[::-1] + 0.0002).assign(name=["C", "B", "A"])
    answer = plan(workload, 3, today)
    answer.save("out")
    rows = pd.read_csv("out/assignments.csv", encoding="utf-8-sig").query("status == 'served'")
    km = 6371.0088 * haversine_distances(
        *(np.radians(each[best.columns]) for each in (rows, today))
    )
    assert answer.recommendation == "current"
    assert rows.center_name.tolist() == today["name"].iloc[km.argmin(axis=1)].tolist()
    np.testing.assert_allclose(rows.distance, km.min(axis=1), atol=1e-6)
