"""Whether a change in the mean is a step or a ramp."""

from itertools import product
from typing import NamedTuple

import numpy as np

from learnmedian.change_points.splits import centered_sums
from learnmedian.core.base import TIE, Floats

_NARROWEST_RAMP, _RAMP_ENDS = 5, 24
_NEAR, _SUDDEN = 4, 0.6  # a change is sudden if this share of it shows within so many rows


class Cut(NamedTuple):
    """A place where the mean changes.

    Attributes:
        at: the first row after it.
        start, end: the first row of the ramp that fits best, and the first row past that.
        ramp, line: how much better that ramp, and one from the cut before to the next, fit than a
            step does. They are in units of the noise's variance, and below 0 if the step is better.
    """

    at: int
    start: int
    end: int
    ramp: float
    line: float


def described(
    values: Floats, weights: Floats, inflation: Floats, start: int, at: int, end: int
) -> Cut:
    """The cut at `at`, with a step and many ramps fitted to the rows between its neighbours.

    `inflation` has each column's long-run variance divided by its variance.
    """
    weight, time = weights[start:end], np.arange(start, end) + 0.5
    sums = centered_sums(values[start:end], weight)

    def ramp(first: float, last: float) -> Floats:
        """A shape with a weighted mean of 0 and a weighted norm of 1."""
        shape = np.clip((time - first) / (last - first), 0, 1)
        shape -= shape @ weight / weight.sum()
        return np.asarray(shape / np.sqrt(weight @ shape**2))

    def gain(shape: Floats) -> float:
        return float(np.square(shape @ sums).sum())

    def ends(first: int, last: int) -> list[int]:
        return [*set(np.rint(np.linspace(first, last, _RAMP_ENDS)).astype(int).tolist())]

    spans = product(ends(start, at - 1), ends(at + 1, end))
    wide = (span for span in spans if span[1] - span[0] >= _NARROWEST_RAMP)
    first, last = max(wide, key=lambda span: gain(ramp(*span)))
    step, sloped, line = ramp(at, at + 0.1), ramp(first, last), ramp(start, end)

    # The noise is that along the direction of the change, about the better of the two shapes.
    best = max(step, sloped, key=gain)
    size = max(np.sqrt(gain(best)), 1e-150)
    direction = best @ sums / size
    along = sums @ direction / weight
    squares = weight * np.square(along - size * best)
    # A short side may be far noisier than a long one, and its noise must not pass for a ramp.
    sides = np.mean([side.mean() for side in np.split(squares, [at - start])])
    noise = max(squares.mean(), sides) * len(squares) / (len(squares) - 3)
    # After a sudden jump, use the long-run variance, so that a spell is not taken for a ramp.
    if _is_sudden(*np.split(along, [at - start])):
        noise *= np.square(direction) @ inflation
    noise = float(max(noise, TIE * size**2))
    return Cut(at, first, last, *((gain(each) - gain(step)) / noise for each in (sloped, line)))


def _is_sudden(before: Floats, after: Floats) -> bool:
    jump = after[:_NEAR].mean() - before[-_NEAR:].mean()
    return bool(jump >= _SUDDEN * (after.mean() - before.mean()))
