"""The board on which the student drags centers, in the first two lessons."""

import plotly.graph_objects as go

from learnmedian.dashboard.figures import style

START = [[38.0, 50.0], [50.0, 50.0], [62.0, 50.0]]
YOU = "#e07b00"
"""The student's colour, which tools.css has too."""


def board_figure(right: float = 100) -> go.Figure:
    """An empty frame with equal axes, 100 high."""
    figure = style.new_figure(legend_below=True)
    axis = {"constrain": "domain", "showgrid": False, "showticklabels": False, "fixedrange": True}
    axis |= {"showline": True, "linecolor": style.FAINT, "mirror": True}
    figure.update_layout(
        xaxis=axis | {"range": [0, right]},
        yaxis=axis | {"range": [0, 100], "scaleanchor": "x"},
        margin={"l": 2, "b": 4},
    )
    return figure
