"""Follow-the-leader at several rates of forgetting, in one memory of bounded size."""

from typing import NamedTuple

import numpy as np

from learnmedian._base import TIE, Floats, Ints, sum_by
from learnmedian._compiling import compiled
from learnmedian.offline.local_search import swap_search
from learnmedian.online.memory import Memory
from learnmedian.online.reduction import Reduction
from learnmedian.online.state import Stateful
from learnmedian.problem import Problem
from learnmedian.rounds import Round

_TRIED = 16  # about this many new points, and as many old ones in turn, are tried as centers
_FORGOTTEN = 1e-6  # a weight this far below a leader's largest is left out of its search


class Arrival(NamedTuple):
    """A round as it is remembered. If slots were merged to make room, `heirs` says into which."""

    slots: Ints
    weights: Floats
    heirs: Ints | None


class Leaders(Stateful):
    """For each discount, the k `slots` of the memory that serve the discounted past well.

    `weights` has that past: each round's own weights, over its scale.
    """

    STATE = ("memory", "weights", "slots", "rounds")

    def __init__(self, problem: Problem, discounts: tuple[float, ...]) -> None:
        self._problem, self._discounts = problem, np.array(discounts)
        self.memory = Memory(problem)
        self.weights = np.zeros((len(discounts), self.memory.room))
        self.slots = np.zeros((len(discounts), problem.k), dtype=np.int64)
        self.rounds = 0

    @property
    def centers(self) -> Floats:
        """(discounts, k, dims)."""
        return self.memory.points[self.slots]

    def learn(self, round_: Round, reduction: Reduction) -> Arrival:
        """Remember the round, and improve each leader by swaps from where it stood."""
        memory, problem = self.memory, self._problem
        slots, weights = memory.admit(round_, reduction)
        weights = weights / problem.scale(reduction.cost)
        if self.rounds == 0:
            medians = problem.metric.nearest(reduction.medians.points, memory.points[slots])[1]
            self.slots[:] = slots[medians]
        _lead(
            memory.distances,
            self.weights,
            self._discounts,
            self.slots,
            slots,
            weights,
            slots[: _TRIED + 2 * problem.k],
            memory.reach,
            self.rounds * _TRIED,
        )
        self.rounds += 1
        if not memory.is_full:
            return Arrival(slots, weights, None)
        importance = (self.weights / self.weights.sum(axis=1, keepdims=True)).max(axis=0)
        importance[self.slots] = np.inf
        heirs = memory.merge(importance)
        self.weights = np.array([sum_by(heirs, row, memory.room) for row in self.weights])
        return Arrival(heirs[slots], weights, heirs)


@compiled
def _lead(
    distances: Floats,
    weights: Floats,
    discounts: Floats,
    centers: Ints,
    slots: Ints,
    arriving: Floats,
    fresh: Ints,
    reach: int,
    start: int,
) -> None:
    """Discount each leader's past, add the arriving weights, and swap its centers in place."""
    for leader in range(len(discounts)):
        weight = weights[leader, :reach]
        for i in range(reach):
            weight[i] *= discounts[leader]
        for point in range(len(slots)):
            weight[slots[point]] += arriving[point]
        improve(distances, weight, centers[leader], fresh, start)


@compiled
def improve(distances: Floats, weight: Floats, centers: Ints, fresh: Ints, start: int) -> None:
    """Swap the centers in place, for the `fresh` slots and a few more from the `start`-th on."""
    cost, facilities = _shortlist(distances, weight, centers, fresh, start)
    columns = np.arange(len(centers))
    swap_search(cost, columns, TIE)
    for slot in range(len(columns)):
        centers[slot] = facilities[columns[slot]]


@compiled
def _shortlist(
    distances: Floats, weight: Floats, centers: Ints, fresh: Ints, start: int
) -> tuple[Floats, Ints]:
    """A leader's costs at its centers (first), this round's points, and some older ones."""
    size, heaviest = len(weight), 0.0
    for i in range(size):
        heaviest = max(heaviest, weight[i])
    clients, count = np.empty(size, dtype=np.int64), 0
    for i in range(size):
        if weight[i] > _FORGOTTEN * heaviest:
            clients[count] = i
            count += 1
    facilities, width = np.empty(size, dtype=np.int64), 0
    listed = np.zeros(size, dtype=np.bool_)
    for place in range(len(centers) + len(fresh) + _TRIED):
        if place < len(centers):
            j = centers[place]
        elif place < len(centers) + len(fresh):
            j = fresh[place - len(centers)]
        else:
            j = clients[(start + place) % count]
        if not listed[j]:
            listed[j], facilities[width] = True, j
            width += 1
    cost, offsets = np.empty((count, width)), np.empty(width, dtype=np.uint64)
    for column in range(width):
        offsets[column] = facilities[column] * distances.shape[1]
    flat = distances.ravel()  # read along the facilities' own rows, which then stay in the cache
    for i in range(count):
        line, client, share = cost[i], np.uint64(clients[i]), weight[clients[i]]
        for column in range(width):
            line[column] = share * flat[offsets[column] + client]
    return cost, facilities[:width]
