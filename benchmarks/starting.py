"""From the command to the first picture, with and without machine code, beside a bare app."""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import BrowserContext

from benchmarks.measuring import check, finish, race, report
from tests.browser.driving import PATIENCE, chromium, serving

_BARE_APP = """
import plotly.graph_objects as go
import streamlit as st
st.plotly_chart(go.Figure(go.Scatter(y=[1, 3, 2])))
"""
_STREAMLIT = sys.executable, "-m", "streamlit", "run"
_FLAGS = "--server.address=localhost", "--browser.gatherUsageStats=false", "--server.port"
_PARTS = "[data-reel]", "body:has(.st-key-pages a) [data-testid=stSidebar] input"
_WARM_UP = "from learnmedian.evaluation.warmup import warm_up; warm_up()"


def to_show(
    browser: BrowserContext, parts: Sequence[str], *command: str, **environment: str
) -> list[float]:
    """Seconds from starting a server until its front page has each of these parts, in turn."""
    page, start, seconds = browser.new_page(), perf_counter(), []
    with serving(*command, flags=(), **environment) as server:
        page.goto(server.url)
        for part in parts:
            # This looks in every frame, where waiting for a selector looks twice a second.
            page.wait_for_function("s => document.querySelector(s)", arg=part, timeout=2 * PATIENCE)
            seconds.append(perf_counter() - start)
        page.close()
    return seconds


def commands() -> None:
    """`--help` and a mistyped flag, beside a Python that only imports argparse."""
    ours = str(Path(sys.executable).with_name("learnmedian"))
    lines = (
        [ours, "--help"],
        [ours, "run", "birds", "--sead"],
        [sys.executable, "-c", "import argparse"],
    )
    *seconds, bare = race(*(partial(subprocess.run, line, capture_output=True) for line in lines))
    for name, value in zip(("--help", "a mistyped flag"), seconds, strict=True):
        check(f"{name} / bare Python", value / bare, most=6, detail=f"{value:.2f} s")


def main() -> None:
    """Measure."""
    commands()
    subprocess.run([sys.executable, "-c", _WARM_UP], check=True)
    laps = []
    with chromium() as browser:
        for _ in range(5):
            with tempfile.TemporaryDirectory() as empty:
                (script := Path(empty, "bare.py")).write_text(_BARE_APP)
                first = to_show(browser, _PARTS, NUMBA_CACHE_DIR=empty)
                later = to_show(browser, _PARTS)
                bare = to_show(browser, [".main-svg"], *_STREAMLIT, str(script), *_FLAGS)
                laps.append((*first, *later, *bare))
    first, whole_first, later, whole_later, bare = map(median, zip(*laps, strict=True))
    for name, seconds, most in (("the first start", first, 2.5), ("a later start", later, 2)):
        detail = f"{seconds:.1f} s, {bare:.1f} s"
        check(f"{name} / a bare app", seconds / bare, most=most, detail=detail)
    for name, seconds in (("the first start", whole_first), ("a later start", whole_later)):
        report(f"{name} with its controls / a bare app", seconds / bare, f"{seconds:.1f} s")
    finish()


if __name__ == "__main__":
    main()
