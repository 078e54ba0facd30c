"""The controls that overrule each guess on how to read the visitor's table."""

from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from learnmedian.core.text import counted
from learnmedian.dashboard.state import widgets
from learnmedian.dashboard.state.upload import Upload
from learnmedian.dashboard.views.data.wording import CONTROLS, METRIC_NAMES
from learnmedian.tables.formats.catalog import list_sheets
from learnmedian.tables.formats.delimited import DELIMITERS
from learnmedian.tables.options import DATE_ORDERS, DECIMALS
from learnmedian.tables.reader import with_row_per_point
from learnmedian.tables.roles import choose_columns
from learnmedian.tables.table import Table

_EVERY = {
    "1h": "an hour",
    "6h": "6 hours",
    "1D": "a day",
    "1W": "a week",
    "1M": "a month",
    "1Y": "a year",
    "value": "each value of the time column",
    "20": "20 rows",
    "100": "100 rows",
    "1000": "1,000 rows",
}


def show_choices(upload: Upload) -> None:
    """Draw a control for each guess on how to read the table, even if the reading failed."""
    table = upload.reading[1] if upload.reading else None
    found = upload.choices._asdict() | (table.choices if table else {})
    with st.container():
        _sheet_control(upload)
    with st.container():
        if upload.sheet:
            _column_controls(upload, table, found)
    with st.sidebar:
        if upload.sheet is None or upload.sheet.delimiter:
            words = {name: f"{name}s" for name in DELIMITERS}
            _pick(upload, CONTROLS["delimiter"], "delimiter", upload.file_options.delimiter, words)
        _type(upload, "encoding", upload.file_options.encoding, "cp1250")
        _pick(upload, "Order of dates", "date_order", found["date_order"], DATE_ORDERS)
        _pick(upload, "Numbers have", "decimal", found["decimal"], DECIMALS)


def stray_button(upload: Upload, table: Table) -> None:
    """Draw a button that drops the table's stray rows (outliers), or keeps them again, if any."""
    if count := len(table.stray_rows):
        verb, other = ("Keep", "keep") if upload.choices.strays == "drop" else ("Leave out", "drop")
        label = f"{verb} {counted(count, 'stray row')}"
        st.button(label, on_click=upload.choose, args=("strays", other))


def _pick(
    upload: Upload, label: str, option: str, value: object, words: dict[Any, str], **more: Any
) -> None:
    widgets.choice(
        label,
        words if value is None else dict.fromkeys([*words, value]),
        value,
        partial(upload.choose, option),
        f"table {option}",
        format_func=lambda each: words.get(each, each),
        placeholder="detect from the file",
        **more,
    )


def _type(upload: Upload, option: str, value: str | None, example: str) -> None:
    bound = widgets.bound(
        f"table {option}", value or "", lambda text: upload.choose(option, text.strip() or None)
    )
    st.text_input(CONTROLS[option], value or "", placeholder=f"such as {example}", **bound)


def _sheet_control(upload: Upload) -> None:
    first, sheet = upload.sources[0].contents, upload.sheet
    names = sheet.sheet_names if sheet else list_sheets(first) if isinstance(first, bytes) else ()
    if len(names) > 1:
        wanted = upload.file_options.sheet if isinstance(upload.file_options.sheet, list) else []
        chosen = [str(name) for name in (sheet.chosen if sheet else wanted) if name in names]
        change = partial(upload.choose, "sheet")
        widgets.several(CONTROLS["sheet"], names, chosen, lambda new: change(new or None), "sheets")


def _column_controls(upload: Upload, table: Table | None, found: dict[str, Any]) -> None:
    assert upload.sheet is not None
    time, axes, weight = (found[role] for role in ("time", "coordinates", "weight"))
    sheet, names = upload.sheet, list(table.cells.columns) if table else []
    if not table:
        with suppress(Exception):  # the page shows that error already, and these controls cure it
            sheet = with_row_per_point(sheet, upload.choices)
            # With the coordinates emptied, the other controls still show what will be guessed.
            guessed = choose_columns(sheet, upload.choices._replace(coordinates=axes or None))
            time, weight = guessed.time.name, guessed.weight
            axes = axes if axes == [] else guessed.places.axes
        names = list(sheet.cells.columns)
    columns = {False: "none"} | dict(zip(names, names, strict=True))
    cells = st.columns([2, 5, 2, 2, 2.5])
    with cells[0]:
        text = "The column of dates or round numbers. To join columns, type date + clock."
        _pick(
            upload,
            CONTROLS["time"],
            "time",
            time or False,
            columns,
            help=text,
            accept_new_options=True,
        )
    with cells[1]:
        widgets.several(
            CONTROLS["coordinates"],
            dict.fromkeys([*names, *sheet.unpacked, *(axes or ())]),
            axes or [],
            partial(upload.choose, "coordinates"),
            "table coordinates",
            help="The coordinate columns, or one column whose cells each hold a whole position.",
        )
    with cells[2]:
        _pick(
            upload,
            CONTROLS["weight"],
            "weight",
            weight or False,
            columns,
            help="How many times each row counts.",
        )
    with cells[3]:
        text = "Choose a length, or type one: 3D, 30min, or a number of rows."
        _pick(
            upload,
            "A round is",
            "every",
            found["every"],
            _EVERY,
            help=text,
            accept_new_options=True,
        )
    with cells[4]:
        text = "Great circle is for latitude and longitude."
        _pick(upload, CONTROLS["metric"], "metric", found["metric"], METRIC_NAMES, help=text)
    on_earth = found["metric"] == "haversine" and not found["crs"]
    with st.container(horizontal=True):
        text = "The column that names each row's place. Centers take their names from it."
        _pick(upload, "Names", "label", found["label"] or False, columns, help=text)
        for position, option in enumerate(("latitude", "longitude")):
            value = found[option] or (axes[position] if on_earth and len(axes or ()) == 2 else None)
            _pick(upload, CONTROLS[option], option, value, dict(zip(names, names, strict=True)))
        _type(upload, "crs", found["crs"], "EPSG:27700")
        _type(upload, "date_format", found["date_format"], "%d.%m.%Y %H:%M")
    is_on = bool(found.get("standardise"))
    if is_on or (table and table.uneven):
        st.toggle(
            "Standardise: the coordinates are on very different scales",
            is_on,
            help="Divides each coordinate by its standard deviation, so that all coordinates "
            "count equally.",
            **widgets.bound("table standardise", is_on, partial(upload.choose, "standardise")),
        )
