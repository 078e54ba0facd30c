"""Random scenarios, and small random changes to one, for the search for a hard scenario.

They stay within what someone might build by hand: a square of 100, a few clusters, a few effects.
"""

from copy import deepcopy
from math import ceil
from typing import Any

from numpy.random import Generator

from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.effects import KINDS, Effect
from learnmedian.workloads.scenarios.schema import (
    MOST_CLUSTERS,
    VERSION,
    Scenario,
    check_scenario,
    numbers_of,
)

_SEARCH_ROUNDS, _SEARCH_EFFECTS = 60, 5
_KINDS = tuple(name for name, kind in KINDS.items() if not kind.places)
# The values that a field may take. A small change is a step to a nearby one.
_SHIFTS, _PLACES = tuple(range(-60, 61, 4)), tuple(range(0, 101, 4))
_OF_EFFECTS: dict[str, tuple[float, ...]] = {
    "dx": _SHIFTS,
    "dy": _SHIFTS,
    "radius": (3, 5, 10, 15, 20, 30, 40),
    "turns": (0.5, 1, 2, 3, 5, 8, 12, 20),
    "step": (0.5, 1, 2, 3, 5, 8),
    "period": (2, 3, 4, 5, 7, 10, 15, 20),
    "factor": (0.25, 0.5, 2, 3, 4),
    "points": (1, 2, 3, 5),
}


def random_scenario(random: Generator, k: int) -> Scenario:
    """A scenario with about k clusters, all of one spread, and one to four effects."""
    count = min(max(2, k + int(random.integers(-1, 3))), MOST_CLUSTERS)
    spread = _cluster(random, k)["spread"]
    clusters = [_cluster(random, k) | {"spread": spread} for _ in range(count)]
    numbers = list(range(1, count + 1))
    effects = [_effect(random, numbers) for _ in range(random.integers(1, 5))]
    return check_scenario(
        {"version": VERSION, "rounds": _SEARCH_ROUNDS, "clusters": clusters, "effects": effects}
    )


def mutated(scenario: Scenario, random: Generator, k: int) -> Scenario:
    """A copy with one to three small changes."""
    for _ in range(random.integers(1, 4)):
        scenario = _changed(deepcopy(scenario), random, k)
    return scenario


def simpler(scenario: Scenario) -> list[Scenario]:
    """The scenario without each of its effects, and then without each of its clusters."""
    numbers = numbers_of(scenario)
    return [
        *(editing.remove_effect(scenario, index) for index in range(len(scenario["effects"]))),
        *(editing.remove_cluster(scenario, number) for number in numbers if len(numbers) > 1),
    ]


def _changed(scenario: Scenario, random: Generator, k: int) -> Scenario:
    clusters, effects, dice = scenario["clusters"], scenario["effects"], random.random()
    if not effects or (dice < 0.15 and len(effects) < _SEARCH_EFFECTS):
        effects.append(_effect(random, numbers_of(scenario)))
    elif dice < 0.2:
        del effects[random.integers(len(effects))]
    elif dice < 0.4:
        effect, end = _pick(random, effects), _pick(random, ("start", "end"))
        effect[end] = min(max(effect[end] + int(random.integers(-15, 16)), 0), _SEARCH_ROUNDS)
        effect["start"], effect["end"] = sorted((effect["start"], effect["end"]))
    elif dice < 0.65:
        _step(_pick(random, effects), _OF_EFFECTS, random)
    elif dice < 0.72:  # a loss is relative to the spread of all clusters, so they change together
        spread = _cluster(random, k)["spread"]
        scenario["clusters"] = [each | {"spread": spread} for each in clusters]
    else:
        _step(_pick(random, clusters), _of_clusters(k), random)
    return check_scenario(scenario)


def _of_clusters(k: int) -> dict[str, tuple[float, ...]]:
    least = ceil(k / MOST_CLUSTERS)  # so that the clusters can have 3k points
    points = tuple(least * each for each in (3, 4, 5, 6, 8))
    return {"x": _PLACES, "y": _PLACES, "spread": (0.5, 1, 2, 3, 5), "points": points}


def _cluster(random: Generator, k: int) -> dict[str, Any]:
    return {name: _pick(random, values) for name, values in _of_clusters(k).items()}


def _effect(random: Generator, numbers: list[int]) -> Effect:
    kind, (cluster, other) = _pick(random, _KINDS), random.permutation(numbers)[:2].tolist()
    start, end = sorted(random.integers(_SEARCH_ROUNDS + 1, size=2).tolist())
    if random.random() < 0.3:  # a lasting effect changes the mean more
        end = _SEARCH_ROUNDS
    own = {
        each.name: other if each.name == "other" else _pick(random, _OF_EFFECTS[each.name])
        for each in KINDS[kind].parameters
    }
    return {"kind": kind, "cluster": cluster, "start": start, "end": end, **own}


def _step(part: dict[str, Any], choices: dict[str, tuple[float, ...]], random: Generator) -> None:
    """Move one field of a cluster or an effect to a nearby value, if it has any such field."""
    if names := [name for name in choices if name in part]:
        values = choices[name := _pick(random, names)]
        step = _pick(random, (-1, 1)) * int(random.integers(1, 2 + len(values) // 4))
        part[name] = values[min(max(values.index(part[name]) + step, 0), len(values) - 1)]


def _pick(random: Generator, values: Any) -> Any:
    return values[random.integers(len(values))]
