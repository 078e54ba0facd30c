"""The last thousand or so rounds, each as a few weighted slots of a `Memory`."""

import numpy as np

from learnmedian._base import TIE, Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.online.leaders import Arrival
from learnmedian.online.memory import Memory
from learnmedian.online.state import Stateful


class History(Stateful):
    """A ring of rounds, in which round t has row t modulo the `length`.

    `now` counts the rounds so far as they were cut, and `ages` and `spans` are in those too.
    """

    STATE = ("_slots", "_shares", "_sizes", "_totals", "_own", "_starts", "_spans", "count", "now")

    def __init__(self, memory: Memory, length: int) -> None:
        self._memory, self.length = memory, length
        self._slots = np.zeros((length, memory.width), dtype=np.int64)
        self._shares = np.zeros((length, memory.width))
        self._sizes, self._starts, self._spans = np.zeros((3, length), dtype=np.int64)
        self._totals, self._own = np.zeros((2, length))
        self.count = self.now = 0

    @property
    def ages(self) -> Ints:
        """By row, how long before the next round it began."""
        return self.now - self._starts[: self.count]

    @property
    def spans(self) -> Ints:
        """By row, how long it lasted."""
        return self._spans[: self.count]

    def add(self, arrival: Arrival, span: int) -> Floats:
        """Keep a round, and give each row's `unlikeness` to it."""
        if arrival.heirs is not None:
            _inherit(self._slots, self._sizes, arrival.heirs)
        row, size, total = self.count % self.length, len(arrival.slots), arrival.weights.sum()
        self._slots[row, :size], self._shares[row, :size] = arrival.slots, arrival.weights / total
        self._sizes[row], self._totals[row] = size, total
        self._starts[row], self._spans[row] = self.now, span
        self.count, self.now = self.count + 1, self.now + span
        distances, reach = self._memory.distances, self._memory.reach
        sizes = self._sizes[: self.count]
        return unlikeness(distances, reach, self._slots, self._shares, sizes, self._own, row)

    def demand(self, rows: Ints, counts: Floats, tamed: bool) -> Floats:
        """The weight on each slot if these rounds happen so many times each.

        Under the ratio one quiet round can outweigh all the others. If `tamed`, none weighs
        more than the median one.
        """
        totals = self._totals[rows]
        if tamed:
            totals = np.minimum(totals, np.sort(totals)[len(totals) // 2])
        reach = self._memory.reach
        return _add_up(self._slots, self._shares, self._sizes, rows, totals * counts, reach)


@compiled
def unlikeness(
    distances: Floats, reach: int, slots: Ints, shares: Floats, sizes: Ints, own: Floats, new: int
) -> Floats:
    """The energy distance from row `new` to each row.

    For rounds p and q that is the root of 2·E(p, q) − E(p, p) − E(q, q), where E is the mean root
    of the distance between a point of each. It needs no bandwidth, and works in any metric.
    `own` keeps each row's E(p, p).
    """
    field = np.zeros(reach)
    for point in range(sizes[new]):
        line, share = distances[slots[new, point]], shares[new, point]
        for slot in range(reach):
            field[slot] += share * np.sqrt(line[slot])
    result = np.zeros(len(sizes))
    for row in range(len(sizes)):
        for point in range(sizes[row]):
            result[row] += shares[row, point] * field[slots[row, point]]
    own[new] = result[new]
    for row in range(len(sizes)):
        energy = 2 * result[row] - own[row] - own[new]
        result[row] = np.sqrt(energy) if energy > TIE * result[row] else 0.0
    return result


@compiled
def _inherit(slots: Ints, sizes: Ints, heirs: Ints) -> None:
    for row in range(len(sizes)):
        for point in range(sizes[row]):
            slots[row, point] = heirs[slots[row, point]]


@compiled
def _add_up(
    slots: Ints, shares: Floats, sizes: Ints, rows: Ints, totals: Floats, reach: int
) -> Floats:
    demand = np.zeros(reach)
    for place in range(len(rows)):
        row = rows[place]
        for point in range(sizes[row]):
            demand[slots[row, point]] += totals[place] * shares[row, point]
    return demand
