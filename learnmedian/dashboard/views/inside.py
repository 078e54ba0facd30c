"""Inside a round: the paper's learner, one stage at a time."""

import streamlit as st

from learnmedian.dashboard import controls, link, meter, store
from learnmedian.dashboard.figures import stages
from learnmedian.dashboard.figures.plane import Plane
from learnmedian.dashboard.figures.roundings import round_off
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import ROUNDING, round_parameter
from learnmedian.dashboard.views.guarantee import show_guarantee
from learnmedian.evaluation.round_detail import open_round
from learnmedian.online.catalog import PAPER_LEARNERS
from learnmedian.workloads.parameters import Parameter

STAGES = {
    "commit": ("Commit to centers", stages.commit),
    "pay": ("See the points, and pay", stages.pay),
    "reduce": ("Reduce to k weighted points", stages.reduce),
    "assign": ("Assign fractionally", stages.assign),
    "subgradient": ("Find the subgradient", stages.subgradient),
    "mirror": ("Take a mirror step", stages.mirror),
    "project": ("Project back to k units", stages.project),
    "round": ("Round to centers", round_off),
}
STAGE = Parameter(
    "stage",
    "commit",
    "The steps that the paper's learner takes in every round.",
    choices=tuple(STAGES),
)


def show() -> None:
    """The page."""
    with st.sidebar:
        st.caption("One round of the paper's learner, stage by stage.")
        settings = controls.workload_controls()
        learner = controls.control(ROUNDING)
        round_slot = st.container()
        controls.detail_controls(settings)
    run = store.get_run(settings, PAPER_LEARNERS)
    with round_slot:
        t = controls.control(round_parameter(run.length), label=f"Round, of {run.length:,}")

    names = list(STAGES)
    stage = controls.control(
        STAGE,
        buttons=True,
        label_visibility="collapsed",
        format_func=lambda name: f"{names.index(name) + 1} {name.capitalize()}",
    )
    detail = store.remember(
        (settings, t),
        lambda: open_round(run.workload, run.problem, t, run.seed, meter.progress),
        private=True,  # it holds live learners
    )
    title, explain = STAGES[stage]
    shown = explain(stages.Scene(run, detail, learner, Plane(run.workload)))
    picture, words = st.columns([3, 2], gap="medium")
    with picture:
        play(shown.reel)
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
                    help="After the last stage comes the next round.",
                )
        st.subheader(title, anchor=False)
        st.markdown(shown.sentences)
        st.latex(r"\begin{aligned}" + r" \\[6pt] ".join(shown.formula) + r"\end{aligned}")
        st.caption(shown.legend)
    controls.show_notes(run)
    show_guarantee()
