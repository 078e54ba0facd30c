"""The Study page: a report card, a phase diagram, or the search for a hard scenario."""

from dataclasses import replace
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from learnmedian.core.notes import joined
from learnmedian.core.options import OPTIONS
from learnmedian.core.parameters import Parameter
from learnmedian.core.text import counted
from learnmedian.dashboard.component import SUBJECT, play, show_card
from learnmedian.dashboard.state import link, widgets
from learnmedian.dashboard.state.settings import BLANK, SHAPE_NAMES, STRETCH
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.data.wording import for_page
from learnmedian.dashboard.views.downloads import show_study_code, show_study_downloads
from learnmedian.dashboard.views.study import hardest, sidebar
from learnmedian.dashboard.views.study.running import Job, excess_of, job_for
from learnmedian.display.card import card_html
from learnmedian.display.figures.studies import Diagram, loss_reel
from learnmedian.display.player.reel import pack
from learnmedian.learners.catalog import label_of
from learnmedian.studies import notes, words
from learnmedian.studies.design import Design
from learnmedian.studies.headline import headline
from learnmedian.studies.ranking import FAILED
from learnmedian.studies.results import Row, Study
from learnmedian.workloads.scenarios.schema import from_link

_HOW_TO_ADD = "Add them under Learners, in the sidebar."
_STOP = "stop the study"
_VIEWS = {"card": "Report card", "diagram": "Phase diagram", "hardest": "Hardest case"}
VIEW = Parameter("view", "card", "", choices=tuple(_VIEWS))
MOVED = Parameter(
    "moved",
    "off",
    "Also show how far each learner's centers moved in a run.",
    choices=("off", "on"),
)
_RACED = ("deterministic", "forgetful", "adaptive", "leader", "sliding-window", "previous")


def show() -> bool:
    """Draw the Study page, and run a little more of its study. Returns whether to run again."""
    top = st.container(horizontal=True, vertical_alignment="center", key="views")
    with top:
        view = controls.control(
            VIEW, buttons=True, format_func=_VIEWS.get, label_visibility="collapsed"
        )
    with st.sidebar:
        learners = controls.learners_control(_RACED)
        controls.forgetting_control(learners)
        followed = sidebar.followed_control(learners)
    # Streamlit removes stale elements only when the script ends, and a study keeps rerunning it.
    # So each view has slots of its own, and empties those of the others.
    side = {name: widgets.slot(st.sidebar, name == view) for name in _VIEWS}
    if view == "hardest":
        st.session_state.pop(_STOP, None)
        with _main_slots(view):
            hardest.show(followed, side[view])
        return False
    with side[view]:
        design = (sidebar.card_design if view == "card" else sidebar.diagram_design)(learners)
        controls.control(MOVED, label="Show the distance moved", buttons=True)
    job = job_for(design)
    # A click on Stop may arrive with a change of a setting. It is then meant for the new study.
    if _STOP in st.session_state:
        job.stop()
        del st.session_state[_STOP]
        return True  # so that the row of pages has the new link
    if not job.scores and (excess := excess_of(design)):
        with _main_slots("refusal"):
            st.warning(
                f"This study is too large for the page: it has {excess}. Choose fewer seeds, "
                "values, workloads or learners in the sidebar, or run it in a terminal:"
            )
            show_study_code(design)
        return False
    study = job.study
    with top:
        label = f"Find a hard scenario for {link.literal(label_of(followed))}"
        st.button(label, on_click=hardest.ask_to_search)
        _show_progress(job, study)
    with _main_slots(view):
        _show_results(study, followed)
    if study.is_complete or job.is_stopped:
        return False
    job.advance()
    return True


def _main_slots(used: str) -> DeltaGenerator:
    """Empty the main column's slots, and return the one named `used`.

    The first slot only clears any error that `show_page` drew there.
    """
    return {name: widgets.slot(st, name == used) for name in ("error", "refusal", *_VIEWS)}[used]


def _show_progress(job: Job, study: Study) -> None:
    if study.is_complete:
        return
    if job.is_stopped:
        st.button("Go on", on_click=job.go_on)
    else:
        st.button("Stop", on_click=st.session_state.update, args=({_STOP: True},))
    total = len(job.design.cases) * len(job.design.seeds)
    done = f"{len(study.scores):,} of {counted(total, 'run')}"
    st.progress(len(study.scores) / total, f"Stopped at {done}" if job.is_stopped else done)


def _show_results(study: Study, followed: str) -> None:
    design = study.design
    addresses = [f"Compare?{urlencode(_in_compare(design, row))}" for row in study.rows]
    st.session_state[SUBJECT] = words.subtitle(study)
    with st.container(key="verdict"):
        st.markdown(f"**{link.literal(headline(study, [followed]))}**")
    if design.vary:
        diagram = Diagram(study, design.subjects[0])
        panels = [replace(each, clickable=True) for each in diagram.panels(followed)]
        links = list(zip(diagram.places(), addresses, strict=True))
        scene = f"{words.title_of(design.subjects[0])} {design.vary}"
        play(pack(panels, scene=scene, height="max(24rem, 100vh - 17rem)"), "diagram", links=links)
    show_card(card_html(study, addresses, link.get(MOVED) == "on"), "card")
    st.caption(link.literal(f"Click a cell to open its runs in Compare. {notes.method(study)}"))
    if failures := notes.failures(study):
        st.warning("\n\n".join(map(link.literal, failures)))
    else:
        st.empty()
    st.caption(for_page(joined([*notes.remarks(study), *notes.left_out(design, _HOW_TO_ADD)])))
    if not design.vary:
        with widgets.slot(st, bool(study.scores)):
            if study.scores:
                play(loss_reel(study), "losses")
    show_study_downloads(study)


def _in_compare(design: Design, row: Row) -> dict[str, str]:
    """The query with which Compare shows the same runs, without any learner that failed in them."""
    unused = "seed", "round", "sweep", "switches", BLANK, STRETCH  # a study ignores these
    others = link.carried(*SHAPE_NAMES, *OPTIONS, *unused)
    names = [name for name in design.names if name not in row.having(FAILED)] or design.names
    own = {"learners": ",".join(names), "seeds": str(len(design.seeds))}
    if (original := row.case.subject.scenario) != row.case.settings.scenario:
        own |= {"scenario": original, STRETCH: str(from_link(row.case.settings.scenario)["rounds"])}
    return others | row.case.settings.link | own
