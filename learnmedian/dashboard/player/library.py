"""Plotly's own script, which takes a browser over a second to fetch and read."""

import json
from pathlib import Path

import plotly
import streamlit as st
import streamlit.components.v1 as components_v1

from learnmedian.dashboard.assets import asset
from learnmedian.dashboard.player.scripts import script


def with_plotly(entry: str) -> str:
    """The script of a component, in which library.js can find Plotly."""
    # Declaring a component is how Streamlit is asked to serve a folder. The browser then fetches
    # the 5 MB once, where inlining would send them again with every run.
    served = components_v1.declare_component(
        "plotly", Path(plotly.__file__).parent / "package_data"
    )
    address = json.dumps(f"component/{served.name}/plotly.min.js")
    return f"const PLOTLY_URL = {address};\n{script(entry)}"


def start_loading() -> None:
    """Have the browser begin on Plotly now. This shows nothing.

    It brings the page's styles too, which would otherwise come after the picture, and shift it.
    """
    js = f"{with_plotly('library.js')}\nexport default () => void loadPlotly().catch(() => {{}});"
    styles = asset("page.css")
    st.components.v2.component("learnmedian_library", css=styles, js=js, isolate_styles=False)(
        key="library"
    )
