"""From the command to the first picture, with and without machine code, beside a bare app."""

import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import BrowserContext

from benchmarks.measuring import report
from tests.browser.driving import PATIENCE, chromium, serving

_BARE_APP = """
import plotly.graph_objects as go
import streamlit as st
st.plotly_chart(go.Figure(go.Scatter(y=[1, 3, 2])))
"""
_FLAGS = "--server.address=localhost", "--browser.gatherUsageStats=false", "--server.port"


def to_picture(browser: BrowserContext, drawn: str, *command: str, cache: str) -> float:
    """Seconds from starting a server until its front page has a `drawn` element."""
    page, start = browser.new_page(), perf_counter()
    with serving(*command, NUMBA_CACHE_DIR=cache) as server:
        page.goto(server.url)
        page.wait_for_selector(drawn, timeout=2 * PATIENCE)
        seconds = perf_counter() - start
        page.close()
    return seconds


def main() -> None:
    """Measure."""
    laps = []
    with chromium() as browser:
        for _ in range(3):
            with tempfile.TemporaryDirectory() as folder:
                (script := Path(folder, "bare.py")).write_text(_BARE_APP)
                peer = sys.executable, "-m", "streamlit", "run", str(script), *_FLAGS
                ours = [to_picture(browser, "[data-reel]", cache=folder) for _ in range(2)]
                laps.append([*ours, to_picture(browser, ".main-svg", *peer, cache=folder)])
    first, later, bare = map(median, zip(*laps, strict=True))
    for name, seconds in (("the first start", first), ("a later start", later)):
        report(f"{name} / a bare app", seconds / bare, f"{seconds:.1f} s, {bare:.1f} s")


if __name__ == "__main__":
    main()
