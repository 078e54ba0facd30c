"""Drift lab: shape a scenario by hand, and watch the learners cope with it."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from learnmedian.dashboard.component import play
from learnmedian.dashboard.lab import sidebar
from learnmedian.dashboard.lab.document import Document
from learnmedian.dashboard.lab.editor import Editor
from learnmedian.dashboard.lab.gestures import RoundMap
from learnmedian.dashboard.lab.handles import handles_of
from learnmedian.dashboard.page import page_link
from learnmedian.dashboard.state import cache, link
from learnmedian.dashboard.state.settings import BLANK, k_parameter, link_to, read_settings
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.recovery import show_recovery
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.display.figures.lab import empty_reel, lab_reel
from learnmedian.display.figures.reels import compare_reel, frame_rounds
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import SCENARIO, Settings
from learnmedian.workloads.about import About
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import ROUNDS, from_link

_KEYS = (
    "A path leads a cluster through its stops, the small rings. Shift-click adds one too. Without "
    "a pointer: Tab goes to each cluster, rim, stop and bar; the arrow keys move it, Enter selects "
    "it, Delete removes it, and Escape lets go. Ctrl+Z undoes, and Ctrl+Shift+Z redoes."
)
_PAST = (
    "Moving, widening or adding a cluster in a later round leaves the earlier points and centers "
    "as they were. Earlier losses and ratios can still shift, since they are measured against the "
    "best centers for the whole run. Deleting, and changing a path or a bar, reach back as far as "
    "those do."
)


def show() -> None:
    """Draw the Drift lab page."""
    settings, editor = _open()
    with st.sidebar:
        sidebar.choose_scenario(editor)
        st.caption(_about(editor.document))
        with st.container(border=True, key="selected"):
            sidebar.show_selected(editor)
        with st.expander("Rounds, k and learners", not editor.document.find(editor.selected)):
            sidebar.rounds_control(editor)
            controls.k_and_seed(settings.workload)
            learners = controls.learners_control(("deterministic", "adaptive", "leader"))
        controls.option_controls()
        with st.expander("Save or load", key="files"):
            sidebar.file_controls(editor)

    run, problem = None, editor.problem
    try:
        if editor.document.scenario["clusters"]:
            run = cache.get_run_quickly(settings, learners)
    except ValueError as error:  # the scenario stays on show, so that it can be mended
        problem = str(error)
    with st.container():
        if problem:
            st.error(link.literal(problem))
            editor.problem = ""
        if run and run.length != editor.document.scenario["rounds"]:
            st.info(
                f"A round needs more than k = {run.k} points, so thin ones are joined. The player "
                f"and the bars count the {run.length:,} that are left, and the sidebar the "
                "scenario's own."
            )
    _play(settings, editor, run)
    with st.container():
        if run:
            controls.show_scoring(run)
    st.caption(f"{_KEYS}\n\n{_PAST}")
    if run:
        with st.container(horizontal=True):
            for page in ("Explore", "Compare"):
                target = link.carried("tool") | link_to(settings)
                page_link(page, f"Open in {page}", target, icon=":material/arrow_forward:")
        with st.container():
            show_recovery(settings, run)
        controls.show_notes(run)
        show_takeaway(settings, run, partial(compare_reel, run, overlay=True))


def _open() -> tuple[Settings, Editor]:
    """The settings and the editor for the URL's scenario, or else for the first preset."""
    settings = read_settings()
    is_blank = link.text(BLANK) is not None and link.text("workload") is None
    if settings.workload not in (SCENARIO, *PRESETS):
        first = next(iter(PRESETS))
        settings = replace(settings, workload=first, k=link.get(k_parameter(first)), shape=())
    if is_blank:
        scenario, preset = editing.blank(link.get(replace(ROUNDS, name=BLANK))), ""
    elif settings.workload == SCENARIO:
        scenario, preset = from_link(settings.scenario), ""
    else:
        scenario, preset = PRESETS[settings.workload][1], settings.workload
    editor: Editor = st.session_state.setdefault("desk", Editor(Document.of(scenario, preset)))
    editor.adopt(scenario, preset)
    return settings, editor


def _about(document: Document) -> str:
    if not document.preset:
        return "Your own, kept in the link."
    summary = PRESETS[document.preset][0]
    if link.text("workload") in (None, document.preset):
        return summary
    return f"{summary} The other pages keep their workload until you edit."


def _play(settings: Settings, editor: Editor, run: Run | None) -> None:
    document, scenario = editor.document, editor.document.scenario
    about = run.workload.about if run else About()
    rounds = frame_rounds(run.length if run else scenario["rounds"])
    editor.seed, editor.round_map = settings.seed, RoundMap(about.starts)
    handles = handles_of(document, settings.seed, rounds, about)
    if run:
        reel = cache.derived(settings, ("lab", run.learners), lambda: lab_reel(scenario, run))
    else:
        reel = empty_reel(scenario, rounds, np.array([c["places"] for c in handles["clusters"]]))
    state = {
        "selected": editor.selected if document.find(editor.selected) else None,
        "canUndo": bool(editor.past),
        "canRedo": bool(editor.future),
    }
    play(reel, tool={"name": "lab", "key": ""} | handles | state, on_message=editor.take)
