"""The Drift lab's reel: the map, two charts, and a timeline with a bar for each effect."""

from collections.abc import Sequence

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.problem import Problem
from learnmedian.display.figures import style, timelines
from learnmedian.display.figures.frames import frame_rounds, run_frames, shown_rounds
from learnmedian.display.figures.maps import map_patch, round_map
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import score_charts
from learnmedian.display.player.reel import Column, Frames, Panel, pack, pack_patch
from learnmedian.evaluation.provisional import PlayedRound
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import label_of
from learnmedian.workloads.scenarios.schema import Scenario, numbers_of
from learnmedian.workloads.workload import Workload

_LEAST_LANES = 3


def lab_reel(scenario: Scenario, run: Run, holder: str, scene: str) -> bytes:
    """The Drift lab's packed reel: the map and score charts of `run`, and the effects' timeline.

    `holder` is the learner whose mass is drawn, or "". `scene` is as in `pack`.
    """
    panel = round_map(
        run, Plane(run.workload), shown_rounds(run), run.learners, sites=0, holder=holder
    )
    ratio, loss = score_charts(run)
    for place, name in enumerate(run.learners):  # for the browser to fill in from a `lab_patch`
        curve = timelines.learner_curve(
            name, [], np.empty(0), 2, run.custom_names, uid=f"estimate{place}"
        )
        loss.figure.add_trace(curve.update(line_dash="dot", marker_maxdisplayed=6))
    return _pack(scenario, panel, [ratio, loss], run_frames(run), run.workload.sites, scene)


def lab_patch(played: Sequence[PlayedRound], workload: Workload, problem: Problem) -> bytes:
    """A packed patch of consecutive frames, to show over a `lab_reel` while it is out of date."""
    frames = len(frame_rounds(len(workload.rounds) - 1))
    decimals = 1 if problem.options.objective == "ratio" else 0
    readouts = [
        "loss this round, provisionally: "
        + " · ".join(f"{label_of(n)} {loss:,.{decimals}f}" for n, loss in each.losses.items())
        for each in played
    ]
    losses = [[round(loss, 3) for loss in each.losses.values()] for each in played]
    return pack_patch(map_patch(played, Plane(workload), frames), readouts=readouts, losses=losses)


def empty_reel(scenario: Scenario, rounds: Ints, places: Floats, scene: str) -> bytes:
    """The panels of `lab_reel` with no run, so that a scenario that cannot run can be edited.

    `rounds` are the slider's positions, and `places` are coordinates that the map must include.
    """
    figure = style.new_figure("x", "y", legend_below=True)
    figure.update_layout(yaxis_scaleanchor="x")
    charts = [
        Panel(name, style.CHARTS[name], timelines.time_axis(int(rounds[-1]), name), timeline=True)
        for name in ("ratio", "loss")
    ]
    for chart in charts:
        chart.figure.update_yaxes(range=[0, 2])
    counters = [f"round {t:,} of {rounds[-1]:,}" for t in rounds]
    frames = Frames(
        "Round", rounds.tolist(), counters, ["no run yet"] * len(rounds), [""] * len(rounds)
    )
    return _pack(scenario, Panel("map", "The plane", figure), charts, frames, places, scene)


def _pack(
    scenario: Scenario,
    panel: Panel,
    charts: list[Panel],
    frames: Frames,
    places: Floats,
    scene: str,
) -> bytes:
    # The axes run from -5 to 105, and wider in steps of 20 to hold every place.
    low = min(-5, 20 * np.floor((places.min(initial=0) + 5) / 20) - 5)
    high = max(105, 20 * np.ceil((places.max(initial=0) - 5) / 20) + 5)
    axis = {"range": [low, high], "constrain": "domain", "showgrid": False, "title": None}
    axis |= {"showline": True, "linecolor": style.FAINT, "mirror": True, "hoverformat": ".1f"}
    panel.figure.update_layout(xaxis=axis, yaxis=axis, margin={"l": 30, "b": 76})
    panel.figure.update_yaxes(automargin=False)
    panel.clickable = panel.steady = True
    for chart, grow in zip(charts, (1.35, 1.05), strict=True):
        chart.figure.update_xaxes(title=None)
        chart.grow = grow
    return pack(
        [panel, Column([*charts, _timeline(scenario, int(frames.values[-1]))])],
        frames,
        scene=scene,
        linked=True,
        height="max(28rem, 100vh - 18.5rem)",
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
    return Panel("effects", title, figure, timeline=True, grow=1.05)
