"""The candidates R_≤t: the medians of the rounds so far, which are the points that may hold mass.

The rest of this file is for speed. In every round, rounding needs D(y, i), the mean distance from
candidate i to its nearest unit of mass, for every i. With each candidate's neighbours kept in
sorted order, that is a short walk along a list. Of d candidates, about the nearest d/k hold one
unit of mass. So each neighbour list is cut a little past its first unit, and is rebuilt if it turns
out to be too short.
"""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.core.metrics import Metric
from learnmedian.core.rounds import Round
from learnmedian.solver.fractional import UNIT

_SPARE, _SPARE_SHARE = 48, 0.5  # a list's slack beyond the neighbours that last held a unit


class NeighbourLists(NamedTuple):
    """Row i has candidate i's nearest `lengths[i]` neighbours in order, and their distances."""

    distances: Floats
    neighbours: np.ndarray
    lengths: Ints

    @classmethod
    def empty(cls, room: int) -> "NeighbourLists":
        """Empty lists for up to `room` candidates."""
        shape = room, room
        return cls(np.empty(shape), np.empty(shape, dtype=np.uint16), np.zeros(room, np.int64))

    def costs(self, matrix: Floats, mass: Floats) -> Floats:
        """D(y, i) for each candidate i: its mean distance to its nearest unit of mass.

        `matrix` has the distances among the candidates. Lists that are too short are rebuilt from
        it.
        """
        costs = np.empty(len(mass))
        short = _walk(*self, np.arange(len(mass)), mass, costs)
        if len(short):
            block = short, slice(len(mass))
            self.distances[block], self.neighbours[block] = nearest_first(matrix[block])
            self.lengths[short] = len(mass)
            _walk(*self, short, mass, costs)
        return costs


class Candidates:
    """The points that may hold mass (the paper's R_≤t) in order of arrival, with their distances.

    `most` is the largest number of candidates that there will be at once. `distances` has room to
    spare: only its first `len(self)` rows and columns count.
    """

    def __init__(self, metric: Metric, most: int) -> None:
        self.points = np.empty((0, 0))
        self.sites = np.empty(0, dtype=np.int64)
        self.distances = np.zeros((0, 0))
        self._metric, self._most, self._lists = metric, most, NeighbourLists.empty(0)
        self._costs_were_read = False  # since the last call of `admit`

    def __len__(self) -> int:
        return len(self.points)

    def admit(self, medians: Round) -> Ints:
        """Add those of the medians that are not candidates yet, and return every median's row."""
        known = len(self.points)
        points = np.concatenate([self.points, medians.points]) if known else medians.points
        distances = self._metric.pairwise(medians.points, points)
        count = known + int(np.count_nonzero(distances[:, :known].all(axis=1)))
        if count > len(self.distances):
            spare = min(2 * count, self._most) - len(self.distances)
            self.distances = np.pad(self.distances, (0, spare))
        lists = self._fitting_lists()
        if not self._costs_were_read:  # nobody is rounding, so updating the lists would be wasted
            lists.lengths.fill(0)
        rows, sources = _append(self.distances, *lists, distances, known)
        self._costs_were_read = False
        if count > known:
            self.points = points.take(sources, axis=0)
            self.sites = np.concatenate([self.sites, medians.sites])[sources]
        return rows

    def keep(self, rows: Ints) -> None:
        """Retire all but these rows, which must be in increasing order."""
        renamed = np.full(len(self), -1)
        renamed[rows] = np.arange(len(rows))
        _compact(self.distances, *self._lists, rows, renamed)
        self.points, self.sites = self.points[rows], self.sites[rows]

    def fractional_costs(self, mass: Floats) -> Floats:
        """D(y, i) for each candidate i: its mean distance to its nearest unit of `mass`."""
        self._costs_were_read = True
        return self._fitting_lists().costs(self.distances, mass)

    def _fitting_lists(self) -> NeighbourLists:
        """The neighbour lists, emptied first if `distances` has changed its size."""
        if len(self._lists.lengths) != len(self.distances):
            self._lists = NeighbourLists.empty(len(self.distances))
        return self._lists


@compiled
def _append(
    distances: Floats,
    listed: Floats,
    neighbours: np.ndarray,
    lengths: Ints,
    new: Floats,
    known: int,
) -> tuple[Ints, Ints]:
    """Extend the distances and the neighbour lists by those medians that are new.

    `new` has the medians' distances to the `known` candidates and then to each other. Returns each
    median's row among the candidates, and each candidate's column in `new`.
    """
    rows, sources, count = np.empty(len(new), dtype=np.int64), np.arange(new.shape[1]), known
    for median in range(len(new)):
        rows[median] = count
        for j in range(known):
            if new[median, j] == 0:
                rows[median] = j
                break
        if rows[median] == count:
            sources[count], lengths[count] = known + median, 0
            count += 1
    for i in range(count):
        for j in range(known, count):
            distance = distances[i, j] = distances[j, i] = new[sources[j] - known, sources[i]]
            if lengths[i] and distance < listed[i, lengths[i] - 1]:
                insert(listed[i], neighbours[i], lengths[i], distance, j)
                lengths[i] += 1
    return rows, sources[:count]


@compiled
def _compact(
    distances: Floats,
    listed: Floats,
    neighbours: np.ndarray,
    lengths: Ints,
    rows: Ints,
    renamed: Ints,
) -> None:
    for i in range(len(rows)):
        old, filled = rows[i], 0
        source, target = distances[old], distances[i]
        for j in range(len(rows)):
            target[j] = source[np.uint64(rows[j])]
        for rank in range(lengths[old]):
            name = renamed[neighbours[old, rank]]
            listed[i, filled], neighbours[i, filled] = listed[old, rank], name
            filled += name >= 0
        lengths[i] = filled


def nearest_first(distances: Floats) -> tuple[Floats, np.ndarray]:
    """Each row in increasing order, and its columns in that order, as uint16.

    This is several times faster than `argsort`: it sorts whole numbers, each a distance whose last
    16 bits have been replaced by its column. So there may be up to 65,536 columns.
    """
    distances = np.ascontiguousarray(distances)
    keys = distances.view(np.int64) & ~0xFFFF
    keys |= np.arange(keys.shape[1])
    keys.sort()
    return _unpack(distances, keys)


@compiled
def _unpack(distances: Floats, keys: Ints) -> tuple[Floats, np.ndarray]:
    """Recover distances and columns from sorted keys. An insertion sort fixes near-ties' order."""
    ordered, columns = np.empty(keys.shape), np.empty(keys.shape, dtype=np.uint16)
    for i in range(len(keys)):
        row, ranked = ordered[i], columns[i]
        for rank in range(len(row)):
            column = keys[i, rank] & 0xFFFF
            while rank > 0 and row[rank - 1] > distances[i, column]:
                row[rank], ranked[rank] = row[rank - 1], ranked[rank - 1]
                rank -= 1
            row[rank], ranked[rank] = distances[i, column], column
    return ordered, columns


@compiled
def _walk(
    distances: Floats,
    neighbours: np.ndarray,
    lengths: Ints,
    rows: Ints,
    mass: Floats,
    costs: Floats,
) -> Ints:
    """Write these rows' D(y, i) into `costs`. Returns the rows whose lists are too short."""
    short, count = np.empty(len(rows), dtype=np.int64), 0
    for i in rows:
        row, ranked, length = distances[i], neighbours[i], lengths[i]
        held, paid, rank = 0.0, 0.0, 0
        while rank < length:
            share = mass[ranked[np.uint64(rank)]]  # unsigned, which spares a check for the sign
            if held + share >= UNIT:
                break
            held += share
            paid += share * row[np.uint64(rank)]
            rank += 1
        if rank == length < len(mass):
            short[count], count = i, count + 1
            continue
        # If rounding error left the sum short of a unit, go back to the last neighbour with mass.
        while rank == length or (rank > 0 and mass[ranked[rank]] == 0):
            rank -= 1
        costs[i] = paid + (1 - held) * row[rank]
        lengths[i] = min(length, int((1 + _SPARE_SHARE) * (rank + 1)) + _SPARE)
    return short[:count]


@compiled
def insert(row: Floats, ranked: np.ndarray, length: int, distance: float, new: int) -> None:
    """Insert candidate `new`, at `distance`, into one sorted neighbour list, in place.

    `row` has the list's distances and `ranked` its candidates, each with `length` entries in use.
    `distance` must be less than the last of those distances. The caller updates the length.
    """
    low, width = 0, length
    while width > 1:
        half = width // 2
        low += half if row[np.uint64(low + half - 1)] <= distance else 0
        width -= half
    for rank in range(length, low, -1):  # unsigned, so that each loop compiles to one memmove
        row[np.uint64(rank)] = row[np.uint64(rank - 1)]
    for rank in range(length, low, -1):
        ranked[np.uint64(rank)] = ranked[np.uint64(rank - 1)]
    row[low], ranked[low] = distance, new
