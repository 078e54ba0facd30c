"""The record of the table behind a workload, used to export results in its rows and units."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats, Ints
from learnmedian.tables.doubts import Doubt, on_unused_weight
from learnmedian.tables.labels import names_in
from learnmedian.workloads.about import Rows, Source


@dataclass(frozen=True, eq=False)
class Table(Source):
    """The rows behind a workload, and how they were read.

    Attributes:
        cells: the user's columns, for every row, including the skipped rows.
        rounds: each row's round, from 0 and before any were joined, or -1 if the row was skipped.
        points: the coordinates of the rows that were not skipped, in the workload's units.
        arguments: the arguments of `read_table` that repeat this reading without a guess.
        numbers: the values that were read from the coordinate and weight columns, by column name.
        warnings: those of the workload's notes that the user should check.
        uneven: whether the coordinates are on very different scales.
        offset, scale: each coordinate's mean and standard deviation (1 if it is constant), which
            are applied only if the table is standardised.
        longitudes_to_360: whether the table's longitudes run from 0 to 360.
        stray_rows: the positions of the rows far from all the others, whether kept or left out.
        question: what the user must settle before a plan, if the places are a doubtful guess.
        unread_dates: a column of dates that could not be parsed, or "".
        unused_weight: a column that looks like a weight but is not used, or "".
        converted_to_utc: whether the times named a time zone, or were Unix times.
    """

    cells: pd.DataFrame
    rounds: Ints
    points: Floats
    arguments: dict[str, Any]
    numbers: dict[str, Floats]
    warnings: tuple[str, ...]
    uneven: bool
    offset: Floats
    scale: Floats
    longitudes_to_360: bool
    paths: tuple[Path, ...]
    stray_rows: Ints
    question: Doubt | None
    unread_dates: str
    unused_weight: str
    converted_to_utc: bool

    @property
    def is_in_utc(self) -> bool:
        return self.converted_to_utc

    @property
    def refusal(self) -> str:
        return self.question.note if self.question else ""

    @property
    def why_no_time(self) -> str:
        if self.unread_dates:
            return f"the dates in {self.unread_dates!r} could not be read"
        return super().why_no_time

    @property
    def caveats(self) -> tuple[str, ...]:
        return (on_unused_weight(self.unused_weight),) if self.unused_weight else ()

    @property
    def choices(self) -> dict[str, Any]:
        return self.arguments

    @property
    def files(self) -> tuple[Path, ...]:
        return self.paths

    @property
    def doubts(self) -> tuple[str, ...]:
        return self.warnings

    @property
    def dropped_strays(self) -> int:
        return int((self.rounds[self.stray_rows] < 0).sum())

    def strays(self) -> Floats | None:
        is_stray = np.isin(np.flatnonzero(self.rounds >= 0), self.stray_rows)
        return self.points[is_stray] if is_stray.any() else None

    def rows(self) -> Rows:
        plain = {name: _plain(self.cells[name], values) for name, values in self.numbers.items()}
        return Rows(dict(self.cells.items()) | plain, self.rounds, self.points)

    def place_names(self) -> np.ndarray | None:
        if not (label := self.choices.get("label")):
            return None
        return names_in(self.cells[label][self.rounds >= 0])

    def adopt(self, points: Floats) -> Floats:
        return (points - self.offset) / self.scale if self.choices.get("standardise") else points

    def restore(self, points: Floats) -> Floats:
        if self.choices.get("standardise"):
            # Twelve digits give back the values that were read, without the scaling's noise.
            digits = 11 - np.floor(np.log10(np.abs(self.offset) + self.scale)).astype(int)
            values = points * self.scale + self.offset
            return np.column_stack([np.round(v, d) for v, d in zip(values.T, digits, strict=True)])
        if self.longitudes_to_360:
            east = points[:, 1]
            return np.column_stack(
                [points[:, 0], np.where(east < 0, np.round(east + 360, 11), east)]
            )
        return points


def _plain(cells: pd.Series, values: Floats) -> pd.Series:
    """Rewrite numbers such as 1.234,5 in plain form, to match the other exported tables.

    A column whose `values` were converted, as from radians, is never rewritten in part.
    """
    if not isinstance(cells.dtype, pd.StringDtype):
        return cells
    odd = ~np.isnan(values) & cells.str.contains(r"[^0-9.-]|[0-9]\.[0-9]{3}(?:\.|$)").to_numpy(bool)
    kept = ~np.isnan(values) & ~odd
    if not np.allclose(pd.to_numeric(cells[kept], errors="coerce"), values[kept]):
        return cells
    respelled = cells.copy()
    plain = [np.format_float_positional(value, trim="-") for value in values[odd]]
    respelled[odd] = np.array(plain, dtype=object)  # pandas 3.0 cannot take a list here
    return respelled
