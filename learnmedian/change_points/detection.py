"""From a workload to its `Timeline`: abrupt changes, stretches of drift, a cycle, an odd round."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from learnmedian.change_points.cuts import find_cuts
from learnmedian.change_points.histograms import Histograms
from learnmedian.change_points.stretches import Group, grouped
from learnmedian.core.base import Floats, sum_by
from learnmedian.core.problem import LONGEST_CYCLE
from learnmedian.learners.adaptive.variogram import Variogram
from learnmedian.workloads.workload import Workload

LEAST_SIZE = 0.1
"""A smaller change is only called slight: the old centers cost under 10% more."""
_TURNS = 4  # a cycle must repeat this many times, unless it is a calendar cycle
_ODD = 3  # how many times the weight of any other an odd round has


class Change(NamedTuple):
    """An abrupt change or a stretch of drift. All rounds are indices into `workload.rounds`.

    Attributes:
        round, until: its first and last rounds, which are the same if it is abrupt.
        size: as in `Histograms.size_of_change`.
        before, after: the rounds that were compared for that.
        turn: of its cuts, the one that best separates the earlier rounds from the later.
    """

    round: int
    until: int
    size: float
    before: range
    after: range
    turn: int


@dataclass(frozen=True, eq=False)
class Timeline:
    """What is known of how a workload changes.

    Attributes:
        histograms: its rounds, or `None` if their order is not time.
        period: the length of its cycle in rounds, or 0.
        slight: the changes that are significant, but too small to matter to the centers.
        latest: the round at which the last change was complete, or its last cut if it is still
            drifting. It is 0 if there is no change.
        is_drifting: whether the last change is a stretch that has not ended.
        odd: a round that outweighs every other, and how many times; or `None`.
        has_spells: whether chance spells were found, and allowed for.
    """

    histograms: Histograms | None = field(repr=False)
    changes: tuple[Change, ...] = ()
    period: int = 0
    slight: tuple[Change, ...] = ()
    latest: int = 0
    is_drifting: bool = False
    odd: tuple[int, float] | None = None
    has_spells: bool = False


_known: WeakKeyDictionary[Workload, Timeline] = WeakKeyDictionary()


def timeline_of(workload: Workload) -> Timeline:
    """Find a workload's changes. They are kept for as long as it lives."""
    if workload not in _known:
        has_time = workload.about.source.has_time
        _known[workload] = _detect(workload) if has_time else Timeline(None)
    return _known[workload]


def _detect(workload: Workload) -> Timeline:
    histograms = Histograms(workload)
    count, period = len(histograms), _period(histograms, workload)
    values = histograms.features
    if period:  # with a daily cycle, the days of the week are likely to differ too
        longer = (each.rounds for each in workload.about.calendar if _TURNS * each.rounds <= count)
        values = _without_cycle(histograms, max(n for n in (period, *longer) if n % period == 0))
    cuts, has_spells = find_cuts(values, histograms.precision)
    groups, size_of = grouped(cuts, count, has_spells), cache(histograms.size_of_change)
    sized, slight = list[Change](), list[Change]()
    while groups:  # dropping a change joins the rounds on its two sides, which sizes others anew
        sized = [_sized(size_of, values, groups, index) for index in range(len(groups))]
        # Less than one turn of a cycle cannot be compared with whole turns.
        small = [
            index
            for index, each in enumerate(sized)
            if each.size < LEAST_SIZE or min(len(each.before), len(each.after)) < period
        ]
        if not small:
            break
        weakest = min(small, key=lambda index: sized[index].size)
        del groups[weakest]
        if (dropped := sized.pop(weakest)).size < LEAST_SIZE:
            slight.append(dropped)
    rounds = np.append(histograms.rounds, len(workload.rounds)).tolist()
    is_drifting = bool(groups) and groups[-1].end == count
    latest = rounds[groups[-1].cuts[-1] if is_drifting else groups[-1].end] if groups else 0
    return Timeline(
        histograms,
        tuple(_in_rounds(each, rounds) for each in sized),
        period,
        tuple(_in_rounds(each, rounds) for each in sorted(slight, key=lambda each: each.round)),
        latest,
        is_drifting,
        _odd_round(workload),
        has_spells,
    )


def _in_rounds(change: Change, rounds: Sequence[int]) -> Change:
    """The change with each row of the histograms replaced by its round."""
    return change._replace(
        round=rounds[change.round],
        until=rounds[change.until],
        turn=rounds[change.turn],
        before=range(rounds[change.before.start], rounds[change.before.stop]),
        after=range(rounds[change.after.start], rounds[change.after.stop]),
    )


def _sized(
    size_of: Callable[[range, range], float], values: Floats, groups: Sequence[Group], index: int
) -> Change:
    """A group as a `Change` in rows. Drift is sized to where it is farthest from its start."""
    group = groups[index]
    first = groups[index - 1].cuts[-1] if index else 0
    last = groups[index + 1].cuts[0] if index + 1 < len(groups) else len(values)
    before, *later = (range(*ends) for ends in pairwise([first, *group.cuts, last]))
    origin = values[before].mean(axis=0)
    after = max(later, key=lambda rows: float(np.linalg.norm(values[rows].mean(axis=0) - origin)))
    until = max(group.start, group.end - 1)

    def contrast(cut: int) -> float:
        gap = values[first:cut].mean(axis=0) - values[cut:last].mean(axis=0)
        return float((cut - first) * (last - cut) * gap @ gap)

    turn = max(group.cuts, key=contrast)
    return Change(group.start, until, size_of(before, after), before, after, turn)


def _period(histograms: Histograms, workload: Workload) -> int:
    """The period at whose multiples the rounds are significantly more alike, or 0."""
    variogram, times, features = Variogram(), histograms.times, histograms.features
    for row in range(max(1, len(times) - 5 * LONGEST_CYCLE), len(times)):
        earlier = slice(max(0, row - 2 * LONGEST_CYCLE), row)
        unlike = np.linalg.norm(features[earlier] - features[row], axis=1)
        variogram.add(times[row] - times[earlier], unlike)
    period = variogram.period(length := int(times[-1] - times[0]) + 1)
    is_calendars = period in (each.rounds for each in workload.about.calendar)
    return period if is_calendars or period * _TURNS <= length else 0


def _without_cycle(histograms: Histograms, period: int) -> Floats:
    """The features, less the mean of those at the same point of the cycle."""
    phase, weights, features = histograms.times % period, histograms.precision, histograms.features
    sums = np.column_stack([sum_by(phase, weights * column) for column in features.T])
    residuals: Floats = features - sums[phase] / sum_by(phase, weights)[phase, None]
    return residuals


def _odd_round(workload: Workload) -> tuple[int, float] | None:
    totals = np.array([each.weights.sum() for each in workload.rounds])
    if np.count_nonzero(totals) < 5:
        return None
    second, first = np.sort(totals)[-2:]
    return (int(totals.argmax()), float(first / second)) if first >= _ODD * second else None
