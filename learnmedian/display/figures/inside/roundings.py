"""The last stage of a round: the two roundings, each under a slider of its own."""

import numpy as np

from learnmedian.core.base import TIE, Ints
from learnmedian.core.text import counted, number
from learnmedian.display.figures import layers, style
from learnmedian.display.figures.inside.scene import Marks, Scene, Stage, legend, tex
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import evenly_spaced
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import INK, Frames, Panel
from learnmedian.evaluation.round_detail import share_of_likeliest
from learnmedian.learners.paper.rounding import Filtering

_THETAS, _TIES = 100, 150
_SAME = (
    "In this round every θ gives the same centers. Try a round in which more mass is on the move."
)
_SPARE = {
    "greedy": "go where they most reduce the mass-weighted distance. That rule is ours, not the "
    "paper's.",
    "oldest": "go on the oldest candidates, as in the authors' code.",
    "none": "stay closed.",
}


def round_off(scene: Scene) -> Stage:
    """Stage 8: the learner's rounding. The fractional learner is shown the deterministic one."""
    stage = _randomized(scene) if scene.learner == "randomized" else _deterministic(scene)
    if scene.learner != "fractional":
        return stage
    aside = "The fractional learner skips this stage, so here is the deterministic rounding."
    return stage._replace(sentences=f"{aside} {stage.sentences}")


def _deterministic(scene: Scene) -> Stage:
    rounding, descent = scene.detail.deterministic, scene.detail.descent
    plane, k, points = scene.plane, scene.run.k, descent.candidates.points
    filtering, centers = rounding.filtering, rounding(descent)
    panel = scene.panel("The greedy scan", scene.detail.step.after)
    shown = evenly_spaced(np.setdiff1d(np.arange(len(points)), filtering.opened), _TIES)
    distances = scene.run.workload.metric.pairwise(points[shown], points[filtering.opened])
    is_near = distances <= filtering.threshold * filtering.costs[shown, None] * (1 + TIE)
    blocker, counts = is_near.argmax(axis=1), range(1, len(centers) + 1)
    ties = [
        plane.ties(points[shown[blocker < n]], points[filtering.opened[blocker[blocker < n]]])
        for n in counts
    ]
    passed = style.lines("passed over for this center", look_of("deterministic").colour)
    opened = scene.centers([centers[:n] for n in counts], "deterministic")
    panel.add(layers.moving(passed, ties), opened)
    captions = [
        f"The best-served candidate{' that is far from all open centers' if n else ''} opens. Its "
        f"nearest unit of mass is {number(filtering.costs[i])} away on average."
        for n, i in enumerate(filtering.opened)
    ]
    spare = f"The scan is over, and the spare centers {_SPARE[scene.run.options.fill]}"
    captions.extend(spare for _ in centers[len(filtering.opened) :])
    if len(centers) < k:
        captions[-1] += f" {spare}"
    counters = [f"center {n} of {k}" for n in counts]
    frames = Frames("Center", list(counts), counters, captions=captions, start=counts[-1])
    return Stage(
        scene.reel(panel, frames=frames),
        _marks(scene, filtering),
        _verdicts(scene, filtering, "open", rf"2k + 2 = {2 * k + 2}"),
        legend("i", "z", "D", "c", "k", r"\text{dist}"),
        "The rounding goes through the candidates in order of their fractional cost $D$, lowest "
        "first. A candidate opens if every open center is more than a threshold times $D$ away "
        "from it. So a candidate with little mass nearby has a large $D$, and stays closed even "
        f"if the centers are far away. Here the scan opens {len(filtering.opened)} of the "
        f"{counted(k, 'center')} for the next round.",
    )


def _randomized(scene: Scene) -> Stage:
    rounding, descent, plane = scene.detail.randomized, scene.detail.descent, scene.plane
    intervals, points = rounding.intervals, descent.candidates.points
    colour = look_of("randomized").colour
    line, names = intervals.line, [str(n + 1) for n in range(len(intervals.line))]
    thetas = sorted({*(np.arange(_THETAS) / _THETAS).tolist(), rounding.theta})

    panel = scene.panel("The filter and the matching", scene.detail.step.after)
    radii = np.nan_to_num(intervals.radii, posinf=0)  # a lone ball has no rim to draw
    balls = [plane.ball(points[i], radius, points) for i, radius in zip(line, radii, strict=True)]
    paired = points[line[: len(line) // 2 * 2]]
    panel.figure.add_traces(
        [
            style.lines("its ball", style.MUTED, np.vstack(balls)),
            style.lines("matched", INK, plane.ties(paired[::2], paired[1::2]), 1.5, "dash"),
        ]
    )
    panel.add(layers.points([MapFrame.on(plane, points[line])], name="passed the filter"))
    numbers = style.dots(
        "", {"size": 24, "opacity": 0}, plane.project(points[line]), hoverinfo="skip"
    )
    font = {"size": 15, "weight": "bold", "shadow": style.HALO}
    numbers.update(mode="markers+text", text=names, textposition="top right", textfont=font)
    panel.figure.add_trace(numbers.update(showlegend=False, cliponaxis=False))
    centers = [rounding.centers_at(descent, theta) for theta in thetas]
    panel.add(scene.centers(centers))

    figure = style.new_figure("mass, laid end to end")
    figure.add_bar(
        x=intervals.weights,
        base=intervals.weights.cumsum() - intervals.weights,
        y=[0] * len(line),
        orientation="h",
        text=names,
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        textfont_color=INK,
        name="mass in its ball",
        hovertemplate="%{text}",
        marker={
            "color": [
                style.faded(style.MASS, 0.25 + 0.25 * (n // 2 % 2)) for n in range(len(line))
            ],
            "line": {"color": INK, "width": 1},
        },
    )
    figure.update_layout(
        xaxis_range=[-0.03, scene.run.k + 0.03], yaxis={"visible": False, "range": [-0.45, 0.9]}
    )
    # The strip is too low for a legend and an axis label, so its title does their work.
    figure.update_xaxes(title=None).update_layout(showlegend=False)
    title = "The balls' masses end to end, in pairs. ▼ marks θ, θ + 1, …"
    strip = Panel("intervals", title, figure, panel.about, grow=0.6, least=(0, 80))
    marks = [
        np.column_stack([np.arange(scene.run.k) + theta, np.full(scene.run.k, 0.6)])
        for theta in thetas
    ]
    marker = {"symbol": "triangle-down", "size": 12, "color": colour}
    strip.add(layers.moving(style.dots("θ, θ + 1, …", marker, hoverinfo="x"), marks))

    counters = [f"θ = {theta:.2f}" for theta in thetas]
    captions = [
        _selected(line, intervals.select(theta), scene.run.k, scene.run.options.fill)
        + (" This is the θ that was drawn." if theta == rounding.theta else "")
        for theta in thetas
    ]
    if share_of_likeliest(centers) == 1:
        captions = [f"{each} {_SAME}" for each in captions]
    frames = Frames("θ", thetas, counters, captions=captions, start=rounding.theta)
    return Stage(
        scene.reel(panel, strip, frames=frames),
        _marks(scene, intervals.filtering),
        [
            [
                *lines,
                rf"m &= {tex(intervals.weights.min())} > \tfrac12, \quad \text{{drawn: }} \theta = "
                rf"{tex(rounding.theta)}",
            ]
            for lines in _verdicts(scene, intervals.filtering, "kept", "4")
        ],
        legend("i", "z", "D", "c", "m", r"\theta", r"\text{dist}"),
        f"The rounding keeps {counted(len(line), 'candidate')}, far enough apart that each has "
        "over half a unit of mass in its ball, which reaches halfway to the next one kept. It "
        "pairs near neighbours, and lays them end to end on a line, each as long as its ball's "
        r"mass. A candidate opens if one of the marks $\theta, \theta + 1, \dots$ falls on "
        r"it, for a random $\theta$. A pair is longer than 1, so it always gets a center.",
    )


def _marks(scene: Scene, filtering: Filtering) -> Marks:
    """Marks for the candidates, with the last one opened selected at first.

    Retiring candidates changes their ids, so the marks then get another noun, and no selection
    carries over.
    """
    points = scene.detail.descent.candidates.points
    noun = "candidate" if len(points) == len(scene.detail.step.points) else "remaining candidate"
    return Marks(
        noun, np.arange(len(points)), scene.plane.project(points), int(filtering.opened[-1])
    )


def _verdicts(scene: Scene, filtering: Filtering, passed: str, proved: str) -> list[list[str]]:
    """For each candidate, the LaTeX of the threshold test that it passed or failed.

    `passed` is the word for passing, and `proved` the LaTeX of the threshold in the paper's proof.
    """
    points, costs, opened = (
        scene.detail.descent.candidates.points,
        filtering.costs,
        filtering.opened,
    )
    distances = scene.run.workload.metric.pairwise(points, points[opened])
    formulas = []
    for i, cost in enumerate(costs):
        is_in = i in opened
        earlier = opened.tolist().index(i) if is_in else (costs[opened] <= cost * (1 + TIE)).sum()
        distance = tex(distances[i, :earlier].min()) if earlier else r"\infty"
        sign, verdict = (">", "so") if is_in else (r"\le", "so not")
        formulas.append(
            [
                rf"\text{{{passed} if }} & \text{{dist}}(i, \text{{{passed}}}) > c \cdot D(z, i)",
                rf"& {distance} {sign} {tex(filtering.threshold)} \cdot {tex(cost)}, "
                rf"\text{{ {verdict} {passed}}}",
                rf"c &= {tex(filtering.threshold)} \;\le\; {proved}",
            ]
        )
    return formulas


def _selected(line: Ints, chosen: Ints, k: int, fill: str) -> str:
    hit = ", ".join(str(n + 1) for n in np.flatnonzero(np.isin(line, chosen)))
    spare = f" The spare centers {_SPARE[fill]}" if len(chosen) < k else ""
    return f"The marks open the candidates numbered {hit}.{spare}"
