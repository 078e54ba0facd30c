"""Parsing the rows. A few bad ones are skipped with a note, but many are an error."""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.metrics import Metric
from learnmedian.core.notes import how_to_set
from learnmedian.core.text import brief, counted, listed
from learnmedian.tables.numerals import NumberReader
from learnmedian.tables.options import ReadOptions
from learnmedian.tables.places.degrees import read_degrees
from learnmedian.tables.places.evidence import fit_of, whereabouts
from learnmedian.tables.places.strays import find_strays, stray_times
from learnmedian.tables.roles import Roles
from learnmedian.tables.sheet import Sheet, is_blank
from learnmedian.tables.time.date_strings import UNREAD_DATES
from learnmedian.tables.time.parse import Times, read_times
from learnmedian.tables.time.split_columns import time_columns


class Rows(NamedTuple):
    """The values parsed from every row of a sheet, and a mask of the `usable` rows.

    `values` holds the coordinate and weight columns by name, and `places` the (rows, dims)
    coordinates.
    """

    values: dict[str, Floats]
    places: Floats
    times: Times | None
    usable: np.ndarray
    warnings: list[str]


def read_rows(sheet: Sheet, columns: Roles, on_earth: bool, choices: ReadOptions) -> Rows:
    """Parse the `columns` of every row. The places are degrees if they are `on_earth`."""
    reader, axes, warnings = NumberReader(sheet, choices.decimal), columns.places.axes, list[str]()
    if on_earth:
        places, warnings = read_degrees(sheet, axes, reader)
    else:
        places = np.column_stack([reader.read(axis) for axis in axes])
    values = dict(zip(axes, places.T, strict=True))
    if columns.weight:
        values[columns.weight] = reader.read(columns.weight)
    time = columns.time.name
    times = (
        read_times(sheet, time, choices.date_order, reader, choices.date_format) if time else None
    )
    dated = time_columns(sheet, time)[0] if time else None
    needed = values | ({dated: times.values} if dated and times else {})
    usable, skipped = _sift_rows(sheet, needed, dated, columns.weight)
    if on_earth:
        skipped += _drop_impossible_degrees(sheet, axes, places, usable)
    return Rows(values, places, times, usable, skipped + warnings)


def sift_strays(sheet: Sheet, rows: Rows, metric: Metric, drop: bool) -> tuple[Ints, list[str]]:
    """Find the rows that lie far from all the others, in space or in time.

    Returns their positions in the sheet, and warnings. With `drop`, it also clears them in the mask
    `rows.usable`.
    """
    kept = np.flatnonzero(rows.usable)
    order = rows.times.values[kept] if rows.times else kept
    found = find_strays(metric.check(rows.places[kept]), order, metric.on_earth)
    misplaced = np.concatenate([kept[:0], *found.values()])
    if len(undated := np.setdiff1d(stray_times(order), misplaced)):
        found["with a date years from all the others"] = undated
    strays = {cause: kept[each] for cause, each in found.items()}
    positions = np.sort(np.concatenate([kept[:0], *strays.values()]))
    rows.usable[positions] = not drop
    return positions, _stray_warnings(sheet, strays, drop)


def _sift_rows(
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
        raise ValueError(
            f"No row has all of {listed([repr(name) for name in columns])}"
            f"{', with a weight above 0' if weight else ''}. Choose columns that go together."
        )
    return usable, notes


def _drop_impossible_degrees(
    sheet: Sheet, axes: list[str], places: Floats, usable: np.ndarray
) -> list[str]:
    """Clear the mask `usable`, in place, for rows with an impossible latitude or longitude.

    `places` is (rows, 2) latitudes and longitudes, from the columns `axes`. Returns a
    note on the cleared rows, if any. Raises a `ValueError` if over a fifth of the usable rows have
    a latitude beyond ±90, or if no row is left.
    """
    beyond = usable & (np.abs(places[:, 0]) > 90)
    if beyond.sum() > usable.sum() / 5:
        cure = (
            "If they are projected coordinates, "
            + how_to_set("crs")
            + ". If they are not places on Earth, "
        )
        cure += how_to_set(metric="euclidean") + "."
        if fit_of(turned := places[usable][:400, ::-1]).is_possible:
            advice = how_to_set(latitude=axes[1], longitude=axes[0])
            cure = f"If the two are swapped, and lie {whereabouts(turned)}, " + advice + "."
        _refuse_any(sheet, axes[0], beyond, "is a latitude beyond ±90. " + cure)
    beyond |= usable & (np.abs(places[:, 1]) > 360)
    usable &= ~beyond
    if not usable.any():
        cure = how_to_set(metric="euclidean")
        raise ValueError("The longitudes are beyond ±360. If they are not degrees, " + cure + ".")
    if not beyond.any():
        return []
    return [
        f"Skipped {counted(int(beyond.sum()), 'stray row')} with a latitude beyond ±90 or a "
        "longitude beyond ±360, perhaps swapped or standing for an unknown place: "
        f"{_named(sheet, beyond)}."
    ]


def _stray_warnings(sheet: Sheet, strays: dict[str, np.ndarray], dropped: bool) -> list[str]:
    """A warning for each cause of stray rows, which are rows far from all the others.

    `strays` maps each cause to row positions, from 0. `dropped` says whether they were left out.
    """
    cure = " A stray row can attract a center, or add many empty rounds. To leave strays out, "
    cure += how_to_set(strays="drop") + "."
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
            cure = " Or choose no time. " + UNREAD_DATES if name == time_column else ""
            raise ValueError(
                f"Most of column {name!r} is not a {kind}{example}. Choose another column, or "
                f"correct this one." + cure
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
            f"In column {name!r}, {sheet.row(row)}, {sheet.cells[name].iloc[row]} " + reason
        )
