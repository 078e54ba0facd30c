"""The text round a run: how it is scored, its small print, and the theory."""

from functools import partial

import streamlit as st

from learnmedian.dashboard.state import link, settings
from learnmedian.dashboard.state.widgets import folded
from learnmedian.dashboard.views.data.wording import for_page
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import describe_scoring, small_print
from learnmedian.lessons.glossary import THEOREMS, THEOREMS_TITLE, with_definitions


def show_scoring(run: Run) -> None:
    """Show how the scoring differs from the paper's, and warn if tiny optima decide the ratio."""
    with st.container():
        if words := describe_scoring(run.options):
            st.caption(words)
        if run.warning:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(link.literal(run.warning))
                st.button("Use the total distance", on_click=partial(link.put, objective="total"))


def show_notes(run: Run) -> None:
    """Show any theorem, and the run's small print."""
    if not link.is_rejected("round"):
        link.get(settings.round_parameter(run.length))  # only to warn of a bad round in the URL
    theorem = run.theorem
    with st.container():
        if theorem:
            st.markdown(theorem.paragraph)
        if notes := small_print(run):
            st.caption(for_page(notes))


def show_guarantee() -> None:
    """Draw a closed expander with the paper's theorems."""
    folded(THEOREMS_TITLE, "guarantee", lambda: st.markdown(THEOREMS))


def explain(text: str) -> None:
    """Show Markdown of our own, never a user's, with definitions of its glossary terms."""
    st.markdown(with_definitions(text), unsafe_allow_html=True)
