"""`read_table`: the one reader behind Python, the command line and the Your data page."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian._base import MAX_COORDINATES, Floats, Ints, check_choice, frozen
from learnmedian.choices import DATE_ORDERS, DECIMALS, STRAYS
from learnmedian.metrics import Metric, as_metric
from learnmedian.tables import roles
from learnmedian.tables.clocks import time_columns
from learnmedian.tables.degrees import read_degrees
from learnmedian.tables.files import Opening, open_sheet
from learnmedian.tables.labels import guess_label
from learnmedian.tables.numerals import NumberReader
from learnmedian.tables.parts import Wanted
from learnmedian.tables.periods import cut_rounds
from learnmedian.tables.roles import Column, Roles
from learnmedian.tables.rows import check_latitudes, sift_rows, stray_warnings
from learnmedian.tables.sheet import Sheet, how_to_set
from learnmedian.tables.sources import Given, TableSource, gather, joint_name
from learnmedian.tables.strays import find_strays, stray_times
from learnmedian.tables.table import Table
from learnmedian.tables.times import Times, read_times
from learnmedian.tables.wide import lengthen
from learnmedian.workloads.parameters import brief
from learnmedian.workloads.workload import Workload

_UNEVEN = 20  # a column whose spread is this many times another's drowns it


class Choices(NamedTuple):
    """What the user has said about a sheet, as `read_table` takes it. `None` asks for a guess."""

    time: Column = None
    coordinates: Sequence[str] | str | None = None
    weight: Column = None
    every: str | int | None = None
    metric: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    standardise: bool = False
    strays: str = "keep"
    label: Column = None

    def shaped(self, sheet: Sheet) -> Sheet:
        """The sheet with a row for each point, if it came with a column for each date."""
        axes = self.coordinates if self.coordinates is not None else ()
        named = [self.time, self.weight, *(axes.split(",") if isinstance(axes, str) else axes)]
        return sheet if self.time is False else lengthen(sheet, named)


class _Rows(NamedTuple):
    """What was read from every row, and which rows can be used."""

    values: dict[str, Floats]
    places: Floats
    times: Times | None
    usable: np.ndarray
    warnings: list[str]


def read_table(
    source: TableSource,
    time: Column = None,
    coordinates: Sequence[str] | str | None = None,
    weight: Column = None,
    every: str | int | None = None,
    metric: str | None = None,
    *,
    sheet: Wanted = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    standardise: bool = False,
    strays: str = "keep",
    label: Column = None,
) -> Workload:
    """Read a table with a row for each point. What is not given is guessed, and `notes` says how.

    Args:
        source: a path, bytes, an open file, text of several lines, or a DataFrame. Or a list of
            these, with the same columns.
        time, weight: a column's name, or `False` for none. A time may be "date + clock".
        coordinates: the names of the columns that place a point, or of one that holds places.
        every: a period ("6h", "1D", "1W", "1M"), a number of rows, or "value" for a round for
            each value of the time column.
        metric: "euclidean", "manhattan" or "haversine".
        sheet: a sheet, a layer or a file in a zip, by name or by position from 0; or several.
        delimiter: one character, or "tab" or "space".
        date_order, decimal: "dmy", "mdy" or "ymd", and "point" or "comma". Needed only where
            the file does not tell, and then an error asks for them.
        standardise: give every coordinate a mean of 0 and a standard deviation of 1.
        strays: "keep" rows that lie far from all the others, with a warning, or "drop" them.
        label: the column that names each row's place, for naming centers; or `False` for none.

    >>> workload = read_table("day;x\\n1;0,5\\n1;1,5\\n2;2,5\\n2;3,5\\n")
    >>> workload.rounds[1].points.tolist()
    [[2.5], [3.5]]
    """
    sources, opening = gather(source), Opening(sheet, encoding, delimiter)
    choices = Choices(
        time, coordinates, weight, every, metric, date_order, decimal, standardise, strays, label
    )
    cells = open_sheet(sources, opening)
    sources = [each._replace(contents=b"") for each in sources]  # large, and no longer needed
    return interpret(cells, sources, opening, choices)[0]


def interpret(
    sheet: Sheet, sources: Sequence[Given], opening: Opening, choices: Choices
) -> tuple[Workload, Table]:
    """`read_table`, for a sheet that is open already. The table is the workload's source."""
    for option, allowed in (("date_order", DATE_ORDERS), ("decimal", DECIMALS), ("strays", STRAYS)):
        if getattr(choices, option) is not None:
            check_choice(option, getattr(choices, option), allowed)
    sheet = choices.shaped(sheet)
    columns, metric = _settle_columns(sheet, choices)
    on_earth, axes = metric.name == "haversine", columns.axes
    rows = _read_rows(sheet, columns, on_earth, choices)
    values, places, times, usable, _ = rows
    stray_rows, strayed = _sift_strays(sheet, rows, metric, choices.strays == "drop")
    warnings = [*sheet.warnings, *rows.warnings, *strayed, *columns.doubts]
    if choices.metric is None and roles.degrees_as_x_and_y(axes, places[usable]):
        warnings.append(
            f"{axes[0]} and {axes[1]} look like degrees, but were taken as places on a plane. For "
            f"distances in km, {how_to_set('metric', 'haversine')}."
        )

    points = metric.check(places[usable])
    if (points == points[0]).all():
        raise ValueError(
            f"All points are equal in {', '.join(axes)}, so there is nothing to cluster. "
            "Choose other coordinates."
        )
    offset, spread = points.mean(axis=0), points.std(axis=0)
    varying = (np.ptp(points, axis=0) > 0) & (spread > 0)
    scale = np.where(varying, spread, 1.0)
    uneven = bool(not on_earth and spread.max() > _UNEVEN * spread[varying].min(initial=np.inf))
    if choices.standardise:
        points = (points - offset) / scale
    cut = cut_rounds(times and times._replace(values=times.values[usable]), points, choices.every)
    rounds = np.full(len(usable), -1)
    rounds[usable] = cut.round_of

    label = guess_label(sheet, axes) if choices.label is None else choices.label
    label = sheet.column(label) if label else choices.label
    notes = [
        *sheet.notes,
        *_describe(choices, columns, metric, times, cut.words),
        *[_said("Names of places", choices.label, f"{label}")] * bool(label),
        *cut.notes,
        *warnings,
    ]
    if uneven and not choices.standardise:
        notes.append(
            f"The spread of {axes[spread.argmax()]} is over {_UNEVEN} times another coordinate's, "
            "so it will decide the centers. Standardise to let all count alike."
        )
    settled = choices._replace(
        time=columns.time or False,
        coordinates=axes,
        weight=columns.weight or False,
        every=cut.every,
        metric=metric.name,
        label=label,
    )
    east = places[usable, -1]
    table = Table(
        cells=_own_cells(sheet, axes),
        rounds=frozen(rounds),
        points=frozen(points),
        arguments=_arguments(settled, opening, sheet if len(sources) == 1 else None),
        numbers=values,
        warnings=tuple(warnings),
        uneven=uneven,
        offset=offset,
        scale=scale,
        longitudes_to_360=on_earth and bool(east.min() >= 0 and east.max() >= 180),
        paths=tuple(each.path for each in sources if each.path),
        stray_rows=stray_rows,
    )
    workload = Workload.from_rows(
        points,
        cut.round_of,
        values[columns.weight][usable] if columns.weight else None,
        metric,
        name=joint_name(sources),
        notes=tuple(notes),
        columns=tuple(axes),
        labels=cut.labels,
        calendar=cut.calendar,
        edges=cut.edges,
        source=table,
    )
    return workload, table


def _settle_columns(sheet: Sheet, choices: Choices) -> tuple[Roles, Metric]:
    columns = roles.choose_columns(sheet, choices.time, choices.coordinates, choices.weight)
    _check_axes(sheet, columns.axes)
    usual = "haversine" if columns.on_earth and not choices.standardise else "euclidean"
    metric = as_metric(choices.metric or usual)
    if metric.name != "haversine":
        return columns, metric
    if choices.standardise:
        raise ValueError(
            "Latitude and longitude cannot be standardised. Drop one of the two choices."
        )
    if len(columns.axes) != 2:
        raise ValueError(
            "Great-circle distance needs a latitude and a longitude, not "
            f"{brief(', '.join(columns.axes))}. To choose two columns, "
            f"{how_to_set('coordinates')}."
        )
    return columns._replace(axes=roles.latitude_first(columns.axes)), metric


def _read_rows(sheet: Sheet, columns: Roles, on_earth: bool, choices: Choices) -> _Rows:
    reader, axes, warnings = NumberReader(sheet, choices.decimal), columns.axes, list[str]()
    if on_earth:
        places, warnings = read_degrees(sheet, axes, reader)
    else:
        places = np.column_stack([reader.read(axis) for axis in axes])
    values = dict(zip(axes, places.T, strict=True))
    if columns.weight:
        values[columns.weight] = reader.read(columns.weight)
    times = read_times(sheet, columns.time, choices.date_order, reader) if columns.time else None
    dated = time_columns(sheet, columns.time)[0] if columns.time else None
    needed = values | ({dated: times.values} if dated and times else {})
    usable, skipped = sift_rows(sheet, needed, dated, columns.weight)
    if on_earth:
        skipped += check_latitudes(sheet, axes[0], places, usable)
    return _Rows(values, places, times, usable, skipped + warnings)


def _sift_strays(sheet: Sheet, rows: _Rows, metric: Metric, drop: bool) -> tuple[Ints, list[str]]:
    """The strays' positions, and warnings. To `drop` them is to take them out of `rows.usable`."""
    kept = np.flatnonzero(rows.usable)
    order = rows.times.values[kept] if rows.times else kept
    found = find_strays(metric.check(rows.places[kept]), order, metric.name == "haversine")
    misplaced = np.concatenate([kept[:0], *found.values()])
    if len(undated := np.setdiff1d(stray_times(order), misplaced)):
        found["with a date years from all the others"] = undated
    strays = {cause: kept[each] for cause, each in found.items()}
    positions = np.sort(np.concatenate([kept[:0], *strays.values()]))
    rows.usable[positions] = not drop
    return positions, stray_warnings(sheet, strays, drop)


def _describe(
    choices: Choices, columns: Roles, metric: Metric, times: Times | None, rounds: str
) -> list[str]:
    axes = columns.axes
    listed = ", ".join(axes) if len(axes) <= 8 else f"{len(axes)} columns, {axes[0]} to {axes[-1]}"
    on_earth = f"great-circle in km, with {axes[0]} as the latitude"
    return [
        _said("Time", choices.time, columns.time or "none, so rows keep their order"),
        *(times.notes if times else ()),
        _said("Coordinates", choices.coordinates, listed + ", standardised" * choices.standardise),
        _said("Distance", choices.metric, on_earth if metric.name == "haversine" else metric.name),
        _said("Weight", choices.weight, columns.weight or "none"),
        _said("Rounds", choices.every, rounds),
    ]


def _said(role: str, choice: object, words: str) -> str:
    return f"{role}: {words}{' (guessed)' if choice is None else ''}."


def _own_cells(sheet: Sheet, axes: list[str]) -> pd.DataFrame:
    """The user's columns, and of those that were made from them only the ones in use."""
    made = [axis for each in sheet.unpacked.values() for axis in each.axes]
    return sheet.cells.drop(columns=[name for name in made if name not in axes])


def _arguments(settled: Choices, opening: Opening, sheet: Sheet | None) -> dict[str, object]:
    """Those of `read_table` that repeat a reading without a guess."""
    if sheet and len(sheet.sheet_names) > 1:
        opening = opening._replace(
            sheet=list(sheet.chosen) if sheet.chosen[1:] else sheet.chosen[0]
        )
    usual = Choices()._asdict() | Opening()._asdict()
    given = settled._asdict() | opening._asdict()
    return {
        name: value for name, value in given.items() if value is not None and value != usual[name]
    }


def _check_axes(sheet: Sheet, axes: list[str]) -> None:
    if not axes:
        raise ValueError(
            "No column of numbers is left to be a coordinate, out of "
            f"{brief(', '.join(sheet.cells.columns))}. Choose the coordinates, or check the file."
        )
    if len(axes) > MAX_COORDINATES:
        raise ValueError(
            f"There are {len(axes):,} coordinates, past the limit of {MAX_COORDINATES}. Choose "
            "fewer."
        )
    if len(set(axes)) < len(axes):
        raise ValueError("A coordinate is named twice. Name each once.")
