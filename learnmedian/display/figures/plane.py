"""Projecting a workload's points to two-dimensional map coordinates."""

import json
from functools import cache
from importlib.resources import files

import numpy as np
import plotly.graph_objects as go
import scipy

from learnmedian.core.base import Floats, frozen
from learnmedian.core.metrics import EARTH_RADIUS_KM
from learnmedian.core.text import counted
from learnmedian.display.figures.style import FAINT, MUTED, dots, hover_format, lines, new_figure
from learnmedian.evaluation.exports.files import coordinate_names
from learnmedian.workloads.workload import Workload

_COARSE = 6.0  # degrees; a narrower map omits the coastlines, which are too coarse for it
_CROP = 0.01, 0.99  # the quantiles of the demand, on each axis, that a cropped map covers


class Plane:
    """A fixed projection of a workload onto a flat map.

    `places` has the map coordinates of every site. `remark` is a suffix for titles that says how
    the map distorts or omits points, or "". The axes cover all sites except a table's stray rows
    (outliers), and also cover any points in `also`. A small map `is_cropped` to where nearly all
    the demand is, if that gains much. `margin` is the room round the sites, as a share of the
    longer side.
    """

    def __init__(
        self,
        workload: Workload,
        also: Floats | None = None,
        is_cropped: bool = False,
        margin: float = 0.09,
    ) -> None:
        self.workload, self._margin = workload, margin
        sites, names = workload.sites, coordinate_names(workload)
        self._on_earth = workload.metric.on_earth
        self._axes: Floats | None = None
        strays = workload.about.source.strays()
        bulk = sites if strays is None else sites[scipy.spatial.KDTree(strays).query(sites)[0] > 0]
        bulk = bulk if also is None else np.vstack([bulk, also])
        self.titles, self.remark = (*names, "")[:2], ""
        if workload.about.drawing:
            self.titles, self.remark = ("", ""), " (a diagram, not to scale)"
        elif self._on_earth:
            self.titles = names[1], names[0]
            self._west = _seam(bulk[:, 1])
        elif sites.shape[1] > 2:
            sample = evenly_spaced(bulk, 2000)
            self._middle = sample.mean(axis=0)
            _, sizes, axes = np.linalg.svd(sample - self._middle, full_matrices=False)
            self._axes = axes[:2].T
            kept = (sizes[:2] ** 2).sum() / (sizes**2).sum()
            self.titles = "first principal component", "second principal component"
            self.remark = (
                f" ({sites.shape[1]} dimensions drawn by PCA, with {kept:.0%} of the variance)"
            )
        elif workload.about.source.choices.get("standardise"):
            self.remark = " (standardised)"
        self.places, self._framed = self.project(sites), self.project(bulk)
        if strays is not None:  # a row whose time alone is an outlier is still inside the frame
            is_outside = (strays < bulk.min(axis=0)) | (strays > bulk.max(axis=0))
            if count := int(is_outside.any(axis=1).sum()):
                self.remark += f" (leaving {counted(count, 'stray row')} outside the frame)"
        if is_cropped and not workload.about.drawing:
            self._crop(sites[:0] if also is None else also)

    @property
    def size(self) -> Floats:
        """The width and the height of what the axes must cover."""
        size: Floats = np.ptp(self._framed, axis=0)
        return size

    def _crop(self, kept: Floats) -> None:
        demand = self.workload.demand(range(len(self.workload.rounds)))
        corners = np.quantile(
            self.places[demand.sites], _CROP, axis=0, weights=demand.weights, method="inverted_cdf"
        )
        framed = np.vstack([corners, self.project(kept)])
        if 0 < np.ptp(framed, axis=0).max() < 0.8 * self.size.max():
            self._framed = framed
            self.remark += " (a few far points are out of the frame)"

    def project(self, points: Floats) -> Floats:
        """The (n, 2) map coordinates of points that are in the workload's own coordinates."""
        if self.workload.about.drawing:
            return self.workload.about.drawing.places[points[:, 0].astype(np.intp)]
        if self._on_earth:
            return np.column_stack([(points[:, 1] - self._west) % 360 + self._west, points[:, 0]])
        if self._axes is not None:
            return (points - self._middle) @ self._axes
        return points if points.shape[1] == 2 else np.column_stack([points, 0 * points])

    def point_at(self, place: Floats) -> Floats:
        """The workload's coordinates for one (x, y) on the map. Needs `is_true_to_scale`."""
        return np.array([place[1], (place[0] + 180) % 360 - 180]) if self._on_earth else place

    def ties(self, points: Floats, ends: Floats) -> Floats:
        """Map coordinates of line segments from each point to the same row of `ends`.

        Rows of NaN separate the segments. On Earth they go the short way round.
        """
        start, end = self.project(points), self.project(ends).copy()
        if self._on_earth:
            end[:, 0] -= 360 * np.rint((end[:, 0] - start[:, 0]) / 360)
        return segments(start, end)

    def ball(self, center: Floats, radius: float, others: Floats) -> Floats:
        """Map coordinates for a line trace of the outline of a ball in the workload's metric.

        Where the map cannot show a ball (a distance matrix, or a PCA projection), the result is
        segments from the center to those points of `others` that are inside the ball.
        """
        metric, angle = self.workload.metric, np.linspace(0, 2 * np.pi, 73)
        ring = np.column_stack([np.cos(angle), np.sin(angle)])
        if metric.matrix is not None or self._axes is not None:
            inside = evenly_spaced(others[metric.pairwise(center[None], others)[0] <= radius], 100)
            return self.ties(np.repeat(center[None], len(inside), axis=0), inside)
        if self._on_earth:
            arc, north = radius / EARTH_RADIUS_KM, np.radians(center[0])
            height = np.sin(north) * np.cos(arc) + np.cos(north) * np.sin(arc) * ring[:, 0]
            east = np.arctan2(
                ring[:, 1] * np.sin(arc) * np.cos(north), np.cos(arc) - np.sin(north) * height
            )
            outline = self.project(
                np.column_stack(
                    [np.degrees(np.arcsin(height.clip(-1, 1))), center[1] + np.degrees(east)]
                )
            )
            outline[1:][np.abs(np.diff(outline[:, 0])) > 180] = np.nan
        else:
            lengths = metric.pairwise(np.zeros((1, 2)), ring).T
            outline = self.project(center[None]) + radius * ring / lengths
        return np.vstack([outline, np.full((1, 2), np.nan)])

    def figure(self, sites: int = 400) -> go.Figure:
        """An empty map with equal, fixed axes, any coastlines or edges, and up to `sites` sites."""
        figure = new_figure(self.titles[0], self.titles[1], legend_below=True)
        low, high = self._framed.min(axis=0), self._framed.max(axis=0)
        margin = self._margin * (high - low).max()
        figure.update_layout(
            xaxis={
                "range": [low[0] - margin, high[0] + margin],
                "showgrid": False,
                "exponentformat": "none",
            },
            yaxis={
                "range": [low[1] - margin, high[1] + margin],
                "showgrid": False,
                "scaleanchor": "x",
                "exponentformat": "none",
            },
            legend={"itemsizing": "trace", "x": 0.5, "xanchor": "center", "font_size": 12.5},
        )
        for axis, title in zip(
            (figure.layout.xaxis, figure.layout.yaxis), self.titles, strict=True
        ):
            axis.update(visible=bool(title), showline=True, linecolor=FAINT, mirror=True)
            axis.hoverformat = hover_format((high - low).max())
        if self._on_earth:
            self._add_earth(figure, low, high)
        drawing = self.workload.about.drawing
        if drawing and len(drawing.edges):
            figure.add_trace(
                lines("link", FAINT, segments(*drawing.places[evenly_spaced(drawing.edges, 400).T]))
            )
        if sites:
            name = "some of the sites" if len(self.places) > sites else "sites"
            marker = {"color": FAINT, "size": 5 if len(self.places) < 60 else 3}
            shown = evenly_spaced(self.places, sites)
            figure.add_trace(dots(name, marker, shown, hoverinfo="skip", legendrank=2000))
        return figure

    def _add_earth(self, figure: go.Figure, low: Floats, high: Floats) -> None:
        coast = np.vstack([_coastlines() + np.array([turn, 0]) for turn in (-360, 0, 360)])
        reach = min(max(3, (high - low).max()), max(30, (360 - high[0] + low[0]) / 2))
        coast[(np.abs(coast - (low + high) / 2) > (high - low) / 2 + reach).any(axis=1)] = np.nan
        seen = ~np.isnan(coast[:, 0])
        if seen.any() and (high - low).max() > _COARSE:
            shown = coast[seen | np.roll(seen, 1)]
            figure.add_trace(lines("coastline", MUTED, shown, width=0.6, showlegend=False))
        # A kilometre east is as long as a kilometre north, at the middle latitude.
        stretch = 1 / max(0.3, np.cos(np.radians(low[1] + high[1]) / 2))
        # The plot area shrinks to fit the map, since a range that grew would pass the poles.
        half = 0.56 * max((high - low) * (1, stretch)) / np.array([1, stretch])
        west, south = (low + high) / 2 - half * (1.15 if half[0] < 150 else 1, 1)
        east, north = low + high - (west, south)
        figure.update_xaxes(range=[west, east], constrain="domain")
        figure.update_yaxes(
            range=[max(south, -90), min(north, 90)], constrain="domain", scaleratio=stretch
        )
        if high[0] > 180:
            step = next(
                s for s in (0.01, 0.1, 0.5, 1, 2, 5, 10, 30, 60) if s * 6 >= high[0] - low[0]
            )
            ticks = (np.arange(-15, 20) + low[0] // step) * step
            figure.update_xaxes(
                tickvals=ticks, ticktext=[f"{180 - (180 - t) % 360:g}" for t in ticks]
            )


def is_true_to_scale(workload: Workload) -> bool:
    """Whether the map shows the workload's own two coordinates, so that clicks can be inverted."""
    return workload.sites.shape[1] == 2 and not workload.about.drawing


def evenly_spaced(rows: np.ndarray, most: int) -> np.ndarray:
    """At most `most` of the rows, evenly spaced, with the first and the last."""
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(np.intp)]


def segments(starts: Floats, ends: Floats) -> Floats:
    """(3n, 2) coordinates for a line trace that joins each start to its end, with NaN between."""
    return np.stack([starts, ends, np.full(starts.shape, np.nan)], axis=1).reshape(-1, 2)


def _seam(longitudes: Floats) -> float:
    """The longitude at which to cut the globe: 180, or else the widest gap between the points."""
    ordered = np.unique(longitudes)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(gaps.argmax())
    return -180.0 if gaps[-1] >= gaps[widest] else float(ordered[widest] + gaps[widest] / 2)


@cache
def _coastlines() -> Floats:
    shores = json.loads((files(__package__) / "coastlines.json").read_bytes())["lines"]
    return frozen(np.array([place for shore in shores for place in (*shore, (np.nan, np.nan))]))
