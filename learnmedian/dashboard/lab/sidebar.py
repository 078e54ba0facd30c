"""The Drift lab's sidebar: the choice of a scenario, and the selected cluster's or effect's fields.

With each gesture the browser sends every field's value, even values that the gesture before has
outdated, and Streamlit takes those for changes. So fields are keyed by the editor's `revision`, and
changes from an earlier revision are ignored.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.lab.document import Document
from learnmedian.dashboard.lab.editor import Editor
from learnmedian.dashboard.state import link, widgets
from learnmedian.dashboard.state.settings import BLANK, choose_workload, round_parameter
from learnmedian.dashboard.views.downloads import k_and_seed, scenario_button
from learnmedian.evaluation.settings import SCENARIO, Settings
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.effects import KINDS
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import (
    CLUSTER,
    ROUNDS,
    effect_parameters,
    from_link,
    numbers_of,
    read_scenario,
    write_scenario,
)


def choose_scenario(editor: Editor) -> None:
    """Draw the list of scenarios: the presets, and any of the visitor's own."""
    document = editor.document
    shown = document.preset or (SCENARIO if document.scenario["clusters"] else BLANK)
    names = {BLANK: "Nothing yet", SCENARIO: "Your scenario"}

    own = [BLANK] if shown == BLANK else []
    if link.text("scenario") or shown == SCENARIO:
        own.append(SCENARIO)

    def chosen(name: str) -> None:
        choose_workload(name)
        # The editor is told here and not through the URL, so that this list keeps the focus.
        if name in PRESETS:
            editor.edit(lambda _: Document.of(PRESETS[name][1], name))
        elif name == SCENARIO:
            editor.edit(lambda _: Document.of(from_link(link.text("scenario") or "")))

    widgets.choice(
        "Scenario",
        [*own, *PRESETS],
        shown,
        _current(editor, chosen),
        f"preset {editor.revision}",
        format_func=lambda name: names.get(name) or PRESETS[name][1]["name"],
    )


def show_selected(editor: Editor) -> None:
    """Draw the input fields of the selected cluster or effect, or a hint if none is selected."""
    found = editor.document.find(editor.selected)
    if not found:
        st.caption("Click a cluster, or a bar under Effects, to see its numbers here.")
        return
    (part, index), scenario = found, editor.document.scenario
    thing, numbers = scenario[part][index], numbers_of(scenario)

    key = f"{editor.selected} {editor.revision}"

    def set_field(name: str, value: object) -> None:
        fields = {name: value}
        _edit(
            editor, lambda old: old.edited(editing.set_fields(old.scenario, part, index, **fields))
        )

    change = _current(editor, set_field)
    if part == "clusters":
        st.markdown(f"**Cluster {numbers[index]}**, as it starts")
        _fields(CLUSTER, thing, change, key, numbers)
        widgets.choice(
            "Add an effect",
            [kind for kind in KINDS if kind != "steer"],  # which only a drag makes
            None,
            _current(editor, partial(_add_effect, editor, numbers[index])),
            f"new effect {key} {len(scenario['effects'])}",
            format_func=lambda kind: KINDS[kind].title,
            placeholder="Choose one",
        )
        return
    st.markdown(f"**{KINDS[thing['kind']].title}**, cluster {thing['cluster']}")
    cluster, *others = effect_parameters(thing["kind"], numbers, scenario["rounds"])
    _fields((*others, cluster), thing, change, key, numbers)
    if "path" in thing:
        stops = "; ".join(f"{x:g}, {y:g}" for x, y in thing["path"])
        bound = widgets.bound(f"stops {key}", stops, lambda text: change("path", _stops(text)))
        st.text_input("Stops, as x, y; x, y", stops, **bound)


def rounds_control(editor: Editor) -> None:
    """Draw the input for the scenario's number of rounds."""

    def changed(rounds: int) -> None:
        _edit(
            editor, lambda document: document.edited(editing.set_rounds(document.scenario, rounds))
        )

    widgets.field(
        ROUNDS,
        editor.document.scenario["rounds"],
        _current(editor, changed),
        f"scenario {editor.revision}",
    )


def file_controls(editor: Editor, settings: Settings) -> None:
    """Draw the button that downloads the scenario, and the uploader that loads one."""

    def loaded(files: list[tuple[str, bytes]]) -> None:
        _edit(editor, lambda _: Document.of(read_scenario(files[0][1])))
        editor.revision += 1

    with st.container():
        if editor.document.scenario["clusters"]:
            contents = write_scenario(editor.document.scenario)
            scenario_button(contents, "Save the scenario", k_and_seed(settings))
    widgets.file_drop(
        "Load a scenario",
        loaded,
        type="json",
        max_upload_size=1,
    )


def _current(editor: Editor, listener: Callable[..., None]) -> Callable[..., None]:
    """Wrap a listener so that it is ignored once the editor's revision has changed."""
    revision = editor.revision
    return lambda *values: listener(*values) if editor.revision == revision else None


def _fields(
    parameters: tuple[Parameter, ...],
    values: dict[str, Any],
    change: Callable[[str, object], None],
    key: str,
    numbers: list[int],
) -> None:
    for first in range(0, len(parameters), 2):
        for cell, each in zip(st.columns(2), parameters[first : first + 2], strict=False):
            with cell:
                name, changed = each.name, partial(change, each.name)
                if name in ("cluster", "other"):  # a list, since the numbers may have gaps
                    label, options = name.capitalize(), sorted(numbers)
                    widgets.choice(
                        label, options, values[name], changed, f"{key} {name}", help=each.help
                    )
                else:
                    widgets.field(each, values[name], changed, key)


def _add_effect(editor: Editor, number: int, kind: str) -> None:
    before = editor.document
    t = min(editor.round_map.edit_from(link.get(round_parameter())), before.scenario["rounds"] - 1)
    _edit(
        editor,
        lambda document: document.edited(editing.add_effect(document.scenario, kind, number, t)),
    )
    if editor.document is not before:
        editor.selected = editor.document.ids["effects"][-1]


def _edit(editor: Editor, change: Callable[[Document], Document]) -> None:
    before = editor.document
    editor.edit(change)
    if editor.document is not before:
        same_length = before.scenario["rounds"] == editor.document.scenario["rounds"]
        link.put(**editor.document.link, round=link.text("round") if same_length else None)


def _stops(text: str) -> object:
    """Parse a path typed as "x, y; x, y".

    Bad text is returned as it is, for the scenario's check to refuse.
    """
    try:
        return [
            [float(part) for part in stop.split(",")] for stop in text.split(";") if stop.strip()
        ]
    except ValueError:
        return text
