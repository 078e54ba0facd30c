"""Good solutions without a proof: a greedy start, then single swaps (Arya et al., 2004).

Of choices within `tie` of each other, relative to the cost, the first is taken.
"""

import numpy as np
import scipy

from learnmedian.core.base import Floats, Ints, sum_by
from learnmedian.core.compiling import compiled


def local_search(cost: Floats, k: int, tie: float) -> Ints:
    """The columns of k facilities that no single swap improves by more than the share `tie`."""
    centers = _greedy_start(cost, k, tie)
    swap_search(cost, centers, tie)
    return centers


def swap_among(by_facility: Floats, centers: Ints, others: Ints, tie: float) -> Ints:
    """Run swap search from `centers`, with `others` as the only further facilities to try.

    `by_facility` is the (facilities, clients) cost matrix. Both index arrays, and the new centers
    that are returned, are rows of that matrix.
    """
    facilities = np.union1d(centers, others)
    columns = np.searchsorted(facilities, centers)
    swap_search(by_facility[facilities].T.copy(), columns, tie)
    return facilities[columns]


def recombine(by_facility: Floats, one: Ints, other: Ints) -> Ints:
    """Partition crossover: return centers that combine the better parts of two solutions.

    The solutions and the result are rows of `by_facility`, the (facilities, clients) cost matrix.
    The centers in which the solutions differ form a graph, where each client links its nearest such
    center in `one` to its nearest in `other`. A connected component can be taken from either
    solution if it has as many centers from each.
    """
    shared = np.intersect1d(one, other)
    sides = np.setdiff1d(one, shared), np.setdiff1d(other, shared)
    size = len(sides[0])
    if not size:
        return one
    ceiling = by_facility[shared].min(axis=0, initial=np.inf)
    paid = [np.minimum(by_facility[side].min(axis=0), ceiling) for side in sides]
    owners = [by_facility[side].argmin(axis=0) + size * n for n, side in enumerate(sides)]
    moves = (paid[0] < ceiling) & (paid[1] < ceiling)
    links = scipy.sparse.coo_array(
        (moves[moves], (owners[0][moves], owners[1][moves])), (2 * size, 2 * size)
    )
    count, component = scipy.sparse.csgraph.connected_components(links, directed=False)
    gains = sum_by(component[np.where(paid[0] < ceiling, *owners)], paid[0] - paid[1], count)
    surplus = sum_by(component, np.repeat([1.0, -1.0], size), count)
    # Components with more centers from one solution are exchanged all together, to keep k centers.
    gains[surplus != 0] = gains[surplus != 0].sum()
    takes = (gains > 0)[component]
    return np.concatenate([shared, sides[0][~takes[:size]], sides[1][takes[size:]]])


def total_cost(cost: Floats, centers: Ints) -> float:
    """What the clients pay when each goes to its cheapest center."""
    return float(cost[:, centers].min(axis=1).sum())


@compiled
def _greedy_start(cost: Floats, k: int, tie: float) -> Ints:
    """The columns of k distinct facilities, each added in turn as the one that saves most."""
    clients, facilities = cost.shape
    centers = np.empty(k, dtype=np.int64)
    nearest = np.full(clients, np.inf)
    for slot in range(k):
        totals = np.zeros(facilities)
        for i in range(clients):
            row, paid = cost[i], nearest[i]
            for j in range(facilities):
                totals[j] += min(row[j], paid)
        for taken in range(slot):
            totals[centers[taken]] = np.inf
        best = 0
        for j in range(facilities):
            if totals[j] < totals[best] * (1 - tie):
                best = j
        centers[slot] = best
        for i in range(clients):
            nearest[i] = min(nearest[i], cost[i, best])
    return centers


@compiled
def swap_search(cost: Floats, centers: Ints, tie: float) -> None:
    """Make the best swap in `centers`, in place, until none helps.

    `centers` holds columns of `cost`. A swap must save more than the share `tie` of the cost. One
    pass over the matrix evaluates every swap, as in FastPAM (Schubert and Rousseeuw, 2021).
    """
    clients, facilities = cost.shape
    k = len(centers)
    while True:
        kept = np.zeros(facilities)  # the cost with j added and nothing removed
        lost = np.zeros((k, facilities))  # what removing each center then adds
        total = 0.0
        for i in range(clients):
            row = cost[i]
            first, second, owner = np.inf, np.inf, 0
            for slot in range(k):
                value = row[centers[slot]]
                owner = max(owner, slot * (value < first))  # a branch here is often mispredicted
                first, second = min(first, value), min(second, max(first, value))
            total += first
            losses = lost[owner]
            for j in range(facilities):
                stay = min(row[j], first)
                kept[j] += stay
                losses[j] += min(row[j], second) - stay
        best, leaving, entering = total, -1, -1
        for slot in range(k):
            for j in range(facilities):
                if kept[j] + lost[slot, j] < best * (1 - tie):
                    best, leaving, entering = kept[j] + lost[slot, j], slot, j
        if leaving < 0:
            return
        centers[leaving] = entering


@compiled
def best_subset(cost: Floats, k: int, tie: float) -> Ints:
    """The columns of the k optimal facilities, found by trying all sets in lexicographic order."""
    clients, facilities = cost.shape
    chosen = np.full(k, -1, dtype=np.int64)
    nearest = np.full((k + 1, clients), np.inf)
    best, best_cost, depth = chosen.copy(), np.inf, 0
    while depth >= 0:
        chosen[depth] += 1
        if chosen[depth] > facilities - k + depth:
            depth -= 1
            continue
        total, j = 0.0, chosen[depth]
        before, after = nearest[depth], nearest[depth + 1]
        for i in range(clients):
            after[i] = min(before[i], cost[i, j])
            total += after[i]
        if depth < k - 1:
            depth += 1
            chosen[depth] = j
        elif total < best_cost * (1 - tie):
            best, best_cost = chosen.copy(), total
    return best
