"""A user's program, written against release 684f1ef: each name, flag and column that it added.

It runs in an empty folder, and fails if anything has gone or changed its meaning.
"""

import inspect
import io
import json
import sys
from contextlib import redirect_stdout
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pandas as pd

from learnmedian import changes, make_workload, plan, read_table, run, stress, study

COMMAND = entry_points(group="console_scripts")["learnmedian"].load()


def shell(line):
    sys.argv = ["learnmedian", *line.split()]
    with redirect_stdout(io.StringIO()) as printed:
        try:
            status = COMMAND()
        except SystemExit as stop:
            status = stop.code
    assert status == 0
    return printed.getvalue()


def opens_with(function, names):
    """Arguments may be given by position, so their order is part of the promise."""
    return list(inspect.signature(function).parameters)[: len(names.split())] == names.split()


def has_columns(table, names):
    return set(table) >= set(names.split())


class Fails:
    def partial_fit(self, X):
        raise RuntimeError("on purpose")


assert opens_with(study, "workloads k learners vary seeds jobs")
assert opens_with(stress, "learner k seed") and opens_with(changes, "workload")
assert all(flag in shell("site --help") for flag in ("--add", "-k", "--time"))

# A study, with its default learners.
results = study({"mine": "orbit"}, k=3, vary={"rounds": [6, 8]}, seeds=2, jobs=1, objective="total")
runs, summary = results.to_frame(), results.summary()
assert list(runs.learner.unique()) == ["deterministic", "adaptive", "leader", "previous"]
assert has_columns(runs, "workload rounds seed learner ratio mean_loss cost moved seconds")
assert has_columns(summary, "seeds ratio ratio_error mean_loss mean_loss_error wins")
assert has_columns(summary, "difference difference_error")
assert {"best"} <= set(summary.verdict) <= {"best", "behind", "unsure"}
alone = run(make_workload("orbit", 3, 1, rounds=8), 3, ["previous"], 1, objective="total")
assert runs.ratio.iloc[-1] == alone.ratio["previous"][-1] and results.notes
results.save("study")

facts = json.loads(
    shell(
        "study orbit -k 3 --vary rounds=6,8 --seeds 2 --jobs 1 --objective total --json --out out"
    )
)
assert has_columns(facts, "headline summary runs failures")
assert [each["ratio"] for each in facts["runs"]] == runs.ratio.tolist()
for folder in map(Path, ("study", "out")):
    assert has_columns(pd.read_csv(folder / "runs.csv"), " ".join(runs))
    assert has_columns(pd.read_csv(folder / "summary.csv"), " ".join(summary))
    assert (folder / "table.tex").is_file() and (folder / "report.html").is_file()

failed = study(["orbit"], 3, ["previous", ("fails", Fails)], seeds=1, jobs=1, rounds=6)
assert "on purpose" in failed.failures.error[0] and failed.to_frame().ratio.isna().sum() == 1

# The search for a hard scenario.
hard = stress("frozen", 2, 0, jobs=1)
assert hard.excess > 1 and hard.is_sure in (True, False) and not hard.crashes
assert hard.rival in set(hard.study.to_frame().learner)
hard.save("hard.json")
shell("stress --learner frozen -k 2 --seed 0 --jobs 1 --out again.json")
assert Path("again.json").read_text() == Path("hard.json").read_text()
assert make_workload("hard.json", rounds=20).rounds

# Changes, and a plan after one. Two towns, of which one moves east on the 25th day.
found = changes(make_workload("sudden-jump"))
assert found["round"].tolist() == found["until"].tolist() == [50, 110]
assert has_columns(found, "when size") and has_columns(found.attrs, "summary period odd_round")

random, day = np.random.RandomState(0), np.repeat(np.arange(48), 12)
towns = np.array([(53.8, -1.55), (53.48, -2.24)])[np.arange(len(day)) % 2]
towns[(day >= 24) & (towns[:, 0] > 53.7), 1] += 0.5
table = pd.DataFrame(towns + random.normal(0, 0.02, towns.shape), columns=["a", "b"]).round(4)
table["stamp"] = pd.to_datetime(np.datetime64("2024-03-01") + day).strftime("%d_%m_%Y")
table.to_csv("orders.csv", index=False)
today = pd.DataFrame({"p": [53.8, 53.48], "q": [-1.55, -2.24]})
today.to_csv("today.csv", index=False)

READING = "--time stamp --date-format %d_%m_%Y --latitude a --longitude b"
workload = read_table("orders.csv", "stamp", latitude="a", longitude="b", date_format="%d_%m_%Y")
ran = json.loads(shell(f"run orders.csv {READING} --json"))
assert [each["round"] for each in ran["changes"]] == [24] and "2024-03-25" in ran["drift"]

answer = plan(workload, 2, today, move_cost=50, sites_latitude="p", sites_longitude="q")
assert answer.recommendation == "recent" and answer.centers.equals(answer.recent_centers)
share, low, high = answer.saving
price, rounds = answer.payback
assert 0 < low < share < high and price > 0 and rounds > 0 and "recent" in answer.mean_distance
planned = json.loads(
    shell(
        f"plan orders.csv -k 2 {READING} --current today.csv --sites-latitude p "
        "--sites-longitude q --move-cost 50 --json --out plan"
    )
)
assert planned["mean_distance"] == answer.mean_distance and planned["warnings"]
assert Path("plan/recent_centers.csv").is_file() and Path("plan/recent_centers.geojson").is_file()

grid = pd.DataFrame(random.normal((430_000, 434_000), 900, (40, 2)), columns=["x", "y"])
assert np.allclose(read_table(grid, crs="EPSG:27700").sites.mean(axis=0), (53.8, -1.55), atol=0.02)
