"""Lessons: a question, a live figure, something to try and what to notice."""

import streamlit as st

from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.component import play
from learnmedian.dashboard.state import cache, link, widgets
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.controls import explain, show_guarantee
from learnmedian.lessons.catalog import LESSONS, MOVED
from learnmedian.lessons.glossary import GLOSSARY
from learnmedian.lessons.lesson import Context, Shown

LESSON = Parameter(
    "lesson",
    next(iter(LESSONS)),
    "Each takes about two minutes, and has its own link.",
    choices=tuple(LESSONS),
)
_SETTINGS = ("try", "with")  # the URL's names for a lesson's first and second control


def show() -> None:
    """Draw the Lessons page."""
    names, name = list(LESSONS), link.get(LESSON)
    name = MOVED.get((name, link.text("try") or ""), name)
    lesson = LESSONS[name]
    with st.sidebar:
        widgets.choice(
            "Lessons",
            names,
            name,
            _turn_to,
            "lesson",
            st.radio,
            format_func=lambda each: f"{names.index(each) + 1} · {LESSONS[each].question}",
        )
        with st.expander("Glossary"):
            st.markdown("\n\n".join(f"**{term}.** {meaning}" for term, meaning in GLOSSARY.items()))
    # Each lesson starts at its top. The script runs again whenever its text changes.
    scroll = f"document.querySelector('[data-testid=stMain]').scrollTo(0, 0) // {name}"
    with st.sidebar:
        st.html(f"<script>{scroll}</script>", unsafe_allow_javascript=True)
    st.subheader(lesson.question, anchor=False)
    explain(f"{lesson.answer}\n\n**Try.** {lesson.to_try}")
    chosen = []
    with st.container(horizontal=True, vertical_alignment="center"):
        for setting, (label, choices) in zip(_SETTINGS, lesson.controls.items(), strict=False):
            st.markdown(f"{label}:", width="content")
            parameter = Parameter(setting, choices[0], lesson.to_try, choices=choices)
            chosen.append(
                controls.control(
                    parameter, key=name, label=label, buttons=True, label_visibility="collapsed"
                )
            )
    with st.container():
        context = Context(cache.get_run, link.current(), st.session_state)
        _show_figure(lesson.figure(context, *chosen))
    with st.container(key=f"notice-{name}"), st.expander("Notice", key=f"notice {name}"):
        explain(lesson.to_notice)
    with st.container(horizontal=True):
        for word, step in (("Back", -1), ("Next", 1)):
            if 0 <= (place := names.index(name) + step) < len(names):
                label = f"{word}: {LESSONS[names[place]].question}"
                st.button(label, on_click=_turn_to, args=(names[place],))
    show_guarantee()


def _show_figure(shown: Shown) -> None:
    for name, reason in shown.rejected.items():
        link.reject(name, reason)
    if shown.buttons:
        with st.container(horizontal=True):
            for label, changes in shown.buttons.items():
                st.button(label, on_click=link.put, kwargs=changes)
    play(shown.reel, tool=shown.tool, on_message=shown.on_message)
    if shown.columns:
        for column, text in zip(st.columns(len(shown.columns)), shown.columns, strict=True):
            column.markdown(text)
    if shown.caption:
        st.caption(shown.caption)
    if shown.notes:
        st.caption(link.literal(shown.notes))


def _turn_to(name: str) -> None:
    link.put(lesson=name, moves=None, **dict.fromkeys(_SETTINGS))
