"""Where the things that can be dragged are, on the map and on the timeline."""

from functools import cached_property
from typing import Any

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.dashboard.lab.document import Document
from learnmedian.display.figures.lab import bar_rows
from learnmedian.workloads.about import About
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.effects import KINDS, Trajectory, distances_along
from learnmedian.workloads.scenarios.sampling import trajectories_of
from learnmedian.workloads.scenarios.schema import CLUSTER, Scenario


class Geometry:
    """Where a scenario's clusters and stops end up, with all of its effects taken together."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario, self.seed = scenario, seed

    @cached_property
    def trajectories(self) -> list[Trajectory]:
        """Each cluster's trajectory, exactly as the workload's points are drawn around it."""
        return trajectories_of(self.scenario, np.random.default_rng(self.seed))

    def middle(self, number: int, t: int) -> Floats:
        """A cluster's place in round t."""
        place: Floats = self.trajectories[number - 1].middle[t]
        return place

    def target(self, index: int) -> Floats | None:
        """Where the effect at this index takes its cluster, if its kind has such a place."""
        effect = self.scenario["effects"][index]
        target = KINDS[effect["kind"]].target
        return target(self.trajectories[effect["cluster"] - 1], effect) if target else None

    def stops(self, index: int) -> Floats:
        """Where a path's cluster passes its stops, which other effects may have shifted."""
        effect, effects = self.scenario["effects"][index], self.scenario["effects"]
        number, start, end = effect["cluster"], effect["start"], effect["end"]
        stops = np.array([self._with(effects[:index]).middle(number, 0), *effect["path"]])
        along = distances_along(stops)
        reached = np.rint(start + (end - start) * along[1:] / (along[-1] or 1)).astype(np.intp)
        others = self._with(effects[:index] + effects[index + 1 :])
        shifted: Floats = stops[1:] + others.trajectories[number - 1].middle[reached] - stops[0]
        return shifted

    def _with(self, effects: list[dict[str, Any]]) -> "Geometry":
        return Geometry(self.scenario | {"effects": effects}, self.seed)


def handles_of(document: Document, seed: int, rounds: Ints, about: About) -> dict[str, Any]:
    """The data from which lab.js draws its handles, with rounds numbered as in the player."""
    scenario, geometry = document.scenario, Geometry(document.scenario, seed)
    at = rounds if about.starts is None else about.starts[rounds]
    clusters, effects = [], []
    for number, (id_, trajectory) in enumerate(
        zip(document.ids["clusters"], geometry.trajectories, strict=True), 1
    ):
        paths = dict.fromkeys(index for index, _ in editing.path_stops(scenario, number))
        starts = [scenario["effects"][index]["start"] for index in paths]
        clusters.append(
            {
                "id": id_,
                "places": _listed(trajectory.middle[at]),
                "spreads": _listed(trajectory.spread[at]),
                "alive": (trajectory.points[at] > 0).tolist(),
                "from": _listed(trajectory.middle[starts[0]]) if starts else None,
                "stops": [stop for index in paths for stop in _listed(geometry.stops(index))],
            }
        )
    rows = bar_rows(scenario)[0]
    for index, effect in enumerate(scenario["effects"]):
        times = about.joined_round(np.array([effect["start"], effect["end"]]))
        start, end = np.minimum(times, rounds[-1]).tolist()
        kind, target = KINDS[effect["kind"]].title, geometry.target(index)
        effects.append(
            {
                "id": document.ids["effects"][index],
                "cluster": document.ids["clusters"][effect["cluster"] - 1],
                "kind": kind,
                "title": f"{kind}, cluster {effect['cluster']}",
                "row": rows[index],
                "start": start,
                "end": end,
                "target": None if target is None else _listed(target),
            }
        )
    spread = next(each.default for each in CLUSTER if each.name == "spread")
    return {"rounds": rounds.tolist(), "clusters": clusters, "effects": effects, "spread": spread}


def _listed(values: Floats) -> Any:
    return values.round(4).tolist()
