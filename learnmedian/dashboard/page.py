"""The frame round every page: the row of links, notices, progress, and error messages.

The first page compiles only what it needs. After it, a background thread compiles the rest.
"""

import gc
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from threadpoolctl import threadpool_limits

from learnmedian.core.compiling import expected_wait, is_compiled
from learnmedian.core.parameters import Switch
from learnmedian.dashboard.component import SUBJECT, page_styles
from learnmedian.dashboard.state import link, widgets
from learnmedian.dashboard.state.meter import metered
from learnmedian.dashboard.state.settings import STRETCH, read_settings
from learnmedian.dashboard.transfers import configure_transfers
from learnmedian.dashboard.views.data.wording import for_page
from learnmedian.display.front_page import EXAMPLE, INSIDE_EXAMPLE
from learnmedian.display.player.embedding import stylesheet
from learnmedian.evaluation.settings import SCENARIO
from learnmedian.evaluation.warmup import warm_up
from learnmedian.workloads.scenarios.presets import PRESETS

PAGES = {
    "Explore": "app.py",
    "Inside a round": "pages/1_Inside_a_round.py",
    "Compare": "pages/2_Compare.py",
    "Drift lab": "pages/3_Drift_lab.py",
    "Study": "pages/4_Study.py",
    "Your data": "pages/5_Your_data.py",
    "Paper": "pages/6_Paper.py",
    "Lessons": "pages/7_Lessons.py",
}

_OPENS_ON = {"Explore": EXAMPLE, "Inside a round": INSIDE_EXAMPLE}

PRESENT = Switch(
    "present", False, "Show only the figure and its controls, large enough for a lecture hall."
)
_PRESENTING = """
[data-testid="stSidebar"][aria-expanded="true"] { min-width: 18rem; }
:has(> [class*="st-key-words"]) { display: none; }"""

configure_transfers()

_compiled = threading.Event()


def show_page(title: str, body: Callable[[], bool | None]) -> None:
    """Draw a page: the row of links, any notices, and then whatever `body` draws.

    A `ValueError` from `body` is bad input, and is shown as its message. Any other error is logged,
    and the visitor gets a general message. If `body` returns `True`, it has more to show, and the
    page runs again.
    """
    link.open_link({"workload": _OPENS_ON[title]} if title in _OPENS_ON else {})
    sidebar: Any = "collapsed" if is_presenting() else "auto"
    st.set_page_config(f"{title} · learnmedian", layout="wide", initial_sidebar_state=sidebar)
    larger = stylesheet("presenting.css") + _PRESENTING if is_presenting() else ""
    st.html(f"<style>{page_styles()}{larger}</style>")
    settings = read_settings()  # read first, so that the page links omit bad settings
    workload = settings.workload
    st.session_state[SUBJECT] = title if title == "Your data" else f"{workload}, k = {settings.k}"
    with st.container(horizontal=True, key="pages", gap="small"):
        for name in PAGES:
            # The lab replaces other workloads by a preset, to which the round would not apply.
            is_into_lab = name == "Drift lab" and title != "Drift lab"
            drops_round = is_into_lab and workload not in (SCENARIO, *PRESETS)
            dropped = ["round"] if drops_round else []
            if name in ("Drift lab", "Study") and link.text(STRETCH):  # they use its own length
                dropped += [STRETCH, "round"]
            page_link(name, name, link.carried(*dropped))
        switch = widgets.bound("present", is_presenting(), _present)
        st.toggle("Present", is_presenting(), **switch)
        bar = st.container(key="progress")
    # This container is always there, so that a notice does not move the player and interrupt it.
    notices = st.container()
    compiling = notices.empty()
    if notice := _compiling_notice():
        compiling.caption(notice)
    has_more = None
    with metered(bar):
        try:
            has_more = body()
        except ValueError as error:
            st.error(for_page(error))
        except Exception:
            logging.getLogger(__name__).exception("The %s page failed.", title)
            st.error(
                "This page hit an internal error, and the terminal has the details. Your "
                "settings are safe in the address bar. Try other settings, or reload the page."
            )
    compiling.empty()
    _start_compiling()
    for notice in link.notices():
        notices.warning(link.literal(notice))
    if has_more:
        st.rerun()


def is_presenting() -> bool:
    """Whether the URL asks for presenting mode."""
    return bool(link.get(PRESENT))


def _present(is_on: bool) -> None:
    link.put(present="on" if is_on else None)


def words(name: str) -> DeltaGenerator:
    """A container for text round a figure, which presenting mode hides. `name` must be unique."""
    return st.container(key=f"words-{name}")


@contextmanager
def heading(title: str, sentence: str = "") -> Iterator[None]:
    """Draw a page's title, and one sentence of Markdown under it. The block adds links."""
    with words("heading"):
        with st.container(horizontal=True, vertical_alignment="center", key="title"):
            st.subheader(title, anchor=False)
            yield
        if sentence:
            st.markdown(sentence)


def page_link(page: str, label: str, settings: dict[str, str], **more: Any) -> None:
    """Draw a link to a page of `PAGES`, with `settings` as its query. Presenting stays on."""
    kept = {"present": "on"} if is_presenting() else {}
    st.page_link(PAGES[page], label=label, query_params=settings | kept, **more)


def next_step(page: str, label: str, settings: dict[str, str]) -> None:
    """Draw a link with an arrow, which leads on from this page's result to another page."""
    page_link(page, label, settings, icon=":material/arrow_forward:")


def _compiling_notice() -> str:
    """A notice that pages may be slow, or "" if all has been compiled."""
    if _compiled.is_set() or is_compiled():
        return ""
    return f"Compiling the inner loops. {expected_wait()}"


@st.cache_resource(show_spinner=False)
def _start_compiling() -> None:
    """Start the background thread. The cache makes that happen once for each server."""
    threading.Thread(target=_compile, daemon=True).start()


def _compile() -> None:
    warm_up()
    threadpool_limits(1, "blas")  # its idle threads would spin on the core that a second run needs
    gc.freeze()  # Streamlit collects after every run, and need not search the libraries each time
    _compiled.set()
