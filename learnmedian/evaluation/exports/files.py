"""What all exports share: the user's own columns, and CSV that is safe to open."""

import re
from typing import Any

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats
from learnmedian.tables.numerals import rough_numbers
from learnmedian.workloads.about import Rows
from learnmedian.workloads.workload import Workload

# A spreadsheet that splits at semicolons or tabs starts a cell there, and after a line break even
# within our quotes. A plain number, as in `53.8;-1.5`, is harmless.
_INNER_FORMULA = re.compile(r'(?<=[;\t\r\n])(?=[ "]*[=+\-@])(?! *[-+]?[\d.]+ *(?:;|\Z))')


def to_csv(table: pd.DataFrame) -> bytes:
    """CSV in UTF-8. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    safe = table.reset_index(drop=True)
    for name, column in safe.select_dtypes("str").items():
        safe[name] = _defuse(column)
    safe.columns = _defuse(pd.Series(safe.columns, dtype="str"))
    text = safe.to_csv(index=False, lineterminator="\r\n")
    # Excel reads accents right only after a byte-order mark.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def coordinate_names(workload: Workload) -> tuple[str, ...]:
    """The names of a workload's coordinates: its own, or defaults such as x, y or lat, lon."""
    dims = workload.sites.shape[1]
    usual = {"matrix": ("site",), "haversine": ("lat", "lon")}.get(workload.metric.name)
    return (
        workload.about.columns
        or usual
        or (tuple("xyz")[:dims] if dims <= 3 else tuple(f"x{i + 1}" for i in range(dims)))
    )


def coordinates(workload: Workload, points: Floats) -> dict[str, Any]:
    """The points as a dict of columns, in the names and units of the user's table."""
    own = workload.about.source.restore(points)
    return dict(zip(coordinate_names(workload), own.T, strict=True))


def rows_of(workload: Workload) -> Rows:
    """The rows that the workload was read from, or else a row for each of its points."""
    if rows := workload.about.source.rows():
        return rows
    sizes = [len(round_.sites) for round_ in workload.rounds]
    points = np.concatenate([round_.points for round_ in workload.rounds])
    return Rows(coordinates(workload, points), np.repeat(np.arange(len(sizes)), sizes), points)


def with_user_columns(
    before: dict[str, Any], own: dict[str, Any], after: dict[str, Any]
) -> pd.DataFrame:
    """A DataFrame of the columns in `before`, `own` and `after`, in that order.

    `own` holds the user's columns. An added column whose name is also in `own` gets the prefix
    `learnmedian_`.
    """

    def renamed(columns: dict[str, Any]) -> dict[str, Any]:
        return {_free(name, own): values for name, values in columns.items()}

    return pd.DataFrame(renamed(before) | own | renamed(after))


def _free(name: str, taken: dict[str, Any]) -> str:
    return _free(f"learnmedian_{name}", taken) if name in taken else name


def _defuse(cells: pd.Series) -> pd.Series:
    if (is_split := cells.str.contains(r"[;\t\r\n]").to_numpy(bool)).any():
        inner = cells[is_split].map(lambda cell: _INNER_FORMULA.sub("'", cell))
        cells = cells.mask(is_split, inner)
    risky = cells.str.match(r"\s*[=+\-@]|[\t\r]").to_numpy(bool, copy=True)
    risky[risky] = np.isnan(rough_numbers(cells[risky]))
    return cells.mask(risky, "'" + cells) if risky.any() else cells


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows as dicts, with `None` for NaN, which JSON lacks."""
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))
