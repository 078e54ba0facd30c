"""Compare's charts over many runs: other seeds, and other values of one setting."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from learnmedian._base import MAX_SEED
from learnmedian.dashboard import meter, store
from learnmedian.dashboard.figures import distances, timelines
from learnmedian.dashboard.guests import guests
from learnmedian.dashboard.player.reel import Panel, pack
from learnmedian.dashboard.settings import Settings, k_parameter
from learnmedian.evaluation import summary
from learnmedian.evaluation.runs import Run
from learnmedian.problem import HIGHEST_PRICE

_STEP_SIZES = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0)
_PRICES = (0, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10)  # in rounds' worth of weight
_HEIGHT = "20rem"


def seeded(settings: Settings, seeds: int) -> list[Settings]:
    """The settings with this seed and those after it."""
    return [replace(settings, seed=(settings.seed + i) % (MAX_SEED + 1)) for i in range(seeds)]


def over_k(settings: Settings, learners: Sequence[str], seeds: int) -> bytes:
    """The final ratio and the mean distance against k."""
    limits = k_parameter(settings.workload)
    tried = [k for k in sorted({1, 2, 3, 4, 6, 8, settings.k}) if limits.low <= k <= limits.high]
    runs = _run_all({k: replace(settings, k=k) for k in tried}, learners, seeds)
    panels = [_ratios(runs, "k"), distances.distance_by_k_chart(runs)]
    panels[0].title += ". Larger k leaves too few points to score." * (len(runs) < len(tried))
    for panel in panels:
        panel.figure.update_xaxes(tickvals=list(runs))
    return pack(panels, height=_HEIGHT)


def over_step_size(settings: Settings, learners: Sequence[str], seeds: int) -> bytes:
    """The final ratio against the step size of the paper's learner."""
    variants = {size: settings.with_options(step_size=size) for size in _STEP_SIZES}
    axis = "step size (log scale; the paper's learner has one, also inside adaptive)"
    panel = _ratios(_run_all(variants, learners, seeds), axis)
    panel.figure.update_xaxes(type="log", tickvals=_STEP_SIZES)
    return pack([panel], height=_HEIGHT)


def trade_off(settings: Settings, runs: Sequence[Run], over_prices: bool) -> bytes:
    """Distance served against distance moved, and if asked the adaptive learner at many prices."""
    weight = np.mean([round_.weights.sum() for round_ in runs[0].workload.rounds])
    prices = {min(float(f"{weight * each:.1g}"), HIGHEST_PRICE) for each in _PRICES if over_prices}
    variants = {price: settings.with_options(move_cost=price) for price in sorted(prices)}
    priced = _run_all(variants, ["adaptive"], len(runs))
    return pack([distances.trade_off_chart(runs, priced)], height=_HEIGHT)


def _run_all(
    variants: dict[float, Settings], learners: Sequence[str], seeds: int
) -> dict[float, list[Run]]:
    runs = {}
    for value in meter.each("Setting", list(variants)):
        each_seed = seeded(variants[value], seeds)
        try:
            for each in each_seed:
                store.get_workload(each)
        except ValueError:
            break  # k has outgrown the points, and the chart says where it stops
        runs[value] = [store.get_run(each, learners) for each in each_seed]
    return runs


def _ratios(runs: dict[float, list[Run]], axis: str) -> Panel:
    by_seed = [[run.ratio for run in row] for row in zip(*runs.values(), strict=True)]
    bands = {
        name: summary.band([[ratio[name][-1] for ratio in row] for row in by_seed])
        for name in by_seed[0][0]
    }
    seeds = len(by_seed)
    title = "Final ratio" + f", mean of {seeds} seeds ± 1 standard error" * (seeds > 1)
    return timelines.band_chart("sweep", title, list(runs), bands, axis, tuple(guests()))
