"""Runs boiled down: a line for each learner, bands over seeds, and recovery after events."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from learnmedian._base import Floats
from learnmedian.evaluation.runs import Run

BEFORE, STEADY, MARGIN = 20, 5, 1.25
"""Recovery compares `STEADY` rounds after an event with `MARGIN` × the `BEFORE` rounds before."""


class Band(NamedTuple):
    """A mean over instances, and its standard error (0 for a single one)."""

    mean: Floats
    error: Floats


def band(samples: Sequence[ArrayLike]) -> Band:
    """The band of numbers or of curves. Curves are cut to the shortest."""
    curves = [np.atleast_1d(np.asarray(sample, dtype=np.float64)) for sample in samples]
    values = np.array([curve[: min(map(len, curves))] for curve in curves])
    spread = values.std(axis=0, ddof=1) if len(values) > 1 else 0 * values[0]
    return Band(values.mean(axis=0), spread / len(values) ** 0.5)


def summarise(run: Run) -> dict[str, dict[str, Any]]:
    """Each learner's final figures. Those about centers are `None` for the fractional learner."""
    ratio, regret = run.ratio, run.regret
    return {
        name: {
            "ratio": float(ratio[name][-1]),
            "regret": float(regret[name][-1]),
            "changes": None if track.centers is None else int(track.changes().sum()),
            "moved": None if track.centers is None else track.distance_moved(run.workload.metric),
            "seconds": track.seconds,
        }
        for name, track in run.tracks.items()
    }


def rounds_to_recover(loss: Floats, event: int, until: int) -> int | None:
    """The rounds from the event until the loss is back at its level, if before `until`.

    That is the first round which is itself, as is the median of the five from it on, at most
    1.25 times the median of the 20 rounds before the event. The event's round counts as 0.
    """
    before, after = loss[max(0, event - 1 - BEFORE) : event - 1], loss[event - 1 : until - 1]
    if event < 2 or not len(after):
        return None
    level = MARGIN * np.median(before)
    steady = np.median(sliding_window_view(after, min(STEADY, len(after))), axis=1)
    recovered = (steady <= level) & (after[: len(steady)] <= level)
    return int(recovered.argmax()) if recovered.any() else None
