"""Fractional centers: what they cost, and the best of them."""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.offline.branching import EXACT_TIE
from learnmedian.offline.highs import solve_program
from learnmedian.offline.lagrangian import first_prices, raise_bound, whole_problem
from learnmedian.offline.local_search import local_search, swap_search, total_cost
from learnmedian.offline.medians import OFFSET
from learnmedian.offline.solution import PROOF_TOLERANCE

UNIT = 1 - 1e-12
"""One unit of mass, less what adding it up may lose."""

_STEPS = 400
_MOST_PAIRS = 10_000


class FractionalSolution(NamedTuple):
    """Mass on each facility, its cost, and a cost that no fractional solution can beat."""

    mass: Floats
    cost: float
    lower_bound: float


@compiled
def assign_fractionally(distances: Floats, mass: Floats) -> tuple[Floats, Floats]:
    """Serve each row from its nearest unit of mass.

    Returns each row's cost D(y, x), and the radius M at which its unit is complete.
    """
    costs, radii = np.empty(len(distances)), np.empty(len(distances))
    lengths, shares = np.empty(len(mass)), np.empty(len(mass))
    for i in range(len(distances)):
        row, count = distances[i], np.uint64(0)
        for j in range(len(mass)):
            lengths[count], shares[count] = row[j], mass[j]
            count += np.uint64(mass[j] > 0)
        costs[i], radii[i] = _nearest_unit(lengths[:count], shares[:count])
    return costs, radii


@compiled
def _nearest_unit(lengths: Floats, shares: Floats) -> tuple[float, float]:
    """One cost and radius, by weighted quickselect. It uses up both arrays."""
    held = paid = radius = 0.0
    count = len(lengths)
    while count:
        radius = lengths[int(count * OFFSET)]
        within = on_rim = cost = 0.0
        for j in range(count):  # without branches, which would be guessed wrong half the time
            share = shares[j] * (lengths[j] < radius)
            within += share
            cost += share * lengths[j]
            on_rim += shares[j] * (lengths[j] == radius)
        is_too_far = held + within >= UNIT
        if not is_too_far:
            held, paid = held + within + on_rim, paid + cost + on_rim * radius
            if held >= UNIT:
                break
        side, left = -1.0 if is_too_far else 1.0, np.uint64(0)
        for j in range(count):
            length = lengths[j]
            lengths[left], shares[left] = length, shares[j]
            left += np.uint64(side * (length - radius) > 0)
        count = int(left)
    return paid + (1 - held) * radius, radius


def solve_fractional(cost: Floats, k: int) -> FractionalSolution:
    """The linear program's optimum. Most often it is whole, and the prices prove that."""
    facilities, by_facility = cost.shape[1], cost.T.copy()
    centers = local_search(cost, k, EXACT_TIE)
    upper, prices = total_cost(cost, centers), first_prices(by_facility, centers)
    enough, everything = upper * (1 - PROOF_TOLERANCE), whole_problem(by_facility, k)
    bound = raise_bound(by_facility, everything, prices, upper, enough, _STEPS, whole=False)
    lower = max(bound.value, 0.0)
    swap_search(cost, bound.centers, EXACT_TIE)
    options = [whole_mass(centers, facilities), whole_mass(bound.centers, facilities)]
    if lower < enough:
        options.append(bound.opening)
        if cost.size <= _MOST_PAIRS:
            mass, exact = solve_program(cost, k, np.ones(cost.shape, bool), upper, whole=False)
            if mass is not None:
                options.append(mass)
                lower = exact
    costs = [float(assign_fractionally(cost, mass)[0].sum()) for mass in options]
    best = min(costs)
    proven = lower >= best * (1 - PROOF_TOLERANCE)
    return FractionalSolution(options[costs.index(best)], best, best if proven else lower)


def whole_mass(centers: Ints, facilities: int) -> Floats:
    """Centers as a fractional solution."""
    return np.bincount(centers, minlength=facilities).astype(np.float64)
