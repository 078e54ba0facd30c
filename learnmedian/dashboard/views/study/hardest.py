"""The Study page's search for a scenario that is hard for one learner."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from learnmedian.dashboard.component import show_card
from learnmedian.dashboard.page import next_step
from learnmedian.dashboard.state import cache, link, marks
from learnmedian.dashboard.state.settings import (
    BLANK,
    SEED,
    STRETCH,
    custom_learners,
    read_settings,
    spec_of,
)
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.downloads import scenario_button, show_command
from learnmedian.display.card import ranking_html
from learnmedian.evaluation.exports.snippets import as_flags
from learnmedian.evaluation.settings import SCENARIO
from learnmedian.learners.catalog import label_of
from learnmedian.studies.search import Finding, describe_scenario, search
from learnmedian.workloads.scenarios.schema import write_scenario

_SEARCHED = "searched"
_FINDING_BYTES = 2**20  # an upper bound on the size of a `Finding`


def ask_to_search() -> None:
    """A button's callback, which opens this view and starts the search."""
    st.session_state["search"] = True
    link.put(view="hardest")


def show(name: str, sidebar: DeltaGenerator) -> None:
    """Draw the view for the learner `name`: an offer to search, the search, or what it found."""
    with sidebar:
        k = controls.k_control(SCENARIO)
        seed = controls.control(SEED, label="Seed of the search")
        controls.option_controls()
    options = read_settings().options
    work, label = (name, k, seed, options.changed), link.literal(label_of(name))
    # Any click runs the page anew, which ends a search. It must not then start again by itself, so
    # the URL marks only a search that has finished. Its result depends on nothing but `work`.
    is_asked, offer = st.session_state.pop("search", False), st.empty()
    is_marked = marks.get(_SEARCHED, work) is not None

    def introduce() -> None:
        st.markdown(f"#### What breaks {label}?")
        st.markdown(
            f"The search tries about 450 scenarios, to find the one on which {label} falls "
            "furthest behind the best built-in rival. It drops the effects that do not matter, "
            "and then checks the result on fresh seeds. That takes about a minute."
        )

    def find() -> Finding:
        with offer.container():
            introduce()
            st.button("Stop", on_click=marks.put, args=(_SEARCHED, work, None))
            bar = st.progress(0.0, "Starting…")

        def report(task: str, share: float) -> None:
            bar.progress(share, f"{task}…")

        return search(spec_of(name, seed), k, options, 1, report)

    if not (is_asked or is_marked):
        with offer.container():
            introduce()
            st.button("Find a hard scenario", type="primary", on_click=ask_to_search)
        return
    finding = cache.cached((_SEARCHED, name, k, seed, options), find, size=_FINDING_BYTES)
    if not is_marked:
        marks.put(_SEARCHED, work, 1)
        st.rerun()  # so that the row of pages has the new link
    offer.empty()
    _show_finding(finding, k)
    plugin = custom_learners().get(name)
    flags = {"learner": plugin.address if plugin else name, "seed": seed, **options.changed}
    st.caption("Another seed may find another weakness. This command repeats the search:")
    show_command(["learnmedian", "stress", "-k", str(k), *as_flags(flags), "--out=hard.json"])


def _show_finding(finding: Finding, k: int) -> None:
    with st.container(key="verdict"):
        st.markdown(f"**{link.literal(finding)}**")
    st.markdown(link.literal(describe_scenario(finding.scenario)))
    carried = link.carried("round", "rounds", "seed", "switches", BLANK, STRETCH)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="next", width="content"):
            next_step("Drift lab", "Watch it in the Drift lab", carried | finding.link())
        scenario_button(write_scenario(finding.scenario), "Save the scenario", f"k = {k}")
        if finding.crashes:
            target = carried | finding.link(finding.crashes[0])
            next_step("Drift lab", "Open a scenario that raised an error", target)
    for note in finding.notes:
        st.warning(link.literal(note))
    show_card(ranking_html(finding.study), "ranking")
