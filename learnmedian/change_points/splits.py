"""Splitting a sequence of vectors where its mean changes, if its rows are independent.

This is binary segmentation with a permutation test, in the manner of Matteson and James (JASA
2014). The *gain* of a split is the fall in the weighted sum of squares when each side gets a mean
of its own. An *episode* is a run of rows whose mean differs from that of all the other rows.
"""

from collections.abc import Callable, Iterator

import numpy as np

from learnmedian.core.base import TIE, Floats

SHORTEST = 3
"""The fewest rounds on either side of a split. One or two odd rounds are no change."""
FEWEST_ROWS, _SHORT = 8, 16
"""A sequence between these lengths is too short to rely on shuffling alone, so it is also split if
that explains most of its variance."""
_LONGEST = 500  # a longer sequence is shuffled in this many blocks
_BATCH = 20

Gain = Callable[[Floats, Floats], Floats]


def find_splits(values: Floats, weights: Floats) -> list[int]:
    """The first row after each significant change in the weighted mean of the rows, in order."""
    random, places, waiting = np.random.default_rng(0), [], [(0, len(values))]
    while waiting:
        start, end = waiting.pop()
        if end - start < 2 * SHORTEST:
            continue
        sums, weight = centered_sums(values[start:end], weights[start:end]), weights[start:end]
        is_whole = end - start == len(values)
        # A step is tested at a level of 1%. The parts are many, and so are tested at 0.5%.
        if _is_significant(step_gain, sums, weight, random, 199, allowed=int(is_whole)) or (
            is_whole and FEWEST_ROWS <= len(values) < _SHORT and _explains_most(sums, weight)
        ):
            found = [start + best_step(sums, weight)]
        elif _is_significant(episode_gain, sums, weight, random, 399, allowed=0):  # at 0.25%
            found = [start + each for each in _best_episode(sums, weight)]
        else:
            continue
        places += found
        waiting += zip([start, *found], [*found, end], strict=True) if found else []
    return sorted(places)


def centered_sums(values: Floats, weights: Floats) -> Floats:
    """weight × (row − the weighted mean), for each row. The gains are computed from these."""
    sums: Floats = weights[:, None] * (values - np.average(values, axis=0, weights=weights))
    return sums


def best_step(sums: Floats, weights: Floats) -> int:
    """The first row after the split with the largest gain."""
    return SHORTEST + int(_step_gains(sums, weights).argmax())


def step_gain(sums: Floats, weights: Floats) -> Floats:
    """The largest gain of one split. The arguments may have a first axis of several sequences."""
    return np.asarray(_step_gains(sums, weights).max(axis=-1))


def episode_gain(sums: Floats, weights: Floats) -> Floats:
    """The largest gain of an episode or of one split, for arguments as in `step_gain`."""
    episodes = (gains.max(axis=-1) for _, gains in _episode_gains(sums, weights))
    return np.asarray(np.max([step_gain(sums, weights), *episodes], axis=0))


def shuffled_gains(
    gain: Gain, sums: Floats, weights: Floats, random: np.random.Generator, shuffles: int
) -> Iterator[Floats]:
    """The gains of this many random orders of the rows, in batches."""
    sums, weights = _in_blocks(sums, weights)
    for done in range(0, shuffles, _BATCH):
        orders = random.random((min(_BATCH, shuffles - done), len(sums))).argsort(axis=1)
        yield gain(sums[orders], weights[orders])


def _is_significant(
    gain: Gain,
    sums: Floats,
    weights: Floats,
    random: np.random.Generator,
    shuffles: int,
    allowed: int,
) -> bool:
    """Whether at most `allowed` of so many shuffles of the rows gain as much as their own order."""
    own, as_large = gain(*_in_blocks(sums, weights)), 0
    for others in shuffled_gains(gain, sums, weights, random, shuffles):
        as_large += int((others >= own * (1 - TIE) - TIE**2).sum())
        if as_large > allowed:
            return False
    return True


def _in_blocks(sums: Floats, weights: Floats) -> tuple[Floats, Floats]:
    if len(sums) <= _LONGEST:
        return sums, weights
    firsts = np.arange(_LONGEST) * len(sums) // _LONGEST
    return np.add.reduceat(sums, firsts), np.add.reduceat(weights, firsts)


def _running(sums: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The totals of the rows before each place at which a split may be."""
    lasts = slice(SHORTEST - 1, weights.shape[-1] - SHORTEST)
    return sums.cumsum(axis=-2)[..., lasts, :], weights.cumsum(axis=-1)[..., lasts]


def _gains(inside: Floats, weight: Floats, weights: Floats) -> Floats:
    """The gain of each set of rows, from the total of its `centered_sums` and of its weights."""
    total = weights.sum(axis=-1, keepdims=True)
    gains: Floats = np.einsum("...i,...i", inside, inside) * total / (weight * (total - weight))
    return gains


def _step_gains(sums: Floats, weights: Floats) -> Floats:
    return _gains(*_running(sums, weights), weights)


def _episode_gains(sums: Floats, weights: Floats) -> Iterator[tuple[int, Floats]]:
    """Each length, and the gain of each episode that long. The first starts at row `SHORTEST`.

    To save time, each length is 1.4 times the last.
    """
    (running, weight), length = _running(sums, weights), SHORTEST
    while length < weight.shape[-1]:
        inside = running[..., length:, :] - running[..., :-length, :]
        yield length, _gains(inside, weight[..., length:] - weight[..., :-length], weights)
        length = round(1.4 * length)


def _best_episode(sums: Floats, weights: Floats) -> list[int]:
    """The best episode's first row and the row after it, or none if it is one or two odd rows."""
    if len(sums) < 3 * SHORTEST:
        return []
    length, gains = max(_episode_gains(sums, weights), key=lambda pair: pair[1].max())
    first = SHORTEST + int(gains.argmax())
    end, values = first + length, sums / weights[:, None]
    for _ in range(2):  # each end in turn moves to its best place, given the other
        first = best_step(centered_sums(values[:end], weights[:end]), weights[:end])
        end = first + best_step(centered_sums(values[first:], weights[first:]), weights[first:])
    rows = slice(first, end)
    mean = sums[rows].sum(axis=0) / weights[rows].sum()
    is_away = values[rows] @ mean > mean @ mean / 2
    return [first, end] if is_away.sum() >= SHORTEST else []


def _explains_most(sums: Floats, weights: Floats) -> bool:
    """Whether the best split explains four fifths of all the variance, as chance seldom does."""
    return bool(
        step_gain(sums, weights) > 0.8 * (np.square(sums).sum(axis=1) @ (1 / weights)) > TIE
    )
