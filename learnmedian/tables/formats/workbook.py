"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from functools import partial

import pandas as pd
from python_calamine import (
    CalamineWorkbook,
    MergedCellsNotSupported,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from learnmedian.tables.formats.grid import from_grid
from learnmedian.tables.formats.stacking import Part
from learnmedian.tables.sheet import Sheet, check_shape

_MOST_CELLS = 50_000_000


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Whether a zip is a workbook. Raises if one of its sheets spans too many cells."""
    names = archive.namelist()
    for name in names:
        if name.startswith("xl/worksheets/") and not name.endswith("/"):
            with archive.open(name) as file:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', file.read(4096))
            if not corner or _column(corner[1]) * int(corner[2]) > _MOST_CELLS:
                _check_area(archive.read(name))
    return "content.xml" in names or any(name.startswith("xl/") for name in names)


def workbook_parts(data: bytes) -> list[Part]:
    """A `Part` for each worksheet of a workbook file. No worksheet is read until it is needed."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Part(each.name, partial(_sheet, book, each.name), each.visible != SheetVisibleEnum.Visible)
        for each in book.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def _sheet(book: CalamineWorkbook, name: str) -> Sheet:
    try:
        sheet = book.get_sheet_by_name(name, load_merged_cells=True)
        merged = sheet.merged_cell_ranges
    except MergedCellsNotSupported:  # in an ODS file, so only a merged cell's first row is filled
        sheet, merged = book.get_sheet_by_name(name, load_merged_cells=False), []
    check_shape(0, sheet.width)
    rows = sheet.to_python(skip_empty_area=False)
    # Copy a vertically merged cell to each of its rows. A horizontally merged one is a title.
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(cell != "" for cell in row):
                row[left] = rows[top][left]
    return from_grid(pd.DataFrame(rows, dtype=object))


def _check_area(xml: bytes) -> None:
    """Raise if a worksheet's filled cells would make the reader allocate a huge grid.

    Cells that are only formatted do not count, though the sheet's declared extent includes them.
    """
    letters, last = {b"A"}, 0
    for cell in re.finditer(rb'<c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>', xml):
        letters.add(cell[1])
        last = max(last, int(cell[2]))
    if _column(widest := max(letters, key=_column)) * last > _MOST_CELLS:
        raise ValueError(
            f"A sheet reaches to cell {widest.decode()}{last}, past the limit of "
            f"{_MOST_CELLS:,} cells. Copy the table alone to a new workbook."
        )


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
