"""The document that the Drift lab edits: a scenario whose clusters and effects have stable ids.

Indices shift when something is removed, and the browser may send a gesture before it has heard of
the removal. Ids stay the same, also through Undo. They are not saved with the scenario.
"""

import secrets
import zlib
from dataclasses import dataclass, replace
from typing import Any, Self

from learnmedian.dashboard.state.settings import BLANK
from learnmedian.evaluation.settings import SCENARIO
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.schema import Scenario, numbers_of, to_link

Part = str
"""Either "clusters" or "effects"."""


@dataclass(frozen=True)
class Document:
    """A scenario with an id for each cluster and effect.

    `ids` lists them in the scenario's order. `preset` is the name of the built-in scenario that
    this is, or "" once it is edited or if it is the visitor's own. `origin` is a hash of the
    scenario before any edit. The map keeps its view for as long as that stays the same.
    """

    scenario: Scenario
    ids: dict[Part, tuple[str, ...]]
    origin: str
    preset: str = ""

    @classmethod
    def of(cls, scenario: Scenario, preset: str = "") -> Self:
        """A new document. Its ids come from a hash, so a new session gets the same ones."""
        origin = f"{zlib.crc32(to_link(scenario).encode()):x}"
        ids = {
            part: tuple(f"{origin} {part} {index}" for index in range(len(scenario[part])))
            for part in ("clusters", "effects")
        }
        return cls(scenario, ids, origin, preset)

    @property
    def link(self) -> dict[str, Any]:
        """The query parameters to set in the URL to open this document. `None` removes one."""
        if not self.scenario["clusters"]:
            return {"workload": None, "scenario": None, BLANK: self.scenario["rounds"]}
        if self.preset:
            return {"workload": self.preset, BLANK: None, "rounds": None}
        return {
            "workload": SCENARIO,
            "scenario": to_link(self.scenario),
            BLANK: None,
            "rounds": None,
        }

    def find(self, id_: object) -> tuple[Part, int] | None:
        """The part and index of the cluster or effect with this id, or `None` if it is gone."""
        return next(((p, ids.index(id_)) for p, ids in self.ids.items() if id_ in ids), None)

    def edited(self, scenario: Scenario, cluster: str = "") -> Self:
        """A copy of the document that holds `scenario`, an edited version of its own scenario.

        The edit may change or append clusters and effects, but not remove any: `without` does that.
        Existing ids are kept. An appended cluster gets the id `cluster`, or a random one if that is
        "", and appended effects get random ids.
        """
        ids = {}
        for part, known in self.ids.items():
            wanted = cluster if part == "clusters" else ""
            fresh = [wanted or secrets.token_hex(4) for _ in scenario[part][len(known) :]]
            ids[part] = (*known, *fresh)
        return replace(self, scenario=scenario, ids=ids, preset="")

    def without(self, part: Part, index: int) -> Self:
        """A copy without the effect or the cluster at `index` (from 0) of `part`.

        A cluster's effects are removed with it.
        """
        gone = {self.ids[part][index]}
        if part == "effects":
            scenario = editing.remove_effect(self.scenario, index)
        else:
            number = numbers_of(self.scenario)[index]
            scenario = editing.remove_cluster(self.scenario, number)
            pairs = zip(self.ids["effects"], self.scenario["effects"], strict=True)
            gone |= {id_ for id_, effect in pairs if editing.involves(effect, number)}
        ids = {p: tuple(id_ for id_ in known if id_ not in gone) for p, known in self.ids.items()}
        return replace(self, scenario=scenario, ids=ids, preset="")
