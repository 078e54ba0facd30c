"""Drift lab: build or sketch a scenario, and watch the learners cope with it."""

from dataclasses import replace

import numpy as np
import streamlit as st

from learnmedian.dashboard import controls, link, store
from learnmedian.dashboard.figures import style
from learnmedian.dashboard.figures.plane import spaced
from learnmedian.dashboard.figures.reels import compare_reel
from learnmedian.dashboard.page import page_link
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import SCENARIO, Settings, k_parameter, read_settings
from learnmedian.dashboard.views.recovery import show_recovery
from learnmedian.dashboard.views.scenario_editor import Editor
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.workloads import editing
from learnmedian.workloads.drift import plan_courses
from learnmedian.workloads.parameters import Parameter
from learnmedian.workloads.presets import PRESETS
from learnmedian.workloads.scenario import Scenario, from_link

_TOOLS = {"look": "do nothing", "place": "place a cluster", "path": "extend its path"}
TOOL = Parameter(
    "tool", "look", "A path belongs to the cluster that was placed last.", choices=tuple(_TOOLS)
)


def show() -> None:
    """The page."""
    settings, elsewhere = read_settings(), link.text("workload")
    if settings.workload not in (SCENARIO, *PRESETS):
        first = next(iter(PRESETS))
        settings = replace(settings, workload=first, k=link.get(k_parameter(first)), shape=())
    is_own = settings.workload == SCENARIO
    scenario = from_link(settings.scenario) if is_own else PRESETS[settings.workload][1]
    editor = Editor(scenario)
    with st.sidebar:
        editor.choose_start(settings.workload)
        about = "Your own, kept in the link." if is_own else PRESETS[settings.workload][0]
        if elsewhere not in (None, settings.workload):
            about += " The other pages keep their workload, which is no scenario, until you edit."
        st.caption(about)
        editor.show()
        controls.k_and_seed(settings.workload)
        learners = controls.learners_control(("deterministic", "adaptive", "leader"))
        controls.option_controls()
        editor.show_files()

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("A click on the map will", width="content")
        tool = controls.control(
            TOOL, buttons=True, format_func=_TOOLS.get, label_visibility="collapsed"
        )
        editor.show_undo()
        target = link.carried("tool") | settings.as_link()
        for page in ("Explore", "Compare"):
            page_link(page, f"Open in {page}", target, icon=":material/arrow_forward:")
    with st.container():
        editor.show_problem()

    def clicked(x: float, y: float) -> None:
        current = link.get(TOOL)  # a quick second click comes before the page has run again
        if current == "place":
            editor.apply(editing.add_cluster, x, y, tool="path")
        elif current == "path":
            editor.apply(editing.extend_path, x, y)

    run = store.get_run(settings, learners)
    key = "lab", tuple(learners), tool != "look"

    def reel() -> bytes:
        canvas, height = np.array([[0.0, 0], [100, 100]]), "max(23rem, 100vh - 19rem)"
        backdrop = _courses(scenario, settings)
        return compare_reel(
            run, True, None, backdrop, around=canvas, clickable=tool != "look", height=height
        )

    play(store.derived(settings, key, reel), on_click=clicked)
    with st.container():
        show_recovery(settings, run)
    controls.show_notes(run)
    show_takeaway(settings, run)


def _courses(scenario: Scenario, settings: Settings) -> list[object]:
    """Each cluster's number where it starts, and a line along its way."""
    courses = plan_courses(scenario, np.random.default_rng(settings.seed))
    ways = [
        spaced(c.middle + side * c.halves, 200)
        for c in courses
        for side in (-1, 1)[: 1 + int(c.halves.any())]
    ]
    path = np.vstack([part for way in ways for part in (way, np.full((1, 2), np.nan))])
    starts = style.dots(
        "cluster's start",
        {"symbol": "circle-open", "size": 30, "color": style.MUTED},
        np.array([course.middle[0] for course in courses]),
    )
    starts.update(
        mode="markers+text",
        text=[str(i + 1) for i in range(len(courses))],
        textposition="top center",
    )
    return [style.lines("its way", style.MUTED, path, 1.5, "dot"), starts]
