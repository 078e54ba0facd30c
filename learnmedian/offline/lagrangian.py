"""Lower bounds from relaxing "each client is served once" (Narula et al., 1977).

For any prices λ, with the value of a facility ρ_j = Σ_i max(0, λ_i − c_ij),

    Σ_i λ_i − (the sum of the k largest ρ_j)

is at most the cost of any k centers, even fractional ones. At the best prices it equals the
fractional optimum. They are sought by the volume algorithm (Barahona and Anbil, 2000), which
steps along averaged subgradients.

Matrices here are (facilities, clients), the other way round from the rest of the package.
"""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import compiled

# A step aims to close a share of the gap, its pace. The newest subgradient has a share of the
# direction, its blend. Both shrink after some steps without gain, and a gain quickens the pace.
_FIRST_PACE, _TOP_PACE, _LAST_PACE, _FASTER, _SLOWER = 0.2, 2.0, 1e-4, 1.05, 0.66
_FIRST_BLEND, _LAST_BLEND, _SMOOTHER = 0.1, 0.005, 0.9
_HEADROOM = 1.25  # pairs are listed up to this multiple of their client's price
_NARROWER = 0.7  # facilities are sifted whenever the gap has shrunk to this share


class Branch(NamedTuple):
    """The solutions that open `wanted` of the `free` facilities.

    A client pays at most its `ceiling`, at a center that is open already. It may only use a
    facility that costs at most its `reach`.
    """

    free: Ints
    wanted: int
    ceiling: Floats
    reach: Floats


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


class _Pairs(NamedTuple):
    """Facility j's cheap pairs, from `starts[j]` to `stops[j]`. About one pair in k is cheap.

    They give ρ exactly at prices up to `roof`. No price below `floor` is of use.
    """

    starts: Ints
    stops: Ints
    clients: np.ndarray
    costs: Floats
    floor: Floats
    roof: Floats


def whole_problem(by_facility: Floats, k: int) -> Branch:
    """The branch that holds every solution."""
    facilities, clients = by_facility.shape
    return Branch(np.arange(facilities), int(k), np.full(clients, np.inf), np.full(clients, np.inf))


def first_prices(by_facility: Floats, centers: Ints) -> Floats:
    """A start for `raise_bound`: between what each client pays and what they pay on average."""
    paid = by_facility[centers].min(axis=0)
    return (paid + paid.mean()) / 2


def raise_bound(
    by_facility: Floats,
    branch: Branch,
    prices: Floats,
    upper: float,
    enough: float,
    steps: int,
    *,
    whole: bool = True,
) -> Bound:
    """Improve the prices for a branch, until the bound reaches `enough`.

    `upper` is the cost of a known solution. If `whole`, a facility is dropped once its reduced
    cost shows that no solution below `enough` opens it, which says nothing of fractional ones.
    """
    return Bound(*_ascend(by_facility, branch, prices, upper, enough, whole, steps))


@compiled
def _ascend(
    by_facility: Floats,
    branch: Branch,
    start: Floats,
    upper: float,
    enough: float,
    whole: bool,
    steps: int,
) -> tuple[float, Floats, Ints, Floats, Floats, Ints]:
    free, k, mean = branch.free, branch.wanted, upper / len(start)
    prices, trial = start.copy(), start.copy()
    direction, slope = np.zeros(len(start)), np.zeros(len(start))
    opening, values, order = np.zeros(len(free)), np.zeros(len(free)), np.arange(len(free))
    chosen, centers, centers_cost = free[:k].copy(), free[:k].copy(), np.inf
    pairs, work = _list_pairs(by_facility, free, branch, prices, mean), 0
    best, sifted, pace, least_blend = -np.inf, -np.inf, _FIRST_PACE, _FIRST_BLEND
    stalled, patience = 0, 3 + steps // 200
    for step in range(steps):
        bound, worth = _values(pairs, trial)
        _bring_largest_forward(worth, order, k)
        blend = max(least_blend, 1 / (step + 1))
        for j in range(len(free)):
            opening[j] *= 1 - blend
        for slot in range(k):
            chosen[slot] = free[order[slot]]
            bound -= worth[order[slot]]
            opening[order[slot]] += blend
        paid = _serve(by_facility, branch, chosen, trial, slope)
        if paid < centers_cost:
            centers, chosen, centers_cost = chosen, centers, paid
        agrees = _turn(direction, slope, blend)
        if bound > best:
            best, values, stalled, prices, trial = bound, worth, 0, trial, prices
            pace = min(pace * _FASTER, _TOP_PACE) if agrees else pace
            if best >= min(enough, centers_cost * (1 - 1e-12)):
                break
            if whole and enough - best < _NARROWER * (enough - sifted):
                sifted, keep = best, _at_least(values, values[order[k - 1]] - (enough - best))
                if len(keep) < len(free):
                    free, values, opening = free[keep], values[keep], opening[keep]
                    order = np.arange(len(keep))
                    pairs = _Pairs(pairs.starts[keep], pairs.stops[keep], *pairs[2:])
        else:
            stalled += 1
            if stalled % patience == 0:
                pace, least_blend = pace * _SLOWER, max(least_blend * _SMOOTHER, _LAST_BLEND)
            if pace < _LAST_PACE:
                break
        # Listing is dear, so it waits until the steps since the last have cost as much.
        work += len(pairs.costs) + k * len(prices)
        if work > len(free) * len(prices) and _is_cramped(pairs, branch, prices):
            pairs, work = _list_pairs(by_facility, free, branch, prices, mean), 0
        _advance(pairs, prices, direction, mean, pace * (min(upper, centers_cost) - best), trial)
    return best, prices, free, values, opening, centers


@compiled
def _list_pairs(
    by_facility: Floats, free: Ints, branch: Branch, prices: Floats, mean: float
) -> _Pairs:
    clients, reach = len(prices), branch.reach
    limit, floor, roof = np.empty(clients), branch.ceiling.copy(), branch.ceiling.copy()
    for i in range(clients):
        limit[i] = min(_HEADROOM * prices[i] + (_HEADROOM - 1) * mean / 4, roof[i], reach[i])
    count = 0
    for j in free:
        row = by_facility[j]
        for i in range(clients):
            count += row[i] <= limit[i]
            floor[i] = min(floor[i], row[i])
            roof[i] = min(roof[i], row[i] if (limit[i] < row[i]) & (row[i] <= reach[i]) else np.inf)
    edges = np.zeros(len(free) + 1, dtype=np.int64)
    members, costs, count = np.empty(count + 1, dtype=np.uint32), np.empty(count + 1), 0
    for place in range(len(free)):
        row = by_facility[free[place]]
        for i in range(clients):
            members[count], costs[count] = i, row[i]
            count += row[i] <= limit[i]
        edges[place + 1] = count
    return _Pairs(edges[:-1], edges[1:], members, costs, floor, roof)


@compiled
def _is_cramped(pairs: _Pairs, branch: Branch, prices: Floats) -> bool:
    """Whether any price is held down only by pairs that are not listed."""
    cramped = 0
    for i in range(len(prices)):
        cramped += (pairs.roof[i] <= prices[i]) & (prices[i] < branch.ceiling[i])
    return cramped > 0


@compiled
def _values(pairs: _Pairs, prices: Floats) -> tuple[float, Floats]:
    """Bring the prices between floor and roof, in place. Gives their sum, and ρ."""
    total, values = 0.0, np.empty(len(pairs.starts))
    for i in range(len(prices)):
        prices[i] = min(max(prices[i], pairs.floor[i]), pairs.roof[i])
        total += prices[i]
    clients, costs = pairs.clients, pairs.costs
    for j in range(len(values)):
        value = 0.0
        for pair in range(np.uint64(pairs.starts[j]), np.uint64(pairs.stops[j])):
            value += max(prices[clients[pair]] - costs[pair], 0.0)
        values[j] = value
    return total, values


@compiled
def _serve(
    by_facility: Floats, branch: Branch, chosen: Ints, prices: Floats, slope: Floats
) -> float:
    """What the clients pay at these centers. `slope` gets 1 less the times that each is served."""
    nearest, reach, paid = branch.ceiling.copy(), branch.reach, 0.0
    for i in range(len(slope)):
        slope[i] = 1.0
    for j in chosen:
        row = by_facility[j]
        for i in range(len(row)):
            cost = row[i] if row[i] <= reach[i] else np.inf
            nearest[i] = min(nearest[i], cost)
            slope[i] -= 1.0 if cost < prices[i] else 0.0
    for i in range(len(nearest)):
        paid += nearest[i]
    return paid


@compiled
def _turn(direction: Floats, slope: Floats, blend: float) -> bool:
    """Blend the slope into the direction. Tells whether the two pointed the same way."""
    agreement = 0.0
    for i in range(len(slope)):
        agreement += slope[i] * direction[i]
        direction[i] += blend * (slope[i] - direction[i])
    return agreement >= 0


@compiled
def _advance(
    pairs: _Pairs, prices: Floats, direction: Floats, mean: float, gain: float, trial: Floats
) -> None:
    """Put into `trial` the prices at which the direction promises this gain (Polyak's step)."""
    norm = 0.0
    for i in range(len(prices)):
        is_blocked = (prices[i] >= pairs.roof[i]) & (direction[i] > 0)
        # Dearer clients move faster, which copes with very uneven weights.
        trial[i] = 0.0 if is_blocked else direction[i] * (prices[i] + mean)
        norm += trial[i] * direction[i]
    length = gain / norm if norm > 0 else 0.0
    for i in range(len(prices)):
        trial[i] = prices[i] + length * trial[i]


@compiled
def _bring_largest_forward(values: Floats, order: Ints, k: int) -> None:
    """Sort the k largest to the front of `order`. Quick if they were there before."""
    for position in range(1, len(order)):
        item, slot = order[position], min(position, k)
        if values[item] > values[order[slot - 1]]:
            order[position] = order[slot - 1]
            slot -= 1
            while slot > 0 and values[item] > values[order[slot - 1]]:
                order[slot] = order[slot - 1]
                slot -= 1
            order[slot] = item


@compiled
def _at_least(values: Floats, limit: float) -> Ints:
    found, count = np.empty(len(values), dtype=np.int64), 0
    for j in range(len(values)):
        if values[j] >= limit:
            found[count] = j
            count += 1
    return found[:count]
