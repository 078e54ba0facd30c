"""Lower bounds from relaxing "each client is served once" (Narula et al., 1977).

For any prices λ, with the value of a facility ρ_j = Σ_i min(0, c_ij − λ_i),

    Σ_i λ_i + (the sum of the k smallest ρ_j)

is at most the cost of any k centers, even fractional ones. At the best prices it equals the
fractional optimum.
"""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import compiled

_BLEND = 0.1  # the newest subgradient's share of the direction
_PATIENCE = 10  # steps without gain before the pace is cut


class Bound(NamedTuple):
    """The best prices found, and what they say of the facilities that are still in question."""

    value: float
    prices: Floats
    facilities: Ints
    values: Floats
    """ρ for each of `facilities`."""
    opening: Floats
    """How often each was among the k best of late: an estimate of the fractional optimum."""
    centers: Ints
    """The cheapest set of k that came up on the way."""


def first_prices(cost: Floats, centers: Ints) -> Floats:
    """A start for `raise_bound`: between what each client pays and what they pay on average."""
    paid = cost[:, centers].min(axis=1)
    return (paid + paid.mean()) / 2


def raise_bound(
    cost: Floats,
    facilities: Ints,
    k: int,
    prices: Floats,
    ceiling: Floats,
    upper: float,
    enough: float,
    steps: int,
    *,
    whole: bool = True,
) -> Bound:
    """Improve the prices for choosing k of `facilities`, until the bound reaches `enough`.

    `ceiling` is what each client pays at centers that are open already, and `upper` the cost
    of a known solution. If `whole`, a facility is dropped once its reduced cost shows that no
    solution below `enough` opens it, which says nothing of fractional solutions.
    """
    cutoff = enough if whole else np.inf
    return Bound(*_ascend(cost, facilities, k, prices, ceiling, upper, enough, cutoff, steps))


@compiled
def _ascend(
    full: Floats,
    facilities: Ints,
    k: int,
    start: Floats,
    ceiling: Floats,
    upper: float,
    enough: float,
    cutoff: float,
    steps: int,
) -> tuple[float, Floats, Ints, Floats, Floats, Ints]:
    """The volume algorithm (Barahona and Anbil, 2000): steps along averaged subgradients."""
    clients = len(start)
    cost, floor = _columns(full, facilities)
    prices, trial = start.copy(), start.copy()
    direction, slope = np.zeros(clients), np.zeros(clients)
    opening, values = np.zeros(len(facilities)), np.zeros(len(facilities))
    order = np.arange(len(facilities))
    centers, centers_cost = facilities[:k].copy(), np.inf
    best, pace, stalled, checked = -np.inf, 0.5, 0, -np.inf
    for step in range(steps):
        for i in range(clients):
            trial[i] = min(max(trial[i], floor[i]), ceiling[i])
        worth = _facility_values(cost, trial)
        _bring_smallest_forward(worth, order, k)
        bound, paid, agreement = 0.0, 0.0, 0.0
        for slot in range(k):
            bound += worth[order[slot]]
        for i in range(clients):
            nearest, served = ceiling[i], 0
            for slot in range(k):
                nearest = min(nearest, cost[i, order[slot]])
                served += cost[i, order[slot]] < trial[i]
            slope[i] = 1 - served
            bound += trial[i]
            paid += nearest
            agreement += slope[i] * direction[i]
        if paid < centers_cost:
            centers_cost = paid
            for slot in range(k):
                centers[slot] = facilities[order[slot]]
        blend = max(_BLEND, 1 / (step + 1))
        for j in range(len(opening)):
            opening[j] *= 1 - blend
        for slot in range(k):
            opening[order[slot]] += blend
        if bound > best:
            best, values, stalled = bound, worth, 0
            prices, trial = trial, prices
            if agreement >= 0:
                pace = min(pace * 1.1, 2.0)
            if best >= enough or best >= centers_cost * (1 - 1e-12):
                break
            if cutoff - best < 0.7 * (cutoff - checked):
                checked = best
                keep = _below(values, values[order[k - 1]] + cutoff - best)
                if len(keep) < 0.8 * len(facilities):
                    facilities, values, opening = facilities[keep], values[keep], opening[keep]
                    cost, floor = _columns(cost, keep)
                    order = np.arange(len(keep))
        else:
            stalled += 1
            if stalled % _PATIENCE == 0:
                pace *= 0.66
                if pace < 1e-4:
                    break
        norm = 0.0
        for i in range(clients):
            direction[i] += blend * (slope[i] - direction[i])
            blocked = prices[i] >= ceiling[i] and direction[i] > 0
            # Dearer clients move faster, which copes with very uneven weights.
            slope[i] = 0.0 if blocked else direction[i] * (prices[i] + upper / clients)
            norm += slope[i] * direction[i]
        length = pace * (min(upper, centers_cost) - best) / norm if norm > 0 else 0.0
        for i in range(clients):
            trial[i] = prices[i] + length * slope[i]
    return best, prices, facilities, values, opening, centers


@compiled
def _facility_values(cost: Floats, prices: Floats) -> Floats:
    values = np.zeros(cost.shape[1])
    for i in range(cost.shape[0]):
        row, price = cost[i], prices[i]
        for j in range(len(values)):
            values[j] += min(row[j] - price, 0.0)
    return values


@compiled
def _bring_smallest_forward(values: Floats, order: Ints, k: int) -> None:
    """Sort the k smallest to the front of `order`. Quick if they were there before."""
    for position in range(1, len(order)):
        item, slot = order[position], min(position, k)
        if values[item] < values[order[slot - 1]]:
            order[position] = order[slot - 1]
            slot -= 1
            while slot > 0 and values[item] < values[order[slot - 1]]:
                order[slot] = order[slot - 1]
                slot -= 1
            order[slot] = item


@compiled
def _below(values: Floats, limit: float) -> Ints:
    found, count = np.empty(len(values), dtype=np.int64), 0
    for j in range(len(values)):
        if values[j] <= limit:
            found[count] = j
            count += 1
    return found[:count]


@compiled
def _columns(cost: Floats, keep: Ints) -> tuple[Floats, Floats]:
    """These columns as a compact matrix, and the least entry of each of its rows."""
    kept, floor = np.empty((cost.shape[0], len(keep))), np.empty(cost.shape[0])
    for i in range(cost.shape[0]):
        least = np.inf
        for j in range(len(keep)):
            kept[i, j] = cost[i, keep[j]]
            least = min(least, kept[i, j])
        floor[i] = least
    return kept, floor
