"""Follow-the-leader at several rates of forgetting, in one memory of bounded size."""

import numpy as np

from learnmedian._base import TIE, Floats, Ints, sum_by
from learnmedian._compiling import compiled
from learnmedian.offline.local_search import swap_search
from learnmedian.offline.medians import systematic_sample
from learnmedian.online.reduction import Reduction
from learnmedian.online.state import Stateful
from learnmedian.problem import Problem
from learnmedian.rounds import Round

_MEMORY = 512
_SUMMARY = 48  # points remembered of a large round, besides its medians
_TRIED = 16  # about this many new points, and as many old ones in turn, are tried as centers
_FORGOTTEN = 1e-6  # a weight this far below a leader's largest is left out of its search


class Leaders(Stateful):
    """For each discount, k remembered points that serve the discounted past well.

    A round counts with weight 1 / its reduction's cost, so that each matters alike. When memory
    is full, the points that are cheapest to move are merged into their nearest neighbours.
    """

    STATE = ("_points", "_distances", "_used", "_weights", "_centers", "_rounds", "_reach")

    def __init__(self, problem: Problem, discounts: tuple[float, ...]) -> None:
        self._k = k = problem.k
        self._metric = problem.metric
        self._discounts = np.array(discounts)
        self._capacity = max(_MEMORY, 8 * k)
        self._room = self._capacity + _SUMMARY + 2 * k
        self._points = np.empty((0, 0))
        self._distances = np.full((self._room, self._room), np.inf)
        self._used = np.zeros(self._room, dtype=bool)
        self._weights = np.zeros((len(discounts), self._room))
        self._centers = np.zeros((len(discounts), k), dtype=np.int64)
        self._rounds = 0
        self._reach = 0  # no slot from here on has ever been used

    @property
    def centers(self) -> Floats:
        """(discounts, k, dims)."""
        return self._points[self._centers]

    def learn(self, round_: Round, reduction: Reduction) -> None:
        """Remember the round, and improve each leader by swaps from where it stood."""
        points, weights = self._summarise(round_, reduction)
        if self._rounds == 0:
            self._points = np.repeat(points[:1], self._room, axis=0)
        to_memory = self._metric.pairwise(points, self._points[: self._reach])
        slots = _store(
            self._distances, self._used, to_memory, self._metric.pairwise(points, points)
        )
        self._reach = max(self._reach, int(slots[slots.argmax()]) + 1)
        self._points[slots] = points
        if self._rounds == 0:
            self._centers[:] = slots[self._metric.nearest(reduction.medians.points, points)[1]]
        # A large round's medians come first in its summary, and so are always tried.
        fresh = slots[: _TRIED + 2 * self._k]
        _lead(
            self._distances,
            self._weights,
            self._discounts,
            self._centers,
            slots,
            weights / reduction.cost,
            fresh,
            self._reach,
            self._rounds * _TRIED,
        )
        self._rounds += 1
        excess = int(np.count_nonzero(self._used)) - self._capacity
        if excess > 0:
            # An eighth more at once, since finding everyone's neighbour is the dear part.
            self._merge(excess + self._capacity // 8)

    def _summarise(self, round_: Round, reduction: Reduction) -> tuple[Floats, Floats]:
        """The round as a bounded number of weighted points."""
        points, weights = round_.points, round_.weights
        if len(points) <= _TRIED + 2 * self._k:
            return points, weights
        others = np.flatnonzero(reduction.distance)
        if len(others) > _SUMMARY + self._k:
            shares = weights / weights.sum() + weights * reduction.distance / reduction.cost
            others = others[systematic_sample(shares[others], _SUMMARY + self._k)[0]]
        others = others[
            np.argsort(np.arange(len(others)) % 3, kind="stable")
        ]  # spreads those tried
        summary = np.concatenate([reduction.medians.points, points[others]])
        return summary, sum_by(self._metric.nearest(points, summary)[1], weights, len(summary))

    def _merge(self, count: int) -> None:
        importance = (self._weights / self._weights.sum(axis=1, keepdims=True)).max(axis=0)
        importance[self._centers] = np.inf
        _merge_cheapest(self._distances, self._used, self._weights, importance, count)


@compiled
def _store(distances: Floats, used: np.ndarray, to_memory: Floats, among: Floats) -> Ints:
    """Find each point's slot, taking a free one and recording its distances if it is new."""
    slots = np.empty(len(among), dtype=np.int64)
    was_used, free = used.copy(), 0
    for point in range(len(slots)):
        row, slot = to_memory[point], -1
        for j in range(len(row)):
            if row[j] == 0 and was_used[j]:
                slot = j
        if slot < 0:
            while used[free]:
                free += 1
            slot, used[free] = free, True
            for j in range(len(row)):
                distances[slot, j] = distances[j, slot] = row[j]
        slots[point] = slot
    for a in range(len(slots)):
        for b in range(len(slots)):
            distances[slots[a], slots[b]] = among[a, b]
    return slots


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
        cost, facilities = _shortlist(distances, weight, centers[leader], fresh, start)
        columns = np.arange(centers.shape[1])
        swap_search(cost, columns, TIE)
        for slot in range(len(columns)):
            centers[leader, slot] = facilities[columns[slot]]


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
    cost = np.empty((count, width))
    for column in range(width):
        row = distances[facilities[column]]
        for i in range(count):
            cost[i, column] = weight[clients[i]] * row[clients[i]]
    return cost, facilities[:width]


@compiled
def _merge_cheapest(
    distances: Floats, used: np.ndarray, weights: Floats, importance: Floats, count: int
) -> None:
    """Move `count` points onto their nearest neighbours, least importance × distance first."""
    neighbour = np.full(len(used), -1, dtype=np.int64)
    for _ in range(count):
        least, leaving = np.inf, -1
        for i in range(len(used)):
            if not used[i]:
                continue
            row = distances[i]
            if neighbour[i] < 0 or not used[neighbour[i]]:
                gap = np.inf
                for j in range(len(used)):
                    if row[j] < gap * (1 - TIE) and used[j] and j != i:
                        gap, neighbour[i] = row[j], j
            if importance[i] * row[neighbour[i]] < least * (1 - TIE):
                least, leaving = importance[i] * row[neighbour[i]], i
        if leaving < 0:
            return
        used[leaving] = False
        importance[neighbour[leaving]] += importance[leaving]
        for leader in range(len(weights)):
            weights[leader, neighbour[leaving]] += weights[leader, leaving]
            weights[leader, leaving] = 0.0
