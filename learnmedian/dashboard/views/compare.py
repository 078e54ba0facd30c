"""The Compare page: learners on one workload, with means over seeds and sweeps of a setting."""

from functools import partial
from math import isnan

import pandas as pd
import streamlit as st

from learnmedian.core.parameters import Parameter
from learnmedian.core.text import number
from learnmedian.dashboard.component import play
from learnmedian.dashboard.page import heading, next_step, words
from learnmedian.dashboard.state import cache, link
from learnmedian.dashboard.state.studies import study_of
from learnmedian.dashboard.views import controls, sweeps
from learnmedian.dashboard.views.downloads import show_comparison_downloads
from learnmedian.dashboard.views.notes import show_notes, show_scoring
from learnmedian.dashboard.views.recovery import show_recovery
from learnmedian.display.figures.reels import compare_reel
from learnmedian.learners.catalog import USUAL_LEARNERS, label_of
from learnmedian.studies.exports import means_of
from learnmedian.studies.notes import TEST
from learnmedian.studies.results import Study
from learnmedian.studies.words import verdict_text

MAPS = Parameter(
    "maps",
    "apart",
    "Give each learner its own map, or draw all learners on one map.",
    choices=("apart", "overlaid"),
)
SEEDS = Parameter(
    "seeds",
    1,
    "With several seeds, each curve is the mean over the seeds, in a band of ± 1 standard error.",
    1,
    20,
)
SWEEP = Parameter(
    "sweep",
    "none",
    "Repeat the run for several values of one setting: k, the step size, the forgetting or the "
    "move cost.",
    choices=("none", "k", "step-size", "forgetting", "move-cost"),
)
_SHORT = {"step-size": "step", "move-cost": "price"}
_COLUMNS = {
    "ratio": "final ratio",
    "regret": "regret",
    "cost": "distance served",
    "changes": "center changes",
    "moved": "distance moved",
    "seconds": "seconds",
}


def show() -> None:
    """Draw the Compare page."""
    with st.sidebar:
        settings = controls.workload_controls()
        learners = controls.learners_control(USUAL_LEARNERS)
        controls.forgetting_control(learners)
        switches = controls.switches_control()
        overlay = controls.control(MAPS, buttons=True) == "overlaid"
        mass = controls.mass_control()
        seeds = controls.control(SEEDS, label="Seeds to average")
        sweep = controls.control(
            SWEEP, buttons=True, format_func=lambda name: _SHORT.get(name, name)
        )
        controls.detail_controls(settings)

    switches = cache.affordable_switches(settings, switches)
    runs = cache.get_runs({"seeds": settings.with_seeds(seeds)}, learners, switches)["seeds"]
    run, key = runs[0], (tuple(learners), seeds, switches)

    def reel() -> bytes:
        return compare_reel(run, overlay, runs[1:], mass)

    study, swept = study_of(settings, learners, seeds, switches), None
    if sweep != "none":
        swept = sweeps.sweep(sweep.replace("-", "_"), settings, learners, seeds, switches)
    over_prices = sweep == "move-cost"

    def show_trade_off() -> None:
        trade_off = partial(sweeps.trade_off, runs, swept if over_prices else None)
        play(cache.derived(settings, ("trade-off", over_prices, key), trade_off), "trade_off")

    sentence = f"A lower ratio is better, and a ratio of 1 matches the {run.comparator_name}."
    with heading("Which learner does best on the same points?", sentence):
        target = link.carried() | {"view": "diagram", "on": settings.workload}
        next_step("Study", "Vary the settings over many seeds, in Study", target)
    show_scoring(run)
    with st.container():  # first, so that choosing a sweep shows it
        if over_prices:
            show_trade_off()
        elif swept:
            chart = cache.derived(
                settings, (sweep, key), partial(sweeps.ratio_reel, settings, swept)
            )
            subject = settings.workload if sweep == "k" else ""  # the page's own would name one k
            play(chart, "sweep_chart", subject=subject)
    play(cache.derived(settings, ("compare", overlay, mass, key), reel))
    with words("below"):
        st.container(key="standings").table(_table(study), border="horizontal")
        with st.container():
            if seeds > 1:
                st.caption(_caption(study))
        with st.container():
            if not over_prices:
                show_trade_off()
        with st.container():
            show_recovery(settings, run)
        show_notes(run)
        show_comparison_downloads(settings, run, reel, study, swept)


def _caption(study: Study) -> str:
    seeds = study.design.seeds
    if not study.is_tested:
        return (
            f"All {len(seeds)} seeds give the same scores. Identical runs are not a random "
            "sample, so there is no standard error and no significance test."
        )
    return (
        f"Means of {len(seeds)} seeds, ± 1 standard error. Significance is by {TEST}. The maps, "
        f"the losses and the rounds to recover are those of seed {seeds[0]}."
    )


def _table(study: Study) -> pd.DataFrame:
    (row,), means = study.rows, means_of(study).set_index("learner")

    def cell(name: str, column: str) -> str:
        mean, error = means.loc[name, [column, f"{column}_error"]]
        if isnan(mean):
            return "no centers"
        spell = "{:,.3f}".format if column == "ratio" else number
        return spell(mean) + ("" if isnan(error) else f" ± {spell(error)}")

    names = study.design.names
    columns = {title: [cell(name, column) for name in names] for column, title in _COLUMNS.items()}
    if row.is_tested and len(names) > 1:
        verdicts = [verdict_text(row.standings[name], row.seeds) for name in names]
        columns = {"final ratio": columns["final ratio"], "verdict": verdicts} | columns
    return pd.DataFrame(columns, index=pd.Index(map(label_of, names), name="learner"))
