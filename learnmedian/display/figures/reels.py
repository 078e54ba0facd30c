"""Reels of a run: which panels each has, and how they are laid out.

A reel is figures with their data for each frame, packed as bytes for the browser's player.
"""

import math
from collections.abc import Sequence

import numpy as np

from learnmedian.core.base import Ints
from learnmedian.display.figures import style, timelines
from learnmedian.display.figures.frames import run_frames, seeds_frames, shown_rounds
from learnmedian.display.figures.maps import round_map
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import SCREEN, Column, Panel, pack
from learnmedian.evaluation.optima import Dynamic
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import ratio_bands
from learnmedian.learners.catalog import PAPER_LEARNERS


def explore_reel(
    run: Run,
    learner: str,
    chart: str = "ratio",
    mass: str = "discs",
    dynamic: Dynamic | None = None,
    linked: bool = True,
    height: str = SCREEN,
) -> bytes:
    """A packed reel of one learner's map and charts. The score chart has the other learners too.

    `chart` and `dynamic` are as in `score_chart`, `mass` as in `round_map`, and `linked` and
    `height` as in `pack`.
    """
    plane, rounds, track = Plane(run.workload), shown_rounds(run), run.tracks[learner]
    left = [round_map(run, plane, rounds, [learner], mass)]
    right = [timelines.score_chart(run, chart, learner, dynamic)]
    if track.expert_weights is not None:
        right.append(timelines.experts_chart(run, learner))
    if track.mass is not None:
        right.append(timelines.mass_heatmap(run, plane, learner))
        if run.workload.about.clusters is not None:
            (right if len(right) < 3 else left).append(timelines.cluster_chart(run, learner))
    frames = run_frames(run, learner)
    return pack(
        [Column(left), Column(right)], frames, scene=scene_of(run), linked=linked, height=height
    )


def example_reel(
    run: Run, learner: str, chart: str, mass: str, dynamic: Dynamic | None = None
) -> bytes:
    """A packed reel for the front page: a simple map with named clusters, and two charts.

    One chart has the mass in each cluster, or the adaptive learner's experts, and the other the
    score named by `chart`. The parameters are those of `explore_reel`.
    """
    plane, about = Plane(run.workload), run.workload.about
    panel = round_map(run, plane, shown_rounds(run), [learner], mass)
    for area, name in enumerate(about.cluster_names):
        places = plane.places[about.clusters == area]
        x, y = places[:, 0].mean(), places[:, 1].max()
        panel.figure.add_annotation(x=x, y=y, text=name, showarrow=False, yshift=20, font_size=14)
    panel.figure.update_layout(xaxis_visible=False, yaxis_visible=False, legend_font_size=13)
    panel.figure.layout.yaxis.range = np.add(panel.figure.layout.yaxis.range, (0, 0.4))
    if learner in PAPER_LEARNERS:
        areas = timelines.cluster_chart(run, learner)
        areas.title = "Mass in each area: it drifts towards the crowds, and the centers follow"
    else:
        areas = timelines.experts_chart(run, learner)
    areas.grow = 1.2
    frames = run_frames(run, learner)
    frames.speed = 5
    charts = Column([areas, timelines.score_chart(run, chart, learner, dynamic)])
    height = "max(24rem, 100vh - 20.5rem)"
    return pack([panel, charts], frames, scene=scene_of(run), linked=True, height=height)


def compare_reel(
    run: Run,
    overlay: bool,
    other_seeds: Sequence[Run] = (),
    *,
    linked: bool = True,
    height: str = SCREEN,
) -> bytes:
    """A packed reel of all learners' maps, and charts of their ratios and losses.

    `overlay` draws all learners on one map, and not each on its own. With `other_seeds`, the ratios
    are means over those runs and this one. `linked` and `height` are as in `pack`.
    """
    rounds, frames, ratio = shown_rounds(run), run_frames(run), None
    if overlay or len(run.learners) == 1:
        maps = Column([round_map(run, Plane(run.workload), rounds, run.learners)])
    else:
        maps = _tiles(run, rounds)
    if other_seeds:
        bands, count = ratio_bands([run, *other_seeds]), len(other_seeds) + 1
        ratio = timelines.seeds_chart(run, bands, count)
        means = {name: each.mean for name, each in bands.items()}
        frames = seeds_frames(run, means, count)
    charts = Column(score_charts(run, ratio))
    return pack([maps, charts], frames, scene=scene_of(run), linked=linked, height=height)


def _tiles(run: Run, rounds: Ints) -> Column:
    """A small map for each learner, in the grid that gives them the largest scale."""
    plane = Plane(run.workload, run.workload.sites[run.hindsight.centers], is_cropped=True)
    tiles = [round_map(run, plane, rounds, [name], tile=True) for name in run.learners]
    key = f"• this round's points, tied to each learner's centers{plane.remark}"
    key += f"; + {style.HINDSIGHT}"
    if "fractional" in run.learners:
        key += "; discs are mass"
    width, depth = plane.size

    def room_needed(across: int) -> float:  # as the side of a square, which the column nearly is
        return max(across * width, math.ceil(len(tiles) / across) * depth)

    return Column(tiles, min(range(1, len(tiles) + 1), key=room_needed), key)


def score_charts(run: Run, ratio: Panel | None = None) -> list[Panel]:
    """Two panels with one legend: the learners' ratios (or `ratio`, if given) and their losses."""
    loss = timelines.score_chart(run, "loss")
    loss.figure.update_layout(showlegend=False)
    loss.grow = 1
    return [ratio or timelines.score_chart(run, "ratio"), loss]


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
