import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import expect

from learnmedian import read_table, run
from tests.tables.making import LON, PLAIN

MARKUP = "<img src=x onerror=alert(1)>**b**"
RANDOM = np.random.default_rng(0)
TEXT = pd.DataFrame(
    {
        "date": np.repeat([f"0{day}/04/2024" for day in range(1, 9)], 8),
        MARKUP: RANDOM.random(64),
        "<b>y</b>": RANDOM.random(64),
    }
).to_csv(index=False)


def upload(visitor, name, text):
    visitor.page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def download(visitor, button, path):
    with visitor.page.expect_download() as started:
        visitor.press(button)
    started.value.save_as(path)
    return path


def test_from_upload_to_downloads(visit, tmp_path):
    visitor = visit("Your_data")
    name = "<i>:red[a] www.example.com.csv"
    upload(visitor, name, TEXT)
    visitor.expect_text("01/04/2024, can be read in more than one way")
    visitor.press("Read as day/month/year")
    visitor.expect_text("8 rounds of 8 distinct points")
    visitor.press("Find centers")
    result = run(read_table(TEXT, date_order="dmy"), 3)
    visitor.expect_text(f"{result.ratio['adaptive'][-1]:.2f} times")
    main = visitor.settle().page.get_by_test_id("stMain")
    assert main.locator("img, h3 a, h3 i").count() == 0
    assert main.locator("h3").inner_text().replace("\u2060", "") == name
    assert main.locator(".xtitle").first.text_content() == MARKUP

    centers = pd.read_csv(download(visitor, "Next centers", tmp_path / "next.csv"))
    np.testing.assert_allclose(centers[[MARKUP, "<b>y</b>"]], result.next_centers["adaptive"])
    replay = visit(None, download(visitor, "Replay", tmp_path / "replay.html").as_uri())
    replay.page.goto(replay.url)
    replay.press("Last")
    replay.expect_round(7)
    assert replay.page.locator("h1").inner_text() == f"{name}, k = 3"
    assert replay.page.locator(".xtitle").first.text_content() == MARKUP

    visitor.press("Explore")
    visitor.expect_text("round 1 of 7")
    stranger = visit(visitor.page.url.removeprefix(visitor.url) + "&round=1")
    stranger.expect_text("An uploaded table stays in its browser tab")
    visitor.press("Your data")
    visitor.expect_text("8 rounds of 8 distinct points")


def test_pasting_and_changing_a_guess(visit):
    visitor = visit("Your_data")
    rows = "".join(f"{i // 6}\t{i % 7}\t{i * i * 100}\t{i % 3 - 1}\n" for i in range(24))
    box = visitor.page.get_by_role("textbox", name="Or paste it")
    box.fill("round\tage\tincome\tscore\n" + rows)
    box.blur()
    visitor.expect_text("Coordinates: age, income, score (guessed).")
    visitor.page.get_by_text(re.compile("^Standardise:")).click()
    visitor.expect_text("score, standardised")
    visitor.choose("A round is", "20 rows")
    visitor.expect_text("2 rounds of 4 to 20 distinct points")
    visitor.choose("Weight", "score")
    visitor.expect_text("In column 'score', row 2, -1 is negative")
    visitor.choose("Weight", "none")
    visitor.expect_text("2 rounds of 4 to 20 distinct points")


def test_a_large_upload_is_not_written_to_disk(visit, server):
    visitor, file = visit("Your_data"), io.StringIO()
    pd.DataFrame(RANDOM.random((150_000, 2)), columns=["x", "y"]).to_csv(file, index=False)
    before = psutil.Process(server.pid).io_counters().write_chars  # sockets do not count
    upload(visitor, "large.csv", file.getvalue())
    visitor.expect_text("1,000 rounds of 150 distinct points")
    assert psutil.Process(server.pid).io_counters().write_chars - before < len(file.getvalue()) / 10


def test_the_file_in_use_is_named_on_returning(visit):
    visitor = visit("Your_data")
    upload(visitor, "mine.csv", TEXT.replace("/04/", " Apr "))
    visitor.expect_text("8 rounds of 8 distinct points")
    for page in ("Lessons", "Your data"):
        with visitor.redrawing():
            visitor.press(page)
    expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("In use: mine.csv")
    visitor.press("Remove it")
    visitor.expect_text("This is an invented sample")
    assert "upload" not in visitor.page.url and "table" not in visitor.page.url


# A browser that reconnects names its old session last. Leaving the name out has the effect of
# Streamlit's forgetting it, without the two minutes' wait.
FORGOTTEN = """window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(url, protocols) { super(url, protocols.slice(0, 2)); sockets.push(this); }
}"""


def test_a_lost_session_never_puts_the_sample_in_the_files_place(visit):
    visitor, text = visit(None), TEXT.replace("/04/", " Apr ")
    page = visitor.page
    page.add_init_script(FORGOTTEN)

    def cut_off():
        count = page.evaluate("(sockets.at(-1).close(), sockets.length)")
        page.wait_for_function(f"sockets[{count}]?.readyState === WebSocket.OPEN")

    upload(visitor.open("Your_data"), "mine.csv", text)
    visitor.expect_text("8 rounds of 8 distinct points")
    cut_off()
    visitor.press("Find centers")
    visitor.expect_text("Your table is no longer here")
    expect(page.get_by_role("button", name="Find centers")).to_have_count(0)
    expect(page.get_by_test_id("stSidebar")).not_to_contain_text("mine.csv")

    box = page.get_by_role("textbox", name="Or paste it")  # its text outlives the session
    box.fill(text)
    box.blur()
    visitor.expect_text("8 rounds of 8 distinct points")
    cut_off()
    visitor.press("Find centers")
    visitor.expect_text("Over 7 scored rounds")


def test_a_file_for_each_month_and_one_click_for_strays(visit):
    visitor, table = visit("Your_data"), PLAIN.assign(lon=np.append(-LON[0], LON[1:]))
    files = [
        {"name": name, "mimeType": "text/csv", "buffer": rows.to_csv(index=False).encode()}
        for name, rows in (("jan.csv", table[:20]), ("feb.csv", table[20:]))
    ]
    visitor.page.locator("input[type=file]").set_input_files(files)
    visitor.expect_text("Kept 1 stray row with a coordinate that seems swapped")
    visitor.expect_text("leaving 1 stray row outside the frame")
    assert max(visitor.settle().plot("map", "plot._fullLayout.xaxis.range")) < -90
    visitor.press("Leave out 1 stray row")
    visitor.expect_text("Left out 1 stray row")
    visitor.press("Find centers")
    visitor.expect_text("read_table(['jan.csv', 'feb.csv'],")
    visitor.expect_text("strays='drop'")


def test_a_quiet_round_is_named_and_one_click_takes_the_total(visit):
    path = Path(__file__).parents[1] / "tables" / "inputs" / "near_duplicate_stop.csv"
    visitor = visit("Your_data?k=4")
    with visitor.redrawing():
        visitor.page.locator("input[type=file]").set_input_files(path)
    visitor.press("Find centers")
    visitor.expect_text("Round 3 (2023-03-16) carries over 99%")
    visitor.press("Use the total distance")
    ratio = run(read_table(path), 4, objective="total").ratio["adaptive"][-1]
    visitor.expect_text(f"{ratio:.2f} times")
    with visitor.redrawing():
        visitor.press("Open in Compare")
    visitor.expect_text(f"{ratio:.3f}")
    assert not visitor.page.get_by_test_id("stAlert").count()
