"""The last thousand or so rounds, each stored as weights on a few slots of the `Coreset`."""

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.learners.adaptive.coreset import Coreset
from learnmedian.learners.adaptive.leaders import StoredRound


class History:
    """A ring buffer of rounds: round t is in row t modulo `length`.

    `count` is the number of rounds added. `now`, `ages` and `spans` measure time in the original
    rounds, before thin ones were joined, so that periods stay regular.
    """

    def __init__(self, coreset: Coreset, length: int) -> None:
        self._coreset, self.length = coreset, length
        self._slots = np.zeros((length, coreset.round_slots), dtype=np.int64)
        self._shares = np.zeros((length, coreset.round_slots))
        self._sizes, self._starts, self._spans = np.zeros((3, length), dtype=np.int64)
        self._totals, self._self_energy = np.zeros((2, length))
        self.count = self.now = 0

    @property
    def ages(self) -> Ints:
        """For each row, how many original rounds ago its round began."""
        return self.now - self._starts[: self.count]

    @property
    def spans(self) -> Ints:
        """For each row, how many original rounds were joined to make it."""
        return self._spans[: self.count]

    def add(self, stored: StoredRound, span: int) -> Floats:
        """Store a round, and return its energy distance to the round in each row."""
        if stored.merged_into is not None:
            _renumber(self._slots, self._sizes, stored.merged_into)
        row, size, total = self.count % self.length, len(stored.slots), stored.weights.sum()
        self._slots[row, :size], self._shares[row, :size] = stored.slots, stored.weights / total
        self._sizes[row], self._totals[row] = size, total
        self._starts[row], self._spans[row] = self.now, span
        self.count, self.now = self.count + 1, self.now + span
        distances, size_used = self._coreset.distances, self._coreset.size_used
        sizes = self._sizes[: self.count]
        return energy_distances(
            distances, size_used, self._slots, self._shares, sizes, self._self_energy, row
        )

    def demand(self, rows: Ints, counts: Floats, clipped: bool) -> Floats:
        """The total weight on each slot, if the round in `rows[i]` is counted `counts[i]` times.

        Under the ratio, one quiet round can outweigh all the others. If `clipped`, no round weighs
        more than the median one.
        """
        totals = self._totals[rows]
        if clipped:
            totals = np.minimum(totals, np.sort(totals)[len(totals) // 2])
        size_used = self._coreset.size_used
        return _add_up(self._slots, self._shares, self._sizes, rows, totals * counts, size_used)


@compiled
def energy_distances(
    distances: Floats,
    size_used: int,
    slots: Ints,
    shares: Floats,
    sizes: Ints,
    own: Floats,
    new: int,
) -> Floats:
    """The energy distance from row `new` to each row.

    For rounds p and q that is the root of 2·E(p, q) − E(p, p) − E(q, q), where E is the mean root
    of the distance between a point of each. It needs no bandwidth, and works in any metric.
    `own` keeps each row's E(p, p).
    """
    field = np.zeros(size_used)
    for point in range(sizes[new]):
        line, share = distances[slots[new, point]], shares[new, point]
        for slot in range(size_used):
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
def _renumber(slots: Ints, sizes: Ints, merged_into: Ints) -> None:
    for row in range(len(sizes)):
        for point in range(sizes[row]):
            slots[row, point] = merged_into[slots[row, point]]


@compiled
def _add_up(
    slots: Ints, shares: Floats, sizes: Ints, rows: Ints, totals: Floats, size_used: int
) -> Floats:
    demand = np.zeros(size_used)
    for place in range(len(rows)):
        row = rows[place]
        for point in range(sizes[row]):
            demand[slots[row, point]] += totals[place] * shares[row, point]
    return demand
