"""Branch and bound on the Lagrangian bound, with elimination by reduced cost (Beasley, 1985)."""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian.offline.highs import solve_program
from learnmedian.offline.lagrangian import Bound, Branch, first_prices, raise_bound
from learnmedian.offline.local_search import local_search, recombine, swap_among
from learnmedian.offline.solution import PROOF_TOLERANCE, Solution

EXACT_TIE = 1e-12
_ROOT_STEPS, _NODE_STEPS = 1000, 120
_SUPPORT = 0.01  # a facility that is opened this much is taken to be in the fractional optimum
_TWIN, _MANY = 0.9, 16  # from this many centers on, balls split better with twins or without
_ASKED = 400  # about this many clients are considered for a split


class _Node(NamedTuple):
    """`served` holds clients, each with a cost that it pays at most."""

    bound: float
    serial: int
    opened: Ints
    free: Ints
    served: tuple[tuple[int, float], ...]
    prices: Floats


class Search:
    """A search that can stop after any node, with its best solution and a valid bound."""

    root: Bound
    """The bound on the whole problem, after the first step."""

    def __init__(self, cost: Floats, k: int, start: Ints | None = None) -> None:
        self.cost, self.k = cost, int(k)
        self.centers = local_search(cost, self.k, EXACT_TIE) if start is None else start
        self._by_facility = cost.T.copy()
        self.upper = self._total(self.centers)
        self.nodes = 0
        self._integral = bool((cost[0] % 1 == 0).all() and (np.rint(cost) == cost).all())
        self._floor = 0.0
        self._serial = count()
        everything = np.arange(cost.shape[1])
        prices = first_prices(self._by_facility, self.centers)
        self._queue = [_Node(0.0, next(self._serial), everything[:0], everything, (), prices)]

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

    def offer(self, centers: Ints) -> bool:
        """Take these centers if they are better than the best so far, and say so."""
        cost = self._total(centers)
        if is_better := cost < self.upper * (1 - EXACT_TIE):
            self.centers, self.upper = centers, cost
        return is_better

    def step(self) -> None:
        """Bound the most promising node, and split it unless that settles it."""
        node = heapq.heappop(self._queue)
        self.nodes += 1
        branch = self._branch(node)
        if branch.wanted in (0, len(node.free)):
            self.offer(np.append(node.opened, node.free[: branch.wanted]))
            return
        steps = _ROOT_STEPS if self.nodes == 1 else _NODE_STEPS
        bound = raise_bound(self._by_facility, branch, node.prices, self.upper, self.enough, steps)
        if self.nodes == 1:
            self.root = bound
        self.offer(np.append(node.opened, bound.centers))
        if bound.value < self.enough:
            self._polish(node.opened, bound)
        if bound.value < self.enough:
            self._split(node, branch, bound)

    def finish_with_highs(self, most_pairs: int, **options: float) -> None:
        """Hand what the root's reduced costs leave over to HiGHS, if it is small enough."""
        root = self.root
        cost = self.cost[:, root.facilities]
        # Opening j, and serving i from it, would each raise the root's bound by this much.
        opening = np.maximum(np.sort(root.values)[-self.k] - root.values, 0)
        serving = np.maximum(cost - root.prices[:, None], 0)
        pairs = root.value + opening + serving <= self.upper
        if pairs.sum() > most_pairs:
            return
        opened, bound = solve_program(cost, self.k, pairs, self.upper, whole=True, **options)
        if opened is not None:
            self.offer(root.facilities[np.argsort(-opened)[: self.k]])
        self._floor = max(self._floor, bound)

    def _branch(self, node: _Node) -> Branch:
        ceiling = self._by_facility[node.opened].min(axis=0, initial=np.inf)
        reach = np.full(len(ceiling), np.inf)
        for client, most in node.served:
            reach[client] = most
        ceiling[ceiling > reach] = np.inf
        return Branch(node.free, self.k - len(node.opened), ceiling, reach)

    def _split(self, node: _Node, branch: Branch, bound: Bound) -> None:
        """Fix what the reduced costs decide, and part the remaining solutions in two."""
        room, wanted = self.enough - bound.value, branch.wanted
        ranked = np.append(-np.sort(-bound.values), -np.inf)
        needed = bound.values - ranked[wanted] > room
        undecided = ~needed & (ranked[wanted - 1] - bound.values <= room)
        opened = np.append(node.opened, bound.facilities[needed])
        free, opening = bound.facilities[undecided], bound.opening[undecided]
        node = _Node(max(bound.value, node.bound), 0, opened, free, node.served, bound.prices)
        if len(opened) in (self.k, self.k - len(free)):
            self._push(node)
            return
        choice = int(np.abs(opening - 0.5).argmin())
        wants_ball = self.k >= _MANY or self._has_twin(node, choice)
        if wants_ball and (doubt := self._least_settled_ball(self._branch(node), opening)):
            client, most = doubt
            self._push(node._replace(served=(*node.served, doubt)))
            self._push(node._replace(free=free[self.cost[client, free] > most]))
        else:
            node = node._replace(free=np.delete(free, choice))
            self._push(node._replace(opened=np.append(opened, free[choice])))
            self._push(node)

    def _has_twin(self, node: _Node, choice: int) -> bool:
        """Whether another facility would save this one's clients nearly as much.

        On a plane most have one. The hubs of a network do not, and are best split on themselves.
        """
        own = self._by_facility[node.free[choice]]
        clients = np.flatnonzero(own < node.prices)
        costs = np.maximum(self._by_facility[np.ix_(node.free, clients)], own[clients])
        shared = np.maximum(node.prices[clients] - costs, 0).sum(axis=1)
        return bool(np.count_nonzero(shared >= _TWIN * shared[choice]) > 1)

    def _least_settled_ball(self, branch: Branch, opening: Floats) -> tuple[int, float] | None:
        """A client and a cost, such that about half a center is open within that cost of it.

        Either a center is within it or none is. That splits better than one facility does, whose
        twin would simply take its place.
        """
        is_used = opening > _SUPPORT
        stride = 1 + len(self.cost) // _ASKED
        clients = np.arange(self.nodes % stride, len(self.cost), stride)
        costs = self.cost[np.ix_(clients, branch.free[is_used])]
        order = costs.argsort(axis=1)
        held = opening[is_used][order].cumsum(axis=1)[:, :-1]
        top = np.minimum(branch.ceiling, branch.reach)[clients, None]
        costs = np.minimum(np.take_along_axis(costs, order, axis=1), top)
        scores = np.diff(costs, axis=1) * (np.minimum(held, 1 - held) - 0.1)
        if not scores.max(initial=0.0) > 0:
            return None
        row, rank = np.unravel_index(scores.argmax(), scores.shape)
        low, high = costs[row, rank : rank + 2]
        return int(clients[row]), float(middle if (middle := (low + high) / 2) < high else low)

    def _push(self, node: _Node) -> None:
        if len(node.opened) + len(node.free) >= self.k:
            heapq.heappush(self._queue, node._replace(serial=next(self._serial)))

    def _polish(self, opened: Ints, bound: Bound) -> None:
        """Swap within the fractional optimum, and take over whatever part of that is better."""
        support = bound.facilities[bound.opening > _SUPPORT]
        found = swap_among(self._by_facility, np.append(opened, bound.centers), support, EXACT_TIE)
        if self.offer(recombine(self._by_facility, self.centers, found)):
            others = self.root.facilities
            self.offer(swap_among(self._by_facility, self.centers, others, EXACT_TIE))

    def _total(self, centers: Ints) -> float:
        return float(self._by_facility[centers].min(axis=0).sum())
