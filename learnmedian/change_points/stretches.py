"""Grouping cuts into changes: abrupt ones, and stretches of drift."""

from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from learnmedian.change_points.shapes import Cut

# A cut is a ramp if its `ramp` is above `_RAMP`, and else a step if its `line` is below `_STEP`.
# A step is sharp if its `ramp` is below `_SHARP`.
_RAMP, _STEP, _SHARP = 6.0, -8.0, -25.0


class Group(NamedTuple):
    """Cuts that are one change, from the row `start` until the demand has settled in row `end`."""

    cuts: tuple[int, ...]
    start: int
    end: int


def _runs(cuts: Sequence[Cut], count: int) -> list[list[Cut]]:
    """Group the cuts into runs, each of which may be one drift.

    A step is a run by itself, and other cuts share a run if they are near each other. Drift can
    look like a step by chance, so a step near a cut that is no step joins that cut's run, unless
    the step is very sharp.
    """
    is_step = [cut.ramp <= _RAMP and cut.line < _STEP for cut in cuts]
    is_near = [
        later.start - cut.end <= max(8, count // (8 if min(cut.ramp, later.ramp) > _RAMP else 5))
        for cut, later in pairwise(cuts)
    ]
    pairs = [(i, i + 1) for i in range(len(cuts) - 1) if is_near[i]]
    for one, other in [*pairs, *(pair[::-1] for pair in reversed(pairs))]:
        if not is_step[one] and cuts[other].ramp > _SHARP:
            is_step[other] = False
    runs: list[list[Cut]] = []
    for i, cut in enumerate(cuts):
        if i and is_near[i - 1] and not (is_step[i - 1] or is_step[i]):
            runs[-1].append(cut)
        else:
            runs.append([cut])
    return runs


def grouped(cuts: Sequence[Cut], count: int, has_spells: bool) -> list[Group]:
    """The changes that the cuts make up, in a stream of `count` rows, with spells or none."""
    runs = _runs(cuts, count)
    groups: list[Group] = []
    for run, following in zip_longest(runs, runs[1:]):
        is_straight = len(run) > 1 and sum(cut.line for cut in run) > _STEP
        if is_straight or max(cut.ramp for cut in run) > _RAMP:
            room = groups[-1].end + 1 if groups else 0, following[0].at - 1 if following else count
            group = _stretch(run, *room, count, has_spells)
            if groups and groups[-1].start < groups[-1].end >= group.start - 2:  # they touch
                earlier = groups.pop()
                group = Group(earlier.cuts + group.cuts, earlier.start, group.end)
            groups.append(group)
        else:
            groups += [Group((cut.at,), cut.at, cut.at) for cut in run]
    return groups


def _stretch(run: Sequence[Cut], first: int, last: int, count: int, has_spells: bool) -> Group:
    """A run of cuts as one stretch of drift, between the rows `first` and `last`.

    The stretch is extended to either limit if too few rows remain there to show steady demand.
    """
    start, end = run[0].start, run[-1].end
    least = 1.25 * (end - start) / (len(run) + 1)  # about the rows that it takes to show any drift
    at_an_end = 1.6 * least if has_spells else least  # where spells hide drift most easily
    return Group(
        tuple(cut.at for cut in run),
        start if start - first > (least if first else at_an_end) else first,
        end if last - end > (least if last < count else at_an_end) else last,
    )
