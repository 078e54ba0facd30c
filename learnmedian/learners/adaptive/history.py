"""The last thousand or so rounds, each stored as weights on a few slots of the `Coreset`."""

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.learners.adaptive.coreset import Coreset
from learnmedian.learners.adaptive.leaders import StoredRound


class History:
    """A ring buffer of rounds: round t is in row t modulo `length`.

    `count` is the number of rounds added. A round of k or fewer points has been joined to the next
    before it arrives. `now`, `ages` and `spans` measure time in the original rounds, before that
    joining, so that periods stay regular.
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
        """Store a round, and return its energy distance to the round in each row.

        `span` is the number of original rounds that were joined to make the new round.
        """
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

        If `clipped`, no round weighs more than the median one. This is for the ratio objective,
        which divides weights by the round's optimum, so that one round with a small optimum can
        outweigh all the others.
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
    """The energy distance from the round in row `new` to the round in each row.

    For rounds p and q that is the square root of 2·E(p, q) − E(p, p) − E(q, q), where E is the mean
    square root of the distance between a point of each. It needs no bandwidth, and works in any
    metric.

    Round r has `sizes[r]` points, with their coreset slots in `slots[r]` and their shares of its
    weight in `shares[r]`. `distances` is between slots, of which the first `size_used` count. `own`
    caches each row's E(p, p), and this call writes `own[new]`.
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
