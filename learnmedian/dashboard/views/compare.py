"""The Compare page: learners on one workload, with means over seeds and sweeps of a setting."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from learnmedian.core.parameters import Parameter
from learnmedian.core.text import number
from learnmedian.dashboard.component import play
from learnmedian.dashboard.page import heading, next_step, words
from learnmedian.dashboard.state import cache, link
from learnmedian.dashboard.views import controls, sweeps
from learnmedian.dashboard.views.notes import show_notes, show_scoring
from learnmedian.dashboard.views.recovery import show_recovery
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.display.figures.reels import compare_reel
from learnmedian.evaluation import summary
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.studies.ranking import rank
from learnmedian.evaluation.studies.words import verdict_text
from learnmedian.learners.catalog import USUAL_LEARNERS, label_of

MAPS = Parameter(
    "maps", "apart", "A map for each learner, or all on one.", choices=("apart", "overlaid")
)
SEEDS = Parameter(
    "seeds", 1, "With more than one, curves are means over that many seeds, in bands.", 1, 20
)
SWEEP = Parameter(
    "sweep",
    "none",
    "Run again at other values of k, of the paper's step size, of our forgetting, or of the price "
    "of moving.",
    choices=("none", "k", "step-size", "forgetting", "move-cost"),
)
_SWEEPS = {
    "k": sweeps.over_k,
    "step-size": sweeps.over_step_size,
    "forgetting": sweeps.over_forgetting,
}
_SHORT = {"step-size": "step", "move-cost": "price"}
_COLUMNS = {
    "ratio": "final ratio",
    "regret": "regret",
    "served": "distance served",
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

    def show_trade_off() -> None:
        trade_off = partial(sweeps.trade_off, settings, runs, over_prices)
        play(cache.derived(settings, ("trade-off", over_prices, key), trade_off), "trade_off")

    sentence = f"A lower ratio is better, and a ratio of 1 matches the {run.comparator_name}."
    with heading("Which learner does best on the same points?", sentence):
        target = link.carried() | {"view": "diagram", "on": settings.workload}
        next_step("Study", "Vary the settings over many seeds, in Study", target)
    show_scoring(run)
    over_prices = sweep == "move-cost"
    with st.container():  # first, so that choosing a sweep shows it
        if sweep in _SWEEPS:
            swept = partial(_SWEEPS[sweep], settings, learners, seeds, switches)
            subject = settings.workload if sweep == "k" else ""  # the page's own would name one k
            play(cache.derived(settings, (sweep, key), swept), "sweep_chart", subject=subject)
        elif over_prices:
            show_trade_off()
    play(cache.derived(settings, ("compare", overlay, mass, key), reel))
    with words("below"):
        table = cache.derived(settings, ("table", key), lambda: _table(runs))
        st.container(key="standings").table(table, border="horizontal")
        with st.container():
            if seeds > 1:
                st.caption(
                    f"Means of {seeds} seeds, ± 1 standard error. “Behind” is said only if the "
                    "difference, paired by seed, is sure. The maps, the losses and the rounds to "
                    f"recover are seed {settings.seed}'s."
                )
        with st.container():
            if not over_prices:
                show_trade_off()
        with st.container():
            show_recovery(settings, run)
        show_notes(run)
        show_takeaway(settings, run, reel)


def _table(runs: Sequence[Run]) -> pd.DataFrame:
    summaries = [summary.summarise(run) for run in runs]

    def cell(name: str, column: str) -> str:
        values = [each[name][column] for each in summaries]
        if values[0] is None:
            return "no centers"
        mean, error = (part[0] for part in summary.band(values))
        spell = "{:,.3f}".format if column == "ratio" else number
        return spell(mean) + (f" ± {spell(error)}" if len(runs) > 1 else "")

    names = runs[0].learners
    columns = {title: [cell(name, column) for name in names] for column, title in _COLUMNS.items()}
    if len(runs) > 1 and len(names) > 1:
        standings = rank({name: [each[name]["ratio"] for each in summaries] for name in names})
        verdicts = [verdict_text(standings[name], len(runs)) for name in names]
        columns = {"final ratio": columns["final ratio"], "verdict": verdicts} | columns
    return pd.DataFrame(columns, index=pd.Index(map(label_of, names), name="learner"))
