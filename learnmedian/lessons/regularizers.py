"""The two lessons on regularizers: one update under each, and then a whole run under each."""

import numpy as np
from scipy.special import xlogy

from learnmedian.core.base import Floats
from learnmedian.display.figures import layers, maps, style, timelines
from learnmedian.display.figures.frames import RATIO_TIP, run_frames, shown_rounds, times
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import Frames, Panel, Score, pack
from learnmedian.learners.paper.regularizers import REGULARIZERS
from learnmedian.lessons.figures import at_step, unfolding_reel
from learnmedian.lessons.lesson import GetRun, Shown, figure_height

NAMES = {
    "hyperbolic": "hyperbolic entropy",
    "squared": "squared norm",
    "entropy": "negative entropy",
}
CANDIDATES, PULL = 5, 0.3
_BETA = 1 / CANDIDATES
_MASSES = np.arange(101) / 100
_FORMULAS = {
    "hyperbolic": (
        r"y \operatorname{arcsinh}\frac y\beta - \sqrt{y^2 + \beta^2}",
        r"\beta \sinh\Big(\operatorname{arcsinh}\frac y\beta + g\Big)",
    ),
    "squared": (r"\tfrac12 y^2", "y + g"),
    "entropy": (r"y \ln y - y", r"y \cdot e^{g}"),
}


def potential(name: str, mass: Floats) -> Floats:
    """The value of the regularizer φ at each mass. `name` is a key of `NAMES`.

    Only the lesson draws φ. The learner needs only its gradient.
    """
    if name == "hyperbolic":
        return mass * np.arcsinh(mass / _BETA) - np.hypot(mass, _BETA)
    return mass**2 / 2 if name == "squared" else xlogy(mass, mass) - mass


def updated(name: str, mass: Floats) -> Floats:
    """Each mass after one mirror step with the regularizer `name`, before the projection.

    The step assumes `CANDIDATES` candidates, each with a pull (negative subgradient) of `PULL`.
    """
    rule, pull = REGULARIZERS[name], np.full(CANDIDATES, PULL)
    return np.array([rule.mass_at(rule.update(np.full(CANDIDATES, y), pull))[0] for y in mass])


def one_update(get_run: GetRun) -> Shown:
    """The figure of the three regularizers, and what each adds to a mass that the student drags."""
    gains = {name: updated(name, _MASSES) - _MASSES for name in NAMES}
    shapes = Panel(
        "potentials", "The regularizers' curves", style.new_figure("mass", "φ"), timeline=True
    )
    steps = Panel(
        "gains",
        "What the same pull adds to a mass",
        style.new_figure("mass", "mass gained"),
        timeline=True,
    )
    for panel, curves in (
        (shapes, {name: potential(name, _MASSES) for name in NAMES}),
        (steps, gains),
    ):
        for number, (name, values) in enumerate(curves.items()):
            places, colour = np.column_stack([_MASSES, values]), style.GROUPS[number]
            line = style.lines(NAMES[name], colour, places, 2.6, style.DASHES[number])
            panel.figure.add_trace(line)
            dot = style.dots(
                name, {"color": colour, "size": 11}, showlegend=False, hoverinfo="skip"
            )
            panel.add(layers.moving(dot, list(places[:, None])))
        floor = min(values.min() for values in curves.values()) - 0.25 * np.ptp(
            list(curves.values())
        )
        handle = style.dots(
            "", {"color": style.MASS, "size": 24}, showlegend=False, hoverinfo="skip"
        )
        handle.update(
            mode="markers+text", text=["drag"], textposition="top center", cliponaxis=False
        )
        panel.add(layers.moving(handle, [np.array([[y, floor]]) for y in _MASSES]))
        top = max(values.max() for values in curves.values())
        panel.figure.update_xaxes(range=[-0.05, 1.05])
        panel.figure.update_yaxes(range=[floor - 0.08 * (top - floor), top + 0.05 * (top - floor)])
    frames = Frames(
        "Mass",
        _MASSES.tolist(),
        [f"mass {y:.2f}" for y in _MASSES],
        [
            Score(f"gained under {NAMES[name]}", [f"{each:.3f}" for each in gain])
            for name, gain in gains.items()
        ],
        start=0.4,
        speed=20,
    )
    formulas = [
        f"**{NAMES[name].capitalize()}**  \n$\\phi(y) = {shape}$  \n$x = {update}$"
        for name, (shape, update) in _FORMULAS.items()
    ]
    caption = (
        r"Each rule comes from a curve $\phi$, drawn above. A pull $g$ takes a mass from $y$ to "
        r"the $x$ where the slope of $\phi$ is higher by $g$, so where $\phi$ bends sharply, mass "
        "moves "
        rf"little. Here $g = {PULL}$, and $\beta "
        rf"= {_BETA:g}$, which is 1 over the number of candidates. "
        "Afterwards all masses are brought back to a total of $k$."
    )
    reel = pack([steps, shapes], frames, scene="one update", height=figure_height(22))
    return Shown(reel, columns=formulas, caption=caption)


def race(get_run: GetRun, workload: str, step: str) -> Shown:
    """The figure of the fractional learner run with each regularizer: three maps, and the ratios.

    `workload` and `step` are as in `at_step`.
    """
    runs = {
        words: get_run(at_step(workload, step, name), ["fractional"])
        for name, words in NAMES.items()
    }
    first = next(iter(runs.values()))
    plane, rounds = Plane(first.workload), shown_rounds(first)
    frames, tiles = run_frames(first), []
    frames.scores = scores = list[Score]()
    for place, (words, result) in enumerate(runs.items()):
        title, colour = f"{words}, step {result.options.step_size:g}", style.GROUPS[place]
        shown = maps.frames_of(result, plane, rounds, "fractional")
        tile = maps.as_tile(plane.figure(0), place, title, colour)
        tiles.append(tile.add(*maps.learner_layers(shown, colour, result.k, "heat", is_small=True)))
        scores.append(
            Score("ratio so far", times(result.ratio["fractional"]), RATIO_TIP, tile.name)
        )
    chart = timelines.timeline(first, "ratio", style.CHARTS["ratio"], "ratio")
    timelines.add_groups(chart.figure, rounds, {n: r.ratio["fractional"] for n, r in runs.items()})
    timelines.add_benchmark(chart.figure, 1)
    key = {"points": "this round's points", "best": style.HINDSIGHT, "heat": "mass"}
    charts = [timelines.label_curves(chart)]
    return Shown(unfolding_reel(first, maps.tiled(tiles, key), charts, frames))
