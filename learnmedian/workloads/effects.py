"""The things that can happen to a cluster in a scenario, and the table of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from learnmedian._base import Floats
from learnmedian.workloads.parameters import Parameter


@dataclass
class Course:
    """One cluster's state in every round. Effects change it in place."""

    middle: Floats
    spread: Floats
    points: Floats
    halves: Floats
    """From the middle to each half of a split cluster."""
    outliers: Floats


class Window(NamedTuple):
    """An effect's time, for every round: whether it is on, and how far it has come, 0 to 1."""

    active: Floats
    done: Floats
    elapsed: Floats
    random: Generator


class Kind(NamedTuple):
    """A kind of effect. `begins` and `ends` describe its events; an empty one is no event.

    `at_once` stands for both, where the effect takes no time.
    """

    title: str
    apply: Callable[..., None]
    begins: str
    ends: str
    parameters: tuple[Parameter, ...] = ()
    at_once: str = ""


def distances_along(stops: Floats) -> Floats:
    """How far it is from the first of some (n, 2) stops to each, by way of those between."""
    return np.append(0, np.linalg.norm(np.diff(stops, axis=0), axis=1).cumsum())


def _move(course: Course, window: Window, dx: float, dy: float) -> None:
    course.middle += np.outer(window.done, (dx, dy))


def _orbit(course: Course, window: Window, radius: float, turns: float) -> None:
    angle = 2 * np.pi * turns * window.done
    course.middle += radius * np.column_stack([np.cos(angle) - 1, np.sin(angle)])


def _walk(course: Course, window: Window, step: float) -> None:
    steps = window.random.normal(0, step, course.middle.shape)
    course.middle += (steps * window.active[:, None]).cumsum(axis=0)


def _jump(course: Course, window: Window, dx: float, dy: float) -> None:
    course.middle += np.outer(window.active, (dx, dy))


def _path(course: Course, window: Window, path: list[list[float]]) -> None:
    stops = np.array([course.middle[0], *path])
    travelled = distances_along(stops)
    for axis in range(2):
        place = np.interp(window.done * travelled[-1], travelled, stops[:, axis])
        course.middle[:, axis] += place - stops[0, axis]


def _give(course: Course, other: Course, share: Floats) -> None:
    given = course.points * share
    course.points -= given
    other.points += given


def _handover(course: Course, window: Window, other: Course) -> None:
    _give(course, other, window.done)


def _seasons(course: Course, window: Window, other: Course, period: int) -> None:
    _give(course, other, window.active * (window.elapsed // period % 2 == 0))


def _birth(course: Course, window: Window) -> None:
    course.points *= window.done


def _death(course: Course, window: Window) -> None:
    course.points *= 1 - window.done


def _split(course: Course, window: Window, dx: float, dy: float) -> None:
    course.halves += np.outer(window.done, (dx / 2, dy / 2))


def _merge(course: Course, window: Window, other: Course) -> None:
    course.middle += (other.middle - course.middle) * window.done[:, None]


def _spread(course: Course, window: Window, factor: float) -> None:
    course.spread *= factor**window.done


def _volume(course: Course, window: Window, factor: float) -> None:
    course.points *= factor**window.done


def _outliers(course: Course, window: Window, points: int) -> None:
    course.outliers += points * window.active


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
    "move": Kind("Movement", _move, "starts to move", "stops", _SHIFT, "moves"),
    "orbit": Kind("Orbit", _orbit, "starts to circle", "stops circling", _ORBIT),
    "walk": Kind("Random walk", _walk, "starts to wander", "stops wandering", _STEP),
    "jump": Kind("Sudden jump", _jump, "jumps", "jumps back", _SHIFT),
    "path": Kind("Sketched path", _path, "sets off", "arrives"),
    "handover": Kind(
        "Gradual hand-over", _handover, "starts to hand over", "has handed over", _OTHER
    ),
    "seasons": Kind("Recurring seasons", _seasons, "goes out of season", "", _OTHER + _PERIOD),
    "birth": Kind("Birth", _birth, "is born", ""),
    "death": Kind("Death", _death, "starts to fade", "is gone"),
    "split": Kind("Split", _split, "starts to split", "has split", _SHIFT),
    "merge": Kind("Merge", _merge, "starts to merge", "has merged", _OTHER),
    "spread": Kind(
        "Changing spread", _spread, "starts to change its spread", "", _FACTOR, "changes its spread"
    ),
    "volume": Kind("Changing volume", _volume, "starts to change its volume", "", _FACTOR),
    "outliers": Kind(
        "Burst of outliers", _outliers, "starts to throw outliers", "calms down", _BURST
    ),
}
