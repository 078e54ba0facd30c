"""Reels of a run: which panels each has, and how they are laid out.

A reel is figures with their data for each frame, packed as bytes for the browser's player.
"""

from collections.abc import Sequence

from learnmedian.display.figures import maps, timelines
from learnmedian.display.figures.areas import areas_of, mass_by_area, name_areas
from learnmedian.display.figures.frames import ratio_scores, run_frames, seeds_frames, shown_rounds
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import SCREEN, Column, Panel, pack
from learnmedian.evaluation.optima import Dynamic
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import ratio_bands
from learnmedian.workloads.examples import VAN_TOWNS


def explore_reel(
    run: Run,
    learner: str,
    chart: str = "ratio",
    mass: str = "heat",
    dynamic: Dynamic | None = None,
    linked: bool = True,
    height: str = SCREEN,
) -> bytes:
    """A packed reel of one learner's map and charts. The score chart has the other learners too.

    `chart` and `dynamic` are as in `score_chart`, `mass` is "heat" or "discs", and `linked` and
    `height` are as in `pack`.
    """
    frames = run_frames(run, learner)
    if run.workload.about.name in VAN_TOWNS:
        frames.speed = 5
    map_, *charts = explore_panels(run, learner, chart, mass, dynamic)
    columns = [Column([map_], grow=1.25), Column(charts)]
    return pack(columns, frames, scene=scene_of(run), linked=linked, height=height)


def explore_panels(
    run: Run, learner: str, chart: str, mass: str, dynamic: Dynamic | None = None
) -> list[Panel]:
    """The panels of `explore_reel`: the map, any mass by area, any experts, and the score."""
    is_town = run.workload.about.name in VAN_TOWNS
    plane = Plane(run.workload, margin=0.18) if is_town else Plane(run.workload)
    track = run.tracks[learner]
    map_, charts = maps.learner_map(run, plane, shown_rounds(run), learner, mass), []
    if is_town:  # its areas have names, so its coordinates say nothing more
        map_.figure.update_layout(xaxis_visible=False, yaxis_visible=False, margin_l=0, margin_r=0)
        map_.figure.update_traces(name="customers", selector={"uid": "points"})
        map_.figure.update_traces(name="vans (centers)", selector={"uid": "centers"})
    if track.mass is not None:
        areas = areas_of(run, plane, learner)
        name_areas(map_.figure, areas, 15 if is_town else 12)
        charts.append(mass_by_area(run, plane, learner, areas))
    if track.expert_weights is not None:
        charts.append(timelines.experts_chart(run, learner))
    charts.append(timelines.score_chart(run, chart, learner, dynamic))
    if is_town and len(run.events) == 1:  # there is room to say what its mark means
        words = {"texttemplate": "a crowd moves", "textposition": "middle left"}
        charts[-1].figure.update_traces(words, mode="markers+text", selector={"uid": "events"})
    return [map_, *aligned(charts)]


def aligned(charts: Sequence[Panel]) -> Sequence[Panel]:
    """Give stacked time charts one left margin, which has room for the names of any rows."""
    names = [name for chart in charts for name in chart.figure.layout.yaxis.ticktext or ()]
    for chart in charts:
        chart.figure.layout.margin.l = max(52, 12 + 7 * max(map(len, names), default=0))
    return charts


def compare_reel(
    run: Run,
    overlay: bool,
    other_seeds: Sequence[Run] = (),
    mass: str = "heat",
    *,
    linked: bool = True,
    height: str = SCREEN,
) -> bytes:
    """A packed reel of all learners' maps, and charts of their ratios and losses.

    `overlay` draws all learners on one map, and not each on its own. With `other_seeds`, the ratios
    are means over those runs and this one. The rest is as in `explore_reel`.
    """
    rounds, frames = shown_rounds(run), run_frames(run)
    charts = [timelines.score_chart(run, "ratio"), timelines.score_chart(run, "loss")]
    if other_seeds:
        bands, count = ratio_bands([run, *other_seeds]), len(other_seeds) + 1
        charts[0] = timelines.seeds_chart(run, bands, count)
        frames = seeds_frames(run, {name: each.mean for name, each in bands.items()}, count)
    columns: list[Column | Panel]
    if overlay:
        columns = [maps.overlaid_map(run, Plane(run.workload), rounds, mass), Column(charts)]
        frames.scores = ratio_scores(run, rounds)
    else:
        rows = run.comparator.centers.ravel() if run.comparator else run.hindsight.centers
        best = run.workload.sites[rows]
        plane = Plane(run.workload, best, is_cropped=True)
        columns = arranged(maps.side_by_side(run, plane, rounds, mass), charts)
    return pack(columns, frames, scene=scene_of(run), linked=linked, height=height)


def arranged(tiles: Column, charts: Sequence[Panel]) -> list[Column | Panel]:
    """Several maps go above a row of charts, and a single map goes beside a stack of them."""
    if len(tiles.panels) > 1:
        return [tiles, *(Column([chart], grow=chart.grow) for chart in charts)]
    tiles.on_top = False
    return [tiles, Column(charts)]


def replay_reel(run: Run, learner: str, height: str) -> bytes:
    """The packed reel of an exported run: one learner in detail, or all side by side.

    With `learner` as "", all are shown, unless the run has only one. `height` is a CSS length.
    """
    if learner or len(run.learners) == 1:
        return explore_reel(run, learner or run.learners[0], linked=False, height=height)
    return compare_reel(run, overlay=False, linked=False, height=height)


def scene_of(run: Run) -> str:
    """An id that is equal for runs on the same workload, so that the player keeps their zoom."""
    return f"{run.workload.about.name} {run.length} {run.workload.sites[[0, -1], 0]}"
