"""Cutting a sequence of vectors where its mean changes, and telling a step from a ramp.

This is binary segmentation with a permutation test, in the manner of Matteson and James (JASA
2014).
"""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import TIE, Floats

SHORTEST = 3
"""The fewest rounds on either side of a cut. One or two odd rounds are no change."""
FEWEST_ROWS, _SHORT = 8, 16
"""A sequence between these lengths is too short to rely on shuffling alone, so it is also cut if a
split explains most of its variance."""
_ROWS_PER_DIRECTION = 16  # that `_whitened` needs, to scale one more
_SHUFFLES, _MOST_AS_LARGE = 199, 1  # which gives a level of 1%
_LONGEST = 500  # a longer sequence is shuffled in this many blocks
_WIDEST, _MOST_SCALING = 4, 20  # how many directions `_whitened` scales, and the most in variance
_NARROWEST_RAMP, _RAMP_ENDS = 5, 24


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


def find_cuts(values: Floats, weights: Floats) -> list[Cut]:
    """The sure changes in the weighted mean of the rows of `values`, in order."""
    values = _whitened(values, weights)
    random, places, waiting = np.random.default_rng(0), [], [(0, len(values))]
    while waiting:
        start, end = waiting.pop()
        part = values[start:end], weights[start:end]
        if end - start < 2 * SHORTEST:
            continue
        if _is_sure(*part, random) or (
            FEWEST_ROWS <= end - start == len(values) < _SHORT and _explains_most(*part)
        ):
            places.append(at := start + _best_split(*part))
            waiting += [(start, at), (at, end)]
    # A cut was placed while other changes were still in its part. Now only its own is.
    edges = [0, *sorted(places), len(values)]
    for i in range(1, len(edges) - 1):
        between = slice(edges[i - 1], edges[i + 1])
        edges[i] = edges[i - 1] + _best_split(values[between], weights[between])
    return [
        _described(values, weights, start, at, end)
        for (start, at), (_, end) in pairwise(pairwise(edges))
    ]


def _whitened(values: Floats, weights: Floats) -> Floats:
    """The values, with the few directions in which they vary most scaled down to the next.

    Those are mostly the chance shares of the clusters, and would drown a cluster's small move. The
    scaling takes no notice of the rows' order, so shuffling them stays an exact test.
    """
    centered = values - np.average(values, axis=0, weights=weights)
    spread, axes = np.linalg.eigh(centered.T @ (weights[:, None] * centered))
    level = spread[max(len(spread) - 1 - min(_WIDEST, len(values) // _ROWS_PER_DIRECTION), 0)]
    level = max(level, spread[-1] / _MOST_SCALING, 1e-300)
    scaled: Floats = centered @ axes * np.sqrt(level / np.maximum(spread, level))
    return scaled


def _gains(sums: Floats, weights: Floats) -> Floats:
    """For each split, the fall in the sum of squares. `sums` are weight × (row − the mean)."""
    before, total = weights.cumsum()[:-1], weights.sum()
    running = sums.cumsum(axis=0)[:-1]
    gains: Floats = np.einsum("ij,ij->i", running, running) * total / (before * (total - before))
    return gains[SHORTEST - 1 : len(gains) - SHORTEST + 1]


def _centered_sums(values: Floats, weights: Floats) -> Floats:
    sums: Floats = weights[:, None] * (values - np.average(values, axis=0, weights=weights))
    return sums


def _best_split(values: Floats, weights: Floats) -> int:
    return SHORTEST + int(_gains(_centered_sums(values, weights), weights).argmax())


def _is_sure(values: Floats, weights: Floats, random: np.random.Generator) -> bool:
    """Whether the best split gains more than that of nearly every shuffle of the rows."""
    sums = _centered_sums(values, weights)
    if len(sums) > _LONGEST:
        firsts = np.arange(_LONGEST) * len(sums) // _LONGEST
        sums, weights = np.add.reduceat(sums, firsts), np.add.reduceat(weights, firsts)
    gain, as_large = _gains(sums, weights).max(), 0
    for _ in range(_SHUFFLES):
        order = random.permutation(len(sums))
        as_large += _gains(sums[order], weights[order]).max() >= gain * (1 - TIE) - TIE**2
        if as_large > _MOST_AS_LARGE:
            return False
    return True


def _explains_most(values: Floats, weights: Floats) -> bool:
    """Whether the best split explains four fifths of all the variance, as chance seldom does."""
    sums = _centered_sums(values, weights)
    return bool(
        _gains(sums, weights).max() > 0.8 * (np.square(sums).sum(axis=1) @ (1 / weights)) > TIE
    )


def _described(values: Floats, weights: Floats, start: int, at: int, end: int) -> Cut:
    """The cut at `at`, with a step and many ramps fitted to the rows between its neighbours."""
    weight, time = weights[start:end], np.arange(start, end) + 0.5
    sums = _centered_sums(values[start:end], weight)

    def fit(shape: Floats) -> Floats:
        """Each column's coefficient on the shape, once that has a mean of 0 and a norm of 1."""
        shape = shape - np.average(shape, weights=weight)
        return np.asarray(shape @ sums / np.sqrt(weight @ shape**2))

    def gain(shape: Floats) -> float:
        return float(np.square(fit(shape)).sum())

    def ends(first: int, last: int) -> list[int]:
        return [*set(np.rint(np.linspace(first, last, _RAMP_ENDS)).astype(int).tolist())]

    def ramp(first: float, last: float) -> Floats:
        return np.clip((time - first) / (last - first), 0, 1)

    spans = product(ends(start, at - 1), ends(at + 1, end))
    wide = (span for span in spans if span[1] - span[0] >= _NARROWEST_RAMP)
    first, last = max(wide, key=lambda span: gain(ramp(*span)))
    step, sloped, line = ramp(at, at + 0.1), ramp(first, last), ramp(start, end)
    # The noise is that along the direction of the change, about the better of the two shapes.
    best = fit(max(step, sloped, key=gain))
    explained = float(best @ best)
    total = float(np.square(sums @ best) @ (1 / weight)) / max(explained, 1e-300)
    noise = max((total - explained) / (end - start - 3), TIE * total, 1e-300)
    return Cut(at, first, last, *((gain(each) - gain(step)) / noise for each in (sloped, line)))
