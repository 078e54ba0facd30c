"""The Paper page: each experiment of the appendix, with our result beside the published one."""

import streamlit as st

from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.component import SUBJECT, play
from learnmedian.dashboard.page import heading, next_step, words
from learnmedian.dashboard.state import cache, link, meter, widgets
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.notes import show_guarantee
from learnmedian.display.figures.experiments import experiment_reel
from learnmedian.evaluation.reproduction.experiments import (
    ABOUT,
    AUTHORS,
    EXPERIMENTS,
    FAMILIES,
    Experiment,
)
from learnmedian.evaluation.reproduction.results import (
    reproduce,
    result_notes,
    result_table,
    stored_results,
)
from learnmedian.evaluation.settings import Settings

FAMILY = Parameter(
    "experiment",
    next(iter(FAMILIES)),
    "The experiments of the paper's appendix.",
    choices=tuple(FAMILIES),
)


def show() -> None:
    """Draw the Paper page."""
    with st.sidebar:
        family = link.get(FAMILY)
        widgets.choice(
            "Experiment",
            FAMILIES,
            family,
            lambda new: link.put(experiment=new, case=None),
            "experiment",
            st.radio,
            help=FAMILY.help,
        )
        st.caption(ABOUT)
    cases = {each.label: each for each in EXPERIMENTS if each.family == family}
    with heading(family, FAMILIES[family]):
        onward = st.container(width="content")
    recomputed = st.session_state.setdefault("recomputed", {})
    with st.container(horizontal=True, vertical_alignment="center"):
        case = Parameter(
            "case",
            next(iter(cases)),
            "The paper runs the experiment with each of these settings.",
            choices=tuple(cases),
        )
        experiment = cases[
            controls.control(case, key=family, buttons=True, label_visibility="collapsed")
        ]
        if st.button("Recompute"):
            with st.spinner("Recomputing…", show_time=True):
                recomputed |= reproduce([experiment], jobs=1, progress=meter.progress)
    with onward:
        next_step("Explore", "Open the first instance in Explore", _instance(experiment))

    st.session_state[SUBJECT] = experiment.name
    is_fresh = experiment.name in recomputed
    results = recomputed if is_fresh else stored_results()
    result = results[experiment.name]
    play(
        cache.cached(("paper", experiment.name), lambda: experiment_reel(experiment, result))
        if not is_fresh
        else experiment_reel(experiment, result)
    )
    st.table(result_table(experiment, results).style.format(precision=3), border="horizontal")
    origin = (
        "Recomputed in this visit."
        if is_fresh
        else "These are stored results of `learnmedian reproduce`. Recompute runs the experiment "
        "again, which takes up to a minute."
    )
    with words("below"):
        st.caption(f"{origin} {result_notes(experiment, result)}")
        show_guarantee()


def _instance(experiment: Experiment) -> dict[str, str]:
    settings = Settings(
        experiment.workload, experiment.k, experiment.seeds[0], tuple(experiment.parameters.items())
    )
    if experiment.kind in ("dynamic", "origin"):
        chart = "dynamic" if experiment.kind == "dynamic" else None
        return link.changed(settings.link, rounding="fractional", chart=chart)
    return link.changed(settings.link, fill=AUTHORS.fill)
