"""The page's progress bar. Streamlit runs each page in a thread, so it is thread-local."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from learnmedian.core.base import Progress

# Seconds between updates. Each one makes the browser begin again to draw any controls that it has
# not finished, so a slow browser would never draw them if updates came much more often.
_PAUSE = 1.0
_bar = threading.local()


@contextmanager
def metered(box: DeltaGenerator) -> Iterator[None]:
    """Within this context, show the page's progress bar in the container `box`.

    The bar appears after a second, so quick work shows none.
    """
    _bar.box = box
    _bar.slot, _bar.context, _bar.due = _bar.box.empty(), "", monotonic() + _PAUSE
    yield
    _bar.slot.empty()


def progress(task: str, share: float, at_once: bool = False) -> None:
    """Show on the page's bar that `share` (0 to 1) of `task` is done. A `Progress` callback.

    Updates are throttled unless `at_once`. A call also lets Streamlit stop work that is out of
    date.
    """
    st.session_state.get("link")  # Streamlit stops a run wherever it touches the session
    if at_once or monotonic() >= _bar.due:
        _bar.slot.progress(min(share, 1.0), f"{_bar.context}{task}…")
        _bar.due = monotonic() + _PAUSE


def postpone(seconds: float) -> None:
    """Keep the bar hidden for this long, since the page shows its progress in another way."""
    _bar.due = monotonic() + seconds


@contextmanager
def waiting(task: str) -> Iterator[None]:
    """A spinner in the bar's place, for work that cannot say how far it has come."""
    with _bar.box, st.spinner(f"{task}…", show_time=True):
        yield


@contextmanager
def prefixing() -> Iterator[Progress]:
    """Yield a `Progress` callback for an outer loop, which prefixes its task to the bar's text.

    The bar then reads like "Run 2 of 5: Learning…".
    """
    try:
        yield lambda task, _: setattr(_bar, "context", f"{task}: ")
    finally:
        _bar.context = ""
