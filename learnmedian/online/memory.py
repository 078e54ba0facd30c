"""A bounded set of remembered points, with the distances among them."""

import numpy as np

from learnmedian._base import TIE, Floats, Ints, sum_by
from learnmedian._compiling import compiled
from learnmedian.offline.medians import systematic_sample
from learnmedian.online.reduction import Reduction
from learnmedian.online.state import Stateful
from learnmedian.problem import Problem
from learnmedian.rounds import Round

_CAPACITY = 512
_WHOLE = 16  # a round of up to this many points, and 2k more, is remembered as it is
_SUMMARY = 48  # of a larger one, this many and 2k more


class Memory(Stateful):
    """Points in numbered slots, of which there are `room`. A round takes at most `width`.

    No slot from `reach` on has ever been used.
    """

    STATE = ("points", "distances", "_used", "reach")

    def __init__(self, problem: Problem) -> None:
        self._k, self._metric = problem.k, problem.metric
        self._capacity, self.width = max(_CAPACITY, 8 * problem.k), _SUMMARY + 2 * problem.k
        self.room = self._capacity + self.width
        self.points = np.empty((0, 0))
        self.distances = np.full((self.room, self.room), np.inf)
        self._used = np.zeros(self.room, dtype=bool)
        self.reach = 0

    @property
    def is_full(self) -> bool:
        """Whether it must `merge` before the next round."""
        return bool(np.count_nonzero(self._used) > self._capacity)

    def admit(self, round_: Round, reduction: Reduction) -> tuple[Ints, Floats]:
        """Store a round. Gives the slots that stand for it, and their weights.

        A large round's medians come first.
        """
        points, weights = self._summarise(round_, reduction)
        if not self.reach:
            self.points = np.repeat(points[:1], self.room, axis=0)
        to_memory = self._metric.pairwise(points, self.points[: self.reach])
        slots = _store(self.distances, self._used, to_memory, self._metric.pairwise(points, points))
        self.reach = max(self.reach, int(slots[slots.argmax()]) + 1)
        self.points[slots] = points
        return slots, weights

    def merge(self, importance: Floats) -> Ints:
        """Free the slots that are cheapest to give up. Gives each slot's heir, or itself."""
        # An eighth more than is needed, since finding everyone's neighbour is the dear part.
        count = int(np.count_nonzero(self._used)) - self._capacity + self._capacity // 8
        return _merge_cheapest(self.distances, self._used, importance, count)

    def _summarise(self, round_: Round, reduction: Reduction) -> tuple[Floats, Floats]:
        """The round as a bounded number of weighted points."""
        points, weights = round_.points, round_.weights
        if len(points) <= _WHOLE + 2 * self._k:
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


@compiled
def _store(distances: Floats, used: np.ndarray, to_memory: Floats, among: Floats) -> Ints:
    """Find each point's slot, taking a free one and recording its distances if it is new."""
    slots = np.empty(len(among), dtype=np.int64)
    was_used, free = used.copy(), 0
    new, homes, count = np.empty(len(among), np.uint64), np.empty(len(among), np.uint64), 0
    for point in range(len(slots)):
        row, slot = to_memory[point], -1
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
    for j in range(to_memory.shape[1]):  # row by row, which the cache prefers
        for n in range(count * was_used[j]):
            distances[j, homes[n]] = to_memory[new[n], j]
    for a in range(len(slots)):
        for b in range(len(slots)):
            distances[slots[a], slots[b]] = among[a, b]
    return slots


@compiled
def _merge_cheapest(distances: Floats, used: np.ndarray, importance: Floats, count: int) -> Ints:
    """Move `count` points onto their nearest neighbours, least importance × distance first."""
    gaps, neighbour = np.full(len(used), np.inf), np.zeros(len(used), dtype=np.int64)
    heirs = np.arange(len(used))
    for j in range(len(used)):  # everyone's neighbour at once, since the matrix is symmetric
        row = distances[j]
        for i in range(len(used) if used[j] else 0):
            is_nearer = (row[i] < gaps[i] * (1 - TIE)) & (i != j)
            gaps[i] = min(gaps[i], row[i] if is_nearer else np.inf)
            neighbour[i] = max(neighbour[i], j * is_nearer)
    prices = np.full(len(used), np.inf)
    for i in range(len(used)):
        prices[i] = importance[i] * gaps[i] if used[i] else np.inf
    for _ in range(count):  # prices only rise, so each is brought up to date when it would win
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
        heirs[leaving] = neighbour[leaving]
    for i in range(len(heirs)):
        while heirs[heirs[i]] != heirs[i]:
            heirs[i] = heirs[heirs[i]]
    return heirs


@compiled
def _neighbour(row: Floats, used: np.ndarray, own: int) -> int:
    gap, found = np.inf, own
    for j in range(len(used)):
        if row[j] < gap * (1 - TIE) and used[j] and j != own:
            gap, found = row[j], j
    return found
