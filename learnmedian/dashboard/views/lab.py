"""Drift lab: shape a scenario by hand, and watch the learners cope with it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from learnmedian.dashboard.component import SUBJECT, play
from learnmedian.dashboard.lab import sidebar
from learnmedian.dashboard.lab.answers import View, answer
from learnmedian.dashboard.lab.document import Document
from learnmedian.dashboard.lab.editor import Editor
from learnmedian.dashboard.page import heading, next_step, words
from learnmedian.dashboard.state import link
from learnmedian.dashboard.state.settings import (
    BLANK,
    SHAPE_NAMES,
    STRETCH,
    k_parameter,
    read_settings,
)
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.downloads import show_run_downloads
from learnmedian.dashboard.views.notes import show_notes, show_scoring
from learnmedian.dashboard.views.recovery import show_recovery
from learnmedian.display.figures.reels import compare_reel
from learnmedian.evaluation.settings import SCENARIO, Settings
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import ROUNDS, from_link, to_link

_KEYS = (
    "Drag a cluster while the run plays to steer it. When you let go, the motion is saved as one "
    "effect. A path leads a cluster through its stops, which are the small rings, and "
    "Shift-click adds a stop. On the keyboard, Tab goes to each cluster, rim, stop and bar. The "
    "arrow keys move it, Enter selects it, Delete removes it, and Escape deselects it. Ctrl+Z "
    "undoes, and Ctrl+Shift+Z redoes."
)
_PAST = (
    "Moving, widening or adding a cluster in a later round leaves the earlier points and centers "
    "as they were. Earlier losses and ratios can still shift, since they are measured against "
    "the best centers for the whole run. If you delete or change an existing cluster, path or "
    "effect, the run changes from the round in which that one began."
)


def show() -> None:
    """Draw the Drift lab page."""
    settings, editor = _open()
    with st.sidebar:
        sidebar.choose_scenario(editor)
        st.caption(_about(editor.document))
        dial = st.container()
        with st.container(border=True, key="selected"):
            sidebar.show_selected(editor)
        with st.expander("Rounds, k and learners", not editor.document.find(editor.selected)):
            sidebar.rounds_control(editor)
            controls.k_and_seed(settings.workload)
            learners = controls.learners_control(("deterministic", "forgetful", "leader"))
            mass = controls.mass_control()
        with dial:
            controls.forgetting_control(learners)
            switches = controls.switches_control()
        controls.option_controls()
        with st.expander("Save or load", key="files"):
            sidebar.file_controls(editor, settings)

    with heading("Which learner keeps up with drift?"):
        onward = st.container(horizontal=True, width="content")
    with st.container(key="channel"):
        view = View(settings, tuple(learners), mass, switches, editor.document.origin)
        scored = answer(view, editor)
    settings, run, problem = scored.view.settings, scored.run, scored.problem or editor.problem
    st.session_state[SUBJECT] = f"{settings.workload}, k = {settings.k}"  # maybe not the link's
    with st.container():
        if problem:
            st.error(link.literal(problem))
            editor.problem = ""
        if run and run.workload.about.starts is not None:
            st.info(
                f"A round needs more than k = {run.k} points, so rounds with fewer points are "
                f"joined to the next. The player and the bars count the {run.length} rounds that "
                "are left. The sidebar counts the rounds before joining."
            )
    play(scored.reel, tool={"name": "lab", "key": ""} | scored.labels, on_message=editor.take)
    with st.container():
        if run:
            show_scoring(run)
    with onward:
        if run:
            target = link.carried(*SHAPE_NAMES) | settings.link
            for page in ("Explore", "Compare"):
                next_step(page, f"Open in {page}", target)
            target |= {"view": "card", "workloads": settings.workload, "on": settings.workload}
            next_step("Study", "Study it over seeds", target)
    with words("below"):
        st.caption(f"{_KEYS}\n\n{_PAST}")
        if run:
            with st.container():
                show_recovery(settings, run)
            show_notes(run)
            show_run_downloads(settings, run, partial(compare_reel, run, False, mass=mass))


def _open() -> tuple[Settings, Editor]:
    """The settings and the editor for the URL's scenario, or else for the first preset."""
    link.ignore(STRETCH)
    settings = read_settings()
    is_blank = link.text(BLANK) is not None and link.text("workload") is None
    if settings.workload not in (SCENARIO, *PRESETS):
        first = next(iter(PRESETS))
        settings = replace(settings, workload=first, k=link.get(k_parameter(first)), shape=())
    if settings.shape:  # a preset at another speed is edited as a scenario of the visitor's own
        stretched = editing.set_rounds(PRESETS[settings.workload][1], **dict(settings.shape))
        settings = replace(settings, workload=SCENARIO, scenario=to_link(stretched), shape=())
    if is_blank:
        scenario, preset = editing.blank(link.get(replace(ROUNDS, name=BLANK))), ""
    elif settings.workload == SCENARIO:
        scenario, preset = from_link(settings.scenario), ""
    else:
        scenario, preset = PRESETS[settings.workload][1], settings.workload
    editor: Editor = st.session_state.setdefault(
        "lab editor", Editor(Document.of(scenario, preset))
    )
    editor.adopt(scenario, preset)
    return settings, editor


def _about(document: Document) -> str:
    if not document.preset:
        return "Your own scenario, which is saved in the link."
    summary = PRESETS[document.preset][0]
    if link.text("workload") in (None, document.preset):
        return summary
    return f"{summary} The other pages keep their workload until you edit."
