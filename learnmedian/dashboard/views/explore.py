"""Explore: one learner on one workload, round by round."""

import streamlit as st

from learnmedian._base import counted
from learnmedian.dashboard import controls, link, store
from learnmedian.dashboard.figures.reels import example_reel, explore_reel
from learnmedian.dashboard.figures.timelines import CHARTS, score_chart
from learnmedian.dashboard.page import page_link
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import EXAMPLE, LEARNER, ROUNDING, Settings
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


_HEADLINE = "Online k-median: place {centers} before you see the points."
_MARKS = {"deterministic": "blue crosses", "randomized": "red diamonds", "adaptive": "green stars"}
_EXAMPLE = (
    "Each morning {vans} must park before the day's customers turn up, and each customer then "
    "walks to the nearest. The dots are today's customers, and the {marks}. The pink discs are "
    "its **mass**: how much it leans towards parking at each place. It is scored against the + "
    "marks, the best places to stay put at, chosen afterwards. By moving, it can beat them."
)


def show() -> None:
    """The page."""
    with st.sidebar:
        settings = controls.workload_controls()
        is_paper = controls.control(LEARNER, buttons=True) == "paper"
        with st.container():
            learner = controls.control(ROUNDING) if is_paper else "adaptive"
        usual = "regret" if settings.workload == "unseen-clusters" else "ratio"
        chart = controls.control(
            Parameter(
                "chart",
                usual,
                "The score to draw. Its title says how it is worked out.",
                choices=tuple(CHARTS),
            ),
            format_func=lambda name: CHARTS[name].partition(":")[0],
        )
        mass = controls.control(MASS, label="Draw mass as", buttons=True)
        controls.detail_controls(settings)

    with st.container(key="headline"):
        _introduce(settings, learner)
    is_example = settings.workload == EXAMPLE and is_paper
    is_priced = bool(settings.options.move_cost)  # the mass would then move for nothing
    comparable = [name for name in PAPER_LEARNERS if name != "fractional" or not is_priced]
    others = () if is_example else comparable
    run = store.get_run(settings, list(dict.fromkeys([*others, learner])))
    dynamic = store.get_dynamic(settings, run) if chart == "dynamic" else None

    def reel() -> bytes:
        if is_example:
            score = score_chart(run, chart, learner, dynamic)
            return example_reel(run, learner, score, mass, "max(24rem, 100vh - 20.5rem)")
        return explore_reel(run, learner, chart, mass, dynamic, height="max(25rem, 100vh - 16rem)")

    controls.show_scoring(run)
    play(store.derived(settings, (learner, chart, mass), reel))
    controls.show_notes(run)
    show_guarantee()
    show_takeaway(settings, run, learner)


def _introduce(settings: Settings, learner: str) -> None:
    headline = _HEADLINE.format(centers=counted(settings.k, "center"))
    is_example = settings.workload == EXAMPLE
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"### {headline}" if is_example else f"**{headline}**", width="content")
        page_link(
            "Lessons",
            "Play it",
            link.carried("try", "with") | {"lesson": "game"},
            icon=":material/sports_esports:",
        )
    if is_example:
        marks = (
            "learner shares its vans out in fractions"
            if learner == "fractional"
            else f"{_MARKS[learner]} are where a **learner** has parked the vans, its **centers**"
        )
        st.markdown(_EXAMPLE.format(vans=counted(settings.k, "ice-cream van"), marks=marks))
