import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from learnmedian import plan, read_table, run
from tests.browser.uploading import NO_TABLE, download, expect_answer, upload
from tests.tables.making import LON, PLAIN
from tests.tables.test_advice import EAST, NORTH

MARKUP = "<img src=x onerror=alert(1)>**b**"
RANDOM = np.random.default_rng(0)
TEXT = pd.DataFrame(
    {
        "date": np.repeat([f"0{day}/04/2024" for day in range(1, 9)], 8),
        MARKUP: RANDOM.random(64),
        "<b>y</b>": RANDOM.random(64),
    }
).to_csv(index=False)


@pytest.mark.long
def test_from_upload_to_a_replay(visit, tmp_path):
    visitor = visit("Your_data")
    name = "<i>:red[a] www.example.com.csv"
    upload(visitor, name, TEXT)
    visitor.expect_text("01/04/2024, can be read in more than one way")
    visitor.press("Read as day/month/year")
    visitor.press("Those numbers are the coordinates")
    workload = read_table(TEXT, date_order="dmy", coordinates=[MARKUP, "<b>y</b>"])
    expect_answer(visitor, plan(workload, 3))
    main = visitor.settle().page.get_by_test_id("stMain")
    assert main.locator("img, p a, p i").count() == 0
    assert f"{name} · 64 rows · 8 days" in main.inner_text().replace("\u2060", "")
    assert main.locator(".xtitle").first.text_content() == MARKUP

    with visitor.redrawing():
        visitor.press("Open in Explore")
    visitor.expect_text("round 1 of 7")
    visitor.page.locator("summary", has_text="Download").click()
    centers = pd.read_csv(download(visitor, "Next centers", tmp_path / "next.csv"))
    expected = run(workload, 3, objective="total").next_centers["adaptive"]
    ours = centers.query("learner == 'adaptive'")
    np.testing.assert_allclose(ours[[MARKUP, "<b>y</b>"]], expected)
    replay = visit(None, download(visitor, "Replay", tmp_path / "replay.html").as_uri())
    replay.page.goto(replay.url)
    replay.press("Last")
    replay.expect_round(7)
    assert replay.page.locator("h1").inner_text() == f"{name}, k = 3"
    assert replay.page.locator(".xtitle").first.text_content() == MARKUP

    stranger = visit(visitor.page.url.removeprefix(visitor.url) + "&round=1")
    stranger.expect_text("An uploaded table is lost when its browser tab")
    visitor.press("Your data")
    visitor.expect_text("64 rows · 8 days")


@pytest.mark.long
def test_pasting_and_changing_a_guess(visit):
    visitor = visit(NO_TABLE)
    rows = "".join(f"{i // 6}\t{i % 7}\t{i * i * 100}\t{i % 3 - 1}\n" for i in range(24))
    box = visitor.page.get_by_role("textbox", name="Or paste it")
    box.fill("round\tage\tincome\tscore\n" + rows)
    box.blur()
    visitor.press("Those numbers are the coordinates")
    visitor.expect_text("Coordinates: age, income, score.")
    visitor.page.get_by_text("Change, or add a file").click()
    visitor.page.get_by_text(re.compile("^Standardise:")).click()
    visitor.expect_text("score, standardised")
    visitor.choose("A round is", "20 rows")
    visitor.expect_text("2 rounds of 4 to 20 distinct points")
    visitor.choose("Weight", "score")
    visitor.expect_text("In column 'score', row 2, -1 is negative")
    visitor.choose("Weight", "none")
    visitor.expect_text("2 rounds of 4 to 20 distinct points")


@pytest.mark.long
def test_a_large_upload_is_not_written_to_disk(visit, server):
    visitor, file = visit(NO_TABLE), io.StringIO()
    pd.DataFrame(RANDOM.random((150_000, 2)), columns=["x", "y"]).to_csv(file, index=False)
    before = psutil.Process(server.pid).io_counters().write_chars  # sockets do not count
    upload(visitor, "large.csv", file.getvalue())
    visitor.expect_text("large.csv · 150,000 rows")
    assert psutil.Process(server.pid).io_counters().write_chars - before < len(file.getvalue()) / 10


@pytest.mark.long
def test_the_file_in_use_is_named_on_returning(visit):
    visitor = visit("Your_data")
    upload(visitor, "mine.csv", TEXT.replace("/04/", " Apr "))
    visitor.expect_text("64 rows · 8 days")
    for page in ("Lessons", "Your data"):
        with visitor.redrawing():
            visitor.press(page)
    expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("In use: mine.csv")
    visitor.press("Remove it")
    visitor.expect_text("an invented sample")
    assert "upload" not in visitor.page.url and "table" not in visitor.page.url


# A browser that reconnects names its old session last. Leaving the name out has the effect of
# Streamlit's forgetting it, without the two minutes' wait.
FORGOTTEN = """window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(url, protocols) { super(url, protocols.slice(0, 2)); sockets.push(this); }
}"""


@pytest.mark.long
def test_a_lost_session_never_puts_the_sample_in_the_files_place(visit):
    visitor = visit(None)
    text = TEXT.replace("/04/", " Apr ").replace(f"{MARKUP},<b>y</b>", "x,y")
    page = visitor.page
    page.add_init_script(FORGOTTEN)

    def cut_off():
        visitor.settle()  # cut off in mid-run, the browser would start the new session by itself
        count = page.evaluate("(sockets.at(-1).close(), sockets.length)")
        page.wait_for_function(f"sockets[{count}]?.readyState === WebSocket.OPEN")

    upload(visitor.open("Your_data"), "mine.csv", text)
    visitor.expect_text("64 rows · 8 days")
    cut_off()
    page.keyboard.press("r")  # runs the page again, as any control would
    visitor.expect_text("Your table is no longer here")
    expect(page.get_by_text("Recommended")).to_have_count(0)
    expect(page.get_by_test_id("stSidebar")).not_to_contain_text("mine.csv")

    box = page.get_by_role("textbox", name="Or paste it")  # its text outlives the session
    box.fill(text)
    box.blur()
    visitor.expect_text("64 rows · 8 days")
    expect(box).to_have_count(0)  # so that its return shows the click's run
    page.get_by_text("Change, or add a file").click()
    expect(box).to_have_value(text)
    cut_off()
    visitor.type("k, the number of centers", 2)  # which a new session does not hear
    field = page.get_by_role("spinbutton", name="k, the number of centers")
    expect(field).to_have_value("3")
    visitor.settle().expect_text("3 fixed centers. The mean distance")
    visitor.expect_text("pasted.csv · 64 rows")


@pytest.mark.long
def test_a_file_for_each_month_and_one_click_for_strays(visit):
    visitor, table = visit(NO_TABLE), PLAIN.assign(lon=np.append(-LON[0], LON[1:]))
    files = [
        {"name": name, "mimeType": "text/csv", "buffer": rows.to_csv(index=False).encode()}
        for name, rows in (("jan.csv", table[:20]), ("feb.csv", table[20:]))
    ]
    visitor.page.locator("input[type=file]").first.set_input_files(files)
    visitor.expect_text("Left out 1 stray row with a coordinate that seems swapped")
    assert max(visitor.settle().plot("map", "plot._fullLayout.xaxis.range")) < -90
    visitor.page.locator("summary", has_text="The code that repeats").click()
    visitor.expect_text("read_table(['jan.csv', 'feb.csv'],")
    visitor.expect_text("strays='drop'")
    visitor.press("Keep 1 stray row")
    visitor.expect_text("Kept 1 stray row")


@pytest.mark.long
def test_a_quiet_round_is_named_and_one_click_takes_the_total(visit):
    path = Path(__file__).parents[1] / "tables" / "inputs" / "near_duplicate_stop.csv"
    visitor = visit(f"{NO_TABLE}&k=4")
    upload(visitor, path.name, path.read_text())
    expect_answer(visitor, plan(read_table(path), 4))
    visitor.press("Compare")
    visitor.expect_text("Round 3 (2023-03-16) carries over 99%")
    with visitor.redrawing():
        visitor.press("Use the total distance")
    visitor.expect_text(f"{run(read_table(path), 4, objective='total').ratio['adaptive'][-1]:.3f}")
    assert not visitor.page.get_by_test_id("stAlert").count()


@pytest.mark.long
def test_a_doubt_is_a_question_with_maps_and_its_answer_is_in_the_link(visit):
    text = (Path(__file__).parents[1] / "tables/doubtful/x_is_latitude.csv").read_text()
    visitor, answer = visit(NO_TABLE), plan(read_table(text, latitude="call_x"), 3)
    upload(visitor, "calls.csv", text)
    visitor.expect_text("could be the latitude")
    expect(visitor.page.locator("[data-name=doubt] .lm-plot")).to_have_count(2)
    assert not re.search("--|Recommended", visitor.page.get_by_test_id("stMain").inner_text())
    visitor.press("They lie near Abu Dhabi and Al Ain City")
    expect_answer(visitor, answer).page.reload()
    visitor.expect_text("Your table is no longer here")
    upload(visitor, "calls.csv", text)
    expect_answer(visitor, answer)


@pytest.mark.long
def test_a_grid_whose_x_is_the_northing_is_asked_about(visit):
    text = pd.DataFrame({"x": NORTH, "y": EAST}).to_csv(index=False)
    visitor = visit(NO_TABLE)
    upload(visitor, "grid.csv", text)
    visitor.page.get_by_text("Change, or add a file", exact=True).click()
    box = visitor.page.get_by_role("textbox", name="Coordinate system", exact=True)
    box.fill("EPSG:27700")
    box.press("Enter")
    visitor.expect_text("could be the northing")
    expect(visitor.page.locator("[data-name=doubt] .lm-plot")).to_have_count(2)
    visitor.page.get_by_role("button", name=re.compile("They lie near.*London")).click()
    expect_answer(visitor, plan(read_table(text, latitude="x", longitude="y", crs="27700"), 3))


@pytest.mark.long
def test_the_preview_follows_the_places_when_they_are_turned_round(visit):
    visitor = visit(NO_TABLE)
    upload(visitor, "t.csv", PLAIN.assign(lon=LON + 120).to_csv(index=False))
    visitor.page.get_by_text("Change, or add a file", exact=True).click()
    for latitude, east in (("lat", 26.8), ("lon", 44.1)):
        visitor.choose("Latitude", latitude)
        visitor.page.wait_for_function(
            """east => {
                const plot = document.querySelector("[data-name=points] .lm-plot");
                const axis = plot?._fullLayout?.xaxis;
                return axis?.range[0] < east && east < axis.range[1];
            }""",
            arg=east,
        )
