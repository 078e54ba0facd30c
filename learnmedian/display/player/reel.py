"""What the player shows: Plotly figures, and the data to swap into them for each frame.

Packed, a reel is a 4-byte length, that much JSON, and then each series as uint32 starts and
float32 values, all little-endian.
"""

import hashlib
import json
import struct
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Floats

INK, PAPER = "#010203", "#fdfcfb"
"""Placeholder colours, which the player replaces by the page's text and background colours."""

WHOLE = "whole"
"""The `meta` of a line to compare with, such as a bound, which `Panel.unfold` leaves whole."""

SCREEN = "max(25rem, 100vh - 14rem)"
"""The CSS height at which the figures just fill the window."""

Patch = dict[str, dict[str, Any]]
"""Data to show in place of a figure's own: by a trace's `uid` and attribute, an array a frame."""


@dataclass
class Panel:
    """One figure of a reel, with an id, `name`, and a title.

    A `timeline` has the frames along its x axis, and a cursor to drag. A `clickable` panel reports
    the coordinates of clicks. `grow` is its share of its column's height. A `steady` panel keeps
    its axes when another reel of the same scene comes. `swaps` lists the data that changes with the
    frame, as (trace's index, attribute, values for each frame). `unfolds` lists the curves that are
    drawn only as far as the frame on show.
    """

    name: str
    title: str
    figure: go.Figure
    timeline: bool = False
    clickable: bool = False
    steady: bool = False
    grow: float = 1.0
    swaps: list[tuple[int, str, Sequence[Floats]]] = field(default_factory=list)
    unfolds: list[dict[str, Any]] = field(default_factory=list)

    def animate(self, trace: Any, **attributes: Sequence[Floats]) -> None:
        """Add a Plotly trace to the figure, with data that the player replaces in every frame.

        Each keyword names an attribute of the trace (`marker_size` for marker.size), and gives an
        array of its values for each frame.
        """
        for attribute, frames in attributes.items():
            self.swaps.append((len(self.figure.data), attribute.replace("_", "."), frames))
        self.figure.add_trace(trace.update(x=[None], y=[None]))

    def unfold(self) -> "Panel":
        """Have this timeline's curves drawn only as far as the frame on show, and return it.

        That is every trace on the main axes, unless its `meta` is `WHOLE`.
        """
        heights = []
        for index, trace in enumerate(self.figure.data):
            if trace.yaxis or trace.meta == WHOLE:
                continue
            x, y = (np.asarray(each, dtype=np.float64) for each in (trace.x, trace.y))
            self.unfolds.append({"trace": index, "x": x.tolist(), "y": y.round(6).tolist()})
            heights += [y.min(), y.max()]
            trace.update(x=[None], y=[None])
        # Unseen marks at the curves' extremes keep the axis as it will be at the end.
        unseen = {"marker_opacity": 0, "showlegend": False, "hoverinfo": "skip"}
        self.figure.add_scatter(
            x=x[[0, 0]], y=[min(heights), max(heights)], mode="markers", **unseen
        )
        return self


@dataclass
class Column:
    """Panels stacked vertically, or in a grid of `across` columns if that is not 0.

    `key` is a line of text that serves as a legend for all the panels.
    """

    panels: Sequence[Panel]
    across: int = 0
    key: str = ""


@dataclass
class Frames:
    """The positions of the player's slider, and the texts for each.

    `name` says what the slider steps through, such as "Round". `values` must increase. For each
    there is a counter beside the slider, a readout above the figures and a caption below. The
    player opens at the value `start`, and plays `speed` frames a second.
    """

    name: str
    values: Sequence[float]
    counters: list[str]
    readouts: list[str]
    captions: list[str]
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
        swaps = [
            {"trace": t, "attribute": name, "series": series.add(parts)}
            for t, name, parts in panel.swaps
        ]
        return vars(panel) | {"figure": panel.figure.to_json(remove_uids=False), "swaps": swaps}

    stacks = [each if isinstance(each, Column) else Column([each]) for each in columns]
    head = {
        "columns": [
            vars(stack) | {"panels": [describe(p) for p in stack.panels]} for stack in stacks
        ],
        "frames": frames and vars(frames),
        "scene": scene,
        "linked": linked,
        "height": height,
        "ink": INK,
        "paper": PAPER,
    }
    return series.pack(head)


def pack_patch(patch: Patch, **more: Any) -> bytes:
    """Serialise a patch in the format of a reel. `more` is JSON that goes with it."""
    series = _Series()
    traces = {
        uid: {name: series.add(parts) for name, parts in attributes.items()}
        for uid, attributes in patch.items()
    }
    return series.pack({"traces": traces, **more})


class _Series:
    """Collects the binary part of a reel."""

    def __init__(self) -> None:
        self._body, self._index = bytearray(), list[dict[str, float]]()

    def add(self, parts: Sequence[Floats]) -> int:
        """Append a series of an array for each frame, and return its number."""
        values = np.concatenate(parts)
        finite = values[np.isfinite(values)]
        # Offsets from a nearby origin keep the digits that float32 would lose.
        origin = float(finite[0]) if len(finite) and np.ptp(finite) < abs(finite[0]) else 0.0
        self._index.append({"at": len(self._body), "frames": len(parts), "origin": origin})
        self._body.extend(np.cumsum([0, *map(len, parts)]).astype("<u4").tobytes())
        self._body.extend((values - origin).astype("<f4").tobytes())
        return len(self._index) - 1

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
