"""Lessons: a question, a live figure, something to try and what to notice."""

import streamlit as st

from learnmedian.dashboard import controls, link, widgets
from learnmedian.dashboard.lessons.catalog import GLOSSARY, LESSONS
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
            help=LESSON.help,
        )
        with st.expander("Glossary"):
            st.markdown("\n\n".join(f"**{term}.** {meaning}" for term, meaning in GLOSSARY.items()))
    st.subheader(lesson.question, anchor=False)
    st.markdown(lesson.answer)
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
    left, right = st.columns([1, 2], gap="medium")
    left.markdown(f"**Try.** {lesson.to_try}")
    right.markdown(f"**Notice.** {lesson.to_notice}")
    show_guarantee()
    if name != names[-1]:
        following = names[names.index(name) + 1]
        st.button(
            f"Next: {LESSONS[following].question}",
            on_click=_turn_to,
            args=(following,),
            help="Go on to the next lesson.",
        )


def _turn_to(name: str) -> None:
    link.put(lesson=name, moves=None, **dict.fromkeys(_SETTINGS))
