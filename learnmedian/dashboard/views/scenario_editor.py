"""The Drift lab's controls for a scenario. Every edit goes into the link."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from learnmedian.dashboard import link, widgets
from learnmedian.dashboard.settings import SCENARIO, choose_workload
from learnmedian.dashboard.views.takeaway import scenario_button
from learnmedian.workloads import editing
from learnmedian.workloads.effects import KINDS
from learnmedian.workloads.presets import PRESETS
from learnmedian.workloads.scenario import (
    CLUSTER,
    ROUNDS,
    Scenario,
    effect_parameters,
    read_scenario,
    to_link,
    write_scenario,
)

_BLANK, _UNDO_STEPS = "blank", 30


class Editor:
    """Controls for one scenario. An edit that is refused leaves it as it was."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._history: list[str] = st.session_state.setdefault("scenario history", [])

    def apply(self, edit: Callable[..., Scenario], *arguments: Any, **also: str) -> None:
        """Make an edit, and with it change the settings in `also`."""
        try:
            edited = edit(self.scenario, *arguments)
        except ValueError as error:
            st.session_state["scenario problem"] = f"{error} The scenario is unchanged."
            return
        self._history[:] = [*self._history, to_link(self.scenario)][-_UNDO_STEPS:]
        kept = link.text("round") if edited["rounds"] == self.scenario["rounds"] else None
        self.scenario = edited
        choose_workload(SCENARIO, scenario=to_link(edited), round=kept, **also)

    def show_problem(self) -> None:
        """Why the last edit was refused, if it was."""
        if problem := st.session_state.pop("scenario problem", ""):
            st.error(link.literal(problem))

    def show_undo(self) -> None:
        """The button that takes the last edit back."""
        st.button(
            "Undo",
            help="Take back the last edit.",
            disabled=not self._history,
            on_click=lambda: choose_workload(SCENARIO, scenario=self._history.pop()),
        )

    def choose_start(self, workload: str) -> None:
        """The choice of a preset, or of a blank plane to sketch on."""

        def chosen(name: str) -> None:
            if name == _BLANK:
                self.apply(lambda _: editing.blank(), tool="path")
            else:
                choose_workload(name)

        names = {_BLANK: "Start again with one cluster", SCENARIO: "Your scenario"}
        widgets.choice(
            "Scenario",
            [*[SCENARIO] * bool(link.text("scenario")), *PRESETS, _BLANK],
            workload,
            chosen,
            "preset",
            format_func=lambda name: names.get(name) or PRESETS[name][1]["name"],
            help="Start from a preset. Any edit makes it your own.",
        )

    def show(self) -> None:
        """The length, then a folded panel for each cluster and each effect."""
        clusters = self.scenario["clusters"]
        widgets.field(
            ROUNDS, self.scenario["rounds"], partial(self.apply, editing.set_rounds), "scenario"
        )
        # A panel stays open only while it keeps its place, so each list has a box of its own.
        box = st.container()
        for index, cluster in enumerate(clusters):
            with box.expander(f"Cluster {index + 1}", key=f"cluster {index}"):
                for parameter in CLUSTER:
                    change = partial(
                        self.apply, editing.set_field, "clusters", index, parameter.name
                    )
                    widgets.field(parameter, cluster[parameter.name], change, f"cluster {index}")
                self._button(
                    "Remove this cluster",
                    editing.remove_cluster,
                    index + 1,
                    disabled=len(clusters) == 1,
                )
        self._button("Add a cluster", editing.add_cluster)
        box = st.container()
        for index, effect in enumerate(self.scenario["effects"]):
            title = f"{KINDS[effect['kind']].title}, cluster {effect['cluster']}"
            with box.expander(title, key=f"effect {index}"):
                self._show_effect(index, effect)
        widgets.choice(
            "Add an effect",
            KINDS,
            None,
            partial(self.apply, editing.add_effect),
            "new effect",
            format_func=lambda kind: KINDS[kind].title,
            placeholder="Choose one",
            help="Effects combine, and each has its own cluster, start and end.",
        )

    def show_files(self) -> None:
        """Saving and loading."""
        scenario_button(write_scenario(self.scenario), "Save the scenario")
        widgets.file_drop(
            "Load a scenario",
            lambda _, data: self.apply(lambda _: read_scenario(data)),
            type="json",
            max_upload_size=1,
            help="A JSON file that was saved here.",
        )

    def _show_effect(self, index: int, effect: dict[str, Any]) -> None:
        scenario, kind = self.scenario, effect["kind"]
        change = partial(self.apply, editing.set_field, "effects", index)
        for parameter in effect_parameters(kind, len(scenario["clusters"]), scenario["rounds"]):
            name = parameter.name
            widgets.field(parameter, effect[name], partial(change, name), f"effect {index} {kind}")
        if kind == "path":
            stops = "; ".join(f"{x:g}, {y:g}" for x, y in effect["path"])
            st.text_input(
                "Stops",
                stops,
                help="The places it passes, as x, y; x, y and so on.",
                **widgets.bound(f"stops {index}", stops, lambda text: change("path", _stops(text))),
            )
        self._button("Remove this effect", editing.remove_effect, index)

    def _button(
        self, label: str, edit: Callable[..., Scenario], *arguments: int, disabled: bool = False
    ) -> None:
        st.button(
            label,
            f"{label} {arguments}",
            on_click=self.apply,
            args=(edit, *arguments),
            disabled=disabled,
            help="Undo, above the map, takes this back.",
        )


def _stops(text: str) -> object:
    """The typed stops as numbers, or else as they are, for the scenario's check to refuse."""
    try:
        return [
            [float(part) for part in stop.split(",")] for stop in text.split(";") if stop.strip()
        ]
    except ValueError:
        return text
