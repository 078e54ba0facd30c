"""The positions of the Drift lab's drag handles, on the map and on the timeline."""

from functools import cached_property
from typing import Any

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.dashboard.lab.document import Document
from learnmedian.workloads.about import About
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.effects import KINDS, Trajectory, distances_along
from learnmedian.workloads.scenarios.sampling import trajectories_of
from learnmedian.workloads.scenarios.schema import CLUSTER, Scenario, numbers_of


class Geometry:
    """The coordinates of a scenario's clusters and of their paths' stops, after all effects."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario, self.seed = scenario, seed

    @cached_property
    def trajectories(self) -> dict[int, Trajectory]:
        """Each cluster's trajectory, exactly as the workload's points are drawn around it."""
        return trajectories_of(self.scenario, np.random.default_rng(self.seed))

    def middle(self, number: int, t: int) -> Floats:
        """The (x, y) of the middle of cluster `number` in the scenario's round t."""
        place: Floats = self.trajectories[number].middle[t]
        return place

    def target(self, index: int) -> Floats | None:
        """The (x, y) to which the effect at `index` takes its cluster; `None` if it has none."""
        effect = self.scenario["effects"][index]
        target = KINDS[effect["kind"]].target
        return target(self.trajectories[effect["cluster"]], effect) if target else None

    def stops(self, index: int) -> tuple[Floats, Ints]:
        """Where and when a cluster passes the stops of the path effect `index`.

        The (n, 2) coordinates differ from the path's own if other effects shift the cluster.
        """
        effect, effects = self.scenario["effects"][index], self.scenario["effects"]
        number, start, end = effect["cluster"], effect["start"], effect["end"]
        stops = np.array([self._with(effects[:index]).middle(number, 0), *effect["path"]])
        along = distances_along(stops)
        share = along[1:] / (along[-1] or 1)
        reached = np.rint(start + (end - start) * share).astype(np.int64)
        # A stop may lie between two rounds, so it is measured from the cluster in the nearest.
        done = (reached - start) / (end - start) if end > start else np.ones(len(reached))
        on_path = np.column_stack([np.interp(done * along[-1], along, axis) for axis in stops.T])
        return self.trajectories[number].middle[reached] + stops[1:] - on_path, reached

    def _with(self, effects: list[dict[str, Any]]) -> "Geometry":
        return Geometry(self.scenario | {"effects": effects}, self.seed)


def handles_of(document: Document, seed: int, rounds: Ints, about: About) -> dict[str, Any]:
    """The JSON data from which lab.js draws a drag handle for each cluster and effect.

    `rounds` are the rounds that the player shows, and the result is numbered like them. `about` is
    the run's `workload.about`, which says how the scenario's rounds were joined.
    """
    scenario, geometry = document.scenario, Geometry(document.scenario, seed)
    at = rounds if about.starts is None else about.starts[rounds]
    numbers, ids = numbers_of(scenario), document.ids

    def played(times: Any) -> Any:
        return np.minimum(about.joined_round(np.array(times)), rounds[-1]).tolist()

    clusters, effects = [], []
    for id_, (number, trajectory) in zip(
        ids["clusters"], geometry.trajectories.items(), strict=True
    ):
        paths = dict.fromkeys(index for index, _ in editing.path_stops(scenario, number))
        starts = [scenario["effects"][index]["start"] for index in paths]
        stops = [
            {"place": _listed(place), "round": played(t), "effect": ids["effects"][index]}
            for index in paths
            for place, t in zip(*geometry.stops(index), strict=True)
        ]
        clusters.append(
            {
                "id": id_,
                "number": number,
                "lane": sorted(numbers).index(number),
                "places": _listed(trajectory.middle[at]),
                "spreads": _listed(trajectory.spread[at]),
                "halves": _listed(trajectory.halves[at]) if trajectory.halves.any() else [],
                "alive": (trajectory.points[at] > 0).tolist(),
                "from": _listed(trajectory.middle[starts[0]]) if starts else None,
                "stops": stops,
            }
        )
    for index, effect in enumerate(scenario["effects"]):
        kind, number, target = KINDS[effect["kind"]], effect["cluster"], geometry.target(index)
        is_labelled = kind.moves and "path" not in effect  # a path has the rounds of its stops
        arrival = geometry.middle(number, effect["end"]) if is_labelled else None
        effects.append(
            {
                "id": ids["effects"][index],
                "cluster": ids["clusters"][numbers.index(number)],
                "kind": kind.title,
                "title": f"{kind.title}, cluster {number}",
                "start": played(effect["start"]),
                "end": played(effect["end"]),
                "target": None if target is None else _listed(target),
                "arrival": None if arrival is None else _listed(arrival),
            }
        )
    spread = next(each.default for each in CLUSTER if each.name == "spread")
    return {"rounds": rounds.tolist(), "clusters": clusters, "effects": effects, "spread": spread}


def _listed(values: Floats) -> Any:
    return values.round(4).tolist()
