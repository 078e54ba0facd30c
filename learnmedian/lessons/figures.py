"""The lessons' figures of whole runs. Their curves are drawn as far as the current round."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Floats, Ints
from learnmedian.core.problem import Problem
from learnmedian.display.figures import layers, maps, style, timelines
from learnmedian.display.figures.areas import areas_of, mass_by_area, name_areas
from learnmedian.display.figures.frames import run_frames, shown_rounds, times
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import aligned, scene_of
from learnmedian.display.player.reel import INK, Column, Frames, Panel, Score, pack
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.catalog import PAPER_LEARNERS, USUAL_LEARNERS, LearnerSpec
from learnmedian.lessons.lesson import GetRun, Shown, figure_height
from learnmedian.solver.solve import solve_kmedian
from learnmedian.workloads.synthetic import in_disc
from learnmedian.workloads.workload import Workload

_SHORT = (("rounds", 300),)
SETTINGS = {
    "two clusters take turns": Settings("oscillating", 1),
    "a steady square": Settings("uniform-square", 6, shape=_SHORT),
    "a drifting disc": Settings("small-drifts", 1),
    "steady clusters": Settings("multiple-clusters", 4, shape=_SHORT),
    "migrating birds": Settings("birds", 3, shape=(("days", 2),)),
    "bursts of outliers": Settings("outlier-bursts", 3),
    "rush hours": Settings("rush-hours", 3),
    "four weeks of flights": Settings("flights", 5, shape=(("hours", 3), ("weeks", 4))),
    "hidden hubs": Settings("stars", 2, shape=(("rounds", 60), ("leaves", 12))),
    "unseen clusters": Settings("unseen-clusters", 4, shape=(("distance", 10.0),)),
    "a leader's trap": Settings("leader-trap", 1),
}
"""The lessons' workloads. Where a control offers one, its key is the control's label."""

STEPS = ("the paper's", "the best in hindsight")
STEPS_TRIED = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
BEST_STEPS = {
    "a drifting disc": {"hyperbolic": 100.0, "squared": 3.0, "entropy": 1.0},
    "steady clusters": {"hyperbolic": 0.01, "squared": 0.01, "entropy": 1.0},
    "a steady square": {"hyperbolic": 10.0},
    "migrating birds": {"hyperbolic": 30.0},
    "bursts of outliers": {"hyperbolic": 3.0},
}
"""By workload and regularizer, the step size of `STEPS_TRIED` with the lowest final ratio.

A test tries them all.
"""
CROWDED_ROUND = 10


class Towns(NamedTuple):
    """A run with one crowded round, and the best fixed center if costs were simply added up."""

    run: Run
    by_cost: Floats


def two_towns(crowd: float) -> Towns:
    """A run of rounds in a western town, but for one in an eastern town.

    Each point of that round, `CROWDED_ROUND`, has the weight `crowd`.
    """
    random = np.random.default_rng(0)
    rounds = [
        in_disc(random, 8) + np.array([6.0 if t == CROWDED_ROUND else 0.0, 0]) for t in range(21)
    ]
    weights = [np.full(8, crowd if t == CROWDED_ROUND else 1.0) for t in range(21)]
    workload = Workload.from_rounds(rounds, weights)
    distances = workload.metric.pairwise(np.vstack(rounds[1:]), workload.sites)
    best = solve_kmedian(distances, 1, np.concatenate(weights[1:]))
    return Towns(
        Run.of(workload, Problem(1, workload.metric), [LearnerSpec("frozen")]),
        workload.sites[best.centers],
    )


def why_ratios(get_run: GetRun, crowd: str) -> Shown:
    """The figure that compares the best fixed center by summed cost with that by summed loss.

    `crowd` is the weight of each point of the crowded round, as text.
    """
    result, by_cost = two_towns(float(crowd))
    workload = result.workload
    crowded, by_loss = (
        workload.rounds[CROWDED_ROUND].points,
        workload.sites[result.hindsight.centers],
    )
    frames = [MapFrame(crowded, centers=by_cost, best=by_loss)]
    towns = Panel("map", "Two towns, and the best fixed center", Plane(workload).figure()).add(
        layers.points(frames, name="the crowded round"),
        layers.best(frames, 34, "best by summed loss"),
        layers.centers(frames, style.GROUPS[1], 20, "best by summed cost"),
    )
    rounds, losses = list(range(1, result.length + 1)), style.new_figure("round", "loss")
    losses.add_bar(
        x=rounds,
        y=result.optima.hindsight_loss,
        name="best by summed loss",
        marker_color=style.MUTED,
    )
    losses.add_bar(
        x=rounds,
        y=[result.loss_of(t, by_cost) for t in rounds],
        name="best by summed cost",
        marker=style.hatched(style.GROUPS[1]),
    )
    return Shown(
        pack(
            [
                towns,
                Panel("loss", style.CHARTS["loss"], losses),
            ],
            scene="two towns",
            height=figure_height(21),
        )
    )


def why_fractions(get_run: GetRun, step_size: str) -> Shown:
    """The figure in which mass crosses gradually, while the rounded center jumps."""
    settings = SETTINGS["two clusters take turns"].with_options(step_size=float(step_size))
    result = get_run(settings, ["deterministic"])
    rounds = np.arange(1, 81)  # up to the next switch
    frames = run_frames(result, "deterministic", rounds)
    east, loss = result.cluster_mass("deterministic")[:, 1], result.loss["deterministic"]
    sides = np.where(result.centers["deterministic"][:, 0, 0] > 0.5, 2, 1)
    frames.start, frames.speed = 32, 2
    frames.scores = [
        Score("mass in cluster 2", [f"{each:.2f}" for each in east[rounds - 1]]),
        Score("has the center", [f"cluster {each}" for each in sides[rounds - 1]]),
        Score("loss in this round", times(loss[rounds - 1])),
    ]
    panel, plane = _map(result, "deterministic", rounds), Plane(result.workload)
    areas = areas_of(result, plane, "deterministic")
    name_areas(panel.figure, areas)
    chart = mass_by_area(result, plane, "deterministic", areas)
    chart.figure.update_xaxes(range=[0.5, len(rounds) + 0.5], title_text="round")
    return Shown(unfolding_reel(result, panel, aligned([chart]), frames))


def at_step(workload: str, step: str, regularizer: str = "hyperbolic") -> Settings:
    """The settings for a lesson's workload, at the paper's step size or at the best one.

    `workload` is a key of `SETTINGS`, and `step` is one of `STEPS`.
    """
    size = 1.0 if step == STEPS[0] else BEST_STEPS[workload][regularizer]
    return SETTINGS[workload].with_options(regularizer=regularizer, step_size=size)


def rounding_cost(get_run: GetRun, thresholds: str, fill: str) -> Shown:
    """The figure that compares the fractional learner with its two roundings.

    `thresholds` and `fill` are values of the options of those names.
    """
    settings = SETTINGS["a steady square"].with_options(thresholds=thresholds, fill=fill)
    return Shown(_comparison(get_run(settings, PAPER_LEARNERS)))


def below_one(get_run: GetRun, workload: str) -> Shown:
    """The figure that sets a moving learner's losses beside those of the best fixed centers.

    `workload` is a key of `SETTINGS`.
    """
    result = get_run(SETTINGS[workload], ["deterministic"])
    own, fixed, rounds = (
        result.loss["deterministic"],
        result.optima.hindsight_loss,
        shown_rounds(result),
    )
    losses = timelines.timeline(result, "loss", style.CHARTS["loss"], "loss", named_events=False)
    losses.figure.add_traces(
        [
            timelines.learner_curve("deterministic", rounds, own, 3).update(mode="lines"),
            style.lines(style.HINDSIGHT, INK, np.column_stack([rounds, fixed]), 1.5, "dot"),
        ]
    )
    ratio, frames = timelines.score_chart(result, "ratio"), run_frames(result, "deterministic")
    timelines.label_curves(losses)
    frames.start = 33
    changes = np.diff(result.ratio["deterministic"], prepend=np.nan)
    frames.captions = [
        f"The paper's learner lost {a:.2f}, and the best fixed centers {b:.2f}: {a / b:.2f} times "
        f"as much.{_ratio_moves(change)}"
        for a, b, change in zip(own, fixed, changes, strict=True)
    ]
    return Shown(unfolding_reel(result, _map(result, "deterministic"), [losses, ratio], frames))


def _ratio_moves(change: float) -> str:
    if change < -1e-9:
        return " That is less than the ratio so far, so the ratio falls, however large the loss."
    return " That is more than the ratio so far, so the ratio rises." if change > 1e-9 else ""


def hidden_hubs(get_run: GetRun) -> Shown:
    """The lower bound of 2, on stars whose hubs appear last. One hub and one leaf are labelled."""
    result = get_run(SETTINGS["hidden hubs"], ["deterministic"])
    panel, places = _map(result, "deterministic"), Plane(result.workload).places
    for words, (x, y), offset in (("hub", places[0], -90), ("leaf", places[4], 40)):
        panel.figure.add_annotation(x=x, y=y, text=words, ax=offset, ay=-20, arrowcolor=style.MUTED)
    return _lower_bound(result, panel, run_frames(result, "deterministic"))


def unseen_clusters(get_run: GetRun) -> Shown:
    """The lower bound on the regret, where every round shows a new cluster."""
    result = get_run(SETTINGS["unseen clusters"], ["deterministic"])
    frames = run_frames(result, "deterministic")
    scores = (
        result.loss["deterministic"],
        result.optima.hindsight_loss,
        result.regret["deterministic"],
    )
    frames.speed = 1
    labels = "loss in this round", "that of the best fixed centers", "regret so far"
    frames.scores = [
        Score(label, [f"{each:.1f}" for each in values])
        for label, values in zip(labels, scores, strict=True)
    ]
    return _lower_bound(result, _map(result, "deterministic"), frames)


def leader_trap(get_run: GetRun) -> Shown:
    """The tree on which an approximate leader fails, with time on a log scale.

    Each arm is shown three times as long as the one before, so this gives all the same room.
    """
    result = get_run(SETTINGS["a leader's trap"], ["deterministic"])
    rounds = log_spaced_rounds(result)
    frames, chart = (
        run_frames(result, "deterministic", rounds),
        timelines.score_chart(result, "ratio"),
    )
    assert result.optima.witness_loss is not None
    ours, leaders = result.ratio["deterministic"], result.ratio_of(result.optima.witness_loss)
    frames.scores = [
        Score("ratio of the paper's learner", times(ours[rounds - 1])),
        Score("ratio of the approximate leader", times(leaders[rounds - 1])),
    ]
    log_time(chart.figure, result)
    frames.start = int(rounds[-12])
    return Shown(unfolding_reel(result, _map(result, "deterministic", rounds), [chart], frames))


def _lower_bound(result: Run, panel: Panel, frames: Frames) -> Shown:
    assert result.theorem is not None
    chart = timelines.score_chart(result, result.theorem.measure)
    reel = unfolding_reel(result, panel, [chart], frames)
    return Shown(reel, columns=[result.theorem.paragraph])


def recurring(get_run: GetRun, workload: str, looking: str) -> Shown:
    """The figure of the adaptive learner on a periodic workload, beside "leader" and "previous".

    `workload` is a key of `SETTINGS`. The adaptive learner looks for cycles if `looking` is "on".
    """
    settings = SETTINGS[workload].with_options(period="auto" if looking == "on" else None)
    result = get_run(settings, ["adaptive", "leader", "previous"])
    panel = _map(result, "adaptive")
    charts = [timelines.score_chart(result, "ratio"), timelines.experts_chart(result, "adaptive")]
    reel = unfolding_reel(result, panel, charts, run_frames(result, "adaptive"))
    return Shown(reel, notes=" ".join(result.remarks))


def which_learner(get_run: GetRun, workload: str, step: str) -> Shown:
    """The figure that compares the four `USUAL_LEARNERS` on a workload of `SETTINGS`.

    `step` is one of `STEPS`, and sets the step size of the paper's learner only.
    """
    usual = get_run(SETTINGS[workload], USUAL_LEARNERS)
    tuned = get_run(at_step(workload, step), USUAL_LEARNERS[:1])
    result = replace(usual, records=(*tuned.records, *usual.records[1:]))
    caption = f"The paper's learner has a step size of {tuned.options.step_size:g}."
    return Shown(_comparison(result), caption=caption)


def unfolding_reel(
    run: Run, map_: Panel | Column, charts: Sequence[Panel], frames: Frames
) -> bytes:
    """A packed reel of one or more maps, and of charts that end at the current round.

    Unless the frames have a start, it opens halfway, where the curves already differ.
    """
    frames.start = frames.start or frames.values[len(frames.values) // 2]
    is_tiled = isinstance(map_, Column)
    columns = [map_, Column([chart.unfold() for chart in charts])]
    return pack(columns, frames, scene=scene_of(run), height=figure_height(22 if is_tiled else 24))


def log_spaced_rounds(run: Run) -> Ints:
    """Rounds from the first to the last, each about a tenth later than the one before."""
    count = int(10 * np.log(run.length))
    return np.unique(np.geomspace(1, run.length, count).round().astype(np.int64))


def log_time(figure: go.Figure, run: Run) -> None:
    """Put a chart's rounds on a log scale."""
    span = np.log10([0.9, 1.1 * run.length])
    figure.update_xaxes(type="log", range=span, dtick=1, title_text="round, log scale")


def _comparison(run: Run) -> bytes:
    tiles = maps.side_by_side(run, Plane(run.workload), shown_rounds(run))
    return unfolding_reel(run, tiles, [timelines.score_chart(run, "ratio")], run_frames(run))


def _map(run: Run, learner: str, rounds: Ints | None = None) -> Panel:
    rounds = shown_rounds(run) if rounds is None else rounds
    panel = maps.learner_map(run, Plane(run.workload), rounds, learner)
    if run.workload.about.drawing:  # it is square, and needs all the height
        beside = {"orientation": "v", "xref": "paper", "x": 1, "yref": "paper", "maxheight": 1}
        panel.figure.update_layout(legend=beside | {"xanchor": "left"}, margin_l=0)
    return panel
