"""The simplex for k = 1, which grows from a segment into a triangle when a third site arrives."""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.metrics import Metric
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import make_round
from learnmedian.display.figures import layers, style, timelines
from learnmedian.display.player.reel import INK, Frames, Panel, Score, pack
from learnmedian.learners.paper.descent import MirrorDescent
from learnmedian.lessons.lesson import Shown, figure_height

NAMES = {
    "hyperbolic": "hyperbolic entropy",
    "squared": "squared norm",
    "entropy": "negative entropy",
}
SITES = np.array([[0.0], [4.0], [7.0]])
"""A, B and C, on a line. C is nearer to B than to A."""
ARRIVAL = 9
"""The round in which C first appears."""
VISITS = [0, 1] * 4 + [2] * 32
"""The site of each round's median, from round 1."""

_CORNERS = np.array([(0, 0), (1, 0), (0.5, 0.87)])
_SYMBOLS = ("circle", "square", "diamond")


class Path(NamedTuple):
    """The (T + 1, 3) masses on A, B and C after each round from 0, and their summed cost."""

    masses: Floats
    cost: float


def path_of(regularizer: str, step_size: float) -> Path:
    """Mirror descent from half a unit each on A and B, as negative entropy needs some on both."""
    options = Options(regularizer=regularizer, step_size=step_size)
    descent = MirrorDescent(Problem(1, Metric("euclidean"), options))
    medians = [make_round(site[None], np.ones(1)) for site in SITES]
    for each in medians[:2]:
        descent.candidates.admit(each)
    descent.mass = np.full(2, 0.5)
    masses, cost = [descent.mass], 0.0
    for site in VISITS:
        descent.learn(medians[site])
        assert descent.last_step
        masses.append(descent.mass)
        cost += descent.last_step.costs[0]
    return Path(np.array([np.pad(each, (0, 3 - len(each))) for each in masses]), cost)


def triangle(steps: dict[str, float]) -> Shown:
    """The three regularizers' paths on the simplex, each at its step size in `steps`."""
    paths = {name: path_of(name, steps[name]).masses for name in NAMES}
    rounds = np.arange(len(VISITS) + 1)
    chart = timelines.time_axis(len(VISITS), "mass on C")
    timelines.add_groups(chart, rounds, {NAMES[name]: each[:, 2] for name, each in paths.items()})
    chart.update_layout(yaxis_range=[-0.05, 1.05], xaxis_range=[0, len(VISITS) + 0.5])
    title = f"The mass on the new site C, where every round falls from round {ARRIVAL} on"
    growth = timelines.label_curves(Panel("new site", title, chart, timeline=True, veil=0.6))
    captions = ["Half of the mass starts on A, and half on B."] + [
        f"Round {t} falls on {'ABC'[site]}. "
        + (
            "There are three sites, so the simplex is a triangle."
            if t >= ARRIVAL
            else "There are two sites, so the simplex is a segment."
        )
        for t, site in enumerate(VISITS, 1)
    ]
    scores = [
        Score(f"on C, with {NAMES[name]}", [f"{y:.2f}" for y in each[:, 2]])
        for name, each in paths.items()
    ]
    counters = [f"after round {t} of {len(VISITS)}" for t in rounds]
    frames = Frames("Round", rounds.tolist(), counters, scores, captions, ARRIVAL + 7, speed=5)
    columns = [_simplex(paths), growth]
    return Shown(pack(columns, frames, scene="simplex", height=figure_height(23)))


def _simplex(paths: dict[str, Floats]) -> Panel:
    figure = style.new_figure(legend_below=True)
    axis = {"visible": False, "fixedrange": True, "constrain": "domain"}
    figure.update_layout(
        xaxis=axis | {"range": [-0.16, 1.16]},
        yaxis=axis | {"range": [-0.14, 0.98], "scaleanchor": "x"},
        margin={"l": 2, "r": 2, "b": 30},
    )
    has_grown = np.arange(len(VISITS) + 1) >= ARRIVAL
    inside = style.lines("", style.MUTED, width=1.5, showlegend=False, uid="outline")
    inside.update(fill="toself", fillcolor="rgba(128,128,128,0.09)")
    panel = Panel("map", "The simplex: every way to spread one unit of mass over the sites", figure)
    panel.add(layers.moving(inside, [_CORNERS[[0, 1, 2 * grown, 0]] for grown in has_grown]))
    figure.add_trace(style.lines("", style.MUTED, _CORNERS[:2], 3, showlegend=False))
    for corner, name, side in zip(_CORNERS, "ABC", ("bottom", "bottom", "top"), strict=True):
        label = style.dots("", {"size": 16, "opacity": 0}, showlegend=False, hoverinfo="skip")
        label.cliponaxis, font = False, {"size": 14, "color": INK}
        label.update(
            mode="markers+text", text=f"all on {name}", textposition=f"{side} center", textfont=font
        )
        panel.add(
            layers.moving(label, [corner[None][: int(grown or name != "C")] for grown in has_grown])
        )
    for number, (name, masses) in enumerate(paths.items()):
        places, colour = masses @ _CORNERS, style.GROUPS[number]
        trail = style.lines(NAMES[name], colour, None, 3, style.DASHES[number], showlegend=False)
        marker = {"color": colour, "size": 21 - 3 * number, "symbol": _SYMBOLS[number]}
        now = style.dots(NAMES[name], marker, hoverinfo="skip", uid=name)
        panel.add(
            layers.moving(trail, [places[: t + 1] for t in range(len(places))]),
            layers.moving(now, list(places[:, None])),
        )
    return panel
