"""The static site in Firefox. Playwright cannot drive a stock Firefox, so Marionette does."""

import os
import shutil

import pytest
from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette

from learnmedian.lessons.catalog import LESSONS
from tests.browser.driving import PATIENCE
from tests.browser.static import SETTLED

pytestmark = pytest.mark.long


@pytest.fixture
def firefox(tmp_path):
    names = (os.environ.get("FIREFOX", "firefox-esr"), "firefox")
    binary = next(filter(None, map(shutil.which, names)), None)
    if not binary:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("No Firefox on the PATH. Install it, or set FIREFOX to its path.")
    driver = Marionette(bin=binary, headless=True, port=0, gecko_log=str(tmp_path / "gecko.log"))
    try:
        driver.start_session()
        driver.set_window_rect(width=1366, height=900)
        yield driver
    finally:
        driver.cleanup()


def value(firefox, expression):
    return firefox.execute_script(f"return {expression}", sandbox=None)


def wait_for(firefox, expression):
    Wait(firefox, PATIENCE / 1000).until(lambda _: value(firefox, expression), message=expression)


def settle(firefox):
    wait_for(firefox, f"({SETTLED})()")
    assert value(firefox, "document.querySelector('#notices').textContent") == ""
    assert value(firefox, "document.querySelectorAll('.lm-plot .main-svg').length")


def click(firefox, selector):
    firefox.find_element(By.CSS_SELECTOR, selector).click()


def test_the_course_from_a_server_and_a_formula_from_disk(firefox, site, site_url):
    firefox.navigate(f"{site_url}?lesson=median")
    settle(firefox)
    value(firefox, "addEventListener('error', each => window.fault = each.message)")
    value(firefox, "addEventListener('unhandledrejection', e => window.fault = `${e.reason}`)")
    cost = "parseFloat(document.querySelector('.lm-score').textContent.match(/[\\d.]+/))"
    before, ring = value(firefox, cost), firefox.find_elements(By.CSS_SELECTOR, ".lm-center")[2]
    mouse = firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    mouse.pointer_move(0, 0, origin=ring).pointer_down()
    mouse.pointer_move(-130, 160, duration=50, origin="pointer").pointer_up().perform()
    assert value(firefox, cost) < 0.8 * before

    for name in list(LESSONS)[1:]:
        click(firefox, ".heading [data-turn=next]")
        settle(firefox)
        assert f"?lesson={name}" in firefox.get_url()
        if name == "game":
            click(firefox, ".lm-board button")
            wait_for(firefox, "document.querySelector('.lm-story').textContent.includes('Round 1')")
        elif name == "catch":
            wait_for(firefox, "document.querySelector('.lm-player').dataset.value > 20")
        elif name == "why":
            click(firefox, ".lm-last")
            wait_for(firefox, "location.search.includes('at=300')")
    assert value(firefox, "window.fault") is None

    firefox.navigate(f"{site.as_uri()}/index.html?page=inside&stage=project")
    settle(firefox)
    click(firefox, "[data-step='-1']")
    settle(firefox)
    assert "stage=mirror" in firefox.get_url()
    above, below = value(
        firefox,
        "[...document.querySelector('.formula:not([hidden]) mfrac').children]"
        ".map(each => [each.getBoundingClientRect()].flatMap(box => [box.top, box.bottom]))",
    )
    assert above[1] <= below[0] + 1
