"""Explore: one learner on one workload, round by round."""

import streamlit as st

from learnmedian.dashboard import controls, store
from learnmedian.dashboard.figures.reels import explore_reel
from learnmedian.dashboard.figures.timelines import CHARTS
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import LEARNER, ROUNDING
from learnmedian.dashboard.views.guarantee import show_guarantee
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.online.catalog import PAPER_LEARNERS
from learnmedian.workloads.parameters import Parameter

MASS = Parameter(
    "mass",
    "discs",
    "Mass is the learner's k centers, spread in fractions over the places it has seen.",
    choices=("discs", "density"),
)


def show() -> None:
    """The page."""
    with st.sidebar:
        st.caption(
            "Each round, a learner must place k centers before it sees the points. New to this? "
            "Start with Lessons."
        )
        settings = controls.workload_controls()
        is_paper = controls.control(LEARNER, buttons=True) == "paper"
        with st.container():
            learner = controls.control(ROUNDING) if is_paper else "adaptive"
        usual = "regret" if settings.workload == "unseen-clusters" else "ratio"
        explained = "\n\n".join(f"{text}." for text in CHARTS.values())
        chart = controls.control(
            Parameter("chart", usual, explained, choices=tuple(CHARTS)),
            format_func=lambda name: CHARTS[name].partition(":")[0],
        )
        mass = controls.control(MASS, label="Draw mass as", buttons=True)
        controls.detail_controls(settings)

    run = store.get_run(settings, PAPER_LEARNERS if is_paper else (*PAPER_LEARNERS, learner))
    dynamic = store.get_dynamic(settings, run) if chart == "dynamic" else None
    view = learner, chart, mass
    play(store.derived(settings, view, lambda: explore_reel(run, *view, dynamic)))
    controls.show_notes(run)
    show_guarantee()
    show_takeaway(settings, run, learner)
