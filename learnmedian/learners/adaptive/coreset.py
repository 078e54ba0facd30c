"""A streaming coreset: a bounded set of points that stands in for all the rounds so far."""

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints, sum_by
from learnmedian.core.compiling import compiled
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.paper.reduction import Reduction
from learnmedian.solver.medians import systematic_sample

_CAPACITY = 512
_SMALL_ROUND = 16  # a round of up to this many points, and 2k more, is remembered as it is
_SUMMARY = 48  # a larger round is summarised by at most this many points, and 2k more


class Coreset:
    """A bounded set of points in numbered slots, with their distance matrix.

    The points' weights are kept by the callers. There are `slot_count` slots, and one round takes
    at most `round_slots` of them. Slots from `size_used` on have never been used. When the coreset
    is full, `merge` merges the least important points into their neighbours.
    """

    def __init__(self, problem: Problem) -> None:
        self._k, self._metric = problem.k, problem.metric
        self._capacity, self.round_slots = max(_CAPACITY, 8 * problem.k), _SUMMARY + 2 * problem.k
        self.slot_count = self._capacity + self.round_slots
        self.points = np.empty((0, 0))
        self.distances = np.full((self.slot_count, self.slot_count), np.inf)
        self._used = np.zeros(self.slot_count, dtype=bool)
        self.size_used = 0

    @property
    def is_full(self) -> bool:
        """Whether so many slots are in use that `merge` must be called before the next round."""
        return bool(np.count_nonzero(self._used) > self._capacity)

    def admit(self, round_: Round, reduction: Reduction) -> tuple[Ints, Floats]:
        """Store a round, summarised if it is large. Returns each stored point's slot and weight.

        A summarised round's medians, which `reduction` gives, come first.
        """
        points, weights = self._summarise(round_, reduction)
        if not self.size_used:
            self.points = np.repeat(points[:1], self.slot_count, axis=0)
        to_coreset = self._metric.pairwise(points, self.points[: self.size_used])
        slots = _store(
            self.distances, self._used, to_coreset, self._metric.pairwise(points, points)
        )
        self.size_used = max(self.size_used, int(slots[slots.argmax()]) + 1)
        self.points[slots] = points
        return slots, weights

    def merge(self, importance: Floats) -> Ints:
        """Free slots by merging points into neighbours. Returns each slot's new slot.

        `importance` has a weight for each slot, and is changed in place. Points with the least
        importance × distance to their nearest neighbour go first. A slot that stays is mapped to
        itself.
        """
        # An eighth more than is needed, since finding the nearest neighbours is the slow part.
        count = int(np.count_nonzero(self._used)) - self._capacity + self._capacity // 8
        return _merge_cheapest(self.distances, self._used, importance, count)

    def _summarise(self, round_: Round, reduction: Reduction) -> tuple[Floats, Floats]:
        """The round as a bounded number of weighted points."""
        points, weights = round_.points, round_.weights
        if len(points) <= _SMALL_ROUND + 2 * self._k:
            return points, weights
        others = np.flatnonzero(reduction.distance)
        if len(others) > _SUMMARY + self._k:
            shares = weights / weights.sum() + weights * reduction.distance / reduction.cost
            others = others[systematic_sample(shares[others], _SUMMARY + self._k)[0]]
        others = others[
            np.argsort(np.arange(len(others)) % 3, kind="stable")
        ]  # the leaders try only the first few as centers, so spread those out
        summary = np.concatenate([reduction.medians.points, points[others]])
        return summary, sum_by(self._metric.nearest(points, summary)[1], weights, len(summary))


@compiled
def _store(distances: Floats, used: np.ndarray, to_coreset: Floats, among: Floats) -> Ints:
    """Return each point's slot. A new point takes a free slot, and its distances are recorded.

    `to_coreset` has the points' distances to the slots, and `among` their distances to each other.
    The matrix `distances` and the mask `used` are updated in place.
    """
    slots = np.empty(len(among), dtype=np.int64)
    was_used, free = used.copy(), 0
    new, homes, count = np.empty(len(among), np.uint64), np.empty(len(among), np.uint64), 0
    for point in range(len(slots)):
        row, slot = to_coreset[point], -1
        for j in range(len(row)):
            slot = max(slot, j if (row[j] == 0) & was_used[j] else -1)
        if slot < 0:
            while used[free]:
                free += 1
            slot, used[free], new[count], homes[count] = free, True, point, free
            count += 1
            line = distances[slot]
            for j in range(len(row)):
                line[j] = row[j]
        slots[point] = slot
    for j in range(to_coreset.shape[1]):  # row by row, which suits the processor's cache
        for n in range(count * was_used[j]):
            distances[j, homes[n]] = to_coreset[new[n], j]
    for a in range(len(slots)):
        for b in range(len(slots)):
            distances[slots[a], slots[b]] = among[a, b]
    return slots


@compiled
def _merge_cheapest(distances: Floats, used: np.ndarray, importance: Floats, count: int) -> Ints:
    """Merge up to `count` points into their nearest neighbours. Returns each slot's new slot.

    The point with the least importance × distance to its neighbour goes first. Its slot is cleared
    in the mask `used`, and its `importance` is added to the neighbour's, both in place. A slot that
    stays is mapped to itself.
    """
    gaps, neighbour = np.full(len(used), np.inf), np.zeros(len(used), dtype=np.int64)
    merged_into = np.arange(len(used))
    for j in range(len(used)):  # all nearest neighbours at once, as the matrix is symmetric
        row = distances[j]
        for i in range(len(used) if used[j] else 0):
            is_nearer = (row[i] < gaps[i] * (1 - TIE)) & (i != j)
            gaps[i] = min(gaps[i], row[i] if is_nearer else np.inf)
            neighbour[i] = max(neighbour[i], j * is_nearer)
    prices = np.full(len(used), np.inf)
    for i in range(len(used)):
        prices[i] = importance[i] * gaps[i] if used[i] else np.inf
    for _ in range(count):  # merge costs only rise, so each is recomputed only if it looks least
        least, leaving = np.inf, -1
        for i in range(len(used)):
            if prices[i] < least:
                if not used[neighbour[i]]:
                    neighbour[i] = _neighbour(distances[i], used, i)
                prices[i] = importance[i] * distances[i, neighbour[i]]
                if prices[i] < least * (1 - TIE):
                    least, leaving = prices[i], i
        if leaving < 0:
            break
        used[leaving], prices[leaving] = False, np.inf
        importance[neighbour[leaving]] += importance[leaving]
        merged_into[leaving] = neighbour[leaving]
    for i in range(len(merged_into)):
        while merged_into[merged_into[i]] != merged_into[i]:
            merged_into[i] = merged_into[merged_into[i]]
    return merged_into


@compiled
def _neighbour(row: Floats, used: np.ndarray, own: int) -> int:
    gap, found = np.inf, own
    for j in range(len(used)):
        if row[j] < gap * (1 - TIE) and used[j] and j != own:
            gap, found = row[j], j
    return found
