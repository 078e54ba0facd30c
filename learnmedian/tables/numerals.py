"""Parsing numbers as people write them: decimal commas, grouped thousands, signs and units."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from learnmedian.core.base import Floats
from learnmedian.tables.doubts import AmbiguityError
from learnmedian.tables.options import DECIMALS
from learnmedian.tables.sheet import Sheet


class NumberReader:
    """Reads the columns of one sheet as numbers.

    The decimal mark of an ambiguous cell like 1,234 is given by `decimal` ("point" or "comma"),
    else inferred from the rest of its column, else from the other columns. With no evidence, a
    point is a decimal point unless semicolons separate the cells. If the mark is still unclear,
    `read` raises an `AmbiguityError`.
    """

    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self._sheet, self._decimal = sheet, decimal
        self._evidence: set[str] = set()
        for _, column in sheet.sample.iloc[:, :20].select_dtypes("str").items():
            readings = _readings(column, both=True)
            if np.isfinite(np.fmin(*readings)).mean() > 0.5:
                self._evidence |= _evidence(*readings)

    def read(self, name: str) -> Floats:
        """A column's values, NaN where a cell holds no finite number."""
        column, decimal, semicolons = (
            self._sheet.cells[name],
            self._decimal,
            self._sheet.delimiter == ";",
        )
        points_may_group = decimal == "comma" or semicolons or "comma" in self._evidence
        with_point, with_comma = _readings(column, both=points_may_group)
        unclear = ~np.isnan(with_point + with_comma) & (with_point != with_comma)
        if unclear.any() and decimal is None:
            evidence = _evidence(with_point, with_comma) or self._evidence
            if not evidence and not semicolons and not column[unclear].str.contains(",").any():
                evidence = {"point"}
            if len(evidence) != 1:
                row = int(unclear.argmax())
                raise AmbiguityError(
                    f"In column {name!r}, {self._sheet.row(row)}, {column.iloc[row]!r} could be "
                    f"{with_point[row]:g} or {with_comma[row]:g}.",
                    "decimal",
                    DECIMALS,
                )
            (decimal,) = evidence
        first, second = (with_comma, with_point) if decimal == "comma" else (with_point, with_comma)
        return np.where(np.isnan(first), second, first)


def rough_numbers(column: pd.Series) -> Floats:
    """A column as numbers under either decimal mark, with NaN for cells that are not numbers.

    An ambiguous cell like 1,234 may be misread, but this is good enough to guess the column's role.
    """
    return np.fmin(*_readings(column, both=False))


def _evidence(with_point: Floats, with_comma: Floats) -> set[str]:
    """Which of "point" and "comma" some cell requires as the decimal mark."""
    point, comma = ~np.isnan(with_point), ~np.isnan(with_comma)
    return {
        mark for mark, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()
    }


def _readings(column: pd.Series, both: bool) -> tuple[Floats, Floats]:
    """Parse a column twice: with a point as the decimal mark, and with a comma.

    Each result is NaN where a cell is no number under that mark. Unless `both` is set, a column of
    plain floats is parsed only with a point, and those values are returned twice.
    """
    plain = None
    if column.dtype.kind in "iuf":
        plain = column.to_numpy(np.float64, na_value=np.nan)
    elif column.dtype.kind == "M":
        plain = np.full(len(column), np.nan)
    elif not both:
        with suppress(pa.ArrowInvalid):
            plain = _floats(column.mask(column == ""))
    if plain is None and column.str.contains(r"\d[-/:]\d|[A-Za-z]{2}|^$").all():
        plain = np.full(len(column), np.nan)  # dates and words need no closer look
    if plain is not None:
        plain = np.where(np.isfinite(plain), plain, np.nan)
        return plain, plain
    text = column.str.replace("[−–]", "-", regex=True)
    if (wide := text.str.contains("[０-９]")).any():
        text[wide] = text[wide].str.normalize("NFKC")
    text = text.str.replace(
        "^[\\s\u00a0'\u200b]+|[\\s\u00a0\u200b]+$|\\s?[$€£°]\\s?", "", regex=True
    )
    text = text.str.replace(r"^\((.*)\)$|^([\d.,]+)\s?[SW-]$", r"-\1\2", regex=True)
    text = text.str.replace(r"^([\d.,]+)\s?[NE]$", r"\1", regex=True)
    return _convention(text, ".", ","), _convention(text, ",", ".")


def _convention(text: pd.Series, mark: str, grouper: str) -> Floats:
    gap = f"[{grouper} '’\u00a0\u202f\u2009]"
    thousands = f"[1-9][0-9]{{0,2}}({gap}[0-9]{{3}})+"
    lakhs = f"[1-9][0-9]?({gap}[0-9][0-9])+{gap}[0-9]{{3}}"
    whole = f"([0-9]+|{thousands}|{lakhs})"
    valid = text.str.fullmatch(rf"[-+]?({whole}([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][-+]?[0-9]+)?")
    digits = text.where(valid).str.replace(gap, "", regex=True).str.replace(mark, ".")
    values = _floats(digits)
    return np.where(np.isfinite(values), values, np.nan)


def _floats(text: pd.Series) -> Floats:
    """Parse text with Arrow, whose parser rounds correctly."""
    return np.array(pa.array(text).cast(pa.float64()).to_numpy(zero_copy_only=False))


def extract(text: pd.Series, pattern: str) -> pd.DataFrame:
    """Like `Series.str.extract`, with a column for each named group, but faster by using Arrow."""
    found = pc.extract_regex(pa.chunked_array(pa.array(text)), pattern)
    groups = (
        pa.table([found], ["group"]).flatten().rename_columns([each.name for each in found.type])
    )
    return groups.to_pandas().astype("str").set_axis(text.index)


def decimals(text: pd.Series) -> Floats:
    """Parse cells that are known to be numbers with either decimal mark. Empty ones give NaN."""
    return _floats(text.mask(text == "").str.replace(",", ".").str.replace("−", "-"))
