"""The figures of the hands-on lessons, with empty traces that the scripts in `live/` fill in.

A script finds a trace by its `uid`. What it needs to know about its lesson is in the `tool`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from learnmedian.core.base import Floats
from learnmedian.core.options import FORGETTING_STOPS, Options
from learnmedian.display.figures import layers, maps, style, timelines
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import INK, Column, Layer, Panel, pack
from learnmedian.learners.catalog import label_of
from learnmedian.lessons.lesson import GetRun, Shown, figure_height
from learnmedian.solver.solve import solve_kmedian
from learnmedian.workloads.lower_bounds import adversary_board

YOU = "#00875f"
"""The student's colour, which tools.css has too. It is cool, so that it shows on heat."""
WIDTH, DEPTH = 140, 100
START = [[56.0, 50.0], [70.0, 50.0], [84.0, 50.0]]
MISPLACED = [[24.0, 30.0], [46.0, 70.0], [112.0, 76.0]]
"""Where the first lesson's centers start: two in their groups, and one far from its own."""
STRAGGLERS = np.array([(128.0, 14.0), (132.0, 44.0)])

_TURNS = 2 * np.pi * np.arange(5) / 5
GAME: dict[str, Any] = {
    "centers": START,
    "towns": np.column_stack([64 + 50 * np.sin(_TURNS), 46 + 42 * np.cos(_TURNS)]).tolist(),
    "rounds": 15,
    "jumps": [5, 10],
    "stepSize": 5,
}
CHASE: dict[str, Any] = {
    "clusters": [[22, 24], [40, 78], [84, 30]],
    "opening": [[22, 24], [40, 78], [126, 14]],
    "corners": [[14, 14], [14, 86], [126, 14], [126, 86]],
    "history": 300,
    "stops": FORGETTING_STOPS,
    "forgetting": Options.forgetting,
}
TOY: dict[str, Any] = {
    "k": 3,
    "names": list("ABCDEF"),
    "sites": [[34, 70], [20, 80], [38, 26], [98, 72], [108, 28], [122, 20]],
    "mass": [0.7, 0.15, 0.6, 0.7, 0.65, 0.2],
    "packed": [0.8, 0.2, 0.1, 0.9, 0.8, 0.2],
}
_ROUNDINGS = ("deterministic", "randomized")
DUEL_K = 3
DUEL_OPENING = [3, 3, 2, 1, 0, 3]
"""The bare cluster of each of the first rounds. After them the mass is spread about evenly."""


def median_points() -> Floats:
    """The first lesson's (n, 2) points: three groups, of which the last has two outliers.

    Optima stand on points, while the student's centers may stand anywhere. So each group gets a
    point on its own geometric median, and then no free placing beats the optimum.
    """
    random = np.random.default_rng(111)  # no two of its points overlap
    groups = [middle + random.normal(0, 8, (9, 2)) for middle in ((22, 28), (45, 74), (76, 30))]
    groups[-1] = np.vstack([groups[-1], STRAGGLERS])
    return np.vstack([part for group in groups for part in (group, _geometric_median(group))])


def place_centers(get_run: GetRun) -> Shown:
    """Plain k-median: the student drags centers among points that are all in view."""
    points = median_points()
    best = points[solve_kmedian(cdist(points, points), len(START)).centers]
    owner = cdist(points, best).argmin(axis=1)
    average = {"symbol": "triangle-up-open", "size": 15, "color": INK, "line_width": 2}
    board = _board(
        "Points and centers",
        layers.ties([], YOU),
        layers.points([MapFrame(points)], 9, "points"),
        layers.best([], 36, "best centers"),
        your_centers(),
        _empty(style.dots("average of a group", average, uid="averages")),
    )
    rules = {
        "centers": MISPLACED,
        "points": points.tolist(),
        "best": best.tolist(),
        "averages": [points[owner == each].mean(axis=0).tolist() for each in range(len(best))],
    }
    return hands_on("median", rules, [board], 21)


def play_game(get_run: GetRun) -> Shown:
    """The game: the board, the cost of the last round, and the losses of all rounds."""
    paper = look_of("deterministic").colour
    board = _board(
        "The current round. A number is the learner's mass in that cluster",
        layers.heat([], len(START)),
        _empty(style.dots("past points", {"color": style.FAINT, "size": 4}, uid="past")),
        layers.ties([], YOU),
        layers.ties([], paper, "its-ties"),
        layers.points([]),
        layers.best([]),
        your_centers(),
        layers.centers([], paper, 17, "the paper's learner", "paper"),
        _labels(np.array(GAME["towns"]), [""] * len(_TURNS), "masses", "middle right", 56),
    )
    board.figure.update_traces(showlegend=False, selector={"uid": "best"})
    paid = labelled_bars(
        "cost", {"you": YOU, "the paper's learner": paper, "the optimum": style.MUTED}
    )
    losses = style.new_figure("round", "loss")
    losses.add_bar(name="you", uid="yours", marker_color=YOU)
    losses.add_bar(name="the paper's learner", uid="paper", marker=style.hatched(paper))
    losses.update_traces(
        x=[None], y=[None], hovertemplate=f"{style.NAME}: %{{y:.2f}}<extra></extra>"
    )
    losses.update_xaxes(range=[0.4, GAME["rounds"] + 0.6], dtick=1)
    losses.update_yaxes(rangemode="tozero", autorangeoptions_include=2)
    charts = [
        Panel("paid", "The cost of this round", paid, grow=0.7),
        Panel("loss", "Loss: cost ÷ that round's optimum", losses),
    ]
    return hands_on("game", GAME, [board, Column(charts)])


def chase(get_run: GetRun) -> Shown:
    """Catch me: a map for each of the running learners, and their losses in the latest rounds."""
    rivals = {"paper": "deterministic"} | {
        name: name for name in ("forgetful", "previous", "frozen")
    }
    names = {"paper": "the paper's learner", "forgetful": "forgetful (ours)"}
    boards, chart = [], style.new_figure("rounds before now", "loss")
    for place, (uid, learner) in enumerate(rivals.items()):
        name, colour = names.get(uid, uid), look_of(learner).colour
        marks = [layers.ties([], colour), layers.points([], 5), layers.centers([], colour, 15)]
        figure = _board("", *([layers.heat([], 3)] if uid in names else []), *marks).figure
        boards.append(maps.as_tile(figure, place, name, colour))
        chart.add_trace(style.lines(name, colour, None, 2.4, style.DASHES[place], uid=uid))
    chart.update_xaxes(range=[-CHASE["history"], 0], fixedrange=True).update_layout(margin_r=92)
    chart.update_yaxes(type="log", range=[-0.05, 1.25], tickvals=[1, 2, 5, 10], fixedrange=True)
    title = "Loss on a log scale, as the mean of 20 rounds: cost ÷ the best on that round's points"
    key = {"points": "this round's points", "centers": "centers", "heat": "mass"}
    losses = timelines.label_curves(Panel("loss", title, chart))
    rules = CHASE | {"maps": [each.name for each in boards]}
    return hands_on("chase", rules, [Column(boards, 2, key, grow=1.7), losses], 21)


def toy_rounding(get_run: GetRun) -> Shown:
    """Both roundings on six sites: a map, the masses as bars to drag, and the line of intervals."""
    sites, blue = np.array(TOY["sites"]), look_of("deterministic").colour
    # The labels keep clear of the lines between the sites, and of the map's edges.
    west, east = "middle left", "middle right"
    sides = [east, "top center", east, west, west, "bottom center"]
    board = _board(
        "Six sites",
        layers.heat([], TOY["k"]),
        _empty(style.lines("fractional cost", style.MUTED, width=1.5, uid="means")),
        _empty(style.lines("circle of a dropped site", style.MUTED, width=1.5, uid="reaches")),
        _empty(style.lines("dropped for", blue, width=2, dash="dot", uid="blocked")),
        _empty(style.lines("ball of a kept site", blue, width=2, uid="packed")),
        _empty(style.lines("ball", style.MUTED, width=1.5, uid="balls")),
        _empty(style.lines("pair", INK, width=2, dash="dash", uid="pairs")),
        layers.points([MapFrame(sites)], 7, "site"),
        *(layers.centers([], look_of(name).colour, 22, "center", name) for name in _ROUNDINGS),
        _labels(sites, TOY["names"], "names", sides, 26),
    )
    bars = style.new_figure("site", "mass")
    bars.add_bar(
        x=TOY["names"], y=TOY["mass"], uid="bars", marker_color=style.faded(style.MASS, 0.5)
    )
    bars.add_scatter(x=TOY["names"], y=[1.22] * len(sites), mode="text", uid="numbers")
    bars.update_yaxes(range=[-0.12, 1.35], dtick=0.5)
    line = style.new_figure("mass, laid end to end")
    line.add_bar(
        uid="intervals",
        orientation="h",
        marker={"color": style.faded(style.MASS, 0.7), "line": {"color": INK, "width": 1}},
        textposition="inside",
        insidetextanchor="middle",
        textfont={"color": INK, "size": 14},
    )
    more = {"color": "rgba(0,0,0,0)", "line": {"color": style.MUTED, "width": 2}}
    line.add_bar(
        uid="more", orientation="h", marker=more, texttemplate="one more?", textfont_color=INK
    )
    line.update_layout(barmode="overlay")
    line.add_trace(style.lines("marks", look_of("randomized").colour, width=3, uid="marks"))
    line.update_xaxes(range=[-0.1, TOY["k"] + 0.8], dtick=1)
    line.update_yaxes(range=[-0.5, 1.6], visible=False)
    for figure in (bars, line):
        figure.update_traces(hoverinfo="skip").update_layout(showlegend=False)
        figure.update_xaxes(fixedrange=True).update_yaxes(fixedrange=True)
    right = [
        Panel("mass", f"The mass, {TOY['k']} in all. Drag a bar's top up or down", bars, grow=1.3),
        Panel("line", "The balls' masses, laid end to end", line),
    ]
    return hands_on("toy-rounding", TOY, [board, Column(right)])


def be_the_adversary(get_run: GetRun) -> Shown:
    """The student picks the cluster to show, against both roundings of the same mass."""
    count = DUEL_K + 1
    workload = adversary_board(DUEL_K, count, 1000.0, [[0]])
    plane = Plane(workload)
    middles = plane.places.reshape(count, -1, 2).mean(axis=1)
    title = "Four far clusters, each with its mass. Click one to send the points there"
    board = Panel("map", title, plane.figure(), clickable=True)
    for x, y in middles:
        box = {"x0": x - 0.56, "x1": x + 0.56, "y0": y - 0.56, "y1": y + 0.56}
        board.figure.add_shape(type="circle", line={"color": style.FAINT, "width": 1}, **box)
    numbers = [f"<b>{n + 1}</b>" for n in range(count)]
    board.add(
        layers.heat([], DUEL_K),
        layers.centers([], look_of("deterministic").colour, 20, uid="deterministic"),
        _labels(middles + np.array([0, 0.1]), numbers, "numbers", "middle center"),
        _labels(middles - np.array([0, 0.1]), [""] * count, "masses", "middle center"),
    )
    board.figure.update_traces(hoverinfo="skip", hovertemplate=None)
    board.figure.update_layout(xaxis_range=[-1.75, 1.75], yaxis_range=[-1.75, 1.75])
    chart = style.new_figure("round", "ratio")
    chart.add_trace(
        style.lines(f"k + 1 = {count}", INK, None, 1.5, "dash", uid="level", legendrank=2000)
    )
    for name, words in (("deterministic", ""), ("randomized", ", on average")):
        curve = style.dots(label_of(name) + words, style.learner_marker(name, 7), uid=name)
        chart.add_trace(curve.update(mode="lines+markers", line_color=look_of(name).colour))
    chart.update_yaxes(rangemode="tozero", autorangeoptions_include=2 * count)
    assert workload.metric.matrix is not None
    rules = {
        "k": DUEL_K,
        "matrix": workload.metric.matrix.tolist(),
        "places": plane.places.tolist(),
        "middles": middles.tolist(),
        "opening": DUEL_OPENING,
    }
    title = "Cumulative ratio: summed loss ÷ that of the best fixed centers so far"
    return hands_on("adversary", rules, [board, Panel("ratio", title, chart)])


def hands_on(
    name: str,
    rules: dict[str, Any],
    columns: Sequence[Column | Panel],
    taken: float = 24,
) -> Shown:
    """Figures for the script of this `name` in live/boards.js. `taken` is as in `figure_height`."""
    for column in columns:
        for panel in column.panels if isinstance(column, Column) else [column]:
            # Plotly leaves a trace with no data at all out of the legend, and never draws it.
            panel.figure.update_traces(x=[None], y=[None], selector=lambda trace: trace.x is None)
    reel = pack(columns, scene=name, height=figure_height(taken))
    return Shown(reel, tool={"name": name, "key": name} | rules)


def your_centers() -> Layer:
    """The layer of the student's centers. On the page, each has a ring round it to drag it by."""
    return layers.centers([], YOU, 20, "your centers", "yours")


def labelled_bars(measure: str, colours: dict[str, str]) -> go.Figure:
    """A horizontal bar for each name in `colours`, in the trace "bars", with its number."""
    figure = style.new_figure(measure)
    figure.add_bar(
        x=[0] * len(colours),
        y=list(colours),
        uid="bars",
        orientation="h",
        marker_color=list(colours.values()),
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    figure.update_layout(showlegend=False, margin_r=40)
    figure.update_xaxes(rangemode="tozero", autorangeoptions_include=50)
    return figure.update_yaxes(autorange="reversed", ticksuffix=" ")


def _board(title: str, *marks: Layer) -> Panel:
    """A map of these layers, `WIDTH` by `DEPTH`, with no numbers on its axes."""
    figure = style.new_figure("x", "y", legend_below=True)
    axis = {"constrain": "domain", "showgrid": False, "showticklabels": False, "fixedrange": True}
    axis |= {"showline": True, "linecolor": style.FAINT, "mirror": True, "title": None}
    figure.update_layout(
        xaxis=axis | {"range": [0, WIDTH]},
        yaxis=axis | {"range": [0, DEPTH], "scaleanchor": "x"},
        margin={"l": 2, "b": 48},  # room for the longest legend, so that the board stays put
        legend={"x": 0.5, "xanchor": "center"},
    )
    panel = Panel("map", title, figure).add(*marks)
    figure.update_traces(hoverinfo="skip", hovertemplate=None)
    return panel


def _empty(trace: go.Scatter) -> Layer:
    return layers.moving(trace, [])


def _labels(
    places: Floats, words: list[str], uid: str, side: str | list[str], gap: int = 0
) -> Layer:
    """Words at these places, or `gap` / 2 pixels to the given `side` of them."""
    trace = style.dots("", {"size": gap, "opacity": 0}, uid=uid, showlegend=False)
    font = {"size": 14, "shadow": style.HALO}
    trace.update(mode="markers+text", text=words, textposition=side, textfont=font)
    return layers.moving(trace, [places])


def _geometric_median(points: Floats) -> Floats:
    found = minimize(
        lambda at: cdist(points, at[None]).sum(),
        points.mean(axis=0),
        method="Nelder-Mead",
        tol=1e-9,
    )
    place: Floats = found.x
    return place
