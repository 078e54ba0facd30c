"""A scenario whose clusters and effects have ids.

Numbers shift when something is removed, and the browser may speak of a thing before it has heard
of that. Ids stay, also through Undo. They are no part of the saved scenario.
"""

import secrets
import zlib
from dataclasses import dataclass, replace
from typing import Any, Self

from learnmedian.dashboard.settings import BLANK, SCENARIO
from learnmedian.workloads import editing
from learnmedian.workloads.scenario import Scenario, to_link

Part = str
"""Either "clusters" or "effects"."""


@dataclass(frozen=True)
class Sketch:
    """A scenario, with an id for each entry of its two parts. `preset` names it until an edit."""

    scenario: Scenario
    ids: dict[Part, tuple[str, ...]]
    preset: str = ""

    @classmethod
    def of(cls, scenario: Scenario, preset: str = "") -> Self:
        """The ids follow from the contents, so that a new session comes up with the same."""
        stamp = zlib.crc32(to_link(scenario).encode())
        ids = {
            part: tuple(f"{stamp:x} {part} {index}" for index in range(len(scenario[part])))
            for part in ("clusters", "effects")
        }
        return cls(scenario, ids, preset)

    @property
    def link(self) -> dict[str, Any]:
        """The settings that open it. `None` takes one out of the link."""
        if not self.scenario["clusters"]:
            return {"workload": None, "scenario": None, BLANK: self.scenario["rounds"]}
        if self.preset:
            return {"workload": self.preset, BLANK: None}
        return {"workload": SCENARIO, "scenario": to_link(self.scenario), BLANK: None}

    def find(self, id_: object) -> tuple[Part, int] | None:
        """Where the thing with this id is, if it still is."""
        return next(((p, ids.index(id_)) for p, ids in self.ids.items() if id_ in ids), None)

    def edited(self, scenario: Scenario, cluster: str = "") -> Self:
        """After an edit that removed nothing. A new cluster takes the id `cluster`."""
        ids = {}
        for part, known in self.ids.items():
            wanted = cluster * (part == "clusters")
            fresh = [wanted or secrets.token_hex(4) for _ in scenario[part][len(known) :]]
            ids[part] = (*known, *fresh)
        return replace(self, scenario=scenario, ids=ids, preset="")

    def without(self, part: Part, index: int) -> Self:
        """After removing an effect, or a cluster with its effects."""
        gone = {self.ids[part][index]}
        if part == "effects":
            scenario = editing.remove_effect(self.scenario, index)
        else:
            scenario = editing.remove_cluster(self.scenario, index + 1)
            pairs = zip(self.ids["effects"], self.scenario["effects"], strict=True)
            gone |= {id_ for id_, effect in pairs if editing.involves(effect, index + 1)}
        ids = {p: tuple(id_ for id_ in known if id_ not in gone) for p, known in self.ids.items()}
        return replace(self, scenario=scenario, ids=ids, preset="")
