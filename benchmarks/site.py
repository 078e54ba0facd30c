"""The static site: the time and size of its build, and its first picture on a slow connection."""

import json
import shutil
import tempfile
from itertools import product
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser

from benchmarks.measuring import check, finish, in_process
from learnmedian.evaluation.warmup import warm_up
from learnmedian.lessons.catalog import LESSONS
from learnmedian.site.folder import FILES
from tests.browser.driving import PROJECTOR, chromium
from tests.browser.static import SETTLED, serving_files

MEGABITS, LATENCY = (10, 35), 100
"""The server does not compress. 35 Mbit/s is like 10 from a host that does, as GitHub Pages."""
TIMED = ("median", "game", "fractions", "why", "choice")
_PEER = """<!doctype html><link rel="icon" href="data:,"><div id="chart"></div>
<script src="plotly.min.js"></script>
<script>Plotly.newPlot("chart", [{y: [1, 3, 2]}]).then(() => window.isDrawn = true)</script>"""


def first_picture(browser: Browser, url: str, is_drawn: str, megabits: int) -> float:
    """The seconds from asking for a page, with an empty cache, until it has drawn its figures."""
    context = browser.new_context(viewport=PROJECTOR)
    page = context.new_page()
    tools = context.new_cdp_session(page)
    tools.send("Network.enable")
    speeds = dict.fromkeys(("downloadThroughput", "uploadThroughput"), megabits * 1e6 / 8)
    tools.send("Network.emulateNetworkConditions", {"offline": False, "latency": LATENCY, **speeds})
    page.goto(url, wait_until="commit")
    drawn = page.wait_for_function(f"({is_drawn})() && performance.now()", timeout=120_000)
    seconds: float = drawn.json_value() / 1000
    context.close()
    return seconds


def compare(browser: Browser, url: str, lesson: str, megabits: int) -> None:
    """Time a lesson and the peer, which is a page with one Plotly chart, three times in turns."""
    pages = {f"{url}course/?lesson={lesson}": SETTLED, url: "() => window.isDrawn"}
    laps = [[first_picture(browser, *page, megabits) for page in pages.items()] for _ in range(3)]
    ours, peer = (median(each) for each in zip(*laps, strict=True))
    name = f"{lesson} at {megabits} Mbit/s: first picture, over the peer's"
    check(name, ours / peer, most=1.5, detail=f"{ours:.1f} s and {peer:.1f} s")


def fetches(browser: Browser, url: str) -> list[str]:
    """The kind of each script that is fetched by a student who turns through all the lessons."""
    page, kinds = browser.new_page(viewport=PROJECTOR), list[str]()
    page.on("request", lambda asked: kinds.append(Path(asked.url).name.partition(".")[0]))
    page.goto(f"{url}?lesson={next(iter(LESSONS))}")
    for _ in range(len(LESSONS) - 1):
        page.wait_for_function(SETTLED)
        page.get_by_role("link", name="Next", exact=True).click()
    page.wait_for_function(SETTLED)
    return kinds


def main() -> None:
    """Build the site, and serve it beside the peer."""
    warm_up()
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        arguments = json.dumps(["site", str(root / "course")])
        seconds, _, _ = in_process(
            "-c", f"from learnmedian.cli import main; exit(main({arguments}))"
        )
        check("build, seconds", seconds, most=180)
        sizes = [path.stat().st_size for path in root.rglob("*") if path.is_file()]
        check("size, MB", sum(sizes) / 1e6, most=40, detail=f"{len(sizes):,} files")
        shutil.copy(next((root / "course" / FILES).glob("plotly.*")), root / "plotly.min.js")
        (root / "index.html").write_text(_PEER)
        with chromium() as context, serving_files(root) as url:
            browser = context.browser
            assert browser is not None
            kinds = fetches(browser, f"{url}course/")
            check("times that Plotly is fetched", kinds.count("plotly"), most=1)
            check("reels fetched for each lesson", kinds.count("lesson") / len(LESSONS), most=1)
            for megabits, lesson in product(MEGABITS, TIMED):
                compare(browser, url, lesson, megabits)
    finish()


if __name__ == "__main__":
    main()
