"""The saved form of an `OnlineKMedian`, and the migrations from its earlier versions.

The form is `{"version": 4, "attributes": {...}, "stream": Stream.state() or None}`. Version 3 had
no `forgetting` or `after_step`, and its stream did not keep its seed. Version 2 also
held the candidates' order of neighbours, which follows from their distances. Version 1 had no
`objective`, `period` or `move_cost`, and an adaptive learner of six experts. Release 9bce435 wrote
no version: it pickled its own objects, which `_old_modules.py` unpickles as placeholders.
"""

import warnings
from typing import Any

import numpy as np

from learnmedian.core.column_names import longitude_first

VERSION = 4

_NOTHING = np.empty((0, 0))
_BLANK_DESCENT: dict[str, Any] = {
    "candidates": {
        "points": _NOTHING,
        "sites": np.empty(0, np.int64),
        "distances": _NOTHING,
    },
    "mass": np.empty(0),
    "steps": 0,
    "retired": 0,
    "largest_gradient": 0.0,
}


def up_to_date(saved: dict[str, Any]) -> dict[str, Any]:
    """Return a saved model migrated to the current version. An unknown one raises `ValueError`."""
    if "n_clusters" in saved:
        saved = _from_unversioned(saved)
    if saved["version"] == 1:
        saved = _from_version_1(saved)
    if saved["version"] in (2, 3):
        saved = _from_version_3(saved)
    if saved["version"] != VERSION:
        raise ValueError(
            f"This OnlineKMedian was saved in format version {saved['version']}, and this "
            f"learnmedian knows versions up to {VERSION}. Upgrade learnmedian to open it."
        )
    return saved


def _from_version_3(old: dict[str, Any]) -> dict[str, Any]:
    attributes = {"forgetting": 0.2, "after_step": None} | old["attributes"]
    stream = old["stream"] and old["stream"] | {"seed": None}
    return {"version": 4, "attributes": attributes, "stream": stream}


def _from_version_1(old: dict[str, Any]) -> dict[str, Any]:
    attributes = {"objective": "ratio", "period": "auto", "move_cost": 0.0} | old["attributes"]
    if stream := old["stream"]:
        stream = stream | {"carried": stream["carried"] and (*stream["carried"], 1)}
        if stream["algorithm"] == "adaptive":
            stream["learner"] = _with_twelve_experts(stream["learner"])
    return {"version": 2, "attributes": attributes, "stream": stream}


def _with_twelve_experts(old: dict[str, Any]) -> dict[str, Any]:
    """Add the six recurrence experts to a version 1 adaptive learner.

    They start asleep and with no history. Their summed loss is set to the weighted mean of the old
    experts', so that they start neither ahead nor behind.
    """
    leaders, hedge, advice = old["leaders"], old["hedge"], old["advice"]
    weights = np.append(hedge["weights"], np.zeros(6))
    totals = np.append(hedge["totals"], np.full(6, hedge["weights"] @ hedge["totals"]))
    return {
        "paper": old["paper"],
        "leaders": leaders | {"memory": leaders, "slots": leaders["centers"]},
        "recurrence": None,
        "choice": {
            "random": old["random"],
            "hedge": {"weights": weights, "totals": totals, "gap": hedge["gap"]},
            "errors": np.zeros(len(weights)),
            "weights": weights,
            "expert": old["expert"],
        },
        "advice": advice and [*advice, *[None] * 6],
        "renters": [],
        "centers": advice[old["expert"]] if advice else _NOTHING,
    }


def _from_unversioned(old: dict[str, Any]) -> dict[str, Any]:
    attributes: dict[str, Any] = {"fill": "greedy"} | old
    learner, carried = attributes.pop("_learner", None), attributes.pop("_carried", None)
    if learner is None:
        return {"version": 1, "attributes": attributes, "stream": None}
    if learner.metric.name == "haversine" and longitude_first(old.get("feature_names_in_", ())):
        warnings.warn(
            "This model took its longitude column for the latitude, and goes on doing so. "
            "Fit it again to have the columns read by name.",
            stacklevel=4,
        )
    is_adaptive = "_paper" in vars(learner)
    paper = learner._paper if is_adaptive else learner
    stream = {
        "algorithm": "adaptive" if is_adaptive else "paper",
        "rounding": type(paper).__name__.lower(),
        "k": learner.k,
        "metric": vars(learner.metric),
        "options": vars(learner.options),
        "longitude_first": False,
        "carried": carried and carried.values,
        "learner": _adaptive(vars(learner)) if is_adaptive else _paper(vars(paper)),
    }
    return {"version": 1, "attributes": attributes, "stream": stream}


def _adaptive(old: dict[str, Any]) -> dict[str, Any]:
    return {
        "random": old["random"].bit_generator.state,
        "paper": _paper(vars(old["_paper"])),
        "leaders": _attributes(old["_leaders"]),
        "hedge": _attributes(old["_hedge"]),
        "advice": list(old["_advice"]),
        "expert": old["followed"],
    }


def _paper(old: dict[str, Any]) -> dict[str, Any]:
    descent, rounds = _BLANK_DESCENT, 0  # if it has seen only thin rounds
    if "descent" in old:
        descent = _attributes(old["descent"])
        descent |= {
            "candidates": _attributes(descent["candidates"]),
            "steps": descent["rounds"],
            "largest_gradient": descent["steepest"],
        }
        rounds = descent["steps"] + 1
    return {
        "fractional": {"descent": descent, "rounds": rounds},
        "rounding": {"random": old["random"].bit_generator.state},
        "centers": old.get("centers", _NOTHING),
        "rounds": rounds,
    }


def _attributes(old: object) -> dict[str, Any]:
    return {name.lstrip("_"): value for name, value in vars(old).items()}
