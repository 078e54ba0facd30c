"""Tables with a column for each date, whose cells are weights."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from learnmedian.core.text import counted
from learnmedian.tables.numerals import rough_numbers
from learnmedian.tables.places.guess import has_places
from learnmedian.tables.sheet import Sheet, check_shape, is_blank, typed
from learnmedian.tables.time.date_strings import looks_like_dates


def melt_dates(sheet: Sheet, named: Collection[object]) -> Sheet:
    """Melt a table with a column for each date into a row for each place and date.

    The cells of the date columns become a weight column. Other tables are returned unchanged. So is
    this kind, if a date column is among `named`, the columns that the user chose for a role.
    """
    dated = [name for name in sheet.cells.columns if re.search(r"\d\d", name) and len(name) < 30]
    dated = [
        name for name in dated if re.fullmatch(r"(19|20)\d\d((0\d|1[0-2])[0-3]\d)?", name)
    ] or ([name for name in dated if re.match(r"\d|[A-Za-z]{3,9}[ .-]+\d", name)])
    if len(dated) < 3 or set(dated) & set(map(str, named)) or not has_places(sheet):
        return sheet
    if not dated[0].isdigit() and not looks_like_dates(pd.Series(dated, dtype="str")):
        return sheet
    sample = pd.concat(
        [sheet.sample[name] for name in dated[:: 1 + len(dated) // 20]], ignore_index=True
    )
    if np.isfinite(rough_numbers(typed(sample))).sum() < 0.9 * (~is_blank(typed(sample))).sum():
        return sheet
    rows, last = len(sheet.cells), int(sheet.cells.index[-1])
    check_shape(rows * len(dated), 1)
    cells = sheet.cells.drop(columns=dated).iloc[np.tile(np.arange(rows), len(dated))]
    cells.index += np.repeat(np.arange(len(dated)) * last, rows)
    time = sheet.free_name("year" if len(dated[0]) == 4 else "date")
    weights = typed(pd.concat([sheet.cells[name] for name in dated])).set_axis(cells.index)
    added = pd.DataFrame({time: np.repeat(dated, rows), sheet.free_name("weight"): weights})
    is_kept = ~is_blank(weights)
    if not is_kept.any():
        return sheet
    note = (
        f"The table has a column for each date, {dated[0]} to {dated[-1]}. Each cell was read as "
        "the weight of its row's place on that date."
    )
    if not is_kept.all():
        note += f" Left out {counted(int((~is_kept).sum()), 'empty cell')}."
    steps = np.diff(rough_numbers(weights).reshape(-1, rows), axis=0)
    warnings = []
    if (steps < 0).sum() < 0.05 * (steps > 0).sum():
        warnings.append(
            "The values hardly ever fall from one date to the next. If they are running totals, "
            "use their differences."
        )
    within = sheet.parts or (("", 0),)
    return replace(
        sheet,
        cells=pd.concat([added, cells], axis=1)[is_kept],
        parts=tuple(
            (f"{part}, column {name}" if part else f"column {name}", place * last + gained)
            for place, name in enumerate(dated)
            for part, gained in within
        ),
    ).noting(note, warnings=warnings)
