"""The player and the report card as Streamlit components. Their scripts are in assets/."""

import json
import secrets
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
import streamlit.components.v1 as components_v1

from learnmedian.dashboard.messages import Message
from learnmedian.dashboard.state import link
from learnmedian.display.player.embedding import bundle, stylesheet
from learnmedian.display.player.reel import with_extras
from learnmedian.lessons import STYLES

ASSETS = Path(__file__).resolve().parent / "assets"
SUBJECT = "subject"
"""The session keeps under this name what the page's figures are of, for saved files to say."""


class Inbox:
    """Receives numbered messages from outbox.js, and handles each exactly once."""

    def __init__(self) -> None:
        self._sender, self._number, self._session = "", 0, secrets.token_hex(4)
        self._lock = threading.Lock()  # a run that is being stopped overlaps with the next

    @property
    def acknowledgement(self) -> dict[str, object]:
        """The sender and number of the last message received, to send back to the browser.

        No script reads `session`. It makes the data differ in a new session, so that the browser
        draws again and resends its unacknowledged messages.
        """
        return {"sender": self._sender, "number": self._number, "session": self._session}

    def receive(self, batch: dict[str, Any], take: Callable[[Message], None]) -> None:
        """Call `take` on each message of the browser's `batch` that has not been handled yet.

        `take` must not call Streamlit, which may stop the script at any such call.
        """
        with self._lock:
            if batch["sender"] != self._sender:
                self._sender, self._number = batch["sender"], 0
            for each in batch["waiting"]:
                if each["number"] > self._number:
                    self._number = each["number"]
                    take(each["message"])


def inbox_of(key: str = "player") -> Inbox:
    """The session's inbox for the player with this key."""
    inbox: Inbox = st.session_state.setdefault(f"{key} inbox", Inbox())
    return inbox


def play(
    reel: bytes,
    key: str = "player",
    tool: dict[str, Any] | None = None,
    on_message: Callable[[Message], dict[str, Any] | None] = lambda _: None,
    position: str = "",
    links: Sequence[tuple[Sequence[float], str]] = (),
    autoplays: bool = False,
    subject: str = "",
) -> None:
    """Draw a packed reel on the page, in the player that animates it in the browser.

    If the reel is `linked`, the round at which the visitor leaves the slider is written to the URL
    as `round`. Otherwise `position` may name a query parameter in which the browser
    keeps it, without telling Python. `key` tells the players of one page apart. With `autoplays`,
    it starts playing if the visit begins here, with a URL that has no query. `subject` is what
    saved figures say that they are of, if not the page's `SUBJECT`.

    A `tool` is the data for one of the tools in component.js, which lays drag handles over the
    figures. The tool's messages, and clicks on a clickable figure, go to `on_message`. That
    callback must not call Streamlit, and returns any query parameters to change in the URL. If
    there are `links`, as (an x or an x and a y, a page's address), a click opens the nearest.
    """
    inbox = inbox_of(key)
    unwritten: dict[str, Any] = st.session_state.setdefault(f"{key} unwritten", {})

    def sent(name: str) -> Any:
        return (st.session_state.get(key) or {}).get(name)  # the player may have left the page

    def rested() -> None:
        if isinstance(value := sent("round"), int):
            link.put(round=value)

    def received() -> None:
        if batch := sent("batch"):
            inbox.receive(batch, lambda message: unwritten.update(on_message(message) or {}))
            link.put(**unwritten)  # if the run is stopped here, the next batch finishes the job
            unwritten.clear()

    component = st.components.v2.component(
        "learnmedian_player",
        css=stylesheet("player.css", "tools.css"),
        js=_with_plotly("component.js"),
        isolate_styles=False,  # a shadow root breaks Plotly's zoom
    )
    data = with_extras(
        reel,
        tool=tool,
        ack=inbox.acknowledgement,
        opening=link.defaults(),
        subject=subject or st.session_state[SUBJECT],
        position=position,
        links=list(links),
        autoplays=autoplays,
        link=link.current() if position else None,  # so that the browser hears of a change
    )
    component(key=key, data=data, on_round_change=rested, on_batch_change=received)


def show_card(html: str, key: str) -> None:
    """Draw a study's table from `card_html`."""
    js = bundle(ASSETS / "card.js")
    from learnmedian.display.card import card_styles  # which loads pandas

    st.components.v2.component("learnmedian_card", css=card_styles(), js=js)(key=key, data=html)


def page_styles() -> str:
    """The CSS of every page."""
    return "".join(path.read_text(encoding="utf-8") for path in (ASSETS / "page.css", STYLES))


def _with_plotly(entry: str) -> str:
    """A component's script, preceded by the URL from which library.js loads Plotly."""
    # Declaring a component is how Streamlit is asked to serve a folder. The browser then fetches
    # the 5 MB once, where inlining would send them again with every run.
    served = components_v1.declare_component(
        "plotly", Path(plotly.__file__).parent / "package_data"
    )
    address = json.dumps(f"component/{served.name}/plotly.min.js")
    return f"const PLOTLY_URL = {address};\n{bundle(ASSETS / entry)}"


def start_loading() -> None:
    """Make the browser start loading Plotly, which takes it over a second. This shows nothing.

    It also sends the page's styles, which would otherwise arrive after the picture and shift it.
    """
    js = f"{_with_plotly('library.js')}\nexport default () => void loadPlotly().catch(() => {{}});"
    styles = page_styles()
    st.components.v2.component("learnmedian_library", css=styles, js=js, isolate_styles=False)(
        key="library"
    )
