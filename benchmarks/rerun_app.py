"""The player's peer: the same figures, stepped by `st.slider` and drawn by `st.plotly_chart`."""

import plotly.graph_objects as go
import streamlit as st

from learnmedian import make_workload, run
from learnmedian.display.figures import timelines
from learnmedian.display.figures.frames import shown_rounds
from learnmedian.display.figures.maps import round_map
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import Panel
from learnmedian.learners.catalog import PAPER_LEARNERS
from learnmedian.workloads.catalog import WORKLOADS


@st.cache_resource
def panels(name: str) -> list[Panel]:
    """Built once, so that a step pays only for the rerun and the drawing."""
    result = run(make_workload(name), WORKLOADS[name].default_k, PAPER_LEARNERS)
    plane = Plane(result.workload)
    return [
        round_map(result, plane, shown_rounds(result), ["deterministic"], "discs"),
        timelines.score_chart(result, "ratio", "deterministic"),
        timelines.mass_heatmap(result, plane, "deterministic"),
    ]


st.set_page_config(layout="wide")
t = st.slider("Round", 1, 250, 100)
left, right = st.columns(2)
for panel in panels(st.query_params["workload"]):
    figure = go.Figure(panel.figure, layout_meta=t)
    for trace, attribute, frames in panel.swaps:
        figure.data[trace][attribute] = frames[t - 1]
    if panel.timeline:
        figure.add_vline(t)
    (right if panel.timeline else left).plotly_chart(
        figure, key=panel.name, theme=None, height=250 if panel.timeline else 510
    )
