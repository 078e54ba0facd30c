"""Fractional k-median: the cost of a given mass, and the optimum of the linear relaxation."""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.solver.branching import EXACT_TIE
from learnmedian.solver.highs import solve_program
from learnmedian.solver.lagrangian import initial_multipliers, maximize_bound, root_branch
from learnmedian.solver.local_search import local_search, swap_search, total_cost
from learnmedian.solver.medians import OFFSET
from learnmedian.solver.solution import PROOF_TOLERANCE, checked_bound

UNIT = 1 - 1e-12
"""One unit of mass, less a margin for the rounding error of a sum."""

_STEPS = 400
_MOST_PAIRS = 10_000


class FractionalSolution(NamedTuple):
    """Mass on each facility, its cost, and a cost that no fractional solution can beat."""

    mass: Floats
    cost: float
    lower_bound: float


@compiled
def assign_fractionally(distances: Floats, mass: Floats) -> tuple[Floats, Floats]:
    """Assign each point to the nearest facilities that together hold one unit of mass.

    `distances` is (points, facilities), and `mass` is the fractional solution y. Returns two
    arrays: each point's cost D(y, x), which is its mean distance to that unit of mass, and the
    radius M at which its unit is complete.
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
    """`assign_fractionally` for one point, by weighted quickselect. It overwrites both arrays."""
    held = paid = radius = 0.0
    count = len(lengths)
    while count:
        radius = lengths[int(count * OFFSET)]  # the pivot; any one gives the same answer
        within = on_rim = cost = 0.0
        for j in range(count):  # without branches, which would be mispredicted half the time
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
    """Solve the linear relaxation of k-median for a (clients, facilities) cost matrix.

    Usually an integral solution meets a Lagrangian bound, which proves it optimal. If not, a small
    instance goes to HiGHS, and for a large one the result's `lower_bound` may be below its `cost`.
    """
    facilities, by_facility = cost.shape[1], cost.T.copy()
    centers = local_search(cost, k, EXACT_TIE)
    upper, multipliers = total_cost(cost, centers), initial_multipliers(by_facility, centers)
    enough, everything = upper * (1 - PROOF_TOLERANCE), root_branch(by_facility, k)
    bound = maximize_bound(by_facility, everything, multipliers, upper, enough, _STEPS, whole=False)
    lower = max(bound.value, 0.0)
    swap_search(cost, bound.centers, EXACT_TIE)
    options = [indicator_mass(centers, facilities), indicator_mass(bound.centers, facilities)]
    if lower < enough:
        options.append(bound.opening)
        if cost.size <= _MOST_PAIRS:
            mass, exact = solve_program(cost, k, np.ones(cost.shape, bool), upper, whole=False)
            if mass is not None:
                options.append(mass)
                lower = exact
    costs = [float(assign_fractionally(cost, mass)[0].sum()) for mass in options]
    best = min(costs)
    return FractionalSolution(options[costs.index(best)], best, checked_bound(lower, best))


def indicator_mass(centers: Ints, facilities: int) -> Floats:
    """Centers as a fractional solution: mass 1 on each, and 0 on the other facilities."""
    return np.bincount(centers, minlength=facilities).astype(np.float64)
