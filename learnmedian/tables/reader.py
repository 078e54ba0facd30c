"""`read_table`: the one reader behind Python, the command line and the Your data page."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats, Ints, Progress, frozen, quiet
from learnmedian.core.metrics import Metric, as_metric
from learnmedian.core.parameters import MAX_COORDINATES, check_choice
from learnmedian.core.text import brief
from learnmedian.tables import roles
from learnmedian.tables.doubts import how_to_set, on_unused_weight
from learnmedian.tables.formats.catalog import open_sheet
from learnmedian.tables.inputs import TableInput, TableSource, joint_name, load_inputs
from learnmedian.tables.labels import guess_label
from learnmedian.tables.numerals import NumberReader
from learnmedian.tables.options import (
    ARGUMENTS,
    Column,
    FileOptions,
    ReadOptions,
    SheetChoice,
)
from learnmedian.tables.places.degrees import read_degrees
from learnmedian.tables.places.geometry import unpack_places
from learnmedian.tables.places.guess import Places, latitude_first, ordered, planar
from learnmedian.tables.places.projected import converted, suggestion, x_and_y
from learnmedian.tables.places.strays import find_strays, stray_times
from learnmedian.tables.roles import Roles
from learnmedian.tables.rows import drop_impossible_degrees, sift_rows, stray_warnings
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.table import Table
from learnmedian.tables.time.binning import cut_rounds
from learnmedian.tables.time.parse import Times, leap_warnings, read_times
from learnmedian.tables.time.split_columns import time_columns
from learnmedian.tables.wide import melt_dates
from learnmedian.workloads.workload import Workload

_UNEVEN = 20  # a coordinate with this many times another's standard deviation dominates distances


class _Rows(NamedTuple):
    """The values parsed from every row of a sheet, and a mask of the `usable` rows.

    `values` holds the coordinate and weight columns by name, and `places` the (rows, dims)
    coordinates.
    """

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
    sheet: SheetChoice = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    standardise: bool = False,
    strays: str = "keep",
    label: Column = None,
    latitude: str | None = None,
    longitude: str | None = None,
    crs: str | None = None,
    date_format: str | None = None,
    progress: Progress = quiet,
) -> Workload:
    """Read a table with a row for each point, and return its rows as the rounds of a `Workload`.

    An argument that is `None` is guessed, and the workload's `notes` say what was guessed. If
    the places are only a doubtful guess, the notes ask about it, and `plan` refuses the workload.

    Args:
        source: a path, bytes, an open file, text of several lines, or a DataFrame. Or a list of
            these, with the same columns.
        time, weight: a column's name, or `False` for none. A time that is spread over several
            columns is their names joined by " + ", as in "date + clock".
        coordinates: the names of the coordinate columns, or of one column that holds whole
            points, such as WKT or "latitude, longitude" pairs.
        every: the length of a round: a period ("6h", "1D", "1W", "1M"), a number of rows, or
            "value" for a round for each value of the time column.
        metric: "euclidean", "manhattan" or "haversine".
        sheet: a sheet, a layer or a file in a zip, by name or by position from 0; or several.
        delimiter: one character, or "tab" or "space".
        date_order, decimal: "dmy", "mdy" or "ymd", and "point" or "comma". Needed only where
            the file does not tell, and then an error asks for them.
        standardise: give every coordinate a mean of 0 and a standard deviation of 1.
        strays: "keep" rows that lie far from all the others, with a warning, or "drop" them.
        label: the column that names each row's place, for naming centers; or `False` for none.
        latitude, longitude: the columns of degrees, whatever they are called.
        crs: the coordinate system of an x and a y or of a geometry, such as "EPSG:27700".
        date_format: how the dates are written, in the codes of `strptime`, such as "%Y%m%d%H".

    >>> workload = read_table("day;x\\n1;0,5\\n1;1,5\\n2;2,5\\n2;3,5\\n")
    >>> workload.rounds[1].points.tolist()
    [[2.5], [3.5]]
    """
    sources, file_options = load_inputs(source), FileOptions(sheet, encoding, delimiter)
    choices = ReadOptions(
        time, coordinates, weight, every, metric, date_order, decimal, standardise, strays, label
    )._replace(
        latitude=latitude, longitude=longitude, crs=crs and str(crs), date_format=date_format
    )
    cells = open_sheet(sources, file_options, progress)
    sources = [each._replace(contents=b"") for each in sources]  # large, and no longer needed
    return interpret(cells, sources, file_options, choices)[0]


def interpret(
    sheet: Sheet, sources: Sequence[TableInput], file_options: FileOptions, choices: ReadOptions
) -> tuple[Workload, Table]:
    """Do the work of `read_table` on an open sheet. Returns the workload and its `Table`.

    `sources` and `file_options` are what the sheet was opened from. They are used only to name the
    workload and to record how it was read.
    """
    for name, value in choices._asdict().items():
        allowed = ARGUMENTS[name].choices
        if allowed and value is not None and name != "metric":  # which may also be a matrix
            check_choice(name, value, allowed)
    sheet = with_row_per_point(sheet, choices)
    sheet = unpack_places(sheet, is_raw=True) if choices.crs else sheet
    columns = roles.choose_columns(sheet, choices)
    own_axes = x_and_y(columns.places) if choices.crs else None
    if own_axes and choices.crs:
        sheet, degrees = converted(sheet, own_axes, choices.crs, choices.decimal)
        columns = columns._replace(places=degrees)
    columns, metric = _settle_metric(sheet, columns, choices)
    on_earth, axes, doubt = metric.name == "haversine", columns.places.axes, columns.places.doubt
    rows = _read_rows(sheet, columns, on_earth, choices)
    values, places, times, usable, _ = rows
    stray_rows, strayed = _sift_strays(sheet, rows, metric, choices.strays == "drop")
    warnings = [*sheet.warnings, *rows.warnings, *strayed, *columns.time.warnings]
    warnings += leap_warnings(times.values[usable]) if times else []
    warnings += [str(doubt)] if doubt else columns.places.warnings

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
    ]
    if label:
        notes.append(_said("Names of places", choices.label, label))
    notes += [*cut.notes, *warnings]
    if not on_earth and choices.metric is None:
        notes += suggestion(axes, places[usable])
    if unused := columns.unused_weight:
        notes.append(on_unused_weight(unused))
    if uneven and not choices.standardise:
        notes.append(
            f"The spread of {axes[spread.argmax()]} is over {_UNEVEN} times another coordinate's, "
            "so it will decide the centers. Standardise to let all count alike."
        )
    is_against_names = on_earth and latitude_first(axes) != axes
    settled = choices._replace(
        time=columns.time.name or False,
        coordinates=own_axes or axes,
        latitude=axes[0] if is_against_names else None,
        longitude=axes[1] if is_against_names else None,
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
        arguments=_arguments(settled, file_options, sheet if len(sources) == 1 else None),
        numbers=values,
        warnings=tuple(warnings),
        uneven=uneven,
        offset=offset,
        scale=scale,
        longitudes_to_360=on_earth and bool(east.min() >= 0 and east.max() >= 180),
        paths=tuple(each.path for each in sources if each.path),
        stray_rows=stray_rows,
        question=doubt,
        unread_dates=columns.time.unread,
        unused_weight=unused,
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


def with_row_per_point(sheet: Sheet, choices: ReadOptions) -> Sheet:
    """The sheet melted to a row for each place and date, if it has a column for each date.

    Any other sheet is returned unchanged. So is this kind, if `choices` asks for no time or names
    one of the date columns.
    """
    if choices.time is False:
        return sheet
    axes = choices.coordinates if choices.coordinates is not None else ()
    named = [choices.time, choices.weight, *(axes.split(",") if isinstance(axes, str) else axes)]
    return melt_dates(sheet, named)


def _settle_metric(sheet: Sheet, columns: Roles, choices: ReadOptions) -> tuple[Roles, Metric]:
    """The metric, and the columns as it needs them. One that the user chose settles some doubts."""
    places = columns.places
    _check_axes(sheet, places.axes)
    usual = "haversine" if places.on_earth and not choices.standardise else "euclidean"
    metric = as_metric(choices.metric or usual)
    if metric.name != "haversine":
        flat = planar(places.axes)
        if flat and (choices.metric or choices.standardise) and choices.coordinates is None:
            axes = flat if places.on_earth and not choices.latitude else places.axes
            columns = columns._replace(places=Places(axes, False))
        return columns, metric
    if choices.standardise:
        raise ValueError(
            "Latitude and longitude cannot be standardised. Drop one of the two choices."
        )
    if len(places.axes) != 2:
        raise ValueError(
            "Great-circle distance needs a latitude and a longitude, not "
            f"{brief(', '.join(places.axes))}. To choose two columns, "
            f"{how_to_set('coordinates')}."
        )
    return columns if places.on_earth else columns._replace(
        places=ordered(sheet, places.axes)
    ), metric


def _read_rows(sheet: Sheet, columns: Roles, on_earth: bool, choices: ReadOptions) -> _Rows:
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
    usable, skipped = sift_rows(sheet, needed, dated, columns.weight)
    if on_earth:
        skipped += drop_impossible_degrees(sheet, axes, places, usable)
    return _Rows(values, places, times, usable, skipped + warnings)


def _sift_strays(sheet: Sheet, rows: _Rows, metric: Metric, drop: bool) -> tuple[Ints, list[str]]:
    """Find the rows that lie far from all the others, in space or in time.

    Returns their positions in the sheet, and warnings. With `drop`, it also clears them in the mask
    `rows.usable`.
    """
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
    choices: ReadOptions, columns: Roles, metric: Metric, times: Times | None, rounds: str
) -> list[str]:
    axes, none = columns.places.axes, "none that could be read" if columns.time.unread else "none"
    listed = ", ".join(axes) if len(axes) <= 8 else f"{len(axes)} columns, {axes[0]} to {axes[-1]}"
    if choices.standardise:
        listed += ", standardised"
    on_earth = f"great-circle in km, with {axes[0]} as the latitude"
    return [
        _said("Time", choices.time, columns.time.name or f"{none}, so rows keep their order"),
        *(times.notes if times else ()),
        _said("Coordinates", choices.coordinates or choices.latitude or choices.longitude, listed),
        _said("Distance", choices.metric, on_earth if metric.name == "haversine" else metric.name),
        _said("Weight", choices.weight, columns.weight or "none"),
        _said("Rounds", choices.every, rounds),
    ]


def _said(role: str, choice: object, words: str) -> str:
    return f"{role}: {words}{' (guessed)' if choice is None else ''}."


def _own_cells(sheet: Sheet, axes: list[str]) -> pd.DataFrame:
    """The user's columns, plus any of `axes` that were extracted from a geometry column."""
    made = [axis for each in sheet.unpacked.values() for axis in each.axes]
    return sheet.cells.drop(columns=[name for name in made if name not in axes])


def _arguments(
    settled: ReadOptions, file_options: FileOptions, sheet: Sheet | None
) -> dict[str, object]:
    """The arguments of `read_table` that would read this table again with no guessing.

    `settled` has the guesses filled in. `sheet` is `None` if there were several inputs. Arguments
    that equal their default are left out.
    """
    if sheet and len(sheet.sheet_names) > 1:
        file_options = file_options._replace(
            sheet=list(sheet.chosen) if sheet.chosen[1:] else sheet.chosen[0]
        )
    usual = ReadOptions()._asdict() | FileOptions()._asdict()
    given = settled._asdict() | file_options._asdict()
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
