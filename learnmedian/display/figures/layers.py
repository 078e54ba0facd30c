"""What a map shows in one frame, and one function for each layer of marks that draws it.

The maps of runs, the Drift lab's patches, the stages of a round, the lessons' boards and the plans
share these layers. Each function takes a `MapFrame` for each frame. One
frame makes a still picture, and none makes an empty layer for a lesson's script to fill in.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import scipy

from learnmedian.core.base import Floats, Ints, sum_by
from learnmedian.display.figures import style
from learnmedian.display.figures.plane import Plane, evenly_spaced
from learnmedian.display.player.reel import INK, PAPER, Layer

_NOWHERE, _NOTHING = np.empty((0, 2)), np.empty(0)
_ALL_MASSES = 800_000  # the most masses that all frames of heat together hold
_DISCS, _ALL_DISCS = 120, 300_000  # the most discs of mass in one frame, and in all together
_SPECK = 0.005  # a disc below this share of the largest is about a pixel across


class MapFrame(NamedTuple):
    """What a map of one learner shows in one frame. Places are (n, 2) map coordinates.

    Attributes:
        points: the round's points.
        ties: a line from each point to its nearest center, as `Plane.ties` gives them.
        centers, numbers: the learner's centers, and the number of each, if they have numbers.
        candidates, mass: the places that hold mass, and how much each holds.
        best: the centers that the learner is compared with.
    """

    points: Floats = _NOWHERE
    ties: Floats = _NOWHERE
    centers: Floats = _NOWHERE
    numbers: Ints | None = None
    candidates: Floats = _NOWHERE
    mass: Floats = _NOTHING
    best: Floats = _NOWHERE

    @classmethod
    def on(
        cls,
        plane: Plane,
        points: Floats | None = None,
        centers: Floats | None = None,
        mass: tuple[Floats, Floats] | None = None,
    ) -> "MapFrame":
        """The frame for points, centers and (candidates, mass) in the workload's coordinates."""
        parts: dict[str, Any] = {}
        if points is not None:
            parts["points"] = plane.project(points)
        if centers is not None:
            parts["centers"] = plane.project(centers)
        if points is not None and centers is not None:
            nearest = plane.workload.metric.nearest(points, centers)[1]
            parts["ties"] = plane.ties(points, centers[nearest])
        if mass is not None:
            candidates, amounts = mass
            parts["candidates"] = plane.project(candidates[amounts > 0])
            parts["mass"] = amounts[amounts > 0]
        return cls(**parts)


def moving(trace: go.Scatter, places: Sequence[Floats], **more: Sequence[np.ndarray]) -> Layer:
    """A layer of any trace, which has these (n, 2) `places` in each frame.

    `more` has other attributes that change with the frame, such as `marker_size`.
    """
    # Plotly would stop drawing a trace that once had no data at all.
    shown = [each if len(each) else np.full((1, 2), np.nan) for each in places]
    data = {"x": [each[:, 0] for each in shown], "y": [each[:, 1] for each in shown]}
    return Layer(trace, data | {name.replace("_", "."): each for name, each in more.items()})


def heat(frames: Sequence[MapFrame], k: int) -> Layer:
    """The mass as heat, which heat.js paints under all other layers.

    Each mass is blurred into a bell curve whose peak is that mass, so one whole center reaches the
    top of the scale. The curve's standard deviation is the share `blur` of the map on screen, and
    is smaller for a larger k, so that neighbouring centers stay apart. The trace itself draws only
    the legend's entry.
    """
    blur = float(np.clip(0.105 / np.sqrt(k), 0.02, 0.06))
    marker = {
        "color": [0.3],
        "gradient": {"type": "radial", "color": style.HEAT[-1][1]},
        "size": 16,
        "colorscale": style.HEAT,
        "cmin": 0,
        "cmax": 1,
        "colorbar": style.colour_bar("mass, where 1 is a whole center"),
        "showscale": False,
    }
    trace = style.dots("mass", marker, uid="mass", hoverinfo="skip", meta={"blur": blur})
    trace.legendrank = 1500
    if not frames:
        return Layer(trace, {})
    held = [_pooled(each, _ALL_MASSES // len(frames)) for each in frames]
    # Each candidate's place is sent once, and each frame lists the rows that hold its mass.
    rows, places = pd.factorize(np.concatenate([each.candidates for each in held]) @ (1, 1j))
    ends = np.cumsum([len(each.mass) for each in held])
    data = {
        "meta.x": [places.real],
        "meta.y": [places.imag],
        "meta.rows": np.split(rows.astype(np.uint16) if len(places) < 2**16 else rows, ends[:-1]),
        "meta.mass": [each.mass for each in held],
    }
    return Layer(trace, data)


def discs(frames: Sequence[MapFrame], unit: float) -> Layer:
    """The largest masses as discs of that area. A mass of 1 is `unit` pixels across."""
    marker = {
        "color": style.faded(style.MASS, 0.45),
        "line": {"color": style.MASS, "width": 0.5},
        "opacity": 1,
        "sizemode": "area",
        "sizeref": 2 / unit**2,
    }
    hover = "mass %{marker.size:.3f}<extra></extra>"
    trace = style.dots("mass", marker, hovertemplate=hover, uid="discs", legendrank=1500)
    shown = [_heaviest(each, _most_discs(frames)) for each in frames]
    return moving(trace, [each.candidates for each in shown], marker_size=[e.mass for e in shown])


def mass(frames: Sequence[MapFrame], k: int, form: str, scale: float = 1) -> Layer:
    """The mass in the `form` "heat" or "discs". `scale` is the size of discs on this map."""
    return heat(frames, k) if form == "heat" else discs(frames, 44 * scale)


def mass_remark(frames: Sequence[MapFrame], as_discs: bool) -> str:
    """A suffix for a title that says what `heat` or `discs` cannot show of these frames, or ""."""
    most = _most_discs(frames) if as_discs else _ALL_MASSES // len(frames)
    if max(len(each.mass) for each in frames) <= most:
        return ""
    if as_discs:
        return f" (at most the {most} largest discs of mass)"
    return f" (all mass is drawn on the {most} heaviest candidates)"


def ties(frames: Sequence[MapFrame], colour: str, uid: str = "ties") -> Layer:
    """A line from each point to the center that serves it."""
    trace = style.lines("", style.faded(colour, 0.7), width=1.2, uid=uid, showlegend=False)
    return moving(trace, [each.ties for each in frames])


def points(frames: Sequence[MapFrame], size: float = 8, name: str = "this round's points") -> Layer:
    """The points, as dark dots with a pale rim."""
    marker = {"color": INK, "size": size, "line": {"color": PAPER, "width": size / 8}}
    return moving(style.dots(name, marker, uid="points"), [each.points for each in frames])


def best(frames: Sequence[MapFrame], size: float = 36, name: str = style.HINDSIGHT) -> Layer:
    """The centers to compare with, as thin rings that are wide enough to go round a center."""
    trace = style.dots(name, style.hindsight_marker(size), uid="best", legendrank=1200)
    return moving(trace, [each.best for each in frames])


def centers(
    frames: Sequence[MapFrame],
    colour: str | Sequence[str],
    size: float = 24,
    name: str = "centers",
    uid: str = "centers",
) -> Layer:
    """The centers, as solid discs with their numbers, if the frames have those."""
    marker = {"color": colour, "size": size, "line": {"color": PAPER, "width": 1.5}}
    trace, places = style.dots(name, marker, uid=uid), [each.centers for each in frames]
    numbers = [each.numbers for each in frames if each.numbers is not None]
    if not numbers:
        return moving(trace, places)
    font = {"color": "white", "size": max(10, round(0.55 * size)), "weight": "bold"}
    return moving(trace.update(mode="markers+text", textfont=font), places, text=numbers)


def thinned(points: Floats, frames: int) -> Floats:
    """As many of a round's points as a map with this many frames has room to send."""
    return evenly_spaced(points, min(150, 150_000 // frames))


def _most_discs(frames: Sequence[MapFrame]) -> int:
    return min(_DISCS, _ALL_DISCS // len(frames))


def _heaviest(frame: MapFrame, most: int) -> MapFrame:
    """The `most` largest masses, without specks, which would take the tooltip of a disc."""
    rows = np.argsort(-frame.mass, kind="stable")[:most]
    rows = rows[frame.mass[rows] > _SPECK * frame.mass.max(initial=0)]
    return MapFrame(candidates=frame.candidates[rows], mass=frame.mass[rows])


def _pooled(frame: MapFrame, most: int) -> MapFrame:
    """The same total mass on at most `most` candidates: each goes to the nearest heavy one."""
    if len(frame.mass) <= most:
        return frame
    kept = frame.candidates[np.argpartition(-frame.mass, most)[:most]]
    nearest = scipy.spatial.KDTree(kept).query(frame.candidates)[1]
    return MapFrame(candidates=kept, mass=sum_by(nearest, frame.mass, most))
