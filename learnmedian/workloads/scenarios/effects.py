"""The effects that a scenario can apply to a cluster. `KINDS` declares each kind."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from learnmedian.core.base import Floats
from learnmedian.core.parameters import Parameter

Effect = dict[str, Any]
"""One entry of a scenario's "effects"."""
_Events = list[tuple[int, str]]

_SHORTEST_SEASON = 5  # in rounds; an event for each shorter season would clutter the charts


@dataclass
class Trajectory:
    """One cluster's state, as arrays with a row for each round. Effects change it in place.

    `middle` is the cluster's mean (x, y), and `spread` its standard deviation. `points` is its
    expected number of points, and `outliers` the number of outliers scattered around it.
    """

    middle: Floats
    spread: Floats
    points: Floats
    halves: Floats
    """The (x, y) offset of a split cluster's two halves, which lie at `middle` ± this offset."""
    outliers: Floats


class Window(NamedTuple):
    """An effect's timing, as arrays with an entry for each round, and its random stream.

    Attributes:
        active: 1 from the effect's start to its end inclusive, and otherwise 0.
        done: the effect's progress, which rises from 0 at its start to 1 at its end, and stays 1.
        elapsed: the number of rounds since its start, which is negative before the start.
    """

    active: Floats
    done: Floats
    elapsed: Floats
    random: Generator


class Kind(NamedTuple):
    """A kind of effect.

    Attributes:
        apply: changes a cluster's trajectory in place, given a `Window` and the `parameters`.
        events: gives an effect's marks on the charts, as pairs of a round and a phrase for what its
            cluster does then.
        changes_draws: whether it draws random numbers or changes how many points are drawn. If one
            is added to a scenario it needs a random stream of its own, or earlier rounds change.
        applies_last: whether it needs the trajectories that all the other effects have made.
        moves: whether it changes where its cluster is.
        places: the name of its field that lists (x, y) places, if it has one.
        target: gives the (x, y) to which an effect takes its cluster, if the Drift lab lets the
            user drag that point.
    """

    title: str
    apply: Callable[..., None]
    events: Callable[[Effect], _Events]
    parameters: tuple[Parameter, ...] = ()
    changes_draws: bool = False
    applies_last: bool = False
    moves: bool = False
    places: str = ""
    target: Callable[[Trajectory, Effect], Floats] | None = None


def distances_along(stops: Floats) -> Floats:
    """The distance along a path of (n, 2) stops, from the first to each."""
    return np.append(0, np.linalg.norm(np.diff(stops, axis=0), axis=1).cumsum())


def _move(trajectory: Trajectory, window: Window, dx: float, dy: float) -> None:
    trajectory.middle += np.outer(window.done, (dx, dy))


def _orbit(trajectory: Trajectory, window: Window, radius: float, turns: float) -> None:
    angle = 2 * np.pi * turns * window.done
    trajectory.middle += radius * np.column_stack([np.cos(angle) - 1, np.sin(angle)])


def _walk(trajectory: Trajectory, window: Window, step: float) -> None:
    steps = window.random.normal(0, step, trajectory.middle.shape)
    trajectory.middle += (steps * window.active[:, None]).cumsum(axis=0)


def _jump(trajectory: Trajectory, window: Window, dx: float, dy: float) -> None:
    trajectory.middle += np.outer(window.active, (dx, dy))


def _path(trajectory: Trajectory, window: Window, path: list[list[float]]) -> None:
    stops = np.array([trajectory.middle[0], *path])
    travelled = distances_along(stops)
    for axis in range(2):
        place = np.interp(window.done * travelled[-1], travelled, stops[:, axis])
        trajectory.middle[:, axis] += place - stops[0, axis]


def _steer(trajectory: Trajectory, window: Window, places: list[list[float]]) -> None:
    rounds = np.flatnonzero(window.active)
    # With a place for each round these are whole numbers, so no place is changed by rounding.
    position = (len(places) - 1) * window.elapsed[rounds] / max(len(rounds) - 1, 1)
    position[-1] = len(places) - 1  # also if the effect has only one round
    way = np.column_stack(
        [np.interp(position, np.arange(len(places)), axis) for axis in np.transpose(places)]
    )
    trajectory.middle[rounds[-1] + 1 :] += way[-1] - trajectory.middle[rounds[-1]]
    trajectory.middle[rounds] = way


def _give(trajectory: Trajectory, other: Trajectory, share: Floats) -> None:
    given = trajectory.points * share
    trajectory.points -= given
    other.points += given


def _handover(trajectory: Trajectory, window: Window, other: Trajectory) -> None:
    _give(trajectory, other, window.done)


def _seasons(trajectory: Trajectory, window: Window, other: Trajectory, period: int) -> None:
    _give(trajectory, other, window.active * (window.elapsed // period % 2 == 0))


def _birth(trajectory: Trajectory, window: Window) -> None:
    trajectory.points *= window.done


def _death(trajectory: Trajectory, window: Window) -> None:
    trajectory.points *= 1 - window.done


def _split(trajectory: Trajectory, window: Window, dx: float, dy: float) -> None:
    trajectory.halves += np.outer(window.done, (dx / 2, dy / 2))


def _merge(trajectory: Trajectory, window: Window, other: Trajectory) -> None:
    trajectory.middle += (other.middle - trajectory.middle) * window.done[:, None]


def _spread(trajectory: Trajectory, window: Window, factor: float) -> None:
    trajectory.spread *= factor**window.done


def _volume(trajectory: Trajectory, window: Window, factor: float) -> None:
    trajectory.points *= factor**window.done


def _outliers(trajectory: Trajectory, window: Window, points: int) -> None:
    trajectory.outliers += points * window.active


def _events(
    begins: str, ends: str = "", at_once: str = "", holds_at_end: bool = False
) -> Callable[[Effect], _Events]:
    """Make a `Kind.events` function that marks an effect's start and end with these phrases.

    An empty `ends` leaves the end unmarked. If the effect starts and ends in the same round,
    `at_once` replaces both phrases, if it is given. `holds_at_end` says that the effect still
    applies in its last round, so that its end is marked in the round after.
    """

    def events(effect: Effect) -> _Events:
        start, end = effect["start"], effect["end"]
        if at_once and start == end:
            return [(start, at_once)]
        if not ends:
            return [(start, begins)]
        return [(start, begins), (end + 1 if holds_at_end else end, ends)]

    return events


def _season_events(effect: Effect) -> _Events:
    start, end, period = effect["start"], effect["end"], effect["period"]
    if period < _SHORTEST_SEASON:
        return [(start, "starts to come and go"), (end + 1, "stops coming and going")]
    turns = list(range(start, end + 1, period))
    if len(turns) % 2:  # it is out of season when the effect ends
        turns.append(end + 1)
    return list(zip(turns, cycle(["goes out of season", "is back in season"])))


def _number(name: str, default: Any, text: str, low: float, high: float) -> tuple[Parameter]:
    return (Parameter(name, default, text, low, high),)


_SHIFT = (
    Parameter("dx", 30.0, "How far to the right; negative is left.", -1000, 1000),
    Parameter("dy", 0.0, "How far up; negative is down.", -1000, 1000),
)
_OTHER = _number("other", 2, "The other cluster.", 1, 12)
_FACTOR = _number("factor", 3.0, "How many times as large it ends up.", 0.05, 20)
_ORBIT = (
    Parameter("radius", 20.0, "The circle's radius. Its middle is left of the cluster.", 0, 1000),
    Parameter("turns", 1.0, "How many times round; negative is clockwise.", -50, 50),
)
_STEP = _number("step", 1.5, "The typical step in one round.", 0, 100)
_PERIOD = _number("period", 30, "Rounds in one season.", 2, 10_000)
_BURST = _number("points", 3, "Stray points a round, up to 100 from the cluster.", 1, 1000)

KINDS = {
    "move": Kind(
        "Movement",
        _move,
        _events("starts to move", "stops", at_once="moves"),
        _SHIFT,
        moves=True,
        target=lambda trajectory, effect: trajectory.middle[effect["end"]],
    ),
    "orbit": Kind(
        "Orbit", _orbit, _events("starts to circle", "stops circling"), _ORBIT, moves=True
    ),
    "walk": Kind(
        "Random walk",
        _walk,
        _events("starts to wander", "stops wandering"),
        _STEP,
        moves=True,
        changes_draws=True,
    ),
    "jump": Kind(
        "Sudden jump",
        _jump,
        _events("jumps", "jumps back", holds_at_end=True),
        _SHIFT,
        moves=True,
        target=lambda trajectory, effect: trajectory.middle[effect["start"]],
    ),
    "path": Kind("Sketched path", _path, _events("sets off", "arrives"), moves=True, places="path"),
    "steer": Kind(
        "Steered",
        _steer,
        _events("is steered", "is let go", at_once="is steered"),
        moves=True,
        places="places",
    ),
    "handover": Kind(
        "Gradual hand-over",
        _handover,
        _events("starts to hand over", "has handed over"),
        _OTHER,
        changes_draws=True,
    ),
    "seasons": Kind(
        "Recurring seasons", _seasons, _season_events, _OTHER + _PERIOD, changes_draws=True
    ),
    "birth": Kind("Birth", _birth, _events("is born"), changes_draws=True),
    "death": Kind("Death", _death, _events("starts to fade", "is gone"), changes_draws=True),
    "split": Kind(
        "Split",
        _split,
        _events("starts to split", "has split"),
        _SHIFT,
        target=lambda trajectory, effect: (trajectory.middle + trajectory.halves)[effect["end"]],
    ),
    "merge": Kind(
        "Merge",
        _merge,
        _events("starts to merge", "has merged"),
        _OTHER,
        applies_last=True,
        moves=True,
    ),
    "spread": Kind(
        "Changing spread",
        _spread,
        _events("starts to change its spread", at_once="changes its spread"),
        _FACTOR,
    ),
    "volume": Kind(
        "Changing volume",
        _volume,
        _events("starts to change its volume"),
        _FACTOR,
        changes_draws=True,
    ),
    "outliers": Kind(
        "Burst of outliers",
        _outliers,
        _events("starts to throw outliers", "calms down", holds_at_end=True),
        _BURST,
        changes_draws=True,
    ),
}
