"""Widgets for values that are stored elsewhere, such as in the URL, and that report changes.

Each widget is given its value twice. As the default, it is what the browser shows when it draws the
widget afresh, as on another page. Through the session state, it updates a widget that is on screen.
"""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from learnmedian.core.parameters import Parameter

Change = Callable[[Any], None]


def bound(key: str, value: object, on_change: Change) -> dict[str, Any]:
    """The `key` and `on_change` arguments that make a Streamlit widget show `value`.

    `on_change` is called with the widget's new value. The caller must also pass `value` as the
    widget's default.
    """
    # Only a difference is sent, since sending wipes out what the visitor is typing.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": forward(key, on_change)}


def forward(key: str, on_change: Change) -> Callable[[], None]:
    """A Streamlit callback that calls `on_change` with the value of the widget `key`.

    It does nothing if the widget has left the page. After a quick click the browser may still
    report such a widget, and Streamlit then runs its callback.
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
    """Draw a selectbox, or another `widget` such as `st.radio`, with `value` selected.

    A `value` of `None` selects nothing. `on_change` is called with each new choice.
    """
    listed = list(options)
    index = None if value is None else listed.index(value)

    def changed(new: object) -> None:
        if new is not None:  # `None` is no choice: the browser has not received the value yet
            on_change(new)

    widget(label, listed, index, **more, **bound(key, value, changed))


def several(
    label: str, options: Iterable[str], value: list[str], on_change: Change, key: str, **more: Any
) -> None:
    """Draw a multiselect with `value` selected. `on_change` is called with each new list."""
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
    """Draw the widget for a parameter, showing `value`. `on_change` gets each new value.

    A parameter with choices gets a selectbox, or a row of buttons if `buttons`. Any other gets a
    number input. `key` tells apart widgets for parameters of the same name. An empty `label` means
    the parameter's name.
    """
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


def dial(
    parameter: Parameter, stops: Iterable[float], value: float, on_change: Change, label: str
) -> None:
    """Draw a slider with these evenly spaced stops, and one more for `value` if it is not one."""
    more = bound(f"dial {parameter.name}", value, on_change)
    options = sorted({*stops, value})
    st.select_slider(label, options, value, "{:g}".format, help=parameter.help, **more)


def folded(label: str, key: str, contents: Callable[[], object]) -> None:
    """Draw an expander, and call `contents` to fill it only while it is open.

    A browser draws a closed expander's contents too, which is slow for formulas and code.
    """
    with (panel := st.expander(label, key=key, on_change="rerun")):
        if panel.open:
            contents()


def slot(parent: Any, is_used: bool) -> DeltaGenerator:
    """A container in `parent`, or else an empty place, which removes at once what stood there."""
    place: DeltaGenerator = parent.container() if is_used else parent.empty()
    return place


def file_drop(label: str, on_files: Callable[[list[tuple[str, bytes]]], None], **more: Any) -> None:
    """Draw an uploader that passes (name, contents) pairs to `on_files`, and then empties itself.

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
