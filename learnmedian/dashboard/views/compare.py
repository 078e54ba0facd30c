"""Compare: any learners on one workload, over seeds and over a setting."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from learnmedian._base import MAX_SEED
from learnmedian.dashboard import controls, meter, store
from learnmedian.dashboard.figures import timelines
from learnmedian.dashboard.figures.reels import compare_reel, number
from learnmedian.dashboard.guests import guests
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.player.reel import SCREEN, pack
from learnmedian.dashboard.settings import Settings, k_parameter
from learnmedian.dashboard.views.recovery import show_recovery
from learnmedian.dashboard.views.takeaway import show_takeaway
from learnmedian.evaluation import summary
from learnmedian.evaluation.runs import Run
from learnmedian.workloads.parameters import Parameter

USUAL_LEARNERS = ("deterministic", "adaptive", "leader", "previous")
MAPS = Parameter(
    "maps", "apart", "A map for each learner, or all on one.", choices=("apart", "overlaid")
)
SEEDS = Parameter(
    "seeds", 1, "With more than one, curves are means over that many seeds, in bands.", 1, 10
)
SWEEP = Parameter(
    "sweep",
    "none",
    "Draw the final ratio against k, or against the paper's step size.",
    choices=("none", "k", "step-size"),
)
_STEP_SIZES = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0)
_COLUMNS = {
    "ratio": "final ratio",
    "regret": "regret",
    "changes": "center changes",
    "moved": "distance moved",
    "seconds": "seconds",
}


def show() -> None:
    """The page."""
    with st.sidebar:
        settings = controls.workload_controls()
        learners = controls.learners_control(USUAL_LEARNERS)
        overlay = controls.control(MAPS, buttons=True) == "overlaid"
        seeds = controls.control(SEEDS, label="Seeds to average")
        sweep = controls.control(SWEEP, buttons=True)
        controls.detail_controls(settings)

    runs = [store.get_run(each, learners) for each in meter.each("Seed", _seeded(settings, seeds))]
    run, key = runs[0], (tuple(learners), seeds)

    def reel() -> bytes:
        bands = {name: summary.band([each.ratio[name] for each in runs]) for name in learners}
        ratio = timelines.seeds_chart(run, bands, seeds) if seeds > 1 else None
        # A short table fits under the figures. With many learners the figures need the room.
        height = "max(23rem, 100vh - 25rem)" if len(learners) <= 4 else SCREEN
        return compare_reel(run, overlay, ratio, height=height)

    play(store.derived(settings, ("compare", overlay, key), reel))
    st.table(store.derived(settings, ("table", key), lambda: _table(runs)), border="horizontal")
    with st.container():
        if seeds > 1:
            st.caption(
                f"Means of {seeds} seeds, ± 1 standard error. The maps, the losses and the rounds "
                f"to recover are seed {settings.seed}'s."
            )
    with st.container():
        if sweep != "none":
            swept = partial(_sweep, settings, learners, seeds, sweep)
            play(store.derived(settings, (sweep, key), swept), "sweep_chart")
    with st.container():
        show_recovery(settings, run)
    controls.show_notes(run)
    show_takeaway(settings, run)


def _seeded(settings: Settings, seeds: int) -> list[Settings]:
    return [replace(settings, seed=(settings.seed + i) % (MAX_SEED + 1)) for i in range(seeds)]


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
    return pd.DataFrame(columns, index=pd.Index(names, name="learner"))


def _sweep(settings: Settings, learners: Sequence[str], seeds: int, sweep: str) -> bytes:
    if sweep == "k":
        limits = k_parameter(settings.workload)
        tried = sorted({1, 2, 3, 4, 6, 8, settings.k})
        variants = {
            float(k): replace(settings, k=k) for k in tried if limits.low <= k <= limits.high
        }
    else:
        variants = {size: settings.with_options(step_size=size) for size in _STEP_SIZES}
    finals = {}
    for value in meter.each("Setting", list(variants)):
        seeded = _seeded(variants[value], seeds)
        try:
            for each in seeded:
                store.get_workload(each)
        except ValueError:
            break  # k has outgrown the points, and the chart says where it stops
        finals[value] = [store.get_run(each, learners).ratio for each in seeded]
    bands = {
        name: summary.band([[finals[value][i][name][-1] for value in finals] for i in range(seeds)])
        for name in learners
    }
    title = "Final ratio" + f", mean of {seeds} seeds ± 1 standard error" * (seeds > 1)
    title += ". Larger k leaves too few points to score." * (len(finals) < len(variants))
    axis = (
        "k"
        if sweep == "k"
        else "step size (log scale; the paper's learner has one, also inside adaptive)"
    )
    panel = timelines.band_chart("sweep", title, list(finals), bands, axis, tuple(guests()))
    panel.figure.update_xaxes(type="linear" if sweep == "k" else "log", tickvals=list(finals))
    return pack([panel], height="20rem")
