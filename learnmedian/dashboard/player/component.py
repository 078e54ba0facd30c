"""The player as a Streamlit component."""

import json
from collections.abc import Callable
from pathlib import Path

import plotly
import streamlit as st
import streamlit.components.v1 as components_v1

from learnmedian.dashboard import link
from learnmedian.dashboard.player.scripts import script, source


def play(
    reel: bytes, key: str = "player", on_click: Callable[[float, float], None] | None = None
) -> None:
    """Show a reel. Where it stops goes into the link, and clicks on its map go to `on_click`."""

    def rested() -> None:
        if isinstance(value := st.session_state[key].get("round"), int):
            link.put(round=value)

    def clicked() -> None:
        if on_click and (place := st.session_state[key].get("click")):
            on_click(*place)

    # Declaring a component is how Streamlit is asked to serve a folder. The browser then fetches
    # Plotly's own 5 MB script once, where inlining would send it again with every run.
    served = components_v1.declare_component(
        "plotly", Path(plotly.__file__).parent / "package_data"
    )
    address = json.dumps(f"component/{served.name}/plotly.min.js")
    component = st.components.v2.component(
        "learnmedian_player",
        css=source("player.css"),
        js=f"const PLOTLY_URL = {address};\n{script('component.js')}",
        isolate_styles=False,  # a shadow root breaks Plotly's zoom
    )
    component(key=key, data=reel, on_round_change=rested, on_click_change=clicked)
