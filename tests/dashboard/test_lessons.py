"""Each claim that a lesson makes about its figure."""

import re

import numpy as np
import pytest

from learnmedian import make_workload, run
from learnmedian.dashboard.lessons import figures, games
from learnmedian.dashboard.lessons.catalog import LESSONS
from learnmedian.online.catalog import PAPER_LEARNERS
from learnmedian.workloads.drift import scenario_workload
from learnmedian.workloads.scenario import from_link


def lesson_run(words, learners, **options):
    settings = figures.SETTINGS[words]
    workload = make_workload(settings.workload, settings.k, settings.seed, **dict(settings.shape))
    return run(workload, settings.k, learners, settings.seed, **options)


def final(result):
    return {name: ratio[-1] for name, ratio in result.ratio.items()}


def test_every_lesson_has_a_test():
    assert {f"test_{re.sub('-', '_', name)}" for name in LESSONS} <= set(globals())


def test_game():
    result = run(
        scenario_workload(from_link(games.GAME.scenario), 0), games.K, [games.RIVAL, "previous"]
    )
    assert result.length == 12 and result.workload.events[0] == (4, "cluster 1 jumps")
    assert result.loss[games.RIVAL][7 - 1] > 2 > result.loss["previous"][5 - 1]


def test_ratio():
    towns = {crowd: figures.two_towns(float(crowd)) for crowd in LESSONS["ratio"].choices}
    assert len({int(each.run.hindsight.centers[0]) for each in towns.values()}) == 1
    assert [bool(each.by_cost[0, 0] > 3) for each in towns.values()] == [False, False, True, True]
    result, by_cost = towns["100"]
    assert (
        sum(result.loss_of(t, by_cost) > 5 for t in range(1, 21) if t != figures.CROWDED_ROUND)
        == 19
    )


def test_fractions():
    crossings = []
    for step_size in (3, 1):
        result = lesson_run("two clusters take turns", ["deterministic"], step_size=step_size)
        crossings.append(int((result.centers["deterministic"][26:, 0, 0] > 0.5).argmax()))
    east = result.cluster_mass("deterministic")[26:80, 1]  # from round 27
    assert 27 in dict(result.workload.events) and east[1] > east[0] and np.diff(east).max() < 0.2
    assert 0 < crossings[0] < crossings[1] and crossings[1] > 5


def test_entropy():
    drift, steady = (
        {name: lesson_run(words, ["fractional"], regularizer=name) for name in figures.REGULARIZERS}
        for words in LESSONS["entropy"].choices
    )
    for result in (drift["entropy"], steady["entropy"]):
        assert set(result.tracks["fractional"].mass.indices) <= set(result.workload.rounds[0].sites)
    drift, steady = (
        {name: final(each)["fractional"] for name, each in runs.items()} for runs in (drift, steady)
    )
    assert drift["squared"] < drift["hyperbolic"] < drift["entropy"]
    assert steady["squared"] > 2 * max(steady["hyperbolic"], steady["entropy"])


@pytest.mark.parametrize("thresholds", LESSONS["rounding"].choices)
def test_rounding(thresholds):
    result = lesson_run("a steady square", PAPER_LEARNERS, thresholds=thresholds)
    assert 4 * result.k + 3 == 27
    assert max((loss / result.loss["fractional"]).max() for loss in result.loss.values()) < 1.5
    assert np.ptp(list(final(result).values())) < 0.1


def test_below_one():
    turns, steady = (lesson_run(words, ["deterministic"]) for words in LESSONS["below-one"].choices)
    assert final(turns)["deterministic"] < 0.8 and turns.loss["deterministic"].min() >= 1 - 1e-12
    assert final(steady)["deterministic"] > 1


def test_limits():
    runs = {
        words: lesson_run(words, ["deterministic"])
        for words in LESSONS["limits"].choices
        if words != figures.PLAY
    }
    assert final(runs["the adversary"])["deterministic"] == pytest.approx(4, abs=0.2)
    assert final(runs["hidden hubs"])["deterministic"] == pytest.approx(2, abs=0.1)
    assert np.diff(runs["unseen clusters"].regret["deterministic"], prepend=0).min() >= 1000
    trap = runs["a leader's trap"]
    assert trap.ratio_of(trap.optima.witness_loss)[-1] > 4 and final(trap)["deterministic"] < 2
    moves = "4"
    while len(moves) < 40:
        covered = games.adversary_run(moves).next_centers[games.RIVAL].ravel() // 4 + 1
        moves += str(max({1, 2, 3, 4} - set(covered)))
    assert final(games.adversary_run(moves))[games.RIVAL] > 3.9


def test_choice():
    square, birds, outliers = (
        final(lesson_run(words, figures.CONTENDERS)) for words in LESSONS["choice"].choices
    )
    assert square["leader"] < square["previous"] and outliers["leader"] < outliers["previous"]
    assert birds["previous"] < birds["leader"] / 2
    assert all(each["adaptive"] <= 1.05 * min(each.values()) for each in (square, birds, outliers))
