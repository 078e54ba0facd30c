"""The commit, score, learn loop, and the record it leaves of one learner."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

from learnmedian._base import Floats, Ints, Progress, counted, frozen, quiet
from learnmedian.metrics import Metric
from learnmedian.online.catalog import make_learner
from learnmedian.online.contract import Learner, Options
from learnmedian.online.paper import Fractional
from learnmedian.workloads.workload import Workload

_MASSES, _COORDINATES = 4_000_000, 100_000_000  # the most that one track records


@dataclass(frozen=True, eq=False)
class Track:
    """What one learner did. Row t of each history is its state after learning round t.

    So rows 0 to T − 1 are played in rounds 1 to T, and the last is for the next, unseen round.

    Attributes:
        costs: (T,), what it paid in rounds 1 to T.
        centers: (T + 1, k, dims), unless it is fractional. Where it opened fewer than k, the first
            is repeated in the spare rows.
        opened: (T + 1,), how many it opened.
        mass: (T + 1, sites), sparse, if it keeps a fractional solution.
        trust, followed: (T + 1, experts) and (T + 1,), if it has experts.
        seconds: the time it spent learning.
    """

    costs: Floats
    centers: Floats | None
    opened: Ints
    mass: csr_array | None
    trust: Floats | None
    followed: Ints | None
    seconds: float
    notes: tuple[str, ...]

    def open_after(self, t: int) -> Floats:
        """The centers that it opened after learning round t, each once."""
        assert self.centers is not None
        centers: Floats = self.centers[t, : self.opened[t]]
        return centers

    def changes(self) -> Ints:
        """(T,), how many of each round's centers were not centers in the round before."""
        assert self.centers is not None
        played = self.centers[:-1]
        kept = np.arange(played.shape[1]) >= self.opened[1:-1, None]
        for slot in range(played.shape[1]):
            kept |= (played[1:] == played[:-1, slot : slot + 1]).all(axis=2)
        return np.append(0, (~kept).sum(axis=1))

    def distance_moved(self, metric: Metric) -> float:
        """How far the centers travel in all, matched round to round in the cheapest way."""
        total = 0.0
        for t in np.flatnonzero(self.changes()).tolist():
            distances = metric.pairwise(self.open_after(t - 1), self.open_after(t))
            total += distances[linear_sum_assignment(distances)].sum()
        return float(total)


def follow(
    workload: Workload,
    k: int,
    entrants: Sequence[tuple[str, int]],
    options: Options,
    progress: Progress = quiet,
) -> tuple[Track, ...]:
    """Run learners, each given by name and seed, over a joined workload.

    All pay for a round before any learns from it. The paper's learners differ only in their
    rounding, so they share one descent, and each is charged its time.
    """
    count, dims = len(workload.rounds), workload.sites.shape[1]
    records = [
        _Record(make_learner(name, k, workload.metric, options, seed)) for name, seed in entrants
    ]
    if count * k * dims > _COORDINATES:
        raise ValueError(
            f"{count:,} rounds of {k} centers with {dims} coordinates are past the limit of "
            f"{_COORDINATES:,} recorded numbers. Choose a smaller k, or fewer rounds or "
            "coordinates."
        )
    descender = Fractional(k, workload.metric, options, None)
    shared = _Record(descender)
    is_shared = any(isinstance(record.learner, Fractional) for record in records)
    most = max(2 * k, _MASSES // count)
    for t, round_ in enumerate(workload.rounds):
        progress("Learning", t / count)
        for record in records if t else ():
            record.costs.append(record.learner.cost(round_))
        if is_shared:
            shared.advance(descender.learn, round_)
            shared.keep_mass(most)
        for record in records:
            if isinstance(record.learner, Fractional):
                record.advance(record.learner.adopt, descender)
            else:
                record.advance(record.learner.learn, round_)
                record.keep_mass(most)
    paper = shared.track(len(workload.sites))
    tracks = [record.track(len(workload.sites)) for record in records]
    return tuple(
        replace(track, mass=paper.mass, notes=paper.notes, seconds=track.seconds + paper.seconds)
        if isinstance(record.learner, Fractional)
        else track
        for record, track in zip(records, tracks, strict=True)
    )


class _Record:
    """A `Track` in the making."""

    def __init__(self, learner: Learner) -> None:
        self.learner = learner
        self.costs: list[float] = []
        self._centers: list[Floats] = []
        self._trust: list[tuple[Floats, int]] = []
        self._mass: list[tuple[Floats, np.ndarray]] = []
        self._seconds = 0.0
        self._thinned_to = 0

    def advance(self, step: Callable[[Any], None], argument: object) -> None:
        start = perf_counter()
        step(argument)
        self._seconds += perf_counter() - start
        if self.learner.centers is not None:
            self._centers.append(self.learner.centers)
        if self.learner.trust is not None:
            self._trust.append((self.learner.trust, self.learner.followed))

    def keep_mass(self, most: int) -> None:
        if descent := self.learner.descent:
            rows = np.flatnonzero(descent.mass)
            if len(rows) > most:
                rows, self._thinned_to = np.argpartition(-descent.mass, most)[:most], most
            self._mass.append((descent.mass[rows], descent.candidates.sites[rows].astype(np.int32)))

    def track(self, sites: int) -> Track:
        descent, notes = self.learner.descent, []
        if descent and descent.retired:
            notes.append(
                f"Retired {counted(descent.retired, 'candidate')} of least mass, to stay within "
                f"the limit of {descent.max_candidates:,}."
            )
        if self._thinned_to:
            notes.append(
                f"Only each round's {self._thinned_to} heaviest masses are recorded. Scores use "
                "all."
            )
        k = self.learner.k
        padded = [
            c if len(c) == k else np.vstack([c, *c[[0] * (k - len(c))]]) for c in self._centers
        ]
        return Track(
            frozen(np.array(self.costs)),
            frozen(np.array(padded)) if padded else None,
            frozen(np.array([len(centers) for centers in self._centers], dtype=np.int64)),
            _sparse(self._mass, sites) if self._mass else None,
            frozen(np.array([weights for weights, _ in self._trust])) if self._trust else None,
            frozen(np.array([expert for _, expert in self._trust])) if self._trust else None,
            self._seconds,
            tuple(notes),
        )


def _sparse(rows: list[tuple[Floats, np.ndarray]], width: int) -> csr_array:
    values, columns = (np.concatenate(part) for part in zip(*rows, strict=True))
    starts = np.cumsum([0, *(len(row[0]) for row in rows)], dtype=np.int32)
    matrix = csr_array((values, columns, starts), shape=(len(rows), width))
    matrix.sum_duplicates()  # sorts now, which SciPy would otherwise do later and in place
    for part in (matrix.data, matrix.indices, matrix.indptr):
        frozen(part)
    return matrix
