"""A workload's changes as a table, as sentences, and as events for charts."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from learnmedian.change_points.detection import Change, Timeline, timeline_of
from learnmedian.change_points.splits import FEWEST_ROWS
from learnmedian.core.text import listed
from learnmedian.workloads import calendar
from learnmedian.workloads.about import Event
from learnmedian.workloads.workload import Workload

SIZE = (
    "The size of a change compares the demand before and after it. A size of 50% means that "
    "serving one of these periods from the other period's best centers costs 50% more than from "
    "its own."
)
_NAMED = 10


def when(workload: Workload, change: Change) -> str:
    """A change's date or round, or for a stretch of drift its first and last."""
    names = (calendar.short_name(workload, t) for t in dict.fromkeys([change.round, change.until]))
    return " to ".join(names)


def table(workload: Workload, changes: Sequence[Change]) -> pd.DataFrame:
    """A row for each change, with the columns round, until, when and size."""
    rows = [(each.round, each.until, when(workload, each), each.size) for each in changes]
    kinds = {"round": "int64", "until": "int64", "when": "str", "size": "float64"}
    return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)


def summary(workload: Workload, timeline: Timeline) -> str:
    """Whether and when the demand changed, and any cycle."""
    if timeline.histograms is None:
        return f"We cannot look for changes, because {workload.about.source.why_no_time}."
    if len(timeline.histograms) < FEWEST_ROWS and not timeline.changes:
        return (
            "There are too few rounds to tell whether the demand changes: the test needs "
            f"{FEWEST_ROWS} rounds that have points. Choose shorter rounds, or add more rows."
        )
    cycle = calendar.cycle_name(workload, timeline.period) if timeline.period else ""
    if timeline.changes:
        said = [on_changes(workload, timeline)]
        # Drift that takes most of the stream has dates that say little.
        for each in timeline.changes:
            if 2 * (each.until - each.round) > len(workload.rounds):
                turn = calendar.short_name(workload, each.turn)
                said.append(f"The demand differs most if the stream is split at {turn}.")
        if cycle:
            said.append(f"It also has {cycle}.")
        if timeline.slight:
            slight = _what_it_did(workload, timeline.slight, " slightly")
            said.append(f"It also {slight}, which is too little to matter to the centers.")
    else:
        opening = f"The demand has {cycle}, and no" if cycle else "The demand shows no"
        said = [f"{opening} lasting change."]
        if timeline.slight:
            said = [
                f"{opening} lasting change that is large enough to matter to the centers.",
                f"It {_what_it_did(workload, timeline.slight, ' slightly')}.",
            ]
        elif timeline.has_spells:
            noun = calendar.round_noun(workload)
            said.append(
                f"It does have passing spells, in which each {noun} resembles the one before."
            )
    if (timeline.changes or timeline.slight) and workload.about.source.is_in_utc:
        said.append("Dates are in UTC.")
    return " ".join(said)


def on_changes(workload: Workload, timeline: Timeline) -> str:
    """A sentence that lists the changes, of which there must be some."""
    return f"The demand {_what_it_did(workload, timeline.changes)}."


def _what_it_did(workload: Workload, changes: Sequence[Change], how: str = "") -> str:
    """The changes as a predicate, such as `changed on 2024-02-07`. `how` follows each verb."""
    if len(changes) > _NAMED:
        latest = listed([when(workload, each) for each in changes[-3:]])
        return f"changed{how} {len(changes):,} times (the latest are {latest})"
    clauses = []
    for is_abrupt, alike in groupby(changes, lambda each: each.round == each.until):
        if is_abrupt:
            clauses.append(f"changed{how} {listed([_at(workload, each.round) for each in alike])}")
        else:
            spans = [f"from {when(workload, each)}" for each in alike]
            clauses.append(f"drifted{how} {listed(spans)}")
    return ", and then ".join(clauses)


def on_odd_round(workload: Workload, timeline: Timeline) -> str:
    """A sentence that names the round that outweighs the rest, or "" if none does."""
    if not timeline.odd:
        return ""
    t, factor = timeline.odd
    share = workload.rounds[t].weights.sum() / sum(each.weights.sum() for each in workload.rounds)
    return (
        f"The demand {_at(workload, t)} is {factor:,.1f} times that of any other "
        f"{calendar.round_noun(workload)}, and {share:.0%} of all. Check those rows, since they "
        "have a large effect on centers that minimise the total distance."
    )


def sentences(workload: Workload) -> list[str]:
    """The `summary`, and any sentence on an odd round."""
    timeline = timeline_of(workload)
    return list(filter(None, [summary(workload, timeline), on_odd_round(workload, timeline)]))


def events(workload: Workload) -> tuple[Event, ...]:
    """A workload's changes, as marks for its time charts."""
    found = []
    for each in timeline_of(workload).changes:
        if each.round == each.until:
            found.append(Event(each.round, "the demand changes"))
            continue
        found.append(Event(max(each.round, 1), "the demand starts to drift"))
        if each.until + 1 < len(workload.rounds):
            found.append(Event(each.until + 1, "the drift ends"))
    return tuple(found)


def _at(workload: Workload, t: int) -> str:
    name = calendar.short_name(workload, t)
    return f"{'on' if calendar.round_noun(workload) in ('day', 'hour') else 'in'} {name}"
