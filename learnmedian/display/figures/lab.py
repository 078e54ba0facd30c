"""The Drift lab's reel: a map for each learner, two charts, and a timeline of the effects."""

from collections.abc import Sequence

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.problem import Problem
from learnmedian.display.figures import layers, maps, style, timelines
from learnmedian.display.figures.frames import frame_rounds, loss_texts, run_frames, shown_rounds
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import arranged
from learnmedian.display.player.reel import INK, Column, Frames, Panel, Score, pack, pack_patch
from learnmedian.evaluation.provisional import PlayedRound
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import label_of
from learnmedian.workloads.scenarios.schema import Scenario, numbers_of
from learnmedian.workloads.workload import Workload

_LEAST_LANES = 3
_TITLES = {"ratio": "Cumulative ratio", "loss": "Loss in each round"}
_PROVISIONAL = {
    "titles": {"ratio": "Cumulative ratio before this change", "loss": "Loss, provisionally"},
    "caption": "The maps are final. The scores follow once the optima are found.",
}
_ESTIMATE = "An estimate, since this round's optimum is not known yet."


def lab_reel(scenario: Scenario, run: Run, mass: str, scene: str) -> bytes:
    """The Drift lab's packed reel: the maps and score charts of `run`, and the effects' timeline.

    `mass` is "heat" or "discs", and `scene` is as in `pack`.
    """
    # Here the clusters have numbers, so the centers must not.
    tiles = maps.side_by_side(run, Plane(run.workload), shown_rounds(run), mass, has_numbers=False)
    charts = [timelines.score_chart(run, name, is_narrow=True) for name in _TITLES]
    return _pack(scenario, tiles, charts, run_frames(run), run.workload.sites, scene)


def lab_patch(
    played: Sequence[PlayedRound], workload: Workload, problem: Problem, mass: str
) -> bytes:
    """A packed patch of consecutive frames, to show over a `lab_reel` while it is out of date.

    It needs no optima. So its losses are estimates, and it has no ratios and no best fixed centers.
    """
    plane, count = Plane(workload), len(frame_rounds(len(workload.rounds) - 1))
    panels, scores, losses = {}, [], {}
    for place, name in enumerate(played[0].losses):
        frames = [
            MapFrame.on(
                plane, layers.thinned(e.points, count), e.centers.get(name), e.masses.get(name)
            )
            for e in played
        ]
        panel, own = maps.tile_name(place), np.array([each.losses[name] for each in played])
        panels[panel] = maps.learner_layers(frames, style.MASS, problem.k, mass)
        estimates = [f"≈{each}" for each in loss_texts(problem.options, own)]
        scores.append(Score("loss now", estimates, _ESTIMATE, panel))
        scores.append(Score("ratio so far", ["…"] * len(played), "", panel))
        losses[f"learner{place}"] = own.round(3).tolist()
    return pack_patch(panels, scores, length=len(played), losses=losses, **_PROVISIONAL)


def empty_reel(
    scenario: Scenario, learners: Sequence[str], rounds: Ints, places: Floats, scene: str
) -> bytes:
    """The panels of `lab_reel` with no run, so that a scenario that cannot run can be edited.

    `rounds` are the slider's positions, and `places` are coordinates that the maps must include.
    """
    panels = []
    for place, name in enumerate(learners):
        figure = style.new_figure("x", "y").update_layout(yaxis_scaleanchor="x")
        panels.append(maps.as_tile(figure, place, label_of(name), INK))
    charts = [
        Panel(name, title, timelines.time_axis(int(rounds[-1]), name), timeline=True)
        for name, title in _TITLES.items()
    ]
    for chart in charts:
        chart.figure.update_yaxes(range=[0, 2])
    counters = [f"round {t:,} of {rounds[-1]:,}" for t in rounds]
    waiting = [Score("no run yet", ["–"] * len(rounds), "", each.name) for each in panels]
    frames = Frames("Round", rounds.tolist(), counters, waiting, [""] * len(rounds))
    tiles = maps.tiled(panels, {"": "There is no run yet."})
    return _pack(scenario, tiles, charts, frames, places, scene)


def _pack(
    scenario: Scenario,
    tiles: Column,
    charts: list[Panel],
    frames: Frames,
    places: Floats,
    scene: str,
) -> bytes:
    # The axes run from -5 to 105, and wider in steps of 20 to hold every place.
    low = min(-5, 20 * np.floor((places.min(initial=0) + 5) / 20) - 5)
    high = max(105, 20 * np.ceil((places.max(initial=0) - 5) / 20) + 5)
    axis = {"range": [low, high], "constrain": "domain", "hoverformat": ".1f"}
    for panel in tiles.panels:
        panel.figure.update_layout(xaxis=axis, yaxis=axis)
        panel.clickable = panel.steady = True
    ratio, loss, effects = *charts, _timeline(scenario, int(frames.values[-1]))
    for chart in charts:
        chart.figure.update_xaxes(title=None)
    if len(tiles.panels) > 1:  # side by side, the ratio's labels serve all three
        loss.labels, ratio.grow, loss.grow, effects.grow = {}, 1.15, 0.9, 1.15
        loss.figure.update_layout(showlegend=False, margin={"l": 40, "r": 8})
        effects.figure.update_layout(margin_r=8)
    return pack(
        arranged(tiles, [ratio, loss, effects]),
        frames,
        scene=scene,
        linked=True,
        height="max(27rem, 100vh - 13.2rem + var(--lm-freed, 0rem) / 2)",
    )


def _timeline(scenario: Scenario, length: int) -> Panel:
    """A chart with an empty lane for each cluster, in which lab-bars.js draws its effects."""
    numbers, figure = sorted(numbers_of(scenario)), timelines.time_axis(length, "cluster")
    figure.update_xaxes(fixedrange=True, title=None)
    figure.update_yaxes(
        range=[max(len(numbers), _LEAST_LANES) - 0.5, -0.5],
        tickvals=list(range(len(numbers))),
        ticktext=[f"cluster {number}" for number in numbers],
        tickfont_size=10.5 if len(numbers) < 9 else 8,
        title=None,
        showgrid=False,
        fixedrange=True,
        automargin=False,
    )
    for lane in range(0, len(numbers), 2):
        stripe = {"xref": "paper", "x0": 0, "x1": 1, "y0": lane - 0.5, "y1": lane + 0.5}
        figure.add_shape(type="rect", fillcolor=style.GRID, opacity=0.4, line_width=0, **stripe)
    title = (
        "Effects: drag a bar, or stretch it by either end"
        if scenario["effects"]
        else "No effects yet. Press Play and drag a cluster."
    )
    return Panel("effects", title, figure, timeline=True, least=(0, 80))
