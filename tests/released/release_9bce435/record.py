"""Saves what users of release 9bce435 hold, and what that release made of it.

It has to be run with that release installed. `test_released.py` holds later code to its output.
"""

import gzip
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd

from learnmedian import OnlineKMedian, make_workload, run

HERE = Path(__file__).parent
PAPER = {"algorithm": "paper"}
GRID = np.abs(np.arange(40.0)[:, None] - np.arange(40.0)) ** 0.5
# By name: the model's settings, and how many rounds of its stream it had seen when it was saved.
MODELS = {
    "paper": (PAPER, 12),
    "randomized": (PAPER | {"rounding": "randomized", "random_state": 5}, 12),
    "adaptive": ({}, 12),
    "adaptive-randomized": ({"rounding": "randomized", "n_clusters": 2}, 1),
    "adaptive-full": ({"max_candidates": 30, "metric": "manhattan"}, 80),
    "haversine": (PAPER | {"metric": "haversine"}, 12),
    "thin": (PAPER, 12),
    "thin-only": (PAPER | {"rounding": "randomized"}, 1),
    "retired": (PAPER | {"max_candidates": 10, "cap": True, "step_size": 3.0}, 12),
    "proved": (PAPER | {"thresholds": "proved", "rounding": "randomized"}, 12),
    "matrix": (PAPER | {"metric": GRID}, 12),
    "columns": (PAPER, 12),
    "unfitted": (PAPER | {"n_clusters": 4}, 0),
}
RUNS = {
    "uniform-square": (6, {"rounds": 120}, {}),
    "multiple-clusters": (4, {"rounds": 60}, {"thresholds": "proved", "cap": True}),
    "small-drifts": (3, {"rounds": 80}, {"max_candidates": 40, "step_size": 5.0}),
    "oscillating": (2, {"rounds": 90}, {"regularizer": "squared"}),
    "earthquakes": (5, {}, {}),
    "adversary": (3, {"rounds": 40}, {}),
}
LEARNERS = ["fractional", "deterministic", "randomized", "leader", "previous", "frozen"]
SCENARIO = {
    "version": 1,
    "name": "Every effect",
    "rounds": 60,
    "clusters": [{"x": 20, "y": 20, "spread": 3, "points": 6}, {"x": 70, "y": 60}, {"x": 40}],
    "effects": [
        {"kind": "move", "cluster": 3, "dx": 9, "dy": -9},
        {"kind": "orbit", "cluster": 3, "start": 10, "radius": 8, "turns": 2},
        {"kind": "walk", "cluster": 1, "step": 0.5},
        {"kind": "jump", "cluster": 1, "start": 20, "end": 40, "dx": 0, "dy": 50},
        {"kind": "path", "cluster": 2, "path": [[90, 60], [90, 10]]},
        {"kind": "handover", "cluster": 3, "start": 50, "other": 1},
        {"kind": "seasons", "cluster": 2, "end": 30, "other": 3, "period": 7},
        {"kind": "birth", "cluster": 3, "end": 5},
        {"kind": "death", "cluster": 2, "start": 55},
        {"kind": "split", "cluster": 1, "start": 42, "end": 48, "dx": 20, "dy": 0},
        {"kind": "merge", "cluster": 2, "start": 45, "other": 1},
        {"kind": "spread", "cluster": 2, "factor": 2},
        {"kind": "volume", "cluster": 1, "factor": 1.5},
        {"kind": "outliers", "cluster": 1, "start": 12, "end": 14, "points": 2},
    ],
}


def stream(name):
    """The rounds that a model sees before it is saved, and the ten that it sees afterwards."""
    random, seen = np.random.RandomState(0), MODELS[name][1]  # a generator that never changes
    rounds = [random.normal(0.2 * t, 1, (9, 2)) for t in range(seen + 10)]
    if name.startswith("thin"):
        rounds[seen - 1] = rounds[seen - 1][:2]
    if name == "adaptive-full":  # whole distances keep its file small
        rounds = [np.rint(8 * X) for X in rounds]
    if name == "haversine":
        rounds = [X + np.array([60, 178]) for X in rounds]
    if name == "matrix":
        rounds = [random.choice(40, (9, 1), replace=False) for _ in rounds]
    if name == "columns":
        rounds = [pd.DataFrame(X, columns=["east", "north"]) for X in rounds]
    return rounds[:seen], rounds[seen:]


def facts(model):
    names = "cluster_centers_ candidates_ mass_ labels_ n_rounds_ n_joined_ n_retired_"
    names += " n_features_in_ feature_names_in_"
    return {n: np.asarray(getattr(model, n)).tolist() for n in names.split() if hasattr(model, n)}


def losses(name):
    k, shape, options = RUNS[name]
    result = run(make_workload(name, k, 3, **shape), k, LEARNERS, 3, **options)
    return {learner: loss.tolist() for learner, loss in result.loss.items()}


def main():
    models = {}
    for name, (settings, _) in MODELS.items():
        model, (before, after) = OnlineKMedian(**settings), stream(name)
        for X in before:
            model.partial_fit(X)
        (HERE / "models" / f"{name}.pickle.gz").write_bytes(
            gzip.compress(pickle.dumps(model), mtime=0)
        )
        saved = facts(model)
        played = [model.partial_fit(X).cluster_centers_.tolist() for X in after]
        models[name] = {"saved": saved, "played": played, "last": facts(model)}
    (HERE / "scenario.json").write_text(json.dumps(SCENARIO, indent=1) + "\n")
    scenario = make_workload(HERE / "scenario.json", seed=2)
    answers = {
        "models": models,
        "runs": {name: losses(name) for name in RUNS},
        "scenario": [each.points.sum(axis=0).tolist() for each in scenario.rounds],
    }
    (HERE / "answers.json").write_text(json.dumps(answers, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
