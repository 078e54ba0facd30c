"""What a lesson is, and what its figures share.

A lesson draws nothing itself. Its `figure` returns a `Shown`, which a host such as the dashboard
puts on a page.
"""

from collections.abc import Callable, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import plotly.graph_objects as go

from learnmedian.display.figures import style
from learnmedian.display.player.reel import Message
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings

HEIGHT = "max(19rem, 100vh - 26.5rem)"
START = [[38.0, 50.0], [50.0, 50.0], [62.0, 50.0]]
YOU = "#e07b00"
"""The student's colour, which tools.css has too."""


@dataclass
class Context:
    """The services that a host, such as the dashboard, passes to a lesson's figure.

    The defaults suit a first visit with no cache.

    Attributes:
        get_run: runs built-in learners, or finds that run in a cache.
        link: the query parameters of the page's URL.
        session: where a figure may keep the state of one student between redraws.
    """

    get_run: Callable[[Settings, Sequence[str]], Run] = Settings.run
    link: Mapping[str, str] = field(default_factory=dict)
    session: MutableMapping[Any, Any] = field(default_factory=dict)


@dataclass
class Shown:
    """A lesson's figure as a packed reel, with the buttons and text around it.

    Attributes:
        tool: data for a script that lays things to drag over the reel.
        on_message: takes the student's action on the figure, and returns any query parameters to
            change in the URL.
        buttons: shown above the reel; for each label, the query parameters that the button sets.
        columns: Markdown under the reel, side by side.
        caption: Markdown in small type under those.
        notes: plain text in small type, which may hold names from the data.
        rejected: for each setting in the URL that could not be used, the reason.
    """

    reel: bytes
    tool: dict[str, Any] | None = None
    on_message: Callable[[Message], dict[str, Any] | None] = lambda _: None
    buttons: dict[str, dict[str, Any]] = field(default_factory=dict)
    columns: Sequence[str] = ()
    caption: str = ""
    notes: str = ""
    rejected: dict[str, str] = field(default_factory=dict)


class Lesson(NamedTuple):
    """A lesson: a question and its answer, a figure with at most two controls, and an exercise.

    `to_try` tells the student what to do, and `to_notice` what to see. `controls` maps each
    control's label to its choices. `figure` is called with a `Context`, and then the choice of each
    control in this order.
    """

    question: str
    answer: str
    figure: Callable[..., Shown]
    to_try: str
    to_notice: str
    controls: dict[str, tuple[str, ...]]


def board_figure(right: float = 100) -> go.Figure:
    """An empty figure with axes of equal scale: x from 0 to `right`, and y from 0 to 100."""
    figure = style.new_figure(legend_below=True)
    axis = {"constrain": "domain", "showgrid": False, "showticklabels": False, "fixedrange": True}
    axis |= {"showline": True, "linecolor": style.FAINT, "mirror": True}
    figure.update_layout(
        xaxis=axis | {"range": [0, right]},
        yaxis=axis | {"range": [0, 100], "scaleanchor": "x"},
        margin={"l": 2, "b": 4},
    )
    return figure
