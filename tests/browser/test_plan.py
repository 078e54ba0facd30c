"""From a table of orders to a decision, on the Your data page."""

import json
import re
import time

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from learnmedian import plan, read_table
from learnmedian.core.metrics import as_metric
from tests.browser.driving import PATIENCE
from tests.browser.uploading import NO_TABLE, download, expect_answer, upload
from tests.planning.orders import DEPOTS, NASTY, orders

pytestmark = pytest.mark.long
WHOLE = orders()
EARLY, LATE = (rows.to_csv(index=False) for rows in (WHOLE[:500], WHOLE[500:]))


def drawn(visitor, name):
    """A trace of the map, as latitudes and longitudes."""
    found = f"plot._fullData.filter(t => t.name === {name!r}).map(t => [[...t.y], [...t.x]])[0]"
    return np.transpose(visitor.plot("map", found))


def test_sites_from_a_file_tomorrows_rows_the_link_and_the_report(visit, tmp_path):
    visitor = visit("")
    with visitor.redrawing():
        visitor.press("Your data")
    upload(visitor, "early.csv", EARLY)
    expect_answer(visitor, plan(read_table(EARLY, strays="drop"), 3))
    upload(visitor, "wrong.csv", "x,y\n1,2\n", "Today's sites")
    visitor.expect_text("wrong.csv was not used")
    upload(visitor, "depots.csv", DEPOTS.to_csv(index=False), "Today's sites")
    visitor.page.get_by_text("Keep them").click()
    visitor.expect_text("2 of them kept")
    visitor.page.get_by_text("Change, or add a file").click()
    visitor.choose("A round is", "a week")
    visitor.expect_text("4 weeks")
    upload(visitor, "late.csv", LATE, "Add tomorrow's file")
    answer = plan(read_table([EARLY, LATE], every="1W", strays="drop"), 3, DEPOTS, True)
    expect_answer(visitor, answer).expect_text("early.csv and 1 more · 599 rows · 5 weeks")

    visitor.page.reload()
    visitor.expect_text("Your table is no longer here")
    upload(visitor, "all.csv", WHOLE.to_csv(index=False))
    expect_answer(visitor, answer)
    visitor.expect_text("too few weeks to tell")
    visitor.press("fixed centers")
    table = answer.fixed_centers
    # The map of today's two sites may itself be new, so the next redrawing need not be ours.
    visitor.page.wait_for_function(
        """() => document.querySelector("[data-name=map] .lm-plot")?._fullData
          ?.some(trace => trace.name === "center" && trace.x.length === 3)"""
    )
    visitor.settle()
    np.testing.assert_allclose(drawn(visitor, "center"), table[["Breite", "Länge"]])
    assert visitor.plot("by-k", "[...plot._fullData[0].y]") == answer.by_k.mean_distance.tolist()
    visitor.type("Within, in km", 2.5)
    visitor.expect_text(f"{answer.share_within(2.5):.0%} of the demand is within 2.5 km")

    geojson = download(visitor, "fixed_centers.geojson", tmp_path / "centers.geojson")
    assert NASTY in [f["properties"]["name"] for f in json.loads(geojson.read_bytes())["features"]]
    report = visit(None, download(visitor, "The report", tmp_path / "report.html").as_uri())
    report.page.goto(report.url)
    report.page.wait_for_selector(".lm-player[data-reel]")
    expect(report.page.get_by_role("heading", name="Recommended")).to_be_in_viewport()
    expect(report.page.get_by_role("cell", name=NASTY).first).to_be_visible()
    assert not report.page.locator("img").count() + visitor.page.locator("img").count()
    assert "Leeds" in report.page.locator("[data-name=map]").text_content()
    length = report.plot("map", "plot._fullData.find(t => t.name === 'scale').text[0]")
    ends = drawn(report, "scale")
    assert as_metric("haversine").pairwise(ends, ends)[0, 1] == pytest.approx(float(length[:-3]))

    upload(visitor, "other.csv", "a,b\n1,2\n3,4\n5,7\n6,1\n", "Add tomorrow's file")
    visitor.expect_text("other.csv could not be added to all.csv, so it has replaced that table")
    assert "current=" not in visitor.page.url
    visitor.press("Go back to all.csv")
    expect_answer(visitor, answer)


def test_sites_by_clicks(visit):
    visitor, workload = visit(f"{NO_TABLE}&k=2"), read_table(EARLY, strays="drop")
    upload(visitor, "early.csv", EARLY)
    expect_answer(visitor, plan(workload, 2))
    with visitor.redrawing():
        visitor.press("allowed site")
    # A hand aims at the map as it was, and does not wait for an error or an answer to appear.
    places = (-1.6, 53.78), (-1.7, 53.72), (-1.5, 53.7), (-1.56, 53.81)
    pixels = [visitor.pixel("map", *place) for place in places]
    with visitor.redrawing():
        visitor.page.mouse.click(*pixels[0])
    expect_answer(visitor, plan(workload, 2)).expect_text("1 allowed site of the 2")
    np.testing.assert_allclose([visitor.pixel("map", *place) for place in places], pixels, atol=0.5)
    for number in (1, 2, 0, 3):  # the third takes the first site away again
        visitor.page.mouse.click(*pixels[number])
    visitor.expect_text("3 sites")
    visitor.page.wait_for_function(
        "document.querySelector('[data-name=map] .lm-plot')._fullData"
        ".some(t => t.name === 'allowed site' && t.x.length === 3 && t.y[2] > 53.8)"
    )
    sites = drawn(visitor.settle(), "allowed site")
    np.testing.assert_allclose(sites, [(53.72, -1.7), (53.7, -1.5), (53.81, -1.56)], atol=0.002)
    expect_answer(visitor, plan(workload, 2, candidates=sites))
    reach = plan(workload, 2).usual_reach
    visitor.expect_text(f"is within {reach:g} km")

    # On a zoomed map, a click 40 pixels from a site adds another.
    zoom = {"xaxis.range": [-1.71, -1.69], "yaxis.range": [53.715, 53.725]}
    visitor.plot("map", f"void Plotly.relayout(plot, {json.dumps(zoom)})")
    x, y = visitor.pixel("map", *sites[0][::-1])
    visitor.page.mouse.click(x + 40, y)
    visitor.expect_text("4 sites")


def test_does_it_drift(visit):
    later = WHOLE.date >= "2025-03-21"
    table = WHOLE.assign(Breite=WHOLE.Breite + 0.2 * later)[8:].to_csv(index=False)
    visitor, answer = visit(NO_TABLE), plan(read_table(table, strays="drop"), 3)
    upload(visitor, "north.csv", table)
    expect_answer(visitor, answer).expect_text("relocate once")
    with visitor.redrawing():
        visitor.press("Does it drift?")
    visitor.expect_text("The demand changed on 2025-03-21.")
    found = "plot._fullData.filter(t => /best centers/.test(t.name)).map(t => Math.min(...t.y))"
    np.testing.assert_allclose(visitor.plot("change", found), [53.68, 53.88], atol=0.01)
    assert visitor.plot("likeness", "plot.layout.shapes[0].x0") == 17.5


def test_when_moving_is_recommended_the_map_and_the_table_show_it(visit):
    table = WHOLE.assign(Breite=WHOLE.Breite + np.arange(600) / 600)[8:].to_csv(index=False)
    visitor, answer = visit(NO_TABLE), plan(read_table(table, strays="drop"), 3)
    upload(visitor, "north.csv", table)
    expect_answer(visitor, answer).expect_text("Centers for Wednesday 2025-04-02")
    expected = answer.next_centers
    np.testing.assert_allclose(drawn(visitor, "center"), expected[["Breite", "Länge"]])
    expect(visitor.page.get_by_test_id("glide-cell-1-0")).to_have_text(expected["name"][0])


def test_a_label_that_was_empty_is_drawn_once_it_has_words(visit):
    visitor = visit("Your_data?k=2")
    wanted = "plot._fullData.flatMap(trace => trace.text ?? []).filter(Boolean)"
    shown = "[...plot.querySelectorAll('.textpoint text')].map(text => text.textContent)"
    before = visitor.plot("by-k", wanted)
    with visitor.redrawing():
        visitor.type("k, the number of centers", 5)
    visitor.page.wait_for_function(
        f"""before => {{ const plot = document.querySelector("[data-name='by-k'] .lm-plot");
        return plot?._fullData && {wanted}.length > before }}""",
        arg=len(before),
    )
    assert visitor.plot("by-k", shown) == visitor.plot("by-k", wanted)


def test_streets_come_from_the_named_server_and_only_when_asked_for(visit, tiles):
    visitor, asked = visit("Your_data?streets=on"), tiles.asked
    whom = visitor.page.get_by_text("Your browser will ask").inner_text()
    assert tiles.host in whom.replace("\u2060", "") and not asked
    with visitor.redrawing():
        visitor.page.get_by_text("Street map").click()
    visitor.expect_text("© Mock")
    images = pd.DataFrame(visitor.plot("map", "plot.layout.images"))
    deadline = time.monotonic() + PATIENCE / 1000
    while len(set(asked)) < len(images) and time.monotonic() < deadline:
        visitor.page.wait_for_timeout(50)
    visitor.page.goto("about:blank")
    visitor.faults[:] = [fault for fault in visitor.faults if tiles.host not in fault]
    # Greenwich, at 51.48 N and just east of 0, lies on these tiles of the usual scheme.
    greenwich = {7: (7, 64, 42), 8: (8, 128, 85)}[asked[0][0]]
    there = images.query("x <= 0.01 < x + sizex and y - sizey < 51.48 <= y").source
    assert greenwich in asked and there.item().endswith("/{}/{}/{}".format(*greenwich))
    assert len(set(asked)) == len(images) <= 49


def test_files_and_pasted_rows_add_to_what_is_there_with_a_way_back(visit):
    visitor = visit(NO_TABLE)
    upload(visitor, "early.csv", EARLY)
    visitor.expect_text("Recommended")
    visitor.settle().press("today's site")
    visitor.page.wait_for_url(re.compile("click=current"))
    visitor.settle().click_at("map", -1.5, 53.7)
    visitor.expect_text("Today's 1 site:")
    upload(visitor, "depots.csv", DEPOTS.to_csv(index=False), "Today's sites")
    visitor.expect_text("were added to the 1 that")
    expect(visitor.page.locator("[data-name=map] .textpoint", has_text="Mill")).to_be_visible()
    assert len(drawn(visitor.settle(), "today's site")) == 3
    visitor.press("Use only the file's sites")
    expect_answer(visitor, plan(read_table(EARLY, strays="drop"), 3, DEPOTS))
    visitor.press("Clear today's sites")
    visitor.expect_text("were cleared")
    visitor.settle().press("Undo")
    visitor.expect_text("Today's 2 sites:")

    visitor.page.get_by_text("Change, or add a file").click()
    box = visitor.page.get_by_role("textbox", name="Or paste it")
    box.fill(LATE.partition("\n")[2].replace(",", "\t"))
    box.press("Control+Enter")
    expect_answer(visitor, plan(read_table(WHOLE, strays="drop"), 3, DEPOTS))
    visitor.press("Remove pasted.csv")
    visitor.expect_text("early.csv · 499 rows")
