"""The live figures of the lessons. Each takes the values of the lesson's controls."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import streamlit as st

from learnmedian._base import Floats
from learnmedian.dashboard import link, store
from learnmedian.dashboard.figures import style, timelines
from learnmedian.dashboard.figures.maps import round_map
from learnmedian.dashboard.figures.plane import Plane
from learnmedian.dashboard.figures.reels import (
    compare_reel,
    experts_reel,
    explore_reel,
    run_frames,
    shown_rounds,
)
from learnmedian.dashboard.player.component import play
from learnmedian.dashboard.player.reel import Panel, pack
from learnmedian.dashboard.settings import Settings
from learnmedian.evaluation.runs import Run
from learnmedian.offline.solver import solve_kmedian
from learnmedian.online.catalog import PAPER_LEARNERS, Entrant
from learnmedian.problem import Problem
from learnmedian.workloads.synthetic import in_disc
from learnmedian.workloads.workload import Workload

HEIGHT = "max(19rem, 100vh - 26.5rem)"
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
"""The workloads of the lessons, by the words that their controls use."""

STEPS = ("the paper's", "the best in hindsight")
STEPS_TRIED = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
BEST_STEPS = {
    "a drifting disc": {"hyperbolic": 100.0, "squared": 3.0, "entropy": 1.0},
    "steady clusters": {"hyperbolic": 0.01, "squared": 0.01, "entropy": 1.0},
    "a steady square": {"hyperbolic": 10.0},
    "migrating birds": {"hyperbolic": 30.0},
    "bursts of outliers": {"hyperbolic": 3.0},
}
"""Of `STEPS_TRIED`, those that end at the lowest ratio. A test tries them all."""
CONTENDERS = ("deterministic", "adaptive", "leader", "previous")
CROWDED_ROUND = 10


class Towns(NamedTuple):
    """A run with one crowded round, and the best fixed center if costs were simply added up."""

    run: Run
    by_cost: Floats


def two_towns(crowd: float) -> Towns:
    """Rounds in a western town, and one in an eastern, whose points weigh `crowd` each."""
    random = np.random.default_rng(0)
    rounds = [in_disc(random, 8) + np.array([6.0 * (t == CROWDED_ROUND), 0]) for t in range(21)]
    weights = [np.full(8, crowd if t == CROWDED_ROUND else 1.0) for t in range(21)]
    workload = Workload.from_rounds(rounds, weights)
    distances = workload.metric.pairwise(np.vstack(rounds[1:]), workload.sites)
    best = solve_kmedian(distances, 1, np.concatenate(weights[1:]))
    return Towns(
        Run.of(workload, Problem(1, workload.metric), [Entrant("frozen")]),
        workload.sites[best.centers],
    )


def why_ratios(crowd: str) -> None:
    """The best fixed center by summed cost, and by summed loss."""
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
    play(
        pack(
            [
                Panel("map", "Two towns, and the best fixed center", figure),
                Panel("loss", timelines.CHARTS["loss"], losses),
            ],
            height=HEIGHT,
        )
    )


def why_fractions(step_size: str) -> None:
    """Mass creeps across while the rounded center jumps."""
    settings = SETTINGS["two clusters take turns"].with_options(step_size=float(step_size))
    result = store.get_run(settings, ["deterministic"])
    panels = [
        round_map(result, Plane(result.workload), shown_rounds(result), ["deterministic"], "discs"),
        timelines.cluster_chart(result, "deterministic"),
    ]
    frames = run_frames(result, "deterministic")
    frames.start = 25
    play(pack(panels, frames, scene="fractions", height=HEIGHT))


def at_step(workload: str, step: str, regularizer: str = "hyperbolic") -> Settings:
    """A lesson's workload, with the regularizer at one of `STEPS`."""
    size = 1.0 if step == STEPS[0] else BEST_STEPS[workload][regularizer]
    return SETTINGS[workload].with_options(regularizer=regularizer, step_size=size)


def rounding_cost(thresholds: str, fill: str) -> None:
    """The fractional learner beside its two roundings."""
    settings = SETTINGS["a steady square"].with_options(thresholds=thresholds, fill=fill)
    _compare(settings, PAPER_LEARNERS)


def below_one(workload: str) -> None:
    """A learner that moves, against the best centers that do not."""
    _compare(SETTINGS[workload], ["deterministic"])


def lower_bound(construction: str, *others: str) -> None:
    """A lower-bound construction, with its theorem, and any other learners on its chart."""
    result = store.get_run(SETTINGS[construction], ["deterministic", *others])
    theorem = result.workload.about.theorem
    assert theorem is not None
    play(
        explore_reel(
            result, "deterministic", theorem.measure, linked=False, height=HEIGHT, brief=True
        )
    )
    st.markdown(f"**The theorem.** {theorem.statement}")


def recurring(workload: str, looking: str) -> None:
    """The adaptive learner with and without its experts on cycles, beside two that only forget."""
    settings = SETTINGS[workload].with_options(period="auto" if looking == "on" else None)
    result = store.get_run(settings, ["adaptive", "leader", "previous"])
    play(experts_reel(result, "adaptive", HEIGHT))
    st.caption(link.literal(" ".join(result.remarks)))


def which_learner(workload: str, step: str) -> None:
    """Four learners on one workload. Only the paper's is given another step."""
    usual = store.get_run(SETTINGS[workload], CONTENDERS)
    tuned = store.get_run(at_step(workload, step), CONTENDERS[:1])
    result = replace(usual, records=(*tuned.records, *usual.records[1:]))
    play(compare_reel(result, True, linked=False, height=HEIGHT))
    st.caption(f"The paper's learner has a step size of {tuned.options.step_size:g}.")


def _compare(settings: Settings, learners: Sequence[str]) -> None:
    play(compare_reel(store.get_run(settings, learners), True, linked=False, height=HEIGHT))
