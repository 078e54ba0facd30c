"""The maps of a run: one learner's, a map for each learner side by side, or all on one."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Ints
from learnmedian.display.figures import layers, style
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import INK, Column, Layer, Panel
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import PAPER_LEARNERS, label_of

_NUMBERED = 20  # with more centers than this, discs large enough for numbers would hide the map
_ACROSS = 5  # the most maps in a row
_TITLES = {
    "fractional": "The paper's learner, with no rounding",
    "deterministic": "The paper's learner, with deterministic rounding",
    "randomized": "The paper's learner, with randomized rounding",
    "forgetful": "Our forgetful learner, with deterministic rounding",
    "forgetful-randomized": "Our forgetful learner, with randomized rounding",
    "adaptive": "Our adaptive learner, with the mass of the paper's learner, one of its experts",
}


def frames_of(run: Run, plane: Plane, rounds: Ints, learner: str) -> list[MapFrame]:
    """What the learner's map shows in each of these rounds, which count from 1."""
    track, frames = run.tracks[learner], []
    holders = plane.places if track.candidates is None else plane.project(track.candidates)
    for t in rounds.tolist():
        points = layers.thinned(run.workload.rounds[t].points, len(rounds))
        centers = None if track.centers is None else track.open_after(t - 1)
        frame = MapFrame.on(plane, points, centers)
        frame = frame._replace(best=plane.places[run.compared_centers(t)])
        if centers is not None:
            frame = frame._replace(numbers=track.numbers[t - 1, : len(centers)] + 1)
        if track.mass is not None:
            rows, mass = track.mass_after(t - 1)
            frame = frame._replace(candidates=holders[rows], mass=mass)
        frames.append(frame)
    return frames


def unnumbered(frames: Sequence[MapFrame]) -> list[MapFrame]:
    """The same frames, with no numbers on their centers."""
    return [each._replace(numbers=None) for each in frames]


def learner_layers(
    frames: Sequence[MapFrame], colour: str, k: int, mass: str, is_small: bool = False
) -> list[Layer]:
    """The layers of one learner's map, from the bottom up. `mass` is "heat" or "discs".

    A small map has smaller marks. So has one with many centers, which then have no numbers.
    """
    is_crowded = k > (_NUMBERED // 2 if is_small else _NUMBERED)
    scale = (0.68 if is_small else 1) * (0.6 if is_crowded else 1)
    if is_crowded:
        frames = unnumbered(frames)
    is_dense = max(len(each.points) for each in frames) > 40
    below, above = [], []
    if any(len(each.mass) for each in frames):
        below.append(layers.mass(frames, k, mass, scale))
    if len(frames[0].centers):
        below.append(layers.ties(frames, colour))
        above.append(layers.centers(frames, colour, 24 * scale))
    dots = layers.points(frames, (6 if is_dense else 9) * scale)
    return [*below, dots, layers.best(frames, 38 * scale), *above]


def learner_map(run: Run, plane: Plane, rounds: Ints, learner: str, mass: str = "heat") -> Panel:
    """A large map of one learner, with a frame for each of `rounds`, and a legend."""
    frames = frames_of(run, plane, rounds, learner)
    is_known = learner in _TITLES and learner not in run.custom_names
    title = _TITLES[learner] if is_known else f"The learner “{learner}”"
    title += _remarks(run, plane, rounds, frames, mass)
    panel = Panel("map", title, plane.figure(300), grow=2.4)
    panel.add(*learner_layers(frames, look_of(learner, run.custom_names).colour, run.k, mass))
    panel.figure.update_traces(name=run.comparator_name, selector={"uid": "best"})
    if (theorem := run.theorem) and theorem.witness is not None:
        marker = {"symbol": "square-open", "size": 30, "color": INK, "line_width": 2}
        leaders = [plane.project(each) for each in theorem.witness[rounds - 1]]
        panel.add(layers.moving(style.dots("approximate leader", marker), leaders))
    return panel


def tile_name(place: int) -> str:
    """The name of the panel that is at this place, from 0, among maps side by side."""
    return f"map {place + 1}" if place else "map"


def as_tile(figure: go.Figure, place: int, title: str, colour: str) -> Panel:
    """A map as a panel with a frame and no axes, to stand at this place among others."""
    axis: dict[str, object] = {"visible": True, "showticklabels": False, "title": None}
    axis |= {"showgrid": False, "showline": True, "linecolor": style.FAINT, "mirror": True}
    axis["automargin"] = False
    margin = {"l": 1, "r": 1, "t": 1, "b": 1}
    figure.update_layout(xaxis=axis, yaxis=axis, showlegend=False, margin=margin)
    return Panel(tile_name(place), title, figure, about=title, colour=colour)


def tiled(panels: Sequence[Panel], key: Mapping[str, str]) -> Column:
    """Maps in as few rows as they fit in, across the top of a reel. `key` is as in `Column`."""
    rows = math.ceil(len(panels) / _ACROSS)
    return Column(panels, math.ceil(len(panels) / rows), key, on_top=True)


def side_by_side(
    run: Run, plane: Plane, rounds: Ints, mass: str = "heat", has_numbers: bool = True
) -> Column:
    """A small map for each learner, in a row across the top, with one legend for all."""
    panels, all_frames = [], []
    for place, name in enumerate(run.learners):
        frames, colour = frames_of(run, plane, rounds, name), look_of(name, run.custom_names).colour
        panel = as_tile(plane.figure(0), place, label_of(name), colour)
        frames = frames if has_numbers else unnumbered(frames)
        panels.append(
            panel.add(*learner_layers(frames, colour, run.k, mass, len(run.learners) > 1))
        )
        if run.tracks[name].expert_weights is not None:  # for the legend of a saved copy
            whose = "mass of the paper's learner, one of its experts"
            panel.figure.update_traces(name=whose, selector=lambda e: e.uid in ("mass", "discs"))
        panel.figure.update_traces(name=run.comparator_name, selector={"uid": "best"})
        all_frames.append(frames)
    fullest = max(all_frames, key=lambda frames: len(frames[-1].mass))
    key = {"points": "this round's points", "centers": "centers", "best": run.comparator_name}
    if not run.centers:
        del key["centers"]
    if len(fullest[-1].mass):
        key[mass] = "mass"
        if any(track.expert_weights is not None for track in run.records):
            key[mass] += " (for adaptive, that of the paper's learner among its experts)"
    key[""] = _remarks(run, plane, rounds, fullest, mass).strip()
    return tiled(panels, key)


def overlaid_map(run: Run, plane: Plane, rounds: Ints, mass: str = "heat") -> Panel:
    """One map with every learner's centers as outlines, over the first mass that any has."""
    by_learner = {name: frames_of(run, plane, rounds, name) for name in run.learners}
    holder = next((name for name in run.learners if run.tracks[name].mass is not None), "")
    frames = by_learner[holder or run.learners[0]]
    title = f"All learners{_remarks(run, plane, rounds, frames, mass)}"
    panel = Panel("map", title, plane.figure(300), grow=2.4)
    if holder:
        panel.add(layers.mass(frames, run.k, mass))
        is_papers = holder in (*PAPER_LEARNERS, "adaptive")
        whose = "the paper's learner" if is_papers else style.plain(holder)
        panel.figure.data[-1].name = f"mass of {whose}"
    panel.add(layers.points(frames, 7), layers.best(frames, 44, run.comparator_name))
    for place, name in enumerate(run.centers):
        # Each learner's outline is larger than the last, so that those on one site nest.
        marker = style.learner_marker(name, 12 + 5 * min(place, 5), run.custom_names)
        trace = style.dots(style.plain(label_of(name)), marker, legendrank=1, uid=f"centers{place}")
        panel.add(layers.moving(trace, [each.centers for each in by_learner[name]]))
    return panel


def _remarks(run: Run, plane: Plane, rounds: Ints, frames: Sequence[MapFrame], mass: str) -> str:
    """A suffix for a title that says how the map distorts the run or leaves some out, or ""."""
    sizes = np.array([len(run.workload.rounds[t].points) for t in rounds])
    most = max(len(each.points) for each in frames)
    thinned = f" (at most {most} points of a round)" if sizes.max() > most else ""
    return plane.remark + thinned + layers.mass_remark(frames, mass == "discs")
