"""Figures that show how a table was read: its points, and the size of each round."""

import numpy as np

from learnmedian.core.text import counted
from learnmedian.display.figures import landmarks, style
from learnmedian.display.figures.plane import Plane, evenly_spaced
from learnmedian.display.player.reel import Panel, pack
from learnmedian.workloads.workload import Workload

_SHOWN = 2000


def doubt_reel(workload: Workload) -> bytes:
    """A packed reel of one small map of the points, with enough surroundings to place them."""
    is_on_earth, sites = workload.metric.on_earth, workload.sites
    middle = np.median(sites, axis=0)
    around = (
        (middle + np.array([[-4, -6], [4, 6]])).clip((-89, -360), (89, 360))
        if is_on_earth
        else None
    )
    plane = Plane(workload, around)
    figure = landmarks.bare_map(plane)
    marker = {"color": style.GROUPS[5], "size": 6}
    figure.add_trace(style.dots("point", marker, evenly_spaced(plane.places, _SHOWN)))
    if is_on_earth:
        landmarks.add_towns(figure, plane, plane.project(middle[None]))
    return pack(
        [Panel("doubt", f"The points{plane.remark}", figure)], scene=str(middle), height="22rem"
    )


def preview_reel(workload: Workload) -> bytes:
    """A packed reel of two figures: the points coloured by round, and the size of each round."""
    plane, sizes = Plane(workload), np.array([len(round_.sites) for round_ in workload.rounds])
    sites = evenly_spaced(np.concatenate([round_.sites for round_ in workload.rounds]), _SHOWN)
    marker = {
        "color": evenly_spaced(np.repeat(np.arange(len(sizes)), sizes), _SHOWN),
        "colorscale": [(0, style.GROUPS[2]), (0.5, style.GROUPS[0]), (1, style.GROUPS[3])],
        "colorbar": style.colour_bar("round"),
        "size": 5,
    }
    points = plane.figure(sites=0)
    points.add_trace(style.dots("point", marker, plane.places[sites]))
    if workload.metric.on_earth:
        landmarks.add_towns(points, plane, plane.places[:0])
    sampled = f", {_SHOWN:,} of {sizes.sum():,} shown" if sizes.sum() > _SHOWN else ""

    rounds = evenly_spaced(np.arange(len(sizes)), _SHOWN)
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
        [
            Panel("points", f"The points{plane.remark}{sampled}", points),
            Panel("sizes", title, bars),
        ],
        scene=str(landmarks.frame_of(points)),
        height="max(19rem, 100vh - 31rem)",
    )
