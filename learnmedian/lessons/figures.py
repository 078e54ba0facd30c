"""The live figures of the lessons. Each takes the values of the lesson's controls."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.problem import Problem
from learnmedian.display.figures import style, timelines
from learnmedian.display.figures.maps import round_map
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import (
    compare_reel,
    experts_reel,
    explore_reel,
    run_frames,
    shown_rounds,
)
from learnmedian.display.player.reel import Panel, pack
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.catalog import PAPER_LEARNERS, LearnerSpec
from learnmedian.lessons.lesson import HEIGHT, Context, Shown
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
    "the adversary": Settings("adversary", 3),
    "hidden hubs": Settings("stars", 3),
    "unseen clusters": Settings("unseen-clusters", 6),
    "a leader's trap": Settings("leader-trap", 1),
}
"""The workloads of the lessons, by the labels that the lessons' controls show."""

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
CONTENDERS = ("deterministic", "adaptive", "leader", "previous")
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


def why_ratios(context: Context, crowd: str) -> Shown:
    """The figure that compares the best fixed center by summed cost with that by summed loss.

    `crowd` is the weight of each point of the crowded round, as text.
    """
    result, by_cost = two_towns(float(crowd))
    figure = Plane(result.workload).figure()
    figure.add_trace(
        style.dots(
            "the crowded round", style.point_marker(7), result.workload.rounds[CROWDED_ROUND].points
        )
    )
    figure.add_trace(
        style.dots(
            "best by summed loss",
            style.hindsight_marker(),
            result.workload.sites[result.hindsight.centers],
        )
    )
    marker = {"symbol": "circle-open", "size": 20, "color": style.GROUPS[1], "line_width": 3}
    figure.add_trace(style.dots("best by summed cost", marker, by_cost))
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
        marker_color=style.GROUPS[1],
    )
    return Shown(
        pack(
            [
                Panel("map", "Two towns, and the best fixed center", figure),
                Panel("loss", style.CHARTS["loss"], losses),
            ],
            height=HEIGHT,
        )
    )


def why_fractions(context: Context, step_size: str) -> Shown:
    """The figure in which mass crosses gradually, while the rounded center jumps."""
    settings = SETTINGS["two clusters take turns"].with_options(step_size=float(step_size))
    result = context.get_run(settings, ["deterministic"])
    panels = [
        round_map(result, Plane(result.workload), shown_rounds(result), ["deterministic"], "discs"),
        timelines.cluster_chart(result, "deterministic"),
    ]
    frames = run_frames(result, "deterministic")
    frames.start = 25
    return Shown(pack(panels, frames, scene="fractions", height=HEIGHT))


def at_step(workload: str, step: str, regularizer: str = "hyperbolic") -> Settings:
    """The settings for a lesson's workload, at the paper's step size or at the best one.

    `workload` is a key of `SETTINGS`, and `step` is one of `STEPS`.
    """
    size = 1.0 if step == STEPS[0] else BEST_STEPS[workload][regularizer]
    return SETTINGS[workload].with_options(regularizer=regularizer, step_size=size)


def rounding_cost(context: Context, thresholds: str, fill: str) -> Shown:
    """The figure that compares the fractional learner with its two roundings.

    `thresholds` and `fill` are values of the options of those names.
    """
    settings = SETTINGS["a steady square"].with_options(thresholds=thresholds, fill=fill)
    return _compare(context, settings, PAPER_LEARNERS)


def below_one(context: Context, workload: str) -> Shown:
    """The figure that compares a moving learner with the best fixed centers.

    `workload` is a key of `SETTINGS`.
    """
    return _compare(context, SETTINGS[workload], ["deterministic"])


def lower_bound(context: Context, construction: str, others: Sequence[str] = ()) -> Shown:
    """The figure of the deterministic learner on a lower-bound workload, with its theorem.

    `construction` is a key of `SETTINGS`. `others` are more learners for the chart.
    """
    result = context.get_run(SETTINGS[construction], ["deterministic", *others])
    theorem = result.workload.about.theorem
    assert theorem is not None
    reel = explore_reel(
        result, "deterministic", theorem.measure, linked=False, height=HEIGHT, brief=True
    )
    return Shown(reel, columns=[f"**The theorem.** {theorem.statement}"])


def recurring(context: Context, workload: str, looking: str) -> Shown:
    """The figure of the adaptive learner on a periodic workload, beside "leader" and "previous".

    `workload` is a key of `SETTINGS`. The adaptive learner looks for cycles if `looking` is "on".
    """
    settings = SETTINGS[workload].with_options(period="auto" if looking == "on" else None)
    result = context.get_run(settings, ["adaptive", "leader", "previous"])
    return Shown(experts_reel(result, "adaptive", HEIGHT), notes=" ".join(result.remarks))


def which_learner(context: Context, workload: str, step: str) -> Shown:
    """The figure that compares the four `CONTENDERS` on a workload of `SETTINGS`.

    `step` is one of `STEPS`, and sets the step size of the deterministic learner only.
    """
    usual = context.get_run(SETTINGS[workload], CONTENDERS)
    tuned = context.get_run(at_step(workload, step), CONTENDERS[:1])
    result = replace(usual, records=(*tuned.records, *usual.records[1:]))
    return Shown(
        compare_reel(result, True, linked=False, height=HEIGHT),
        caption=f"The paper's learner has a step size of {tuned.options.step_size:g}.",
    )


def _compare(context: Context, settings: Settings, learners: Sequence[str]) -> Shown:
    return Shown(
        compare_reel(context.get_run(settings, learners), True, linked=False, height=HEIGHT)
    )
