"""Branch and bound on the Lagrangian bound, with elimination by reduced cost (Beasley, 1985)."""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.solver.highs import solve_program
from learnmedian.solver.lagrangian import Bound, Branch, initial_multipliers, maximize_bound
from learnmedian.solver.local_search import local_search, recombine, swap_among
from learnmedian.solver.solution import PROOF_TOLERANCE, Solution

EXACT_TIE = 1e-12
_ROOT_STEPS, _NODE_STEPS = 1000, 120
_SUPPORT = 0.01  # a facility that is opened this much is taken to be in the fractional optimum
_SUBSTITUTE, _MANY = 0.9, 16  # from this many centers on, branching on balls is always better
_SAMPLED_CLIENTS = 400  # about this many clients are considered for a split

_FEWEST = 16  # with fewer centers than this, the main search does as well without districts
_SIZES = (8, 45)  # the fewest and the most centers in a district
_NODES = 4
_FAILURES = 3  # `Districts` gives up after more than k times this many failures in a row


class _Node(NamedTuple):
    """A node of the search. Each (client, cost) in `served` needs a center within that cost."""

    bound: float
    serial: int
    opened: Ints
    free: Ints
    served: tuple[tuple[int, float], ...]
    multipliers: Floats


class Search:
    """Branch and bound for k-median, advanced one node at a time by `step`.

    After any node, `centers` holds the best solution so far as columns of `cost`, `upper` is its
    cost, and `lower` is a valid bound. `start` is the first solution, which by default comes from
    local search.
    """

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
        multipliers = initial_multipliers(self._by_facility, self.centers)
        self._queue = [_Node(0.0, next(self._serial), everything[:0], everything, (), multipliers)]

    @property
    def enough(self) -> float:
        """The lower bound at which a node can be pruned: the best cost so far, less a tolerance.

        If all costs are integers, a better solution must save at least 1, so the tolerance is up to
        nearly 1.
        """
        slack = self.upper * PROOF_TOLERANCE
        return self.upper - (max(slack, 1 - 10 * slack) if self._integral else slack)

    @property
    def lower(self) -> float:
        """The global lower bound: no solution costs less."""
        bound = max(self._queue[0].bound if self._queue else np.inf, self._floor)
        return self.upper if bound >= self.enough else bound

    @property
    def done(self) -> bool:
        """Whether the best solution is proved optimal."""
        return self.lower >= self.upper

    def solution(self) -> Solution:
        """The best solution so far, with the lower bound."""
        return Solution(np.sort(self.centers), self.upper, float(self.lower))

    def offer(self, centers: Ints) -> bool:
        """Adopt these centers if they cost less than the best so far. Returns whether they did."""
        cost = self._total(centers)
        if is_better := cost < self.upper * (1 - EXACT_TIE):
            self.centers, self.upper = centers, cost
        return is_better

    def step(self) -> None:
        """Take the node with the lowest bound, tighten its bound, and prune it or branch on it."""
        node = heapq.heappop(self._queue)
        self.nodes += 1
        branch = self._branch(node)
        if branch.wanted in (0, len(node.free)):
            self.offer(np.append(node.opened, node.free[: branch.wanted]))
            return
        steps = _ROOT_STEPS if self.nodes == 1 else _NODE_STEPS
        bound = maximize_bound(
            self._by_facility, branch, node.multipliers, self.upper, self.enough, steps
        )
        if self.nodes == 1:
            self.root = bound
        self.offer(np.append(node.opened, bound.centers))
        if bound.value < self.enough:
            self._polish(node.opened, bound)
        if bound.value < self.enough:
            self._split(node, branch, bound)

    def finish_with_highs(self, most_pairs: int, **options: float) -> None:
        """Solve the integer program with HiGHS, and update the best solution and the lower bound.

        Assignment variables x_ij are first eliminated by their reduced costs at the root, so `step`
        must have run. If more than `most_pairs` remain, nothing is done. `options` are passed to
        `scipy.optimize.milp`.
        """
        root = self.root
        cost = self.cost[:, root.facilities]
        # Opening j, and serving i from it, would each raise the root's bound by this much.
        opening = np.maximum(np.sort(root.values)[-self.k] - root.values, 0)
        serving = np.maximum(cost - root.multipliers[:, None], 0)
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
        """Fix facilities open or closed by their reduced costs, and branch on the rest."""
        room, wanted = self.enough - bound.value, branch.wanted
        ranked = np.append(-np.sort(-bound.values), -np.inf)
        needed = bound.values - ranked[wanted] > room
        undecided = ~needed & (ranked[wanted - 1] - bound.values <= room)
        opened = np.append(node.opened, bound.facilities[needed])
        free, opening = bound.facilities[undecided], bound.opening[undecided]
        node = _Node(max(bound.value, node.bound), 0, opened, free, node.served, bound.multipliers)
        if len(opened) in (self.k, self.k - len(free)):
            self._push(node)
            return
        choice = int(np.abs(opening - 0.5).argmin())
        wants_ball = self.k >= _MANY or self._has_substitute(node, choice)
        if wants_ball and (ball := self._most_fractional_ball(self._branch(node), opening)):
            client, most = ball
            self._push(node._replace(served=(*node.served, ball)))
            self._push(node._replace(free=free[self.cost[client, free] > most]))
        else:
            node = node._replace(free=np.delete(free, choice))
            self._push(node._replace(opened=np.append(opened, free[choice])))
            self._push(node)

    def _has_substitute(self, node: _Node, choice: int) -> bool:
        """Whether another facility could serve the clients of `node.free[choice]` nearly as well.

        If so, closing that facility changes little, and branching on it is weak. On a plane most
        facilities have a substitute. The hubs of a network do not.
        """
        own = self._by_facility[node.free[choice]]
        clients = np.flatnonzero(own < node.multipliers)
        costs = np.maximum(self._by_facility[np.ix_(node.free, clients)], own[clients])
        shared = np.maximum(node.multipliers[clients] - costs, 0).sum(axis=1)
        return bool(np.count_nonzero(shared >= _SUBSTITUTE * shared[choice]) > 1)

    def _most_fractional_ball(self, branch: Branch, opening: Floats) -> tuple[int, float] | None:
        """A client and a cost, such that the relaxation opens about half a center within that cost.

        The search can then branch on whether any center lies in that ball. That tightens the bound
        more than branching on one facility, which a neighbour could simply replace. `opening` is
        the relaxation's value for each free facility. The result is `None` if no ball is fractional
        enough.
        """
        is_used = opening > _SUPPORT
        stride = 1 + len(self.cost) // _SAMPLED_CLIENTS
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
        """Look for a better solution by swaps in the relaxation's support, and by crossover."""
        support = bound.facilities[bound.opening > _SUPPORT]
        found = swap_among(self._by_facility, np.append(opened, bound.centers), support, EXACT_TIE)
        if self.offer(recombine(self._by_facility, self.centers, found)):
            others = self.root.facilities
            self.offer(swap_among(self._by_facility, self.centers, others, EXACT_TIE))

    def _total(self, centers: Ints) -> float:
        return float(self._by_facility[centers].min(axis=0).sum())


class Districts:
    """POPMUSIC (Taillard and Voss, 2002): improves a search's best solution one district at a time.

    A district is a group of neighbouring centers with their clients. Its own relaxation is nearly
    integral, so a few nodes solve it, where the whole problem would have to branch in every
    district at once. The random generator has a fixed seed, so results repeat.
    """

    def __init__(self, search: Search) -> None:
        self._search, self._random, self._failures = search, np.random.default_rng(0), 0

    def improve(self) -> None:
        """Re-solve the district nearest to a random client, and give the search any improvement.

        Nothing is done if k is small, the search has finished, or many tries in a row have failed.
        """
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
