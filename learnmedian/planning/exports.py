"""Exporting a plan as CSV files, GeoJSON files and a JSON summary."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from learnmedian.evaluation.exports.files import (
    coordinates,
    records,
    rows_of,
    to_csv,
    with_user_columns,
)
from learnmedian.planning import advice, words
from learnmedian.planning.plans import Plan

_STEMS = {
    "fixed": "fixed_centers",
    "moving": "next_centers",
    "current": "current_sites",
    "recent": "recent_centers",
}
NAMES = (
    *(f"{stem}.{kind}" for stem in _STEMS.values() for kind in ("csv", "geojson")),
    *("by_k.csv", "by_cycle.csv", "assignments.csv", "allowed_sites.csv"),
)
"""Every file name that `files_of` may return."""


def files_of(plan: Plan) -> dict[str, Callable[[], bytes]]:
    """For each file name of this plan's export, a function that makes the file's contents."""
    tables = {_STEMS[name]: partial(plan.table, layout) for name, layout in plan.layouts.items()}
    others: dict[str, Callable[[], pd.DataFrame]] = {"by_k": plan.curve}
    if plan.backtest.period:
        others["by_cycle"] = lambda: plan.by_cycle
    others["assignments"] = partial(assignments, plan)
    if allowed := plan.request.allowed:
        places = coordinates(plan.workload, allowed.points)
        others["allowed_sites"] = partial(
            with_user_columns, {"name": pd.array(allowed.names, "str")}, places, {}
        )
    files: dict[str, Callable[[], bytes]] = {
        f"{stem}.csv": partial(_csv, make) for stem, make in (tables | others).items()
    }
    if plan.workload.metric.on_earth:  # GeoJSON has no other kind of place
        files |= {f"{_STEMS[name]}.geojson": partial(geojson, plan, name) for name in plan.layouts}
    return files


def assignments(plan: Plan) -> pd.DataFrame:
    """A table of the input rows, each with its nearest center's number, name and distance.

    The centers are the recommended ones, but the fixed in place of moving centers, which are placed
    for the next round only and would serve past rows badly.
    Centers are numbered from 1, and rows that were not used have the status "skipped".
    """
    own, rounds, points = rows_of(plan.workload)
    layout = plan.standing
    centers, is_used = layout.centers, rounds >= 0
    owner, distance = np.zeros(len(rounds), np.int64), np.full(len(rounds), np.nan)
    distance[is_used], owner[is_used] = plan.workload.metric.nearest(points, centers)
    added = {
        "center": pd.arrays.IntegerArray(layout.numbered()[owner], ~is_used),
        "center_name": pd.array(np.where(is_used, np.array(plan.names(layout))[owner], ""), "str"),
        "distance": distance,
        "status": np.where(is_used, "served", "skipped"),
    }
    return with_user_columns({}, own, added)


def geojson(plan: Plan, centers: str) -> bytes:
    """A GeoJSON file with a point for each center of the layout of this name.

    A point's properties are its row of `Plan.table`, and whether this set of centers is
    recommended.
    """
    layout = plan.layouts[centers]
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": place[::-1]},
            "properties": row | {"recommended": centers == plan.recommendation},
        }
        for place, row in zip(layout.centers.tolist(), records(plan.table(layout)), strict=True)
    ]
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, indent=1).encode()


def facts(plan: Plan, within: float | None) -> dict[str, Any]:
    """The plan as a dict of plain values, which `learnmedian plan --json` prints.

    If `within` is given, "share_within" has each set of centers' share of the demand within that
    distance.
    """
    covered = {} if within is None else {c: plan.share_within(within, c) for c in plan.layouts}
    return {
        "k": plan.k,
        "unit": words.unit_of(plan.workload),
        "mean_distance": plan.mean_distance,
        "recommendation": plan.recommendation,
        "answer": " ".join(advice.answer(plan)),
        "warnings": advice.warnings(plan),
        "centers": records(plan.centers),
        "method": " ".join(words.method(plan)),
        "next_round": plan.next_round,
        **{_STEMS[name]: records(plan.table(layout)) for name, layout in plan.layouts.items()},
        "by_k": records(plan.by_k),
        "by_cycle": records(plan.by_cycle),
        "share_within": covered,
    }


def _csv(make: Callable[[], pd.DataFrame]) -> bytes:
    return to_csv(make())
