"""What tells a reader where a map is: towns, a scale bar, and streets if they are asked for."""

import os
from urllib.parse import urlsplit

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Floats
from learnmedian.core.metrics import EARTH_RADIUS_KM
from learnmedian.display.figures import style
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import INK, PAPER
from learnmedian.tables.places.towns import towns

WIDEST_STREETS = 90  # degrees; tiles are Mercator's, and a wider map would misplace them
# The most towns to name, and their least spacing as shares of the frame's width and height.
_TOWNS, _APART = 18, np.array([0.17, 0.08])
_TILES_ACROSS = 5


def tile_server() -> tuple[str, str, str]:
    """The street tiles' URL template, with {z}, {x} and {y}; its host; and its attribution text."""
    address = os.environ.get("LEARNMEDIAN_TILES", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
    credit = os.environ.get("LEARNMEDIAN_TILES_CREDIT", "© OpenStreetMap contributors")
    return address, urlsplit(address).netloc, credit


def bare_map(plane: Plane, sites: int = 0) -> go.Figure:
    """An empty map with up to `sites` sites. On Earth it has no axis labels, as towns are drawn."""
    figure = plane.figure(sites)
    if plane.workload.metric.on_earth:
        low, size = frame_of(figure)
        more = 0.1 * size[0] if size[0] < WIDEST_STREETS else 0.0
        bare = {"title_text": "", "showticklabels": False}
        figure.update_layout(
            xaxis=bare | {"range": [low[0] - more, low[0] + size[0] + more]},
            yaxis=bare,
            margin={"l": 2, "r": 2, "b": 2},
        )
    return figure


def frame_of(figure: go.Figure) -> tuple[Floats, Floats]:
    """The lower left corner of a figure's axes, and their width and height."""
    low, high = np.transpose([figure.layout.xaxis.range, figure.layout.yaxis.range])
    return low, high - low


def add_towns(figure: go.Figure, plane: Plane, marks: Floats, named: Floats | None = None) -> None:
    """Label the largest towns in the frame, as many as fit without crowding.

    `marks` has the map coordinates of large markers. A town under one has its label moved clear.
    `named` has those of markers with a name of their own, which no town's label may cover.
    """
    (low, size), (names, points) = frame_of(figure), towns()
    places = plane.project(points)
    shares = (places - low) / size
    is_by_the_bar = (shares < (0.38, 0.13)).all(axis=1)
    inside = np.flatnonzero((np.abs(shares - 0.5) < (0.42, 0.44)).all(axis=1) & ~is_by_the_bar)
    for share in (named - low) / size if named is not None else ():
        # A marker's name stands above it, and a town's below it.
        inside = inside[(np.abs(shares[inside] - share - (0, _APART[1])) > _APART).any(axis=1)]
    chosen: list[int] = []
    while len(inside) and len(chosen) < _TOWNS:
        chosen.append(inside[0])
        inside = inside[(np.abs(shares[inside] - shares[inside[0]]) > _APART).any(axis=1)]
    gaps = np.abs((places[chosen, None] - marks) / size).max(axis=2)
    is_hidden = gaps.min(axis=1, initial=1) < 0.03
    marker = {"color": INK, "size": np.where(is_hidden, 22, 3), "opacity": 1.0 * ~is_hidden}
    trace = style.dots("town", marker, places[chosen], hoverinfo="skip")
    trace.update(mode="markers+text", text=[style.plain(name) for name in names[chosen]])
    font = {"size": 12, "weight": 600, "shadow": ", ".join([style.HALO] * 3)}  # over dense points
    figure.add_trace(trace.update(textposition="bottom center", textfont=font, showlegend=False))


def add_scale_bar(figure: go.Figure, plane: Plane, unit: str) -> None:
    """Draw a scale bar of a round length in `unit`. On Earth it is true at its own latitude."""
    low, size = frame_of(figure)
    x, y = low + size * (0.03, 0.035)
    on_earth = plane.workload.metric.on_earth
    per_step = np.radians(EARTH_RADIUS_KM) * np.cos(np.radians(y)) if on_earth else 1.0
    room = size[0] * per_step / 4
    power = 10.0 ** np.floor(np.log10(room))
    length = max(each * power for each in (1, 2, 5) if each * power <= room)
    words = f"{length:,g} {unit}"
    if on_earth and size[1] > 10:
        words += " at this latitude"
    ends = np.array([[x, y], [x + length / per_step, y]])
    bar = style.lines("scale", INK, ends, 3, showlegend=False, text=[words, ""])
    figure.add_trace(
        bar.update(mode="lines+text", textposition="top right", textfont_shadow=style.HALO)
    )


def add_streets(figure: go.Figure) -> None:
    """Add street-map tiles behind a map of Earth. The visitor's browser fetches them."""
    (low, size), (address, _, credit) = frame_of(figure), tile_server()
    zoom = int(np.clip(np.log2(_TILES_ACROSS * 360 / size[0]), 0, 18))
    count = 2**zoom
    columns = ((np.array([low[0], low[0] + size[0]]) + 180) / 360 * count // 1).astype(int)
    latitudes = np.radians(np.clip([low[1] + size[1], low[1]], -85, 85))
    rows = ((1 - np.arcsinh(np.tan(latitudes)) / np.pi) / 2 * count).astype(int)
    tiles = []
    for row in range(rows[0], rows[1] + 1):
        top, bottom = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (row + np.arange(2)) / count))))
        for column in range(columns[0], columns[1] + 1):
            box = {"x": column * 360 / count - 180, "y": top, "sizey": top - bottom}
            tiles.append(box | {"source": address.format(z=zoom, x=column % count, y=row)})
    # Tiles are pale, and any stronger would hide the dark theme's pale marks.
    look = {"xref": "x", "yref": "y", "sizing": "stretch", "layer": "below", "opacity": 0.45}
    figure.update_layout(images=[tile | look | {"sizex": 360 / count} for tile in tiles])
    corner = {"xref": "x domain", "yref": "y domain", "x": 1, "y": 0, "showarrow": False}
    text = style.plain(credit, 200)
    if "OpenStreetMap" in credit:
        text = f'<a href="https://www.openstreetmap.org/copyright">{text}</a>'
    figure.add_annotation(text=text, bgcolor=PAPER, font_size=11, **corner)
