"""Branch and bound on the Lagrangian bound, with elimination by reduced cost (Beasley, 1985)."""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian.offline.highs import solve_program
from learnmedian.offline.lagrangian import Bound, first_prices, raise_bound
from learnmedian.offline.local_search import local_search, swap_search, total_cost
from learnmedian.offline.solution import PROOF_TOLERANCE, Solution

EXACT_TIE = 1e-12
_ROOT_STEPS, _NODE_STEPS = 400, 100


class _Node(NamedTuple):
    bound: float
    serial: int
    opened: Ints
    free: Ints
    prices: Floats


class Search:
    """A search that can stop after any node, with its best solution and a valid bound."""

    def __init__(self, cost: Floats, k: int) -> None:
        self.cost, self.k = cost, k
        self.centers = local_search(cost, k, EXACT_TIE)
        self.upper = total_cost(cost, self.centers)
        self.nodes = 0
        self._integral = bool((cost[0] % 1 == 0).all() and (np.rint(cost) == cost).all())
        self._floor = 0.0
        self._root: Bound | None = None
        self._serial = count()
        self._queue: list[_Node] = []
        everything = np.arange(cost.shape[1])
        self._push(0.0, everything[:0], everything, first_prices(cost, self.centers))

    @property
    def enough(self) -> float:
        """The bound at which a branch can hold nothing better. Whole costs differ by 1."""
        slack = self.upper * PROOF_TOLERANCE
        return self.upper - (max(slack, 1 - 10 * slack) if self._integral else slack)

    @property
    def lower(self) -> float:
        """No solution costs less."""
        bound = max(self._queue[0].bound if self._queue else np.inf, self._floor)
        return self.upper if bound >= self.enough else bound

    @property
    def done(self) -> bool:
        """Whether the best solution is proved optimal."""
        return self.lower >= self.upper

    def solution(self) -> Solution:
        """The best so far."""
        return Solution(np.sort(self.centers), self.upper, float(self.lower))

    def step(self) -> None:
        """Bound the most promising node, and split it unless that settles it."""
        node = heapq.heappop(self._queue)
        self.nodes += 1
        wanted = self.k - len(node.opened)
        if wanted in (0, len(node.free)):
            self._offer(np.append(node.opened, node.free[:wanted]))
            return
        ceiling = self.cost[:, node.opened].min(axis=1, initial=np.inf)
        steps = _NODE_STEPS if self._root else _ROOT_STEPS
        bound = raise_bound(
            self.cost, node.free, wanted, node.prices, ceiling, self.upper, self.enough, steps
        )
        self._root = self._root or bound
        self._offer(np.append(node.opened, bound.centers))
        if bound.value < self.enough and self.nodes & (self.nodes - 1) == 0:
            self._polish(np.append(node.opened, bound.centers))  # ever more rarely
        if bound.value < self.enough:
            self._split(node, bound, wanted)

    def finish_with_highs(self, most_pairs: int, **options: float) -> None:
        """Hand what the root's reduced costs leave over to HiGHS, if it is small enough."""
        root = self._root
        assert root is not None
        cost = self.cost[:, root.facilities]
        # Opening j, and serving i from it, would each raise the root's bound by this much.
        opening = np.maximum(root.values - np.sort(root.values)[self.k - 1], 0)
        serving = np.maximum(cost - root.prices[:, None], 0)
        pairs = root.value + opening + serving <= self.upper
        if pairs.sum() > most_pairs:
            return
        opened, bound = solve_program(cost, self.k, pairs, self.upper, whole=True, **options)
        if opened is not None:
            self._offer(root.facilities[np.argsort(-opened)[: self.k]])
        self._floor = bound

    def _split(self, node: _Node, bound: Bound, wanted: int) -> None:
        room = self.enough - bound.value
        ranked = np.append(np.sort(bound.values), np.inf)
        needed = ranked[wanted] - bound.values > room
        undecided = ~needed & (bound.values - ranked[wanted - 1] <= room)
        opened = np.append(node.opened, bound.facilities[needed])
        free = bound.facilities[undecided]
        value = max(bound.value, node.bound)
        if len(opened) in (self.k, self.k - len(free)):
            self._push(value, opened, free, bound.prices)
            return
        choice = np.abs(bound.opening[undecided] - 0.5).argmin()
        rest = np.delete(free, choice)
        self._push(value, np.append(opened, free[choice]), rest, bound.prices)
        self._push(value, opened, rest, bound.prices)

    def _push(self, bound: float, opened: Ints, free: Ints, prices: Floats) -> None:
        heapq.heappush(self._queue, _Node(bound, next(self._serial), opened, free, prices))

    def _polish(self, centers: Ints) -> None:
        swap_search(self.cost, centers, EXACT_TIE)
        self._offer(centers)

    def _offer(self, centers: Ints) -> None:
        cost = total_cost(self.cost, centers)
        if cost < self.upper * (1 - EXACT_TIE):
            self.centers, self.upper = centers, cost
