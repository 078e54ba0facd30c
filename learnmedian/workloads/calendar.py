"""Naming rounds by their dates, for a workload whose rounds are calendar periods."""

import numpy as np
import pandas as pd

from learnmedian.core.text import counted
from learnmedian.workloads.workload import Workload

_NOUNS = {1 / 24: "hour", 1: "day", 7: "week"}  # keyed by a round's length in days
_NOUNS |= dict.fromkeys(range(28, 32), "month") | dict.fromkeys(range(90, 93), "quarter")
_NOUNS |= dict.fromkeys((365, 366), "year")
_SPELLINGS = {
    "week": "the week of %Y-%m-%d",
    "month": "%B %Y",
    "quarter": "the quarter from %B %Y",
    "year": "%Y",
    "day": "%A %Y-%m-%d",
}
_PHASES = 24


def round_noun(workload: Workload) -> str:
    """The word for one round: "hour", "day", "week", "month", "quarter", "year", or "round"."""
    edges = workload.about.edges
    if edges is None:
        return "round"
    noun = _NOUNS.get(_days(edges), "round")
    if noun in ("month", "quarter", "year"):  # rounds of 30 days soon drift from the months
        starts = edges[1 : max(2, len(edges) - 1)]
        return noun if pd.DatetimeIndex(starts).is_month_start.all() else "round"
    return noun


def count_rounds(workload: Workload, count: int) -> str:
    """A number of rounds as a phrase in the workload's own period, such as `17 weeks`."""
    return counted(count, round_noun(workload))


def round_name(workload: Workload, t: int) -> str:
    """A name for round t, such as `the week of 2024-05-06`.

    t counts from 0, before any rounds were joined, and may be one past the last round.
    """
    edges, labels = workload.about.edges, workload.labels
    if edges is not None:
        clock = " %H:%M:%S" if _days(edges) < 1 / 1440 else " %H:%M"
        if _days(edges) % 1 == 0:
            clock = ""
        noun = round_noun(workload)
        return str(
            _stamp(edges, t).strftime(_SPELLINGS.get(noun, f"the {noun} from %Y-%m-%d{clock}"))
        )
    if t < len(labels):
        return f"round {labels[t]}"
    return f"the round after {labels[-1]}" if labels else f"round {t:,}"


def short_name(workload: Workload, t: int) -> str:
    """A name for a round that exists, in the form of its label: `2024-05-06`, or `round 12`."""
    if not workload.labels:
        return f"round {t:,}"
    label = workload.labels[t].partition(" to ")[0]  # the start, if rounds were joined
    if workload.about.edges is None and label.replace(".", "").lstrip("-").isdigit():
        return f"round {label}"
    return f"the week of {label}" if round_noun(workload) == "week" else label


def cycle_name(workload: Workload, period: int) -> str:
    """A cycle of `period` rounds, as in `a weekly cycle` or `a cycle of 5 days`."""
    edges = workload.about.edges
    days = 0.0 if edges is None else _days_of_cycle(edges, period)
    if name := {1.0: "daily", 7.0: "weekly"}.get(days, "yearly" if _is_a_year(days) else ""):
        return f"a {name} cycle"
    return f"a cycle of {count_rounds(workload, period)}"


def phases(workload: Workload, period: int) -> tuple[str, dict[str, list[int]]]:
    """Split a cycle of `period` rounds into at most 24 phases, such as hours or weekdays.

    Returns the cycle's title, such as "time of day", and a dict from each phase's name to the
    indices of its non-empty rounds.
    """
    rounds, edges = range(len(workload.rounds)), workload.about.edges
    days = 0 if edges is None else _days_of_cycle(edges, period)
    title, width = f"place in a cycle of {period} rounds", -(-period // _PHASES)
    keys = [t % period // width * width for t in rounds]
    names = [f"round {key + 1} of {period}" for key in keys]
    if edges is not None:
        stamps = pd.DatetimeIndex(edges[:-1].astype("datetime64[s]"))
        if days == 1:
            stamps = stamps.floor("h") if period > _PHASES else stamps
            title, keys, names = "time of day", stamps.time, stamps.strftime("%H:%M")
        elif days == 7:
            title, keys, names = "day of the week", stamps.day_of_week, stamps.strftime("%A")
        elif _is_a_year(days):
            title, keys, names = "time of year", stamps.month, stamps.strftime("%B")
    parts: dict[str, list[int]] = {}
    for t in sorted(rounds, key=keys.__getitem__):
        if len(workload.rounds[t].sites):
            parts.setdefault(names[t], []).append(t)
    return title, parts


def _stamp(edges: np.ndarray, t: int) -> pd.Timestamp:
    return pd.Timestamp(edges[t].astype("datetime64[s]"))


def _days(edges: np.ndarray) -> float:
    return float((_stamp(edges, 1) - _stamp(edges, 0)).total_seconds() / 86_400)


def _days_of_cycle(edges: np.ndarray, period: int) -> float:
    """How many days `period` rounds last on average, since months and quarters differ."""
    seconds = (_stamp(edges, -1) - _stamp(edges, 0)).total_seconds() / (len(edges) - 1)
    return round(float(seconds) * period / 86_400, 6)


def _is_a_year(days: float) -> bool:
    return 363 <= days <= 372
