"""The growing set of places that may hold mass, with their distances and nearest neighbours."""

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.metrics import Metric
from learnmedian.online.rankings import Rankings, insert
from learnmedian.online.state import Stateful
from learnmedian.rounds import Round


class Candidates(Stateful):
    """R_{≤t}, in order of arrival.

    `distances` has room to spare: only its first `len(self)` rows and columns count.
    """

    STATE = ("points", "sites", "distances")

    def __init__(self, metric: Metric, most: int) -> None:
        self.points = np.empty((0, 0))
        self.sites = np.empty(0, dtype=np.int64)
        self.distances = np.zeros((0, 0))
        self._metric, self._most, self._lists = metric, most, Rankings.empty(0)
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

    def fractional_costs(self, mass: Floats) -> Floats:
        """D(y, i) for each candidate i."""
        self._is_asked = True
        return self._fitting_lists().costs(self.distances, mass)

    def _fitting_lists(self) -> Rankings:
        """The lists, which start empty whenever `distances` has grown or been restored."""
        if len(self._lists.lengths) != len(self.distances):
            self._lists = Rankings.empty(len(self.distances))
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
