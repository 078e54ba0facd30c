"""Settings in the URL's query. It is their only store, so reload, Back and shared links work."""

import re
from typing import Any

import streamlit as st

from learnmedian.core.parameters import Parameter


def open_link(bare: dict[str, str]) -> None:
    """Read the URL at the start of a page. If it has no query at all, `bare` is used as one."""
    st.session_state["link defaults"] = bare
    st.session_state["link"] = st.query_params.to_dict() or bare
    st.session_state["rejected"] = {}


def defaults() -> dict[str, str]:
    """The settings that this page uses if its URL has no query."""
    bare: dict[str, str] = st.session_state["link defaults"]
    return bare


def current() -> dict[str, str]:
    """All the settings, as the URL has them."""
    return dict(st.session_state["link"])


def text(name: str) -> str | None:
    """A setting's text in the URL, or `None`."""
    value: str | None = st.session_state["link"].get(name)
    return value


def get(parameter: Parameter) -> Any:
    """A setting's value. A bad one gives the default, and a notice."""
    spelled = text(parameter.name)
    try:
        return parameter.default if spelled is None else parameter.parse(spelled)
    except ValueError as error:
        reject(parameter.name, f"{error} Using {parameter.to_text(parameter.default)} instead.")
        return parameter.default


def reject(name: str, reason: str) -> None:
    """Note that a setting in the URL cannot be used."""
    st.session_state["rejected"][name] = f"From the link: {reason}"


def withdraw(name: str) -> None:
    """Drop the notice about a setting that this page does not use."""
    st.session_state["rejected"].pop(name, None)


def notices() -> list[str]:
    """A message for each setting in the URL that was rejected."""
    return list(st.session_state["rejected"].values())


def put(**values: object) -> None:
    """Change settings. `None` removes one.

    This builds on the last link that the page knew of and not on the browser's, which may
    not have heard of the change before.
    """
    st.session_state["link"] = changed(st.session_state.get("link", {}), **values)
    st.query_params.from_dict(st.session_state["link"])


def changed(link: dict[str, str], **values: object) -> dict[str, str]:
    """A link with some settings changed."""
    return {name: str(value) for name, value in (link | values).items() if value is not None}


def carried(*own: str) -> dict[str, str]:
    """The settings to take to another page: all but the rejected ones and those named here."""
    left_out = {*own, *st.session_state["rejected"]}
    return {name: value for name, value in st.session_state["link"].items() if name not in left_out}


def literal(words: object) -> str:
    """Escape text so that Streamlit's Markdown shows it literally. Use it for all users' text."""
    # Escapes stop markup. Only an invisible joiner stops bare addresses and :icons:.
    parted = re.sub(r"(:(?=\S)|@|www(?=\.))", "\\1\u2060", str(words), flags=re.I)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", parted)
