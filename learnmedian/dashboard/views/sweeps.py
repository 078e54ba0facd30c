"""Compare's charts over many runs: other seeds, and other values of one setting."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from learnmedian.core.options import FORGETTING_STOPS, OPTIONS
from learnmedian.dashboard.state import cache
from learnmedian.dashboard.state.settings import custom_learners, k_parameter
from learnmedian.display.figures import distances, timelines
from learnmedian.display.figures.reels import scene_of
from learnmedian.display.player.reel import Panel, pack
from learnmedian.evaluation import summary
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.catalog import FORGETFUL_LEARNERS

_STEP_SIZES = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0)
_PRICES = (0, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10)  # move_cost ÷ a round's mean total weight
_HEIGHT = "20rem"


def over_k(settings: Settings, learners: Sequence[str], seeds: int, switches: int) -> bytes:
    """Run the learners at several k, and return a packed reel of two charts against k.

    They show the final ratio and the mean distance, averaged over `seeds` seeds. The ratio is
    against centers that may switch `switches` times.
    """
    limits = k_parameter(settings.workload)
    tried = [k for k in sorted({1, 2, 3, 4, 6, 8, settings.k}) if limits.low <= k <= limits.high]
    runs = _run_all({k: replace(settings, k=k) for k in tried}, learners, seeds, switches)
    panels = [_ratios(runs, "k"), distances.distance_by_k_chart(runs)]
    if len(runs) < len(tried):
        panels[0].title += ". Larger k leaves too few points to score."
    for panel in panels:
        panel.figure.update_xaxes(tickvals=list(runs))
    return pack(panels, scene=f"k {settings.workload}", height=_HEIGHT)


def over_step_size(settings: Settings, learners: Sequence[str], seeds: int, switches: int) -> bytes:
    """Run the learners at several step sizes, and return a packed reel of their final ratios.

    The step size is that of the paper's learner. The ratios are averaged over `seeds` seeds.
    """
    variants = {size: settings.with_options(step_size=size) for size in _STEP_SIZES}
    axis = "the paper's step size, also inside adaptive (log scale)"
    panel = _ratios(_run_all(variants, learners, seeds, switches), axis)
    panel.figure.update_xaxes(type="log", tickvals=_STEP_SIZES)
    return pack([panel], scene=f"step {settings.workload}", height=_HEIGHT)


def over_forgetting(
    settings: Settings, learners: Sequence[str], seeds: int, switches: int
) -> bytes:
    """A packed reel of the final ratios, with the forgetful learner at each stop of its dial.

    That learner takes part even if it is not among the `learners`.
    """
    if not set(learners) & set(FORGETFUL_LEARNERS.values()):
        learners = [*learners, "forgetful"]
    stops = range(len(FORGETTING_STOPS))  # evenly spaced, as on the dial
    variants = {float(n): settings.with_options(forgetting=FORGETTING_STOPS[n]) for n in stops}
    axis = "forgetting, which is ours: 0 is the paper's learner"
    panel = _ratios(_run_all(variants, learners, seeds, switches), axis)
    panel.figure.update_xaxes(
        tickvals=list(stops), ticktext=[f"{each:g}" for each in FORGETTING_STOPS]
    )
    return pack([panel], scene=f"forgetting {settings.workload}", height=_HEIGHT)


def trade_off(settings: Settings, runs: Sequence[Run], over_prices: bool) -> bytes:
    """A packed reel of each learner's summed cost against the distance that its centers moved.

    `runs` has a run for each seed. `over_prices` adds a curve of the adaptive learner at several
    values of `move_cost`.
    """
    weight = np.mean([round_.weights.sum() for round_ in runs[0].workload.rounds])
    highest = OPTIONS["move_cost"].parameter.high
    prices = {min(float(f"{weight * each:.1g}"), highest) for each in _PRICES if over_prices}
    variants = {price: settings.with_options(move_cost=price) for price in sorted(prices)}
    priced = _run_all(variants, ["adaptive"], len(runs))
    return pack([distances.trade_off_chart(runs, priced)], scene=scene_of(runs[0]), height=_HEIGHT)


def _run_all(
    variants: dict[float, Settings], learners: Sequence[str], seeds: int, switches: int = 0
) -> dict[float, list[Run]]:
    """Run each variant with `seeds` seeds, stopping before the first whose k is too large."""
    groups = {value: settings.with_seeds(seeds) for value, settings in variants.items()}
    return cache.get_runs(
        dict(takewhile(lambda item: _is_scorable(item[1]), groups.items())), learners, switches
    )


def _is_scorable(group: Sequence[Settings]) -> bool:
    try:
        for settings in group:
            cache.get_workload(settings)
    except ValueError:
        return False
    return True


def _ratios(runs: dict[float, list[Run]], axis: str) -> Panel:
    by_seed = [[run.ratio for run in row] for row in zip(*runs.values(), strict=True)]
    bands = {
        name: summary.band([[ratio[name][-1] for ratio in row] for row in by_seed])
        for name in by_seed[0][0]
    }
    seeds = len(by_seed)
    title = f"Final ratio to the {next(iter(runs.values()))[0].comparator_name}"
    if seeds > 1:
        title += f", mean of {seeds} seeds ± 1 standard error"
    return timelines.band_chart("sweep", title, list(runs), bands, axis, tuple(custom_learners()))
