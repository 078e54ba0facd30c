"""The hands-on lessons show their point to a student who does what their text says.

Those of the lecturer's demo are opened by the links in docs/teaching.md, in presenting mode.
"""

import re
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.spatial.distance import cdist

from learnmedian import Workload, run
from learnmedian.core.problem import Problem
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.lessons import boards
from learnmedian.lessons.boards import CHASE, GAME, MISPLACED, TOY
from learnmedian.lessons.course import COURSE
from learnmedian.solver.fractional import assign_fractionally
from learnmedian.workloads.lower_bounds import adversary_board
from tests.browser.reading import heat, story, trace
from tests.browser.scripts import call

MANUAL = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
DEMO = dict(
    re.findall(
        r"^\| (\d+) \| \[.*?\]\(http://localhost:8501/(.*?)\)",
        MANUAL.partition("## The course")[0],
        re.M,
    )
)


def numbers(words):
    return [float(each) for each in re.findall(r"\d+\.\d+", words)]


def score(visitor):
    return numbers(visitor.page.locator(".lm-score").inner_text())


def wait_for_center(visitor, panel, place, within):
    visitor.page.wait_for_function(
        f"""() => {{ const {{ x, y }} = document.querySelector("[data-name='{panel}'] .lm-plot")
          .data.find(each => each.uid === "centers");
        return x.some((_, i) => Math.hypot(x[i] - {place[0]}, y[i] - {place[1]}) < {within}) }}"""
    )
    return int(visitor.player.get_attribute("data-value") or 0)


@pytest.fixture
def cut_off(visit):
    """Opens a link in a new tab, whose messages to Python after that fail the test."""
    sent = []

    def open_link(link):
        visitor = visit(None)
        visitor.page.on("websocket", lambda socket: socket.on("framesent", sent.append))
        visitor.open(link).page.wait_for_selector(".lm-board")
        sent.clear()
        return visitor

    yield open_link
    assert not sent


def test_plain_k_median_its_prediction_and_the_way_on(visit):
    visitor, points = visit("Lessons"), boards.median_points()
    page = visitor.page
    page.locator(".lm-term", has_text="cost").first.hover()
    tip = "term => [getComputedStyle(term, '::before')].flatMap(tip => [tip.display, tip.content])"
    shown = page.locator(".lm-term:hover").evaluate(tip)
    assert shown[0] != "none" and "sum of the points' distances" in shown[1]
    page.get_by_label("At their average").check()
    page.mouse.move(*visitor.pixel("map", *MISPLACED[0]))
    page.mouse.down()
    page.mouse.move(*visitor.pixel("map", 20, 25), steps=3)  # and it is still held
    cost = cdist(points, [(20, 25), *MISPLACED[1:]]).min(axis=1).sum()
    assert score(visitor)[0] == pytest.approx(cost, abs=2) and not len(trace(visitor, "best"))
    page.mouse.up()
    visitor.press("Show the best centers")
    best, averages = trace(visitor, "best"), trace(visitor, "averages")
    assert averages[:, 0].max() > best[:, 0].max() + 5
    least, _, at_averages = numbers(story(visitor))
    for told, centers in ((least, best), (at_averages, averages)):
        assert told == pytest.approx(cdist(points, centers).min(axis=1).sum(), abs=0.05)

    expect(page.get_by_text("a step towards a far point")).to_be_hidden()
    page.get_by_text("What to notice").click()
    expect(page.get_by_text("You predicted otherwise")).to_be_visible()
    page.get_by_label("Inside the dense part of the group").check()
    expect(page.get_by_text("You predicted that")).to_be_visible()
    expect(page.get_by_text("You predicted otherwise")).to_be_hidden()

    with visitor.redrawing():
        page.get_by_role("button", name="Next: Can you beat").press("Enter")
    onward = page.locator(".st-key-Next").get_by_role("button")
    expect(onward).to_be_focused()
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    assert not page.locator(".lm-predict :checked").count()
    with visitor.redrawing():
        page.keyboard.press("Enter")
    visitor.expect_text(COURSE["ratio"].question)
    expect(onward).to_be_focused()


def follow_the_points(visitor):
    """Drag a center to each cluster on show that has none, from where it is of least use."""
    clusters = trace(visitor, "points").reshape(3, -1, 2).mean(axis=1)
    for cluster in clusters:
        centers = trace(visitor, "yours")
        if cdist([cluster], centers).min() > 15:
            visitor.drag("map", centers[cdist(centers, clusters).min(axis=1).argmax()], cluster)


@pytest.mark.long
def test_minute_0_the_game_is_won_by_following_and_scored_as_by_the_library(cut_off):
    visitor = cut_off(DEMO["0"])
    commit = visitor.page.get_by_role("button", name="Commit")
    rounds, yours, theirs, stories = [trace(visitor, "points")], [], [], [""]
    for t in range(1, GAME["rounds"] + 1):
        follow_the_points(visitor)
        yours.append(trace(visitor, "yours"))
        commit.focus()
        visitor.page.keyboard.press("Enter")
        expect(commit).to_be_focused()
        rounds.append(trace(visitor, "points"))
        theirs.append(trace(visitor, "paper"))
        stories.append(story(visitor))
        assert heat(visitor)[1].sum() == pytest.approx(3) and f"Round {t}:" in stories[-1]
    visitor.expect_text("You win")
    for jump in GAME["jumps"]:
        assert "has jumped" in stories[jump] and "mass is flowing" in stories[jump + 1]
        t = next(t for t in range(jump, jump + 5) if "has followed" in stories[t])
        assert cdist(rounds[t], theirs[t - 1]).min(axis=1).max() < 20
        assert cdist(rounds[t - 1], theirs[t - 2]).min(axis=1).max() > 30

    result = run(Workload.from_rounds(rounds), 3, ["deterministic"], step_size=GAME["stepSize"])
    np.testing.assert_allclose(theirs, result.centers["deterministic"])
    own = sum(result.loss_of(t, centers) for t, centers in enumerate(yours, 1))
    assert score(visitor) == pytest.approx([own, result.loss["deterministic"].sum()], abs=0.006)
    assert numbers(stories[-1])[-1] == pytest.approx(result.hindsight.cost, abs=0.006)


@pytest.mark.long
def test_the_game_is_lost_by_standing_still_and_is_kept_shared_and_drawn_anew(visit):
    visitor = visit("Lessons?lesson=game&game_seed=7")
    first, commit = trace(visitor, "points"), visitor.page.get_by_role("button", name="Commit")
    follow_the_points(visitor)
    commit.click(click_count=6)
    before = story(visitor), trace(visitor, "yours").tolist()
    visitor.page.reload()
    visitor.settle().expect_text("see round 7 of")
    assert (story(visitor), trace(visitor, "yours").tolist()) == before
    commit.click(click_count=12)
    visitor.expect_text("The paper's learner wins")
    assert "Round 15:" in story(visitor)

    visitor.press("Start again")
    fresh, link = trace(visitor, "points"), visitor.page.url.removeprefix(visitor.url)
    assert not np.array_equal(first, fresh) and not link.endswith("game_seed=7")
    commit.click()
    classmate = visit(link)
    classmate.expect_text("see round 1 of")
    assert np.array_equal(trace(classmate, "points"), fresh)
    classmate.open("Lessons?lesson=game&game_seed=x").expect_text("must be a whole number")


@pytest.mark.long
def test_minute_2_mass_and_then_a_center_follow_a_dragged_cluster(cut_off):
    visitor, goal = cut_off(DEMO["2"]), (120, 60)
    page = visitor.page
    page.wait_for_function("document.querySelector('.lm-player').dataset.value > 20")
    visitor.press("Pause")
    start = int(visitor.player.get_attribute("data-value"))
    visitor.drag("map 3", CHASE["clusters"][0], goal)
    visitor.press("Play")
    assert start < wait_for_center(visitor, "map 3", goal, 11)
    wait_for_center(visitor, "map", goal, 11)
    visitor.press("Pause")
    places, mass = heat(visitor)
    assert mass[cdist(places, [goal])[:, 0] < 11].sum() > 0.4
    assert cdist(trace(visitor, "centers", "map 4"), [goal]).min() > 30

    paused = int(visitor.player.get_attribute("data-value"))
    for label, value in (("k", "5"), ("Step size", "10"), ("Rounding", "randomized")):
        page.get_by_label(label, exact=True).select_option(value)
    page.wait_for_function(
        "document.querySelector('.lm-plot').data.find(t => t.uid === 'centers').x.length === 5"
    )
    assert int(visitor.player.get_attribute("data-value")) == paused + 3  # it goes on, in mid-play


@pytest.mark.long
def test_minute_4_inside_a_round_opens_where_theta_matters(visit):
    visitor = visit(DEMO["4"])
    onward = visitor.page.get_by_role("button", name="Next", exact=True)
    onward.focus()
    for stage in range(2, 9):
        with visitor.redrawing():
            visitor.page.keyboard.press("Enter")
        expect(onward).to_be_focused()
        if stage in (4, 5):  # the circles
            assert visitor.plot("map", "plot.data.some(each => each.name.startsWith('reach'))")
        if stage == 4:
            taken = "plot.data.find(t => t.uid === 'collected').x.filter(Number.isFinite).length"
            assert visitor.plot("map", taken) > 3
            visitor.press("First")
            visitor.expect_round(0)
            assert visitor.plot("map", taken) == 0
            onward.focus()
    labels = visitor.plot("map", "plot._fullData.find(t => t.mode === 'markers+text')?.text")
    places = visitor.plot("map", "[...plot._fullData.find(t => t.mode === 'markers+text').x]")
    seen = set()
    for frame in (10, 40, 90):
        visitor.page.get_by_role("slider", name="θ").fill(str(frame))
        visitor.page.wait_for_function(
            f"Math.abs(document.querySelector('.lm-player').dataset.value * 100 - {frame}) < 1.5"
        )
        caption = visitor.page.locator(".lm-caption").inner_text()
        named = [places[labels.index(each)] for each in re.findall(r"\d+", caption)]
        assert visitor.plot("map", "plot.data.at(-1).x") == pytest.approx(named, abs=1e-5)
        seen.add(tuple(named))
    assert len(seen) > 1 and "same centers" not in visitor.player.inner_text()


@pytest.mark.long
def test_minute_6_the_toy_rounds_the_mass_that_is_dragged(cut_off):
    visitor, sites = cut_off(DEMO["6"]), np.array(TOY["sites"])

    def opened(uid):
        return "".join(TOY["names"][i] for i in sorted(cdist(trace(visitor, uid), sites).argmin(1)))

    def shown():
        return set(visitor.plot("map", "plot._fullData.filter(t => t.visible).map(t => t.uid)"))

    costs = assign_fractionally(cdist(sites, sites), np.array(TOY["mass"]))[0]
    labels = visitor.plot("map", "plot.data.at(-1).text")
    assert labels == [f"{name} {cost:.0f}" for name, cost in zip(TOY["names"], costs, strict=True)]
    layers = [shown() - {"mass", "names", "points"}]
    for idea in ("2 Filter", "3 Packing", "4 Balls", "5 Pairs", "6 Draw θ"):
        visitor.press(idea)
        trace(visitor, "mass")
        layers.append(shown() - {"mass", "names", "points"})
    assert layers == [
        {"means", "deterministic"},
        {"reaches", "blocked", "deterministic"},
        {"packed", "deterministic"},
        {"balls", "blocked"},
        {"balls", "pairs"},
        {"balls", "pairs", "randomized"},
    ]
    draws, theta = [], 0.3
    for new in (0.05, 0.3, 0.5, 0.95):
        visitor.drag("line", (theta, 1), (theta := new, 1))
        assert numbers(story(visitor))[0] == pytest.approx(new, abs=0.011)
        draws.append(opened("randomized"))
        named = re.search(r"marks open ([A-F, nad]+)\.", story(visitor))[1]
        assert sorted(re.findall("[A-F]", named)) == list(draws[-1])
    assert len(set(draws)) == 4 and all({*each} & {*"AC"} and {*each} & {*"DE"} for each in draws)
    assert "D" not in draws[1] and TOY["mass"][3] == max(TOY["mass"])  # as the notice says

    visitor.press("2 Filter")
    assert opened("deterministic") == "ADE"
    visitor.drag("mass", (2, TOY["mass"][2]), (2, 1))
    mass = visitor.plot("mass", "[...plot.data[0].y]")
    assert "C" in opened("deterministic") and mass[2] > 0.97 and sum(mass) == pytest.approx(3)
    expect(visitor.page).to_have_url(re.compile("masses=" + "_".join(f"{y:g}" for y in mass)))

    visitor.press("3 Packing")
    assert opened("deterministic") == "ADE"
    held, more = (trace(visitor, uid, "line")[:, 0] for uid in ("intervals", "more"))
    assert held.min() > 0.75 and held.sum() <= 3 < held.sum() + more.sum() and len(more) == 1


@pytest.mark.long
def test_minute_7_a_dozen_moves_hold_one_rounding_at_4_and_not_the_other(cut_off):
    visitor = cut_off(DEMO["7"])
    visitor.expect_text("Rounds missed, of 8: deterministic 8,")
    assert score(visitor)[0] > 2 * score(visitor)[1]
    visitor.press("Start again")
    middles, moves = trace(visitor, "numbers"), []
    for _ in range(12):
        (bare,) = set(range(4)) - set(cdist(trace(visitor, "deterministic"), middles).argmin(1))
        visitor.click_at("map", *middles[bare])
        moves.append(bare)
        visitor.expect_text(f"Rounds missed, of {len(moves)}: deterministic {len(moves)},")
    deterministic, randomized = (
        trace(visitor, uid, "ratio") for uid in ("deterministic", "randomized")
    )
    assert score(visitor) == pytest.approx([deterministic[-1, 1], randomized[-1, 1]], abs=0.006)
    assert deterministic[-1, 1] == pytest.approx(4, abs=0.02) and deterministic[:, 1].min() > 3.98
    assert randomized[-1, 1] < 1.5 and set(trace(visitor, "level", "ratio")[:, 1]) == {4}
    assert visitor.plot("ratio", "plot._fullLayout.yaxis.range[1]") < 10
    expect(visitor.page).to_have_url(re.compile("moves=" + "".join(str(n + 1) for n in moves)))

    # The library's randomized learner, over many seeds, pays what the page says on average.
    board = adversary_board(3, 4, 1000.0, [[each] for each in boards.DUEL_OPENING + moves])
    runs = (
        Run.of(board, Problem(3, board.metric), [LearnerSpec("randomized", seed)])
        for seed in range(60)
    )
    paid = np.mean([each.cost["randomized"][-12:].sum() for each in runs])
    assert paid / (12 * 4000) == pytest.approx(randomized[-1, 1] / deterministic[-1, 1], abs=0.04)


@pytest.mark.long
def test_minute_9_the_three_factors_multiply_and_a_reload_keeps_the_round(visit):
    visitor = visit(DEMO["9"])

    def descent_factor():
        ratio, *factors = numbers(visitor.page.locator("p.lm-scores").inner_text())
        bars = trace(visitor, "totals", "factors")[:, 1]
        assert bars[1:] / bars[:-1] == pytest.approx(factors, abs=0.006)
        assert (bars[0], bars[-1]) == pytest.approx((1, ratio), abs=0.006)
        expect(visitor.page.locator("[data-name=factors]")).to_contain_text(f"× {factors[0]:.2f}")
        return factors[0]

    assert descent_factor() > 2
    visitor.page.get_by_label("Speed").select_option("200")
    visitor.press("Play")
    visitor.expect_round(300)
    assert descent_factor() < 1.5

    visitor.page.get_by_role("slider", name="Round").fill("6")
    visitor.page.wait_for_url(re.compile("at=7"))
    visitor.page.reload()
    visitor.settle().expect_round(7)
    assert visitor.page.locator("math").count() and not visitor.page.locator(".katex-error").count()
    with visitor.redrawing():
        visitor.press("Next")
    assert "at=" not in visitor.page.url and "present=on" in visitor.page.url


@pytest.mark.long
def test_the_medians_stand_in_wherever_the_centers_are_and_the_lesson_leads_inside(visit):
    visitor = visit("Lessons?lesson=steps&try=3+Reduce")
    points, medians = (
        trace(visitor, name, by="name") for name in ("this round's points", "this round's median")
    )
    counts = np.bincount(cdist(points, medians).argmin(axis=1))
    for number, place in enumerate(medians):
        visitor.drag("map", trace(visitor, "yours")[number], place)
        centers = trace(visitor, "yours")
        costs = cdist(points, centers).min(1).sum(), counts @ cdist(medians, centers).min(1)
        on_points, on_medians, gap, limit = score(visitor)
        assert (on_points, on_medians) == pytest.approx(costs, abs=0.06) and gap <= limit
    assert gap > 0.9 * limit  # the limit is reached with the centers on the medians
    visitor.press("See its formula and numbers in Inside a round")
    visitor.expect_text("Round 17 of the paper's learner")
    visitor.expect_text("Reduce to k weighted points")


def test_the_segment_becomes_a_triangle_and_negative_entropy_stays_on_its_edge(visit):
    visitor = visit("Lessons?lesson=entropy")
    heights = [trace(visitor, uid)[0, 1] for uid in ("entropy", "hyperbolic", "squared")]
    assert 0 == heights[0] < heights[1] < heights[2] and trace(visitor, "outline")[:, 1].any()
    visitor.page.get_by_role("slider", name="Round").fill("8")
    visitor.expect_round(8)
    assert not trace(visitor, "outline")[:, 1].any()
    assert visitor.page.locator("math").count() > 6
    assert not visitor.page.locator(".katex-error").count()


def test_any_mass_packs_into_disjoint_balls_of_over_three_quarters(browser):
    dice, page = np.random.default_rng(0), browser.new_page()
    distances = cdist(TOY["sites"], TOY["sites"])
    masses = 3 * dice.dirichlet(np.full(6, 0.4), 400)
    given = {"masses": masses.tolist(), "distances": distances.tolist()}
    pack = "({ masses, distances }) => masses.map(mass => packBalls({ k: 3, mass, distances }))"
    found = call(page, "toy-rounding.js", pack, given)
    page.close()
    assert {len(each["line"]) for each in found} == {1, 2, 3}
    for mass, each in zip(masses, found, strict=True):
        radii = 4 * assign_fractionally(distances, mass)[0][each["line"]]
        inside = distances[each["line"]] <= radii[:, None]
        np.testing.assert_allclose(
            [each["radii"], each["weights"]], [radii, inside @ mass], atol=1e-9
        )
        assert inside.sum(axis=0).max() == 1 and min(each["weights"]) > 0.75


@pytest.mark.long
def test_the_adversarys_links_of_earlier_releases(visit):
    visitor = visit("Lessons?lesson=limits&try=be+the+adversary&moves=4123")
    visitor.expect_text("Choose the cluster for round 5.")
    visitor.press("The bare one, 20 times")
    visitor.expect_text("Choose the cluster for round 25.")
    visitor.open("Lessons?lesson=limits&try=the+adversary&moves=9")
    expect(visitor.page.locator(".lm-story")).to_contain_text(
        re.compile("moves must be at most 200 digits.*round 1")
    )
