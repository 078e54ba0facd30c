import json
import re
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from learnmedian import make_workload, run
from tests import guest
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


def test_sketch_save_load_and_hand_over(visit, tmp_path):
    visitor = visit("Drift_lab?round=1")
    page = visitor.page
    with visitor.redrawing():
        visitor.choose("Scenario", "Start again")
    visitor.press("place a cluster")
    page.wait_for_url(re.compile("tool=place"))
    for place in ((20, 20), (80, 20), (80, 80), (10, 90)):  # a cluster, and then its path
        with visitor.redrawing():
            visitor.click_at("map", *place)
    with visitor.redrawing():
        visitor.press("Undo")
    with visitor.redrawing():
        visitor.choose("Add an effect", "Sudden jump")
    visitor.expect_text("round 40: cluster 1 jumps")
    with page.expect_download() as download:
        visitor.press("Save the scenario")
    download.value.save_as(saved := tmp_path / "scenario.json")
    scenario = json.loads(Path(saved).read_text())
    sketched = [[scenario["clusters"][1][axis] for axis in "xy"], *scenario["effects"][0]["path"]]
    np.testing.assert_allclose(sketched, [(20, 20), (80, 20), (80, 80)], atol=1)

    with visitor.redrawing():
        visitor.press("Open in Compare")
    visitor.expect_text(f"{run(make_workload(saved), 3).ratio['adaptive'][-1]:.3f}")

    other = visit("Drift_lab?round=1")
    with other.redrawing():
        other.page.locator("input[type=file]").set_input_files(saved)
    (bad := tmp_path / "bad.json").write_text(json.dumps(scenario | {"rounds": -1}))
    other.page.locator("input[type=file]").set_input_files(bad)
    other.expect_text("rounds must be a whole number")
    other.expect_text("round 40: cluster 1 jumps")


def test_panels_stay_open_through_edits(visit):
    visitor = visit("Drift_lab?round=1")
    opened = visitor.page.locator("details[open] > summary")
    for title in ("Cluster 2", "Sudden jump, cluster 1", "Take it away"):
        visitor.page.locator("summary", has_text=title).click()
    for change, *arguments in (
        (visitor.type, "Spread", 7),
        (visitor.type, "Cluster", 3),
        (visitor.press, "Add a cluster"),
    ):
        with visitor.redrawing():
            change(*arguments)
        expect(opened).to_contain_text(["Cluster 2", "Sudden jump", "Take it away"])
    visitor.press("Explore")
    visitor.page.get_by_text("The paper's learner", exact=True).click()
    with visitor.redrawing():
        visitor.choose("Workload", "oscillating")
    expect(opened.first).to_contain_text("The paper's learner")


def test_a_learner_from_the_command_line(visit):
    with serving(flags=["--learner", f"{guest.__file__}:Mine"]) as own:
        visitor = visit("Lessons?workload=orbit", own.url)
        ratio = run(make_workload("orbit"), 3, [("Mine", guest.Mine)]).ratio["Mine"]
        for page in ("Compare", "Drift lab"):
            with visitor.redrawing():
                visitor.press(page)
            visitor.expect_text(f"Mine {ratio[0]:.2f}")
        visitor.page.goto("about:blank")
