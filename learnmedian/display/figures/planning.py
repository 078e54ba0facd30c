"""A plan's pictures: the map, the curve over k, and the centers through a cycle."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Floats, Ints
from learnmedian.core.text import number
from learnmedian.display.figures import landmarks, layers, style
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane, evenly_spaced, is_true_to_scale
from learnmedian.display.player.reel import INK, Frames, Layer, Panel, Score, pack
from learnmedian.planning import words
from learnmedian.planning.plans import Layout, Plan
from learnmedian.planning.sites import Sites
from learnmedian.solver.medians import systematic_sample

TODAYS, ALLOWED = "today's site", "allowed site"
# Dark enough for white numbers, and light enough for a black page.
_COLOURS = (
    *("#1a7fd4", "#dc6a10", "#009e73", "#c2479c", "#8f5cf0"),
    *("#a38a00", "#d33a3a", "#1797a8", "#8c6440", "#5f7fa8"),
)
_MARKS = {TODAYS: ("square-open", 25), ALLOWED: ("diamond-open", 9)}
_POINTS, _SITES = 4000, 1500
_NAMED = 40  # with more of today's sites than this, only pointing shows a name


def plan_map(
    plane: Plane,
    sites: Mapping[str, Sites | None],
    plan: Plan | None = None,
    centers: str = "",
    streets: bool = False,
) -> Panel:
    """A map of the demand, coloured by nearest center, with a plan's centers and other sites.

    `sites` has the sites to mark, under the keys `TODAYS` and `ALLOWED`. `centers` is the key in
    `plan.layouts` of the centers to show. `streets` draws street tiles in place of towns' names.
    With no plan, the points are grey.
    """
    figure, title = landmarks.bare_map(plane, 0 if plan else _SITES), "The points"
    places = np.empty((0, 2))
    if plan:
        layout = plan.layouts[centers]
        title = words.table_title(plan, centers)
        if len(layout.demand.points) > _POINTS:
            title += " (a sample of its places)"
        _add_demand(figure, plane, layout)
        places = plane.project(layout.centers)
    today = sites.get(TODAYS)
    has_names = today is not None and len(today.names) <= _NAMED and any(today.names)
    named = plane.project(today.points) if today and has_names else None
    _add_landmarks(figure, plane, places, streets, named)
    for name, each in sites.items():
        if each:
            symbol, size = _MARKS[name]
            marker = {"symbol": symbol, "size": size, "color": INK, "line_width": 1.5}
            text = [style.plain(own or name) for own in evenly_spaced(np.array(each.names), _SITES)]
            shown = plane.project(evenly_spaced(each.points, _SITES))
            dots = style.dots(name, marker, shown, hovertext=text, hoverinfo="text")
            if name == TODAYS and has_names:
                names = [style.plain(own, 30) for own in each.names]
                font = {"size": 12, "color": INK, "shadow": style.HALO, "weight": "bold"}
                dots.update(mode="markers+text", text=names, textposition="top center")
                dots.update(textfont=font, cliponaxis=False)
            figure.add_trace(dots)
    panel = Panel("map", title + plane.remark, figure, grow=2)
    if plan:
        names = [style.plain(name) for name in plan.names(layout)]
        panel.add(_centers(layout.numbered(), [places]))
        figure.data[-1].update(hovertext=names, hovertemplate="%{hovertext}<extra></extra>")
    return panel


def curve_chart(plan: Plan) -> Panel:
    """The mean distance against k, with what each further center saves."""
    curve, unit = plan.curve(over=plan.standing), words.unit_of(plan.workload)
    figure = style.new_figure("k, the number of fixed centers", unit)
    savings = ["", *(number(0 - float(f"{each:.2g}")) for each in curve["saving"][1:])]
    figure.add_scatter(
        x=curve["k"],
        y=curve["mean_distance"],
        mode="lines+markers",
        line_color=_COLOURS[0],
        marker_size=np.where(curve["k"] == plan.k, 14, 6),
        customdata=savings,
        hovertemplate=f"k = %{{x}}: %{{y:.3~r}} {unit} %{{customdata}}<extra></extra>",
        showlegend=False,
    )
    # Label the savings of the steps nearest to the plan's k, as many as there is room for.
    near = (curve["k"] - plan.k - 0.5).abs() < (4 if len(curve) <= 12 else 1)
    is_steep = curve["saving"] > 0.15 * curve["mean_distance"].max()
    figure.add_scatter(
        x=curve["k"] - 0.5,
        y=curve["mean_distance"] + curve["saving"] / 2,
        mode="markers+text",
        marker={"size": 10, "opacity": 0},
        text=np.where(near, savings, ""),
        textposition=np.where(is_steep, "middle right", "top center"),
        textfont={"size": 11, "shadow": style.HALO},
        hoverinfo="skip",
        showlegend=False,
    )
    if plan.request.current:
        height = plan.standing.demand.mean_distance(
            plan.request.current.points, plan.workload.metric
        )
        ends = np.array([[curve["k"].min(), height], [curve["k"].max(), height]])
        line = style.lines("today", style.MUTED, ends, 1.5, "dash", text=["", "today's sites"])
        side = "bottom left" if height > 0.8 * curve["mean_distance"].max() else "top left"
        figure.add_trace(line.update(mode="lines+text", textposition=side, showlegend=False))
    figure.update_xaxes(dtick=1, range=[curve["k"].min() - 0.4, curve["k"].max() + 0.4])
    figure.update_layout(yaxis_rangemode="tozero", margin={"r": 24, "t": 14})
    title = f"Mean distance over {plan.standing.basis}, and what each further center saves"
    return Panel("by-k", title, figure)


def cycle_reel(plan: Plan, height: str) -> bytes:
    """A packed reel with a frame for each phase of the demand's cycle, showing its best centers.

    The plan must have found a cycle, such as a day or a week. `height` is a CSS length.
    """
    (title, layouts), metric = plan.cycle, plan.workload.metric
    plane = Plane(plan.workload, np.vstack([each.centers for each in layouts.values()]))
    heading = f"The best centers for each {title}, chosen on all rows{plane.remark}"
    panel = Panel("cycle", heading, landmarks.bare_map(plane))
    shown = [_sized(each, 400) for each in layouts.values()]
    trace = style.dots("points", {"color": style.MUTED, "line_width": 0}, hoverinfo="skip")
    places = [plane.project(points) for points, _ in shown]
    panel.add(layers.moving(trace, places, marker_size=[sizes for _, sizes in shown]))
    fixed = plane.project(plan.layouts["fixed"].centers)
    _add_landmarks(panel.figure, plane, fixed, streets=False)
    moving = [plane.project(each.centers) for each in layouts.values()]
    panel.add(
        layers.best([MapFrame(best=fixed)], 34, "fixed centers"),
        _centers(plan.layouts["fixed"].numbered(), moving),
    )
    unit, still = words.unit_of(plan.workload), plan.layouts["fixed"].centers
    own = [each.demand.mean_distance(each.centers, metric) for each in layouts.values()]
    others = [each.demand.mean_distance(still, metric) for each in layouts.values()]
    scores = [
        Score(f"{unit} on average from {whose}", [number(each) for each in distances])
        for whose, distances in (("these centers", own), ("the fixed centers", others))
    ]
    captions = [
        " · ".join(f"{n} {name}" for n, name in enumerate(plan.names(layout), 1))
        for layout in layouts.values()
    ]
    values = [float(part) for part in range(len(layouts))]
    frames = Frames(title.capitalize(), values, list(layouts), scores, captions, speed=2)
    return pack([panel], frames, scene="cycle", height=height)


def _sized(layout: Layout, most: int) -> tuple[Floats, Floats]:
    """The coordinates of at most `most` points of the demand, and a marker size for each."""
    points, weights = layout.demand.points, layout.demand.weights
    if len(points) > most:  # sampled by weight, so that no heavy place is left out
        rows, counts = systematic_sample(weights, most)
        points, weights = points[rows], counts.astype(np.float64)
    smallest = 3.5 if len(points) > 500 else 5
    if weights.max() < 10 * weights.min():
        return points, np.full(len(points), smallest)
    return points, np.maximum(smallest, 16 * np.sqrt(weights / weights.max()))


def _add_demand(figure: go.Figure, plane: Plane, layout: Layout) -> None:
    points, sizes = _sized(layout, _POINTS)
    nearest = plane.workload.metric.nearest(points, layout.centers)[1]
    owner = (layout.numbered()[nearest] - 1) % len(_COLOURS)
    for colour in np.unique(owner):
        own = owner == colour
        marker = {"color": _COLOURS[colour], "size": sizes[own], "opacity": 0.55, "line_width": 0}
        places = plane.project(points[own])
        figure.add_trace(style.dots("points", marker, places, hoverinfo="skip", showlegend=False))


def _add_landmarks(
    figure: go.Figure, plane: Plane, centers: Floats, streets: bool, named: Floats | None = None
) -> None:
    if plane.workload.metric.on_earth:
        if streets:
            landmarks.add_streets(figure)
        else:
            landmarks.add_towns(figure, plane, centers, named)
    if is_true_to_scale(plane.workload):
        landmarks.add_scale_bar(figure, plane, words.unit_of(plane.workload))


def _centers(numbers: Ints, places: Sequence[Floats]) -> Layer:
    """The centers in each frame, each in the colour of its number."""
    colours = [_COLOURS[(each - 1) % len(_COLOURS)] for each in numbers]
    frames = [MapFrame(centers=each, numbers=numbers) for each in places]
    return layers.centers(frames, colours, 22, "center")
