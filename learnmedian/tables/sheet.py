"""A table as it was found: named columns of cells, with the row numbers that the user sees."""

import re
from dataclasses import dataclass, field
from datetime import date, time
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from learnmedian._base import MAX_ROWS, counted

MOST_COLUMNS = 5000
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-", "--", "?"})
_LEAD_IN = 50  # rows in which the header may lie
_VALUE = re.compile(
    r"[-+−(']?[$€£]?\s?[.,]?\d.*|[a-z]{3,9}\.?,? (\w{3,9} )?\d{1,2}\w{0,2},? .*\d\d.*", re.I
)


class AmbiguityError(ValueError):
    """The file can be read in several ways. `answers` says what each value of `option` means."""

    def __init__(self, question: str, option: str, answers: dict[str, str]) -> None:
        flag = option.replace("_", "-")
        choices = " or ".join(f"--{flag} {value} for {text}" for value, text in answers.items())
        super().__init__(f"{question} Give {choices} (in Python, {option}=).")
        self.question, self.option, self.answers = question, option, answers

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.question, self.option, self.answers)


@dataclass(frozen=True, eq=False)
class Sheet:
    """`cells` is indexed by row number. Its columns hold text, or numbers or times if typed.

    `orders` has the values, first to last, of each column that came as ordered categories.
    """

    cells: pd.DataFrame
    notes: tuple[str, ...] = ()
    has_header: bool = True
    delimiter: str = ""
    sheet_names: tuple[str, ...] = ()
    sheet_name: str | None = None
    orders: dict[str, list[str]] = field(default_factory=dict)

    @cached_property
    def sample(self) -> pd.DataFrame:
        """Rows from all over the table, few enough to guess from quickly."""
        return self.cells.iloc[:: max(1, len(self.cells) // 400)]

    def column(self, name: object) -> str:
        """The column that the user means, whatever its case and stray spaces."""
        names = list(self.cells.columns)
        if name in names:
            return str(name)
        for column in names:
            if column.casefold() == tidy(name).casefold():
                return str(column)
        listed = ", ".join(names[:12]) + (", …" if len(names) > 12 else "")
        raise ValueError(f"There is no column {name!r}. Choose from {listed}.")


def tidy(name: object) -> str:
    """A name without stray or invisible spaces."""
    return " ".join(re.sub("[\ufeff\u200b]", "", str(name)).split())


def is_blank(column: pd.Series) -> np.ndarray:
    """Which cells hold nothing, or a word for nothing."""
    if not isinstance(column.dtype, pd.StringDtype):
        return column.isna().to_numpy()
    return column.fillna("").str.strip().str.lower().isin(MISSING).to_numpy()


def check_shape(rows: int, columns: int) -> None:
    """Refuse a table that is past a limit."""
    if rows > MAX_ROWS:
        raise ValueError(f"The table is past the limit of {MAX_ROWS:,} rows. Use a part of it.")
    if columns > MOST_COLUMNS:
        raise ValueError(
            f"The table is past the limit of {MOST_COLUMNS:,} columns. Keep only those you need."
        )


def from_frame(frame: pd.DataFrame, notes: tuple[str, ...] = (), **details: Any) -> Sheet:
    """A sheet from columns that already have names and row numbers."""
    check_shape(*frame.shape)
    if frame.shape[1] == 0:
        raise ValueError("The table is empty. It needs a row for each point.")
    if len(frame) == 0:
        raise ValueError("The table has a header but no rows. Add a row for each point.")
    names: dict[str, None] = {}
    for position, given in enumerate(frame.columns, 1):
        name = tidy(given) or f"column {position}"
        while name in names:
            name += f" ({position})"
        names[name] = None
    columns = {name: _typed(frame.iloc[:, i]) for i, name in enumerate(names)}
    orders = {
        name: [_text(value) for value in kind.categories]
        for name, kind in zip(names, frame.dtypes, strict=True)
        if isinstance(kind, pd.CategoricalDtype) and kind.ordered
    }
    return Sheet(pd.DataFrame(columns), notes, orders=orders, **details)


def from_grid(grid: pd.DataFrame, notes: tuple[str, ...] = (), **details: Any) -> Sheet:
    """A sheet from bare cells, in which "" is empty, that may start with a title and a header."""
    grid = grid.set_axis(np.arange(1, len(grid) + 1))
    filled = grid.map(lambda cell: cell != "") if not details.get("delimiter") else grid != ""
    grid = grid.loc[filled.any(axis=1), filled.any(axis=0)]
    if grid.empty:
        raise ValueError("The file is empty. It needs a row for each point.")
    start, has_header = _find_start(grid.iloc[: 4 * _LEAD_IN].map(_text))
    if start:
        notes += (f"Ignored {counted(start, 'line')} of title above the table.",)
    header = grid.iloc[start].map(_text) if has_header else pd.Series("", grid.columns)
    body = grid.iloc[start + has_header :]
    if len(body) > 1 and re.fullmatch(r"(grand )?totals?:?|sum", _text(body.iloc[-1, 0]), re.I):
        notes += (f"Ignored row {body.index[-1]:,}, which holds totals.",)
        body = body.iloc[:-1]
    used = filled.loc[body.index, grid.columns]
    if has_header and details.get("delimiter"):
        _check_widths(header, used)
    if not has_header:
        notes += ("Found no header, so the columns are named column 1, column 2 and so on.",)
    keep = (header != "") | used.any(axis=0)
    named = body.loc[:, keep].set_axis(header[keep].tolist(), axis=1)
    return from_frame(named, notes, has_header=has_header, **details)


def _find_start(head: pd.DataFrame) -> tuple[int, bool]:
    """The position of the table's first row, and whether that is a header."""
    filled = ~head.map(lambda cell: cell.lower() in MISSING).to_numpy(bool)
    valued = head.map(lambda cell: bool(_VALUE.fullmatch(cell))).to_numpy(bool)
    counts_columns = head.iloc[0].tolist() == [str(i) for i in range(head.shape[1])]
    if counts_columns and head.shape[1] > 1 and head.iloc[1:, 0].str.contains(r"\D").any():
        return 0, True  # the header that pandas writes for unnamed columns
    lower = slice(len(head) // 2, None)
    typed = 2 * valued[lower].sum(axis=0) > np.maximum(filled[lower].sum(axis=0), len(head) // 4)
    if not typed.any():
        return int(filled[:_LEAD_IN].sum(axis=1).argmax()), True
    whole = valued[:, typed].all(axis=1)
    first = int(whole.argmax() if whole.any() else valued[:, typed].any(axis=1).argmax())
    words = (filled & ~valued)[: min(first, _LEAD_IN), typed].any(axis=1)
    widths = np.where(words, filled[: len(words)].sum(axis=1), 0)
    if widths.max(initial=0) < max(typed.sum() - 1, min(2, filled[first].sum())):
        titles = np.flatnonzero(words & (widths == 1))
        return (int(titles[-1]) + 1 if len(titles) else 0), False
    best = np.flatnonzero(widths == widths.max())
    # Of equally wide rows, a title is the one that a gap follows, or that stands alone.
    joined = best[np.diff(head.index)[best] == 1]
    return int(best[-1] if widths.max() == 1 or not len(joined) else joined[0]), True


def _check_widths(header: pd.Series, used: pd.DataFrame) -> None:
    """Cells past the header's end mean that a row's cells may have slipped sideways."""
    named = int(np.flatnonzero(header != "")[-1]) + 1
    beyond = used.iloc[:, named:].any(axis=1)
    if beyond.any():
        raise ValueError(
            f"Row {beyond.idxmax():,} has more cells than the header has names. Put quotes "
            "round any value that holds the separator, or name the extra column."
        )


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        if cell != cell:
            return ""
        text = str(int(cell)) if cell.is_integer() else repr(float(cell))
        # A true number must not look like "1.234", which some write for a thousand and more.
        return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)


def _typed(column: pd.Series) -> pd.Series:
    """Keep numbers and times as they are, and make text of all else."""
    if isinstance(column.dtype, pd.PeriodDtype):
        return column.dt.to_timestamp()
    if isinstance(column.dtype, pd.StringDtype):
        return column.astype("str").fillna("")
    if column.dtype.kind in "iufM":
        return column
    if column.dtype.kind == "m":
        return column + pd.Timestamp(0)
    return column.astype(object).map(_text).astype("str")
