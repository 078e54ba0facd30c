import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.spatial.distance import cdist

from learnmedian import make_workload, run
from learnmedian.core.problem import Problem
from learnmedian.display.figures.inside import STAGES
from learnmedian.evaluation.round_detail import open_round
from learnmedian.lessons.game import GAME
from learnmedian.lessons.lesson import START
from learnmedian.lessons.plain_median import lesson_points
from learnmedian.solver.solve import solve_kmedian
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import from_link


def test_next_walks_through_the_stages_into_the_next_round(visit):
    visitor = visit("Inside_a_round?workload=oscillating&round=4")
    loss = run(make_workload("oscillating"), 2, ["deterministic"]).loss["deterministic"][3]
    for stage, (title, _) in STAGES.items():
        visitor.expect_text(title)
        visitor.page.wait_for_selector(".katex-display")
        assert not visitor.page.locator(".katex-error").count()
        if stage == "pay":
            visitor.expect_text(f"= {loss:.4g}")
        with visitor.redrawing():
            visitor.press("Next")
    visitor.expect_text("Before round 5")


def test_moving_theta_moves_the_centers(visit):
    visitor = visit("Inside_a_round?rounds=30&round=20&stage=round&rounding=randomized")
    played = run(make_workload("uniform-square", rounds=30), 6, ["randomized"]).centers[
        "randomized"
    ][20]
    np.testing.assert_allclose(visitor.plot("map", "plot.data.at(-1).x"), played[:, 0], atol=1e-6)
    seen = set()
    for frame in range(5, 100, 15):
        visitor.page.get_by_role("slider", name="θ").fill(str(frame))
        visitor.page.wait_for_function(
            f"Math.abs(document.querySelector('.lm-player').dataset.value * 100 - {frame}) < 1.5"
        )
        seen.add(frozenset(visitor.plot("map", "plot.data.at(-1).x")))
    assert len(seen) > 1
    assert visitor.page.locator("[data-name=intervals] .bars .point").count() >= 6


def test_pointing_at_a_candidate_puts_it_in_the_formula(visit):
    visitor = visit("Inside_a_round?workload=vans&round=8&stage=commit")
    workload = make_workload("vans")
    step = open_round(workload, Problem(3, workload.metric), 8, 0).step
    i = step.before.argsort()[-5]
    visitor.page.mouse.move(*visitor.pixel("map", *step.points[i]))
    visitor.expect_text(f"y_i &= {step.before[i]:.4g}")
    with visitor.redrawing():
        visitor.press("5 Subgradient")
    visitor.expect_text(f"&= {step.gradient[i]:.4g}")
    visitor.page.locator(".lm-ring").press("ArrowRight")
    visitor.expect_text(f"&= {step.gradient[i + 1]:.4g}")


def test_from_plain_k_median_through_the_game(visit):
    visitor, points = visit("Lessons"), lesson_points()
    page = visitor.page
    expect(page.get_by_text("stragglers")).to_be_hidden()
    page.locator(".lm-term", has_text="cost").first.hover()
    tip = "term => getComputedStyle(term, '::before')"
    shown = page.locator(".lm-term:hover").evaluate(
        f"term => [({tip})(term).display, ({tip})(term).content]"
    )
    assert shown[0] != "none" and "sum of the points' distances" in shown[1]
    page.mouse.move(*visitor.pixel("map", *START[0]))
    page.mouse.down()
    page.mouse.move(*visitor.pixel("map", 20, 25), steps=3)  # and it is still held
    cost = float(re.search(r"cost: ([\d.]+)\.", page.locator(".lm-score").inner_text())[1])
    assert cost == pytest.approx(cdist(points, [(20, 25), *START[1:]]).min(axis=1).sum(), abs=2)
    page.mouse.up()
    visitor.press("Show the best centers")
    visitor.expect_text(f"pay {solve_kmedian(cdist(points, points), 3).cost:.1f}")

    with visitor.redrawing():
        visitor.press("Next: Can you beat the learner?")
    centers = [(20, 25), (50, 75), (80, 30)]
    for start, place in zip(START, centers, strict=True):
        visitor.drag("map", start, place)
    commit = page.get_by_role("button", name="Commit")
    commit.click(click_count=4)
    visitor.expect_text("The points of round 4")
    fourth = scenario_workload(from_link(GAME.scenario), 0).rounds[4].points
    paid = np.sort(cdist(fourth, centers).min(axis=1))
    np.testing.assert_allclose(
        visitor.settle().plot("paid", "[...plot._fullData[0].x]"), paid, atol=0.5
    )
    visitor.drag("map", centers[0], (10, 80))  # another center is nearer to where the cluster went
    commit.click(click_count=4)
    visitor.drag("map", (10, 80), centers[0])
    commit.click(click_count=4)
    visitor.expect_text("You win")

    main = page.get_by_test_id("stMain")
    assert main.evaluate("main => (main.scrollTo(0, 500), main.scrollTop)") > 0
    with visitor.redrawing():
        page.get_by_text("Why hyperbolic entropy?").click()
    page.wait_for_function("document.querySelector('[data-testid=stMain]').scrollTop === 0")
    visitor.drag("gains", (0.4, 0), (-0.04, 0))
    visitor.expect_text("squared norm 0.300 · negative entropy 0.000")
    assert page.locator(".katex").count() > 6 and not page.locator(".katex-error").count()


def test_being_the_adversary(visit):
    visitor = visit("Lessons?lesson=limits&try=be+the+adversary")
    with visitor.redrawing():
        visitor.click_at("map", -1, 0)
    visitor.expect_text("It lost 4,000 in the last round")
    assert visitor.page.url.endswith("moves=4")


def test_recompute_an_experiment_and_open_it(visit):
    visitor = visit("Paper?experiment=Oscillating")
    visitor.press("Recompute")
    visitor.expect_text("Recomputed in this visit")
    visitor.expect_text("0.717")
    visitor.press("Open the first instance in Explore")
    visitor.expect_text("round 1 of 242")
    assert "seed=42" in visitor.page.url
