"""Drift lab: shape a scenario by hand, and watch the learners cope with it."""

from dataclasses import replace

import numpy as np
import streamlit as st

from learnmedian.dashboard import controls, link, store
from learnmedian.dashboard.figures.reels import frame_rounds
from learnmedian.dashboard.lab import sidebar
from learnmedian.dashboard.lab.desk import Desk
from learnmedian.dashboard.lab.figures import empty_reel, lab_reel
from learnmedian.dashboard.lab.gestures import Clock
from learnmedian.dashboard.lab.handles import handles_of
from learnmedian.dashboard.lab.sketch import Sketch
from learnmedian.dashboard.page import page_link
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import BLANK, SCENARIO, Settings, k_parameter, read_settings
from learnmedian.dashboard.views.recovery import show_recovery
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.evaluation.runs import Run
from learnmedian.workloads import editing
from learnmedian.workloads.about import About
from learnmedian.workloads.presets import PRESETS
from learnmedian.workloads.scenario import ROUNDS, from_link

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
    """The page."""
    settings, desk = _open()
    with st.sidebar:
        sidebar.choose_scenario(desk)
        st.caption(_about(desk.sketch))
        with st.container(border=True, key="selected"):
            sidebar.show_selected(desk)
        with st.expander("Rounds, k and learners", not desk.sketch.find(desk.selected)):
            sidebar.rounds_control(desk)
            controls.k_and_seed(settings.workload)
            learners = controls.learners_control(("deterministic", "adaptive", "leader"))
        controls.option_controls()
        with st.expander("Save or load", key="files"):
            sidebar.file_controls(desk)

    run, problem = None, desk.problem
    try:
        if desk.sketch.scenario["clusters"]:
            run = store.get_run_quickly(settings, learners)
    except ValueError as error:  # the scenario stays on show, so that it can be mended
        problem = str(error)
    with st.container():
        if problem:
            st.error(link.literal(problem))
            desk.problem = ""
        if run and run.length != desk.sketch.scenario["rounds"]:
            st.info(
                f"A round needs more than k = {run.k} points, so thin ones are joined. The player "
                f"and the bars count the {run.length:,} that are left, and the sidebar the "
                "scenario's own."
            )
    _play(settings, desk, run)
    with st.container():
        if run:
            controls.show_scoring(run)
    st.caption(f"{_KEYS}\n\n{_PAST}")
    if run:
        with st.container(horizontal=True):
            for page in ("Explore", "Compare"):
                target = link.carried("tool") | settings.as_link()
                page_link(page, f"Open in {page}", target, icon=":material/arrow_forward:")
        with st.container():
            show_recovery(settings, run)
        controls.show_notes(run)
        show_takeaway(settings, run)


def _open() -> tuple[Settings, Desk]:
    """The link's scenario, or else the first preset."""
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
    desk: Desk = st.session_state.setdefault("desk", Desk(Sketch.of(scenario, preset)))
    desk.adopt(scenario, preset)
    return settings, desk


def _about(sketch: Sketch) -> str:
    if not sketch.preset:
        return "Your own, kept in the link."
    elsewhere = " The other pages keep their workload until you edit."
    return PRESETS[sketch.preset][0] + elsewhere * (
        link.text("workload") not in (None, sketch.preset)
    )


def _play(settings: Settings, desk: Desk, run: Run | None) -> None:
    sketch, scenario = desk.sketch, desk.sketch.scenario
    about = run.workload.about if run else About()
    rounds = frame_rounds(run.length if run else scenario["rounds"])
    desk.seed, desk.clock = settings.seed, Clock(about.starts)
    handles = handles_of(sketch, settings.seed, rounds, about)
    if run:
        reel = store.derived(settings, ("lab", run.learners), lambda: lab_reel(scenario, run))
    else:
        reel = empty_reel(scenario, rounds, np.array([c["places"] for c in handles["clusters"]]))
    state = {
        "selected": desk.selected if sketch.find(desk.selected) else None,
        "canUndo": bool(desk.past),
        "canRedo": bool(desk.future),
    }
    play(reel, tool={"name": "lab", "key": ""} | handles | state, on_message=desk.take)
