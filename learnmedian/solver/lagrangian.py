"""Lagrangian lower bounds, from relaxing "each client is served once" (Narula et al., 1977).

For any multipliers λ, with the value of a facility ρ_j = Σ_i max(0, λ_i − c_ij),

    Σ_i λ_i − (the sum of the k largest ρ_j)

is at most the cost of any k centers, even fractional ones. At the best multipliers it equals the
fractional optimum. They are found by the volume algorithm (Barahona and Anbil, 2000), which steps
along averaged subgradients.

Matrices here are (facilities, clients), the other way round from the rest of the package.
"""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.compiling import compiled

# The step factor is the share of the duality gap that a step aims to close. The blend is the newest
# subgradient's weight in the direction. Both shrink after steps without gain, and a gain raises the
# step factor.
_FIRST_STEP, _MAX_STEP, _MIN_STEP, _FASTER, _SLOWER = 0.2, 2.0, 1e-4, 1.05, 0.66
_FIRST_BLEND, _LAST_BLEND, _SMOOTHER = 0.1, 0.005, 0.9
_HEADROOM = 1.25  # pairs are listed up to this multiple of their client's multiplier
_NARROWER = 0.7  # reduced-cost fixing is repeated whenever the gap has shrunk to this share


class Branch(NamedTuple):
    """A subproblem of branch and bound: open `wanted` more centers among the `free` facilities.

    `free` holds indices. A client's `ceiling` is its least cost at the centers that are open
    already. Its `reach` is a branching constraint: it may only use facilities that cost at most
    that. Either is infinite where there is no such limit.
    """

    free: Ints
    wanted: int
    ceiling: Floats
    reach: Floats


class Bound(NamedTuple):
    """A lower bound with its multipliers, and the facilities that it has not ruled out."""

    value: float
    multipliers: Floats
    facilities: Ints
    values: Floats
    """The Lagrangian value ρ of each of `facilities`, as the module's docstring defines it."""
    opening: Floats
    """The share of recent steps that chose each of `facilities`, which estimates the optimal y."""
    centers: Ints
    """The cheapest set of facilities that any step chose, without those open already."""


class _Pairs(NamedTuple):
    """A sparse list of the cheap (facility, client) pairs, which are about one in k.

    Facility j's pairs run from `starts[j]` to `stops[j]`. They give ρ exactly while each multiplier
    is at most its `upper_limit`. A multiplier below its `lower_limit` could not improve the bound.
    """

    starts: Ints
    stops: Ints
    clients: np.ndarray
    costs: Floats
    lower_limit: Floats
    upper_limit: Floats


def root_branch(by_facility: Floats, k: int) -> Branch:
    """The subproblem with no constraints: any k facilities."""
    facilities, clients = by_facility.shape
    return Branch(np.arange(facilities), int(k), np.full(clients, np.inf), np.full(clients, np.inf))


def initial_multipliers(by_facility: Floats, centers: Ints) -> Floats:
    """Multipliers to start from: halfway between each client's cost and the mean cost."""
    paid = by_facility[centers].min(axis=0)
    return (paid + paid.mean()) / 2


def maximize_bound(
    by_facility: Floats,
    branch: Branch,
    multipliers: Floats,
    upper: float,
    enough: float,
    steps: int,
    *,
    whole: bool = True,
) -> Bound:
    """Improve the multipliers for at most `steps` steps, or until the bound reaches `enough`.

    `by_facility` is the (facilities, clients) cost matrix, and `upper` is the cost of a known
    solution. If `whole`, a facility is dropped once its reduced cost shows that no integral
    solution below `enough` opens it. The bound then does not hold for fractional solutions.
    """
    return Bound(*_ascend(by_facility, branch, multipliers, upper, enough, whole, steps))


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
    multipliers, trial = start.copy(), start.copy()
    direction, subgradient = np.zeros(len(start)), np.zeros(len(start))
    opening, values, order = np.zeros(len(free)), np.zeros(len(free)), np.arange(len(free))
    chosen, centers, centers_cost = free[:k].copy(), free[:k].copy(), np.inf
    pairs, work = _list_pairs(by_facility, free, branch, multipliers, mean), 0
    best, last_reduced, step_factor, least_blend = -np.inf, -np.inf, _FIRST_STEP, _FIRST_BLEND
    stalled, patience = 0, 3 + steps // 200
    for step in range(steps):
        bound, trial_values = _values(pairs, trial)
        _bring_largest_forward(trial_values, order, k)
        blend = max(least_blend, 1 / (step + 1))
        for j in range(len(free)):
            opening[j] *= 1 - blend
        for slot in range(k):
            chosen[slot] = free[order[slot]]
            bound -= trial_values[order[slot]]
            opening[order[slot]] += blend
        paid = _serve(by_facility, branch, chosen, trial, subgradient)
        if paid < centers_cost:
            centers, chosen, centers_cost = chosen, centers, paid
        agrees = _average_in(direction, subgradient, blend)
        if bound > best:
            best, values, stalled, multipliers, trial = bound, trial_values, 0, trial, multipliers
            step_factor = min(step_factor * _FASTER, _MAX_STEP) if agrees else step_factor
            if best >= min(enough, centers_cost * (1 - 1e-12)):
                break
            if whole and enough - best < _NARROWER * (enough - last_reduced):
                last_reduced, keep = best, _at_least(values, values[order[k - 1]] - (enough - best))
                if len(keep) < len(free):
                    free, values, opening = free[keep], values[keep], opening[keep]
                    order = np.arange(len(keep))
                    pairs = _Pairs(pairs.starts[keep], pairs.stops[keep], *pairs[2:])
        else:
            stalled += 1
            if stalled % patience == 0:
                step_factor, least_blend = (
                    step_factor * _SLOWER,
                    max(least_blend * _SMOOTHER, _LAST_BLEND),
                )
            if step_factor < _MIN_STEP:
                break
        # Listing pairs is slow, so it waits until the steps since the last time have cost as much.
        work += len(pairs.costs) + k * len(multipliers)
        if work > len(free) * len(multipliers) and _needs_relisting(pairs, branch, multipliers):
            pairs, work = _list_pairs(by_facility, free, branch, multipliers, mean), 0
        _advance(
            pairs,
            multipliers,
            direction,
            mean,
            step_factor * (min(upper, centers_cost) - best),
            trial,
        )
    return best, multipliers, free, values, opening, centers


@compiled
def _list_pairs(
    by_facility: Floats, free: Ints, branch: Branch, multipliers: Floats, mean: float
) -> _Pairs:
    clients, reach = len(multipliers), branch.reach
    limit, lower_limit, upper_limit = (
        np.empty(clients),
        branch.ceiling.copy(),
        branch.ceiling.copy(),
    )
    for i in range(clients):
        limit[i] = min(
            _HEADROOM * multipliers[i] + (_HEADROOM - 1) * mean / 4, upper_limit[i], reach[i]
        )
    count = 0
    for j in free:
        row = by_facility[j]
        for i in range(clients):
            count += row[i] <= limit[i]
            lower_limit[i] = min(lower_limit[i], row[i])
            is_unlisted = (limit[i] < row[i]) & (row[i] <= reach[i])
            upper_limit[i] = min(upper_limit[i], row[i] if is_unlisted else np.inf)
    edges = np.zeros(len(free) + 1, dtype=np.int64)
    members, costs, count = np.empty(count + 1, dtype=np.uint32), np.empty(count + 1), 0
    for place in range(len(free)):
        row = by_facility[free[place]]
        for i in range(clients):
            members[count], costs[count] = i, row[i]
            count += row[i] <= limit[i]
        edges[place + 1] = count
    return _Pairs(edges[:-1], edges[1:], members, costs, lower_limit, upper_limit)


@compiled
def _needs_relisting(pairs: _Pairs, branch: Branch, multipliers: Floats) -> bool:
    """Whether a multiplier has reached the limit up to which the listed pairs are exact."""
    blocked = 0
    for i in range(len(multipliers)):
        blocked += (pairs.upper_limit[i] <= multipliers[i]) & (multipliers[i] < branch.ceiling[i])
    return blocked > 0


@compiled
def _values(pairs: _Pairs, multipliers: Floats) -> tuple[float, Floats]:
    """Clip the multipliers to their limits, in place. Returns their sum, and each ρ."""
    total, values = 0.0, np.empty(len(pairs.starts))
    for i in range(len(multipliers)):
        multipliers[i] = min(max(multipliers[i], pairs.lower_limit[i]), pairs.upper_limit[i])
        total += multipliers[i]
    clients, costs = pairs.clients, pairs.costs
    for j in range(len(values)):
        value = 0.0
        for pair in range(np.uint64(pairs.starts[j]), np.uint64(pairs.stops[j])):
            value += max(multipliers[clients[pair]] - costs[pair], 0.0)
        values[j] = value
    return total, values


@compiled
def _serve(
    by_facility: Floats, branch: Branch, chosen: Ints, multipliers: Floats, subgradient: Floats
) -> float:
    """Return the cost of the `chosen` centers, and write the subgradient into `subgradient`.

    A client's entry is 1 minus the number of chosen centers that cost less than its multiplier.
    """
    nearest, reach, paid = branch.ceiling.copy(), branch.reach, 0.0
    for i in range(len(subgradient)):
        subgradient[i] = 1.0
    for j in chosen:
        row = by_facility[j]
        for i in range(len(row)):
            cost = row[i] if row[i] <= reach[i] else np.inf
            nearest[i] = min(nearest[i], cost)
            subgradient[i] -= 1.0 if cost < multipliers[i] else 0.0
    for i in range(len(nearest)):
        paid += nearest[i]
    return paid


@compiled
def _average_in(direction: Floats, subgradient: Floats, blend: float) -> bool:
    """Blend the subgradient into the direction, in place. Returns whether their angle was acute."""
    agreement = 0.0
    for i in range(len(subgradient)):
        agreement += subgradient[i] * direction[i]
        direction[i] += blend * (subgradient[i] - direction[i])
    return agreement >= 0


@compiled
def _advance(
    pairs: _Pairs, multipliers: Floats, direction: Floats, mean: float, gain: float, trial: Floats
) -> None:
    """Polyak's step: write into `trial` multipliers that should raise the bound by `gain`.

    `mean` is the mean cost for a client in a known solution.
    """
    norm = 0.0
    for i in range(len(multipliers)):
        is_blocked = (multipliers[i] >= pairs.upper_limit[i]) & (direction[i] > 0)
        # Larger multipliers take larger steps, which copes with very uneven weights.
        trial[i] = 0.0 if is_blocked else direction[i] * (multipliers[i] + mean)
        norm += trial[i] * direction[i]
    length = gain / norm if norm > 0 else 0.0
    for i in range(len(multipliers)):
        trial[i] = multipliers[i] + length * trial[i]


@compiled
def _bring_largest_forward(values: Floats, order: Ints, k: int) -> None:
    """Permute the indices in `order`, in place, so that those of the k largest values are first.

    Those k are sorted largest first. This is quick if they were at the front already.
    """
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
