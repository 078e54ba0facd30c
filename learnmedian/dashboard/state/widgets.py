"""Widgets for values that are stored elsewhere, such as in the link, and that report changes.

Each widget is given its value twice. As the default, it is what the browser shows when it draws the
widget afresh, as on another page. Through the session state, it updates a widget that is on screen.
"""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from learnmedian.core.parameters import Parameter

Change = Callable[[Any], None]


def bound(key: str, value: object, on_change: Change) -> dict[str, Any]:
    """The arguments that tie a widget to `value`. The caller also passes that as the default."""
    # Only a difference is sent, since sending wipes out what the visitor is typing.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": forward(key, on_change)}


def forward(key: str, on_change: Change) -> Callable[[], None]:
    """A callback that passes a widget's value on, unless the widget has left the page.

    After a quick click the browser may still report one that has, and Streamlit then calls it.
    """
    return lambda: on_change(st.session_state[key]) if key in st.session_state else None


def choice(
    label: str,
    options: Iterable[Any],
    value: object,
    on_change: Change,
    key: str,
    widget: Callable[..., object] = st.selectbox,
    **more: Any,
) -> None:
    """A selectbox, or another `widget` such as `st.radio`, for one of the options or none."""
    listed = list(options)
    index = None if value is None else listed.index(value)

    def changed(new: object) -> None:
        if new is not None:  # `None` is no choice: the browser has not received the value yet
            on_change(new)

    widget(label, listed, index, **more, **bound(key, value, changed))


def several(
    label: str, options: Iterable[str], value: list[str], on_change: Change, key: str, **more: Any
) -> None:
    """A multiselect for any of the options."""
    st.multiselect(label, list(options), value, **more, **bound(key, value, on_change))


def field(
    parameter: Parameter,
    value: Any,
    on_change: Change,
    key: str = "",
    label: str = "",
    buttons: bool = False,
    **more: Any,
) -> None:
    """The widget for a parameter: a list or a row of `buttons` for choices, else a number."""
    label = label or (
        "k" if parameter.name == "k" else parameter.name.replace("_", " ").capitalize()
    )
    key, more["help"] = f"field {key} {parameter.name}", parameter.help
    if parameter.choices and not buttons:
        text = parameter.to_text(value)
        texts = dict.fromkeys([*parameter.choices, text])
        choice(
            label, texts, text, on_change, key, accept_new_options=parameter.accepts_more, **more
        )
        return
    more |= bound(key, value, on_change)
    if parameter.choices:
        st.segmented_control(
            label, parameter.choices, default=value, required=True, wrap=True, **more
        )
    elif parameter.whole:
        st.number_input(label, int(parameter.low), int(parameter.high), value, **more)
    else:
        low, high = float(parameter.low), float(parameter.high)
        st.number_input(label, low, high, float(value), _step(parameter), "%g", **more)


def folded(label: str, key: str, contents: Callable[[], object]) -> None:
    """An expander that is filled only while it is open.

    A browser draws a closed one's contents too, and formulas and code take it long.
    """
    with (panel := st.expander(label, key=key, on_change="rerun")):
        if panel.open:
            contents()


def file_drop(label: str, on_files: Callable[[list[tuple[str, bytes]]], None], **more: Any) -> None:
    """An uploader that hands its files' names and contents over, and is then empty again.

    Streamlit's own list of files would outlast a lost session, and be gone after a change of page.
    """
    taken = st.session_state.setdefault(f"{label} taken", 0)
    key = f"{label} {taken}"

    def arrived(files: Any) -> None:
        if files:
            st.session_state[f"{label} taken"] += 1
            listed = files if isinstance(files, list) else [files]
            on_files([(file.name, file.getvalue()) for file in listed])

    st.file_uploader(label, key=key, on_change=forward(key, arrived), **more)


def _step(parameter: Parameter) -> float:
    if parameter.high >= 1000 or parameter.default >= 3:
        return 1.0
    return 0.5 if parameter.default >= 1 else 0.01
