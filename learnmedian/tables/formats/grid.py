"""Finding where a table starts in a grid of raw cells, below any title, and if it has a header."""

import re
from typing import Any

import numpy as np
import pandas as pd

from learnmedian.core.text import counted
from learnmedian.tables.sheet import MISSING, EmptyError, Sheet, cell_text, from_frame

_LEAD_IN = 50  # rows in which the header may lie
_VALUE = re.compile(
    r"[-+−(']?[$€£]?\s?[.,]?\d.*|[a-z]{3,9}\.?,? (\w{3,9} )?\d{1,2}\w{0,2},? .*\d\d.*"
    r"|(SRID=\d+;)?POINT ?\(.*",
    re.I,
)
_PLAIN_NUMBER = re.compile(r"(?!(19|20)\d\d$)[-+]?\d+(\.\d+)?")  # a year may be a heading instead


def from_grid(
    grid: pd.DataFrame, notes: tuple[str, ...] = (), width: int = 0, **details: Any
) -> Sheet:
    """Make a sheet from a grid of raw cells, which may start with a title and a header.

    Empty cells are "". Title lines, empty rows and columns, and a last row of totals are dropped.
    `width` is the number of cells in every line, the header's too, or 0 if that is not known.
    `details` are further fields of the `Sheet`.
    """
    grid = grid.set_axis(np.arange(1, len(grid) + 1))
    filled = grid.map(lambda cell: cell != "") if not details.get("delimiter") else grid != ""
    grid = grid.loc[filled.any(axis=1), filled.any(axis=0)]
    if grid.empty:
        raise EmptyError("The file is empty. It needs a row for each point.")
    start, has_header = _find_start(grid.iloc[: 4 * _LEAD_IN].map(cell_text))
    if start:
        notes += (f"Ignored {counted(start, 'line')} of title above the table.",)
    header = grid.iloc[start].map(cell_text) if has_header else pd.Series("", grid.columns)
    body = grid.iloc[start + has_header :]
    if len(body) > 1 and re.fullmatch(r"(grand )?totals?:?|sum", cell_text(body.iloc[-1, 0]), re.I):
        notes += (f"Ignored row {body.index[-1]:,}, which holds totals.",)
        body = body.iloc[:-1]
    used = filled.loc[body.index, grid.columns]
    if has_header and details.get("delimiter"):
        _check_widths(header, used.loc[:, used.columns >= width] if width else used)
    if not has_header:
        notes += ("Found no header, so the columns are named column 1, column 2 and so on.",)
    keep = (header != "") | used.any(axis=0)
    named = body.loc[:, keep].set_axis(header[keep].tolist(), axis=1)
    return from_frame(named, notes, has_header=has_header, **details)


def _find_start(head: pd.DataFrame) -> tuple[int, bool]:
    """The position (from 0) in `head` of the table's first row, and whether that is a header."""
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
    counts = filled[: len(words)].sum(axis=1)
    numbers = head.iloc[: len(words)].map(lambda cell: bool(_PLAIN_NUMBER.fullmatch(cell)))
    # A row that is mostly numbers, some of them repeated, holds settings and is not a header.
    # Numbers that are all distinct may be the columns' names.
    is_setting = np.array(
        [
            2 * row.sum() > count and len(set(cells[row])) < row.sum()
            for row, cells, count in zip(
                numbers.to_numpy(bool), head.to_numpy(), counts, strict=False
            )
        ],
        dtype=bool,
    )
    widths = np.where(words & ~is_setting, counts, 0)
    if widths.max(initial=0) < max(typed.sum() - 1, min(2, filled[first].sum())):
        titles = np.flatnonzero(words | (2 * counts < typed.sum()))
        return (int(titles[-1]) + 1 if len(titles) else 0), False
    best = np.flatnonzero(widths == widths.max())
    # Of equally wide rows, a title is the one that a gap follows, or that stands alone.
    joined = best[np.diff(head.index)[best] == 1]
    return int(best[-1] if widths.max() == 1 or not len(joined) else joined[0]), True


def _check_widths(header: pd.Series, used: pd.DataFrame) -> None:
    """Raise if a row has cells past the header's last name, as its cells may have shifted.

    `used` is a mask of the non-empty cells below the header.
    """
    beyond = used.loc[:, used.columns > header.index[header != ""][-1]].any(axis=1)
    if beyond.any():
        raise ValueError(
            f"Row {beyond.idxmax():,} has more cells than the header has names. Put quotes around "
            "any value that holds the separator, or name the extra column."
        )
