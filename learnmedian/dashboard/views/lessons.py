"""Lessons: a question, a prediction, a live figure, something to try and what to notice."""

from collections.abc import Mapping

import streamlit as st

from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.component import SUBJECT, play
from learnmedian.dashboard.page import is_presenting, page_link
from learnmedian.dashboard.state import cache, link, widgets
from learnmedian.dashboard.state.settings import LESSON_SETTINGS
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.controls import explain, show_guarantee
from learnmedian.lessons.catalog import LESSONS, MOVED
from learnmedian.lessons.course import COURSE
from learnmedian.lessons.further import FURTHER
from learnmedian.lessons.glossary import GLOSSARY
from learnmedian.lessons.lesson import Lesson, Shown

LESSON = Parameter(
    "lesson",
    next(iter(LESSONS)),
    "Each takes a few minutes, and has its own link.",
    choices=tuple(LESSONS),
)
_CONTROLS, _POSITION = LESSON_SETTINGS[:2], LESSON_SETTINGS[2]

# Each lesson starts at its top, and the focus goes along from the button at the foot of the last.
_TO_THE_TOP = """
document.querySelector("[data-testid=stMain]").scrollTo(0, 0);
if (document.activeElement.closest(".st-key-onward")) {
  document.querySelector(".st-key-Next button").focus({ preventScroll: true });
}"""


def show() -> None:
    """Draw the Lessons page."""
    name = link.get(LESSON)
    name = MOVED.get((name, link.text("try") or ""), name)
    lesson = LESSONS[name]
    st.session_state[SUBJECT] = lesson.question
    with st.sidebar:
        _show_contents(name)
        # The script runs again whenever its text changes.
        st.html(f"<script>{_TO_THE_TOP} // {name}</script>", unsafe_allow_javascript=True)
    _show_heading(name)
    with st.container():
        if not is_presenting():  # a lecturer says this part
            explain(lesson.answer)
    with st.container(key="prediction"):
        if lesson.prediction:
            st.html(lesson.prediction.ask())
    explain(f"**Try.** {lesson.to_try}")
    _show_figure(lesson.figure(cache.get_run, *_choices(name, lesson)))
    with st.container(), st.expander("What to notice", key=f"notice {name}"):
        if lesson.prediction:
            st.html(lesson.prediction.tell())
        explain(lesson.to_notice)
    following = _neighbour(name, 1)
    words = "Going further" if name in COURSE and following in FURTHER else "Next"
    label = f"{words}: {LESSONS[following].question}"
    st.button(label, "onward", on_click=_turn_to, args=(following,))
    if following in FURTHER or name in FURTHER:  # until the last step its words would mean little
        show_guarantee()


def _show_contents(name: str) -> None:
    parts: dict[str, Mapping[str, Lesson]] = {"The course": COURSE, "Going further": FURTHER}
    for label, lessons in parts.items():
        chosen = name if name in lessons else None
        widgets.choice(label, lessons, chosen, _turn_to, label, st.radio, format_func=_title)
    with st.expander("Glossary"):
        st.markdown("\n\n".join(f"**{term}.** {meaning}" for term, meaning in GLOSSARY.items()))


def _show_heading(name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.subheader(_title(name), anchor=False)
        both = st.container(horizontal=True, width="content", gap="xsmall")
        for word, step in (("Back", -1), ("Next", 1)):
            both.button(word, word, on_click=_turn_to, args=(_neighbour(name, step),))


def _choices(name: str, lesson: Lesson) -> list[str]:
    """Draw the lesson's controls, and return what is chosen in each."""
    chosen = []
    with st.container(horizontal=True, vertical_alignment="center"):
        for setting, (label, choices) in zip(_CONTROLS, lesson.controls.items(), strict=False):
            st.markdown(f"{label}:", width="content")
            parameter = Parameter(setting, choices[0], lesson.to_try, choices=choices)
            looks = {"label": label, "buttons": True, "label_visibility": "collapsed"}
            chosen.append(controls.control(parameter, [_POSITION], key=name, **looks))
    return chosen


def _show_figure(shown: Shown) -> None:
    with st.container():
        if shown.lead:
            explain(shown.lead)
    play(shown.reel, tool=shown.tool, position=_POSITION)
    with st.container():
        if shown.columns:
            for column, text in zip(st.columns(len(shown.columns)), shown.columns, strict=True):
                column.markdown(text)
        if shown.caption:
            st.caption(shown.caption)
        if shown.notes:
            st.caption(link.literal(shown.notes))
        if shown.link:
            page, label, settings = shown.link
            kept = {"present": "on"} if is_presenting() else {}
            page_link(page, label, settings | kept, icon=":material/arrow_forward:")


def _title(name: str) -> str:
    question = LESSONS[name].question
    return f"{list(COURSE).index(name) + 1} · {question}" if name in COURSE else question


def _neighbour(name: str, step: int) -> str:
    """The lesson before or after this one. The last leads back to the first."""
    names = list(LESSONS)
    return names[(names.index(name) + step) % len(names)]


def _turn_to(name: str) -> None:
    link.put(lesson=name, **dict.fromkeys(LESSON_SETTINGS))
