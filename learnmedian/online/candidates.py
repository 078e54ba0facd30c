"""The growing set of places that may hold mass, with their distances and nearest neighbours."""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.metrics import Metric
from learnmedian.offline.fractional import fill_units, nearest_first
from learnmedian.online.state import Stateful
from learnmedian.rounds import Round

_SPARE, _SPARE_SHARE = 48, 0.5  # neighbours that are listed past those that last held a unit


class _Lists(NamedTuple):
    """Row i has candidate i's nearest `lengths[i]` neighbours in order, and their distances."""

    distances: Floats
    neighbours: np.ndarray
    lengths: Ints

    @classmethod
    def empty(cls, room: int) -> "_Lists":
        shape = room, room
        return cls(np.empty(shape), np.empty(shape, dtype=np.uint16), np.zeros(room, np.int64))


class Candidates(Stateful):
    """R_{≤t}, in order of arrival.

    `distances` has room to spare: only its first `len(self)` rows and columns count. A unit of mass
    lies among about one in k of the candidates, so only that many neighbours are kept in order. A
    list that proves too short is sorted afresh.
    """

    STATE = ("points", "sites", "distances")

    def __init__(self, metric: Metric, most: int) -> None:
        self.points = np.empty((0, 0))
        self.sites = np.empty(0, dtype=np.int64)
        self.distances = np.zeros((0, 0))
        self._metric, self._most, self._lists = metric, most, _Lists.empty(0)
        self._is_asked = False  # for all costs, since the last arrival

    def __len__(self) -> int:
        return len(self.points)

    def admit(self, medians: Round) -> Ints:
        """Add those that are new, and return each median's row."""
        known = len(self.points)
        points = np.concatenate([self.points, medians.points]) if known else medians.points
        distances = self._metric.pairwise(medians.points, points)
        count = known + int(np.count_nonzero(distances[:, :known].all(axis=1)))
        if count > len(self.distances):
            spare = min(2 * count, self._most) - len(self.distances)
            self.distances = np.pad(self.distances, (0, spare))
        lists = self._fitting_lists()
        if not self._is_asked:  # then keeping them up costs more than it saves
            lists.lengths.fill(0)
        rows, sources = _append(self.distances, *lists, distances, known)
        self._is_asked = False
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

    def assign(self, rows: Ints, mass: Floats) -> tuple[Floats, Floats]:
        """The fractional assignment of these candidates: the cost D(y, x) and radius M of each."""
        lists = self._fitting_lists()
        costs, radii, used = fill_units(*lists, rows, mass)
        if len(places := (used < 0).nonzero()[0]):
            short = rows[places]
            block = short, slice(len(mass))
            lists.distances[block], lists.neighbours[block] = nearest_first(self.distances[block])
            lists.lengths[short] = len(mass)
            costs[places], radii[places], used[places] = fill_units(*lists, short, mass)
        _shorten(lists.lengths, rows, used)
        return costs, radii

    def fractional_costs(self, mass: Floats) -> Floats:
        """D(y, i) for each candidate i."""
        self._is_asked = True
        return self.assign(np.arange(len(self)), mass)[0]

    def _fitting_lists(self) -> _Lists:
        """The lists, which start empty whenever `distances` has grown or been restored."""
        if len(self._lists.lengths) != len(self.distances):
            self._lists = _Lists.empty(len(self.distances))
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
    """Take in medians, given their distances to the `known` candidates and then to each other.

    Gives each median's row, and each candidate's column in `new`.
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
                _insert(listed[i], neighbours[i], lengths[i], distance, j)
                lengths[i] += 1
    return rows, sources[:count]


@compiled
def _insert(row: Floats, ranked: np.ndarray, length: int, distance: float, new: int) -> None:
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


@compiled
def _shorten(lengths: Ints, rows: Ints, used: Ints) -> None:
    for place in range(len(rows)):
        enough = used[place] + int(_SPARE_SHARE * used[place]) + _SPARE
        lengths[rows[place]] = min(lengths[rows[place]], enough)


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
