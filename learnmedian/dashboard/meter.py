"""The page's one progress bar. Each run of a page has a thread, and so a bar, of its own."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

_Item = TypeVar("_Item")
_bar = threading.local()


@contextmanager
def metered(box: DeltaGenerator) -> Iterator[None]:
    """Give the page a bar, in this box. It waits a moment, so that quick work shows none."""
    _bar.box = box
    _bar.slot, _bar.context, _bar.due = _bar.box.empty(), "", monotonic() + 1
    yield
    _bar.slot.empty()


def progress(task: str, share: float, at_once: bool = False) -> None:
    """Show progress, and stop work that a newer setting has made stale."""
    st.session_state.get("link")  # Streamlit stops a run wherever it touches the session
    if at_once or monotonic() >= _bar.due:
        _bar.slot.progress(min(share, 1.0), f"{_bar.context}{task}…")
        _bar.due = monotonic() + 0.25


@contextmanager
def waiting(task: str) -> Iterator[None]:
    """A spinner in the bar's place, for work that cannot say how far it has come."""
    with _bar.box, st.spinner(f"{task}…", show_time=True):
        yield


def each(noun: str, items: Sequence[_Item]) -> Iterator[_Item]:
    """The items one by one, while the bar says which of them it is working on."""
    for number, item in enumerate(items, 1):
        _bar.context = f"{noun} {number} of {len(items)}: "
        yield item
    _bar.context = ""
