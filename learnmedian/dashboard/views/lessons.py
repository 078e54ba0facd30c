"""Lessons: a question, a prediction, a live figure, something to try and what to notice."""

import streamlit as st

from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.component import SUBJECT, play
from learnmedian.dashboard.page import next_step, words
from learnmedian.dashboard.state import cache, link, widgets
from learnmedian.dashboard.state.settings import LESSON_SETTINGS
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.notes import explain, show_guarantee
from learnmedian.lessons import CHOICES, POSITION
from learnmedian.lessons.catalog import (
    LESSONS,
    MOVED,
    PARTS,
    has_theorems,
    neighbour,
    onward_label,
    title_of,
)
from learnmedian.lessons.glossary import GLOSSARY_TEXT
from learnmedian.lessons.lesson import Lesson, Shown

LESSON = Parameter(
    "lesson",
    next(iter(LESSONS)),
    "Each lesson takes a few minutes, and has its own link.",
    choices=tuple(LESSONS),
)

# Each lesson starts at its top, and the focus goes along from the button at the foot of the last.
_TO_THE_TOP = """
document.querySelector("[data-testid=stMain]").scrollTo(0, 0);
if (document.activeElement.closest(".st-key-onward")) {
  document.querySelector(".st-key-Next button").focus({ preventScroll: true });
}"""


def show() -> None:
    """Draw the Lessons page."""
    if moved := MOVED.get((link.text("lesson") or "", link.text("try") or "")):
        link.read_as(**moved)
    name = link.get(LESSON)
    lesson = LESSONS[name]
    st.session_state[SUBJECT] = lesson.question
    with st.sidebar:
        _show_contents(name)
        # The script runs again whenever its text changes.
        st.html(f"<script>{_TO_THE_TOP} // {name}</script>", unsafe_allow_javascript=True)
    _show_heading(name)
    with words("gist"):
        explain(lesson.gist)
    picture = st.container()  # above the controls that choose it
    shown = lesson.figure(cache.get_run, *_choices(name, lesson))
    with picture:
        play(shown.reel, tool=shown.tool, position=POSITION)
    with words("below"):
        _show_words(name, lesson, shown)
        st.button(onward_label(name), "onward", on_click=_turn_to, args=(neighbour(name, 1),))
        if has_theorems(name):
            show_guarantee()


def _show_contents(name: str) -> None:
    for label, lessons in PARTS.items():
        chosen = name if name in lessons else None
        widgets.choice(label, lessons, chosen, _turn_to, label, st.radio, format_func=title_of)
    with st.expander("Glossary"):
        st.markdown(GLOSSARY_TEXT)


def _show_heading(name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="title"):
        st.subheader(title_of(name), anchor=False)
        both = st.container(horizontal=True, width="content", gap="xsmall")
        for word, step in (("Back", -1), ("Next", 1)):
            both.button(word, word, on_click=_turn_to, args=(neighbour(name, step),))


def _choices(name: str, lesson: Lesson) -> list[str]:
    """Draw the lesson's controls, and return what is chosen in each."""
    chosen = []
    with st.container(horizontal=True, vertical_alignment="center"):
        for setting, (label, choices) in zip(CHOICES, lesson.controls.items(), strict=False):
            st.markdown(f"{label}:", width="content")
            parameter = Parameter(setting, lesson.opening(label), lesson.to_try, choices=choices)
            looks = {"label": label, "buttons": True, "label_visibility": "collapsed"}
            chosen.append(controls.control(parameter, [POSITION], key=name, **looks))
    return chosen


def _show_words(name: str, lesson: Lesson, shown: Shown) -> None:
    """Draw what stands below the figure: the explanation, the exercise and any small print."""
    with st.container():
        if shown.columns:
            for column, text in zip(st.columns(len(shown.columns)), shown.columns, strict=True):
                column.markdown(text)
    explanation, exercise = st.columns(2, gap="medium")
    with explanation:
        for paragraph in filter(None, (shown.lead, lesson.answer)):
            explain(paragraph)
        st.markdown(lesson.source)
    with exercise:
        with st.container():
            st.html(lesson.prediction.ask())
        explain(lesson.task)
        with st.container(), st.expander("What to notice", key=f"notice {name}"):
            st.html(lesson.prediction.tell())
            explain(lesson.to_notice)
    with st.container():
        if shown.caption:
            st.caption(shown.caption)
        if shown.notes:
            st.caption(link.literal(shown.notes))
        if shown.link:
            next_step(*shown.link)


def _turn_to(name: str) -> None:
    link.put(lesson=name, **dict.fromkeys(LESSON_SETTINGS))
