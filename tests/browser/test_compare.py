import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from learnmedian import make_workload, run
from learnmedian.evaluation.exports.tables import centers_table
from tests import custom_learner
from tests.browser.driving import serving

pytestmark = pytest.mark.long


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


def test_panels_stay_open_through_changes(visit):
    visitor = visit("?workload=vans")
    for title in ("The paper's learner", "Download"):
        visitor.page.locator("summary", has_text=title).click()
    with visitor.redrawing():
        visitor.choose("Workload", "oscillating")
    opened = visitor.page.locator("details[open] > summary")
    expect(opened).to_contain_text(["The paper's learner", "Download"])


def test_a_learner_from_the_command_line(visit):
    with serving(flags=["--learner", f"{custom_learner.__file__}:Mine"]) as own:
        visitor = visit("Lessons?workload=orbit", own.url)
        ratio = run(make_workload("orbit"), 3, [("Mine", custom_learner.Mine)]).ratio["Mine"]
        for page in ("Compare", "Drift lab"):
            with visitor.redrawing():
                visitor.press(page)
            visitor.expect_ratio(ratio[0], "Mine")
        visitor.page.goto("about:blank")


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


def test_a_bare_link_opens_paused_since_only_the_front_page_plays_by_itself(visit):
    visitor = visit("Compare")
    visitor.page.wait_for_timeout(2000)
    assert visitor.player.get_attribute("data-value") == "1"


def test_the_downloads_and_the_code_hold_the_table_and_the_sweep(visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    query = "workload=orbit&rounds=12&learners=leader,previous&seed=5&seeds=3&switches=1&sweep=k"
    visitor = visit(f"Compare?{query}")
    visitor.page.locator("summary", has_text="Download").click()

    def download(label):
        with visitor.page.expect_download() as started:
            visitor.press(label)
        return started.value.suggested_filename, pd.read_csv(started.value.path())

    table, sweep = download("The table")[1], download("The sweep")[1]
    for row in table.itertuples():
        visitor.expect_text(f"{row.ratio:.3f} ± {row.ratio_error:.3f}")
    runs = [run(make_workload("orbit", seed=n, rounds=12), 3, ["leader"], n) for n in (5, 6, 7)]
    finals = [each.against(each.switching(1)).ratio["leader"][-1] for each in runs]
    assert table.ratio[0] == pytest.approx(np.mean(finals))
    drawn = visitor.plot("sweep", "Array.from(plot._fullData.at(-1).y)")
    np.testing.assert_allclose(drawn, sweep.query("learner == 'previous'").ratio, rtol=1e-4)
    assert download("Metrics by round")[0] == "metrics_seed5.csv"
    codes = visitor.page.locator("code", has_text="results = study").all_inner_texts()
    for code, file in zip(codes, (table, sweep), strict=True):
        exec(code.replace("study([", "study(jobs=1, workloads=["), scope := {})
        np.testing.assert_allclose(scope["results"].summary().ratio, file.ratio)


def test_repeats_of_one_run_get_no_error_and_no_wins(visit):
    visitor = visit("Compare?workload=earthquakes&learners=deterministic,frozen&seeds=3")
    visitor.expect_text("All 3 seeds give the same scores")
    assert not re.search(r"±|won \d|significant", visitor.page.locator("body").inner_text())
