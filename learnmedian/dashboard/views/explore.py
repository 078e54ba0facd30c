"""Explore: one learner on one workload, round by round."""

import streamlit as st

from learnmedian._base import counted
from learnmedian.dashboard import controls, link, opening
from learnmedian.dashboard.figures.looks import CHARTS
from learnmedian.dashboard.page import page_link
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.settings import EXAMPLE, LEARNER, ROUNDING, Settings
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
    view, scoring = opening.View(settings, learner, chart, mass), st.container()
    if view == opening.VIEW:
        play(opening.FILE.read_bytes())
    # Not before now: with the figures and the exports come pandas and SciPy, which take a second.
    from learnmedian.dashboard.views.explored import show_run

    show_run(view, scoring)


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
