"""A run as CSV tables, in the user's own column names, units and times."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from learnmedian._base import Floats, Ints
from learnmedian.evaluation.runs import Run
from learnmedian.tables.numerals import rough_numbers
from learnmedian.workloads.about import Rows
from learnmedian.workloads.workload import Workload


def centers_table(run: Run) -> pd.DataFrame:
    """The centers that each learner played in each round."""
    return _centers(run, np.arange(run.length), dated=True)


def next_centers_table(run: Run) -> pd.DataFrame:
    """Each learner's centers for the next, unseen round."""
    return _centers(run, np.array([run.length]), dated=False)


def fixed_centers_table(run: Run) -> pd.DataFrame:
    """Hindsight OPT: the best centers for the whole run, had they been unable to move."""
    centers = _coordinates(run.workload, run.workload.sites[run.hindsight.centers])
    return _frame({"center": np.arange(run.k) + 1}, centers, {})


def metrics_table(run: Run) -> pd.DataFrame:
    """Each learner's cost, loss, ratio and regret in each round, beside the optima."""
    rounds, optima = np.arange(1, run.length + 1), run.optima
    loss, ratio, regret, moved = run.loss, run.ratio, run.regret, run.moved
    return pd.concat(
        _frame(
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

    Round 0 had no centers yet. A tail too thin to score gets those of the next round.
    """
    workload = run.workload
    if rows := workload.about.source.rows():
        own, round_of, points = rows._replace(rounds=workload.about.joined_round(rows.rounds))
    else:
        own, round_of, points = _points_as_rows(workload)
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
        suffix = f"_{name}" * (len(run.centers) > 1)
        added[f"center{suffix}"] = pd.arrays.IntegerArray(center + 1, round_of < 1)
        added[f"distance{suffix}"] = distance
    added["status"] = np.select(
        [round_of < 0, round_of == 0, round_of > run.length],
        ["skipped", "starts the learner", "too few to score"],
        "scored",
    )
    return _frame({}, own, added)


TABLES: dict[str, Callable[[Run], pd.DataFrame]] = {
    "next_centers.csv": next_centers_table,
    "fixed_centers.csv": fixed_centers_table,
    "centers.csv": centers_table,
    "metrics.csv": metrics_table,
    "assignments.csv": assignments_table,
}


def to_csv(table: pd.DataFrame) -> bytes:
    """CSV in UTF-8. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    safe = table.reset_index(drop=True)
    for name, column in safe.select_dtypes("str").items():
        safe[name] = _defuse(column)
    safe.columns = _defuse(pd.Series(safe.columns, dtype="str"))
    text = safe.to_csv(index=False, lineterminator="\r\n")
    # Excel reads accents right only after a byte-order mark.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def coordinate_names(workload: Workload) -> tuple[str, ...]:
    """The workload's own names for its coordinates, or the usual ones."""
    dims = workload.sites.shape[1]
    usual = {"matrix": ("site",), "haversine": ("lat", "lon")}.get(workload.metric.name)
    return (
        workload.about.columns
        or usual
        or (tuple("xyz")[:dims] if dims <= 3 else tuple(f"x{i + 1}" for i in range(dims)))
    )


def _points_as_rows(workload: Workload) -> Rows:
    sizes = [len(round_.sites) for round_ in workload.rounds]
    points = np.concatenate([round_.points for round_ in workload.rounds])
    return Rows(_coordinates(workload, points), np.repeat(np.arange(len(sizes)), sizes), points)


def _defuse(cells: pd.Series) -> pd.Series:
    risky = cells.str.match(r"\s*[=+\-@]|[\t\r]").to_numpy(bool, copy=True)
    risky[risky] = np.isnan(rough_numbers(cells[risky]))
    return cells.mask(risky, "'" + cells) if risky.any() else cells


def _centers(run: Run, learned: Ints, dated: bool) -> pd.DataFrame:
    """The centers that were open after each of the `learned` rounds, and so for the next."""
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
        parts.append(_frame(ours, labels | _coordinates(run.workload, points), {}))
    return pd.concat(parts) if parts else pd.DataFrame(columns=["learner", "center"])


def _coordinates(workload: Workload, points: Floats) -> dict[str, Any]:
    own = workload.about.source.restore(points)
    return dict(zip(coordinate_names(workload), own.T, strict=True))


def _labels(workload: Workload, rounds: np.ndarray) -> dict[str, Any]:
    if not workload.labels:
        return {}
    name = workload.about.source.choices.get("time", "time")
    return {name: pd.array(workload.labels, dtype="str")[rounds]}


def _frame(before: dict[str, Any], own: dict[str, Any], after: dict[str, Any]) -> pd.DataFrame:
    """Our columns round the user's. Where names clash, ours give way."""

    def renamed(columns: dict[str, Any]) -> dict[str, Any]:
        return {_free(name, own): values for name, values in columns.items()}

    return pd.DataFrame(renamed(before) | own | renamed(after))


def _free(name: str, taken: dict[str, Any]) -> str:
    return _free(f"learnmedian_{name}", taken) if name in taken else name
