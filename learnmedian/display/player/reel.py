"""What the player shows: Plotly figures, and the data to swap into them for each frame.

Packed, a reel is a 4-byte length, that much JSON, and then each series as uint32 starts and
float32 or uint16 values, all little-endian.
"""

import hashlib
import json
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

INK, PAPER = "#010203", "#fdfcfb"
"""Placeholder colours, which the player replaces by the page's text and background colours."""

IN_THE_DARK = {
    "#fff5d2": "#2c1729",
    "#fedb85": "#6b1f48",
    "#fc9c52": "#bd3a50",
    "#ec5d4e": "#f07a3c",
    "#c4265a": "#fccf6e",
}
"""The colours of heat, from little mass to much, each with the one that a dark page shows for it.

In both themes, more mass differs more from the background.
"""

WHOLE = "whole"
"""The `meta` of a line to compare with, such as a bound, which `Panel.unfold` leaves whole."""

SCREEN = "max(25rem, 100vh - 13.6rem + var(--lm-freed, 0rem))"
"""The CSS height at which the figures just fill the window, under a title and one sentence.

A page that leaves those out says how much room that frees in `--lm-freed`.
"""


class Layer(NamedTuple):
    """One kind of mark in a figure: a Plotly trace that says how it looks, and its data.

    `data` has, for attributes of the trace such as "x" and "marker.size", an array of values for
    each frame. A single array holds for all frames. With none, a lesson's script fills the data in.
    """

    trace: Any
    data: Mapping[str, Sequence[np.ndarray]]


@dataclass
class Panel:
    """One figure of a reel.

    Attributes:
        name: its id.
        about: what a saved copy must say that the title does not, such as whose map it is.
        colour: that of a dot before the title, if the figure is about one learner of several.
        timeline: whether it has the frames along its x axis, and a cursor to drag.
        veil: how much the part of a timeline that is still to come is faded, from 0 to 1.
        labels: by a curve's `uid`, a name to write at its end. The legend is then left out.
        clickable: whether it reports the coordinates of clicks.
        steady: whether it keeps its axes when another reel of the same scene comes.
        grow: its share of its column's height.
        least: the least width and height in pixels at which it can be read. If the page is
            narrower, it scrolls sideways.
        swaps: by a trace's `uid`, the data that changes with the frame, as in `Layer`.
        unfolds: the curves that are drawn only as far as the current frame.
    """

    name: str
    title: str
    figure: go.Figure
    about: str = ""
    colour: str = ""
    timeline: bool = False
    veil: float = 0.0
    labels: dict[str, str] = field(default_factory=dict)
    clickable: bool = False
    steady: bool = False
    grow: float = 1.0
    least: tuple[int, int] = (0, 112)
    swaps: dict[str, Mapping[str, Sequence[np.ndarray]]] = field(default_factory=dict)
    unfolds: list[dict[str, Any]] = field(default_factory=list)

    def add(self, *layers: Layer) -> "Panel":
        """Draw these layers over what the figure has, and return the panel."""
        for trace, data in layers:
            # Plotly leaves a trace with no data at all out of the legend, and never draws it.
            trace.update(x=[None], y=[None], uid=trace.uid or f"layer{len(self.figure.data)}")
            for attribute, frames in data.items():
                if len(frames) == 1 and not attribute.startswith("meta."):
                    trace[attribute] = frames[0]
                elif frames:
                    self.swaps[trace.uid] = {**self.swaps.get(trace.uid, {}), attribute: frames}
            self.figure.add_trace(trace)
        return self

    def unfold(self) -> "Panel":
        """Have this timeline show nothing beyond the current frame, and return it.

        A heatmap is covered. Each curve on the main axes is cut off, unless its `meta` is `WHOLE`.
        """
        self.veil = float(any(trace.type == "heatmap" for trace in self.figure.data))
        if self.veil:
            return self
        heights = []
        for index, trace in enumerate(self.figure.data):
            if trace.yaxis or trace.meta == WHOLE:
                continue
            x, y = (np.asarray(each, dtype=np.float64) for each in (trace.x, trace.y))
            trace.update(x=[None], y=[None], uid=trace.uid or f"curve{index}")
            self.unfolds.append({"uid": trace.uid, "x": x.tolist(), "y": y.round(6).tolist()})
            heights += [y.min(), y.max()]
        # Unseen marks at the curves' extremes keep the axis as it will be at the end.
        unseen = {"marker_opacity": 0, "showlegend": False, "hoverinfo": "skip"}
        self.figure.add_scatter(
            x=x[[0, 0]], y=[min(heights), max(heights)], mode="markers", **unseen
        )
        return self


@dataclass
class Column:
    """Panels stacked vertically, or in a grid of `across` columns if that is not 0.

    `key` is a legend for all the panels: the words for each kind of mark that player.css can draw,
    and under "" any remark. A column `on_top` takes the whole width, above the other columns. Those
    share the width in proportion to `grow`.
    """

    panels: Sequence[Panel]
    across: int = 0
    key: Mapping[str, str] = field(default_factory=dict)
    on_top: bool = False
    grow: float = 1.0


@dataclass
class Score:
    """A large number with a short label. `values` has its text in each frame.

    `tip` is its tooltip. It stands in the title of the `panel` of that name, or else in a row of
    scores for the whole reel.
    """

    label: str
    values: list[str]
    tip: str = ""
    panel: str = ""


@dataclass
class Frames:
    """The positions of the player's slider, and the texts for each.

    `name` says what the slider steps through, such as "Round". `values` must increase. For each
    there is a counter beside the slider, and any caption below the figures. The player opens at the
    value `start`, and plays `speed` frames a second.
    """

    name: str
    values: Sequence[float]
    counters: list[str]
    scores: Sequence[Score] = ()
    captions: Sequence[str] = ()
    start: float = 0
    speed: int = 10


def pack(
    columns: Sequence[Column | Panel],
    frames: Frames | None = None,
    *,
    scene: str = "",
    linked: bool = False,
    height: str = SCREEN,
) -> bytes:
    """Serialise columns of figures, side by side, as a reel: the bytes that the player shows.

    Without `frames`, the player shows the figures and no controls. `scene` is an id: zoom and
    position carry over between reels that have the same one. A `linked` reel keeps its current
    round in the URL. `height` is a CSS length.
    """
    series = _Series()

    def describe(panel: Panel) -> dict[str, Any]:
        figure = panel.figure.to_json(remove_uids=False)
        return vars(panel) | {"figure": figure, "swaps": series.add_traces(panel.swaps)}

    stacks = [each if isinstance(each, Column) else Column([each]) for each in columns]
    head = {
        "columns": [
            vars(stack) | {"panels": [describe(p) for p in stack.panels]} for stack in stacks
        ],
        "frames": frames and vars(frames) | {"scores": [vars(each) for each in frames.scores]},
        "scene": scene,
        "linked": linked,
        "height": height,
        "ink": INK,
        "paper": PAPER,
        "dark": IN_THE_DARK,
    }
    return series.pack(head)


def pack_patch(
    layers: Mapping[str, Sequence[Layer]], scores: Sequence[Score], **more: Any
) -> bytes:
    """Serialise a patch: data and scores to show in place of a reel's own, in some of its frames.

    `layers` is keyed by the panels' names, and each replaces the trace that has its `uid`. `more`
    is JSON that goes with them.
    """
    series = _Series()
    panels = {
        name: series.add_traces({layer.trace.uid: layer.data for layer in own})
        for name, own in layers.items()
    }
    return series.pack({"panels": panels, "scores": [vars(each) for each in scores], **more})


class _Series:
    """Collects the binary part of a reel. Data that several figures show is sent once."""

    def __init__(self) -> None:
        self._body, self._index = bytearray(), list[dict[str, float]]()
        self._numbers: dict[tuple[bytes, float], int] = {}

    def add_traces(
        self, traces: Mapping[str, Mapping[str, Sequence[np.ndarray]]]
    ) -> dict[str, dict[str, int]]:
        """Append the data of these traces, and return the number of each attribute's series."""
        return {
            uid: {attribute: self._add(parts) for attribute, parts in data.items()}
            for uid, data in traces.items()
        }

    def _add(self, parts: Sequence[np.ndarray]) -> int:
        values = np.concatenate(parts)
        finite, is_short = values[np.isfinite(values)], values.dtype == np.uint16
        # Offsets from a nearby origin keep the digits that float32 would lose.
        is_far = not is_short and len(finite) and np.ptp(finite) < abs(finite[0])
        origin = float(finite[0]) if is_far else 0.0
        packed = np.cumsum([0, *map(len, parts)]).astype("<u4").tobytes()
        packed += (values - origin).astype("<u2" if is_short else "<f4").tobytes()
        if (packed, origin) not in self._numbers:
            self._numbers[packed, origin] = len(self._index)
            where = {"at": len(self._body), "frames": len(parts)}
            self._index.append(where | {"origin": origin, "isShort": is_short})
            self._body.extend(packed + bytes(-len(packed) % 4))
        return self._numbers[packed, origin]

    def pack(self, head: dict[str, Any]) -> bytes:
        """The JSON of `head`, with the index of the series and an id, and then the series."""
        head = head | {"series": self._index}
        identity = hashlib.sha256(json.dumps(head).encode() + self._body).hexdigest()[:16]
        text = json.dumps(head | {"id": identity}).encode()
        text += b" " * (-len(text) % 4)
        return struct.pack("<I", len(text)) + text + self._body


def with_extras(reel: bytes, **extras: Any) -> bytes:
    """A packed reel, then JSON for the page that hosts it, and then the length of that JSON.

    The extras are no part of the reel, so they can change without a redraw.
    """
    text = json.dumps(extras).encode()
    return reel + text + struct.pack("<I", len(text))
