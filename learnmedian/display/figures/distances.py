"""Charts in units of distance, which the ratio hides."""

from collections.abc import Mapping, Sequence

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.display.figures import style, timelines
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import INK, Panel
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import band
from learnmedian.learners.catalog import label_of


def trade_off_chart(runs: Sequence[Run], priced: Mapping[float, Sequence[Run]]) -> Panel:
    """A chart of each learner's summed cost against the distance that its centers moved.

    The values are means over `runs`, which differ in their seeds. `priced` maps values of
    `move_cost` to runs of the adaptive learner alone, which are drawn as one curve. It may be
    empty.
    """
    first, unit = runs[0], _unit(runs[0])
    figure = style.new_figure(f"distance that the centers moved{unit}", f"distance served{unit}")
    hover = "moved %{x:,.4~r}, served %{y:,.4~r}"
    if priced:
        places = np.array([_place(each, "adaptive") for each in priced.values()])
        curve = style.lines("adaptive, at each price", look_of("adaptive").colour, places, 2)
        labels = [f"{price:g}" for price in priced]
        # The labels of nearly coincident markers would overlap, so only the first is written.
        apart = np.abs(np.diff(places / np.ptp(places, axis=0).clip(1e-300), axis=0)).max(axis=1)
        curve.update(
            mode="lines+markers+text",
            text=np.where([True, *(apart > 0.04)], labels, ""),
            customdata=labels,
            textposition="top right",
            cliponaxis=False,
            hoverinfo=None,
            hovertemplate=f"price %{{customdata}}: {hover}<extra></extra>",
        )
        figure.add_trace(curve)
    named = f"{style.NAME}<br>{hover}<extra></extra>"
    for name in first.centers:
        marker, place = style.learner_marker(name, 16, first.custom_names), _place(runs, name)[None]
        figure.add_trace(
            style.dots(style.plain(label_of(name)), marker, place, hovertemplate=named)
        )
    fixed = np.array([[0, np.mean([_fixed_distance(run) for run in runs])]])
    figure.add_trace(
        style.dots(style.HINDSIGHT, style.hindsight_marker(), fixed, hovertemplate=named)
    )
    title = "Distance served against distance moved, over the whole run (lower left is better)"
    return Panel("trade-off", title, figure)


def distance_by_k_chart(runs: Mapping[float, Sequence[Run]]) -> Panel:
    """A chart of the mean distance from a point to its center against k.

    `runs` maps each k to runs of different seeds, which are averaged.
    """
    ks, first = list(runs), next(iter(runs.values()))[0]
    by_seed = [
        [(run, sum(each.weights.sum() for each in run.workload.rounds[1:])) for run in seeded]
        for seeded in zip(*runs.values(), strict=True)
    ]
    figure = style.new_figure("k", f"distance{_unit(first)}")
    for name in first.learners:
        means = band([[run.cost[name].sum() / weight for run, weight in row] for row in by_seed])
        timelines.add_band(figure, ks, means, look_of(name, first.custom_names).colour, name)
        curve = timelines.learner_curve(
            name, ks, means.mean, custom_names=first.custom_names, legendgroup=name
        )
        figure.add_trace(curve)
    fixed = band([[_fixed_distance(run) / weight for run, weight in row] for row in by_seed])
    places = np.column_stack([ks, fixed.mean])
    figure.add_trace(style.lines(style.HINDSIGHT, INK, places, 1.5, "dash", hoverinfo="x+y"))
    figure.update_yaxes(rangemode="tozero")
    return Panel("distance", "Mean distance from a point to its center", figure)


def _place(runs: Sequence[Run], name: str) -> Floats:
    means: Floats = np.mean([(run.moved[name].sum(), run.cost[name].sum()) for run in runs], axis=0)
    return means


def _fixed_distance(run: Run) -> float:
    return float(run.optima.hindsight_loss @ run.optima.scales)


def _unit(run: Run) -> str:
    return ", km" if run.workload.metric.on_earth else ""
