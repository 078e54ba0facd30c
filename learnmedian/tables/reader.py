"""`read_table`: the one reader behind Python, the command line and the Your data page."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from learnmedian._base import MAX_COORDINATES, frozen
from learnmedian.metrics import as_metric
from learnmedian.places import geographic
from learnmedian.tables import roles
from learnmedian.tables.files import TableSource, open_sheet, source_name, source_path
from learnmedian.tables.numerals import DECIMALS, NumberReader
from learnmedian.tables.periods import cut_rounds
from learnmedian.tables.roles import Column
from learnmedian.tables.rows import check_places, sift_rows
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.table import Table
from learnmedian.tables.times import DATE_ORDERS, read_times
from learnmedian.workloads.parameters import brief
from learnmedian.workloads.workload import Workload

_UNEVEN = 20  # a column whose spread is this many times another's drowns it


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
    workload, _ = interpret(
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
        path=source_path(source),
    )
    return workload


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
    path: Path | None = None,
) -> tuple[Workload, Table]:
    """`read_table`, for a sheet that is open already. The table is the workload's source."""
    for option, value, allowed in (
        ("date_order", date_order, DATE_ORDERS),
        ("decimal", decimal, DECIMALS),
    ):
        if value is not None and value not in allowed:
            raise ValueError(f"{option} must be one of {', '.join(allowed)}, not {value!r}.")
    time_column, axes, weight_column = roles.choose_columns(sheet, time, coordinates, weight)
    _check_axes(sheet, axes)
    is_geographic = len(axes) == 2 and geographic(axes) and not standardise
    distance = as_metric(metric or ("haversine" if is_geographic else "euclidean"))
    on_earth = distance.name == "haversine"
    axes = roles.latitude_first(axes) if on_earth and len(axes) == 2 else axes
    if on_earth and standardise:
        raise ValueError(
            "Latitude and longitude cannot be standardised. Drop one of the two choices."
        )

    reader = NumberReader(sheet, decimal)
    values = {column: reader.read(column) for column in (*axes, weight_column) if column}
    times = read_times(sheet, time_column, date_order, reader) if time_column else None
    columns = values | ({time_column: times.values} if time_column and times else {})
    usable, warnings = sift_rows(sheet, columns, time_column, weight_column)
    given = np.column_stack([values[axis] for axis in axes])
    if on_earth and len(axes) == 2:
        warnings += check_places(sheet, axes[0], given, usable)
    warnings += roles.doubts(
        sheet, time_column if time is None else None, axes if coordinates is None else None
    )
    given = given[usable]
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
        said(
            "Distance",
            metric,
            f"great-circle in km, with {axes[0]} as the latitude" if on_earth else distance.name,
        ),
        said("Weight", weight, weight_column or "none"),
        said("Rounds", every, cut.words),
        *warnings,
    ]
    if uneven and not standardise:
        notes.append(
            f"The spread of {axes[spread.argmax()]} is over {_UNEVEN} times another coordinate's, "
            "so it will decide the centers. Standardise to let all count alike."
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
        values,
        tuple(warnings),
        uneven,
        offset,
        scale,
        on_earth and bool(given[:, 1].min() >= 0 and given[:, 1].max() >= 180),
        path,
    )
    workload = Workload.from_rows(
        points,
        cut.round_of,
        values[weight_column][usable] if weight_column else None,
        distance,
        name=name,
        notes=tuple(notes),
        columns=tuple(axes),
        labels=cut.labels,
        source=table,
    )
    return workload, table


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
