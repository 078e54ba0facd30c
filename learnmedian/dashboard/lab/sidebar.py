"""The Drift lab's sidebar: the choice of a scenario, and the fields of the selected thing.

The browser sends every field's value with each gesture, also values that the gesture before has
outdated, and Streamlit takes those for changes. So each edition of the scenario has fields of its
own, and those of an earlier one are not listened to.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from learnmedian.dashboard import link, widgets
from learnmedian.dashboard.lab.desk import Desk
from learnmedian.dashboard.lab.sketch import Sketch
from learnmedian.dashboard.settings import BLANK, SCENARIO, choose_workload, round_parameter
from learnmedian.dashboard.views.takeaway import scenario_button
from learnmedian.workloads import editing
from learnmedian.workloads.effects import KINDS
from learnmedian.workloads.parameters import Parameter
from learnmedian.workloads.presets import PRESETS
from learnmedian.workloads.scenario import (
    CLUSTER,
    ROUNDS,
    effect_parameters,
    from_link,
    read_scenario,
    write_scenario,
)


def choose_scenario(desk: Desk) -> None:
    """The list of presets."""
    sketch = desk.sketch
    shown = sketch.preset or (SCENARIO if sketch.scenario["clusters"] else BLANK)
    names = {BLANK: "Nothing yet", SCENARIO: "Your scenario"}

    def chosen(name: str) -> None:
        choose_workload(name)
        # The desk hears of it from here and not from the link, so that this list keeps the focus.
        if name in PRESETS:
            desk.edit(lambda _: Sketch.of(PRESETS[name][1], name))
        elif name == SCENARIO:
            desk.edit(lambda _: Sketch.of(from_link(link.text("scenario") or "")))

    widgets.choice(
        "Scenario",
        [*[BLANK] * (shown == BLANK), *[SCENARIO] * bool(link.text("scenario")), *PRESETS],
        shown,
        _current(desk, chosen),
        f"preset {desk.edition}",
        format_func=lambda name: names.get(name) or PRESETS[name][1]["name"],
    )


def show_selected(desk: Desk) -> None:
    """The fields of the selected cluster or effect."""
    found = desk.sketch.find(desk.selected)
    if not found:
        st.caption("Click a cluster, or a bar under the charts, to see its numbers here.")
        return
    (part, index), scenario = found, desk.sketch.scenario
    thing = scenario[part][index]

    key = f"{desk.selected} {desk.edition}"

    def set_field(name: str, value: object) -> None:
        fields = {name: value}
        _edit(desk, lambda old: old.edited(editing.set_fields(old.scenario, part, index, **fields)))

    change = _current(desk, set_field)
    if part == "clusters":
        st.markdown(f"**Cluster {index + 1}**, as it starts")
        _fields(CLUSTER, thing, change, key)
        widgets.choice(
            "Add an effect",
            KINDS,
            None,
            _current(desk, partial(_add_effect, desk, index + 1)),
            f"new effect {key} {len(scenario['effects'])}",
            format_func=lambda kind: KINDS[kind].title,
            placeholder="Choose one",
        )
        return
    st.markdown(f"**{KINDS[thing['kind']].title}**, cluster {thing['cluster']}")
    cluster, *others = effect_parameters(
        thing["kind"], len(scenario["clusters"]), scenario["rounds"]
    )
    _fields((*others, cluster), thing, change, key)
    if thing["kind"] == "path":
        stops = "; ".join(f"{x:g}, {y:g}" for x, y in thing["path"])
        bound = widgets.bound(f"stops {key}", stops, lambda text: change("path", _stops(text)))
        st.text_input("Stops, as x, y; x, y", stops, **bound)


def rounds_control(desk: Desk) -> None:
    """The scenario's length."""

    def changed(rounds: int) -> None:
        _edit(desk, lambda sketch: sketch.edited(editing.set_rounds(sketch.scenario, rounds)))

    widgets.field(
        ROUNDS, desk.sketch.scenario["rounds"], _current(desk, changed), f"scenario {desk.edition}"
    )


def file_controls(desk: Desk) -> None:
    """Saving and loading."""

    def loaded(files: list[tuple[str, bytes]]) -> None:
        _edit(desk, lambda _: Sketch.of(read_scenario(files[0][1])))
        desk.edition += 1

    with st.container():
        if desk.sketch.scenario["clusters"]:
            scenario_button(write_scenario(desk.sketch.scenario), "Save the scenario")
    widgets.file_drop(
        "Load a scenario",
        loaded,
        type="json",
        max_upload_size=1,
    )


def _current(desk: Desk, listener: Callable[..., None]) -> Callable[..., None]:
    """The listener, for as long as this edition lasts."""
    edition = desk.edition
    return lambda *values: listener(*values) if desk.edition == edition else None


def _fields(
    parameters: tuple[Parameter, ...],
    values: dict[str, Any],
    change: Callable[[str, object], None],
    key: str,
) -> None:
    for first in range(0, len(parameters), 2):
        for cell, each in zip(st.columns(2), parameters[first : first + 2], strict=False):
            with cell:
                widgets.field(each, values[each.name], partial(change, each.name), key)


def _add_effect(desk: Desk, number: int, kind: str) -> None:
    before = desk.sketch
    t = min(desk.clock.edit_from(link.get(round_parameter())), before.scenario["rounds"] - 1)
    _edit(desk, lambda sketch: sketch.edited(editing.add_effect(sketch.scenario, kind, number, t)))
    if desk.sketch is not before:
        desk.selected = desk.sketch.ids["effects"][-1]


def _edit(desk: Desk, change: Callable[[Sketch], Sketch]) -> None:
    before = desk.sketch
    desk.edit(change)
    if desk.sketch is not before:
        same_length = before.scenario["rounds"] == desk.sketch.scenario["rounds"]
        link.put(**desk.sketch.link, round=link.text("round") if same_length else None)


def _stops(text: str) -> object:
    """The typed stops as numbers, or else as they are, for the scenario's check to refuse."""
    try:
        return [
            [float(part) for part in stop.split(",")] for stop in text.split(";") if stop.strip()
        ]
    except ValueError:
        return text
