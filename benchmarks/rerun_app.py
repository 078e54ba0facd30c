"""The player's peer: the same figures, stepped by `st.slider` and drawn by `st.plotly_chart`.

It draws the mass as discs, which is quicker for it than a heatmap would be.
"""

import plotly.graph_objects as go
import streamlit as st

from learnmedian import make_workload, run
from learnmedian.display.figures.reels import explore_panels
from learnmedian.display.player.reel import Panel
from learnmedian.learners.catalog import PAPER_LEARNERS
from learnmedian.workloads.catalog import WORKLOADS


@st.cache_resource
def panels(name: str) -> list[Panel]:
    """Built once, so that a step pays only for the rerun and the drawing."""
    result = run(make_workload(name), WORKLOADS[name].default_k, PAPER_LEARNERS)
    return explore_panels(result, "deterministic", "ratio", "discs")


st.set_page_config(layout="wide")
t = st.slider("Round", 1, 250, 100)
left, right = st.columns(2)
for panel in panels(st.query_params["workload"]):
    figure = go.Figure(panel.figure, layout_meta=t)
    for trace in figure.data:
        for attribute, frames in panel.swaps.get(trace.uid, {}).items():
            trace[attribute] = frames[t - 1]
    if panel.timeline:
        figure.add_vline(t)
    (right if panel.timeline else left).plotly_chart(
        figure, key=panel.name, theme=None, height=250 if panel.timeline else 510
    )
