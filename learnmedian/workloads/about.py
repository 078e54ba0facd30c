"""A workload's optional metadata. Of all this, learners are given only the calendar."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.problem import Cycle


class Event(NamedTuple):
    """A change in the demand, to mark on charts: the first round that shows it, and its caption."""

    round: int
    text: str


class Drawing(NamedTuple):
    """A 2-D layout for drawing a metric that has no coordinates.

    `places` holds (sites, 2) positions, and `edges` the (m, 2) pairs of site indices to join by
    lines.
    """

    places: Floats
    edges: Ints


class Theorem(NamedTuple):
    """The lower bound that a construction forces on the final ratio or regret, for one k.

    `statement` says so in words, with its mathematics in LaTeX between $ signs. If the theorem is
    about a strategy that is none of the learners, `witness` holds that strategy's centers for each
    round from round 1.
    """

    k: int
    measure: Literal["ratio", "regret"]
    value: float
    statement: str
    witness: Floats | None = None

    @property
    def paragraph(self) -> str:
        """Markdown for the statement, as it stands under a figure."""
        return f"**The theorem.** {self.statement}"


class Rows(NamedTuple):
    """The rows of the table that a workload was read from.

    Attributes:
        columns: the table's own columns, by name.
        rounds: each row's round, from 0 and before any were joined, or -1 if the row was skipped.
        points: the coordinates of the rows that were not skipped, in the workload's units.
    """

    columns: dict[str, Any]
    rounds: Ints
    points: Floats


class Source:
    """Where a workload's points came from, so that results can be written in its rows and units.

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
    def why_no_time(self) -> str:
        """A phrase that says why `has_time` is false."""
        return "the table has no time"

    @property
    def is_in_utc(self) -> bool:
        """Whether the times were converted to UTC, so that a date may differ from the file's."""
        return False

    @property
    def refusal(self) -> str:
        """Why `plan` refuses these points, and how to mend that, or "" if it accepts them."""
        return ""

    @property
    def caveats(self) -> tuple[str, ...]:
        """Sentences that belong beside any advice."""
        return ()

    @property
    def doubts(self) -> tuple[str, ...]:
        """Those of the workload's notes that the user should check."""
        return ()

    @property
    def dropped_strays(self) -> int:
        """How many rows were left out for lying far from all the others."""
        return 0

    def strays(self) -> Floats | None:
        """The coordinates of kept rows that lie far from all the others, or `None` if none do.

        A map may leave these points outside its view.
        """
        return None

    def rows(self) -> Rows | None:
        """The rows that the points were read from, or `None` if they did not come from a table."""
        return None

    def place_names(self) -> np.ndarray | None:
        """The place name, or "", of each of `rows().points`. `None` if there is no label column."""
        return None

    def adopt(self, points: Floats) -> Floats:
        """Convert points from the user's units to the workload's, which may be standardised."""
        return points

    def restore(self, points: Floats) -> Floats:
        """Convert points from the workload's units back to the user's."""
        return points


@dataclass(frozen=True, eq=False)
class About:
    """A workload's metadata, all of which is optional.

    Attributes:
        notes: sentences on what was guessed, skipped or joined.
        columns: the coordinates' names.
        clusters: each site's cluster, as an index into `cluster_names`.
        calendar: the cycles that the length of a round suggests, such as a day of hours.
        edges: if the rounds are periods of time, when each began, and then when the last ended.
        starts: after `Workload.joined`, the index of the first original round in each joined round,
            and then the index just past the last one kept. Otherwise it is `None`.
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

    @property
    def is_real(self) -> bool:
        """Whether the points were observed: they have dates, or come from a table."""
        return self.edges is not None or bool(self.source.choices)

    def joined_round(self, rounds: Ints) -> Ints:
        """For each of these original rounds, the index of the joined round that holds it."""
        if self.starts is None:
            return rounds.copy()
        return np.searchsorted(self.starts, rounds, side="right") - 1
