"""Where the things that can be dragged are, on the map and on the timeline."""

from functools import cached_property
from typing import Any

import numpy as np

from learnmedian._base import Floats, Ints
from learnmedian.dashboard.lab.sketch import Sketch
from learnmedian.workloads import editing
from learnmedian.workloads.about import About
from learnmedian.workloads.drift import plan_courses
from learnmedian.workloads.effects import KINDS, Course, distances_along
from learnmedian.workloads.scenario import CLUSTER, Scenario


class Geometry:
    """Where a scenario's clusters and stops end up, with all of its effects taken together."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario, self.seed = scenario, seed

    @cached_property
    def courses(self) -> list[Course]:
        """The very courses that the points are drawn round."""
        return plan_courses(self.scenario, np.random.default_rng(self.seed))

    def middle(self, number: int, t: int) -> Floats:
        """A cluster's place in round t."""
        place: Floats = self.courses[number - 1].middle[t]
        return place

    def target(self, index: int) -> Floats | None:
        """Where a movement, a jump or a split takes its cluster. Others have no such place."""
        effect = self.scenario["effects"][index]
        if "dx" not in effect:
            return None
        course = self.courses[effect["cluster"] - 1]
        t = effect["start" if effect["kind"] == "jump" else "end"]
        place: Floats = course.middle[t] + course.halves[t] * (effect["kind"] == "split")
        return place

    def stops(self, index: int) -> Floats:
        """Where a path's cluster passes its stops, which other effects may have shifted."""
        effect, effects = self.scenario["effects"][index], self.scenario["effects"]
        number, start, end = effect["cluster"], effect["start"], effect["end"]
        stops = np.array([self._with(effects[:index]).middle(number, 0), *effect["path"]])
        along = distances_along(stops)
        reached = np.rint(start + (end - start) * along[1:] / (along[-1] or 1)).astype(np.intp)
        others = self._with(effects[:index] + effects[index + 1 :])
        shifted: Floats = stops[1:] + others.courses[number - 1].middle[reached] - stops[0]
        return shifted

    def _with(self, effects: list[dict[str, Any]]) -> "Geometry":
        return Geometry(self.scenario | {"effects": effects}, self.seed)


def bar_rows(scenario: Scenario) -> tuple[list[int], list[int]]:
    """Each effect's row on the timeline, and each row's cluster. Bars in a row keep well apart."""
    effects, gap = scenario["effects"], scenario["rounds"] / 3
    rows, owners, ends = [0] * len(effects), list[int](), list[float]()
    for index, effect in sorted(enumerate(effects), key=lambda e: (e[1]["cluster"], e[1]["start"])):
        free = (
            row
            for row, owner in enumerate(owners)
            if owner == effect["cluster"] and ends[row] < effect["start"]
        )
        rows[index] = row = next(free, len(owners))
        owners[row : row + 1] = [effect["cluster"]]
        ends[row : row + 1] = [max(effect["end"] + gap / 5, effect["start"] + gap)]
    return rows, owners


def handles_of(sketch: Sketch, seed: int, rounds: Ints, about: About) -> dict[str, Any]:
    """What lab.js draws. It counts rounds as they are played, with thin ones joined."""
    scenario, geometry = sketch.scenario, Geometry(sketch.scenario, seed)
    at = rounds if about.starts is None else about.starts[rounds]
    clusters, effects = [], []
    for number, (id_, course) in enumerate(
        zip(sketch.ids["clusters"], geometry.courses, strict=True), 1
    ):
        paths = dict.fromkeys(index for index, _ in editing.path_stops(scenario, number))
        starts = [scenario["effects"][index]["start"] for index in paths]
        clusters.append(
            {
                "id": id_,
                "places": _listed(course.middle[at]),
                "spreads": _listed(course.spread[at]),
                "alive": (course.points[at] > 0).tolist(),
                "from": _listed(course.middle[starts[0]]) if starts else None,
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
                "id": sketch.ids["effects"][index],
                "cluster": sketch.ids["clusters"][effect["cluster"] - 1],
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
