"""A student's work outlasts a reload, a turn of the page and Present, on both hosts."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from learnmedian.lessons.boards import MISPLACED
from tests.browser.reading import story, trace

pytestmark = pytest.mark.long


@pytest.fixture(params=["dashboard", "site"])
def lesson(request):
    opener = request.getfixturevalue("visit" if request.param == "dashboard" else "visit_site")
    return lambda query: opener(("Lessons?" if request.param == "dashboard" else "?") + query)


def turn(visitor, word):
    with visitor.redrawing():
        visitor.page.locator(f".st-key-{word} button, .heading [data-turn={word.lower()}]").locator(
            "visible=true"
        ).click()


def test_a_game_on_a_class_seed_outlasts_back_and_next(lesson):
    visitor = lesson("lesson=game&game_seed=77")
    visitor.page.get_by_role("button", name="Commit").click(click_count=3)
    before = story(visitor)
    turn(visitor, "Back")
    visitor.page.reload()
    turn(visitor.settle(), "Next")
    expect(visitor.page).to_have_url(re.compile("game_seed=77"))
    assert story(visitor) == before and "Round 3" in before


def test_the_first_lesson_keeps_its_rings_and_its_prediction(lesson):
    visitor = lesson("lesson=median")
    visitor.drag("map", MISPLACED[2], (80, 30))
    visitor.press("Show the best centers")
    visitor.page.get_by_label("At their average").check()
    before = trace(visitor, "yours"), story(visitor)
    visitor.page.reload()
    visitor.settle().expect_text(before[1])
    np.testing.assert_equal(trace(visitor, "yours"), before[0])
    expect(visitor.page.get_by_label("At their average")).to_be_checked()
    classmate = lesson(visitor.page.url.partition("?")[2])
    classmate.expect_text(before[1])
    assert not classmate.page.locator(".lm-predict :checked").count()


def test_present_keeps_the_settings_of_catch_me(lesson):
    visitor = lesson("lesson=catch")
    visitor.press("Pause")
    visitor.page.get_by_label("Step size", exact=True).select_option("10")
    visitor.page.get_by_label("A cluster strays").check()
    visitor.page.get_by_text("Present", exact=True).click()
    expect(visitor.page).to_have_url(
        re.compile("(?=.*present=on)(?=.*catch_step=10).*catch_strays")
    )
    visitor.settle().page.reload()
    expect(visitor.settle().page.get_by_label("Step size", exact=True)).to_have_value("10")


def test_a_reload_keeps_a_change_that_the_address_was_still_waiting_for(lesson):
    visitor = lesson("lesson=catch")
    page = visitor.page
    with page.expect_event("load"):
        page.get_by_role("slider", name="Forgetting").evaluate(
            """(dial) => {
              for (const stop of [1, 2, 1, 2, 1, dial.max]) {
                dial.value = stop;
                for (const type of ["input", "change"]) {
                  dial.dispatchEvent(new Event(type, { bubbles: true }));
                }
              }
              location.reload();
            }"""
        )
    expect(visitor.settle().page.locator(".lm-dial output")).to_have_text("1")
    expect(page).to_have_url(re.compile("catch_forgetting=1(&|$)"))
    visitor.open(page.url.removeprefix(visitor.url).replace("forgetting=1", "forgetting=0"))
    page.reload()  # the change was taken once, and does not come back
    expect(visitor.settle().page.locator(".lm-dial output")).to_have_text("0")


def test_a_drag_writes_the_address_a_few_times_a_second_and_ends_on_its_last_value(lesson):
    visitor = lesson("lesson=centers&idea=5")
    page = visitor.page
    page.evaluate(
        """() => { const write = history.replaceState.bind(history);
        window.writes = [];
        history.replaceState = (...all) => { writes.push(performance.now()); write(...all); } }"""
    )
    page.mouse.move(*visitor.pixel("line", 0.3, 1))
    page.mouse.down()
    for theta in (0.95, 0.02, 1.2):
        page.mouse.move(*visitor.pixel("line", theta, 1), steps=30)
    page.mouse.up()
    expect(page).to_have_url(re.compile(r"theta=0\.99"))
    writes = np.array(page.evaluate("writes"))
    assert len(writes) > 3 and (writes[6:] - writes[:-6] > 1000).all()
