"""The Drift lab's reel: the map, two charts, and a timeline with a bar for each effect."""

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.display.figures import style, timelines
from learnmedian.display.figures.maps import round_map
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import run_frames, score_charts, shown_rounds
from learnmedian.display.player.reel import Column, Frames, Panel, pack
from learnmedian.evaluation.runs import Run
from learnmedian.workloads.scenarios.schema import Scenario


def lab_reel(scenario: Scenario, run: Run) -> bytes:
    """The Drift lab's packed reel: the map and score charts of `run`, and the effects' timeline."""
    rounds = shown_rounds(run)
    panel = round_map(run, Plane(run.workload), rounds, run.learners, sites=0)
    return _pack(scenario, panel, score_charts(run), run_frames(run), run.workload.sites)


def empty_reel(scenario: Scenario, rounds: Ints, places: Floats) -> bytes:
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
    return _pack(scenario, Panel("map", "The plane", figure), charts, frames, places)


def _pack(
    scenario: Scenario, panel: Panel, charts: list[Panel], frames: Frames, places: Floats
) -> bytes:
    # The axes grow in steps and only when they must, so that dragging seldom shifts the map.
    low = min(-5, 20 * np.floor((places.min(initial=0) + 5) / 20) - 5)
    high = max(105, 20 * np.ceil((places.max(initial=0) - 5) / 20) + 5)
    axis = {"range": [low, high], "constrain": "domain", "showgrid": False, "title": None}
    axis |= {"showline": True, "linecolor": style.FAINT, "mirror": True}
    panel.figure.update_layout(xaxis=axis, yaxis=axis, margin={"l": 30, "b": 76})
    panel.figure.update_yaxes(automargin=False)
    panel.clickable = True
    for chart, grow in zip(charts, (1.45, 1), strict=True):
        chart.figure.update_xaxes(title=None)
        chart.grow = grow
    return pack(
        [panel, Column([*charts, _timeline(scenario, int(frames.values[-1]))])],
        frames,
        scene=f"lab {scenario['rounds']}",
        linked=True,
        height="max(28rem, 100vh - 16.5rem)",
    )


def _timeline(scenario: Scenario, length: int) -> Panel:
    owners = bar_rows(scenario)[1]
    figure, rows = timelines.time_axis(length, "cluster"), max(len(owners), 3)
    figure.update_xaxes(fixedrange=True, title=None)
    figure.update_yaxes(
        range=[rows - 0.5, -0.5],
        tickvals=list(range(len(owners))),
        ticktext=[f"cluster {owner}" for owner in owners],
        tickfont_size=10.5,
        title=None,
        showgrid=False,
        fixedrange=True,
        automargin=False,
    )
    title = (
        "Effects: drag a bar, or stretch it by either end"
        if owners
        else "No effects yet. Go to a later round and drag a cluster."
    )
    return Panel("effects", title, figure, timeline=True, grow=0.35 + 0.15 * rows)


def bar_rows(scenario: Scenario) -> tuple[list[int], list[int]]:
    """Assign the effects' bars to rows of the timeline, so that no two overlap.

    Returns each effect's row (from 0), and the number (from 1) of each row's cluster.
    """
    effects, gap = scenario["effects"], scenario["rounds"] / 3
    rows, owners, ends = [0] * len(effects), list[int](), list[float]()
    for index, effect in sorted(enumerate(effects), key=lambda e: (e[1]["cluster"], e[1]["start"])):
        free = (
            row
            for row, owner in enumerate(owners)
            if owner == effect["cluster"] and ends[row] < effect["start"]
        )
        rows[index] = row = next(free, len(owners))
        owners[row : row + 1] = [effect["cluster"]]
        ends[row : row + 1] = [max(effect["end"] + gap / 5, effect["start"] + gap)]
    return rows, owners
