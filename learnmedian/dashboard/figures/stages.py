"""The stages of one round, up to the projection: a picture, a formula and two sentences each."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from learnmedian._base import Floats, counted
from learnmedian.dashboard.figures import style
from learnmedian.dashboard.figures.looks import look_of
from learnmedian.dashboard.figures.plane import Plane, spaced
from learnmedian.dashboard.figures.reels import scene_of
from learnmedian.dashboard.player.reel import INK, Column, Frames, Panel, pack
from learnmedian.evaluation.round_detail import RoundDetail
from learnmedian.evaluation.runs import Run

_POINTS = 400
_GAINING = (
    "Each pulled candidate gains mass, and one that has more already gains more. A new one with "
    "none still gains a little, which is why the paper chose the hyperbolic entropy."
)
_STILL = "Each median has its whole unit as near as can be, so nothing is pulled. No mass moves."
_GAIN, _LOSS = style.GROUPS[0], style.GROUPS[1]


class Stage(NamedTuple):
    """One stage. `formula` is LaTeX lines, and `legend` says what its symbols are."""

    reel: bytes
    formula: list[str]
    legend: str
    sentences: str


@dataclass(frozen=True)
class Scene:
    """What every stage is drawn from. `learner` is one of the paper's three."""

    run: Run
    detail: RoundDetail
    learner: str
    plane: Plane

    def map(self, mass: Floats | None = None) -> go.Figure:
        """The plane, with this mass on the round's candidates."""
        figure = self.plane.figure(sites=300)
        if mass is not None:
            places = self.plane.project(self.detail.step.points[mass > 0])
            marker = style.mass_marker(mass[mass > 0], 36)
            figure.add_trace(style.dots("mass", marker, places, hovertemplate=style.MASS_HOVER))
        return figure

    def reel(self, *panels: Panel, frames: Frames | None = None) -> bytes:
        """The stage's picture. Zoom carries over from stage to stage."""
        height = f"max(22rem, 100vh - {17 if frames else 13}rem)"
        return pack(
            [Column(panels)],
            frames,
            scene=scene_of(self.run) + (frames.name if frames else ""),
            height=height,
        )


def tex(value: float) -> str:
    """Four significant digits."""
    mantissa, _, exponent = f"{value + 0.0:.4g}".partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def commit(scene: Scene) -> Stage:
    """Before the round."""
    detail, before = scene.detail, scene.detail.step.before
    figure = scene.map(before)
    _add_centers(scene, figure)
    plays = f"rounds it to {counted(len(detail.centers.get(scene.learner, ())), 'center')}"
    return Stage(
        scene.reel(Panel("map", f"Before round {detail.t:,}{scene.plane.remark}", figure)),
        [
            rf"\textstyle\sum_i y_i &= {tex(before.sum())} = k",
            rf"\max_i y_i &= {tex(before.max())}",
        ],
        "$y_i$ is the mass on candidate $i$: the fraction of a center that stands there.",
        "The learner holds k units of mass, spread over "
        f"{counted(int((before > 0).sum()), 'candidate')} that earlier rounds showed, and "
        f"{'plays it as it is' if scene.learner == 'fractional' else plays}. It must do so before "
        "it sees any of this round's points.",
    )


def pay(scene: Scene) -> Stage:
    """The points arrive."""
    detail, plane = scene.detail, scene.plane
    points, centers = spaced(detail.round.points, _POINTS), detail.centers.get(scene.learner)
    figure = scene.map(detail.step.before if centers is None else None)
    if centers is not None:
        served = centers[scene.run.workload.metric.nearest(points, centers)[1]]
        figure.add_trace(
            style.lines("served by", look_of(scene.learner).colour, plane.ties(points, served))
        )
    figure.add_trace(style.dots("point", style.point_marker(7), plane.project(points)))
    _add_centers(scene, figure)
    cost, best = detail.costs[scene.learner], scene.run.optima.costs[detail.t - 1]
    return Stage(
        scene.reel(Panel("map", _points_title(scene), figure)),
        [
            r"\text{loss} &= \frac{\text{cost}}{\text{OPT}_t}",
            rf"&= \frac{{{tex(cost)}}}{{{tex(best)}}} = {tex(cost / best)}",
        ],
        r"$\text{OPT}_t$ is what the best k sites for this round alone would pay.",
        f"The {counted(len(detail.round.points), 'point')} arrive, and each pays its distance to "
        f"the nearest {'unit of mass' if centers is None else 'center'}. The total is divided by "
        "the round's own optimum, so that large and small rounds count alike.",
    )


def reduce(scene: Scene) -> Stage:
    """The reduction."""
    detail, plane, reduction = scene.detail, scene.plane, scene.detail.reduction
    rows, medians = spaced(np.arange(len(reduction.owner)), _POINTS), reduction.medians
    points, figure = detail.round.points[rows], scene.map()
    figure.add_trace(
        style.lines(
            "stands in for", style.MUTED, plane.ties(points, medians.points[reduction.owner[rows]])
        )
    )
    figure.add_trace(style.dots("point", style.point_marker(7), plane.project(points)))
    _add_medians(scene, figure, [f"w = {weight:.3g}" for weight in medians.weights])
    weight = medians.weights.max()
    _mark_example(figure, plane.project(medians.points)[medians.weights.argmax()])
    return Stage(
        scene.reel(Panel("map", _points_title(scene), figure)),
        [
            r"w_p &= \frac{\text{points it stands for}}{\text{cost of the medians}}",
            rf"&= \frac{{{tex(weight * reduction.cost)}}}{{{tex(reduction.cost)}}} = {tex(weight)}",
        ],
        "$w_p$ is the weight of median $p$. The numbers are those of the heaviest.",
        "The round is replaced by its own k medians, each weighted by the points nearest to it. "
        "From here on the work does not depend on how many points there were.",
    )


def assign(scene: Scene) -> Stage:
    """The fractional assignment."""
    step, medians = scene.detail.step, scene.detail.reduction.medians
    figure, held = scene.map(step.before), step.points[step.before > 0]
    balls = [
        scene.plane.ball(x, radius, held)
        for x, radius in zip(medians.points, step.radii, strict=True)
    ]
    figure.add_trace(style.lines("within the radius M", style.MUTED, np.vstack(balls), 1.5))
    _add_medians(scene, figure, [f"M = {radius:.3g}" for radius in step.radii])
    heaviest = medians.weights.argmax()
    _mark_example(figure, scene.plane.project(medians.points)[heaviest])
    return Stage(
        scene.reel(
            Panel("map", f"Each median and its nearest unit of mass{scene.plane.remark}", figure)
        ),
        [
            r"M_p &= \min\Big\{r : \textstyle\sum_{\text{dist}(p,i) \le r} y_i \ge 1\Big\}",
            rf"&= {tex(step.radii[heaviest])}",
            rf"D(y, p) &= {tex(step.costs[heaviest])}",
        ],
        "$D(y,p)$ is the mean distance to that unit of mass. The numbers "
        "are those of the heaviest median.",
        "Each median collects mass from the nearest candidates outwards, until it has one whole "
        "unit. The radius M is how far it had to go.",
    )


def subgradient(scene: Scene) -> Stage:
    """The subgradient."""
    step, figure = scene.detail.step, scene.plane.figure(sites=0)
    _add_coloured(figure, scene.plane.project(step.points), -step.gradient, "pull, −∇")
    _add_medians(scene, figure)
    return Stage(
        scene.reel(Panel("map", f"The pull on each candidate{scene.plane.remark}", figure)),
        [
            r"\nabla_i &= -\textstyle\sum_p w_p \max\big(0,\, M_p - \text{dist}(p,i)\big)",
            rf"\min_i \nabla_i &= {tex(step.gradient.min())}",
        ],
        r"$\nabla_i$ is how the cost would change with a little more mass on candidate $i$.",
        "More mass inside a median's radius would have saved it the trip to the rim, so those "
        "candidates feel a pull, and the closest feel most. Here "
        f"{np.count_nonzero(step.gradient):,} of {len(step.gradient):,} do; the medians "
        "themselves are now candidates too.",
    )


def mirror(scene: Scene) -> Stage:
    """The update step."""
    step, t, size = scene.detail.step, scene.detail.t, scene.run.options.step_size
    figure = style.new_figure("mass before the step", "mass gained")
    _add_coloured(
        figure,
        np.column_stack([step.before, scene.detail.stepped - step.before]),
        -step.gradient,
        "pull, −∇",
    )
    gains = scene.detail.stepped - step.before
    i, d = gains.argmax(), len(step.before)
    _mark_example(figure, np.array([step.before[i], gains[i]]))
    rate = rf"\frac{{{tex(size)}}}{{{tex(step.largest_gradient)} \sqrt{{{t}}}}} = {tex(step.rate)}"
    return Stage(
        scene.reel(Panel("gains", "What each candidate gains, against what it had", figure)),
        [
            rf"\eta &= \frac{{{tex(size)}}}{{G \sqrt t}} = {rate}"
            if step.largest_gradient
            else r"\eta &= 0",
            r"x_i &= \sinh\big(\operatorname{arcsinh}(d \cdot y_i) - \eta \nabla_i\big) / d",
            rf"&= \sinh\big({tex(np.arcsinh(d * step.before[i]))} + "
            rf"{tex(-step.rate * step.gradient[i])}\big) / {d}",
            rf"&= {tex(scene.detail.stepped[i])}, \text{{ from }} {tex(step.before[i])}",
        ],
        r"$x_i$ is the mass after the step, $\eta$ its size, $G$ the strongest pull so far, and "
        "$d$ the number of candidates. The numbers are those of the candidate that gains most.",
        _GAINING if step.gradient.any() else _STILL,
    )


def project(scene: Scene) -> Stage:
    """The projection."""
    step, figure = scene.detail.step, scene.map()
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
        figure.add_trace(
            style.dots(f"{name} mass", marker, places[rows], hovertemplate="%{marker.size:.3g}")
        )
    _add_medians(scene, figure)
    return Stage(
        scene.reel(
            Panel("map", f"The net change of mass in this round{scene.plane.remark}", figure)
        ),
        [
            r"y_i &= \sinh\big(\operatorname{arcsinh}(d \cdot x_i) + \lambda\big) / d",
            rf"\lambda &= {tex(step.shift)}",
            rf"\textstyle\sum x_i &= {tex(scene.detail.stepped.sum())} \;\to\; "
            rf"\sum y_i = {tex(step.after.sum())}",
        ],
        r"$\lambda$ is one shift for all. A mass that would fall below 0 stops at 0"
        + (", and none may pass 1." if scene.run.options.cap else "."),
        "The step only added mass, so all candidates are now pushed back alike until the total is "
        "k again. In effect, mass has flowed from places that were of no use to places that were.",
    )


def _add_coloured(figure: go.Figure, places: Floats, values: Floats, title: str) -> None:
    order = values.argsort()
    marker = {
        "color": values[order],
        "size": 8,
        "cmin": 0,
        "cmax": values.max() or 1,
        "colorscale": [(0, style.FAINT), (0.02, style.faded(_GAIN, 0.3)), (1, _GAIN)],
        "colorbar": {"title": {"text": title, "side": "right"}, "thickness": 8, "outlinewidth": 0},
    }
    figure.add_trace(
        style.dots(
            "candidate", marker, places[order], hovertemplate=f"{title}: %{{marker.color:.3g}}"
        )
    )


def _mark_example(figure: go.Figure, place: Floats) -> None:
    marker = {"symbol": "circle-open", "size": 28, "color": _LOSS, "line_width": 2}
    figure.add_trace(style.dots("the one in the formula", marker, place[None], hoverinfo="skip"))


def _add_centers(scene: Scene, figure: go.Figure) -> None:
    if (centers := scene.detail.centers.get(scene.learner)) is not None:
        figure.add_trace(
            style.dots(
                scene.learner,
                style.learner_marker(scene.learner, 16),
                scene.plane.project(centers),
                meta=scene.learner,
            )
        )


def _add_medians(scene: Scene, figure: go.Figure, labels: list[str] | None = None) -> None:
    marker = {"symbol": "square-open", "size": 14, "color": INK, "line_width": 2}
    trace = style.dots(
        "this round's median", marker, scene.plane.project(scene.detail.reduction.medians.points)
    )
    figure.add_trace(trace.update(text=labels, hovertemplate="%{text}" if labels else None))


def _points_title(scene: Scene) -> str:
    how_many = f", {_POINTS} of them" * (len(scene.detail.round.points) > _POINTS)
    return f"The points of round {scene.detail.t:,}{how_many}{scene.plane.remark}"
