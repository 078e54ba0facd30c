"""The record of what one learner did, and how it is kept as the rounds go by."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from learnmedian.core.base import Floats, Ints, frozen, same_array
from learnmedian.core.metrics import Metric
from learnmedian.core.problem import Problem
from learnmedian.core.text import counted
from learnmedian.learners.contract import Mass, Snapshot
from learnmedian.solver.matching import match

_MASSES = 4_000_000  # the most non-zero masses that one track records, over all rounds


@dataclass(frozen=True, eq=False)
class Track:
    """What one learner did. Row t of each history is its state after learning round t.

    So rows 0 to T − 1 are played in rounds 1 to T, and the last is for the next, unseen round.

    Attributes:
        costs: (T,), the learner's cost in rounds 1 to T.
        centers: (T + 1, k, dims), unless it is fractional. Where it opened fewer than k, the first
            is repeated in the spare rows.
        opened: (T + 1,), how many centers the learner opened.
        numbers: (T + 1, k), each center's id from 0, which the center keeps as it moves.
        moved: (T + 1,), the distance that the centers moved since the row before, under the
            cheapest matching of old centers to new.
        mass: (T + 1, sites), sparse, if it keeps a fractional solution.
        candidates: for a user's learner, the places that the columns of `mass` stand for instead.
        expert_weights, expert: (T + 1, experts) and (T + 1,), the experts' weights and the index
            of the expert followed, if the learner has experts.
        experts: the experts' names after each round.
        seconds: the time it spent learning.
    """

    costs: Floats
    centers: Floats | None
    opened: Ints
    numbers: Ints
    moved: Floats
    mass: "scipy.sparse.csr_array | None"
    expert_weights: Floats | None
    expert: Ints | None
    experts: tuple[tuple[str, ...], ...]
    seconds: float
    notes: tuple[str, ...]
    candidates: Floats | None = None

    def open_after(self, t: int) -> Floats:
        """The coordinates of the centers opened after learning round t, without the padding."""
        assert self.centers is not None
        centers: Floats = self.centers[t, : self.opened[t]]
        return centers

    def mass_after(self, t: int) -> tuple[Ints, Floats]:
        """The columns of `mass` that hold some after learning round t, and how much each holds."""
        assert self.mass is not None
        row = slice(self.mass.indptr[t], self.mass.indptr[t + 1])
        return self.mass.indices[row], self.mass.data[row]

    def holders(self, sites: Floats) -> Floats:
        """The coordinates that the columns of `mass` stand for, in a workload of these sites."""
        return sites if self.candidates is None else self.candidates

    def changes(self) -> Ints:
        """(T,), how many of each round's centers were not centers in the round before."""
        assert self.centers is not None
        played = self.centers[:-1]
        kept = np.arange(played.shape[1]) >= self.opened[1:-1, None]
        for slot in range(played.shape[1]):
            kept |= (played[1:] == played[:-1, slot : slot + 1]).all(axis=2)
        return np.append(0, (~kept).sum(axis=1))

    def followed(self, t: int) -> str:
        """The name of the expert whose centers the learner chose after learning round t."""
        assert self.expert is not None
        return self.experts[t][int(self.expert[t])]


class MassHistory:
    """Records a fractional solution in each round. A long run keeps only the largest masses.

    `rounds` is the workload's number of rounds, with round 0.
    """

    def __init__(self, k: int, rounds: int) -> None:
        self._most = max(2 * k, _MASSES // rounds)
        self._rows: list[tuple[Floats, np.ndarray]] = []
        self._is_cut, self._retired = False, 0
        self._own: dict[bytes, int] = {}  # a number for each candidate that came without a site

    def add(self, t: int, mass: Mass | None) -> None:
        """Record the mass after round t, unless a learner that shares it has done so.

        A user's learner may have no mass in some rounds.
        """
        while len(self._rows) < t + (mass is None):
            self._rows.append((np.empty(0), np.empty(0, np.int32)))
        if mass is None or t < len(self._rows):
            return
        held = (mass.amounts > 0).nonzero()[0]
        if len(held) > self._most:
            held, self._is_cut = np.argpartition(-mass.amounts, self._most)[: self._most], True
        if mass.sites is None:
            own = self._own
            numbers = np.array([own.setdefault(at.tobytes(), len(own)) for at in mass.points[held]])
        else:
            numbers = mass.sites[held]
        self._rows.append((mass.amounts[held], numbers.astype(np.int32)))
        self._retired = mass.retired

    @property
    def candidates(self) -> Floats | None:
        """`Track.candidates`: the places that came without sites, if any did."""
        if not self._own:
            return None
        return np.frombuffer(b"".join(self._own)).reshape(len(self._own), -1)

    @property
    def notes(self) -> list[str]:
        """Sentences on any candidates that were retired, and any masses that were not recorded."""
        notes = []
        if self._retired:
            notes.append(
                f"Retired {counted(self._retired, 'candidate')} of least mass, to stay within "
                "max_candidates."
            )
        if self._is_cut:
            notes.append(
                f"Only each round's {self._most} heaviest masses are recorded. Scores use all."
            )
        return notes

    def matrix(self, site_of: Ints, sites: int) -> "scipy.sparse.csr_array":
        """The sparse (rounds, `sites`) matrix of masses.

        `site_of` turns the numbers that the learner was given for its points into rows of sites.
        """
        if self._own:
            site_of, sites = np.arange(len(self._own)), len(self._own)
        values, numbers = (np.concatenate(part) for part in zip(*self._rows, strict=True))
        starts = np.cumsum([0, *(len(row[0]) for row in self._rows)], dtype=np.int32)
        matrix = scipy.sparse.csr_array(
            (values, site_of[numbers].astype(np.int32), starts), shape=(len(self._rows), sites)
        )
        matrix.sum_duplicates()  # sorts now, which SciPy would otherwise do later and in place
        for part in (matrix.data, matrix.indices, matrix.indptr):
            frozen(part)
        return matrix


class Recorder:
    """Collects one learner's `Track`, round by round."""

    def __init__(self, problem: Problem) -> None:
        self.costs: list[float] = []
        self.seconds = 0.0
        self.mass: MassHistory | None = None
        self._k, self._metric, self._last = problem.k, problem.metric, Snapshot()
        self.centers: list[Floats] = []
        self._expert_weights: list[Floats] = []
        self._experts: list[int] = []
        self._names: list[tuple[str, ...]] = []

    def add(self, t: int, centers: Floats | Mass, snapshot: Snapshot) -> None:
        """Record a learner's state after round t."""
        is_same = self._names and snapshot.experts == self._names[-1]
        self._last = snapshot
        if not isinstance(centers, Mass):
            self.centers.append(centers)
        if self.mass:
            self.mass.add(t, snapshot.mass)
        if snapshot.expert_weights is not None:
            self._expert_weights.append(snapshot.expert_weights)
            self._experts.append(snapshot.expert)
            self._names.append(self._names[-1] if is_same else snapshot.experts)

    def track(self, mass: "scipy.sparse.csr_array | None") -> Track:
        """Build the immutable `Track` of the rounds so far, given the matrix of `self.mass`."""
        opened = np.array([len(centers) for centers in self.centers], dtype=np.int64)
        slots = np.arange(self._k)
        rows = (opened.cumsum() - opened)[:, None] + slots * (slots < opened[:, None])
        if mass is not None and not mass.nnz:  # a user's learner whose mass is always 0
            mass = None
        return Track(
            frozen(np.array(self.costs)),
            frozen(np.concatenate(self.centers)[rows]) if self.centers else None,
            frozen(opened),
            *_follow(self.centers, self._k, self._metric, len(self.costs) + 1),
            mass,
            _stacked(self._expert_weights),
            _stacked(self._experts),
            tuple(self._names),
            self.seconds,
            (*(self.mass.notes if self.mass else ()), *self._last.notes),
            self.mass.candidates if self.mass else None,
        )


def _follow(centers: list[Floats], k: int, metric: Metric, rounds: int) -> tuple[Ints, Floats]:
    """Match each round's centers to the last round's, and return `Track.numbers` and `moved`.

    A center that opens takes the lowest free number.
    """
    numbers, moved = np.tile(np.arange(k), (rounds, 1)), np.zeros(rounds)
    for t, (old, new) in enumerate(pairwise(centers), 1):
        numbers[t] = numbers[t - 1]
        if not same_array(old, new):
            rows, columns, moved[t] = match(old, new, metric)
            numbers[t, columns] = numbers[t - 1, rows]
            if len(rows) < k:
                free = np.setdiff1d(numbers[0], numbers[t - 1, rows])
                numbers[t, np.setdiff1d(numbers[0], columns)] = free
    return frozen(numbers), frozen(moved)


def _stacked(rows: list[Any]) -> Any:
    return frozen(np.array(rows)) if rows else None
