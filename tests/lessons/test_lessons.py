"""Each claim that a lesson makes about its figure."""

import re
import subprocess
import sys
import zlib
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from learnmedian import make_workload, run
from learnmedian.learners.catalog import PAPER_LEARNERS
from learnmedian.lessons import adversary, figures, game, plain_median, regularizers
from learnmedian.lessons.catalog import LESSONS
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import from_link
from tests.dashboard.visiting import players, tool_of, visit
from tests.learning import track_of


def lesson_run(words, learners, **options):
    settings = figures.SETTINGS[words]
    workload = make_workload(settings.workload, settings.k, settings.seed, **dict(settings.shape))
    return run(workload, settings.k, learners, settings.seed, **options)


def choices(lesson):
    return next(iter(LESSONS[lesson].controls.values()))


def final(result):
    return {name: ratio[-1] for name, ratio in result.ratio.items()}


def test_every_lesson_has_a_test():
    assert {f"test_{re.sub('-', '_', name)}" for name in LESSONS} <= set(globals())


def test_median():
    points, random = plain_median.lesson_points(), np.random.default_rng(0)

    def cost(centers):
        return cdist(points, centers.reshape(3, 2)).min(axis=1).sum()

    best = tool_of(visit("Lessons"))["best"]
    assert best["cost"] == pytest.approx(min(cost(np.array(c)) for c in combinations(points, 3)))
    free = [minimize(cost, random.uniform(0, 120, 6)).fun for _ in range(30)]
    assert min(free) == pytest.approx(best["cost"])  # the student can match it, and not beat it
    right = max(best["centers"])
    assert points[points[:, 0] > 55].mean(axis=0)[0] > right[0] + 5


def test_the_game_names_the_winner():
    ones = np.ones(game.ROUNDS)
    assert game.standing(ones, 2 * ones).startswith("You win")
    assert game.standing(2 * ones, ones).startswith("The learner wins")
    assert game.standing(ones, ones + 1e-5).startswith("It is a tie")
    assert game.standing(2 * ones[:3], ones[:3]).startswith("The learner is ahead")


def test_game():
    result = run(
        scenario_workload(from_link(game.GAME.scenario), 0), game.K, [game.RIVAL, "previous"]
    )
    assert result.length == 12 and result.workload.events[0] == (4, "cluster 1 jumps")
    assert result.loss[game.RIVAL][7 - 1] > 2 > result.loss["previous"][5 - 1]


def test_ratio():
    towns = {crowd: figures.two_towns(float(crowd)) for crowd in choices("ratio")}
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


@pytest.mark.long
@pytest.mark.parametrize("words", figures.BEST_STEPS)
def test_the_best_steps_are_the_best(words):
    learner = "fractional" if words in choices("regularizers") else "deterministic"
    usual = lesson_run(words, ["frozen"])

    def loss(name, size):
        track = track_of(learner, usual.workload, usual.k, step_size=size, regularizer=name)
        return (track.costs / usual.optima.costs).sum()

    for name, best in figures.BEST_STEPS[words].items():
        losses = {size: loss(name, size) for size in figures.STEPS_TRIED}
        assert losses[best] <= min(losses.values()) * 1.001


def test_entropy():
    masses, h = np.array([0.05, 0.2, 0.6, 1]), 1e-6
    for (
        name
    ) in regularizers.NAMES:  # the curve that is drawn is the one behind the learner's update
        slopes = [
            (regularizers.potential(name, at + h) - regularizers.potential(name, at - h)) / (2 * h)
            for at in (masses, regularizers.updated(name, masses))
        ]
        np.testing.assert_allclose(slopes[1] - slopes[0], regularizers.PULL, atol=1e-6)
    masses = np.array([0, 0.4, 1])
    hyperbolic, squared, entropy = (
        regularizers.updated(n, masses) - masses for n in regularizers.NAMES
    )
    assert np.ptp(squared) < 1e-12 and entropy[0] == 0 < hyperbolic[0] < squared[0] / 4
    np.testing.assert_allclose(hyperbolic[1:], entropy[1:], rtol=0.11)


def test_regularizers():
    def finals(words, step):
        runs = {
            name: lesson_run(
                words, ["fractional"], **vars(figures.at_step(words, step, name).options)
            )
            for name in regularizers.NAMES
        }
        first = runs["entropy"]
        assert set(first.tracks["fractional"].mass.indices) <= set(first.workload.rounds[0].sites)
        return {name: final(each)["fractional"] for name, each in runs.items()}

    drift, steady = (finals(words, figures.STEPS[0]) for words in choices("regularizers"))
    assert drift["squared"] < drift["hyperbolic"] < drift["entropy"]
    assert steady["squared"] > max(steady["hyperbolic"], steady["entropy"])
    drift, steady = (finals(words, figures.STEPS[1]) for words in choices("regularizers"))
    assert drift["entropy"] > 3 * drift["hyperbolic"]
    for tuned in (drift, steady):
        assert tuned["squared"] == pytest.approx(tuned["hyperbolic"], rel=0.02)


def test_rounding():
    lesson = LESSONS["rounding"]
    runs = {
        (thresholds, fill): lesson_run(
            "a steady square", PAPER_LEARNERS, thresholds=thresholds, fill=fill
        )
        for thresholds, fill in product(*lesson.controls.values())
    }
    bare = runs["proved", "none"]
    assert f"$4k + 5$ times as much, which is {4 * bare.k + 5}" in lesson.answer
    assert list(lesson.controls.values())[1][0] == "none"  # it opens on rounding alone
    for each in (bare, runs["proved", "oldest"]):
        assert all(f"{ratio:.2f}" in lesson.to_notice for ratio in final(each).values())
    opened = [bare.tracks[name].opened[:-1].mean() for name in PAPER_LEARNERS[1:]]
    assert round(opened[0]) == 2 and 3 < opened[1] < 4
    assert max(final(runs["proved", "greedy"]).values()) < 1.25
    for name in PAPER_LEARNERS[1:]:
        cost = final(bare)[name] - final(bare)["fractional"]
        assert final(bare)[name] - final(runs["search", "none"])[name] > cost / 2


def test_below_one():
    turns, steady = (lesson_run(words, ["deterministic"]) for words in choices("below-one"))
    assert final(turns)["deterministic"] < 0.8 and turns.loss["deterministic"].min() >= 1 - 1e-12
    assert final(steady)["deterministic"] > 1


def test_hubs():
    result = lesson_run("hidden hubs", ["deterministic"])
    assert final(result)["deterministic"] == pytest.approx(2, abs=0.1)
    seen = np.concatenate([each.sites for each in result.workload.rounds[:-1]])
    assert not set(result.hindsight.centers) & set(seen)


def test_unseen():
    result = lesson_run("unseen clusters", ["deterministic"])
    added = np.diff(result.regret["deterministic"], prepend=0)
    assert len(added) == 5 and added == pytest.approx(2000, rel=0.02)


def test_trap():
    trap = lesson_run("a leader's trap", ["deterministic"])
    assert trap.ratio_of(trap.optima.witness_loss)[-1] > 4 and final(trap)["deterministic"] < 2


def test_limits():
    result = lesson_run("the adversary", ["deterministic", "randomized"])
    assert final(result)["randomized"] < 2
    assert final(result)["deterministic"] == pytest.approx(4, abs=0.2)
    assert (result.optima.hindsight_loss > 100).mean() == pytest.approx(1 / 4, abs=0.02)
    moves = "4"
    while len(moves) < 40:
        covered = adversary.adversary_run(moves).next_centers[game.RIVAL].ravel() // 4 + 1
        moves += str(max({1, 2, 3, 4} - set(covered)))
    assert final(adversary.adversary_run(moves))[game.RIVAL] > 3.9


def test_recurrence():
    def on_and_off(words):
        return [lesson_run(words, ["adaptive"], period=period) for period in ("auto", None)]

    on, off = on_and_off("rush hours")
    assert final(on)["adaptive"] < 0.3 and final(off)["adaptive"] > 0.8
    assert "a cycle of 6 rounds" in on.notes[-1]
    assert on.loss["adaptive"][-60:].max() < 2 < off.loss["adaptive"][-6:].max()
    on, off = on_and_off("four weeks of flights")
    assert final(on)["adaptive"] < 1 < final(off)["adaptive"]


def test_choice():
    square, birds, outliers = (
        final(lesson_run(words, figures.CONTENDERS)) for words in choices("choice")
    )
    assert square["leader"] < square["previous"] and outliers["leader"] < outliers["previous"]
    assert birds["previous"] < birds["leader"] / 2
    assert all(each["adaptive"] <= 1.05 * min(each.values()) for each in (square, birds, outliers))
    tuned = [
        final(lesson_run(words, ["deterministic"], step_size=steps["hyperbolic"]))["deterministic"]
        for words, steps in figures.BEST_STEPS.items()
        if words in choices("choice")
    ]
    assert f"from {square['deterministic']:.2f} to {tuned[0]:.2f}" in LESSONS["choice"].to_notice
    assert tuned[1] < 1
    assert all(
        each["adaptive"] <= 1.05 * ratio
        for each, ratio in zip((square, birds, outliers), tuned, strict=True)
    )


def test_a_lesson_is_drawn_without_streamlit_just_as_the_dashboard_draws_it():
    names = ["median", "game", "fractions", "entropy", "unseen"]
    code = f"""import sys, zlib
sys.modules["streamlit"] = None
from learnmedian.lessons.catalog import LESSONS
from learnmedian.lessons.lesson import Context
for lesson in map(LESSONS.get, {names}):
    reel = lesson.figure(Context(), *(each[0] for each in lesson.controls.values())).reel
    print(len(reel), zlib.crc32(reel))"""
    printed = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    for name, line in zip(names, printed, strict=True):
        length, checksum = map(int, line.split())
        assert (
            zlib.crc32(players(visit("Lessons", lesson=name))[0].proto.bytes[:length]) == checksum
        )
