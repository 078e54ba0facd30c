"""The question that takes the place of the answer while the table's places are in doubt."""

from functools import partial

import streamlit as st

from learnmedian.dashboard.component import play
from learnmedian.dashboard.state import cache, link
from learnmedian.dashboard.state.upload import Upload
from learnmedian.dashboard.views.data.wording import CHANGE
from learnmedian.display.figures.preview import doubt_reel
from learnmedian.tables.doubts import Answer, Doubt
from learnmedian.tables.reader import interpret


def show_question(upload: Upload, doubt: Doubt) -> None:
    """Draw the question, and for each answer a button and a small map of what it would mean."""
    st.warning(link.literal(doubt.question))
    columns = st.columns(max(len(doubt.answers), 2))
    for place, (answer, column) in enumerate(zip(doubt.answers, columns, strict=False)):
        with column:
            label = link.literal(answer.means[0].upper() + answer.means[1:])
            st.button(label, f"answer {place}", on_click=upload.settle, args=(answer.choices,))
            reel = cache.cached(("doubt", place), partial(_map, upload, answer), private=True)
            if reel:
                play(reel, f"doubt {place}")
    st.caption(f"To choose other columns, switch on *{CHANGE}*.")


def _map(upload: Upload, answer: Answer) -> bytes:
    assert upload.sheet is not None
    choices = upload.choices._replace(metric=None)._replace(**answer.choices)
    try:
        return doubt_reel(interpret(upload.sheet, upload.sources, upload.file_options, choices)[0])
    except ValueError:  # choosing it will say why
        return b""
