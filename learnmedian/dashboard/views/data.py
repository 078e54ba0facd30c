"""Your data: read a table, check the guesses, and get centers from it."""

import streamlit as st

from learnmedian._base import counted
from learnmedian.dashboard import controls, link, store
from learnmedian.dashboard.figures.preview import outcome_reel, preview_reel
from learnmedian.dashboard.page import page_link
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import (
    TABLE,
    UPLOAD,
    Settings,
    choose_workload,
    k_parameter,
    read_goal,
)
from learnmedian.dashboard.views.reading import read, show_choices, stray_button
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.dashboard.views.upload import Upload, current_upload
from learnmedian.exports.tables import fixed_centers_table, next_centers_table
from learnmedian.online.catalog import DEFAULT_LEARNER
from learnmedian.tables.sheet import AmbiguityError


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
    problem = read(upload)
    store.set_table(upload.reading[0] if upload.reading else None)
    show_choices(upload)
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
                stray_button(upload, upload.reading[1])
        _offer_run(upload)
        play(store.remember("preview", lambda: preview_reel(workload), private=True), "preview")
    if upload.sheet:
        with st.expander("The first rows, as they were read", expanded=problem is not None):
            st.dataframe(upload.sheet.cells.iloc[:20, :30].rename_axis("row"))


def _offer_run(upload: Upload) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        settings = Settings(
            TABLE, controls.control(k_parameter(TABLE), label="k, the number of centers", width=200)
        ).with_options(**read_goal())
        # A click may arrive in a new session. That knows of no callback, and may have the sample
        # in place of the table that the click was meant for.
        if st.button("Find centers", f"find {upload.is_sample}", type="primary"):
            upload.wants_centers = True
            choose_workload(TABLE, learner=DEFAULT_LEARNER)
            st.rerun()
        for page in ("Explore", "Compare", "Inside a round"):
            kept = {name: link.text(name) for name in (UPLOAD, *read_goal())}
            target = link.changed(settings.as_link(), learner=DEFAULT_LEARNER, **kept)
            page_link(page, f"Open in {page}", target, icon=":material/arrow_forward:")
    with st.expander("Objective, moving and cycles", key="goal"), st.container(horizontal=True):
        controls.goal_controls()
    with st.container():
        try:
            if upload.wants_centers:
                _show_centers(settings)
        except ValueError as error:  # shown here, so that the preview stays to explain it
            st.error(link.literal(error))


def _show_centers(settings: Settings) -> None:
    run = store.get_run(settings, [DEFAULT_LEARNER])
    controls.show_scoring(run)
    left, right = st.columns(2)
    with left:
        play(
            store.derived(settings, "outcome", lambda: outcome_reel(run, DEFAULT_LEARNER)),
            "outcome",
        )
    with right:
        ratio = run.ratio[DEFAULT_LEARNER][-1]
        advice = (
            "Moving paid off: prefer the next centers."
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
            link.literal(" ".join([run.optima.status, *(n for n in run.remarks if n not in told)]))
        )
    show_takeaway(settings, run, expanded=True)
