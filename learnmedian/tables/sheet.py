"""The `Sheet`: a table's raw cells, before any column has been given a role."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from learnmedian.core.base import Ints
from learnmedian.core.parameters import MAX_BYTES, MAX_ROWS
from learnmedian.core.text import first_few

MOST_COLUMNS = 5000
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-", "--", "?"})


class NotATableError(ValueError):
    """The file holds no table. `formats/catalog.py` adds the list of formats to the message."""


class EmptyError(ValueError):
    """The table is empty. An empty sheet of a workbook is skipped without a warning."""


class Unpacked(NamedTuple):
    """The two coordinate columns extracted from a geometry column, such as one of WKT or of pairs.

    `axes` holds their names. They are latitude and longitude if `on_earth`, and otherwise x and y.
    If the extraction failed, `axes` is empty and `problem` is the error message.
    """

    axes: tuple[str, ...]
    on_earth: bool = True
    warnings: tuple[str, ...] = ()
    problem: str = ""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table's raw cells, with what was learned about them as the file was opened.

    Attributes:
        cells: indexed by row number, from 1. Columns hold text, or numbers or times if the format
            has types.
        notes: sentences for the user on how the file was read.
        warnings: further notes, which the user should check.
        delimiter: the separator of a delimited text file, or "" for other formats.
        sheet_names, chosen: the sheets, layers or files that the source holds, and those read.
        orders: the values, first to last, of each column that came as ordered categories.
        systems: for each column that its format marks as geometry, its coordinate reference system,
            or "" if that is unknown.
        unpacked: for each geometry column, the coordinate columns that were extracted from it.
        parts: if several tables were stacked, each one's name, and the offset that was added to its
            row numbers.
        part_column: the column that was added to say which stacked table a row came from, or "".
    """

    cells: pd.DataFrame
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    has_header: bool = True
    delimiter: str = ""
    sheet_names: tuple[str, ...] = ()
    chosen: tuple[str, ...] = ()
    orders: dict[str, list[str]] = field(default_factory=dict)
    systems: dict[str, str] = field(default_factory=dict)
    unpacked: dict[str, Unpacked] = field(default_factory=dict)
    parts: tuple[tuple[str, int], ...] = ()
    part_column: str = ""

    @cached_property
    def sample(self) -> pd.DataFrame:
        """Rows from all over the table, few enough to guess from quickly."""
        return self.cells.iloc[sample_rows(len(self.cells))]

    @property
    def made_axes(self) -> list[str]:
        """The coordinate columns that were added to the user's own."""
        return [axis for each in self.unpacked.values() for axis in each.axes]

    def column(self, name: object) -> str:
        """The exact name of the column that the user means, ignoring case and extra spaces.

        Raises a `ValueError` if there is no such column.
        """
        names = list(self.cells.columns)
        if name in names:
            return str(name)
        for column in names:
            if column.casefold() == tidy(name).casefold():
                return str(column)
        raise ValueError(f"There is no column {name!r}. Choose from {first_few(names, 12)}.")

    def row(self, position: int) -> str:
        """Name the row at this position (from 0) as the user would find it: `row 5 of feb.csv`."""
        return self.rows([position])

    def rows(self, positions: Sequence[int] | np.ndarray, most: int = 5) -> str:
        """Name the first `most` rows at these positions (from 0), for a message: `rows 5, 9, …`."""
        named = []
        for number in self.cells.index[np.asarray(positions)[: most + 1]]:
            place = bisect_left(self.parts, number, key=lambda part: part[1]) - 1
            name, gained = self.parts[place] if self.parts else ("", 0)
            named.append(f"{number - gained}{f' of {name}' if name else ''}")
        return f"{'rows' if len(positions) > 1 else 'row'} {first_few(named, most)}"

    @property
    def own_columns(self) -> list[str]:
        """The names of the file's own columns, without those that opening it added."""
        added = {self.part_column, *self.made_axes}
        return [name for name in self.cells.columns if name not in added]

    def noting(self, *notes: str, warnings: Sequence[str] = ()) -> Self:
        """A copy with these notes and warnings added."""
        return replace(self, notes=(*self.notes, *notes), warnings=(*self.warnings, *warnings))

    def free_name(self, name: str) -> str:
        """A name for a new column: `name`, with underscores appended until no column has it."""
        taken = {each.casefold() for each in self.cells.columns}
        while name.casefold() in taken:
            name += "_"
        return name


def sample_rows(count: int) -> Ints:
    """The positions of some hundreds of `count` rows, in order, and the same at every call.

    It takes one at random from each stretch. Every nth row could be the same vehicle's each time,
    or the blank one of each pair.
    """
    edges = np.append(np.arange(0, count, max(1, count // 400)), count)
    return np.random.default_rng(0).integers(edges[:-1], edges[1:])


def tidy(name: object) -> str:
    """A name as text, with its whitespace trimmed and collapsed, and zero-width spaces removed."""
    return " ".join(re.sub("[\ufeff\u200b]", "", str(name)).split())


def is_blank(column: pd.Series) -> np.ndarray:
    """A mask of the cells that are empty or hold a marker for a missing value, such as "n/a"."""
    if not isinstance(column.dtype, pd.StringDtype):
        return column.isna().to_numpy()
    return column.fillna("").str.strip().str.lower().isin(MISSING).to_numpy()


def check_shape(rows: int, columns: int) -> None:
    """Raise a `ValueError` if a table has more rows or columns than the limits allow."""
    if rows > MAX_ROWS:
        raise ValueError(f"The table is past the limit of {MAX_ROWS:,} rows. Use a part of it.")
    if columns > MOST_COLUMNS:
        raise ValueError(
            f"The table is past the limit of {MOST_COLUMNS:,} columns. Keep only those you need."
        )


def check_bytes(size: int) -> None:
    """Raise a `ValueError` if this many bytes of data are more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise ValueError(
            f"The data is past the limit of {MAX_BYTES // 2**20} MB, packed or unpacked. "
            "Keep fewer rows or columns."
        )


def from_frame(frame: pd.DataFrame, notes: tuple[str, ...] = (), **details: Any) -> Sheet:
    """Make a sheet from a frame whose columns are named, and whose index holds the row numbers.

    Blank and repeated names are made unique. `details` are further fields of the `Sheet`.
    """
    check_shape(*frame.shape)
    if frame.shape[1] == 0:
        raise EmptyError("The table is empty. It needs a row for each point.")
    if len(frame) == 0:
        raise ValueError("The table has a header but no rows. Add a row for each point.")
    names: dict[str, None] = {}
    for position, given in enumerate(frame.columns, 1):
        name = tidy(given) or f"column {position}"
        while name in names:
            name += f" ({position})"
        names[name] = None
    columns = {name: typed(frame.iloc[:, i]) for i, name in enumerate(names)}
    orders = {
        name: [cell_text(value) for value in kind.categories]
        for name, kind in zip(names, frame.dtypes, strict=True)
        if isinstance(kind, pd.CategoricalDtype) and kind.ordered
    }
    return Sheet(pd.DataFrame(columns), notes, orders=orders, **details)


def cell_text(cell: object) -> str:
    """Any cell as text, from which its value can be read again."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bytes):
        return cell.hex()
    if isinstance(cell, np.ndarray):
        return str(cell.tolist())
    if isinstance(cell, float | Decimal):
        cell = float(cell)
        if cell != cell:
            return ""
        text = str(int(cell)) if cell.is_integer() else repr(float(cell))
        # Pad 1.234 to "1.2340", so that its point cannot be read as a thousands separator.
        return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)


def typed(column: pd.Series) -> pd.Series:
    """Convert a column to one of the types that a `Sheet` holds: numbers, datetimes or text.

    Periods and durations become datetimes, and decimals become floats. Any other type that is not a
    number or a datetime becomes text.
    """
    if isinstance(column.dtype, pd.ArrowDtype):
        plain = pa.table([pa.array(column)], ["plain"]).to_pandas(date_as_object=False)
        column = plain["plain"].set_axis(column.index)
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if isinstance(column.dtype, pd.StringDtype):
        return column.astype("str").fillna("")
    if column.dtype.kind in "iufM":
        return column
    if pd.api.types.infer_dtype(column) == "decimal":
        return column.astype(np.float64)
    if column.dtype.kind == "m":
        return column + pd.Timestamp(0)
    return column.astype(object).map(cell_text).astype("str")
