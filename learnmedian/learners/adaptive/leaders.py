"""Follow-the-leader experts with several discount factors, which share one coreset."""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints, sum_by
from learnmedian.core.compiling import compiled
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.adaptive.coreset import Coreset
from learnmedian.learners.paper.reduction import Reduction
from learnmedian.solver.local_search import swap_search

_SLOTS_TRIED = 16  # about this many new points, and as many old ones in turn, are tried as centers
_FORGOTTEN = 1e-6  # a weight this far below a leader's largest is left out of its search


class StoredRound(NamedTuple):
    """A round as weights on the coreset's slots.

    If storing it made the coreset merge points, `merged_into` maps each old slot to its new one.
    """

    slots: Ints
    weights: Floats
    merged_into: Ints | None


class Leaders:
    """For each discount factor, k centers that are locally optimal for the discounted past.

    `weights` is (discounts, slots), and holds the discounted demand of all past rounds on each slot
    of the coreset. `slots` is (discounts, k), and holds the centers as slots of the coreset.
    """

    def __init__(self, problem: Problem, discounts: tuple[float, ...]) -> None:
        self._problem, self._discounts = problem, np.array(discounts)
        self.coreset = Coreset(problem)
        self.weights = np.zeros((len(discounts), self.coreset.slot_count))
        self.slots = np.zeros((len(discounts), problem.k), dtype=np.int64)
        self.rounds = 0

    @property
    def centers(self) -> Floats:
        """Each leader's centers, as an array of the shape (discounts, k, dims)."""
        return self.coreset.points[self.slots]

    def learn(self, round_: Round, reduction: Reduction) -> StoredRound:
        """Add the round to the coreset, and improve each leader's centers by swap search.

        Returns the round as it was stored, with its weights divided by `Problem.scale`.
        """
        coreset, problem = self.coreset, self._problem
        slots, weights = coreset.admit(round_, reduction)
        weights = weights / problem.scale(reduction.cost)
        if self.rounds == 0:
            medians = problem.metric.nearest(reduction.medians.points, coreset.points[slots])[1]
            self.slots[:] = slots[medians]
        _update_leaders(
            coreset.distances,
            self.weights,
            self._discounts,
            self.slots,
            slots,
            weights,
            slots[: _SLOTS_TRIED + 2 * problem.k],
            coreset.size_used,
            self.rounds * _SLOTS_TRIED,
        )
        self.rounds += 1
        if not coreset.is_full:
            return StoredRound(slots, weights, None)
        importance = (self.weights / self.weights.sum(axis=1, keepdims=True)).max(axis=0)
        importance[self.slots] = np.inf
        merged_into = coreset.merge(importance)
        self.weights = np.array(
            [sum_by(merged_into, row, coreset.slot_count) for row in self.weights]
        )
        return StoredRound(merged_into[slots], weights, merged_into)


@compiled
def _update_leaders(
    distances: Floats,
    weights: Floats,
    discounts: Floats,
    centers: Ints,
    slots: Ints,
    arriving: Floats,
    fresh: Ints,
    size_used: int,
    start: int,
) -> None:
    """Discount each leader's past, add the arriving weights, and swap its centers in place."""
    for leader in range(len(discounts)):
        weight = weights[leader, :size_used]
        for i in range(size_used):
            weight[i] *= discounts[leader]
        for point in range(len(slots)):
            weight[slots[point]] += arriving[point]
        improve(distances, weight, centers[leader], fresh, start)


@compiled
def improve(distances: Floats, weight: Floats, centers: Ints, fresh: Ints, start: int) -> None:
    """Swap search on `centers`, in place, with `weight` as the demand on each coreset slot.

    `centers` and `fresh` hold slot numbers. The only new centers tried are the `fresh` slots, and a
    few consecutive ones of the slots that have demand. `start` is an offset into the latter, so
    that successive calls can try them all in turn.
    """
    cost, facilities = _shortlist(distances, weight, centers, fresh, start)
    columns = np.arange(len(centers))
    swap_search(cost, columns, TIE)
    for slot in range(len(columns)):
        centers[slot] = facilities[columns[slot]]


@compiled
def _shortlist(
    distances: Floats, weight: Floats, centers: Ints, fresh: Ints, start: int
) -> tuple[Floats, Ints]:
    """The cost matrix for `improve`, and the slot of each column. The centers come first."""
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
    for place in range(len(centers) + len(fresh) + _SLOTS_TRIED):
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
