"""Lessons: a question, a live figure, something to try and what to notice."""

import streamlit as st

from learnmedian.dashboard import controls, link
from learnmedian.dashboard.lessons.catalog import GLOSSARY, LESSONS
from learnmedian.workloads.parameters import Parameter

LESSON = Parameter(
    "lesson",
    next(iter(LESSONS)),
    "Each takes about two minutes, and has its own link.",
    choices=tuple(LESSONS),
)


def show() -> None:
    """The page."""
    names, name = list(LESSONS), link.get(LESSON)
    lesson = LESSONS[name]
    with st.sidebar:
        st.radio(
            "Lessons",
            names,
            format_func=lambda each: f"{names.index(each) + 1} · {LESSONS[each].question}",
            help=LESSON.help,
            **controls.bound("lesson", name, _turn_to),
        )
        with st.expander("Glossary"):
            st.markdown("\n\n".join(f"**{term}.** {meaning}" for term, meaning in GLOSSARY.items()))
    st.subheader(lesson.question, anchor=False)
    st.markdown(lesson.answer)
    choice = ""
    with st.container(horizontal=True, vertical_alignment="center"):
        if lesson.control:
            st.markdown(f"{lesson.control}:", width="content")
            parameter = Parameter("try", lesson.choices[0], lesson.to_try, choices=lesson.choices)
            choice = controls.control(
                parameter,
                key=name,
                label=lesson.control,
                buttons=True,
                label_visibility="collapsed",
            )
    with st.container():
        lesson.figure(choice)
    left, right = st.columns([1, 2], gap="medium")
    left.markdown(f"**Try.** {lesson.to_try}")
    right.markdown(f"**Notice.** {lesson.to_notice}")
    if name != names[-1]:
        following = names[names.index(name) + 1]
        st.button(
            f"Next: {LESSONS[following].question}",
            on_click=_turn_to,
            args=(following,),
            help="Go on to the next lesson.",
        )


def _turn_to(name: str) -> None:
    link.put(**{"lesson": name, "try": None, "moves": None})
