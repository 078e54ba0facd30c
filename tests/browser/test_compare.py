import numpy as np
import pytest
from playwright.sync_api import expect

from learnmedian import make_workload, run
from learnmedian.evaluation.exports.tables import centers_table
from tests import custom_learner
from tests.browser.driving import serving


def test_compare(visit):
    visitor = visit("Compare?workload=oscillating&learners=leader,previous&round=5")
    with visitor.redrawing():
        visitor.choose("Learners", "adaptive")
    assert visitor.page.locator(".lm-tiles .lm-panel").count() == 3
    for ratio in run(
        make_workload("oscillating"), 2, ["leader", "previous", "adaptive"]
    ).ratio.values():
        visitor.expect_text(f"{ratio[-1]:.3f}")
    visitor.expect_text("round 81: the points switch to cluster 1")
    with visitor.redrawing():
        visitor.press("overlaid")
    with visitor.redrawing():
        visitor.type("Seeds to average", 2)
    assert visitor.plot("ratio", "plot.data.filter(trace => trace.fill === 'toself').length") == 3
    visitor.press("k")
    visitor.page.wait_for_selector("[data-name=sweep] .point")
    assert visitor.plot("sweep", "plot.data.at(-1).x") == [1, 2, 3, 4, 6, 8]


@pytest.mark.long
def test_panels_stay_open_through_changes(visit):
    visitor = visit("?workload=vans")
    for title in ("The paper's learner", "Take it away"):
        visitor.page.locator("summary", has_text=title).click()
    with visitor.redrawing():
        visitor.choose("Workload", "oscillating")
    opened = visitor.page.locator("details[open] > summary")
    expect(opened).to_contain_text(["The paper's learner", "Take it away"])


@pytest.mark.long
def test_a_learner_from_the_command_line(visit):
    with serving(flags=["--learner", f"{custom_learner.__file__}:Mine"]) as own:
        visitor = visit("Lessons?workload=orbit", own.url)
        ratio = run(make_workload("orbit"), 3, [("Mine", custom_learner.Mine)]).ratio["Mine"]
        for page in ("Compare", "Drift lab"):
            with visitor.redrawing():
                visitor.press(page)
            visitor.expect_ratio(ratio[0], "Mine")
        visitor.page.goto("about:blank")


@pytest.mark.long
def test_a_typed_period_and_the_numbers_on_the_map(visit):
    visitor = visit("Compare?workload=rush-hours&learners=adaptive&round=40")
    visitor.page.locator("summary", has_text="Objective, moving").click()
    box = visitor.page.get_by_role("combobox", name="Period")
    with visitor.redrawing():
        box.fill("12")
        box.press("Enter")
    with visitor.redrawing():
        visitor.type("Move cost", 0.5)
    result = run(make_workload("rush-hours"), 3, ["adaptive", "previous"], period=12, move_cost=0.5)
    visitor.expect_text(f"{result.ratio['adaptive'][-1]:.3f}")
    visitor.open("Compare?workload=rush-hours&learners=previous&round=40")
    drawn = visitor.plot("map", "plot.data.filter(t => t.text).map(t => [t.text, t.x, t.y])[0]")
    exported = centers_table(result).query("learner == 'previous' and round == 40")
    np.testing.assert_allclose(
        sorted(zip(*drawn, strict=True)), exported[["center", "x", "y"]], atol=1e-4
    )


@pytest.mark.long
def test_a_bare_link_opens_paused_since_only_the_front_page_plays_by_itself(visit):
    visitor = visit("Compare")
    visitor.page.wait_for_timeout(2000)
    assert visitor.player.get_attribute("data-value") == "1"
