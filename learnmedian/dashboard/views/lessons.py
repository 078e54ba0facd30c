"""Lessons: a question, a live figure, something to try and what to notice."""

import streamlit as st

from learnmedian.dashboard import controls, link, widgets
from learnmedian.dashboard.lessons.catalog import LESSONS, MOVED
from learnmedian.dashboard.terms import GLOSSARY, explain
from learnmedian.dashboard.views.guarantee import show_guarantee
from learnmedian.workloads.parameters import Parameter

LESSON = Parameter(
    "lesson",
    next(iter(LESSONS)),
    "Each takes about two minutes, and has its own link.",
    choices=tuple(LESSONS),
)
_SETTINGS = ("try", "with")  # the link's names for a lesson's first and second control


def show() -> None:
    """The page."""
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
        lesson.figure(*chosen)
    with st.container(key=f"notice-{name}"), st.expander("Notice", key=f"notice {name}"):
        explain(lesson.to_notice)
    with st.container(horizontal=True):
        for word, step in (("Back", -1), ("Next", 1)):
            if 0 <= (place := names.index(name) + step) < len(names):
                label = f"{word}: {LESSONS[names[place]].question}"
                st.button(label, on_click=_turn_to, args=(names[place],))
    show_guarantee()


def _turn_to(name: str) -> None:
    link.put(lesson=name, moves=None, **dict.fromkeys(_SETTINGS))
