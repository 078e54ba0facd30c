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
    rows, lengths = np.arange(len(distances)), np.full(len(distances), len(mass))
    return fill_units(*nearest_first(distances), lengths, rows, mass.copy())[:2]


def nearest_first(distances: Floats) -> tuple[Floats, np.ndarray]:
    """Each row in increasing order, and its columns in that order, as uint16.

    This is several times faster than `argsort`: it sorts whole numbers, each a distance whose last
    16 bits have been replaced by its column.
    """
    distances = np.ascontiguousarray(distances)
    keys = distances.view(np.int64) & ~0xFFFF
    keys |= np.arange(keys.shape[1])
    keys.sort()
    return _unpack(distances, keys)


@compiled
def _unpack(distances: Floats, keys: Ints) -> tuple[Floats, np.ndarray]:
    """Also mends the order of distances that differ only in the lost bits."""
    ordered, columns = np.empty(keys.shape), np.empty(keys.shape, dtype=np.uint16)
    for i in range(len(keys)):
        row, ranked = ordered[i], columns[i]
        for rank in range(len(row)):
            column = keys[i, rank] & 0xFFFF
            while rank > 0 and row[rank - 1] > distances[i, column]:
                row[rank], ranked[rank] = row[rank - 1], ranked[rank - 1]
                rank -= 1
            row[rank], ranked[rank] = distances[i, column], column
    return ordered, columns


@compiled
def fill_units(
    distances: Floats, columns: np.ndarray, lengths: Ints, rows: Ints, mass: Floats
) -> tuple[Floats, Floats, Ints]:
    """`assign_fractionally` for some rows, given each one's nearest `lengths` columns in order.

    Also gives how many of them each row used, or −1 if it needs more.
    """
    costs, radii, used = np.zeros(len(rows)), np.zeros(len(rows)), np.full(len(rows), -1)
    for place in range(len(rows)):
        row, ranked, length = distances[rows[place]], columns[rows[place]], lengths[rows[place]]
        held, paid, rank = 0.0, 0.0, 0
        while rank < length:
            share = mass[ranked[np.uint64(rank)]]  # unsigned, which spares a check for the sign
            if held + share >= UNIT:
                break
            held += share
            paid += share * row[np.uint64(rank)]
            rank += 1
        if rank < length or length == len(mass):
            while rank == length or (rank > 0 and mass[ranked[rank]] == 0):  # short by rounding
                rank -= 1
            costs[place], radii[place] = paid + (1 - held) * row[rank], row[rank]
            used[place] = rank + 1
    return costs, radii, used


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
