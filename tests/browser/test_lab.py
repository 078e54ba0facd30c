"""The Drift lab under a real mouse, finger and keyboard. What was made is read from the link."""

import json
import re
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from learnmedian import make_workload, run
from learnmedian.display.figures.style import look_of
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import from_link, to_link

# Clusters at (20, 25), (50, 75) and (80, 30). The first is away at (10, 80) in rounds 12 to 27.
SHORT = editing.set_rounds(PRESETS["sudden-jump"][1], 40)
LINK = f"workload=scenario&scenario={to_link(SHORT)}&learners=leader"
RANGE = "plot._fullLayout.xaxis.range"


def made(visitor):
    return from_link(parse_qs(urlsplit(visitor.answered().page.url).query)["scenario"][0])


def places(scenario):
    return [(each["x"], each["y"]) for each in scenario["clusters"]]


def grip(visitor, name):
    return visitor.page.locator(f".lm-surface [aria-label^='{name}']")


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pull(visitor, name, to):
    visitor.page.mouse.move(*middle(grip(visitor, name)))
    visitor.page.mouse.down()
    visitor.page.mouse.move(*to, steps=3)
    visitor.page.mouse.up()


@pytest.mark.long
def test_dragging_clusters_rims_stops_and_bars(visit):
    visitor = visit(f"Lessons?{LINK}")
    with visitor.redrawing():
        visitor.press("Drift lab")
    page, whole = visitor.answered().page, visitor.plot("map", RANGE)
    box = visitor.player.bounding_box()
    assert box["y"] + box["height"] <= 768

    page.mouse.move(*visitor.pixel("map", 80, 30))
    page.mouse.down()
    page.mouse.move(*visitor.pixel("map", 85, 60), steps=3)
    np.testing.assert_allclose(
        middle(grip(visitor, "Cluster 3")), visitor.pixel("map", 85, 60), atol=2
    )
    assert to_link(SHORT) in page.url  # it followed before Python heard of it
    page.mouse.up()
    visitor.drag("map", (57, 75), (60, 75))  # a rim
    visitor.drag("map", (10, 80), (30, 50))  # where the jump lands
    visitor.drag("map", (40, 10), (70, 0))  # nothing
    scenario = made(visitor)
    np.testing.assert_allclose(places(scenario), [(20, 25), (50, 75), (85, 60)], atol=0.6)
    assert scenario["clusters"][1]["spread"] == pytest.approx(5, abs=0.3)
    np.testing.assert_allclose(
        [scenario["effects"][0][d] for d in ("dx", "dy")], (10, 25), atol=0.6
    )
    assert visitor.plot("map", RANGE) == whole

    visitor.drag("effects", (20, 0), (25, 0))
    x, y = middle(grip(visitor, "End of Sudden jump"))
    one = visitor.pixel("effects", 2, 0)[0] - visitor.pixel("effects", 1, 0)[0]
    pull(visitor, "End of Sudden jump", (x + 4 * one, y))
    assert [made(visitor)["effects"][0][name] for name in ("start", "end")] == [17, 36]
    selected = page.locator(".st-key-selected")
    expect(selected).to_contain_text("Sudden jump, cluster 1")
    visitor.click_at("map", 50, 75)
    expect(selected).to_contain_text("Cluster 2")
    expect(selected.get_by_role("spinbutton")).to_have_count(4)
    with visitor.redrawing():
        visitor.type("Points", 7)
    assert made(visitor)["clusters"][1]["points"] == 7


@pytest.mark.long
@pytest.mark.parametrize("how", ["Delete", pytest.param("Undo", marks=pytest.mark.long)])
def test_losing_the_only_effect_ends_in_final_scores_in_each_learners_colour(visit, how):
    steady, learners = SHORT | {"effects": []}, ["deterministic", "leader"]
    start = to_link(SHORT if how == "Delete" else steady)
    visitor = visit(f"Drift_lab?workload=scenario&scenario={start}&learners=deterministic,leader")
    visitor.answered().go_to_round(20)
    if how == "Delete":
        visitor.click_at("effects", 20, 0)
    else:
        visitor.drag("map", (80, 30), (60, 10))
    visitor.answered().press(how)
    visitor.answered()
    result = run(scenario_workload(steady, 0), 3, learners)
    curves = visitor.plot(
        "loss", "plot._fullData.filter(t => t.visible && t.line).map(t => [t.line.color, [...t.y]])"
    )
    assert [colour for colour, _ in curves] == [look_of(name).colour for name in learners]
    np.testing.assert_allclose([y for _, y in curves], list(result.loss.values()), rtol=1e-5)
    assert "provisional" not in visitor.player.inner_text()


@pytest.mark.long
def test_no_tooltip_stays_behind_after_a_click_that_adds_a_cluster(visit):
    visitor = visit(f"Drift_lab?{LINK}").answered()
    x, y = visitor.pixel("map", 50, 40)
    visitor.page.mouse.move(x, y, steps=3)
    visitor.page.mouse.click(x, y, delay=60)
    visitor.answered().page.mouse.move(0, 0)
    visitor.page.keyboard.press("Escape")
    visitor.answered().go_to_round(2)
    expect(visitor.page.locator(".hovertext")).to_have_count(0)


@pytest.mark.long
def test_what_if_it_moves_now(visit):
    visitor = visit(f"Drift_lab?{LINK}")
    page = visitor.page
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.go_to_round(30)
    visitor.drag("map", (80, 30), (55, 10))
    before, after = (scenario_workload(each, 0) for each in (SHORT, made(visitor)))
    same = [
        np.array_equal(a.points, b.points) for a, b in zip(before.rounds, after.rounds, strict=True)
    ]
    assert same == [t < 30 for t in range(41)]
    visitor.expect_round(30)
    visitor.expect_ratio(run(after, 3, ["leader"]).ratio["leader"][29], "leader")
    edited = page.url

    for key, effects in (("Control+z", 1), ("Control+Shift+Z", 2), ("Meta+z", 1), ("Control+y", 2)):
        page.keyboard.press(key)
        assert len(made(visitor)["effects"]) == effects
    visitor.press("Copy link")
    visitor.expect_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == edited


@pytest.mark.long
def test_a_drag_gets_the_highlighted_handle_and_the_cluster_that_has_points(visit):
    unborn = editing.add_cluster(SHORT, 80, 30, 35)
    visitor = visit(
        f"Drift_lab?workload=scenario&scenario={to_link(unborn)}&learners=leader&round=20"
    )
    visitor.answered().click_at("effects", 20, 0)
    visitor.drag("map", (10, 80), (30, 50))  # the jump's end, under the cluster that has jumped
    visitor.drag("map", (80, 30), (80, 60))  # cluster 3, under one that is not born yet
    jump, _, move = made(visitor)["effects"]
    np.testing.assert_allclose([jump["dx"], jump["dy"], move["dy"]], (10, 25, 30), atol=0.6)
    assert move["cluster"] == 3
    expect(visitor.page.locator(".lm-rounds")).to_have_text(["rounds 12–27", "round 20"])

    visitor.click_at("map", 50, 75)
    visitor.page.keyboard.press("Delete")
    expect(visitor.answered().page.locator(".lm-number")).to_have_text(["1", "3", "4"])
    lanes = visitor.plot("effects", "plot.layout.yaxis.ticktext")
    assert lanes == ["cluster 1", "cluster 3", "cluster 4"]


@pytest.mark.long
def test_the_map_keeps_its_view_through_edits_and_not_through_a_change_of_preset(visit):
    visitor = visit(f"Drift_lab?{LINK}").answered()
    whole = visitor.plot("map", RANGE)
    visitor.click_at("map", 80, 30)
    with visitor.redrawing():
        visitor.type("X", 300)
    visitor.answered().expect_text("Cluster 3 is out of view")
    assert visitor.plot("map", RANGE) == whole
    visitor.press("Fit the map")
    expect(visitor.page.locator(".lm-hint")).not_to_contain_text("out of view")
    assert visitor.plot("map", RANGE)[1] > 300

    visitor.open("Drift_lab?workload=seasons&learners=leader")
    zoom = "{ 'xaxis.range': [0, 9], 'yaxis.range': [0, 9] }"
    visitor.plot("map", f"learnmedianPlotly.then(async P => void await P.relayout(plot, {zoom}))")
    with visitor.redrawing():
        visitor.choose("Scenario", "Sudden jump")
    assert visitor.plot("map", RANGE) == whole


@pytest.mark.long
def test_twenty_effects_share_their_clusters_lanes_and_leave_the_charts_their_size(visit):
    busy = SHORT
    for t in range(2, 40, 2):
        busy = editing.displace(busy, 1 + (t > 30), 1, 1, t)
    heights = []
    for scenario in (SHORT, busy):
        visitor = visit(f"Drift_lab?workload=scenario&scenario={to_link(scenario)}&learners=leader")
        heights.append(
            [visitor.answered().plot(name, "plot.clientHeight") for name in ("ratio", "loss")]
        )
    assert heights[0] == heights[1]
    bars = visitor.page.locator(".lm-span").all()
    assert len(bars) == 20
    for bar in bars:
        lane = int(re.search(r"cluster (\d)", bar.get_attribute("aria-label"))[1]) - 1
        top, bottom = (visitor.pixel("effects", 0, lane + side)[1] for side in (-0.5, 0.5))
        assert top < middle(bar)[1] < bottom
        assert bar.evaluate("(bar, at) => document.elementFromPoint(...at) === bar", middle(bar))


@pytest.mark.long
def test_from_nothing_by_quick_clicks_to_a_file(visit, tmp_path):
    visitor = visit("Drift_lab?learners=leader")
    page = visitor.page
    visitor.press("Start from nothing")
    visitor.answered().expect_text("Click the map to add a cluster")
    wanted = [(10, 10), (40, 10), (70, 10), (10, 90), (40, 90)]
    for pixel in [visitor.pixel("map", *place) for place in wanted]:
        page.mouse.click(*pixel)
    page.mouse.dblclick(*visitor.pixel("map", 70, 60))
    # None of this waits for an answer.
    visitor.click_at("map", 40, 10)
    page.keyboard.press("Delete")
    visitor.drag("map", (70, 10), (90, 30))
    pull(visitor, "Add a stop", visitor.pixel("map", 50, 40))
    page.keyboard.down("Shift")
    visitor.click_at("map", 20, 60)
    page.keyboard.up("Shift")
    visitor.drag("map", (50, 40), (50, 30))
    scenario = made(visitor)
    np.testing.assert_allclose(
        places(scenario), [(10, 10), (90, 30), *wanted[3:], (70, 60)], atol=0.6
    )
    (path,) = scenario["effects"]
    np.testing.assert_allclose(path["path"], [(50, 30), (20, 60)], atol=0.8)
    assert path["cluster"] == 3  # which kept its number

    page.get_by_text("Save or load").click()
    with page.expect_download() as download:
        visitor.press("Save the scenario")
    download.value.save_as(saved := tmp_path / "scenario.json")
    assert json.loads(saved.read_text()) == scenario
    visitor.press("Undo")
    assert made(visitor) != scenario
    with visitor.redrawing():
        page.locator("input[type=file]").set_input_files(saved)
    (bad := tmp_path / "bad.json").write_text(json.dumps(scenario | {"rounds": -1}))
    page.locator("input[type=file]").set_input_files(bad)
    visitor.expect_text("rounds must be a whole number")
    with visitor.redrawing():
        visitor.press("Open in Compare")
    visitor.expect_text(f"{run(make_workload(saved), 3, ['leader']).ratio['leader'][-1]:.3f}")


@pytest.mark.long
def test_the_keyboard_alone_and_then_a_finger(visit):
    visitor = visit(f"Drift_lab?{LINK}")
    page = visitor.page

    def keys(name, *pressed):
        """Tab to a grip, and press keys on it."""
        page.get_by_label("Speed").focus()
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.ariaLabel ?? ''").startswith(name):
                break
        else:
            pytest.fail(f"Tab never reached {name}.")
        for key in pressed:
            page.keyboard.press(key)

    keys("Cluster 2", "Shift+ArrowRight", "ArrowDown", "ArrowDown")
    keys("Add a stop", "Enter", "Shift+ArrowUp")
    keys("Rim of Cluster 3", *["ArrowUp"] * 4)
    keys("End of Sudden jump", "ArrowLeft")
    keys("Sudden jump", "ArrowRight", "ArrowRight")
    page.get_by_role("button", name="Add a cluster").press("Enter")
    scenario = made(visitor)
    assert places(scenario)[1] == (60, 73) and scenario["clusters"][2]["spread"] == 4
    jump, path = scenario["effects"]
    assert (jump["start"], jump["end"], path["path"][0][1]) == (14, 28, 83)
    page.keyboard.press("Delete")  # the new cluster has the focus
    assert len(scenario["clusters"]) == 4 and len(made(visitor)["clusters"]) == 3
    visitor.expect_round(1)

    for way in ([(80, 30), (80, 24), (80, 15), (80, 5)], [(45, 45)]):  # a drag, and a tap
        visitor.touch([visitor.pixel("map", *place) for place in way])
    np.testing.assert_allclose(places(made(visitor))[2:], [(80, 5), (45, 45)], atol=0.6)
    assert re.search(r"round=1\b", page.url)


@pytest.mark.long
def test_the_dial_and_the_switches_move_the_scores_and_the_rings(visit):
    visitor = visit(f"Drift_lab?workload=scenario&scenario={to_link(SHORT)}&round=20").answered()
    workload, dial = (
        scenario_workload(SHORT, 0),
        visitor.page.get_by_role("slider", name="Forgetting"),
    )
    expect(visitor.page.locator(".st-key-forgetting")).to_be_in_viewport(ratio=1)
    with visitor.redrawing():
        dial.press("ArrowLeft")
    result = run(workload, 3, ["forgetful"], forgetting=0.1)
    visitor.answered().expect_ratio(result.ratio["forgetful"][19], "forgetful")
    with visitor.redrawing():
        visitor.type("Switches of the comparator", 2)
    best = result.switching(2)
    visitor.answered().expect_ratio(best.ratio(result.loss["forgetful"])[19], "forgetful")
    rings = "plot._fullData.filter(t => t.uid === 'best').flatMap(t => [t.x, t.y])"
    for t, segment in ((11, 0), (12, 1), (28, 2)):
        visitor.go_to_round(t)
        drawn = np.transpose(visitor.plot("map 3", rings))
        np.testing.assert_allclose(drawn, workload.sites[best.centers[segment]], atol=1e-4)
