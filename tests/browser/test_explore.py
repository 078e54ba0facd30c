import re

import numpy as np
import pytest

from learnmedian import make_workload, run
from tests.browser.driving import serving
from tests.browser.uploading import download

SMALL = "?workload=oscillating&round=30"
CENTERS = "(({x, y}) => x.map((each, i) => [each, y[i]]))(plot.data.at(-1))"


def test_it_opens_playing_and_fits_a_projector(visit):
    visitor = visit()
    visitor.page.wait_for_function("document.querySelector('.lm-player').dataset.value > 3")
    box = visitor.player.bounding_box()
    assert box["y"] + box["height"] <= 768 and visitor.page.locator(".lm-panel").count() == 3
    visitor.press("Pause")
    visitor.page.wait_for_url(re.compile(r"round=\d+"))
    visitor.expect_round(int(visitor.page.url.rpartition("=")[2]))
    assert "workload=crowds" in visitor.page.url  # or the link would now mean the square
    visitor.press("Play it")
    visitor.expect_text("Commit, and see round 1")


@pytest.mark.long
def test_it_plays_only_once_the_controls_are_drawn(visit):
    visitor, held = visit(SMALL), []
    page = visitor.page
    page.route("**/static/js/NumberInput*", lambda route: held.append(route))
    page.goto(visitor.url)
    page.wait_for_selector("[data-reel]")
    page.wait_for_timeout(1000)
    assert held and visitor.player.get_attribute("data-value") == "1"
    for route in held:
        route.continue_()
    page.unroute_all()  # later tests use this tab too
    page.wait_for_function("document.querySelector('.lm-player').dataset.value > 3")


def test_buttons_keys_slider_and_chart_all_step(visit):
    visitor = visit(SMALL)
    page = visitor.page
    for button, t in (("Forward", 31), ("Back", 30), ("Last", 242), ("First", 1)):
        visitor.press(button)
        visitor.expect_round(t)
    for key, t in (("ArrowRight", 2), ("Shift+ArrowRight", 12), ("ArrowLeft", 11)):
        page.keyboard.press(key)
        visitor.expect_round(t)
    page.get_by_label("Speed").select_option("200")
    page.get_by_role("slider", name="Round").press("Space")
    visitor.expect_round(242)

    box = page.get_by_role("slider", name="Round").bounding_box()
    page.mouse.move(box["x"] + box["width"] - 5, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 8, steps=4)
    page.wait_for_function("Math.abs(document.querySelector('.lm-player').dataset.value - 121) < 3")
    page.mouse.up()
    visitor.click_at("heatmap", 60, 1)
    page.wait_for_function("Math.abs(document.querySelector('.lm-player').dataset.value - 60) < 2")


@pytest.mark.long
def test_zoom_survives_stepping_and_a_change_of_rounding(visit):
    visitor = visit(SMALL)
    whole = visitor.plot("map", "plot._fullLayout.xaxis.range")
    visitor.drag("map", (-0.1, -0.2), (0.3, 0.2))
    assert visitor.plot("map", "plot._fullLayout.xaxis.range") == whole  # not without being asked
    tools = visitor.page.locator("[data-name=map]")
    tools.get_by_role("button", name="Zoom", exact=True).click()
    visitor.drag("map", (-0.1, -0.2), (0.3, 0.2))
    visitor.drag("map", (0, 0), (0.1, 0.1))
    visitor.press("Forward")
    visitor.expect_round(31)
    zoomed = visitor.plot("map", "plot._fullLayout.xaxis.range")
    assert 0.39 < np.ptp(zoomed) < np.ptp(whole) / 2
    visitor.page.wait_for_url(re.compile("round=31"))
    with visitor.redrawing():
        visitor.choose("Rounding", "randomized")
    np.testing.assert_allclose(
        visitor.plot("map", "plot._fullLayout.xaxis.range"), zoomed, atol=0.02
    )
    tools.get_by_role("button", name="Reset axes").click()
    with visitor.redrawing():
        visitor.choose("Rounding", "deterministic")
    np.testing.assert_allclose(
        visitor.plot("map", "plot._fullLayout.xaxis.range"), whole, atol=0.02
    )


@pytest.mark.long
def test_a_picture_redrawn_in_place_is_that_of_its_link_and_resets_to_its_own_axes(visit):
    def drawn(visitor):
        marks = "[...plot.querySelectorAll('.scatterlayer path, .ytick, .legendtext')]"
        shape = "[each.getAttribute('d'), each.getAttribute('transform'), each.textContent]"
        return [visitor.plot(name, f"{marks}.map(each => {shape})") for name in ("map", "ratio")]

    visitor = visit(f"{SMALL}&k=1")
    fresh = drawn(visitor)
    with visitor.open(SMALL).redrawing():
        visitor.type("k, the number of centers", 1)
    assert all(fresh) and drawn(visitor) == fresh
    for name, start, end in ("ratio", (50, 0.6), (150, 1.1)), ("map", (0, 0), (0.5, 0.4)):
        tools = visitor.page.locator(f"[data-name={name}]")
        tools.get_by_role("button", name="Zoom", exact=True).click()
        visitor.drag(name, start, end)
        assert drawn(visitor) != fresh
        tools.get_by_role("button", name="Reset axes").click()
        assert drawn(visitor) == fresh


@pytest.mark.long
def test_each_setting_redraws_and_a_cold_server_reopens_the_link(visit):
    visitor = visit(SMALL)
    visitor.page.get_by_text("Workload parameters").click()
    visitor.page.get_by_text("The paper's learner", exact=True).click()
    for change, *arguments in (
        (visitor.choose, "Workload", "small-drifts"),
        (visitor.type, "Rounds", 40),
        (visitor.type, "k, the number of centers", 2),
        (visitor.type, "Seed", 7),
        (visitor.press, "adaptive"),
        (visitor.press, "paper"),
        (visitor.choose, "Rounding", "randomized"),
        (visitor.choose, "Chart", "Dynamic"),
        (visitor.press, "discs"),
        (visitor.type, "Step size", 20),
        (visitor.choose, "Cap", "on"),
        (visitor.choose, "Thresholds", "proved"),
    ):
        with visitor.redrawing():
            change(*arguments)
    visitor.press("Last")
    visitor.page.wait_for_url(re.compile("round=40"))
    with serving() as cold:
        again = visit(visitor.page.url.removeprefix(visitor.url), cold.url)
        again.expect_round(40)
        assert again.reel == visitor.reel
        result = run(
            make_workload("small-drifts", 2, 7, rounds=40),
            2,
            ["randomized"],
            7,
            step_size=20,
            cap=True,
            thresholds="proved",
        )
        again.expect_ratio(result.ratio["randomized"][-1])
        np.testing.assert_allclose(
            again.plot("map", CENTERS), result.centers["randomized"][-1], atol=1e-6
        )
        again.page.goto("about:blank")


@pytest.mark.long
def test_back_and_reload(visit):
    visitor = visit(SMALL)
    first = visitor.reel
    with visitor.redrawing():
        visitor.choose("Workload", "scale-changes")
    visitor.press("Last")
    visitor.page.wait_for_url(re.compile("round=242"))
    visitor.page.reload()
    visitor.settle().expect_round(242)
    with visitor.redrawing():
        visitor.page.go_back()
    visitor.expect_round(30)
    assert visitor.reel == first


@pytest.mark.long
def test_changes_in_mid_play_and_mid_computation(visit):
    visitor = visit(f"{SMALL}&rounds=1500")
    visitor.page.get_by_label("Speed").select_option("20")
    visitor.press("Play")
    for k in (3, 4, 1):
        with visitor.redrawing():
            visitor.type("k, the number of centers", k)
        assert len(visitor.plot("map", CENTERS)) == k
    assert visitor.page.get_by_role("button", name="Pause").is_visible()
    assert int(visitor.player.get_attribute("data-value")) >= 30

    visitor.page.goto(f"{visitor.url}?workload=uniform-square&rounds=60000&k=2")
    visitor.expect_text("Learning…")
    bar = visitor.page.locator(".st-key-progress").bounding_box()
    last = visitor.page.get_by_role("link", name="Lessons").bounding_box()
    assert bar["x"] >= last["x"] + last["width"] and bar["y"] + bar["height"] < 48
    visitor.choose("Workload", "oscillating")
    visitor.expect_text("round 1 of 242")
    assert not visitor.settle().page.get_by_test_id("stProgress").count()


@pytest.mark.long
def test_visitors_get_their_own_results(visit):
    visitors = [visit(None) for _ in range(3)]
    for seed, visitor in enumerate(visitors):
        visitor.page.goto(
            f"{visitor.url}?workload=scale-changes&seed={seed}&round=242", wait_until="commit"
        )
    for seed, visitor in enumerate(visitors):
        ratio = run(make_workload("scale-changes", seed=seed), 2, ["deterministic"]).ratio[
            "deterministic"
        ]
        visitor.expect_ratio(ratio[-1])


@pytest.mark.long
def test_a_downloaded_replay_keeps_the_story_the_names_the_chart_and_the_round(visit, tmp_path):
    visitor = visit("?workload=vans&k=2&rounding=randomized&chart=regret&round=3")
    visitor.go_to_round(31)
    visitor.page.locator("summary", has_text="Download").click()
    replay = visit(None, download(visitor, "Replay", tmp_path / "replay.html").as_uri())
    replay.page.goto(replay.url)
    replay.expect_round(31)
    story = visitor.page.get_by_text("The learner spreads its 2 vans").inner_text()
    assert story in replay.page.inner_text("body")
    names = replay.page.locator("[data-name=map] .annotation-text").all_text_contents()
    assert names == ["station", "market", "park", "beach"] and replay.reel == visitor.reel
