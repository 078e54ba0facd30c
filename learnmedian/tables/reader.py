"""`read_table`: the one reader behind Python, the command line and the Your data page."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from learnmedian.core.base import Progress, frozen, quiet
from learnmedian.core.parameters import check_choice
from learnmedian.tables.doubts import on_unused_weight
from learnmedian.tables.formats.catalog import open_sheet
from learnmedian.tables.inputs import TableInput, TableSource, joint_name, load_inputs
from learnmedian.tables.labels import guess_label
from learnmedian.tables.options import ARGUMENTS, Column, FileOptions, ReadOptions, SheetChoice
from learnmedian.tables.places.geometry import unpack_places
from learnmedian.tables.places.order import latitude_first
from learnmedian.tables.places.projected import converted, suggestion, x_and_y
from learnmedian.tables.record import arguments, describe, own_cells
from learnmedian.tables.roles import choose_columns, settle_metric
from learnmedian.tables.rows import read_rows, sift_strays
from learnmedian.tables.sheet import Sheet
from learnmedian.tables.table import Table
from learnmedian.tables.time.binning import cut_rounds
from learnmedian.tables.time.parse import calendar_warnings
from learnmedian.tables.wide import melt_dates
from learnmedian.workloads.workload import Workload

_UNEVEN = 20  # a coordinate with this many times another's standard deviation dominates distances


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
    coordinates, metric, sheet = map(_unwrapped, (coordinates, metric, sheet))
    sources, file_options = load_inputs(source), FileOptions(sheet, encoding, delimiter)
    choices = ReadOptions(
        time, coordinates, weight, every, metric, date_order, decimal, standardise, strays, label
    )._replace(
        latitude=latitude, longitude=longitude, crs=crs and str(crs), date_format=date_format
    )
    cells = open_sheet(sources, file_options, progress)
    sources = [each._replace(contents=b"") for each in sources]  # large, and no longer needed
    return interpret(cells, sources, file_options, choices)[0]


def _unwrapped(value: Any) -> Any:
    """A list in place of an array or an index, such as `frame.columns[1:3]`."""
    return value.tolist() if isinstance(value, np.ndarray | pd.Index) else value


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
    columns = choose_columns(sheet, choices)
    own_axes = x_and_y(columns.places) if choices.crs else None
    if own_axes:
        sheet, degrees = converted(sheet, own_axes, choices)
        columns = columns._replace(places=degrees)
    columns, metric = settle_metric(sheet, columns, choices)
    on_earth, axes, doubt = metric.on_earth, columns.places.axes, columns.places.doubt
    rows = read_rows(sheet, columns, on_earth, choices)
    values, places, times, usable, _ = rows
    stray_rows, strayed = sift_strays(sheet, rows, metric, choices.strays == "drop")
    warnings = [*sheet.warnings, *rows.warnings, *strayed, *columns.time.warnings]
    warnings += calendar_warnings(times.values[usable]) if times else []
    warnings += [doubt.note] if doubt else columns.places.warnings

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
        *describe(choices, columns, metric, times, cut.words, label),
        *cut.notes,
        *warnings,
    ]
    if not on_earth and choices.metric is None:
        notes += suggestion(axes, places[usable])
    if unused := columns.unused_weight:
        notes.append(on_unused_weight(unused))
    if uneven and not choices.standardise:
        notes.append(
            f"The spread of {axes[spread.argmax()]} is over {_UNEVEN} times another coordinate's, "
            "so it will decide the centers. Standardise the coordinates so that all count "
            "equally."
        )
    # Record the latitude and longitude only if the columns' names could suggest another order.
    north, east = None, None
    if own_axes and (choices.latitude or choices.longitude):
        east, north = own_axes
    elif on_earth and latitude_first(axes) != axes:
        north, east = axes
    settled = choices._replace(
        time=columns.time.name or False,
        coordinates=own_axes or axes,
        latitude=north,
        longitude=east,
        weight=columns.weight or False,
        every=cut.every,
        metric=metric.name,
        label=label,
    )
    last = places[usable, -1]
    table = Table(
        cells=own_cells(sheet, axes),
        rounds=frozen(rounds),
        points=frozen(points),
        arguments=arguments(settled, file_options, sheet if len(sources) == 1 else None),
        numbers=values,
        warnings=tuple(warnings),
        uneven=uneven,
        offset=offset,
        scale=scale,
        longitudes_to_360=on_earth and bool(last.min() >= 0 and last.max() >= 180),
        paths=tuple(each.path for each in sources if each.path),
        stray_rows=stray_rows,
        question=doubt,
        unread_dates=columns.time.unread,
        unused_weight=unused,
        converted_to_utc=bool(times and times.is_in_utc),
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
