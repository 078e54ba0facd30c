"""Compare's sweeps: the same learners at other values of one setting, as a study and as charts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile

import numpy as np

from learnmedian.core.options import FORGETTING_STOPS, OPTIONS
from learnmedian.dashboard.state import cache
from learnmedian.dashboard.state.settings import custom_learners, k_parameter
from learnmedian.dashboard.state.studies import study_of
from learnmedian.display.figures import distances, timelines
from learnmedian.display.figures.reels import scene_of
from learnmedian.display.player.reel import Panel, pack
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.evaluation.summary import Band
from learnmedian.learners.catalog import FORGETFUL_LEARNERS
from learnmedian.studies.results import Study
from learnmedian.studies.words import comparator

_STEP_SIZES = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0)
_PRICES = (0, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10)  # move_cost ÷ a round's mean total weight
_HEIGHT = "20rem"


def sweep(
    name: str, settings: Settings, learners: Sequence[str], seeds: int, switches: int
) -> Study:
    """Run the study that varies "k", "step_size", "forgetting" or "move_cost".

    The forgetful learner always takes part in the sweep of its dial. The sweep of the price of
    moving is of the adaptive learner alone, which is the one that heeds it.
    """
    values: Sequence[float] = _STEP_SIZES
    if name == "k":
        scorable = takewhile(partial(_is_scorable, settings.with_seeds(seeds)), _ks(settings))
        values = cache.derived(settings, ("ks", seeds), lambda: list(scorable))
    elif name == "forgetting":
        values = FORGETTING_STOPS
        if not set(learners) & set(FORGETFUL_LEARNERS.values()):
            learners = [*learners, "forgetful"]
    elif name == "move_cost":
        weight = np.mean([each.weights.sum() for each in cache.get_workload(settings).rounds])
        highest = OPTIONS["move_cost"].parameter.high
        values = sorted({min(float(f"{weight * each:.1g}"), highest) for each in _PRICES})
        learners = ["adaptive"]
    return study_of(settings, learners, seeds, switches, {name: values})


def ratio_reel(settings: Settings, study: Study) -> bytes:
    """A packed reel of the final ratios in a `sweep`. One of k also charts the mean distance."""
    ((name, values),) = study.design.vary.items()
    if name == "step_size":
        panels = [_ratios(study, values, "the paper's step size, also inside adaptive (log scale)")]
        panels[0].figure.update_xaxes(type="log", tickvals=values)
    elif name == "forgetting":
        stops = list(range(len(values)))  # evenly spaced, as on the dial
        panels = [_ratios(study, stops, "forgetting, which is ours: 0 is the paper's learner")]
        panels[0].figure.update_xaxes(tickvals=stops, ticktext=[f"{each:g}" for each in values])
    else:
        panels = [_ratios(study, values, "k"), distances.distance_by_k_chart(_runs(study))]
        if len(values) < len(_ks(settings)):
            panels[0].title += ". Larger k leaves too few points to score."
        for panel in panels:
            panel.figure.update_xaxes(tickvals=values)
    return pack(panels, scene=f"{name} {settings.workload}", height=_HEIGHT)


def trade_off(runs: Sequence[Run], priced: Study | None) -> bytes:
    """A packed reel of each learner's summed cost against the distance that its centers moved.

    `runs` has a run for each seed. `priced` is the `sweep` of `move_cost`, which adds a curve.
    """
    chart = distances.trade_off_chart(runs, _runs(priced) if priced else {})
    return pack([chart], scene=scene_of(runs[0]), height=_HEIGHT)


def _ks(settings: Settings) -> list[int]:
    limits = k_parameter(settings.workload)
    return [k for k in sorted({1, 2, 3, 4, 6, 8, settings.k}) if limits.low <= k <= limits.high]


def _is_scorable(group: Sequence[Settings], k: int) -> bool:
    try:
        for settings in group:
            cache.get_workload(replace(settings, k=k))
    except ValueError:
        return False
    return True


def _runs(study: Study) -> dict[float, list[Run]]:
    """The whole runs of a sweep, with a list for each value."""
    design = study.design
    (values,) = design.vary.values()
    groups = ([replace(case.settings, seed=seed) for seed in design.seeds] for case in design.cases)
    return cache.get_runs(dict(zip(values, groups, strict=True)), design.names)


def _ratios(study: Study, places: Sequence[float], axis: str) -> Panel:
    design, bands = study.design, {}
    if errors := [score.error for *_, score in study.each_score() if score.error]:
        raise ValueError(errors[0])
    for name in design.names:
        mean, error = np.transpose([row.standings[name][:2] for row in study.rows])
        bands[name] = Band(mean, np.nan_to_num(error))
    title = f"Final ratio to the {comparator(design)}"
    if design.seeds[1:]:
        title += f", {timelines.over_seeds(bands, len(design.seeds))}"
    return timelines.band_chart("sweep", title, places, bands, axis, tuple(custom_learners()))
