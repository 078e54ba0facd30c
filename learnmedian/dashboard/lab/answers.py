"""Python's answer to a change in the Drift lab: first the centers, and then the scored run.

The player's reel has to wait for the optima. So the centers go ahead of it as a patch, through a
second component that shows nothing (channel.js). That one is in a fragment, and so can also serve
each round of steering without running the page.
"""

import hashlib
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from learnmedian.dashboard.component import inbox_of
from learnmedian.dashboard.lab.editor import Editor
from learnmedian.dashboard.lab.gestures import RoundMap, perform
from learnmedian.dashboard.lab.handles import handles_of
from learnmedian.dashboard.lab.steering import Steering, Way
from learnmedian.dashboard.messages import Message
from learnmedian.dashboard.state import cache
from learnmedian.dashboard.state.meter import metered
from learnmedian.display.figures.frames import frame_rounds
from learnmedian.display.figures.lab import empty_reel, lab_patch, lab_reel
from learnmedian.display.player.embedding import bundle
from learnmedian.display.player.reel import with_extras
from learnmedian.evaluation.provisional import from_tracks
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.sharing import group_of
from learnmedian.workloads.about import About
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.workload import Workload

_CHANNEL, _SCORED = "lab channel", "lab scored"
_SCRIPT = Path(__file__).resolve().parent / "channel-component.js"


class View(NamedTuple):
    """All that decides the lab's picture.

    `mass` is "heat" or "discs". `switches` is how often the comparator may change its centers.
    `origin` is `Document.origin`.
    """

    settings: Settings
    learners: tuple[str, ...]
    mass: str
    switches: int
    origin: str


class Scored(NamedTuple):
    """A view's reel, with its run, or with the `problem` that kept it from having one.

    The `labels` tell the browser what the reel "shows", and which patches it "fits".
    """

    view: View
    reel: bytes
    labels: dict[str, str]
    run: Run | None
    problem: str


def answer(view: View, editor: Editor) -> Scored:
    """Send the handles and the centers to the browser, and return the reel to play.

    If the visitor has just grabbed a cluster to steer it, that is the last reel, since steering
    would otherwise have to wait for the optima.
    """
    last: Scored | None = st.session_state.get(_SCORED)
    document, workload, problem = editor.document, None, ""
    try:
        if document.scenario["clusters"]:
            workload = cache.get_workload(view.settings)
    except ValueError as error:  # the scenario stays visible, so that it can be corrected
        problem = str(error)
    about = workload.about if workload else About()
    rounds = frame_rounds(len(workload.rounds) - 1 if workload else document.scenario["rounds"])
    editor.seed, editor.round_map = view.settings.seed, RoundMap(about.starts)
    handles: dict[str, Any] = handles_of(document, view.settings.seed, rounds, about) | {
        "selected": editor.selected if document.find(editor.selected) else None,
        "canUndo": bool(editor.past),
        "canRedo": bool(editor.future),
    }
    scene = f"lab {view.origin} {document.scenario['rounds']}"
    labels = {
        "shows": _digest(view, scene, workload is None),
        "fits": _digest(scene, rounds[-1], view.learners, view.mass),
    }
    if last and not (last.run and last.labels["fits"] == labels["fits"]):
        last = None

    patch, run = b"", None
    try:
        if workload and not last:  # no patch could be shown, so the optima may as well start now
            cache.get_run_quickly(view.settings, view.learners)
        if workload:
            patch = cache.derived(view.settings, ("patch", view), lambda: _patch(view, workload))
    except ValueError as error:
        problem = str(error)
    news = _message(patch, handles=handles, ack=inbox_of().acknowledgement, **labels)
    _channel(view, editor, [news])
    is_grabbed, editor.is_grabbed = editor.is_grabbed, False
    if is_grabbed and patch and last:
        return last

    try:
        if patch:
            switches = cache.affordable_switches(view.settings, view.switches)
            run = cache.get_compared(view.settings, view.learners, switches)
    except ValueError as error:
        problem = str(error)
    if run:
        make = partial(lab_reel, document.scenario, run, view.mass, scene)
        reel = cache.derived(view.settings, ("lab", view), make)
    else:
        places = np.array([each["places"] for each in handles["clusters"]])
        reel = empty_reel(document.scenario, view.learners, rounds, places, scene)
    st.session_state[_SCORED] = scored = Scored(view, reel, labels, run, problem)
    return scored


def _patch(view: View, workload: Workload) -> bytes:
    settings, rounds = view.settings, frame_rounds(len(workload.rounds) - 1)
    problem = workload.problem(settings.k, settings.options)
    tracks = {name: cache.get_track(settings, name) for name in view.learners}
    return lab_patch(from_tracks(workload, problem, tracks, rounds), workload, problem, view.mass)


@st.fragment
def _channel(view: View, editor: Editor, unsent: list[bytes]) -> None:
    """Send the page's news, or if only this fragment runs, the answer to a step of steering."""
    step: Message | None = (st.session_state.get(_CHANNEL) or {}).get("step")
    bar = st.container()
    if unsent:
        data = unsent.pop()
    else:
        with metered(bar):
            data = _steer(view, editor, step) if step else _message(b"")
    component = st.components.v2.component("learnmedian_channel", js=bundle(_SCRIPT))
    component(key=_CHANNEL, data=data, on_step_change=lambda: None)


def _steer(view: View, editor: Editor, step: Message) -> bytes:
    """Answer a step from steering.js. It has the whole way, so a new session can answer it too."""
    patch, problem = b"", ""
    try:
        if not editor.steering or editor.steering.drag != step["drag"]:
            editor.steering = _begin_steering(view, editor, step)
        patch = editor.steering.answer(step["way"], step["known"])
    except ValueError as error:
        problem = str(error)
    return _message(patch, drag=step["drag"], known=step["known"], problem=problem)


def _begin_steering(view: View, editor: Editor, step: Message) -> Steering:
    settings, document, round_map = view.settings, editor.document, editor.round_map

    def workload_for(way: Way) -> Workload:
        gesture = step | {"do": "steer", "round": step["after"], "way": way}
        scenario = perform(document, gesture, settings.seed, round_map).scenario
        return scenario_workload(scenario, settings.seed).joined(settings.k)

    groups = dict.fromkeys(map(group_of, view.learners))
    loops = {group: cache.resume(settings, group, step["after"] + 1) for group in groups}
    problem = cache.get_workload(settings).problem(settings.k, settings.options)
    return Steering(step["drag"], workload_for, problem, loops, view.learners, view.mass)


def _message(patch: bytes, **extras: Any) -> bytes:
    return with_extras(patch, hasPatch=bool(patch), **extras)


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]
