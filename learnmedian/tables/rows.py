"""Validating rows. A few bad rows are skipped with a note, but many bad rows are an error."""

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.text import brief, counted
from learnmedian.tables.sheet import Sheet, how_to_set, is_blank


def sift_rows(
    sheet: Sheet, columns: dict[str, np.ndarray], time: str | None, weight: str | None
) -> tuple[np.ndarray, list[str]]:
    """Find the usable rows. Returns a mask of them, and notes on the rows that were skipped.

    `columns` maps column names to their parsed values, NaN or NaT where unreadable. `time` and
    `weight` are keys of it, or `None`. A usable row has a value in every column and a positive
    weight. A negative weight, a mostly unreadable column or no usable row raises a `ValueError`.
    """
    usable, notes = _readable_rows(sheet, {name: ~np.isnan(v) for name, v in columns.items()}, time)
    if weight:
        reason = (
            "is negative, and a weight counts how often a point occurs. Correct or remove such "
            "rows, or choose another weight column or none."
        )
        _refuse_any(sheet, weight, usable & (columns[weight] < 0), reason)
        if (zero := usable & (columns[weight] == 0)).any():
            notes.append(f"Ignored {counted(int(zero.sum()), 'row')} of weight 0.")
        usable &= ~zero
    if not usable.any():
        raise ValueError("No row has a time, coordinates and a weight above 0. Check the columns.")
    return usable, notes


def drop_impossible_degrees(
    sheet: Sheet, name: str, places: Floats, usable: np.ndarray
) -> list[str]:
    """Clear the mask `usable`, in place, for rows with an impossible latitude or longitude.

    `places` is (rows, 2) latitudes and longitudes, and `name` is the latitude column. Returns a
    note on the cleared rows, if any. Raises a `ValueError` if over a fifth of the usable rows have
    a latitude beyond ±90, or if no row is left.
    """
    beyond = usable & (np.abs(places[:, 0]) > 90)
    if beyond.sum() > usable.sum() / 5:
        reason = (
            "is a latitude beyond ±90. Are latitude and longitude swapped? If not, correct that "
            "row, or choose the euclidean metric for coordinates that are not degrees."
        )
        _refuse_any(sheet, name, beyond, reason)
    beyond |= usable & (np.abs(places[:, 1]) > 360)
    usable &= ~beyond
    if not usable.any():
        raise ValueError(
            "The longitudes are beyond ±360. If they are no degrees, choose the euclidean metric."
        )
    if not beyond.any():
        return []
    return [
        f"Skipped {counted(int(beyond.sum()), 'stray row')} with a latitude beyond ±90 or a "
        "longitude beyond ±360, perhaps swapped or standing for an unknown place: "
        f"{_named(sheet, beyond)}."
    ]


def stray_warnings(sheet: Sheet, strays: dict[str, np.ndarray], dropped: bool) -> list[str]:
    """A warning for each cause of stray rows, which are rows far from all the others.

    `strays` maps each cause to row positions, from 0. `dropped` says whether they were left out.
    """
    cure = " A stray can attract a center, or upset the rounds. To leave strays out, "
    cure += f"{how_to_set('strays', 'drop')}."
    sentences = [
        f"{'Left out' if dropped else 'Kept'} {counted(len(rows), 'stray row')} {cause}: "
        f"{sheet.rows(rows, 10)}."
        for cause, rows in strays.items()
    ]
    if sentences and not dropped:
        sentences[-1] += cure
    return sentences


def _named(sheet: Sheet, chosen: np.ndarray) -> str:
    return sheet.rows(np.flatnonzero(chosen))


def _readable_rows(
    sheet: Sheet, readable: dict[str, np.ndarray], time_column: str | None
) -> tuple[np.ndarray, list[str]]:
    usable, notes = np.ones(len(sheet.cells), dtype=bool), []
    for name, good in readable.items():
        if good.all():
            continue
        unread = sheet.cells[name].reset_index(drop=True)[~good]
        wrong = unread[~is_blank(unread)]
        kind = "date or round" if name == time_column else "finite number"
        if len(wrong) > good.sum() or not good.any():
            example = (
                f", such as {brief(str(wrong.iloc[0]))} in {sheet.row(wrong.index[0])}"
                if len(wrong)
                else ""
            )
            raise ValueError(
                f"Most of column {name!r} is not a {kind}{example}. Choose another column, or "
                "correct this one."
            )
        if (lost := usable & ~good).any():
            notes.append(
                f"Skipped {counted(int(lost.sum()), 'row')} with no {kind} in {name!r}: "
                f"{_named(sheet, lost)}."
            )
        usable &= good
    if len(notes) > 1:
        notes = [f"Skipped {counted(int((~usable).sum()), 'row')} in all.", *notes[:6]]
    return usable, notes


def _refuse_any(sheet: Sheet, name: str, bad: np.ndarray, reason: str) -> None:
    if bad.any():
        row = int(bad.argmax())
        raise ValueError(
            f"In column {name!r}, {sheet.row(row)}, {sheet.cells[name].iloc[row]} {reason}"
        )
