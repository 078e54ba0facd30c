"""The exact optimum for a handful of clients, however many facilities there are.

A solution splits the clients into at most k groups, each served by its own best facility. So it is
enough to compute every group's cost, and to find the cheapest split by dynamic programming.
"""

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.compiling import compiled

_MOST_CLIENTS, _MOST_SUMS = 12, 2_000_000  # past these, branch and bound is quicker


def is_tiny(clients: int, facilities: int) -> bool:
    """Whether an instance is small enough for `cheapest_split_cost` to beat branch and bound."""
    return clients <= _MOST_CLIENTS and facilities << clients <= _MOST_SUMS


@compiled
def cheapest_split_costs(cost: Floats, ends: Ints, k: int) -> Floats:
    """The optimal cost with k facilities for each of many instances, by `cheapest_split_cost`.

    The instances' rows are stacked in `cost`, and `ends` holds the index just past each instance's
    last row. One long call releases the GIL for all of them, so learners can run in another thread
    meanwhile.
    """
    least, start = np.empty(len(ends)), 0
    for run in range(len(ends)):
        least[run], start = cheapest_split_cost(cost[start : ends[run]], k), ends[run]
    return least


@compiled
def cheapest_split_cost(cost: Floats, k: int) -> float:
    """The optimal cost with k facilities, by dynamic programming over bit masks of clients."""
    alone = _group_costs(cost)
    best, everyone = alone.copy(), len(alone) - 1
    for _ in range(k - 1):
        # Larger sets first, so that each reads its subsets as they were with one group fewer.
        # Client 0 is in the first group, and so in no set that is left over.
        for clients in range(everyone, 0, -1):
            if clients & 1 and clients < everyone:
                continue
            least, others = best[clients], clients & (clients - 1)
            left = others
            while left:
                least = min(least, alone[clients ^ left] + best[left])
                left = (left - 1) & others
            best[clients] = least
    return float(best[everyone])


@compiled
def _group_costs(cost: Floats) -> Floats:
    """The cost of each set of clients at its best single facility, indexed by bit mask."""
    low, high = _sums(cost[: len(cost) // 2]), _sums(cost[len(cost) // 2 :])
    # Non-negative floats have the same order as their bits read as integers. The minimum is taken
    # over those integers, since a minimum over floats does not vectorise.
    least = np.empty(len(high) * len(low), dtype=np.int64)
    for upper in range(len(high)):
        for lower in range(len(low)):
            best = np.float64(np.inf).view(np.int64)
            for j in range(cost.shape[1]):
                best = min(best, np.float64(high[upper, j] + low[lower, j]).view(np.int64))
            least[upper * len(low) + lower] = best
    return least.view(np.float64)


@compiled
def _sums(cost: Floats) -> Floats:
    """The cost of each set of clients at each facility, with a row for each bit mask of clients."""
    sums = np.zeros((1 << len(cost), cost.shape[1]))
    for i in range(len(cost)):
        for group in range(1 << i):
            for j in range(cost.shape[1]):
                sums[group + (1 << i), j] = sums[group, j] + cost[i, j]
    return sums
