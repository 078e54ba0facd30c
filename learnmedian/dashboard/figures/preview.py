"""A table before it is run, and the centers that it ends with."""

import numpy as np

from learnmedian._base import counted
from learnmedian.dashboard.figures import style
from learnmedian.dashboard.figures.plane import Plane, spaced
from learnmedian.dashboard.player.reel import Panel, pack
from learnmedian.evaluation.runs import Run
from learnmedian.workloads.workload import Workload

_SHOWN = 2000


def preview_reel(workload: Workload) -> bytes:
    """The points coloured by round, and the size of each round."""
    plane, sizes = Plane(workload), np.array([len(round_.sites) for round_ in workload.rounds])
    sites = spaced(np.concatenate([round_.sites for round_ in workload.rounds]), _SHOWN)
    marker = {
        "color": spaced(np.repeat(np.arange(len(sizes)), sizes), _SHOWN),
        "colorscale": [(0, style.GROUPS[2]), (0.5, style.GROUPS[0]), (1, style.GROUPS[3])],
        "colorbar": {
            "title": {"text": "round", "side": "right"},
            "thickness": 8,
            "outlinewidth": 0,
        },
        "size": 5,
    }
    points = plane.figure(sites=0)
    points.add_trace(style.dots("point", marker, plane.places[sites]))
    sampled = f", {_SHOWN:,} of {sizes.sum():,} shown" * bool(sizes.sum() > _SHOWN)

    rounds = spaced(np.arange(len(sizes)), _SHOWN)
    bars = style.new_figure("round", "distinct points")
    bars.add_scatter(
        x=rounds,
        y=sizes[rounds],
        mode="lines",
        fill="tozeroy",
        showlegend=False,
        line={"shape": "hvh", "color": style.GROUPS[0], "width": 1},
        text=[style.plain(workload.labels[t]) if workload.labels else "" for t in rounds],
        hovertemplate="round %{x} %{text}: %{y} points<extra></extra>",
    )
    span = " to ".join(f"{size:,}" for size in sorted({sizes.min(), sizes.max()}))
    title = f"{counted(len(sizes), 'round')} of {span} distinct points"
    if workload.labels:
        title += f", from {workload.labels[0]} to {workload.labels[-1]}"
    return pack(
        [Panel("map", f"The points{plane.remark}{sampled}", points), Panel("sizes", title, bars)],
        height="max(19rem, 100vh - 31rem)",
    )


def outcome_reel(run: Run, learner: str) -> bytes:
    """The centers for the next round, over the last points and beside the best fixed centers."""
    plane = Plane(run.workload)
    figure = plane.figure(sites=1000)
    figure.add_trace(
        style.dots(
            "last round",
            style.point_marker(),
            plane.project(spaced(run.workload.rounds[-1].points, 300)),
        )
    )
    figure.add_trace(
        style.dots(style.HINDSIGHT, style.hindsight_marker(), plane.places[run.hindsight.centers])
    )
    centers = style.dots(
        "next center", style.learner_marker(learner, 18), plane.project(run.next_centers[learner])
    )
    figure.add_trace(
        centers.update(
            mode="markers+text",
            text=[str(i + 1) for i in range(len(centers.x))],
            textposition="top center",
        )
    )
    return pack(
        [Panel("map", f"The centers for the next round{plane.remark}", figure)],
        height="max(23rem, 45vh)",
    )
