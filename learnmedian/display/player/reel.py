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
"""Stand-ins for the text and background colours, which only the browser knows."""

SCREEN = "max(25rem, 100vh - 14rem)"
"""The height at which the figures just fill the window."""


@dataclass
class Panel:
    """One figure of a reel. A `timeline` has the frames along its x axis, and a cursor to drag.

    `grow` is its share of its column's height. `swaps` lists the data that changes with the frame,
    as (trace, attribute, values for each frame).
    """

    name: str
    title: str
    figure: go.Figure
    timeline: bool = False
    clickable: bool = False
    grow: float = 1.0
    swaps: list[tuple[int, str, Sequence[Floats]]] = field(default_factory=list)

    def animate(self, trace: Any, **attributes: Sequence[Floats]) -> None:
        """Add a trace whose attributes (`marker_size` for marker.size) change with the frame."""
        for attribute, frames in attributes.items():
            self.swaps.append((len(self.figure.data), attribute.replace("_", "."), frames))
        self.figure.add_trace(trace.update(x=[None], y=[None]))


@dataclass
class Column:
    """Panels stacked vertically, or in a grid that is `across` wide. `key` is a legend for all."""

    panels: Sequence[Panel]
    across: int = 0
    key: str = ""


@dataclass
class Frames:
    """The positions of the player's slider.

    `values` must increase. For each there is a counter beside the slider, a readout above the
    figures and a caption below. The player opens at the value `start`, and plays `speed` frames a
    second.
    """

    name: str
    values: list[float]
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
    """The bytes for the player. Without frames, it shows the figures and no controls.

    Zoom and position carry over between reels of the same `scene`. A `linked` reel keeps its
    round in the URL.
    """
    body = bytearray()
    series: list[dict[str, float]] = []

    def add(parts: Sequence[Floats]) -> int:
        values = np.concatenate(parts)
        finite = values[np.isfinite(values)]
        # Offsets from a nearby origin keep the digits that float32 would lose.
        origin = float(finite[0]) if len(finite) and np.ptp(finite) < abs(finite[0]) else 0.0
        series.append({"at": len(body), "frames": len(parts), "origin": origin})
        body.extend(np.cumsum([0, *map(len, parts)]).astype("<u4").tobytes())
        body.extend((values - origin).astype("<f4").tobytes())
        return len(series) - 1

    def describe(panel: Panel) -> dict[str, Any]:
        swaps = [
            {"trace": t, "attribute": name, "series": add(parts)} for t, name, parts in panel.swaps
        ]
        return vars(panel) | {"figure": panel.figure.to_json(), "swaps": swaps}

    stacks = [each if isinstance(each, Column) else Column([each]) for each in columns]
    head = {
        "columns": [
            vars(stack) | {"panels": [describe(p) for p in stack.panels]} for stack in stacks
        ],
        "series": series,
        "frames": frames and vars(frames),
        "scene": scene,
        "linked": linked,
        "height": height,
        "ink": INK,
        "paper": PAPER,
    }
    identity = hashlib.sha256(json.dumps(head).encode() + body).hexdigest()[:16]
    text = json.dumps(head | {"id": identity}).encode()
    text += b" " * (-len(text) % 4)
    return struct.pack("<I", len(text)) + text + body


Message = dict[str, Any]
"""What the visitor did: its kind under "do", and any details."""
