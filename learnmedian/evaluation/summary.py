"""Summary statistics of runs: final scores, means over seeds, and recovery after events."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from learnmedian.core.base import Floats
from learnmedian.core.notes import joined
from learnmedian.core.options import Options
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.tracks import Track

STEADY, MARGIN = 5, 1.25
"""To recover, the median of `STEADY` losses must be within `MARGIN` times the best learner's."""


class Band(NamedTuple):
    """A mean over instances, and its standard error (0 for a single one)."""

    mean: Floats
    error: Floats


def band(samples: Sequence[ArrayLike]) -> Band:
    """The mean and standard error of some numbers or curves. Curves are cut to the shortest.

    Where all the samples are equal, the error is exactly 0.
    """
    curves = [np.atleast_1d(np.asarray(sample, dtype=np.float64)) for sample in samples]
    values = np.array([curve[: min(map(len, curves))] for curve in curves])
    spread = (values - values[0]).std(axis=0, ddof=1) if len(values) > 1 else 0 * values[0]
    return Band(values.mean(axis=0), spread / len(values) ** 0.5)


def ratio_bands(runs: Sequence[Run]) -> dict[str, Band]:
    """Each learner's cumulative ratio over seeds, for each round of the first run.

    Where thin rounds are joined, runs differ in length. Each is then stretched to the first one's,
    so that the last values are the means of the final ratios.
    """
    rounds, ratios = np.arange(1, runs[0].length + 1), [run.ratio for run in runs]
    return {
        name: band([each[name][(rounds * len(each[name]) - 1) // len(rounds)] for each in ratios])
        for name in runs[0].learners
    }


def summarise(run: Run) -> dict[str, dict[str, Any]]:
    """Each learner's final statistics, keyed by learner and then by statistic.

    They are "ratio", "regret", "served" (the summed cost), "changes" (of centers), "moved" (the
    distance) and "seconds". "changes" and "moved" are `None` for the fractional learner.
    """
    ratio, regret = run.ratio, run.regret
    return {
        name: {
            "ratio": float(ratio[name][-1]),
            "regret": float(regret[name][-1]),
            "served": float(track.costs.sum()),
            "changes": None if track.centers is None else int(track.changes().sum()),
            "moved": None if track.centers is None else float(track.moved[:-1].sum()),
            "seconds": track.seconds,
        }
        for name, track in run.tracks.items()
    }


def describe_scoring(options: Options) -> str:
    """Sentences on how the scores differ from the paper's, or "" if they do not."""
    sentences = []
    if options.objective == "total":
        sentences.append("The objective is the total distance, so a round's loss is its cost.")
    if options.move_cost:
        sentences.append(
            f"Losses include a price of {options.move_cost:g} for each unit of distance that a "
            "center moves."
        )
    return " ".join(sentences)


def leading_experts(track: Track) -> list[tuple[str, float]]:
    """(name, share of the rounds) for each expert that was followed, the largest share first."""
    counts = Counter(map(track.followed, range(len(track.costs))))
    return [(name, count / counts.total()) for name, count in counts.most_common()]


def recovery_level(losses: Iterable[Floats]) -> float:
    """The loss at which a learner counts as recovered: `MARGIN` times the lowest median loss.

    `losses` has an array for each learner, over the rounds from one event to the next.
    """
    return MARGIN * min(float(np.median(loss)) for loss in losses)


def rounds_to_recover(loss: Floats, level: float) -> int | None:
    """How many rounds of `loss` pass before it is down to `level` and stays down; `None` if never.

    In the first recovered round, its loss, the median of the five losses from it on, and the median
    of all from it on are at most the level. So a learner that never loses more than another never
    recovers later.
    """
    steady = np.median(sliding_window_view(loss, STEADY), axis=1)
    for t in np.flatnonzero((steady <= level) & (loss[: len(steady)] <= level)):
        if np.median(loss[t:]) <= level:
            return int(t)
    return None


def title_of(run: Run) -> str:
    """What a replay of the run is called: `birds, k = 3`."""
    return f"{run.workload.about.name}, k = {run.k}"


def small_print(run: Run) -> str:
    """Plain text for under a run's figures: its remarks, and whether any optimum is unproved."""
    return joined([run.optima.doubt, *run.remarks])
