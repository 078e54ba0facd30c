"""`read_table`: the one reader behind Python, the command line and the Your data page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from learnmedian._base import MAX_COORDINATES, Floats, Ints, counted, frozen
from learnmedian.metrics import as_metric
from learnmedian.tables import roles
from learnmedian.tables.files import TableSource, open_sheet, source_name
from learnmedian.tables.numerals import DECIMALS, NumberReader
from learnmedian.tables.periods import cut_rounds
from learnmedian.tables.sheet import Sheet, is_blank
from learnmedian.tables.times import DATE_ORDERS, read_times
from learnmedian.workloads.parameters import brief
from learnmedian.workloads.workload import Workload

Column = str | Literal[False] | None
"""A column's name, `False` for none, or `None` to guess."""

_UNEVEN = 20  # a column whose spread is this many times another's drowns it


@dataclass(frozen=True, eq=False)
class Table:
    """The rows behind a workload, and how they were read.

    Attributes:
        rounds: each row's round before any were joined, or -1 if it was skipped.
        points: the rows that were not skipped, as the workload sees them.
        choices: the arguments of `read_table` that repeat this reading without a guess.
        uneven: whether the coordinates are on very different scales.
    """

    cells: pd.DataFrame
    rounds: Ints
    points: Floats
    choices: dict[str, Any]
    uneven: bool
    offset: Floats
    scale: Floats
    longitudes_to_360: bool

    def restore(self, points: Floats) -> Floats:
        """Points of the workload in the table's own units."""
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


def read_table(
    source: TableSource,
    time: Column = None,
    coordinates: Sequence[str] | str | None = None,
    weight: Column = None,
    every: str | int | None = None,
    metric: str | None = None,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    standardise: bool = False,
) -> Workload:
    """Read a table with a row for each point. What is not given is guessed, and `notes` says how.

    Args:
        source: a path, bytes, an open file, text of several lines, or a DataFrame.
        time, weight: a column's name, or `False` for none.
        coordinates: the names of the columns that place a point.
        every: a period ("6h", "1D", "1W", "1M"), a number of rows, or "value" for a round for
            each value of the time column.
        metric: "euclidean", "manhattan" or "haversine".
        sheet: a workbook's sheet, by name or by position from 0.
        date_order, decimal: "dmy", "mdy" or "ymd", and "point" or "comma". Needed only where
            the file does not tell, and then an error asks for them.
        standardise: give every coordinate a mean of 0 and a standard deviation of 1.

    >>> workload = read_table("day;x\\n1;0,5\\n1;1,5\\n2;2,5\\n2;3,5\\n")
    >>> workload.rounds[1].points.tolist()
    [[2.5], [3.5]]
    """
    return interpret(
        open_sheet(source, sheet, encoding),
        source_name(source),
        time,
        coordinates,
        weight,
        every,
        metric,
        date_order=date_order,
        decimal=decimal,
        standardise=standardise,
    )


def choose_columns(
    sheet: Sheet, time: Column, coordinates: Sequence[str] | str | None, weight: Column
) -> tuple[str | None, list[str], str | None]:
    """The time, coordinate and weight columns: those named, and guesses for the rest."""
    if isinstance(coordinates, str):
        coordinates = [coordinates] if coordinates in sheet.cells else coordinates.split(",")
    axes = [sheet.column(name) for name in ([] if coordinates is None else coordinates)]
    weights = (
        sheet.column(weight) if isinstance(weight, str | int) and weight is not False else None
    )
    times = sheet.column(time) if isinstance(time, str | int) and time is not False else None
    if time is None:
        times = roles.guess_time(sheet, [*axes, weights or ""])
    if weight is None:
        weights = roles.guess_weight(sheet, [*axes, times])
    if coordinates is None:
        axes = roles.guess_coordinates(sheet, [times, weights])
    return times, axes, weights


def interpret(
    sheet: Sheet,
    name: str,
    time: Column = None,
    coordinates: Sequence[str] | str | None = None,
    weight: Column = None,
    every: str | int | None = None,
    metric: str | None = None,
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    standardise: bool = False,
) -> Workload:
    """`read_table`, for a sheet that is open already."""
    for option, value, allowed in (
        ("date_order", date_order, DATE_ORDERS),
        ("decimal", decimal, DECIMALS),
    ):
        if value is not None and value not in allowed:
            raise ValueError(f"{option} must be one of {', '.join(allowed)}, not {value!r}.")
    time_column, axes, weight_column = choose_columns(sheet, time, coordinates, weight)
    _check_axes(sheet, axes)
    places = roles.geographic(axes) if len(axes) == 2 else []
    distance = as_metric(metric or ("haversine" if places and not standardise else "euclidean"))
    on_earth = distance.name == "haversine"
    axes = places if places and on_earth else axes
    if on_earth and standardise:
        raise ValueError(
            "Latitude and longitude cannot be standardised. Drop one of the two choices."
        )

    reader = NumberReader(sheet, decimal)
    values = {column: reader.read(column) for column in (*axes, weight_column) if column}
    times = read_times(sheet, time_column, date_order, reader) if time_column else None
    readable = {column: ~np.isnan(numbers) for column, numbers in values.items()}
    if time_column and times:
        readable[time_column] = ~np.isnan(times.values)
    usable, skipped = _usable_rows(sheet, readable, time_column)
    weights = values[weight_column] if weight_column else np.ones(len(usable))
    if weight_column:
        _refuse_any(
            sheet,
            weight_column,
            usable & (weights < 0),
            "is negative, and a weight counts how "
            "often a point occurs. Choose another weight column, or none.",
        )
        if zeros := int((usable & (weights == 0)).sum()):
            skipped.append(f"Ignored {counted(zeros, 'row')} of weight 0.")
        usable &= weights > 0
    if not usable.any():
        raise ValueError("No row has a time, coordinates and a weight above 0. Check the columns.")
    if on_earth:
        _refuse_any(
            sheet,
            axes[0],
            usable & (np.abs(values[axes[0]]) > 90),
            "is a latitude beyond ±90. "
            "Are latitude and longitude swapped? If these are not degrees, choose the "
            "euclidean metric.",
        )

    given = np.column_stack([values[axis][usable] for axis in axes])
    points = distance.check(given)
    if (points == points[0]).all():
        raise ValueError(
            f"All points are equal in {', '.join(axes)}, so there is nothing to cluster. "
            "Choose other coordinates."
        )
    offset, spread = points.mean(axis=0), points.std(axis=0)
    varying = np.ptp(points, axis=0) > 0
    scale = np.where(varying, spread, 1.0)
    uneven = bool(not on_earth and spread.max() > _UNEVEN * spread[varying].min())
    if standardise:
        points = (points - offset) / scale
    cut = cut_rounds(times and times._replace(values=times.values[usable]), points, every)
    rounds = np.full(len(usable), -1)
    rounds[usable] = cut.round_of

    def said(role: str, choice: object, words: str) -> str:
        return f"{role}: {words}{' (guessed)' if choice is None else ''}."

    listed = ", ".join(axes) if len(axes) <= 8 else f"{len(axes)} columns, {axes[0]} to {axes[-1]}"
    notes = [
        *sheet.notes,
        said("Time", time, time_column or "none, so rows keep their order"),
        *(times.notes if times else ()),
        said("Coordinates", coordinates, listed + ", standardised" * standardise),
        said("Distance", metric, "great-circle, in km" if on_earth else distance.name),
        said("Weight", weight, weight_column or "none"),
        said("Rounds", every, cut.words),
        *skipped,
    ]
    if uneven and not standardise:
        notes.append(
            f"The spread of {axes[spread.argmax()]} is over {_UNEVEN} times another coordinate's, "
            "so it will decide the centers. Standardise (--standardise) to let all count alike."
        )
    choices = {
        "time": time_column or False,
        "coordinates": axes,
        "weight": weight_column or False,
        "every": cut.every,
        "metric": distance.name,
        "sheet": sheet.sheet_name if len(sheet.sheet_names) > 1 else None,
        "date_order": date_order,
        "decimal": decimal,
        "standardise": standardise or None,
    }
    table = Table(
        sheet.cells,
        frozen(rounds),
        frozen(points),
        {option: value for option, value in choices.items() if value is not None},
        uneven,
        offset,
        scale,
        on_earth and bool(given[:, 1].min() >= 0 and given[:, 1].max() >= 180),
    )
    return Workload.from_rows(
        points,
        cut.round_of,
        weights[usable],
        distance,
        name=name,
        notes=tuple(notes),
        columns=tuple(axes),
        labels=cut.labels,
        source=table,
    )


def _check_axes(sheet: Sheet, axes: list[str]) -> None:
    if not axes:
        raise ValueError(
            f"No column of numbers is left to be a coordinate, out of "
            f"{brief(', '.join(sheet.cells.columns))}. Choose the coordinates, or check the file."
        )
    if len(axes) > MAX_COORDINATES:
        raise ValueError(
            f"There are {len(axes):,} coordinates, past the limit of {MAX_COORDINATES}. Choose "
            "fewer."
        )
    if len(set(axes)) < len(axes):
        raise ValueError("A coordinate is named twice. Name each once.")


def _usable_rows(
    sheet: Sheet, readable: dict[str, np.ndarray], time_column: str | None
) -> tuple[np.ndarray, list[str]]:
    """The rows in which every column in use can be read, and notes that name the others."""
    usable, notes = np.ones(len(sheet.cells), dtype=bool), []
    for name, good in readable.items():
        if good.all():
            continue
        unread = sheet.cells[name][~good]
        wrong = unread[~is_blank(unread)]
        kind = "date or round" if name == time_column else "finite number"
        if len(wrong) > good.sum() or not good.any():
            example = (
                f", such as {brief(str(wrong.iloc[0]))} in row {wrong.index[0]:,}"
                if len(wrong)
                else ""
            )
            raise ValueError(
                f"Most of column {name!r} is not a {kind}{example}. "
                "Choose another column, or correct this one."
            )
        if len(rows := sheet.cells.index[usable & ~good]):
            named = ", ".join(map(str, rows[:5])) + (", …" if len(rows) > 5 else "")
            notes.append(
                f"Skipped {counted(len(rows), 'row')} with no {kind} in {name!r}: "
                f"row{'s' * (len(rows) > 1)} {named}."
            )
        usable &= good
    if len(notes) > 1:
        notes = [f"Skipped {counted(int((~usable).sum()), 'row')} in all.", *notes[:6]]
    return usable, notes


def _refuse_any(sheet: Sheet, name: str, bad: np.ndarray, reason: str) -> None:
    if bad.any():
        row = sheet.cells.index[bad.argmax()]
        raise ValueError(f"In column {name!r}, row {row}, {sheet.cells[name][row]} {reason}")
