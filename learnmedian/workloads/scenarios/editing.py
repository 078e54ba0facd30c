"""Edits to a scenario. Each returns a new, checked scenario.

A cluster's `number` is as in `numbers_of`, and stays when others are removed. An `index` into the
list of clusters or effects counts from 0. An edit "from round t" leaves every point before round t
as it was.
"""

import re
from copy import deepcopy
from itertools import count
from typing import Any

from learnmedian.workloads.scenarios.effects import KINDS
from learnmedian.workloads.scenarios.schema import (
    MOST_CLUSTERS,
    MOST_EFFECTS,
    MOST_PLACES,
    MOST_STOPS,
    OWN_DRAWS,
    ROUNDS,
    VERSION,
    Scenario,
    check_scenario,
    count_places,
    numbers_of,
)


def blank(rounds: int = ROUNDS.default) -> Scenario:
    """A scenario with no clusters. It can be edited, but not run or saved."""
    return {"version": VERSION, "name": "scenario", "rounds": rounds, "clusters": [], "effects": []}


def set_fields(scenario: Scenario, part: str, index: int, **values: Any) -> Scenario:
    """Change fields of `scenario[part][index]`, where `part` is "clusters" or "effects"."""
    edited = deepcopy(scenario)
    edited[part][index] |= values
    return _checked(edited)


def set_rounds(scenario: Scenario, rounds: int) -> Scenario:
    """Change the number of rounds, and scale each effect's start and end in proportion."""
    stretch = ROUNDS.check(rounds) / scenario["rounds"]
    effects = [
        effect | {name: round(effect[name] * stretch) for name in ("start", "end")}
        for effect in scenario["effects"]
    ]
    return _checked(scenario | {"rounds": rounds, "effects": effects})


def add_cluster(scenario: Scenario, x: float, y: float, t: int = 0) -> Scenario:
    """Add a cluster at (x, y), which has points from round t on. It gets the lowest free number."""
    taken = numbers_of(scenario)
    number = next(each for each in count(1) if each not in taken)
    cluster = {"number": number, "x": round(x, 1), "y": round(y, 1)}
    edited = _checked(scenario | {"clusters": [*scenario["clusters"], cluster]})
    return _append(edited, "birth", number, t, t) if t else edited


def remove_cluster(scenario: Scenario, number: int) -> Scenario:
    """Remove cluster `number` and the effects that involve it. The others keep their numbers."""
    numbered = zip(numbers_of(scenario), scenario["clusters"], strict=True)
    clusters = [each | {"number": own} for own, each in numbered if own != number]
    effects = [effect for effect in scenario["effects"] if not involves(effect, number)]
    return _checked(scenario | {"clusters": clusters, "effects": effects})


def involves(effect: dict[str, Any], number: int) -> bool:
    """Whether an effect has this cluster as its `cluster` or as its `other`."""
    return number in (effect["cluster"], effect.get("other"))


def displace(scenario: Scenario, number: int, dx: float, dy: float, t: int) -> Scenario:
    """Shift cluster `number` by (dx, dy), from round t on."""
    if t == 0:
        index = numbers_of(scenario).index(number)
        cluster = scenario["clusters"][index]
        x, y = round(cluster["x"] + dx, 1), round(cluster["y"] + dy, 1)
        return set_fields(scenario, "clusters", index, x=x, y=y)
    scenario, index = _sudden(scenario, "move", number, t, dx=0, dy=0)
    return shift_target(scenario, index, dx, dy)


def shift_target(scenario: Scenario, index: int, dx: float, dy: float) -> Scenario:
    """Add to the `dx` and `dy` of the effect at this index."""
    effect = scenario["effects"][index]
    dx, dy = round(effect["dx"] + dx, 1), round(effect["dy"] + dy, 1)
    return set_fields(scenario, "effects", index, dx=dx, dy=dy)


def widen(scenario: Scenario, number: int, factor: float, t: int) -> Scenario:
    """Multiply the spread of cluster `number` by `factor`, from round t on."""
    if t == 0:
        index = numbers_of(scenario).index(number)
        spread = round(scenario["clusters"][index]["spread"] * factor, 2)
        return set_fields(scenario, "clusters", index, spread=spread)
    scenario, index = _sudden(scenario, "spread", number, t, factor=1)
    factor = round(scenario["effects"][index]["factor"] * factor, 3)
    return set_fields(scenario, "effects", index, factor=factor)


def add_effect(scenario: Scenario, kind: str, number: int = 1, t: int = 0) -> Scenario:
    """Add an effect of a kind in `KINDS`, with default values, to cluster `number`.

    The effect lasts for half of the rounds, or until the last. It starts in round t, or a quarter
    of the way through if t is 0.
    """
    rounds, fields = scenario["rounds"], dict[str, Any]()
    if any(each.name == "other" for each in KINDS[kind].parameters):
        if len(scenario["clusters"]) < 2:
            raise ValueError(f"{KINDS[kind].title} needs a second cluster. Place one first.")
        numbers = numbers_of(scenario)
        fields["other"] = numbers[(numbers.index(number) + 1) % len(numbers)]
    if KINDS[kind].places:
        fields[KINDS[kind].places] = [[80, 80]]
    if KINDS[kind].changes_draws:
        fields[OWN_DRAWS] = True
    start = t or rounds // 4
    return _append(scenario, kind, number, start, min(start + rounds // 2, rounds), **fields)


def remove_effect(scenario: Scenario, index: int) -> Scenario:
    """Remove the effect at this index."""
    return check_scenario(
        scenario | {"effects": [e for i, e in enumerate(scenario["effects"]) if i != index]}
    )


def extend_path(scenario: Scenario, number: int, x: float, y: float, t: int = 0) -> Scenario:
    """Add the stop (x, y) to the last path of cluster `number`.

    If the cluster has no path, this starts one that runs from round t to the last round.
    """
    stop = [round(x, 1), round(y, 1)]
    if stops := path_stops(scenario, number):
        index = stops[-1][0]
        path = [*scenario["effects"][index]["path"], stop]
        return set_fields(scenario, "effects", index, path=path)
    return _append(scenario, "path", number, t, scenario["rounds"], path=[stop])


def steer(scenario: Scenario, number: int, t: int, places: list[list[float]]) -> Scenario:
    """Put cluster `number` at each of the (x, y) `places` in turn, one a round from round t."""
    return _append(scenario, "steer", number, t, t + len(places) - 1, places=places)


def path_stops(scenario: Scenario, number: int) -> list[tuple[int, int]]:
    """The stops of all paths of cluster `number`, as (index of the effect, index in its path)."""
    return [
        (index, place)
        for index, effect in enumerate(scenario["effects"])
        if effect["cluster"] == number
        for place in range(len(effect.get("path", ())))
    ]


def _checked(scenario: Scenario) -> Scenario:
    """Like `check_scenario`, but with errors worded for the Drift lab, where no JSON is shown."""
    effects = scenario["effects"]
    if not scenario["clusters"]:
        return blank(scenario["rounds"])
    if len(scenario["clusters"]) > MOST_CLUSTERS:
        raise ValueError(f"There is room for {MOST_CLUSTERS} clusters. Delete one to add another.")
    if len(effects) > MOST_EFFECTS:
        raise ValueError(
            f"There is room for {MOST_EFFECTS} effects, which are the bars under the charts. "
            "Delete a bar to make room."
        )
    if any(len(effect.get("path", ())) > MOST_STOPS for effect in effects):
        raise ValueError(f"A path has room for {MOST_STOPS} stops. Delete one to add another.")
    if count_places(effects) > MOST_PLACES:
        raise ValueError(
            f"There is room for {MOST_PLACES:,} steered rounds and stops in all. Delete a steered "
            "bar or a path to make room."
        )
    try:
        return check_scenario(scenario)
    except ValueError as error:
        raise ValueError(re.sub(r"^\w+\[\d+\]\.(?:\w+\[\d+\]\.)?", "Its ", str(error))) from None


def _append(
    scenario: Scenario, kind: str, number: int, start: int, end: int, **fields: Any
) -> Scenario:
    effect = {"kind": kind, "cluster": number, "start": start, "end": end, **fields}
    return _checked(scenario | {"effects": [*scenario["effects"], effect]})


def _sudden(
    scenario: Scenario, kind: str, number: int, t: int, **neutral: float
) -> tuple[Scenario, int]:
    """Find or add an effect of this kind on cluster `number` that starts and ends in round t.

    Returns the scenario and the effect's index. A new effect gets the fields in `neutral`, whose
    values make it change nothing.
    """
    for index, effect in reversed(list(enumerate(scenario["effects"]))):
        if (effect["kind"], effect["cluster"]) == ("steer", number):
            break  # steering would cancel a change to an earlier move
        if [effect[name] for name in ("kind", "cluster", "start", "end")] == [kind, number, t, t]:
            return scenario, index
    return _append(scenario, kind, number, t, t, **neutral), len(scenario["effects"])
