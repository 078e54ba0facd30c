"""The growing set of places that may hold mass, with distances and neighbour order kept up."""

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.metrics import Metric
from learnmedian.offline.fractional import fill_units
from learnmedian.online.state import Stateful
from learnmedian.rounds import Round


class Candidates(Stateful):
    """R_{≤t}, in order of arrival. Adding one costs a pass over the others, not a new sort.

    `distances` and `order` have room to spare: only their first `len(self)` rows and columns count.
    """

    STATE = ("points", "sites", "distances", "order")

    def __init__(self, metric: Metric, most: int) -> None:
        self.points = np.empty((0, 0))
        self.sites = np.empty(0, dtype=np.int64)
        self.distances = np.zeros((0, 0))
        self.order = np.zeros((0, 0), dtype=np.uint16)
        self._metric, self._most = metric, most

    def __len__(self) -> int:
        return len(self.points)

    def admit(self, medians: Round) -> Ints:
        """Add those that are new, and return each median's row."""
        if not len(self):
            self.points = medians.points[:0]
        distances = self._metric.pairwise(medians.points, self.points)
        is_new = distances.all(axis=1)
        if not is_new.any():
            return distances.argmin(axis=1)
        known, arrivals = len(self), medians.points[is_new]
        self.points = np.concatenate([self.points, arrivals])
        self.sites = np.concatenate([self.sites, medians.sites[is_new]])
        if len(self) > len(self.order):
            spare = (0, min(2 * len(self), self._most) - len(self.order))
            self.distances, self.order = np.pad(self.distances, spare), np.pad(self.order, spare)
        distances = np.hstack([distances, self._metric.pairwise(medians.points, arrivals)])
        rows = distances[is_new]
        self.distances[known : len(self), : len(self)] = rows
        self.distances[: len(self), known : len(self)] = rows.T
        self.order[known : len(self), : len(self)] = rows.argsort(axis=1)
        _insert(self.distances, self.order, known, len(self))
        return distances.argmin(axis=1)

    def keep(self, rows: Ints) -> None:
        """Retire all but these rows, which must be in increasing order."""
        renamed = np.full(len(self), -1)
        renamed[rows] = np.arange(len(rows))
        _compact(self.distances, self.order, rows, renamed)
        self.points, self.sites = self.points[rows], self.sites[rows]

    def assign(self, rows: Ints, mass: Floats) -> tuple[Floats, Floats]:
        """The fractional assignment of these candidates: the cost D(y, x) and radius M of each."""
        return fill_units(self.distances[rows], self.order[rows], mass)

    def fractional_costs(self, mass: Floats) -> Floats:
        """D(y, i) for each candidate i."""
        return fill_units(self.distances, self.order[: len(self)], mass)[0]


@compiled
def _insert(distances: Floats, order: np.ndarray, known: int, count: int) -> None:
    """Put each new column into the neighbour order of each old row."""
    for i in range(known):
        row, ranked = distances[i], order[i]
        for new in range(known, count):
            low, high = 0, new
            while low < high:
                middle = (low + high) // 2
                if row[ranked[middle]] <= row[new]:
                    low = middle + 1
                else:
                    high = middle
            for rank in range(new, low, -1):  # unsigned, so that it compiles to one memmove
                ranked[np.uint64(rank)] = ranked[np.uint64(rank - 1)]
            ranked[low] = new


@compiled
def _compact(distances: Floats, order: np.ndarray, rows: Ints, renamed: Ints) -> None:
    for i in range(len(rows)):
        for j in range(len(rows)):
            distances[i, j] = distances[rows[i], rows[j]]
        filled = 0
        for rank in range(len(renamed)):
            name = renamed[order[rows[i], rank]]
            if name >= 0:
                order[i, filled] = name
                filled += 1
