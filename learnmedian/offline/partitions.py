"""The exact optimum for a handful of clients, however many facilities there are.

A solution splits the clients into at most k groups, each served by its own best facility. So it is
enough to price every group, and to find the cheapest split by dynamic programming.
"""

import numpy as np

from learnmedian._base import Floats
from learnmedian._compiling import compiled

_MOST_CLIENTS, _MOST_SUMS = 12, 2_000_000  # past these, branch and bound is quicker


def is_handful(clients: int, facilities: int) -> bool:
    """Whether `cheapest_split` is the quick way."""
    return clients <= _MOST_CLIENTS and facilities << clients <= _MOST_SUMS


@compiled
def cheapest_split(cost: Floats, k: int) -> float:
    """The least cost of k facilities. A set of clients is a number, whose bit i is client i."""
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
    """What each set of clients pays at the one facility that suits it best."""
    clients, facilities = cost.shape
    sums, least = np.zeros(1 << clients), np.full(1 << clients, np.inf)
    for j in range(facilities):
        for i in range(clients):
            without, with_i, paid = sums[: 1 << i], sums[1 << i : 2 << i], cost[i, j]
            for group in range(len(without)):
                with_i[group] = without[group] + paid
        for group in range(len(sums)):
            least[group] = min(least[group], sums[group])
    return least
