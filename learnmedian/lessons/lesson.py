"""What a lesson is.

A lesson draws nothing itself. Its `figure` returns a `Shown`, which the dashboard or the static
site puts on a page.
"""

import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings

GetRun = Callable[[Settings, Sequence[str]], Run]
"""Runs built-in learners. That is `Settings.run`, or a host's cache in front of it."""


def figure_height(taken: float) -> str:
    """The CSS height of figures that share the window with `taken` rem of words and controls.

    They are at least 21 rem high. A host that leaves the words out says in `--lm-taken` how
    much room its controls take.
    """
    return f"max(21rem, 100vh - var(--lm-taken, {taken}rem))"


class PageLink(NamedTuple):
    """A link to a page of the dashboard, with the query parameters in `settings`."""

    page: str
    label: str
    settings: dict[str, str]


@dataclass
class Shown:
    """A lesson's figure as a packed reel, with the text around it.

    Attributes:
        tool: data for the script in `live/` that fills the figure in, which is named under "name".
        lead: Markdown on this choice of the controls, which comes before the lesson's answer.
        columns: Markdown under the reel, side by side.
        caption: Markdown in small type under those.
        notes: plain text in small type, which may hold names from the data.
        link: where to see more of the same.
    """

    reel: bytes
    tool: dict[str, Any] | None = None
    lead: str = ""
    columns: Sequence[str] = ()
    caption: str = ""
    notes: str = ""
    link: PageLink | None = None


class Prediction(NamedTuple):
    """A question for the student to answer before trying. `right` is one of the `choices`.

    `ask` and `tell` return HTML that needs no script: `STYLES` shows the verdict that fits.
    """

    question: str
    choices: tuple[str, ...]
    right: str

    def ask(self) -> str:
        """The question, with a radio button for each choice."""
        buttons = "".join(
            f'<label><input type="radio" name="prediction" '
            f'class="lm-{"right" if choice == self.right else "wrong"}">'
            f"{html.escape(choice)}</label>"
            for choice in self.choices
        )
        question = html.escape(self.question)
        return (
            f'<div class="lm-predict" role="radiogroup" aria-label="{question}">'
            f"<span><b>Predict.</b> {question}</span>{buttons}</div>"
        )

    def tell(self) -> str:
        """The answer, and whether the student chose it."""
        return (
            f"<p>{html.escape(self.question)} <b>{html.escape(self.right)}.</b> "
            '<span class="lm-if-right">You predicted that.</span>'
            '<span class="lm-if-wrong">You predicted otherwise, so see why.</span></p>'
        )


@dataclass(frozen=True)
class Lesson:
    """A lesson: a question and its answer, a figure with at most two controls, and an exercise.

    `gist` is the one sentence above the figure. All the other words stand below it. `to_try` tells
    the student what to do, and `to_notice` what to see. `in_paper` gives the paper's own term, and
    where it is. `controls` maps each control's label to its
    choices. `figure` is called with a `GetRun`, and then the choice of each control in this order.
    """

    question: str
    gist: str
    answer: str
    figure: Callable[..., Shown]
    to_try: str
    to_notice: str
    in_paper: str
    prediction: Prediction
    controls: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    opens_on: Mapping[str, str] = field(default_factory=dict)

    def opening(self, label: str) -> str:
        """The choice that a control opens on: the one in `opens_on`, or else its first."""
        return self.opens_on.get(label, self.controls[label][0])

    @property
    def source(self) -> str:
        """Markdown for `in_paper`, as it stands on the page."""
        return f"**In the paper.** {self.in_paper}"

    @property
    def task(self) -> str:
        """Markdown for `to_try`, as it stands on the page."""
        return f"**Try.** {self.to_try}"
