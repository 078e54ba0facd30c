"""Saves what users of release 684f1ef hold, and what that release made of it.

It has to be run with that release installed. `test_released.py` holds later code to its output.
"""

import gzip
import json
import pickle
from pathlib import Path

from learnmedian import OnlineKMedian, make_workload, run, study
from tests.released.release_6d359c8.record import LEARNERS, stream
from tests.released.release_9bce435.record import facts

HERE = Path(__file__).parent

MODELS = {
    "default": {},
    "total-price": {"objective": "total", "move_cost": 0.5},
    "paper": {"algorithm": "paper", "rounding": "randomized", "step_size": 3.0},
}

RUNS = {
    "sudden-jump": (3, {"rounds": 40}, {}),
    "seasons": (2, {"rounds": 70}, {"step_size": 10.0, "cap": True}),
}

SCENARIO = {
    "version": 3,
    "name": "Steered",
    "rounds": 40,
    "clusters": [{"x": 20, "y": 20, "number": 2}, {"x": 70, "y": 60, "number": 5}],
    "effects": [
        {
            "kind": "steer",
            "cluster": 5,
            "start": 10,
            "end": 12,
            "places": [[60, 50], [55, 40], [9, 9]],
        },
        {"kind": "steer", "cluster": 2, "start": 15, "end": 35, "places": [[30, 30], [30, 80]]},
        {"kind": "walk", "cluster": 5, "start": 20, "own_draws": True},
    ],
}


def losses(name):
    k, shape, options = RUNS[name]
    result = run(make_workload(name, k, 3, **shape), k, LEARNERS, 3, **options)
    return {learner: loss.tolist() for learner, loss in result.loss.items()}


def studied():
    """The final ratios of a small study, in the order of its rows."""
    learners, vary = ["deterministic", "randomized"], {"rounds": [10, 20], "step_size": [1, 10]}
    return study(["orbit"], 3, learners, vary, 2, 1).to_frame().ratio.tolist()


def main():
    models = {}
    (HERE / "models").mkdir(exist_ok=True)
    for name, settings in MODELS.items():
        model, (before, after) = OnlineKMedian(2, **settings), stream(name)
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
        "study": studied(),
    }
    (HERE / "answers.json").write_text(json.dumps(answers, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
