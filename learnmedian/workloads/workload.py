"""The `Workload`: a whole stream of rounds, with what is known about it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from learnmedian.core.base import Floats, Ints, frozen, sum_by
from learnmedian.core.column_names import longitude_first
from learnmedian.core.metrics import Metric, as_metric
from learnmedian.core.options import Options
from learnmedian.core.parameters import MAX_ROUNDS, MAX_ROWS
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round, check_weights, distinct
from learnmedian.core.text import counted
from learnmedian.workloads.about import About, Event

_TURNED = "The columns are named longitude, latitude. Sites and centers are latitude, longitude."


@dataclass(frozen=True, eq=False)
class Workload:
    """Rounds 0 to T over a set of distinct sites. Round 0 starts the learner off, and is unscored.

    Attributes:
        sites: (n, dims) coordinates, in lexicographic order. The optimal centers that learners are
            scored against may be at any of them.
        rounds: each with `points` and `weights`.
        labels: the rounds' names, such as dates, if they have any.
        about: optional metadata. Its fields can be read here too, as in `workload.notes`.
    """

    sites: Floats = field(repr=False)
    rounds: tuple[Round, ...] = field(repr=False)
    metric: Metric = field(repr=False)
    labels: tuple[str, ...] = field(default=(), repr=False)
    about: About = field(default_factory=About)

    if not TYPE_CHECKING:  # for users only, so that mypy still finds our own typing errors

        def __getattr__(self, name: str) -> Any:
            if name in About.__dataclass_fields__:
                return getattr(self.about, name)
            raise AttributeError(f"A Workload has no attribute {name!r}.")

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "about" not in state:
            raise ValueError(
                "This Workload was pickled by an earlier release, and only a pickled OnlineKMedian "
                "carries over. Make the workload, or the run, again from its source."
            )
        self.__dict__.update(state)

    def problem(self, k: int, options: Options | None = None) -> Problem:
        """The `Problem` of placing k centers for this workload."""
        return Problem(k, self.metric, options or Options(), self.about.calendar)

    def demand(self, rounds: Iterable[int], scales: Floats | None = None) -> Round:
        """Merge the rounds with these indices into one `Round`, adding up each site's weights.

        `scales` holds a divisor for each chosen round, by which its weights are first divided.
        """
        chosen = [self.rounds[t] for t in rounds]
        divisors = np.ones(len(chosen)) if scales is None else scales
        weights = sum_by(
            np.concatenate([each.sites for each in chosen]),
            np.concatenate([each.weights / by for each, by in zip(chosen, divisors, strict=True)]),
        )
        sites = np.flatnonzero(weights)
        return Round(self.sites[sites], weights[sites], sites)

    def described(self, **details: Any) -> "Workload":
        """A copy of the workload, with these fields of `about` changed."""
        return replace(self, about=replace(self.about, **details))

    @classmethod
    def from_rounds(
        cls,
        rounds: Iterable[ArrayLike],
        weights: Iterable[ArrayLike | None] | None = None,
        metric: str | ArrayLike | Metric = "euclidean",
    ) -> "Workload":
        """Build a workload from one (points, dims) array for each round.

        `weights` holds one array for each round. With a square matrix as the `metric`, the
        points are a column of its row numbers. With "haversine" they are latitude and longitude,
        in that order unless the names of a DataFrame's columns say otherwise.
        """
        metric = as_metric(metric)
        rounds = list(rounds)
        _check_length(len(rounds))
        given = [None] * len(rounds) if weights is None else list(weights)
        if len(given) != len(rounds):
            raise ValueError(
                f"There are {counted(len(rounds), 'round')} but weights for {len(given):,}. "
                "Give one array of weights for each round."
            )
        parts: list[tuple[Floats, Floats, Ints]] = []
        notes: tuple[str, ...] = ()
        for t, (values, weight) in enumerate(zip(rounds, given, strict=True)):
            try:
                if np.size(values) == 0:
                    continue
                if metric.on_earth and longitude_first(getattr(values, "columns", ())):
                    values, notes = np.asarray(values)[:, ::-1], (_TURNED,)
                points = metric.check(values)
                if parts and points.shape[1] != parts[0][0].shape[1]:
                    raise ValueError(
                        f"it has {counted(points.shape[1], 'coordinate')} where earlier rounds "
                        f"have {parts[0][0].shape[1]}. Give every round the same columns."
                    )
                parts.append((points, check_weights(weight, len(points)), np.full(len(points), t)))
            except ValueError as error:
                raise ValueError(f"Round {t}: {error}") from None
        if not parts:
            raise ValueError("There are no points. Give at least two rounds that hold some.")
        points, weight, round_of = (np.concatenate(part) for part in zip(*parts, strict=True))
        return cls.from_rows(points, round_of, weight, metric, count=len(rounds), notes=notes)

    @classmethod
    def from_rows(
        cls,
        points: ArrayLike,
        round_of: Ints,
        weights: ArrayLike | None = None,
        metric: str | ArrayLike | Metric = "euclidean",
        *,
        count: int | None = None,
        unseen: Floats | None = None,
        clusters: Ints | None = None,
        labels: tuple[str, ...] = (),
        **details: Any,
    ) -> "Workload":
        """Build a workload from (rows, dims) `points`, and each row's round (from 0) in `round_of`.

        `count` is the number of rounds, by default enough for the last row. `unseen` holds the
        coordinates of further sites, which need not appear in any round. `clusters` gives a cluster
        index for each row, and then for each unseen site. `labels` names the rounds, and `details`
        are fields of `About`.
        """
        metric = as_metric(metric)
        rows = metric.check(points)
        if len(rows) > MAX_ROWS:
            raise ValueError(
                f"There are {len(rows):,} points, past the limit of {MAX_ROWS:,}. Use a sample."
            )
        weight = check_weights(weights, len(rows))
        present = weight > 0
        if not present.any():
            raise ValueError("No point has a weight above zero. Check the weights, or drop them.")
        count = int(round_of.max()) + 1 if count is None else count
        _check_length(count)
        extra = rows[:0] if unseen is None else metric.check(unseen)
        sites, site_of = distinct(np.concatenate([rows[present], extra]))
        if clusters is not None:
            by_site = np.empty(len(sites), dtype=np.int64)
            by_site[site_of] = clusters[np.concatenate([present, np.ones(len(extra), dtype=bool)])]
            clusters = frozen(by_site)
        rounds = _group(sites, site_of[: present.sum()], weight[present], round_of[present], count)
        return cls(frozen(sites), rounds, metric, labels, About(clusters=clusters, **details))

    def joined(self, k: int) -> "Workload":
        """The workload with each round of k or fewer sites merged into the next round.

        On such a round the optimum is 0 and no ratio exists. Final rounds that together never reach
        k + 1 sites are left out, and the notes say so. Raises a `ValueError` if fewer than two
        rounds remain.
        """
        if all(len(round_.sites) > k for round_ in self.rounds) and len(self.rounds) > 1:
            return self
        starts = _thick_starts(self.rounds, k)
        count = len(starts) - 1
        if count < 2:
            raise ValueError(self._why_unscorable(k))
        kept, tail = self.rounds[: starts[-1]], self.rounds[starts[-1] :]
        new_round = np.repeat(np.arange(count), np.diff(starts))
        rounds = _group(
            self.sites,
            np.concatenate([round_.sites for round_ in kept]),
            np.concatenate([round_.weights for round_ in kept]),
            np.repeat(new_round, [len(round_.sites) for round_ in kept]),
            count,
        )
        spans = np.add.reduceat([round_.span for round_ in kept], starts[:-1]).tolist()
        rounds = tuple(each._replace(span=span) for each, span in zip(rounds, spans, strict=True))
        about, notes = self.about, list(self.about.notes)
        if len(kept) > count:
            notes.append(
                f"Joined {counted(len(kept) - count, 'thin or empty round')} to the next, since a "
                f"round needs more than k = {k} distinct points. That leaves {count:,} rounds."
            )
        if left := sum(len(round_.sites) for round_ in tail):
            notes.append(
                f"The end of the data ({counted(left, 'point')} in {counted(len(tail), 'round')}) "
                "has too few distinct points to be scored."
            )
        labels = tuple(self._span(a, b - 1) for a, b in pairwise(starts) if self.labels)
        return replace(self, rounds=rounds, labels=labels).described(
            notes=tuple(notes),
            events=tuple(
                Event(int(new_round[t]), text) for t, text in about.events if t < len(kept)
            ),
            theorem=None,
            starts=frozen(np.array(starts) if about.starts is None else about.starts[starts]),
        )

    def _span(self, first: int, last: int) -> str:
        labels = self.labels
        return labels[first] if first == last else f"{labels[first]} to {labels[last]}"

    def _why_unscorable(self, k: int) -> str:
        if len(self.sites) == 1:
            return "All points are equal, so there is nothing to cluster. Check the coordinates."
        if len(self.sites) <= k:
            return (
                f"k = {k} is too large: there are only {len(self.sites)} distinct points. "
                f"Choose k below {len(self.sites)}."
            )
        if len(self.rounds) == 1:
            return (
                "There is only one round, and the first round is never scored. Split the points "
                "into two or more rounds, by a shorter period or a number of rows."
            )
        return (
            f"k = {k} is too large: the points do not fill two rounds of more than {k} distinct "
            "points each. Choose a smaller k, or add points."
        )


def _check_length(count: int) -> None:
    if count - 1 > MAX_ROUNDS:
        raise ValueError(
            f"There are {count:,} rounds, past the limit of {MAX_ROUNDS:,}. Use longer rounds."
        )


def _thick_starts(rounds: Sequence[Round], k: int) -> list[int]:
    """Split the rounds into the shortest runs that each have more than k distinct sites.

    Returns the index of each run's first round, and then the index just past the last run.
    """
    starts = [0]
    carried: set[int] = set()
    for t, round_ in enumerate(rounds):
        carried.update(round_.sites[: k + 1].tolist())
        if len(carried) > k:
            starts.append(t + 1)
            carried.clear()
    return starts


def _group(
    sites: Floats, site_of: Ints, weights: Floats, round_of: Ints, count: int
) -> tuple[Round, ...]:
    """Group rows into `count` rounds, adding up the weights of a site that a round repeats.

    Row i is the site `sites[site_of[i]]`, with the weight `weights[i]`, in round `round_of[i]`.
    """
    keys, key_of = np.unique(round_of.astype(np.int64) * len(sites) + site_of, return_inverse=True)
    ids = frozen(keys % len(sites))
    points, totals = frozen(sites[ids]), frozen(sum_by(key_of, weights))
    edges = np.searchsorted(keys, np.arange(count + 1) * len(sites)).tolist()
    return tuple(Round(points[a:b], totals[a:b], ids[a:b]) for a, b in pairwise(edges))


def check_size(points: float, coordinates: int = 2) -> None:
    """Raise a `ValueError` if a workload would be too large, before it is made.

    `points` is the total over all its rounds, and `coordinates` the number that each point has.
    """
    if points > MAX_ROWS:
        raise ValueError(
            f"That makes {points:,.0f} points, past the limit of {MAX_ROWS:,}. "
            "Choose fewer rounds or fewer points in each."
        )
    if points * coordinates > 25 * MAX_ROWS:
        raise ValueError(
            f"That makes {points * coordinates:,.0f} numbers, past the limit of {25 * MAX_ROWS:,}. "
            "Choose fewer rounds, points or dimensions."
        )
