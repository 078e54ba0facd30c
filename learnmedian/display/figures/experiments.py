"""The paper's experiments, drawn as the paper draws them."""

from typing import Any

import numpy as np

from learnmedian.display.figures import layers, style, timelines
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import INK, Panel, pack
from learnmedian.evaluation.reproduction.experiments import Experiment
from learnmedian.evaluation.settings import make_workload
from learnmedian.evaluation.summary import Band
from learnmedian.learners.catalog import label_of


def experiment_reel(experiment: Experiment, result: dict[str, Any]) -> bytes:
    """A packed reel of an experiment's one or two figures. `result` is its entry in `Results`."""
    x = np.array(result["x"])
    bands = {
        name: Band(np.array(curve), np.array(result["errors"][name]))
        for name, curve in result["curves"].items()
    }
    spread = f"mean of {len(experiment.seeds)} instances, in a band of ± 1 standard error"
    if experiment.kind == "timing":
        figure = style.new_figure("n, the number of sites (a round shows a tenth)", "seconds")
        for number, (name, each) in enumerate(bands.items()):
            figure.add_scatter(x=x, y=each.mean, name=name, line=timelines.group_line(number))
        figure.update_yaxes(rangemode="tozero")
        panels = [
            Panel("timing", "Time for all rounds: the reduction, and the learning after it", figure)
        ]
    elif experiment.kind == "origin":
        figure = style.new_figure("round", "mass")
        timelines.add_band(figure, x, bands["origin"], style.MASS, "origin")
        figure.add_trace(timelines.learner_curve("fractional", x, bands["origin"].mean))
        figure.update_yaxes(range=[-0.03, 1.08])
        panels = [Panel("origin", f"Mass on the origin: {spread}", figure)]
    elif experiment.kind == "dynamic":
        figure = style.new_figure("round", "mass")
        timelines.add_groups(figure, x, result["mass"])
        optimum = np.column_stack([x, result["optimum_mass"]])
        figure.add_trace(style.lines("best so far, in cluster 1", INK, optimum, 1, "longdashdot"))
        ratio = timelines.band_chart("ratio", style.CHARTS["dynamic"], x, bands)
        panels = [Panel("mass", "Mass in each cluster", figure), ratio]
        if x[-1] > 1000:
            for panel in panels:
                panel.figure.update_xaxes(type="log", dtick=1, title_text="round (log scale)")
    else:
        ratio = timelines.band_chart("ratio", f"Cumulative ratio: {spread}", x, bands)
        panels = [_final_centers(experiment, result["centers"]), ratio]
    if experiment.published:
        # A dash in the page's ink looks like no learner's mark.
        places = np.array([(x[-1], value) for value in experiment.published.values()])
        marker = {"symbol": "line-ew-open", "size": 22, "color": INK, "line_width": 3}
        names = [name if name == "origin" else label_of(name) for name in experiment.published]
        hover = "published for %{text}: %{y}<extra></extra>"
        trace = style.dots("published", marker, places, text=names, hovertemplate=hover)
        panels[-1].figure.add_trace(trace)
    return pack(
        panels, scene=experiment.name, height="max(21rem, 100vh - 22rem + var(--lm-freed, 0rem))"
    )


def _final_centers(experiment: Experiment, centers: dict[str, Any]) -> Panel:
    workload = make_workload(
        experiment.workload, experiment.k, experiment.seeds[0], **experiment.parameters
    )
    panel = Panel(
        "map", "The last round's centers, on the first instance", Plane(workload).figure(2500)
    )
    panel.add(layers.best([MapFrame(best=np.array(centers["hindsight"]))], 34))
    for name, size in (("randomized", 22), ("deterministic", 14)):  # so that both show on one site
        frames = [MapFrame(centers=np.array(centers[name]))]
        panel.add(layers.centers(frames, look_of(name).colour, size, label_of(name), name))
    return panel
