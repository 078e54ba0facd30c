"""Settings in the URL's query, which the code calls the link.

The query is their only store, so reload, Back and shared links work.
"""

import re
from typing import Any

import streamlit as st

from learnmedian.core.parameters import Parameter

SLIDER = "slider"
"""The place of Inside a round's slider. The browser writes it, and any other change removes it."""


def open_link(bare: dict[str, str]) -> None:
    """Read the URL's query into the session, at the start of a page.

    If the URL has no query, or only one for presenting mode, the settings in `bare` are used.
    """
    st.session_state["link defaults"] = bare
    st.session_state["link"] = st.query_params.to_dict()
    if st.session_state["link"].keys() <= {"present"}:
        st.session_state["link"] = bare | st.session_state["link"]
    st.session_state["rejected"], st.session_state["withdrawn"] = {}, set()


def defaults() -> dict[str, str]:
    """The settings that this page uses if its URL has no query."""
    bare: dict[str, str] = st.session_state["link defaults"]
    return bare


def current() -> dict[str, str]:
    """A copy of the URL's query: each setting's name and its unparsed text."""
    return dict(st.session_state["link"])


def text(name: str) -> str | None:
    """A setting's text in the URL, or `None`."""
    value: str | None = st.session_state["link"].get(name)
    return value


def names(name: str) -> list[str] | None:
    """The distinct items of a comma-separated setting, or `None` if the URL lacks it."""
    spelled = text(name)
    return None if spelled is None else list(dict.fromkeys(filter(None, spelled.split(","))))


def get(parameter: Parameter) -> Any:
    """A setting's parsed value from the URL, or its default if the URL lacks it.

    A bad value also gives the default, and a warning on the page.
    """
    spelled = text(parameter.name)
    try:
        return parameter.default if spelled is None else parameter.parse(spelled)
    except ValueError as error:
        reject(parameter.name, f"{error} Using {parameter.to_text(parameter.default)} instead.")
        return parameter.default


def reject(name: str, reason: str) -> None:
    """Record that the setting `name` in the URL cannot be used, so that the page shows `reason`."""
    if name not in st.session_state["withdrawn"]:
        st.session_state["rejected"][name] = f"From the link: {reason}"


def is_rejected(name: str) -> bool:
    """Whether the page already has a notice on this setting."""
    return name in st.session_state["rejected"]


def withdraw(name: str) -> None:
    """Show no warning on a setting that this page does not use, or reads in its own way."""
    st.session_state["withdrawn"].add(name)
    st.session_state["rejected"].pop(name, None)


def notices() -> list[str]:
    """A message for each setting in the URL that was rejected."""
    return list(st.session_state["rejected"].values())


def put(**values: object) -> None:
    """Set parameters in the URL's query, and keep the others. A value of `None` removes one.

    This builds on the session's copy of the query and not on the browser's, which may not have the
    previous change yet.
    """
    st.session_state["link"] = changed(st.session_state.get("link", {}), **values | {SLIDER: None})
    st.query_params.from_dict(st.session_state["link"])


def read_as(**values: str) -> None:
    """Treat an earlier release's link as if it had these settings. The next `put` writes them."""
    st.session_state["link"] |= values


def ignore(name: str) -> None:
    """Treat the link as if it lacked this setting. The next `put` removes it."""
    st.session_state["link"].pop(name, None)


def changed(link: dict[str, str], **values: object) -> dict[str, str]:
    """A copy of the query `link` with these values set as text. A value of `None` removes one."""
    return {name: str(value) for name, value in (link | values).items() if value is not None}


def carried(*own: str) -> dict[str, str]:
    """The query parameters for a link to another page: all but rejected ones and those in `own`."""
    left_out = {*own, SLIDER, *st.session_state["rejected"]}
    return {name: value for name, value in st.session_state["link"].items() if name not in left_out}


def literal(words: object) -> str:
    """Escape text so that Streamlit's Markdown shows it literally. Use it for all users' text."""
    # Escapes stop markup. Only an invisible joiner stops bare addresses and :icons:.
    parted = re.sub(r"(:(?=\S)|@|www(?=\.))", "\\1\u2060", str(words), flags=re.I)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", parted)
