"""A learner's state as plain values (dicts, lists, numbers, text and arrays), and back.

The keys in `_SAVED` are the format of a pickled `OnlineKMedian`. Attributes can be renamed freely.
A change to the keys or their meaning needs a new `VERSION` and a step in `migrations.py`.
"""

from typing import Any

import numpy as np

from learnmedian.learners.adaptive.coreset import Coreset
from learnmedian.learners.adaptive.hedge import AdaHedge, ExpertSampler
from learnmedian.learners.adaptive.history import History
from learnmedian.learners.adaptive.leaders import Leaders
from learnmedian.learners.adaptive.learner import Adaptive
from learnmedian.learners.adaptive.recurrence import Recurrence
from learnmedian.learners.adaptive.ski_rental import SkiRental
from learnmedian.learners.adaptive.variogram import Variogram
from learnmedian.learners.paper.candidates import Candidates
from learnmedian.learners.paper.descent import MirrorDescent
from learnmedian.learners.paper.learner import (
    DeterministicRounding,
    FractionalAlgorithm,
    PaperLearner,
    RandomizedRounding,
)

# For each class: the key in the saved form, and the attribute that it holds.
_SAVED: dict[type, dict[str, str]] = {
    PaperLearner: {"fractional": "fractional", "rounding": "rounding", "centers": "centers"},
    FractionalAlgorithm: {"descent": "descent"},
    MirrorDescent: {
        "candidates": "candidates",
        "mass": "mass",
        "steps": "steps",
        "retired": "retired",
        "largest_gradient": "largest_gradient",
    },
    Candidates: {"points": "points", "sites": "sites", "distances": "distances"},
    DeterministicRounding: {},
    RandomizedRounding: {"random": "_random"},
    Adaptive: {
        "paper": "_paper",
        "leaders": "_leaders",
        "recurrence": "_recurrence",
        "choice": "_sampler",
        "advice": "_advice",
        "renters": "_followers",
        "centers": "centers",
    },
    Leaders: {"memory": "coreset", "weights": "weights", "slots": "slots", "rounds": "rounds"},
    Coreset: {"points": "points", "distances": "distances", "used": "_used", "reach": "size_used"},
    Recurrence: {
        "history": "_history",
        "variogram": "_variogram",
        "found": "found",
        "analogs": "_analogs",
        "evidence": "_evidence",
    },
    History: {
        "slots": "_slots",
        "shares": "_shares",
        "sizes": "_sizes",
        "totals": "_totals",
        "own": "_self_energy",
        "starts": "_starts",
        "spans": "_spans",
        "count": "count",
        "now": "now",
    },
    Variogram: {"moments": "_moments"},
    ExpertSampler: {
        "random": "_random",
        "hedge": "_hedge",
        "errors": "_errors",
        "weights": "weights",
        "expert": "expert",
    },
    AdaHedge: {"weights": "weights", "totals": "_totals", "gap": "_gap"},
    SkiRental: {
        "centers": "centers",
        "before": "_before",
        "advice": "_advice",
        "credit": "_credit",
        "owed": "_owed",
    },
}


def state_of(value: Any) -> Any:
    """The learned state of a learner, or a part of one, as plain values. Arrays are not copied.

    An object of a class in `_SAVED` becomes a dict, which `restore` can load.
    """
    if type(value) in _SAVED:
        state = {key: state_of(getattr(value, name)) for key, name in _SAVED[type(value)].items()}
        # The format also counts the rounds, though that follows from the rest and is never read.
        if isinstance(value, FractionalAlgorithm):
            state["rounds"] = value.descent.steps + 1 if len(value.descent.mass) else 0
        elif isinstance(value, PaperLearner):
            state["rounds"] = state["fractional"]["rounds"]
        return state
    if isinstance(value, list):
        return [state_of(item) for item in value]
    return value.bit_generator.state if isinstance(value, np.random.Generator) else value


def restore(part: Any, state: dict[str, Any]) -> None:
    """Load a state into a new learner, or a part of one, that was made with the same settings."""
    for key, name in _SAVED[type(part)].items():
        blank, saved = getattr(part, name), state[key]
        if type(blank) in _SAVED:
            if saved is not None:  # an earlier format may not have had this part
                restore(blank, saved)
        elif isinstance(blank, list) and blank:  # a list of parts
            for item, item_state in zip(blank, saved, strict=True):
                restore(item, item_state)
        elif isinstance(blank, np.random.Generator):
            blank.bit_generator.state = saved
        else:
            setattr(part, name, _copied(saved))


def _copied(value: Any) -> Any:
    """A copy, since joblib hands over read-only arrays and learners change some in place."""
    if isinstance(value, list):
        return [_copied(item) for item in value]
    return np.array(value, order="C") if isinstance(value, np.ndarray) else value
