"""Your data: read a table, check the guesses, and get centers from it."""

from functools import partial
from typing import Any

import streamlit as st

from learnmedian._base import counted
from learnmedian.dashboard import controls, link, meter, store, widgets
from learnmedian.dashboard.figures.preview import outcome_reel, preview_reel
from learnmedian.dashboard.page import page_link
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import TABLE, UPLOAD, Settings, choose_workload, k_parameter
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.dashboard.views.upload import Upload, current_upload
from learnmedian.exports.tables import fixed_centers_table, next_centers_table
from learnmedian.metrics import METRICS
from learnmedian.online.catalog import DEFAULT_LEARNER
from learnmedian.tables.files import list_sheets, open_sheet
from learnmedian.tables.numerals import DECIMALS
from learnmedian.tables.reader import interpret
from learnmedian.tables.roles import choose_columns
from learnmedian.tables.sheet import AmbiguityError, Sheet
from learnmedian.tables.times import DATE_ORDERS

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
_METRICS = dict(zip(METRICS, ("straight line", "Manhattan", "great circle (km)"), strict=True))


def show() -> None:
    """The page."""
    upload = current_upload()
    if upload is None:
        return
    with st.container():
        st.subheader(link.literal(upload.name), anchor=False)
        if upload.is_sample:
            st.caption(
                "This is an invented sample. Load your own table above: a row for each point."
            )
    problem = _read(upload)
    store.set_table(upload.reading[0] if upload.reading else None)
    if upload.sheet:
        _column_controls(upload, upload.sheet)
    if isinstance(problem, AmbiguityError):
        st.warning(link.literal(problem.question))
        with st.container(horizontal=True):
            for value, meaning in problem.answers.items():
                st.button(
                    f"Read as {meaning}", on_click=upload.choose, args=(problem.option, value)
                )
    elif problem:
        st.error(link.literal(problem))
    if upload.reading:
        workload, warnings = upload.reading[0], upload.reading[1].warnings
        st.caption(
            link.literal(" ".join(note for note in workload.about.notes if note not in warnings))
        )
        with st.container():
            if warnings:
                st.warning("\n\n".join(map(link.literal, warnings)))
        _offer_run(upload)
        play(store.remember("preview", lambda: preview_reel(workload), private=True), "preview")
    if upload.sheet:
        with st.expander("The first rows, as they were read", expanded=problem is not None):
            st.dataframe(upload.sheet.cells.iloc[:20, :30].rename_axis("row"))


def _read(upload: Upload) -> ValueError | None:
    """Bring the upload's sheet and workload up to date, or say why that cannot be done."""
    slow = len(upload.data) > 2_000_000
    try:
        if upload.sheet is None:
            meter.progress("Reading the file", 0.2, at_once=slow)
            upload.sheet = open_sheet(upload.data, upload.sheet_name)
        if upload.reading is None:
            meter.progress("Reading the columns", 0.6, at_once=slow)
            upload.reading = interpret(upload.sheet, upload.name, **upload.choices)
    except ValueError as error:
        return error
    finally:
        names = upload.sheet.sheet_names if upload.sheet else list_sheets(upload.data)
        if len(names) > 1:
            current = upload.sheet.sheet_name if upload.sheet else upload.sheet_name
            text = "The sheet that holds the table."
            widgets.choice(
                "Sheet", names, current, upload.choose_sheet, "sheet", help=text, width=300
            )
    return None


def _column_controls(upload: Upload, sheet: Sheet) -> None:
    table = upload.reading[1] if upload.reading else None
    found = table.choices if table else upload.choices
    time, axes, weight = choose_columns(
        sheet, *(found.get(role) for role in ("time", "coordinates", "weight"))
    )
    names = list(sheet.cells.columns)

    def pick(
        label: str, option: str, value: object, words: dict[Any, str], text: str, **more: Any
    ) -> None:
        widgets.choice(
            label,
            dict.fromkeys([*words, *[value] * (value is not None)]),
            value,
            partial(upload.choose, option),
            f"table {option}",
            format_func=lambda each: words.get(each, each),
            help=text,
            placeholder="as the file shows",
            **more,
        )

    columns = {False: "none"} | dict(zip(names, names, strict=True))
    cells = st.columns([2, 3, 2, 2, 2])
    with cells[0]:
        pick("Time", "time", time or False, columns, "The column of dates or round numbers.")
    with cells[1]:
        widgets.several(
            "Coordinates",
            names,
            axes,
            partial(upload.choose, "coordinates"),
            "table coordinates",
            help="The columns that place a point.",
        )
    with cells[2]:
        pick("Weight", "weight", weight or False, columns, "How many times each row counts.")
    with cells[3]:
        text = "Choose a length, or type one: 3D, 30min, or a number of rows."
        pick("A round is", "every", found.get("every"), _EVERY, text, accept_new_options=True)
    with cells[4]:
        pick(
            "Distance",
            "metric",
            found.get("metric"),
            _METRICS,
            "Great circle is for latitude and longitude.",
        )
    is_on = bool(found.get("standardise"))
    if is_on or (table and table.uneven):
        st.toggle(
            "Standardise: the coordinates are on very different scales",
            is_on,
            help="Divides each coordinate by its standard deviation, so that all count alike.",
            **widgets.bound("table standardise", is_on, partial(upload.choose, "standardise")),
        )
    with st.sidebar:
        pick(
            "Order of dates",
            "date_order",
            found.get("date_order"),
            DATE_ORDERS,
            "How to read 03/04/2024.",
        )
        pick("Numbers have", "decimal", found.get("decimal"), DECIMALS, "How to read 1,234.")


def _offer_run(upload: Upload) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        settings = Settings(
            TABLE, controls.control(k_parameter(TABLE), label="k, the number of centers", width=200)
        )
        # A click may arrive in a new session. That knows of no callback, and may have the sample
        # in place of the table that the click was meant for.
        if st.button("Find centers", f"find {upload.is_sample}", type="primary"):
            upload.wants_centers = True
            choose_workload(TABLE, learner=DEFAULT_LEARNER)
            st.rerun()
        for page in ("Explore", "Compare", "Inside a round"):
            target = link.changed(
                settings.as_link(), learner=DEFAULT_LEARNER, upload=link.text(UPLOAD)
            )
            page_link(page, f"Open in {page}", target, icon=":material/arrow_forward:")
    with st.container():
        try:
            if upload.wants_centers:
                _show_centers(settings)
        except ValueError as error:  # shown here, so that the preview stays to explain it
            st.error(link.literal(error))


def _show_centers(settings: Settings) -> None:
    run = store.get_run(settings, [DEFAULT_LEARNER])
    left, right = st.columns(2)
    with left:
        play(
            store.derived(settings, "outcome", lambda: outcome_reel(run, DEFAULT_LEARNER)),
            "outcome",
        )
    with right:
        ratio = run.ratio[DEFAULT_LEARNER][-1]
        advice = (
            "The points drift, and moving paid off: prefer the next centers."
            if ratio < 0.95
            else "Moving gained little or nothing: prefer the best fixed centers."
        )
        st.markdown(
            f"Over {counted(run.length, 'scored round')}, the adaptive learner's loss was "
            f"**{ratio:,.2f} times** that of the best fixed centers in hindsight. {advice}"
        )
        following, fixed = st.tabs(["Next centers", "Best fixed centers"])
        following.dataframe(next_centers_table(run).iloc[:, 1:], hide_index=True)
        fixed.dataframe(fixed_centers_table(run), hide_index=True)
        told = st.session_state[TABLE].about.notes
        st.caption(
            link.literal(" ".join([run.optima.status, *(n for n in run.notes if n not in told)]))
        )
    show_takeaway(settings, run, expanded=True)
