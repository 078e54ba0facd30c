"""Each claim that a lesson makes about its figure. tests/browser has the hands-on lessons'."""

import re
import subprocess
import sys
import zlib
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog, minimize
from scipy.spatial.distance import cdist

from learnmedian import make_workload, run
from learnmedian.learners.catalog import PAPER_LEARNERS, USUAL_LEARNERS
from learnmedian.lessons import boards, figures, one_round, regularizers, simplex, theorem
from learnmedian.lessons.catalog import LESSONS
from tests.dashboard.visiting import players, reel_of, tool_of, visit
from tests.learning import track_of


def lesson_run(words, learners, **options):
    settings = figures.SETTINGS[words]
    workload = make_workload(settings.workload, settings.k, settings.seed, **dict(settings.shape))
    return run(workload, settings.k, learners, settings.seed, **options)


def choices(lesson):
    return next(iter(LESSONS[lesson].controls.values()))


def final(result):
    return {name: ratio[-1] for name, ratio in result.ratio.items()}


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_asks_first_cites_the_paper_and_opens_in_mid_run(name):
    lesson, app = LESSONS[name], visit("Lessons", lesson=name)
    assert lesson.prediction.right in lesson.prediction.choices
    assert lesson.source in [each.value for each in app.markdown]
    assert name == "recurrence" or re.search(r"(sections?|appendix) [\dA-F]", lesson.in_paper)
    if (frames := reel_of(app)["frames"]) and frames["name"] == "Round":
        assert frames["values"][0] < frames["start"] < frames["values"][-1]


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"lesson": "regularizers"}, "These points drift"),
        ({"lesson": "regularizers", "try": "steady clusters"}, "stay in four clusters"),
        ({"lesson": "steps", "try": "6 Mirror"}, "Take a mirror step"),
    ],
)
def test_links_to_lessons_that_have_moved_show_the_same_thing(link, words):
    app = visit("Lessons", **link)
    assert not app.warning and any(words in each.value for each in app.markdown)


def test_median():
    points, random = boards.median_points(), np.random.default_rng(0)

    def cost(centers):
        return cdist(points, centers.reshape(3, 2)).min(axis=1).sum()

    best = np.array(tool_of(visit("Lessons"))["best"])
    assert cost(best) == pytest.approx(min(cost(np.array(c)) for c in combinations(points, 3)))
    free = [minimize(cost, random.uniform(0, 120, 6)).fun for _ in range(30)]
    assert min(free) == pytest.approx(cost(best))  # the student can match it, and not beat it
    right = max(best.tolist())
    assert points[points[:, 0] > 55].mean(axis=0)[0] > right[0] + 5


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
    assert 0.2 < east[32 - 27] < 0.5 and crossings[1] > 32 - 27  # the state that it opens on
    assert east[crossings[1]] == pytest.approx(0.5, abs=0.1)


@pytest.mark.long
@pytest.mark.parametrize("words", figures.BEST_STEPS)
def test_the_best_steps_are_the_best(words):
    learner = "fractional" if words in choices("entropy")[2:] else "deterministic"
    usual = lesson_run(words, ["frozen"])

    def loss(name, size):
        track = track_of(learner, usual.workload, usual.k, step_size=size, regularizer=name)
        return (track.costs / usual.optima.costs).sum()

    for name, best in figures.BEST_STEPS[words].items():
        losses = {size: loss(name, size) for size in figures.STEPS_TRIED}
        assert losses[best] <= min(losses.values()) * 1.001


def test_stages():
    result = run(make_workload("vans"), 3, ["deterministic"])
    before, after = result.centers["deterministic"][one_round.ROUND - 1 : one_round.ROUND + 1]
    in_the_south_east = [((each[:, 0] > 5) & (each[:, 1] < 3)).sum() for each in (before, after)]
    assert in_the_south_east == [0, 1] and result.workload.events[0].round == 4


def test_entropy():
    paths = {name: simplex.path_of(name, 1).masses for name in simplex.NAMES}
    before, opening = simplex.ARRIVAL - 1, simplex.ARRIVAL + 7
    assert all(not each[: before + 1, 2].any() for each in paths.values())
    assert 0.2 < paths["hyperbolic"][opening, 2] < paths["squared"][opening, 2]
    assert (
        paths["hyperbolic"][-1, 2] > 0.9 and paths["entropy"][-1, 1] > paths["entropy"][before, 1]
    )
    assert not any(simplex.path_of("entropy", size).masses[:, 2].any() for size in (1, 100))
    for masses in paths.values():
        np.testing.assert_allclose(masses.sum(axis=1), 1)

    runs = {name: regularizers.turns(name, 1.0) for name in simplex.NAMES}
    moved = {name: regularizers.moved_across(each)[-20:] for name, each in runs.items()}
    ratios = {name: final(each)["fractional"] for name, each in runs.items()}
    assert (
        moved["squared"].min() > 0.9
        and moved["hyperbolic"].max() < 0.05
        and not moved["entropy"].any()
    )
    assert ratios["squared"] > 1.75 and max(ratios["hyperbolic"], ratios["entropy"]) < 1.1
    # A smaller step only puts the failure off: the mass that a round moves still grows.
    slower = regularizers.moved_across(regularizers.turns("squared", 0.1))
    assert slower[-20:].mean() > 1.5 * slower[30:50].mean()


def test_regularizers():
    def finals(words, step):
        runs = {
            name: lesson_run(
                words, ["fractional"], **vars(figures.at_step(words, step, name).options)
            )
            for name in simplex.NAMES
        }
        first = runs["entropy"]
        assert set(first.tracks["fractional"].mass.indices) <= set(first.workload.rounds[0].sites)
        return {name: final(each)["fractional"] for name, each in runs.items()}

    drift, steady = (finals(words, figures.STEPS[0]) for words in choices("entropy")[2:])
    assert drift["squared"] < drift["hyperbolic"] < drift["entropy"]
    assert steady["squared"] > max(steady["hyperbolic"], steady["entropy"])
    drift, steady = (finals(words, figures.STEPS[1]) for words in choices("entropy")[2:])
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
    assert f"times the fractional cost, and $4k + 5 = {4 * bare.k + 5}$" in lesson.answer
    assert round(final(bare)["deterministic"] / final(bare)["fractional"]) == int(
        lesson.prediction.right
    )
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
    stretch = slice(26, 33)  # from round 27
    assert (
        turns.loss["deterministic"][stretch].min() > 7 < turns.optima.hindsight_loss[stretch].min()
    )
    assert (np.diff(turns.ratio["deterministic"][25:40]) < 0).all()


def test_hubs():
    result = lesson_run("hidden hubs", ["deterministic"])
    assert final(result)["deterministic"] == pytest.approx(2 - 2 / 12, abs=0.05)
    assert result.ratio["deterministic"][20:].min() > 1.75
    seen = np.concatenate([each.sites for each in result.workload.rounds[:-1]])
    assert not set(result.hindsight.centers) & set(seen)


def test_unseen():
    result = lesson_run("unseen clusters", ["deterministic"])
    added = np.diff(result.regret["deterministic"], prepend=0)
    assert len(added) == 3 and added.round().tolist() == [18] * 3
    assert set(result.centers["deterministic"].ravel()) <= set(result.workload.rounds[0].sites)


def test_trap():
    trap = lesson_run("a leader's trap", ["deterministic"])
    assert trap.ratio_of(trap.optima.witness_loss)[-1] > 7 and final(trap)["deterministic"] < 2


def test_the_adversary_starts_where_its_own_first_moves_lead():
    played = make_workload("adversary", boards.DUEL_K, rounds=len(boards.DUEL_OPENING))
    assert [each.sites[0] // 4 for each in played.rounds[1:]] == boards.DUEL_OPENING


def test_why():
    result = theorem.three_towns()
    factors, k = theorem.measure_factors(result), theorem.K
    np.testing.assert_allclose(np.prod(factors, axis=0), result.ratio["deterministic"])
    assert factors.descent[0] > 5 and 1 < factors.descent[-1] < 1.5
    assert np.ptp(factors.descent) > 10 * max(np.ptp(factors.reduction), np.ptp(factors.rounding))
    assert (result.ratio["deterministic"] <= 4 * factors.descent * factors.rounding + 2).all()
    assert (
        factors.rounding.max() <= 4 * k + 5 == 17 and factors.descent.max() < theorem.DESCENT_FACTOR
    )

    # The costs on the medians again, by trying every subset and by a linear program.
    sites, mass = result.workload.sites, result.tracks["deterministic"].mass.toarray()
    assert mass[:, result.hindsight.centers].any(axis=0).all()  # as the descent's factor needs
    costs = []
    for i, (points, *_) in enumerate(result.workload.rounds[1:6]):
        medians = min(combinations(points, k), key=lambda each: cdist(points, each).min(1).sum())
        near = cdist(points, medians)
        weights, lengths = (
            np.bincount(near.argmin(axis=1)) / near.min(1).sum(),
            cdist(medians, sites),
        )
        limits = {
            "A_eq": np.ones((1, len(sites))),
            "b_eq": [1],
            "bounds": [(0, y) for y in mass[i]],
        }
        paid = (
            cdist(medians, result.centers["deterministic"][i]).min(axis=1),
            [linprog(row, **limits).fun for row in lengths],
            lengths[:, result.hindsight.centers].min(axis=1),
        )
        costs.append(np.array(paid) @ weights)
    centers, fractional, best = np.cumsum(costs, axis=0).T
    np.testing.assert_allclose(factors.descent[:5], fractional / best, rtol=1e-6)
    np.testing.assert_allclose(factors.rounding[:5], centers / fractional, rtol=1e-6)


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
        final(lesson_run(words, USUAL_LEARNERS)) for words in choices("choice")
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
    names = ["median", "game", "fractions", "steps", "phases", "why"]
    code = f"""import sys, zlib
sys.modules["streamlit"] = None
from learnmedian.lessons.catalog import LESSONS
from learnmedian.evaluation.settings import Settings
for lesson in map(LESSONS.get, {names}):
    reel = lesson.figure(Settings.run, *(each[0] for each in lesson.controls.values())).reel
    print(len(reel), zlib.crc32(reel))"""
    printed = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    for name, line in zip(names, printed, strict=True):
        length, checksum = map(int, line.split())
        assert (
            zlib.crc32(players(visit("Lessons", lesson=name))[0].proto.bytes[:length]) == checksum
        )
