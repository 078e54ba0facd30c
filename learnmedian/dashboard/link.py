"""The URL is the one home of every setting, so reload, back and shared links all work alike."""

import re
from typing import Any

import streamlit as st

from learnmedian.workloads.parameters import Parameter


def open_link(bare: dict[str, str]) -> None:
    """Take up the URL at the start of a page. One with no settings at all stands for `bare`."""
    st.session_state["opening"] = bare
    st.session_state["link"] = st.query_params.to_dict() or bare
    st.session_state["rejected"] = {}


def opening() -> dict[str, str]:
    """The settings that this page's bare URL stands for."""
    bare: dict[str, str] = st.session_state["opening"]
    return bare


def text(name: str) -> str | None:
    """A setting as the URL spells it."""
    value: str | None = st.session_state["link"].get(name)
    return value


def get(parameter: Parameter) -> Any:
    """A setting's value. A bad one gives the default, and a notice."""
    spelled = text(parameter.name)
    try:
        return parameter.default if spelled is None else parameter.parse(spelled)
    except ValueError as error:
        reject(parameter.name, f"{error} Using {parameter.default} instead.")
        return parameter.default


def reject(name: str, reason: str) -> None:
    """Note that a setting in the URL cannot be used."""
    st.session_state["rejected"][name] = f"From the link: {reason}"


def withdraw(name: str) -> None:
    """Drop the notice about a setting that this page does not use."""
    st.session_state["rejected"].pop(name, None)


def notices() -> list[str]:
    """What was wrong with the URL."""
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
    """The link without its bad settings and without these, for going to another page."""
    left_out = {*own, *st.session_state["rejected"]}
    return {name: value for name, value in st.session_state["link"].items() if name not in left_out}


def literal(words: object) -> str:
    """Text that Streamlit's Markdown shows as it is. It may hold a user's names and cells."""
    # Escapes stop markup. Only an invisible joiner stops bare addresses and :icons:.
    parted = re.sub(r"(:(?=\S)|@|www(?=\.))", "\\1\u2060", str(words), flags=re.I)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", parted)
