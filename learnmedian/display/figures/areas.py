"""Mass over time: the map is divided into named areas, and each is a row of a heatmap."""

from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go
import scipy

from learnmedian.core.base import Floats, Ints, sum_by
from learnmedian.display.figures import style, timelines
from learnmedian.display.figures.plane import Plane, evenly_spaced, segments
from learnmedian.display.figures.style import look_of
from learnmedian.display.player.reel import PAPER, Panel
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.tracks import Track
from learnmedian.learners.catalog import label_of
from learnmedian.tables.places.towns import towns
from learnmedian.workloads.catalog import DRIFT, WORKLOADS

_ROWS, _COLUMNS, _SAMPLE = 10, 300, 1500
_REACHES = 0.16, 0.11, 0.075  # the radii to try for an area, as shares of the map's longer side
_LEAST_SHARE = 0.01  # the least share of the sample that a new area must cover
_NEAR_TOWN = 0.05  # as a share of the map's longer side


class Areas(NamedTuple):
    """A division of a workload's sites.

    `of_site` has each site's area, as an index into `names`. `labels` has the map coordinates
    above which each name is written.
    """

    names: list[str]
    of_site: Ints
    labels: Floats


def areas_of(run: Run, plane: Plane, learner: str) -> Areas:
    """The workload's own clusters if they are few and stay put, or else where the mass goes.

    A cluster that moves is no area: its sites include those that it has left behind, so the mass on
    them would not change when it follows the cluster.
    """
    about, recipe = run.workload.about, WORKLOADS.get(run.workload.about.name)
    stay_put = recipe is not None and recipe.group != DRIFT
    if about.clusters is None or not stay_put or len(about.cluster_names) > _ROWS:
        return _visited_areas(run, plane, learner)
    used, of_site = np.unique(about.clusters, return_inverse=True)
    members = [plane.places[of_site == area] for area in range(len(used))]
    labels = np.array([(each[:, 0].mean(), each[:, 1].max()) for each in members])
    return Areas([about.cluster_names[each] for each in used], of_site, labels)


def _visited_areas(run: Run, plane: Plane, learner: str) -> Areas:
    """Areas that cover a sample of the places where the mass and the points are during the run.

    Every site belongs to the area whose middle is nearest. The areas run from left to right,
    or from top to bottom on a tall map.
    """
    track, demand = run.tracks[learner], run.workload.demand(range(1, run.length + 1))
    assert track.mass is not None
    sites, shares = _sites_of(plane, track)[track.mass.indices], track.mass.data / track.mass.sum()
    weights = sum_by(sites, shares, len(plane.places)).astype(np.float64)
    weights[demand.sites] += demand.weights / demand.weights.sum()
    drawn = np.searchsorted(weights.cumsum(), (np.arange(_SAMPLE) + 0.5) * weights.sum() / _SAMPLE)
    # Take the largest radius that gives more areas than centers. With fewer, every area might have
    # a center in every round, and the chart would show no moves.
    for share in _REACHES:
        reach = share * plane.size.max()
        middles = _cover(plane.places[drawn], reach)
        if len(middles) > min(run.k, _ROWS - 1):
            break
    width, height = plane.size
    ordered = np.array(sorted(middles, key=lambda at: -at[1] if height > 1.2 * width else at[0]))
    of_site = scipy.spatial.KDTree(ordered).query(plane.places)[1]
    return Areas(_names(plane, ordered), of_site, ordered + np.array([0, 0.3 * reach]))


def _sites_of(plane: Plane, track: Track) -> Ints:
    """The site of each column of the track's mass. A user's own candidates get their nearest."""
    if track.candidates is None:
        return np.arange(len(plane.places))
    nearest: Ints = scipy.spatial.KDTree(plane.places).query(plane.project(track.candidates))[1]
    return nearest


def _cover(places: Floats, reach: float) -> list[Floats]:
    """The middles of discs of this radius, each put where most places are that none covers yet."""
    is_near = scipy.spatial.distance.cdist(places, places) <= reach
    is_left, middles = np.ones(len(places), dtype=bool), list[Floats]()
    while len(middles) < _ROWS:
        counts = np.where(is_left, is_near[:, is_left].sum(axis=1), 0)
        if counts.max() < _LEAST_SHARE * len(places) and middles:
            break
        covered = is_near[counts.argmax()] & is_left
        middles.append(places[covered].mean(axis=0))
        # A disc also takes the fringe round it, which would make a poor area of its own.
        is_left &= ~covered & (np.hypot(*(places - middles[-1]).T) > 1.3 * reach)
    return middles


def _names(plane: Plane, middles: Floats) -> list[str]:
    """A letter for each area, or on Earth the name of the largest town near its middle."""
    names = [f"area {letter}" for letter in ascii_uppercase[: len(middles)]]
    if plane.workload.metric.on_earth:
        known, points = towns()  # the largest come first
        distances = scipy.spatial.distance.cdist(middles, plane.project(points))
        for area, is_near in enumerate(distances <= _NEAR_TOWN * plane.size.max()):
            if is_near.any() and known[is_near.argmax()] not in names:
                names[area] = str(known[is_near.argmax()])
    return names


def name_areas(figure: go.Figure, areas: Areas, size: float = 12) -> None:
    """Write the areas' names on a map. A name that would cover another is left out."""
    span, written = np.ptp(figure.layout.xaxis.range), list[Floats]()
    look = {"showarrow": False, "yanchor": "bottom", "yshift": 12}
    font = {"size": size, "shadow": style.HALO}
    for name, place in zip(areas.names, areas.labels, strict=True):
        if not any(
            (np.abs(place - other) < span * np.array([0.1, 0.04])).all() for other in written
        ):
            written.append(place)
            figure.add_annotation(x=place[0], y=place[1], text=style.plain(name), font=font, **look)


def mass_by_area(run: Run, plane: Plane, learner: str, areas: Areas) -> Panel:
    """A heatmap of the learner's mass in each area and round, with a line where it has a center."""
    track, rounds = run.tracks[learner], evenly_spaced(np.arange(1, run.length + 1), _COLUMNS)
    shape = len(areas.names), len(rounds)
    mass, is_open = np.zeros(shape), np.zeros(shape, dtype=bool)
    area_of = areas.of_site[_sites_of(plane, track)]
    for column, t in enumerate(rounds - 1):
        rows, amounts = track.mass_after(t)
        mass[:, column] = sum_by(area_of[rows], amounts, len(mass))
    title = "Mass by area"
    if track.centers is not None:
        played = track.centers[rounds - 1]
        sites = scipy.spatial.KDTree(plane.places).query(plane.project(np.vstack(played)))[1]
        is_open[areas.of_site[sites], np.repeat(np.arange(len(rounds)), played.shape[1])] = True
        title += ". A line shows when the area has a center"
    if len(rounds) < run.length:
        title += f" ({len(rounds)} rounds shown)"
    panel = timelines.timeline(run, "heatmap", title, "area", named_events=False)
    panel.about, panel.veil = label_of(learner), 0  # under a veil, the heat would read as less mass
    names = [style.plain(name, 14) for name in areas.names]
    figure = panel.figure.add_heatmap(
        x=rounds,
        z=mass.astype(np.float32),
        zmin=0,
        zmax=max(1, round(float(np.quantile(mass.max(axis=0), 0.8)))),
        ygap=2,
        colorscale=style.HEAT,
        colorbar=style.colour_bar("mass"),
        hovertemplate="%{y}, round %{x}: mass %{z:.2f}<extra></extra>",
    )
    if is_open.any():
        _add_lines(figure, rounds, is_open, look_of(learner, run.custom_names).colour)
    ticks = {"tickvals": list(range(len(names))), "ticktext": names, "ticklabelstandoff": 3}
    figure.update_yaxes(ticks, range=[len(names) - 0.5, -0.5], showgrid=False, title=None)
    figure.update_layout(showlegend=False, xaxis_showgrid=False)
    panel.grow = 1 + len(names) / 20
    return panel


def _add_lines(figure: go.Figure, rounds: Ints, is_open: np.ndarray, colour: str) -> None:
    """Draw a line along each row of the heatmap, through the columns in which it `is_open`."""
    edges = np.concatenate([[0.5], (rounds[1:] + rounds[:-1]) / 2, [rounds[-1] + 0.5]])
    turns = np.diff(is_open.astype(int), prepend=0, append=0, axis=1)
    (rows, starts), (_, ends) = np.nonzero(turns > 0), np.nonzero(turns < 0)
    places = segments(np.column_stack([edges[starts], rows]), np.column_stack([edges[ends], rows]))
    width = 4 if len(is_open) <= 6 else 3
    figure.add_trace(style.lines("", PAPER, places, width + 2, showlegend=False))
    figure.add_trace(style.lines("a center", colour, places, width, uid="open"))
