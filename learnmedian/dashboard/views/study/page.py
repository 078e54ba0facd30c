"""The Study page: a report card, a phase diagram, or the search for a hard scenario."""

from dataclasses import replace
from functools import partial
from urllib.parse import urlencode

import streamlit as st

from learnmedian.core.options import OPTIONS
from learnmedian.core.parameters import Parameter
from learnmedian.core.text import counted
from learnmedian.dashboard.component import SUBJECT, play, show_card
from learnmedian.dashboard.page import PAGES
from learnmedian.dashboard.state import link
from learnmedian.dashboard.state.settings import SHAPE_NAMES
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.study import hardest, sidebar
from learnmedian.dashboard.views.study.running import Job, excess_of, job_for
from learnmedian.dashboard.views.takeaway import show_study_code, show_study_takeaway
from learnmedian.display.card import card_html
from learnmedian.display.figures.studies import Diagram, loss_reel
from learnmedian.display.player.reel import Message, pack
from learnmedian.evaluation.studies import words
from learnmedian.evaluation.studies.design import Case, Design
from learnmedian.evaluation.studies.results import Study
from learnmedian.learners.catalog import USUAL_LEARNERS, label_of

_VIEWS = {"card": "Report card", "diagram": "Phase diagram", "hardest": "Hardest case"}
VIEW = Parameter("view", "card", "", choices=tuple(_VIEWS))


def show() -> bool:
    """Draw the Study page, and run a little more of its study. Returns whether it ran any."""
    top = st.container(horizontal=True, vertical_alignment="center", key="views")
    with top:
        view = controls.control(
            VIEW, buttons=True, format_func=_VIEWS.get, label_visibility="collapsed"
        )
    with st.sidebar:
        learners = controls.learners_control(USUAL_LEARNERS)
        followed = sidebar.followed_control(learners)
    if view == "hardest":
        hardest.show(followed)
        return False
    with st.sidebar:
        design = (sidebar.card_design if view == "card" else sidebar.diagram_design)(learners)
    job = job_for(design)
    if not job.scores and (excess := excess_of(design)):
        st.warning(
            f"This study is too large for the page: it has {excess}. Choose fewer seeds, values, "
            "workloads or learners in the sidebar, or run it in a terminal, on all cores:"
        )
        show_study_code(design)
        return False
    study = job.study
    with top:
        label = f"Find a harder one for {link.literal(label_of(followed))}"
        st.button(label, on_click=hardest.ask_to_search)
        _show_progress(job, study)
    _show_results(study, followed)
    if study.is_complete or job.is_stopped:
        return False
    job.advance()
    return True


def _show_progress(job: Job, study: Study) -> None:
    if study.is_complete:
        return
    toggle = partial(setattr, job, "is_stopped", not job.is_stopped)
    st.button("Go on" if job.is_stopped else "Stop", on_click=toggle)
    total = len(job.design.cases) * job.design.seeds
    done = f"{len(study.scores):,} of {counted(total, 'run')}"
    st.progress(len(study.scores) / total, f"Stopped at {done}" if job.is_stopped else done)


def _show_results(study: Study, followed: str) -> None:
    design, clicked = study.design, st.session_state.setdefault("clicked cases", [])
    if clicked:
        _open_in_compare(design, clicked.pop())
    st.session_state[SUBJECT] = words.subtitle(study)
    with st.container(key="verdict"):
        st.markdown(f"**{link.literal(words.headline(study, [followed]))}**")
    with st.container():
        if design.vary:
            diagram = Diagram(study, design.subjects[0])
            panels = [replace(each, clickable=True) for each in diagram.panels(followed)]

            def note_click(message: Message) -> None:
                clicked.append(diagram.row_at(message["place"]).case)

            play(pack(panels, height="max(24rem, 100vh - 17rem)"), "diagram", on_message=note_click)
    addresses = [f"Compare?{urlencode(_in_compare(design, case))}" for case in design.cases]
    index = show_card(card_html(study, addresses), "card")
    if index is not None and index in range(len(design.cases)):
        _open_in_compare(design, design.cases[index])
    st.caption(link.literal(f"Click a cell to open its runs in Compare. {words.method(study)}"))
    with st.container():
        for failure in words.failures(study):
            st.warning(link.literal(failure))
        if remarks := words.remarks(study):
            st.caption(link.literal(" ".join(remarks)))
    with st.container():
        if not design.vary and study.scores:
            play(loss_reel(study), "losses")
    show_study_takeaway(study)


def _in_compare(design: Design, case: Case) -> dict[str, str]:
    """The query with which Compare shows the same runs, and so the same means."""
    others = link.carried(*SHAPE_NAMES, *OPTIONS, "seed", "round", "sweep", "blank")
    own = {"learners": ",".join(design.names), "seeds": str(design.seeds)}
    return others | case.settings.link | own


def _open_in_compare(design: Design, case: Case) -> None:
    st.switch_page(PAGES["Compare"], query_params=_in_compare(design, case))
