"""A user's program, written against release 9bce435: each public name, flag and export column.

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

from learnmedian import OnlineKMedian, Workload, make_workload, read_table, run, solve_kmedian

COMMAND = entry_points(group="console_scripts")["learnmedian"].load()
LEARNERS = "fractional deterministic randomized adaptive leader previous frozen minibatch-kmeans"
WORKLOADS = """uniform-square uniform-rectangle multiple-clusters hypersphere oscillating
scale-changes small-drifts birds earthquakes sudden-jump orbit hand-over seasons birth-and-death
split-and-merge outlier-bursts adversary stars unseen-clusters leader-trap"""
OPTIONS = {"step_size": 2.0, "cap": True, "thresholds": "proved", "max_candidates": 50}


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


assert opens_with(run, "workload", "k", "learners", "seed")
assert opens_with(make_workload, "name", "k", "seed")
assert opens_with(read_table, "source", "time", "coordinates", "weight", "every", "metric")
assert opens_with(solve_kmedian, "distances", "k", "weights", "time_limit")
assert opens_with(Workload.from_rounds, "rounds", "weights", "metric")

X = np.random.RandomState(0).random_sample((60, 2)).round(3)
model = OnlineKMedian(
    2, algorithm="paper", rounding="randomized", metric="manhattan", random_state=1, **OPTIONS
)
model.fit(X, None, np.ones(60), np.arange(60) // 10).partial_fit(X[:2], sample_weight=[1, 2])
assert (model.n_rounds_, model.n_joined_, model.n_retired_, len(model.labels_)) == (6, 1, 0, 2)
assert model.cluster_centers_.shape == (2, 2) and len(model.mass_) == len(model.candidates_)
assert (model.predict(X) == model.transform(X).argmin(axis=1)).all()
assert np.isclose(model.score(X), -model.transform(X).min(axis=1).sum())
assert OnlineKMedian().fit_predict(X).shape == (60,)

solution = solve_kmedian([[0, 4, 9], [4, 0, 6], [9, 6, 0], [8, 5, 1]], 2, [3, 1, 1, 1], 10)
assert solution.centers.tolist() == [0, 2] and solution.cost == solution.lower_bound == 5
assert solution.proven and solution.gap == 0 and solution.status == "proved optimal"

workload = Workload.from_rounds([[[0], [1]], [[1], [5], [5]]], [[1, 1], None], "euclidean")
assert workload.sites.tolist() == [[0], [1], [5]] and workload.notes == ()
assert workload.rounds[1].points.tolist() == [[1], [5]]
assert workload.rounds[1].weights.tolist() == [1, 2]
assert (workload.name, workload.columns, workload.labels) == ("workload", (), ())
assert workload.events == () and workload.clusters is None and workload.theorem is None

workload, told = make_workload("oscillating", k=2, seed=4, rounds=30), []
assert workload.events[0].round == 3 and workload.cluster_names == ("cluster 1", "cluster 2")
result = run(
    workload,
    2,
    LEARNERS.split(),
    4,
    regularizer="squared",
    progress=lambda task, share: told.append(share),
    **OPTIONS,
)
for scores in (result.loss, result.ratio, result.regret):
    assert list(scores) == LEARNERS.split() and scores["frozen"].shape == (30,)
assert result.centers["leader"].shape == (30, 2, 2) and "fractional" not in result.centers
assert result.next_centers["leader"].shape == (2, 2) and told and result.notes == ()
assert result.hindsight.proven and result.workload.sites[result.hindsight.centers].shape == (2, 2)
assert np.allclose(result.optima.costs, result.optima.lower_bounds)
dynamic = result.dynamic()
assert len(dynamic.rounds) == len(dynamic.costs) == len(dynamic.lower_bounds) == 30
assert dynamic.ratio(result.loss["fractional"]).shape == (30,)

assert set(shell("list").split()) >= {*WORKLOADS.split(), *LEARNERS.split()}
assert shell("--version")[0].isdigit() and "--port" in shell("--help")
assert all(flag in shell("reproduce --help") for flag in ("--quick", "--jobs", "--out"))
facts = json.loads(
    shell(
        "run oscillating -k 2 --seed 4 --set rounds=30 --learner randomized --learner leader "
        "--step-size 2 --cap --thresholds proved --max-candidates 50 --regularizer squared --json"
    )
)
assert (facts["rounds"], facts["sites"], facts["k"], facts["seed"]) == (30, 20, 2, 4)
assert facts["ratio"]["randomized"] == result.ratio["randomized"][-1]
assert facts["regret"]["leader"] == result.regret["leader"][-1]
assert facts["next_centers"]["leader"] == result.next_centers["leader"].tolist()
assert set(facts["hindsight"]) >= {"cost", "lower_bound", "proven", "centers"} and facts["optima"]

table = pd.DataFrame(X, columns=["a", "b"]).assign(n=2)
table["día"] = [f"0{1 + row // 10}/04/2024" for row in range(60)]
table.to_csv("in.csv", sep=";", decimal=",", index=False, encoding="cp1252")
table.to_excel("in.xlsx", sheet_name="rows", index=False)
reading = {"encoding": "cp1252", "date_order": "dmy", "decimal": "comma", "standardise": True}
workload = read_table("in.csv", "día", ["a", "b"], "n", "2D", "manhattan", **reading)
assert workload.labels == ("2024-04-01", "2024-04-03", "2024-04-05")
assert len(read_table("in.xlsx", False, "a,b", False, 20, sheet="rows").rounds) == 3
assert "2 rounds" in shell(
    "run in.xlsx --sheet rows --no-time --no-weight --coordinates a,b --every 20"
)
shell(
    "run in.csv --time día --coordinates a,b --weight n --every 2D --metric manhattan "
    "--encoding cp1252 --date-order dmy --decimal comma --standardise --out out"
)
for name, columns in {
    "next_centers": "learner center a b",
    "fixed_centers": "center a b",
    "centers": "learner round center día a b",
    "metrics": "learner round día points cost optimum optimum_lower_bound loss hindsight_loss "
    "ratio regret",
    "assignments": "a b n día round center distance status",
}.items():
    assert set(pd.read_csv(f"out/{name}.csv")) >= set(columns.split())
assert np.allclose(pd.read_csv("out/metrics.csv").loss, run(workload, 3).loss["adaptive"])
assert Path("out/replay.html").is_file()
