"""The colours, symbols and layout that all figures share."""

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from learnmedian.display.player.reel import IN_THE_DARK, INK, PAPER

CHARTS = {
    "ratio": "Cumulative ratio: loss so far ÷ that of the best fixed centers",
    "dynamic": "Dynamic ratio: loss so far ÷ that of the best fractional solution so far",
    "loss": "Loss in each round: cost ÷ that round's optimum",
    "regret": "Regret: loss so far − that of the best fixed centers",
}

Y_LABELS = {"ratio": "ratio", "dynamic": "dynamic ratio", "loss": "loss", "regret": "regret"}

# Most colours are Okabe and Ito's, adjusted to show on white and on black. A learner that has mass
# has a cool one, since its centers stand on warm heat.
_BUILT_IN = {
    "fractional": ("#c06fa8", "circle"),
    "deterministic": ("#1a7fd4", "x"),
    "randomized": ("#8f5cf0", "diamond"),
    "forgetful": ("#5a9612", "hexagon"),
    "forgetful-randomized": ("#0e9aa7", "star-diamond"),
    "adaptive": ("#009e73", "star"),
    "leader": ("#d99400", "triangle-up"),
    "sliding-window": ("#5f7fa8", "triangle-right"),
    "previous": ("#e0357f", "triangle-left"),
    "frozen": ("#8a8f98", "square"),
    "minibatch-kmeans": ("#a67c38", "hourglass"),
}
# Five colours and six symbols tell thirty of a user's own learners apart.
_CUSTOM_COLOURS = ("#dc4a20", "#2ba3cf", "#86a800", "#00a5a5", "#f08060")
_CUSTOM_SYMBOLS = ("pentagon", "bowtie", "hexagram", "triangle-down", "star-square", "cross")

GRID, FAINT, MUTED = "rgba(128,128,128,0.18)", "rgba(128,128,128,0.5)", "rgba(128,128,128,0.8)"
HEAT = tuple(zip((0, 0.05, 0.24, 0.52, 0.78, 1), (PAPER, *IN_THE_DARK), strict=True))
"""The Plotly colour scale for mass, from none to one whole center."""
MASS = "#f2833f"
"""The one colour for mass, where it is drawn as discs, bars or a curve."""
HALO = ", ".join([f"0 0 3px {PAPER}"] * 3)  # keeps text legible over other marks
HINDSIGHT = "best fixed centers"
NAME = "<b>%{fullData.name}</b>"
"""A trace's name in a tooltip. Plotly's own tag for it has the mark's colour, however faint."""
# Paul Tol's muted colours, for clusters and experts, so that neither is taken for a learner.
GROUPS = ("#44aa99", "#cc6677", "#7a6fd0", "#c9b458", "#88ccee", "#aa4499", "#999933", "#3d9a5c")
# Some of those colours look alike to colour-blind readers, so each has its own dashes too.
DASHES = (
    "solid",
    "7px,3px",
    "2px,2px",
    "9px,2px,2px,2px",
    "14px,4px",
    "2px,6px",
    "8px,2px,2px,2px,2px,2px",
    "4px,7px",
)


class Look(NamedTuple):
    """A learner's colour and Plotly symbol."""

    colour: str
    symbol: str


def look_of(name: str, custom_names: Sequence[str] = ()) -> Look:
    """A learner's colour and symbol.

    `custom_names` lists the user's own learners, whose positions in it decide their looks. A name
    that is not built in must be in that list.
    """
    if name in _BUILT_IN:
        return Look(*_BUILT_IN[name])
    place = custom_names.index(name)
    colour = _CUSTOM_COLOURS[place % len(_CUSTOM_COLOURS)]
    return Look(colour, _CUSTOM_SYMBOLS[place % len(_CUSTOM_SYMBOLS)])


def new_figure(x: str = "", y: str = "", legend_below: bool = False) -> go.Figure:
    """An empty figure with the axis titles `x` and `y`, which takes its colours from the page.

    The titles are also kept in `layout.meta`, so that a saved figure has them even if the page
    leaves them out.
    """
    axis = {
        "gridcolor": GRID,
        "zeroline": False,
        "ticks": "",
        "automargin": True,
        "exponentformat": "SI",
        "minexponent": 4,
    }
    above = {"y": 1, "yanchor": "bottom"}
    below = {"y": 0, "yanchor": "bottom", "yref": "container", "xref": "container"}
    return go.Figure(
        layout={
            "template": "none",
            "meta": {"xaxis": plain(x), "yaxis": plain(y)},
            "font": {"color": INK, "size": 12},
            "paper_bgcolor": PAPER,
            "plot_bgcolor": PAPER,
            "margin": {"l": 44, "r": 24, "t": 6, "b": 22},
            "xaxis": axis | {"title": {"text": plain(x), "standoff": 2, "font_size": 12}},
            "yaxis": axis | {"title": {"text": plain(y), "standoff": 4, "font_size": 12}},
            "showlegend": True,
            "legend": {
                "orientation": "h",
                "x": 0,
                "font_size": 11.5,
                "traceorder": "normal",
                "maxheight": 0.5,
            }
            | (below if legend_below else above),
            "modebar": {"orientation": "v", "bgcolor": PAPER, "color": FAINT, "activecolor": INK},
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font_color": INK},
        }
    )


def hover_format(span: float) -> str:
    """A d3 format for tooltips, with the decimals that a pixel shows on an axis this long."""
    return f",.{max(0, 3 - math.floor(math.log10(span or 1)))}~f"


def plain(text: str, longest: int = 60) -> str:
    """Escape text so that Plotly shows it literally, and shorten it for a label."""
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return html.escape(short, quote=False)


def faded(colour: str, opacity: float) -> str:
    """A #rrggbb colour, partly transparent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def dots(name: str, marker: dict[str, Any], places: Any = None, **more: Any) -> go.Scatter:
    """A trace of markers at the (n, 2) coordinates `places`, or with no data yet if `None`."""
    x, y = (None, None) if places is None else (places[:, 0], places[:, 1])
    hover = (
        {} if "hoverinfo" in more else {"hovertemplate": f"{NAME}<br>%{{x}}, %{{y}}<extra></extra>"}
    )
    return go.Scatter(x=x, y=y, name=name, mode="markers", marker=marker, **(hover | more))


def lines(
    name: str,
    colour: str,
    places: Any = None,
    width: float = 1,
    dash: str | None = None,
    **more: Any,
) -> go.Scatter:
    """A trace of lines through the (n, 2) coordinates `places`. A row of NaN breaks the line."""
    x, y = (None, None) if places is None else (places[:, 0], places[:, 1])
    line = {"color": colour, "width": width, "dash": dash}
    return go.Scatter(
        x=x, y=y, name=name, mode="lines", line=line, **({"hoverinfo": "skip"} | more)
    )


def learner_marker(name: str, size: float = 14, custom_names: Sequence[str] = ()) -> dict[str, Any]:
    """Plotly marker settings in a learner's colour and symbol, as a see-through outline."""
    look = look_of(name, custom_names)
    return {
        "color": faded(look.colour, 0.1),
        "symbol": look.symbol,
        "size": size,
        "line": {"color": look.colour, "width": 2 if size >= 20 else 1.5},
    }


def hatched(colour: str) -> dict[str, Any]:
    """Plotly marker settings for bars that must differ from their neighbours by more than hue."""
    pattern = {"shape": "/", "fillmode": "overlay", "fgcolor": PAPER, "size": 6, "solidity": 0.25}
    return {"color": colour, "pattern": pattern}


def hindsight_marker(size: float = 16) -> dict[str, Any]:
    """The marker for the best fixed centers: a thin ring, which is `size` pixels across."""
    return {"symbol": "circle-open", "size": size, "color": INK, "line_width": 1.4}


def colour_bar(title: str) -> dict[str, object]:
    """Settings for a slim colour bar."""
    return {
        "title": {"text": title, "side": "right", "font_size": 12},
        "thickness": 8,
        "outlinewidth": 0,
        "xpad": 4,
        "ypad": 2,
        "nticks": 3,
    }
