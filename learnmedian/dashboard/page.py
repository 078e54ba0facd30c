"""The frame round every page: the row of links, notices, progress, and errors in words."""

import logging
from collections.abc import Callable
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser

from learnmedian._base import MAX_BYTES
from learnmedian.dashboard import compiler, link
from learnmedian.dashboard.assets import asset
from learnmedian.dashboard.meter import metered
from learnmedian.dashboard.settings import EXAMPLE, SCENARIO, read_settings
from learnmedian.workloads.presets import PRESETS

PAGES = {
    "Explore": "app.py",
    "Inside a round": "pages/1_Inside_a_round.py",
    "Compare": "pages/2_Compare.py",
    "Drift lab": "pages/3_Drift_lab.py",
    "Your data": "pages/4_Your_data.py",
    "Paper": "pages/5_Paper.py",
    "Lessons": "pages/6_Lessons.py",
}

# Streamlit's server would otherwise spool any upload over 1 MB to a temporary file.
MultiPartParser.spool_max_size = 2 * MAX_BYTES


def show_page(title: str, body: Callable[[], None]) -> None:
    """Run a page's body. A `ValueError` from it is bad input, and is shown as its message."""
    st.set_page_config(f"{title} · learnmedian", layout="wide", initial_sidebar_state="auto")
    st.html(f"<style>{asset('page.css')}</style>")
    link.open_link({"workload": EXAMPLE} if title in ("Explore", "Inside a round") else {})
    workload = read_settings().workload  # now, so that the links leave bad settings behind
    with st.container(horizontal=True, key="pages", gap="small"):
        for name in PAGES:
            # The lab would show a preset instead, whose rounds are other rounds.
            is_other = name == "Drift lab" != title and workload not in (SCENARIO, *PRESETS)
            page_link(name, name, link.carried(*["round"] * is_other))
        bar = st.container(key="progress")
    # A fixed place for notices keeps the player in its own, so that it plays on through changes.
    notices = st.container()
    compiling = notices.empty()
    if words := compiler.notice():
        compiling.caption(words)
    with metered(bar):
        try:
            body()
        except ValueError as error:
            st.error(link.literal(error))
        except Exception:
            logging.getLogger(__name__).exception("The %s page failed.", title)
            st.error(
                "This page met a fault of its own, and the terminal has the details. "
                "Your settings are safe in the address bar: try others, or reload."
            )
    compiling.empty()
    compiler.start()
    for notice in link.notices():
        notices.warning(link.literal(notice))


def page_link(page: str, label: str, settings: dict[str, str], **more: Any) -> None:
    """A link to a page, with these settings."""
    st.page_link(PAGES[page], label=label, query_params=settings, **more)
