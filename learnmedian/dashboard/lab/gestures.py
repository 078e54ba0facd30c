"""What each gesture on the map or the timeline does to a scenario."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.dashboard.lab.document import Document
from learnmedian.dashboard.lab.handles import Geometry
from learnmedian.dashboard.messages import Message
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.schema import CLUSTER, Scenario, numbers_of

_LEAST_SHARE = 0.05  # of a drag, that a handle must follow to be draggable at all
_MERGED = "This cluster has merged into another cluster. Drag the other cluster instead."


class RoundMap(NamedTuple):
    """Converts the round numbers that the player shows to the scenario's own round numbers.

    A run joins each round of k or fewer distinct points to the next, so one played round may cover
    several of the scenario's rounds. `starts[i]` is the first of those in played round i. It is
    `None` if no rounds were joined, and the two numberings are then the same. Both count from
    round 0.
    """

    starts: Ints | None = None

    def first(self, played: int) -> int:
        """The first of the scenario's own rounds that the run joined into its round `played`."""
        return (
            played if self.starts is None else int(self.starts[min(played, len(self.starts) - 1)])
        )

    def last(self, played: int) -> int:
        """The last of the scenario's own rounds that the run joined into its round `played`."""
        return self.first(played + 1) - 1

    def holds(self, played: int, t: int) -> bool:
        """Whether the scenario's own round t is among those joined into the round `played`."""
        return self.first(played) <= t <= self.last(played)

    def edit_from(self, played: int) -> int:
        """The first of the scenario's own rounds that an edit made in round `played` changes.

        An edit in the player's round 1 applies from the very start, round 0.
        """
        return self.first(played) if played > 1 else 0


def perform(document: Document, gesture: Message, seed: int, round_map: RoundMap) -> Document:
    """Apply a gesture from lab.js to a document, and return the edited document.

    `gesture["do"]` is its kind, and `gesture["round"]` the player's round in which it was made.
    `seed` is the run's, on which the clusters' trajectories depend. Raises `ValueError` if the
    gesture cannot be applied, as when its cluster or effect is gone.
    """
    scenario, do = document.scenario, gesture["do"]
    t = min(round_map.edit_from(gesture["round"]), scenario["rounds"])
    if do == "clear":
        return Document.of(editing.blank(scenario["rounds"]))
    if do == "add":
        x, y = gesture["place"]
        return document.edited(editing.add_cluster(scenario, x, y, t), gesture["id"])
    if not (found := document.find(gesture["id"])):
        raise ValueError(
            "The picture was out of date, and what you dragged no longer exists. Try again."
        )
    part, index = found
    if do == "remove":
        return document.without(part, index)
    if do == "time":
        return document.edited(_time(scenario, index, gesture["start"], gesture["end"], round_map))
    if do == "aim":
        return document.edited(_aim(scenario, index, gesture["place"], seed))
    number = numbers_of(scenario)[index]
    if do == "steer":
        return document.edited(_steer(scenario, number, gesture, seed, round_map))
    if do == "unstop":
        effect, stop = _find_stop(scenario, number, gesture["stop"])
        path = [each for i, each in enumerate(scenario["effects"][effect]["path"]) if i != stop]
        if not path:
            return document.without("effects", effect)
        return document.edited(editing.set_fields(scenario, "effects", effect, path=path))
    now = min(round_map.first(gesture["round"]), scenario["rounds"])
    if do in ("place", "spread") and _is_unborn(scenario, number, t):
        t = 0
    if do == "spread":
        factor = gesture["spread"] / Geometry(scenario, seed).trajectories[number].spread[now]
        return document.edited(editing.widen(scenario, number, float(factor), t))
    return document.edited(_drag(scenario, gesture, number, seed, t, now))


def _steer(
    scenario: Scenario, number: int, gesture: Message, seed: int, round_map: RoundMap
) -> Scenario:
    """The scenario with a cluster led along `gesture["way"]`, after the round `gesture["after"]`.

    The way has (round, x, y) for each frame that was played. Where a frame stands for several of
    the scenario's rounds, they all get its place. Going further never changes an earlier place.
    """
    start, way = round_map.first(gesture["after"] + 1), np.array(gesture["way"], float)
    ends = [min(round_map.last(int(t)), scenario["rounds"]) for t in way[:, 0]]
    goals = np.repeat(way[:, 1:], np.diff([start - 1, *ends]), axis=0)

    def middles(places: Floats) -> Floats:
        edited = editing.steer(scenario, number, start, places.tolist())
        return Geometry(edited, seed).trajectories[number].middle[start : start + len(goals)]

    # A cluster that is merging goes only a share of the way, so its places overshoot the goals.
    base = middles(np.zeros(goals.shape))
    share = middles(np.ones(goals.shape)) - base
    if share[0, 0] < _LEAST_SHARE:
        raise ValueError(_MERGED)
    places = np.divide(goals - base, share, out=goals.copy(), where=share >= _LEAST_SHARE)
    places = places.clip(CLUSTER[0].low, CLUSTER[0].high).round(1)
    return editing.steer(scenario, number, start, places.tolist())


def _aim(scenario: Scenario, index: int, goal: tuple[float, float], seed: int) -> Scenario:
    """The scenario with the target of the effect at `index` moved to `goal`."""
    return _reach(
        goal,
        lambda dx, dy: editing.shift_target(scenario, index, dx, dy),
        lambda edited: np.asarray(Geometry(edited, seed).target(index)),
    )


def _drag(
    scenario: Scenario, gesture: Message, number: int, seed: int, t: int, now: int
) -> Scenario:
    """The scenario with cluster `number` or a stop of its path moved to the drop point.

    The edit applies from the scenario's round `t`, and `now` is the scenario's round on screen.
    """
    do, (x, y) = gesture["do"], gesture["place"]
    if do == "place":
        return _reach(
            (x, y),
            lambda dx, dy: editing.displace(scenario, number, dx, dy, t),
            lambda edited: Geometry(edited, seed).middle(number, now),
        )
    if do == "extend":
        scenario = editing.extend_path(scenario, number, x, y, t)
    effect, stop = _find_stop(scenario, number, gesture.get("stop", -1))

    def shift_stop(dx: float, dy: float) -> Scenario:
        path = list(scenario["effects"][effect]["path"])
        path[stop] = [round(path[stop][0] + dx, 1), round(path[stop][1] + dy, 1)]
        return editing.set_fields(scenario, "effects", effect, path=path)

    return _reach((x, y), shift_stop, lambda edited: Geometry(edited, seed).stops(effect)[0][stop])


def _reach(
    goal: tuple[float, float],
    shifted: Callable[[float, float], Scenario],
    place_in: Callable[[Scenario], Floats],
) -> Scenario:
    """Find the shift that puts a drag handle on `goal`, and return the scenario with that shift.

    `shifted(dx, dy)` makes the edited scenario, and `place_in` gives the handle's coordinates in
    it.

    A handle may move by only a share of the shift: half for a split, and ever less as its cluster
    merges into another. So the share is measured, and two more steps correct the remaining error.
    """
    start = place_in(shifted(0, 0))
    shift = goal - start
    edited = shifted(*shift.tolist())
    if shift @ shift > 1:
        share = (place_in(edited) - start) @ shift / (shift @ shift)
        if abs(share) < _LEAST_SHARE:
            if any(effect["kind"] == "steer" for effect in edited["effects"]):
                raise ValueError(
                    "In that round the cluster is steered, or has merged into another. Under "
                    "Effects, move or delete the bar of that steering or merge."
                )
            raise ValueError(_MERGED)
        for _ in range(2):
            shift += (goal - place_in(edited)) / share
            edited = shifted(*shift.tolist())
    return edited


def _time(scenario: Scenario, index: int, start: int, end: int, round_map: RoundMap) -> Scenario:
    """Set an effect's start and end from played rounds. An end that was not dragged stays put."""
    effect, rounds = scenario["effects"][index], scenario["rounds"]
    first = effect["start"] if round_map.holds(start, effect["start"]) else round_map.first(start)
    last = (
        effect["end"] if round_map.holds(end, effect["end"]) else min(round_map.last(end), rounds)
    )
    return editing.set_fields(scenario, "effects", index, start=min(first, last), end=last)


def _is_unborn(scenario: Scenario, number: int, t: int) -> bool:
    """Whether a cluster is born in round t or later, so that an edit can change how it starts."""
    own = [effect for effect in scenario["effects"] if editing.involves(effect, number)]
    return any(e["kind"] == "birth" for e in own) and all(e["start"] >= t for e in own)


def _find_stop(scenario: Scenario, number: int, stop: int) -> tuple[int, int]:
    stops = editing.path_stops(scenario, number)
    if stop >= len(stops):
        raise ValueError("The picture was out of date, and that stop no longer exists. Try again.")
    return stops[stop]
