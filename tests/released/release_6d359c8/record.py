"""Saves what users of release 6d359c8 hold, and what that release made of it.

It has to be run with that release installed. `test_released.py` holds later code to its output.
"""

import gzip
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd

from learnmedian import OnlineKMedian, make_workload, run, solve_kmedian
from tests.released.release_9bce435.record import facts

HERE = Path(__file__).parent
SEEN, LATER = 30, 24  # rounds before a model is saved, and after

MODELS = {
    "total": {"objective": "total"},
    "period": {"period": 4},
    "found-period": {},
    "no-period": {"period": None, "rounding": "randomized"},
    "price": {"move_cost": 3.0},
    "total-period-price": {"objective": "total", "period": 4, "move_cost": 0.5},
    "paper-total": {"algorithm": "paper", "objective": "total", "fill": "oldest"},
    "paper-unfilled": {"algorithm": "paper", "rounding": "randomized", "fill": "none"},
    "longitude-first": {"metric": "haversine", "move_cost": 1.0},
}

RUNS = {
    "vans": (3, {}, {"fill": "oldest"}),
    "rush-hours": (3, {}, {"objective": "total", "period": 6, "move_cost": 2.0}),
    "flights": (4, {"weeks": 1, "hours": 4}, {"fill": "none", "thresholds": "proved"}),
}
LEARNERS = ["fractional", "deterministic", "randomized", "leader", "sliding-window", "previous"]

SCENARIO = {
    "version": 2,
    "name": "Own draws",
    "rounds": 50,
    "clusters": [{"x": 20, "y": 20, "points": 6}, {"x": 70, "y": 60}, {"x": 40, "points": 0}],
    "effects": [
        {"kind": "walk", "cluster": 1, "step": 0.5},
        {"kind": "walk", "cluster": 2, "start": 10, "own_draws": True},
        {"kind": "move", "cluster": 2, "start": 20, "end": 20, "dx": -9, "dy": 9},
        {"kind": "handover", "cluster": 1, "start": 15, "end": 45, "other": 3, "own_draws": True},
        {"kind": "seasons", "cluster": 2, "start": 30, "other": 3, "period": 3, "own_draws": True},
        {"kind": "volume", "cluster": 2, "start": 5, "end": 25, "factor": 2, "own_draws": True},
        {"kind": "outliers", "cluster": 1, "start": 12, "end": 14, "own_draws": True},
        {"kind": "death", "cluster": 3, "start": 44, "own_draws": True},
    ],
}


def stream(name):
    """The rounds that a model sees before it is saved, and those that it sees afterwards.

    Two clusters go round four arrangements. The last round before saving is thin, and so carried.
    """
    random = np.random.RandomState(1)  # a generator that never changes
    places = random.randint(0, 60, (4, 2, 2))
    rounds = [
        np.repeat(places[t % 4], 3, axis=0) + random.randint(-2, 3, (6, 2)).astype(float)
        for t in range(SEEN + LATER)
    ]
    rounds[SEEN - 1] = rounds[SEEN - 1][:1]
    if name == "longitude-first":
        rounds = [pd.DataFrame(X, columns=["lon", "lat"]) for X in rounds]
    return rounds[:SEEN], rounds[SEEN:]


def trained(name):
    model = OnlineKMedian(2, **MODELS[name])
    for X in stream(name)[0]:
        model.partial_fit(X)
    return model


def losses(name):
    k, shape, options = RUNS[name]
    result = run(make_workload(name, k, 3, **shape), k, LEARNERS, 3, **options)
    return {learner: loss.tolist() for learner, loss in result.loss.items()}


def main():
    workload = make_workload("vans")
    solution = solve_kmedian([[0, 4], [3, 0]], 1)
    (HERE / "others.pickle.gz").write_bytes(
        gzip.compress(pickle.dumps((workload, solution)), mtime=0)
    )

    models = {}
    (HERE / "models").mkdir(exist_ok=True)
    for name in MODELS:
        model = trained(name)
        (HERE / "models" / f"{name}.pickle.gz").write_bytes(
            gzip.compress(pickle.dumps(model), mtime=0)
        )
        saved = facts(model)
        played = [model.partial_fit(X).cluster_centers_.tolist() for X in stream(name)[1]]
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
