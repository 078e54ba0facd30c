"""Inside a round: the paper's learner, one stage at a time."""

from collections.abc import Hashable
from functools import partial

import streamlit as st

from learnmedian.dashboard import page
from learnmedian.dashboard.component import play
from learnmedian.dashboard.messages import Message
from learnmedian.dashboard.state import cache, link, meter
from learnmedian.dashboard.state.settings import LESSON_SETTINGS, round_parameter
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.notes import explain, show_guarantee, show_notes
from learnmedian.display.figures.inside import STAGE, STAGE_LABELS, STAGES, heading, stages
from learnmedian.display.figures.plane import Plane
from learnmedian.display.front_page import ROUNDING
from learnmedian.evaluation.round_detail import open_round, telling_round
from learnmedian.learners.catalog import PAPER_LEARNERS


def show() -> None:
    """Draw the Inside a round page."""
    with st.sidebar:
        settings = controls.workload_controls()
        learner = controls.control(ROUNDING)
        round_slot = st.container()
        mass = controls.mass_control()
        controls.detail_controls(settings)
    run = cache.get_run(settings, PAPER_LEARNERS)
    with round_slot:
        search = partial(telling_round, run.workload, run.problem, meter.progress)
        usual = cache.derived(settings, "telling round", search)
        t = controls.control(round_parameter(run.length, usual), label=f"Round, of {run.length:,}")

    with page.heading(heading(t)):
        why = link.carried(*LESSON_SETTINGS) | {"lesson": "why"}
        page.next_step("Lessons", "Why does this work?", why)
    names = list(STAGES)
    stage = controls.control(
        STAGE,
        buttons=True,
        label_visibility="collapsed",
        format_func=STAGE_LABELS.get,
    )
    detail = cache.cached(
        (settings, t),
        lambda: open_round(run.workload, run.problem, t, run.seed, meter.progress),
        private=True,  # it holds live learners
    )
    title, build = STAGES[stage]
    shown = cache.cached(
        (settings, t, stage, learner, mass),
        lambda: build(stages.Scene(run, detail, learner, Plane(run.workload), mass=mass)),
        private=True,
    )
    picture, words = st.columns([4, 3], gap="medium")
    with picture:
        chosen = _play(shown, stage, (settings, t))
    with words:
        with st.container(horizontal=True):
            for label, step in (("Back", -1), ("Next", 1)):
                later, index = divmod(names.index(stage) + step, len(names))
                st.button(
                    label,
                    type="primary" if step > 0 else "secondary",
                    disabled=not 1 <= t + later <= run.length,
                    on_click=link.put,
                    kwargs={"stage": names[index], "round": t + later},
                )
        st.subheader(title, anchor=False)
        with page.words("stage"):
            explain(shown.sentences)
        lines = r" \\[4pt] ".join(shown.formulas[chosen])
        st.latex(rf"\begin{{aligned}}{lines}\end{{aligned}}")
        if shown.marks:
            st.markdown(shown.marks.hint)
        st.caption(shown.legend)
    with page.words("below"):
        show_notes(run)
        show_guarantee()


def _play(shown: stages.Stage, stage: str, round_: Hashable) -> int:
    """Draw the stage's picture, and return the index of the selected candidate or median.

    The selection carries over between stages that have the same `round_`.
    """
    marks = shown.marks
    if marks is None:
        play(shown.reel, position=link.SLIDER)
        return 0
    pointed: dict[str, tuple[Hashable, int]] = st.session_state.setdefault("pointed", {})
    key, ids = f"{stage} {hash(round_)}", marks.ids.tolist()

    def point(message: Message) -> None:
        if message.get("at") == key:  # ignore messages from an earlier stage or round
            pointed[marks.noun] = round_, ids[message["index"]]

    where, id_ = pointed.get(marks.noun, (None, -1))
    chosen: int = ids.index(id_ if where == round_ and id_ in ids else marks.usual)
    play(shown.reel, tool=marks.tool(key, chosen), on_message=point, position=link.SLIDER)
    return chosen
