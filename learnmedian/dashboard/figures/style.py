"""The colours, symbols and layout that all figures share."""

import html
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from learnmedian.dashboard.figures.looks import look_of
from learnmedian.dashboard.player.reel import INK, PAPER

GRID, FAINT, MUTED = "rgba(128,128,128,0.18)", "rgba(128,128,128,0.5)", "rgba(128,128,128,0.8)"
MASS, DEEP_MASS = look_of("fractional").colour, "#a1307f"
HALO = ", ".join([f"0 0 3px {PAPER}"] * 3)  # keeps text legible over other marks
HINDSIGHT, LEARNERS_CENTERS = "best fixed centers", "the learner's centers"
# Paul Tol's muted colours, for clusters and experts, so that neither is taken for a learner.
GROUPS = ("#44aa99", "#cc6677", "#7a6fd0", "#c9b458", "#88ccee", "#aa4499", "#999933", "#3d9a5c")


def new_figure(x: str = "", y: str = "", legend_below: bool = False) -> go.Figure:
    """An empty figure with axis titles, which takes its text colour from the page."""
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
        }
    )


def plain(text: str, longest: int = 60) -> str:
    """Text that Plotly will show as it is, and that is short enough for a label."""
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return html.escape(short, quote=False)


def faded(colour: str, opacity: float) -> str:
    """A #rrggbb colour, partly transparent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def mass_scale() -> list[tuple[float, str]]:
    """From clear to solid, rising quickly, since most masses are small."""
    return [(0, faded(MASS, 0)), (0.05, faded(MASS, 0.3)), (0.3, faded(MASS, 0.8)), (1, DEEP_MASS)]


def dots(name: str, marker: dict[str, Any], places: Any = None, **more: Any) -> go.Scatter:
    """A trace of markers at (n, 2) places."""
    x, y = (None, None) if places is None else (places[:, 0], places[:, 1])
    hover = {} if "hoverinfo" in more else {"hovertemplate": "%{x:.8~g}, %{y:.8~g}"}
    return go.Scatter(x=x, y=y, name=name, mode="markers", marker=marker, **(hover | more))


def lines(
    name: str,
    colour: str,
    places: Any = None,
    width: float = 1,
    dash: str | None = None,
    **more: Any,
) -> go.Scatter:
    """A trace of lines through (n, 2) places, which a row of NaN breaks."""
    x, y = (None, None) if places is None else (places[:, 0], places[:, 1])
    line = {"color": colour, "width": width, "dash": dash}
    return go.Scatter(
        x=x, y=y, name=name, mode="lines", line=line, **({"hoverinfo": "skip"} | more)
    )


def learner_marker(name: str, size: float = 14, guests: Sequence[str] = ()) -> dict[str, Any]:
    """The one colour and symbol of a learner, as an outline through which other marks show."""
    look = look_of(name, guests)
    return {
        "color": faded(look.colour, 0.1),
        "symbol": look.symbol,
        "size": size,
        "line": {"color": look.colour, "width": 2 if size >= 20 else 1.5},
    }


def hindsight_marker() -> dict[str, Any]:
    """The optimum is a plus, as in the paper."""
    return {"symbol": "cross-thin", "size": 14, "color": INK, "line": {"color": INK, "width": 2}}


def point_marker(size: float = 6) -> dict[str, Any]:
    """A round's points."""
    return {"color": INK, "size": size, "opacity": 0.75}


def mass_marker(masses: Any = None, unit: float = 30) -> dict[str, Any]:
    """Discs whose area is their mass. One unit of it is `unit` pixels across."""
    return {
        "color": faded(MASS, 0.4),
        "line": {"color": MASS, "width": 0.5},
        "opacity": 1,
        "size": masses,
        "sizemode": "area",
        "sizeref": 2 / unit**2,
    }


MASS_HOVER = "mass %{marker.size:.3f}<extra></extra>"
