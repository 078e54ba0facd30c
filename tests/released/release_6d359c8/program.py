"""A user's program, written against release 6d359c8: each name, flag and column that it added.

It runs in an empty folder, and fails if anything has gone or changed its meaning.
"""

import inspect
import io
import json
import sys
from contextlib import redirect_stdout
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pandas as pd

from learnmedian import OnlineKMedian, make_workload, plan, read_table, replay, run

COMMAND = entry_points(group="console_scripts")["learnmedian"].load()
GOAL = {"objective": "total", "period": 6, "move_cost": 2.0, "fill": "oldest"}
MINE = """
class Mine:
    def __init__(self, k, seed, metric, skip=0):
        self.rows = slice(skip, skip + k)

    def partial_fit(self, X, sample_weight):
        self.cluster_centers_ = X[self.rows]
"""


def shell(line):
    sys.argv = ["learnmedian", *line.split()]
    with redirect_stdout(io.StringIO()) as printed:
        try:
            status = COMMAND()
        except SystemExit as stop:
            status = stop.code
    assert status == 0
    return printed.getvalue()


def opens_with(function, *names):
    """Arguments may be given by position, so their order is part of the promise."""
    return tuple(inspect.signature(function).parameters)[: len(names)] == names


def has_columns(table, names):
    return set(table) >= set(names.split())


assert opens_with(plan, "workload", "k", "current", "keep_current", "candidates", "move_cost")
assert opens_with(replay, "result", "learner")
assert OnlineKMedian(**GOAL).get_params().items() >= GOAL.items()
assert set(shell("list").split()) >= {"vans", "flights", "rush-hours", "sliding-window"}
assert all(flag in shell("--help") for flag in ("--address", "--learner"))

# A custom learner, as a class, as a partial and as an estimator, under the new options.
Path("mine.py").write_text(MINE)
exec(MINE, scope := {})
Mine = scope["Mine"]
learners = [
    "adaptive",
    "deterministic",
    "sliding-window",
    ("Mine", Mine),
    ("second", partial(Mine, skip=1)),
    ("made", Mine(3, 0, "euclidean")),
]
workload = make_workload("rush-hours")
result = run(workload, 3, learners, **GOAL)
assert np.array_equal(result.centers["Mine"][0], workload.rounds[0].points[:3])
assert np.array_equal(result.centers["second"][0], workload.rounds[0].points[1:4])
assert np.array_equal(result.cost["made"], result.cost["Mine"]) and result.warning == ""
assert np.allclose(result.loss["Mine"], result.cost["Mine"] + 2 * result.moved["Mine"])
assert has_columns(result.to_frame(), "learner round cost loss ratio regret moved")
result.save("saved")
assert has_columns(pd.read_csv("saved/metrics.csv"), "moved") and Path("saved/replay.html").exists()

facts = json.loads(
    shell(
        "run rush-hours --learner mine.py:Mine --learner adaptive --learner deterministic "
        "--objective total --period 6 --move-cost 2 --fill oldest --json"
    )
)
assert facts["objective"] == "total"
for name in ("Mine", "adaptive", "deterministic"):
    assert facts["ratio"][name] == result.ratio[name][-1]
    assert np.isclose(facts["served"][name], result.cost[name].sum())
    assert np.isclose(facts["moved"][name], result.moved[name].sum())
assert json.loads(shell("--learner mine.py:Mine run vans --period none --json"))["ratio"]["Mine"]

assert replay(result)._repr_html_().startswith("<iframe")
replay(result, "adaptive").save("close.html")
assert "<script" in Path("close.html").read_text(encoding="utf-8")

# Two towns, in two files, with one stray row at 0, 0.
random, day = np.random.RandomState(0), np.repeat(np.arange(18), 8)
towns = np.array([(53.8, -1.55), (53.48, -2.24)])[np.arange(len(day)) % 2]
table = pd.DataFrame(towns + random.normal(0, 0.02, towns.shape), columns=["lat", "lon"]).round(4)
table["date"] = (np.datetime64("2024-03-01") + day).astype(str)
table["shop"] = [f"shop {row}" for row in range(len(day))]
table.loc[5, ["lat", "lon"]] = 0
table[:72].to_csv("early.csv", sep="~", index=False)
table[72:].to_csv("late.csv", sep="~", index=False)
today = pd.DataFrame({"name": ["Old"], "lat": [53.6], "lon": [-1.9]})
plots = pd.DataFrame({"name": ["A", "B", "C"], "lat": [53.8, 53.5, 54], "lon": [-1.5, -2.2, -2]})
today.to_csv("today.csv", index=False)
plots.to_csv("plots.csv", index=False)

workload = read_table(["early.csv", "late.csv"], delimiter="~", strays="drop", label="shop")
assert len(workload.rounds) == 18 and len(workload.sites) == len(table) - 1
with pd.ExcelWriter("book.xlsx") as book:
    for name in ("a", "b", "c"):
        table[72:].to_excel(book, sheet_name=name, index=False)
assert read_table("book.xlsx", sheet=["a", "b"], label=False).rounds[0].weights.sum() == 16
assert "8 rounds" in shell("run book.xlsx --sheet a --sheet b --no-label --strays keep")

told = []
answer = plan(workload, 3, today, True, plots, 0.5, seed=1, progress=lambda *_: told.append(1))
assert list(answer.mean_distance) == ["fixed", "moving", "current"] and told
assert answer.recommendation == "fixed" and answer.status == "proved optimal"
assert sorted(answer.fixed_centers["name"]) == ["A", "B", "Old"] and answer.notes
for centers in (answer.fixed_centers, answer.next_centers):
    assert has_columns(centers, "center name lat lon share mean_distance p90_distance kept")
assert "2024-03-19" in answer.next_round and "Recommended" in str(answer)
assert has_columns(answer.by_k, "k mean_distance saving") and answer.by_cycle.empty
assert answer.share_within(15) == 1 and answer.share_within(15, "current") == 0
assert plan(workload, 2).fixed_centers["name"].str.startswith("shop").all()
answer.save("plan")

facts = json.loads(
    shell(
        "plan early.csv late.csv -k 3 --current today.csv --keep-current --candidates plots.csv "
        "--move-cost 0.5 --within 15 --seed 1 --delimiter ~ --strays drop --label shop "
        "--json --out out"
    )
)
assert has_columns(facts, "k unit recommendation answer method next_round fixed_centers by_k")
assert facts["mean_distance"] == answer.mean_distance and facts["share_within"]["fixed"] == 1
for folder in map(Path, ("plan", "out")):
    for stem in ("fixed_centers", "next_centers", "current_sites"):
        assert has_columns(pd.read_csv(folder / f"{stem}.csv"), "center name lat lon share")
        assert json.loads((folder / f"{stem}.geojson").read_bytes())["features"]
    assert has_columns(pd.read_csv(folder / "by_k.csv"), "k mean_distance saving")
    assert has_columns(pd.read_csv(folder / "allowed_sites.csv"), "name lat lon")
    assert has_columns(
        pd.read_csv(folder / "assignments.csv"), "lat lon shop center center_name distance status"
    )
    assert (folder / "report.html").is_file()
