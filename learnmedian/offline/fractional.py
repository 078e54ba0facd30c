"""Fractional centers: what they cost, and the best of them."""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.offline.branching import EXACT_TIE
from learnmedian.offline.highs import solve_program
from learnmedian.offline.lagrangian import first_prices, raise_bound, whole_problem
from learnmedian.offline.local_search import local_search, swap_search, total_cost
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


def assign_fractionally(distances: Floats, mass: Floats) -> tuple[Floats, Floats]:
    """Serve each row from its nearest unit of mass.

    Returns each row's cost D(y, x), and the radius M at which its unit is complete. There
    may be up to 65,536 columns.
    """
    return fill_units(distances, distances.argsort(axis=1).astype(np.uint16), mass.copy())


@compiled
def fill_units(distances: Floats, order: np.ndarray, mass: Floats) -> tuple[Floats, Floats]:
    """`assign_fractionally`, given each row's columns from nearest to farthest."""
    costs, radii = np.zeros(len(order)), np.zeros(len(order))
    for i in range(len(order)):
        row, ranked = distances[i], order[i]
        held, paid, radius = 0.0, 0.0, 0.0
        for rank in range(len(mass)):
            j = ranked[rank]
            share = mass[j]
            if held + share >= UNIT:
                radius = row[j]
                break
            held += share
            paid += share * row[j]
            radius = row[j] if share > 0 else radius
        costs[i], radii[i] = paid + (1 - held) * radius, radius
    return costs, radii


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
    costs = [float(assign_fractionally(cost[:, y > 0].copy(), y[y > 0])[0].sum()) for y in options]
    best = min(costs)
    proven = lower >= best * (1 - PROOF_TOLERANCE)
    return FractionalSolution(options[costs.index(best)], best, best if proven else lower)


def whole_mass(centers: Ints, facilities: int) -> Floats:
    """Centers as a fractional solution."""
    return np.bincount(centers, minlength=facilities).astype(np.float64)
