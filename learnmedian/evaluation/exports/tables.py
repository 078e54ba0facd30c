"""A run as CSV tables, in the user's own column names, units and times."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from learnmedian.core.base import Ints
from learnmedian.evaluation.exports.files import coordinates, rows_of, with_user_columns
from learnmedian.evaluation.runs import Run
from learnmedian.workloads.workload import Workload


def centers_table(run: Run) -> pd.DataFrame:
    """The centers that each learner played in each round."""
    return _centers(run, np.arange(run.length), dated=True)


def next_centers_table(run: Run) -> pd.DataFrame:
    """Each learner's centers for the next, unseen round."""
    return _centers(run, np.array([run.length]), dated=False)


def fixed_centers_table(run: Run) -> pd.DataFrame:
    """A row for each center of hindsight OPT, the best k sites that never move during the run."""
    centers = coordinates(run.workload, run.workload.sites[run.hindsight.centers])
    return with_user_columns({"center": np.arange(run.k) + 1}, centers, {})


def metrics_table(run: Run) -> pd.DataFrame:
    """Each learner's cost, loss, ratio and regret in each round, beside the optima."""
    rounds, optima = np.arange(1, run.length + 1), run.optima
    loss, ratio, regret, moved = run.loss, run.ratio, run.regret, run.moved
    return pd.concat(
        with_user_columns(
            {"learner": name, "round": rounds},
            _labels(run.workload, rounds),
            {
                "points": [len(round_.sites) for round_ in run.workload.rounds[1:]],
                "cost": track.costs,
                "optimum": optima.costs,
                "optimum_lower_bound": optima.lower_bounds,
                "loss": loss[name],
                "hindsight_loss": optima.hindsight_loss,
                "ratio": ratio[name],
                "regret": regret[name],
                "moved": moved.get(name, np.nan),
            },
        )
        for name, track in run.tracks.items()
    ).reset_index(drop=True)


def assignments_table(run: Run) -> pd.DataFrame:
    """Each input row with its round, and the center that served it under each learner.

    Rows of round 0 have no center, as none had been chosen yet. Final rows with too few points to
    make a scored round are assigned to the centers for the next, unseen round.
    """
    workload = run.workload
    own, round_of, points = rows_of(workload)
    if workload.about.source.choices:  # a table's rows are numbered by round before any joining
        round_of = workload.about.joined_round(round_of)
    used = np.flatnonzero(round_of >= 0)
    order = np.argsort(round_of[used], kind="stable")
    groups = np.split(order, np.searchsorted(round_of[used][order], np.arange(1, run.length + 2)))
    added: dict[str, Any] = {"round": pd.arrays.IntegerArray(round_of, round_of < 0)}
    for name, track in run.tracks.items():
        if track.centers is None:
            continue
        center, distance = np.zeros(len(round_of), np.int64), np.full(len(round_of), np.nan)
        for t, group in enumerate(groups[1:]):
            distance[used[group]], row = workload.metric.nearest(points[group], track.centers[t])
            center[used[group]] = track.numbers[t, row]
        suffix = f"_{name}" if len(run.centers) > 1 else ""
        added[f"center{suffix}"] = pd.arrays.IntegerArray(center + 1, round_of < 1)
        added[f"distance{suffix}"] = distance
    added["status"] = np.select(
        [round_of < 0, round_of == 0, round_of > run.length],
        ["skipped", "starts the learner", "too few to score"],
        "scored",
    )
    return with_user_columns({}, own, added)


TABLES: dict[str, Callable[[Run], pd.DataFrame]] = {
    "next_centers.csv": next_centers_table,
    "fixed_centers.csv": fixed_centers_table,
    "centers.csv": centers_table,
    "metrics.csv": metrics_table,
    "assignments.csv": assignments_table,
}


def _centers(run: Run, learned: Ints, dated: bool) -> pd.DataFrame:
    """A row for each learner and each center that was open after each of the `learned` rounds.

    Those centers are played in the following round. `dated` adds that round's number and label.
    """
    parts = []
    for name, track in run.tracks.items():
        if track.centers is None:
            continue
        slots = track.numbers[learned].argsort(axis=1)
        row, slot = np.nonzero(slots < track.opened[learned, None])
        rounds, points = learned[row] + 1, track.centers[learned[row], slots[row, slot]]
        when = {"round": rounds} if dated else {}
        labels = _labels(run.workload, rounds) if dated else {}
        ours = {"learner": name, **when, "center": slot + 1}
        parts.append(with_user_columns(ours, labels | coordinates(run.workload, points), {}))
    return pd.concat(parts) if parts else pd.DataFrame(columns=["learner", "center"])


def _labels(workload: Workload, rounds: np.ndarray) -> dict[str, Any]:
    if not workload.labels:
        return {}
    name = workload.about.source.choices.get("time", "time")
    return {name: pd.array(workload.labels, dtype="str")[rounds]}
