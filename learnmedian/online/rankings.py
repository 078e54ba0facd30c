"""Each candidate's nearest neighbours, kept in order so that its fractional cost is a short walk.

A unit of mass lies among about one in k of the candidates, so only that many are kept. A list that
proves too short is sorted afresh.
"""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.offline.fractional import UNIT

_SPARE, _SPARE_SHARE = 48, 0.5  # neighbours that are listed past those that last held a unit


class Rankings(NamedTuple):
    """Row i has candidate i's nearest `lengths[i]` neighbours in order, and their distances."""

    distances: Floats
    neighbours: np.ndarray
    lengths: Ints

    @classmethod
    def empty(cls, room: int) -> "Rankings":
        """With room for so many candidates."""
        shape = room, room
        return cls(np.empty(shape), np.empty(shape, dtype=np.uint16), np.zeros(room, np.int64))

    def costs(self, matrix: Floats, mass: Floats) -> Floats:
        """D(y, i) for each candidate i. `matrix` has the distances among them."""
        costs = np.empty(len(mass))
        short = _walk(*self, np.arange(len(mass)), mass, costs)
        if len(short):
            block = short, slice(len(mass))
            self.distances[block], self.neighbours[block] = nearest_first(matrix[block])
            self.lengths[short] = len(mass)
            _walk(*self, short, mass, costs)
        return costs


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
    """Also mends the order of distances that differ only in the lost bits."""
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
    """Write these rows' `costs`, and trim their lists. Gives those whose lists are too short."""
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
        while rank == length or (rank > 0 and mass[ranked[rank]] == 0):  # short by rounding
            rank -= 1
        costs[i] = paid + (1 - held) * row[rank]
        lengths[i] = min(length, int((1 + _SPARE_SHARE) * (rank + 1)) + _SPARE)
    return short[:count]


@compiled
def insert(row: Floats, ranked: np.ndarray, length: int, distance: float, new: int) -> None:
    """Put a newcomer in its place in one list."""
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
