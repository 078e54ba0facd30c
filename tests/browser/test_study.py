import re

import pytest
from playwright.sync_api import expect

from learnmedian import read_table, run, study
from learnmedian.tables.sample import sample_orders
from learnmedian.workloads.scenarios.editing import set_rounds
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import to_link
from tests.browser.uploading import NO_TABLE, download, upload

pytestmark = pytest.mark.long
TWO = ["deterministic", "previous"]


def finished(visitor):
    """The page runs again for every few results, so its script's end says nothing."""
    verdict = visitor.page.locator(".st-key-verdict")
    expect(verdict).to_contain_text(re.compile("^(?!So far).* best"))
    return visitor.settle()


def test_a_cell_of_the_map_opens_its_runs(visit):
    values = "on=orbit&across_values=8,16&down_values=1,30"
    visitor = finished(visit(f"Study?view=diagram&{values}&seeds=2&learners={','.join(TWO)}"))
    visitor.click_at("losses", 0, 1)
    visitor.page.wait_for_url(re.compile("Compare.*"))
    mean = study("orbit", 3, TWO, seeds=2, jobs=1, rounds=20, step_size=30).summary().ratio[0]
    visitor.expect_text(f"{mean:.3f} ±")
    visitor.settle().page.go_back()
    finished(visitor).press("Report card")
    visitor.expect_text("So far")
    assert "step_size" not in visitor.page.url
    expect(visitor.page.locator("[data-name=winners]")).to_have_count(0)
    visitor.page.goto("about:blank")


def test_a_card_fills_in_and_can_be_stopped_and_taken_away(visit, tmp_path):
    visitor = visit("Study?seeds=20&k=4")
    page = visitor.page
    visitor.expect_text("So far")
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    visitor.expect_text("Stopped at")
    visitor.settle()
    done = int(re.search(r"Stopped at (\d+)", page.get_by_test_id("stMain").inner_text())[1])
    visitor.expect_text("These results are partial")
    visitor.press("on")
    expect(page.locator(".lm-card td").first).to_contain_text("moved")
    page.locator("summary", has_text="Download").click()
    rows = download(visitor, "runs.csv", tmp_path / "runs.csv").read_text().splitlines()
    assert 0 < done < 160 and len(rows) == 1 + 6 * done
    report = download(visitor, "The report", tmp_path / "report.html")
    visitor.press("Go on")
    expect(page.get_by_test_id("stMain")).not_to_contain_text("Stopped at")
    page.goto("about:blank")
    (tab := page.context.new_page()).goto(report.as_uri())
    expect(tab.locator(".lm-card tbody tr")).to_have_count(8)
    expect(tab.locator(".lm-plot .point").first).to_be_visible()
    tab.close()


def test_an_uploaded_table_is_studied_and_survives_a_cell(visit, tmp_path):
    (file := tmp_path / "orders.csv").write_bytes(sample_orders())
    visitor = visit(f"{NO_TABLE}&seeds=2&workloads=table&learners={','.join(TWO)}")
    upload(visitor, "<b>orders.csv", file.read_text())
    # The address names the table before it is read, and leaving the page would stop the reading.
    expect(visitor.page.locator(".st-key-answer")).to_be_visible()
    visitor.settle().press("Study")
    finished(visitor).expect_text("previous")
    expect(visitor.page.locator(".lm-card tbody th")).to_have_text("<b>orders.csv")
    visitor.page.locator(".lm-card a").first.press("Enter")
    mean = study(read_table(file, strays="drop"), 3, TWO, seeds=2, jobs=1).summary().ratio[0]
    visitor.expect_text(f"{mean:.3f}")
    visitor.expect_text("All 2 seeds give the same scores")


# Each component's script gets its first update only once `release` is called.
_FIRST_UPDATE_LATE = """
window.held = [];
window.late = new Promise((resolve) => { window.release = resolve; });
window.Blob = class extends Blob {
  constructor(parts, options) {
    const late = (script) => `${script.replace("export default ", "const onUpdate = ")}
      ;let updates = 0;
      export default async (given) => {
        if (!updates++) { window.held.push(given.name); await window.late; }
        return onUpdate(given);
      };`;
    super(options?.type === "text/javascript" ? parts.map(late) : parts, options);
  }
};
"""


def test_an_update_that_arrives_after_a_newer_one_is_not_drawn(visit, server):
    page = (visitor := visit(None)).page
    page.add_init_script(_FIRST_UPDATE_LATE)
    values = "on=orbit&across_values=8,16&down_values=1,30"
    page.goto(f"{server.url}Study?view=diagram&{values}&seeds=2&learners={','.join(TWO)}")
    page.wait_for_function(
        "['learnmedian_card', 'learnmedian_player'].every(name => held.includes(name))"
    )
    visitor.type("Seeds", 3)
    expect(card := page.locator(".lm-card tbody tr").last).to_contain_text("of 3")
    finished(visitor).page.wait_for_timeout(1000)
    newest = card.inner_text(), visitor.reel
    page.evaluate("release()")
    page.wait_for_timeout(2000)
    assert (card.inner_text(), visitor.reel) == newest


def test_the_first_stop_counts_and_holds_on_coming_back(visit):
    visitor = visit(None)
    page = visitor.page
    page.goto(f"{visitor.url}Study?seeds=20&k=5")
    visitor.expect_text("So far")
    page.get_by_role("spinbutton", name="Seeds").fill("19")  # which the click on Stop enters
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    visitor.expect_text(re.compile(r"Stopped at \d+ of 152 runs"))
    stopped = page.get_by_test_id("stProgress").first.inner_text()
    for away in ("Phase diagram", "Paper"):
        visitor.press(away)
        expect(page.get_by_test_id("stMain")).not_to_contain_text("Stopped at")
        visitor.press("Report card" if away == "Phase diagram" else "Study")
        visitor.expect_text(stopped)
    page.goto("about:blank")


def test_a_cell_over_speed_leaves_ones_own_scenario_as_it_is(visit):
    scenario = set_rounds(PRESETS["orbit"][1], 40)
    own = f"workload=scenario&scenario={to_link(scenario)}&learners={','.join(TWO)}"
    visitor = finished(visit(f"Study?view=diagram&{own}&across_values=1,2&down=none&seeds=1"))
    visitor.page.locator(".lm-card a[href*='scenario_rounds=20']").first.click()
    quick = run(scenario_workload(set_rounds(scenario, 20), 0), 3, TWO)
    visitor.expect_text(f"{quick.ratio[TWO[0]][-1]:.3f}")
    visitor.settle().press("Drift lab")
    visitor.page.wait_for_url(re.compile("Drift_lab"))
    assert to_link(scenario) in visitor.page.url and "scenario_rounds" not in visitor.page.url
