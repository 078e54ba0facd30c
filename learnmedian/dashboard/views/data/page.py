"""Your data: read a table, check the guesses, and get a plan or its changes."""

from functools import partial

import streamlit as st

from learnmedian.core.notes import joined
from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.component import play
from learnmedian.dashboard.state import cache, link
from learnmedian.dashboard.state.upload import Upload
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.data import loading
from learnmedian.dashboard.views.data.answer import show_answer
from learnmedian.dashboard.views.data.drift import show_drift
from learnmedian.dashboard.views.data.guesses import show_choices, stray_button
from learnmedian.dashboard.views.data.question import show_question
from learnmedian.dashboard.views.data.wording import CHANGE, for_page
from learnmedian.display.figures.preview import preview_reel
from learnmedian.planning.words import summary
from learnmedian.tables.doubts import AmbiguityError

_QUESTIONS = {"plan": "Where should centers go?", "drift": "Does it drift?"}
QUESTION = Parameter("question", "plan", "", choices=tuple(_QUESTIONS))


def show() -> None:
    """Draw the Your data page."""
    upload = loading.current_upload()
    loading.show_sidebar(upload)
    problem = loading.read(upload) if upload else None
    cache.set_table(upload.reading[0] if upload and upload.reading else None)
    if upload:
        loading.write_choices(upload)
    with st.container():
        if upload is None or upload.is_sample:
            loading.loading_controls(upload)
    with st.container():
        is_open = bool(upload and (_show_summary(upload) or problem))
    with st.container(key="doubts"):
        loading.show_news(upload)
        if upload:
            _show_warnings(upload, problem, is_open)
    with st.container(border=is_open):
        if upload and is_open:
            _show_reading(upload, problem)
    if upload and upload.reading and (doubt := upload.reading[1].question):
        show_question(upload, doubt)
    elif upload and upload.reading and link.get(QUESTION) == "drift":
        show_drift(upload.reading[0])
    elif upload and upload.reading:
        show_answer(upload, *upload.reading)


def _show_summary(upload: Upload) -> bool:
    """Show one line on what was read. Returns whether the visitor has opened the controls."""
    line = upload.name
    if upload.reading:
        line = cache.cached("summary", partial(summary, upload.reading[0]), private=True)
    if upload.is_sample:
        line += " · an invented sample"
    with st.container(horizontal=True, vertical_alignment="center"):
        if upload.reading:
            controls.control(
                QUESTION, buttons=True, format_func=_QUESTIONS.get, label_visibility="collapsed"
            )
        st.markdown(link.literal(line), width="content")
        return st.toggle(CHANGE, key="changing")


def _show_reading(upload: Upload, problem: ValueError | None) -> None:
    """Show the uploader, a control for each guess, and a preview of the result."""
    with st.container():
        if not upload.is_sample:
            loading.loading_controls(upload)
    show_choices(upload)
    with st.container():
        if upload.reading:
            preview = partial(preview_reel, upload.reading[0])
            play(cache.cached("preview", preview, private=True), "preview")
    if upload.sheet:
        with st.expander("The first rows, as they were read", expanded=problem is not None):
            st.dataframe(upload.sheet.cells.iloc[:20, :30].rename_axis("row"))


def _show_warnings(upload: Upload, problem: ValueError | None, is_open: bool) -> None:
    if isinstance(problem, AmbiguityError):
        st.warning(link.literal(problem.question))
        with st.container(horizontal=True):
            for value, meaning in problem.answers.items():
                st.button(
                    f"Read as {meaning}", on_click=upload.choose, args=(problem.option, value)
                )
    elif problem:
        st.error(for_page(problem))
    elif upload.reading and (table := upload.reading[1]).warnings and not table.question:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(for_page(joined(table.warnings), is_folded=not is_open))
            stray_button(upload, table)
