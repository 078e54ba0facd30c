"""The stages of one round, up to the projection.

Each function takes the round's data as a `Scene`, and returns a `Stage`: the picture, the formula
and the explanation that the page Inside a round shows for that stage.
"""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Floats
from learnmedian.core.text import counted
from learnmedian.display.figures import layers, style
from learnmedian.display.figures.inside.scene import Scene, Stage, legend, tex
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import evenly_spaced, is_true_to_scale
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import INK, Frames, Panel
from learnmedian.learners.paper.descent import subgradient_step
from learnmedian.solver.fractional import UNIT

_POINTS = 400
_COLLECTING = 21  # the frames in which a median's unit of mass fills
_GAINING = (
    "Each candidate sits on this curve, at the height of its mass. Its pull moves it to the right, "
    "and the curve then lifts it. The curve is steeper higher up, so the same pull adds more to a "
    "larger mass; and it is not flat at 0, so a new candidate gains a little too."
)
_TERMS = 3  # the most terms of a sum that a formula writes out
_STILL = (
    "No extra mass anywhere would lower a median's cost, so the subgradient is 0 and no mass moves."
)
_GAIN, _LOSS = style.GROUPS[0], style.GROUPS[1]
_CELLS = 80  # along each side of the heat of the pull
_PULL_SCALE = [(0, style.faded(style.GROUPS[2], 0)), (1, style.faded(style.GROUPS[2], 0.85))]


def commit(scene: Scene) -> Stage:
    """Stage 1: the mass and the centers, before the round is seen."""
    detail, before = scene.detail, scene.detail.step.before
    panel = scene.panel(f"Before round {detail.t:,}", before)
    if scene.learner in detail.centers:
        panel.add(scene.centers([detail.centers[scene.learner]]))
    marks = scene.candidates(np.flatnonzero(before))
    plays = f"rounds it to {counted(len(detail.centers.get(scene.learner, ())), 'center')}"
    return Stage(
        scene.reel(panel),
        marks,
        [
            [rf"y_i &= {tex(before[i])}", rf"\textstyle\sum_j y_j &= {tex(before.sum())} = k"]
            for i in marks.ids
        ],
        legend("y", "i", "j", "k"),
        "The paper's learner holds $k$ units of mass, spread over "
        f"{counted(int((before > 0).sum()), 'candidate')} (there may be others, which have none), "
        f"and {'plays it as it is' if scene.learner == 'fractional' else plays}. It must do so "
        "before it sees any of this round's points.",
    )


def pay(scene: Scene) -> Stage:
    """Stage 2: the points arrive, and the centers pay for them."""
    detail, plane = scene.detail, scene.plane
    points, centers = evenly_spaced(detail.round.points, _POINTS), detail.centers.get(scene.learner)
    panel = scene.panel(_points_title(scene), detail.step.before)
    frames = [MapFrame.on(plane, points, centers)]
    if centers is None:
        panel.add(layers.points(frames))
    else:
        ties = layers.ties(frames, look_of(scene.learner).colour)
        panel.add(ties, layers.points(frames), scene.centers([centers]))
    run, cost = scene.run, detail.costs[scene.learner]
    price, is_ratio = run.options.move_cost, run.options.objective == "ratio"
    symbols, numbers, words = r"\text{cost}", tex(cost), "The total is its cost"
    if price and centers is not None:
        symbols += r" + \text{price} \cdot \text{distance moved}"
        numbers += rf" + {tex(price)} \cdot {tex(run.moved[scene.learner][detail.t - 1])}"
        words += ". The price of moving its centers here is added"
    if is_ratio:
        symbols = rf"\frac{{{symbols}}}{{\text{{OPT}}_t}}"
        numbers = rf"\frac{{{numbers}}}{{{tex(run.optima.costs[detail.t - 1])}}}"
        words += (
            ". The loss is that total divided by the round's own optimum, so that all rounds "
            "count equally."
        )
    else:
        words += ". Nothing is divided, since the objective is the total distance."
    loss = tex(run.loss[scene.learner][detail.t - 1])
    value = loss if numbers == loss else f"{numbers} = {loss}"
    return Stage(
        scene.reel(panel),
        None,
        [[rf"\text{{loss}} &= {symbols}", f"&= {value}"]],
        legend(r"\text{OPT}_t", "t", "k") if is_ratio else "",
        f"The {counted(len(detail.round.points), 'point')} arrive, and each pays its distance to "
        f"the nearest {'unit of mass' if centers is None else 'center'}. {words}",
    )


def reduce(scene: Scene) -> Stage:
    """Stage 3: the reduction of the round to k weighted medians."""
    detail, plane, reduction = scene.detail, scene.plane, scene.detail.reduction
    rows, medians = evenly_spaced(np.arange(len(reduction.owner)), _POINTS), reduction.medians
    points, panel = detail.round.points[rows], scene.panel(_points_title(scene))
    panel.figure.add_trace(
        style.lines(
            "stands in for", style.MUTED, plane.ties(points, medians.points[reduction.owner[rows]])
        )
    )
    panel.add(layers.points([MapFrame.on(plane, points)]))
    add_medians(scene, panel.figure)
    return Stage(
        scene.reel(panel),
        scene.medians(),
        [
            [
                r"w_p &= \frac{\text{points that it stands for}}{\text{cost of the medians}}",
                rf"&= \frac{{{tex(w * reduction.cost)}}}{{{tex(reduction.cost)}}} = {tex(w)}",
            ]
            if scene.run.options.objective == "ratio"
            else [r"w_p &= \text{points that it stands for}", f"&= {tex(w)}"]
            for w in medians.weights
        ],
        legend("p", "w_p"),
        "The round is replaced by its own $k$ medians, each weighted by the points nearest to it. "
        "From here on the work does not depend on how many points there were. Medians must be "
        "among this round's points, so they can cost a little more than its optimum.",
    )


def assign(scene: Scene) -> Stage:
    """Stage 4: the fractional assignment of each median to its nearest unit of mass."""
    step, medians = scene.detail.step, scene.detail.reduction.medians
    panel = scene.panel("Each median collects its nearest unit of mass", step.before)
    shares = np.linspace(0, 1, _COLLECTING)
    taken, radii = zip(*(_collected(scene, share) for share in shares), strict=True)
    places = scene.plane.project(step.points)
    ties = [
        scene.plane.ties(medians.points[p], step.points[i])
        for p, i in (evenly_spaced(np.argwhere(each), _POINTS).T for each in taken)
    ]
    most = [each.max(axis=0) for each in taken]  # several medians may use the same mass
    collected = layers.discs([MapFrame(candidates=places, mass=each) for each in most], 40)
    look = {"color": style.faded(_GAIN, 0.7), "line_color": _GAIN}
    collected.trace.update(name="mass collected", uid="collected", marker=look)
    circles = [_circles(scene, each) for each in radii]
    panel.add(
        layers.moving(style.lines("collects from", style.MUTED, dash="dot"), ties),
        collected,
        layers.moving(style.lines("reach of a median", _GAIN, width=2), circles),
    )
    add_medians(scene, panel.figure)
    counters = [f"{share:.2f} of a unit" for share in shares]
    frames = Frames("Mass collected", shares.tolist(), counters, start=1, speed=5)
    on_zero = (
        "" if step.radii.all() else " A median that holds a whole unit itself has a radius of 0."
    )
    return Stage(
        scene.reel(panel, frames=frames),
        scene.medians(),
        [
            [
                r"M_p &= \min\left\{r : \textstyle\sum_{\text{dist}(p,j) \le r} y_j \ge 1\right\}",
                rf"&= {tex(radius)}",
                rf"D(y, p) &= {tex(cost)}",
            ]
            for radius, cost in zip(step.radii, step.costs, strict=True)
        ],
        legend("p", "M_p", "r", "y", "j", "D", r"\text{dist}"),
        "Each median collects mass from the nearest candidates outwards, until it has one whole "
        f"unit. The radius $M_p$ is how far it had to go. Press play to watch.{on_zero}",
    )


def _collected(scene: Scene, share: float) -> tuple[Floats, Floats]:
    """What the medians have once each has collected this share of a unit, nearest mass first.

    Returns the (medians, candidates) mass that each has taken, and how far each has gone.
    """
    step, medians = scene.detail.step, scene.detail.reduction.medians
    distances = scene.run.workload.metric.pairwise(medians.points, step.points)
    order = distances.argsort(axis=1, kind="stable")
    nearer = step.before[order].cumsum(axis=1) - step.before[order]
    taken = np.zeros_like(distances)
    np.put_along_axis(taken, order, (share * UNIT - nearer).clip(0, step.before[order]), axis=1)
    return taken, np.where(taken > 0, distances, 0).max(axis=1)


def _circles(scene: Scene, radii: Floats) -> Floats:
    """Map coordinates of the outlines of balls with these radii around the round's medians."""
    step, medians = scene.detail.step, scene.detail.reduction.medians.points
    held = step.points[step.before > 0]
    return np.vstack([scene.plane.ball(x, r, held) for x, r in zip(medians, radii, strict=True)])


def subgradient(scene: Scene) -> Stage:
    """Stage 5: the subgradient at each candidate."""
    step, medians = scene.detail.step, scene.detail.reduction.medians
    panel = scene.panel(
        "The pull, or minus the subgradient, that a candidate feels at each place", sites=0
    )
    figure = panel.figure
    has_heat = _add_pull_heat(scene, figure)
    figure.add_trace(style.lines("reach of a median", _GAIN, _circles(scene, step.radii), 1.5))
    add_medians(scene, figure)
    places = scene.plane.project(step.points)
    if has_heat:
        marker = {"color": INK, "size": 7 if len(places) < 60 else 4}
        figure.add_trace(style.dots("candidate", marker, places, hoverinfo="skip"))
    else:
        _add_coloured(figure, places, -step.gradient)
    distances = scene.run.workload.metric.pairwise(medians.points, step.points)

    def formula(i: int) -> list[str]:
        terms = [
            rf"&\quad - {tex(weight)} \cdot ({tex(radius)} - {tex(distance)})"
            for weight, radius, distance in zip(
                medians.weights, step.radii, distances[:, i], strict=True
            )
            if distance < radius
        ]
        spelled = terms[:_TERMS]
        if len(terms) > _TERMS:
            spelled.append(r"&\quad - \cdots")
        return [
            r"\nabla_i &= -\textstyle\sum_p w_p \max\big(0,\, M_p - \text{dist}(p,i)\big)",
            *(line.replace(r"&\quad", "&=") for line in spelled[:1]),
            *spelled[1:],
            rf"&= {tex(step.gradient[i])}",
        ]

    return Stage(
        scene.reel(panel),
        scene.candidates(),
        [formula(i) for i in range(len(step.gradient))],
        legend(r"\nabla_i", "i", "p", "w_p", "M_p", r"\text{dist}"),
        "More mass inside a median's circle would have replaced mass on the rim, and so lowered "
        "the median's cost. That saving is the pull, or minus the subgradient, and it is largest "
        f"near the median. Here {np.count_nonzero(step.gradient)} of the {len(step.gradient)} "
        "candidates have a pull. This round's medians are now candidates too.",
    )


def mirror(scene: Scene) -> Stage:
    """Stage 6: the update step, drawn on the curve from the mirror space to mass."""
    step, t, size = scene.detail.step, scene.detail.t, scene.run.options.step_size
    before, stepped, d = step.before, scene.detail.stepped, len(step.before)
    start, end = (
        np.column_stack([np.arcsinh(d * before), before]),
        np.column_stack([step.mirror, stepped]),
    )
    along = np.linspace(0, 1.03 * step.mirror.max(), 100)
    corner, gap = np.column_stack([step.mirror, before]), np.full((d, 2), np.nan)
    figure = style.new_figure("position in the mirror space", "mass")
    figure.add_trace(
        style.lines(
            "mass at each position", style.MUTED, np.column_stack([along, np.sinh(along) / d])
        )
    )
    walks = np.stack([start, corner, end, gap], axis=1)[step.gradient < 0].reshape(-1, 2)
    figure.add_trace(style.lines("its step, and its gain", _GAIN, walks, 1.5, "dot"))
    figure.add_trace(
        style.dots("before", {"color": style.MUTED, "size": 5}, start, hoverinfo="skip")
    )
    figure.add_trace(style.dots("after", {"color": style.MASS, "size": 9}, end, hoverinfo="skip"))
    rate = rf"\frac{{{tex(size)}}}{{{tex(step.largest_gradient)} \sqrt{{{t}}}}} = {tex(step.rate)}"
    return Stage(
        scene.reel(
            Panel("gains", "Each candidate before and after the step", figure, f"round {t:,}")
        ),
        scene.candidates()._replace(places=end, panel="gains"),
        [
            [
                rf"\eta &= \frac{{s}}{{G \sqrt t}} = {rate}"
                if step.largest_gradient
                else r"\eta &= 0",
                r"x_i &= \sinh\big(\operatorname{arcsinh}(d \cdot y_i) - \eta \nabla_i\big) / d",
                rf"&= \sinh\big({tex(start[i, 0])} + {tex(-step.rate * step.gradient[i])}\big) / "
                rf"{d}",
                rf"&= {tex(stepped[i])}, \text{{ from }} {tex(before[i])}",
            ]
            for i in range(d)
        ],
        legend("x", "y", "i", r"\nabla_i", r"\eta", "s", "G", "t", "d"),
        _GAINING if step.gradient.any() else _STILL,
    )


def project(scene: Scene) -> Stage:
    """Stage 7: the projection back to k units of mass."""
    step, stepped = scene.detail.step, scene.detail.stepped
    panel = scene.panel("The net change of mass in this round")
    change, places = step.after - step.before, scene.plane.project(step.points)
    for name, colour, symbol, sign in (
        ("gained", _GAIN, "triangle-up", 1),
        ("lost", _LOSS, "triangle-down", -1),
    ):
        rows = sign * change > 1e-12
        marker = {
            "color": colour,
            "symbol": symbol,
            "size": np.abs(change[rows]),
            "sizemode": "area",
            "sizeref": 2 * np.abs(change).max() / 30**2,
            "line_width": 0,
        }
        panel.figure.add_trace(style.dots(f"{name} mass", marker, places[rows], hoverinfo="skip"))
    add_medians(scene, panel.figure)
    d, cap = len(stepped), scene.run.options.cap
    free = np.sinh(step.mirror + step.shift) / d
    is_clipped = (free < 0) | (cap & (free > 1))
    return Stage(
        scene.reel(panel),
        scene.candidates(),
        [
            [
                rf"\textstyle\sum_j x_j &= {tex(stepped.sum())}, \text{{ so }} \lambda = "
                rf"{tex(step.shift)}",
                r"z_i &= \sinh\big(\operatorname{arcsinh}(d \cdot x_i) + \lambda\big) / d",
                rf"&= \sinh\big({tex(step.mirror[i])} - {tex(-step.shift)}\big) / {d}",
                rf"&= {tex(free[i])}, \text{{ held at }} {tex(step.after[i])}"
                if is_clipped[i]
                else f"&= {tex(free[i])}",
            ]
            for i in range(d)
        ],
        legend("z", "x", "i", "j", r"\lambda", "d"),
        "The step only added mass, so the projection now shifts all candidates back by the same "
        "amount in the mirror space, until the total is $k$ again. No mass may fall below "
        f"0{' or pass 1' if cap else ''}. In effect, mass has flowed from the candidates that "
        "were pulled least to those that were pulled most.",
    )


def _add_pull_heat(scene: Scene, figure: go.Figure) -> bool:
    """Draw the pull at every place as heat, if the map is true to scale. Returns whether it is."""
    plane, medians = scene.plane, scene.detail.reduction.medians
    if not is_true_to_scale(plane.workload):
        return False
    low, high = np.transpose([figure.layout.xaxis.range, figure.layout.yaxis.range])
    # The map widens one axis to fill its room, so the heat reaches past the frame where circles do.
    rims, room = _circles(scene, scene.detail.step.radii), (high - low).max() / 2
    low = np.nanmin(rims, axis=0).clip(low - room, low)
    high = np.nanmax(rims, axis=0).clip(high, high + room)
    x, y = np.linspace(low, high, _CELLS).T
    grid = np.array([plane.point_at(np.array([a, b])) for b in y for a in x])
    if plane.workload.metric.on_earth:  # the map's margin may reach past a pole
        grid[:, 0] = grid[:, 0].clip(-90, 90)
    distances = plane.workload.metric.pairwise(medians.points, grid)
    pulls = -subgradient_step(distances, scene.detail.step.radii, medians.weights)
    figure.add_heatmap(
        x=x.astype(np.float32),
        y=y.astype(np.float32),
        z=pulls.reshape(_CELLS, _CELLS).astype(np.float32),
        zmin=0,
        zmax=-scene.detail.step.gradient.min() or 1,
        zsmooth="best",
        colorscale=_PULL_SCALE,
        colorbar=style.colour_bar("pull"),
        hoverinfo="skip",
        name="pull",
    )
    return True


def _add_coloured(figure: go.Figure, places: Floats, values: Floats) -> None:
    order = values.argsort()
    marker = {
        "color": values[order],
        "size": 12 if len(values) < 60 else 8,
        "line": {"color": style.MUTED, "width": 1},
        "cmin": 0,
        "cmax": values.max() or 1,
        "colorscale": _PULL_SCALE,
        "colorbar": style.colour_bar("pull"),
    }
    figure.add_trace(style.dots("candidate", marker, places[order], hoverinfo="skip"))


def add_medians(scene: Scene, figure: go.Figure, labels: Sequence[str] = ()) -> None:
    """Draw the round's medians as squares, with any `labels` beside them."""
    marker = {"symbol": "square-open", "size": 18, "color": INK, "line_width": 2}
    places = scene.plane.project(scene.detail.reduction.medians.points)
    trace = style.dots("this round's median", marker, places, hoverinfo="skip")
    if labels:
        font = {"size": 14, "shadow": style.HALO}
        trace.update(mode="markers+text", text=labels, textposition="top right", textfont=font)
    figure.add_trace(trace)


def _points_title(scene: Scene) -> str:
    how_many = f", {_POINTS} of them" if len(scene.detail.round.points) > _POINTS else ""
    return f"The points of round {scene.detail.t:,}{how_many}"
