"""Improving a solution of many centers by solving one district of it at a time.

This is POPMUSIC (Taillard and Voss, 2002). A district's own relaxation is nearly whole, so a few
nodes solve it, where the whole problem would need a branch for each district's doubts at once.
"""

import numpy as np

from learnmedian.offline.branching import Search

_FEWEST = 16  # with fewer centers, the search as a whole does as well
_SIZES = (8, 45)  # of a district, in centers
_NODES = 4
_FAILURES = 3  # in a row, for each center, after which it gives up


class Districts:
    """Works on the best solution of a search. Its draws are the same every time."""

    def __init__(self, search: Search) -> None:
        self._search, self._random, self._failures = search, np.random.default_rng(0), 0

    def improve(self) -> None:
        """Solve again for the centers that are nearest to a random client."""
        search, random = self._search, self._random
        if search.k < _FEWEST or search.done or self._failures > _FAILURES * search.k:
            return
        size = int(random.integers(_SIZES[0], min(search.k * 2 // 3, _SIZES[1]) + 1))
        order = search.cost[random.integers(len(search.cost)), search.centers].argsort()
        inside, rest = np.split(search.centers[order], [size])
        paid, ceiling = (search.cost[:, each].min(axis=1) for each in (inside, rest))
        clients = np.flatnonzero(paid < ceiling)
        self._failures += 1
        if not len(clients):
            return
        cost = search.cost[clients]
        helps = np.flatnonzero((cost < paid[clients, None]).any(axis=0))
        facilities = np.union1d(inside, np.setdiff1d(helps, rest))
        cost = np.minimum(cost.take(facilities, axis=1), ceiling[clients, None])
        district = Search(cost, size, np.searchsorted(facilities, inside))
        while not district.done and district.nodes < _NODES:
            district.step()
        if search.offer(np.append(rest, facilities[district.centers])):
            self._failures = 0
