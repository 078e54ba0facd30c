"""A workload's optional metadata. Of all this, learners are given only the calendar."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.problem import Cycle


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
    """Where a workload's points came from, so that results can be written in the same terms.

    This base class is for points that were generated or given as arrays. `Table` is its subclass.
    """

    @property
    def choices(self) -> dict[str, Any]:
        """The arguments of `read_table` that read it again with no guessing; {} if no table."""
        return {}

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that were read, which results must not overwrite."""
        return ()

    @property
    def has_time(self) -> bool:
        """Whether the order of the rounds is time, and not merely the order of a table's rows."""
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
        """The table's name for each of `rows().points`, or "". `None` if it has no such column."""
        return None

    def adopt(self, points: Floats) -> Floats:
        """Convert points from the user's units to the workload's, which may be standardised."""
        return points

    def restore(self, points: Floats) -> Floats:
        """Convert points from the workload's units back to the user's."""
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
        """For each of these original rounds, the index of the joined round that holds it."""
        if self.starts is None:
            return rounds.copy()
        return np.searchsorted(self.starts, rounds, side="right") - 1
