"""Cutting a sequence of vectors where its mean changes by more than its noise can explain.

The splits that would be significant if the rows were independent are the candidates. If the noise
has spells, only those candidates stay that are significant against its long-run variance too.
"""

from itertools import pairwise

import numpy as np

from learnmedian.change_points.shapes import Cut, described
from learnmedian.change_points.spells import Noise, capped, noise_of, outruns_spells
from learnmedian.change_points.splits import (
    SHORTEST,
    best_step,
    centered_sums,
    episode_gain,
    find_splits,
    shuffled_gains,
    step_gain,
)
from learnmedian.core.base import Floats

# `capped` rescales one more principal direction for each this many rows.
_ROWS_PER_DIRECTION = 16
_STRONG = 3.0
"""Spells are first looked for between the candidates whose gain is this many times the critical
value. All the candidates together would follow the spells so closely as to hide them."""
_SHUFFLES, _LEVEL = 100, 0.02


def find_cuts(values: Floats, weights: Floats) -> tuple[list[Cut], bool]:
    """The significant changes in the rows' weighted mean, and whether the noise has spells."""
    centered = values - np.average(values, axis=0, weights=weights)
    spread, axes = np.linalg.eigh(centered.T @ (weights[:, None] * centered))
    values = centered @ axes
    # This scaling takes no notice of the rows' order, so shuffling them stays an exact test.
    scaled = values / np.sqrt(capped(spread, len(values) // _ROWS_PER_DIRECTION))
    edges = _pruned(scaled, weights, [0, *find_splits(scaled, weights), len(values)], 0)
    edges = _without_odd_ends(scaled, edges)
    if len(edges) == 2:
        return [], False

    noise = noise_of(values, weights, edges)
    fitted = _significant(values, weights, edges, noise._replace(long_run=noise.variance), _STRONG)
    noise, inflation = noise_of(values, weights, fitted), np.ones(len(spread))
    if has_spells := noise.has_spells and not outruns_spells(values):
        # Dropping a candidate raises the estimated noise, so repeat until no more are dropped.
        while len(edges := _significant(values, weights, edges, noise)) < len(fitted):
            noise = noise_of(values, weights, fitted := edges)
        scaled, inflation = (
            values / np.sqrt(capped(noise.long_run)),
            noise.long_run / noise.variance,
        )
    return [
        described(scaled, weights, inflation, start, at, end)
        for (start, at), (_, end) in pairwise(pairwise(edges))
    ], has_spells


def _without_odd_ends(values: Floats, edges: list[int]) -> list[int]:
    """The edges, less any that only sets apart one or two odd rows at an end of the sequence.

    Such an edge has to stand `SHORTEST` rows from that end, and so would have a wrong date.
    """
    edges = list(edges)
    for end, inward in ((0, 1), (-1, -1)):
        if len(edges) > 2 and abs(edges[end + inward] - edges[end]) == SHORTEST:
            rows = values[::inward][: abs(edges[end + 2 * inward] - edges[end])]
            outer, rest = rows[: SHORTEST - 1].mean(axis=0), rows[SHORTEST:].mean(axis=0)
            if (rows[SHORTEST - 1] - rest) @ (outer - rest) < np.square(outer - rest).sum() / 4:
                del edges[end + inward]
    return edges


def _significant(
    values: Floats, weights: Floats, edges: list[int], noise: Noise, times: float = 1.0
) -> list[int]:
    """The edges whose gain is at least `times` the critical value for this noise.

    That value is the largest gain that the noise alone would give anywhere in the sequence. It
    comes from shuffles of the residuals, once they have been scaled to the long-run variance.
    """
    divisors = capped(noise.long_run)
    sums = np.sqrt(np.outer(weights, noise.long_run / divisors)) * noise.residuals
    gains = shuffled_gains(episode_gain, sums, weights, np.random.default_rng(0), _SHUFFLES)
    critical = float(np.quantile(np.concatenate(list(gains)), 1 - _LEVEL))
    return _pruned(values / np.sqrt(divisors), weights, edges, times * critical)


def _pruned(values: Floats, weights: Floats, edges: list[int], least: float) -> list[int]:
    """Drop the edge with the smallest gain, until every inner edge gains at least `least`.

    Each inner edge also moves to the best split between its neighbours, since it was placed while
    other changes were still in its part.
    """
    edges = list(edges)

    def place(index: int) -> float:
        if index in (0, len(edges) - 1):
            return np.inf
        rows = slice(edges[index - 1], edges[index + 1])
        sums = centered_sums(values[rows], weights[rows])
        edges[index] = rows.start + best_step(sums, weights[rows])
        return float(step_gain(sums, weights[rows]))

    gains = [place(index) for index in range(len(edges))]
    while min(gains) < least:
        weakest = int(np.argmin(gains))
        del edges[weakest], gains[weakest]
        gains[weakest - 1 : weakest + 1] = place(weakest - 1), place(weakest)
    return edges
