"""The player as a Streamlit component."""

import json
import struct
from collections.abc import Callable
from typing import Any

import streamlit as st

from learnmedian.dashboard import link
from learnmedian.dashboard.player.inbox import Inbox, Message
from learnmedian.dashboard.player.library import with_plotly
from learnmedian.dashboard.player.scripts import source


def play(
    reel: bytes,
    key: str = "player",
    tool: dict[str, Any] | None = None,
    on_message: Callable[[Message], dict[str, Any] | None] = lambda _: None,
) -> None:
    """Show a reel. Where it stops goes into the link.

    A `tool` is the data for one of the tools in component.js, which lays things to drag over the
    figures. Its messages, and clicks on a clickable figure, go to `on_message`. That must not call
    Streamlit, and returns any settings that are to change in the link.
    """
    inbox: Inbox = st.session_state.setdefault(f"{key} inbox", Inbox())
    unwritten: dict[str, Any] = st.session_state.setdefault(f"{key} unwritten", {})

    def sent(name: str) -> Any:
        return (st.session_state.get(key) or {}).get(name)  # it may have left the page since

    def rested() -> None:
        if isinstance(value := sent("round"), int):
            link.put(round=value)

    def received() -> None:
        if letter := sent("letter"):
            inbox.receive(letter, lambda message: unwritten.update(on_message(message) or {}))
            link.put(**unwritten)  # if the run is stopped here, the next letter finishes the job
            unwritten.clear()

    component = st.components.v2.component(
        "learnmedian_player",
        css=source("player.css") + source("tools.css"),
        js=with_plotly("component.js"),
        isolate_styles=False,  # a shadow root breaks Plotly's zoom
    )
    # These follow the reel and are no part of it, so that they can change without a redraw.
    extras = json.dumps({"tool": tool, "heard": inbox.heard, "opening": link.opening()}).encode()
    data = reel + extras + struct.pack("<I", len(extras))
    component(key=key, data=data, on_round_change=rested, on_letter_change=received)
