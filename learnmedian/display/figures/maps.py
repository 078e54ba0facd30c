"""The map of a round: its points, the mass, and the centers that served them."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
import scipy

from learnmedian.core.base import Floats, Ints
from learnmedian.display.figures import style
from learnmedian.display.figures.plane import Plane, evenly_spaced
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import INK, PAPER, Panel, Patch
from learnmedian.evaluation.provisional import PlayedRound
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.tracks import Track
from learnmedian.learners.catalog import label_of

_POINTS, _DISCS = 150, 120  # the most points, and discs of mass, that one frame draws
_ALL_FRAMES = 150_000  # the most points that all frames together draw
_NUMBERED = 20  # with more centers than this, their number labels would hide them
_SPECK = 0.005  # a mass below this share of the largest is about a pixel across


def round_map(
    run: Run,
    plane: Plane,
    rounds: Ints,
    learners: Sequence[str],
    mass: str = "",
    *,
    tile: bool = False,
    sites: int = 300,
    holder: str = "",
) -> Panel:
    """An animated map of the points and the learners' centers, with a frame for each of `rounds`.

    Rounds count from 1. With a single learner, lines join the points to their centers. `mass` is
    "discs" or "density" to draw the fractional solution; with "", only the fractional learner's is
    drawn, as discs. `tile` makes a small map with no legend or labels, for a grid. `sites` is the
    most sites to draw in the background. `holder` is the learner whose mass is drawn, by default
    the first that has any. Traces have a `uid`, under which `map_patch` can replace their data.
    """
    workload, tracks = run.workload, run.tracks
    most = _most_points(len(rounds)) // (2 if tile else 1)
    points = [evenly_spaced(workload.rounds[t].points, most) for t in rounds]
    title = "This round" + plane.remark
    if max(len(workload.rounds[t].points) for t in rounds) > most:
        title += f", at most {most} of its points"
    panel = Panel("map", title, plane.figure(0 if tile else sites), grow=2.4)
    if not holder and "fractional" in learners:
        holder = "fractional"
    elif not holder and mass:
        holder = next((name for name in learners if tracks[name].mass is not None), "")
    if holder:
        if tracks[holder].expert_weights is not None:
            panel.title += ", with the mass of the paper's learner, which is one of the experts"
        unit = 18 if tile else 48 if plane.is_sparse else 30
        _add_mass(panel, plane, tracks[holder].mass, rounds, mass == "density", unit)

    played = {
        name: centers[rounds - 1] for name, centers in run.centers.items() if name in learners
    }
    if len(played) == 1 == len(learners):
        (centers,) = played.values()
        ties = [_ties(plane, shown, open_) for shown, open_ in zip(points, centers, strict=True)]
        add_moving_trace(
            panel,
            style.lines(
                "distance paid",
                style.faded(look_of(learners[0], run.custom_names).colour, 0.7),
                uid="ties",
            ),
            ties,
        )
    add_moving_trace(
        panel,
        style.dots("this round's points", style.point_marker(4 if tile else 6), uid="points"),
        [plane.project(p) for p in points],
    )
    best = plane.places[run.hindsight.centers]
    panel.figure.add_trace(
        style.dots(style.HINDSIGHT, style.hindsight_marker(), best, uid="hindsight")
    )
    theorem = run.theorem
    if mass and theorem and theorem.witness is not None:
        marker = {"symbol": "square-open", "size": 24, "color": INK, "line_width": 2}
        leaders = [plane.project(each) for each in theorem.witness[rounds - 1]]
        add_moving_trace(panel, style.dots("approximate leader", marker), leaders)
    for place, (name, centers) in enumerate(played.items()):
        # Each learner's outline is larger than the last, so that those on one site nest.
        size = 13 if tile else 20 if len(played) == 1 else 12 + 5 * min(place, 5)
        trace = style.dots(
            "centers" if mass else style.plain(label_of(name)),
            style.learner_marker(name, size, run.custom_names),
            meta=style.plain(name),  # by which tests find a learner's centers
            legendrank=1,
            uid=f"centers{place}",
        )
        add_moving_trace(panel, trace, [plane.project(open_) for open_ in centers])
    if len(played) == 1 and not tile and run.k <= _NUMBERED:
        _number(panel, plane, tracks[next(iter(played))], rounds)
    if tile:
        panel.name, panel.title = learners[0], label_of(learners[0])
        panel.figure.update_layout(showlegend=False, margin={"l": 2, "r": 2, "t": 2, "b": 2})
        for axis in (panel.figure.layout.xaxis, panel.figure.layout.yaxis):
            axis.update(showticklabels=False, title=None, visible=True)
        panel.figure.update_layout(xaxis_constraintoward="left", yaxis_constraintoward="top")
    return panel


def map_patch(played: Sequence[PlayedRound], plane: Plane, frames: int) -> Patch:
    """The data of `round_map`'s traces in these rounds, for a map that has `frames` frames in all.

    It needs no optima, so the best fixed centers are hidden. So are the centers' numbers. The
    workload must be planar and two-dimensional, as the lab's is.
    """
    points = [evenly_spaced(each.points, _most_points(frames)) for each in played]
    hidden = [np.full((1, 2), np.nan)] * len(played)
    places = {"points": points, "hindsight": hidden, "numbers": hidden}
    for place, name in enumerate(played[0].centers):
        places[f"centers{place}"] = [each.centers[name] for each in played]
    if len(played[0].centers) == 1:
        pairs = zip(points, places["centers0"], strict=True)
        places["ties"] = [_ties(plane, shown, centers) for shown, centers in pairs]
    discs = [_heaviest(*each.mass, _most_discs(frames)) for each in played if each.mass]
    if discs:
        places["mass"] = [where for where, _ in discs]
    patch = {
        uid: {"x": [p[:, 0] for p in each], "y": [p[:, 1] for p in each]}
        for uid, each in places.items()
    }
    if discs:
        patch["mass"]["marker.size"] = [amounts for _, amounts in discs]
    return patch


def _most_points(frames: int) -> int:
    return min(_POINTS, _ALL_FRAMES // frames)


def _most_discs(frames: int) -> int:
    return min(_DISCS, 2 * _ALL_FRAMES // frames)


def _heaviest(places: Floats, amounts: Floats, most: int) -> tuple[Floats, Floats]:
    """The `most` largest masses, without specks, which would take the tooltip of a disc."""
    is_seen = amounts >= _SPECK * amounts.max(initial=0)
    places, amounts = places[is_seen], amounts[is_seen]
    rows = np.argpartition(-amounts, most)[:most] if len(amounts) > most else slice(None)
    return places[rows], amounts[rows]


def _ties(plane: Plane, points: Floats, centers: Floats) -> Floats:
    return plane.ties(points, centers[plane.workload.metric.nearest(points, centers)[1]])


def add_moving_trace(
    panel: Panel, trace: go.Scatter, places: Sequence[Floats], **more: Sequence[Floats]
) -> None:
    """Add an animated trace to the panel. `places` has its (n, 2) coordinates in each frame.

    `more` has other attributes to animate, each with an array for each frame.
    """
    panel.animate(trace, x=[p[:, 0] for p in places], y=[p[:, 1] for p in places], **more)


def _number(panel: Panel, plane: Plane, track: Track, rounds: Ints) -> None:
    """Write beside each center the number that it keeps from round to round."""
    k = track.numbers.shape[1]
    places = np.full((len(rounds), k, 2), np.nan)
    for frame, t in enumerate(rounds - 1):
        places[frame, track.numbers[t, : track.opened[t]]] = plane.project(track.open_after(t))
    trace = go.Scatter(
        name="numbers",
        uid="numbers",
        mode="markers+text",
        marker={"size": 14, "opacity": 0},  # invisible; it only offsets the text
        text=[str(number + 1) for number in range(k)],
        textposition="top right",
        textfont={"weight": "bold", "shadow": style.HALO},
        showlegend=False,
        hoverinfo="skip",
    )
    add_moving_trace(panel, trace, list(places))


def _add_mass(
    panel: Panel,
    plane: Plane,
    mass: "scipy.sparse.csr_array",
    rounds: Ints,
    density: bool,
    unit: int,
) -> None:
    bins = 14
    low = plane.places.min(axis=0)
    side = np.ptp(plane.places, axis=0).max() / (bins - 1)
    most = _most_discs(len(rounds))
    places, amounts, is_cut = [], [], False
    for t in rounds:
        row = slice(mass.indptr[t - 1], mass.indptr[t])
        where, amount = plane.places[mass.indices[row]], mass.data[row]
        if density:  # summed into cells here, so that all the mass is drawn and little is sent
            totals = np.bincount(np.rint((where - low) / side).astype(np.intp) @ (bins, 1), amount)
            cells = np.flatnonzero(totals)
            where, amount = low + side * np.column_stack(np.divmod(cells, bins)), totals[cells]
        else:
            where, amount = _heaviest(where, amount, most)
            is_cut |= len(amount) == most
        places.append(where)
        amounts.append(amount)
    if not density:
        if is_cut:
            panel.title += f" (the {most} largest discs of mass)"
        trace = style.dots(
            "mass", style.mass_marker(unit=unit), hovertemplate=style.MASS_HOVER, uid="mass"
        )
        add_moving_trace(panel, trace, places, marker_size=amounts)
        return
    x, y = (
        {"start": start - 1.5 * side, "end": start + (bins + 0.5) * side, "size": side}
        for start in low
    )
    # Contours, since a heatmap is an image, which flickers while it is replaced.
    trace = go.Histogram2dContour(
        z=[0],
        histfunc="sum",
        xbins=x,
        ybins=y,
        contours={"start": 0.02, "end": 0.82, "size": 0.1, "showlines": False},
        colorscale=[(0, PAPER), (0.5, style.MASS), (1, style.DEEP_MASS)],
        colorbar=style.colour_bar("mass"),
        hoverinfo="skip",
    )
    add_moving_trace(panel, trace, places, z=amounts)
