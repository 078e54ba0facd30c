"""What may be known about a workload, beyond its points. Learners get only the calendar."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian.cycles import Cycle


class Event(NamedTuple):
    """A change of phase, by the first round that shows it."""

    round: int
    text: str


class Drawing(NamedTuple):
    """A picture of a metric that has no coordinates: a place for each site, and linked pairs."""

    places: Floats
    edges: Ints


class Theorem(NamedTuple):
    """What a lower-bound construction forces on the final ratio or regret, for one k.

    `witness` holds the centers, round by round, of the strategy that the theorem is about,
    where that is none of the learners. The `statement` has its mathematics in LaTeX, between $.
    """

    k: int
    measure: Literal["ratio", "regret"]
    value: float
    statement: str
    witness: Floats | None = None


class Rows(NamedTuple):
    """A source's rows: their own `columns`, and the round of each as it was cut (-1 if skipped).

    `points` holds those that were not skipped, as the workload sees them.
    """

    columns: dict[str, Any]
    rounds: Ints
    points: Floats


class Source:
    """Where the points came from, so that results can go back in its terms.

    This one stands for points that were made up or given as arrays. A table has its own.
    """

    @property
    def choices(self) -> dict[str, Any]:
        """The arguments of `read_table` that repeat the reading without a guess, if it was one."""
        return {}

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that were read, which results must not overwrite."""
        return ()

    @property
    def has_time(self) -> bool:
        """Whether later rounds came later, and are not just further down a table."""
        return self.choices.get("time") is not False

    @property
    def dropped_strays(self) -> int:
        """How many stray rows were left out."""
        return 0

    def strays(self) -> Floats | None:
        """The points of stray rows that were kept, which a map need not frame."""
        return None

    def rows(self) -> Rows | None:
        """The rows that the points were read from."""
        return None

    def place_names(self) -> np.ndarray | None:
        """What each of the `points` of its `rows` is called, or "", if the rows say."""
        return None

    def adopt(self, points: Floats) -> Floats:
        """Points as the user would write them, in the workload's space."""
        return points

    def restore(self, points: Floats) -> Floats:
        """Points of the workload as the user would write them."""
        return points


@dataclass(frozen=True, eq=False)
class About:
    """All of it is optional.

    Attributes:
        notes: sentences on what was guessed, skipped or joined.
        columns: the coordinates' names.
        clusters: each site's row in `cluster_names`.
        calendar: the cycles that the length of a round suggests, such as a day of hours.
        edges: if the rounds were cut by the clock, when each began, and when the last ended.
        starts: after joining, the first original round in each round, then that of the tail.
    """

    name: str = "workload"
    notes: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    events: tuple[Event, ...] = ()
    clusters: Ints | None = field(default=None, repr=False)
    cluster_names: tuple[str, ...] = ()
    drawing: Drawing | None = field(default=None, repr=False)
    theorem: Theorem | None = field(default=None, repr=False)
    source: Source = field(default_factory=Source, repr=False)
    calendar: tuple[Cycle, ...] = field(default=(), repr=False)
    edges: np.ndarray | None = field(default=None, repr=False)
    starts: Ints | None = field(default=None, repr=False)

    def joined_round(self, rounds: Ints) -> Ints:
        """The round that each of these, as they were cut, has become."""
        if self.starts is None:
            return rounds.copy()
        return np.searchsorted(self.starts, rounds, side="right") - 1
