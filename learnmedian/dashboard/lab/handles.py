"""The positions of the Drift lab's drag handles, on the map and on the timeline."""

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
    """The coordinates of a scenario's clusters and of their paths' stops, after all effects."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario, self.seed = scenario, seed

    @cached_property
    def trajectories(self) -> list[Trajectory]:
        """Each cluster's trajectory, exactly as the workload's points are drawn around it."""
        return trajectories_of(self.scenario, np.random.default_rng(self.seed))

    def middle(self, number: int, t: int) -> Floats:
        """The (x, y) of the middle of cluster `number` (from 1) in the scenario's round t."""
        place: Floats = self.trajectories[number - 1].middle[t]
        return place

    def target(self, index: int) -> Floats | None:
        """The (x, y) to which the effect at `index` takes its cluster; `None` if it has none."""
        effect = self.scenario["effects"][index]
        target = KINDS[effect["kind"]].target
        return target(self.trajectories[effect["cluster"] - 1], effect) if target else None

    def stops(self, index: int) -> Floats:
        """The (n, 2) coordinates at which a cluster passes the stops of the path effect `index`.

        They differ from the path's own coordinates if other effects shift the cluster.
        """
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
    """The JSON data from which lab.js draws a drag handle for each cluster and effect.

    `rounds` are the rounds that the player shows, and the result is numbered like them. `about` is
    the run's `workload.about`, which says how the scenario's rounds were joined.
    """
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
