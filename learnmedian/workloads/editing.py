"""Edits to a scenario. Each returns a new, checked one. Clusters are numbered from 1."""

from copy import deepcopy
from typing import Any

from learnmedian.workloads.effects import KINDS
from learnmedian.workloads.scenario import ROUNDS, VERSION, Scenario, check_scenario


def blank() -> Scenario:
    """The smallest scenario: one cluster, to which nothing happens."""
    return check_scenario({"version": VERSION, "clusters": [{}]})


def set_field(scenario: Scenario, part: str, index: int, name: str, value: Any) -> Scenario:
    """Change one field of the cluster or effect at this index of `part`."""
    edited = deepcopy(scenario)
    edited[part][index][name] = value
    return check_scenario(edited)


def set_rounds(scenario: Scenario, rounds: int) -> Scenario:
    """Change the length, and stretch the effects' times with it."""
    stretch = ROUNDS.check(rounds) / scenario["rounds"]
    effects = [
        effect | {name: round(effect[name] * stretch) for name in ("start", "end")}
        for effect in scenario["effects"]
    ]
    return check_scenario(scenario | {"rounds": rounds, "effects": effects})


def add_cluster(scenario: Scenario, x: float = 50.0, y: float = 50.0) -> Scenario:
    """Place a cluster."""
    cluster = {"x": round(x, 1), "y": round(y, 1)}
    return check_scenario(scenario | {"clusters": [*scenario["clusters"], cluster]})


def remove_cluster(scenario: Scenario, number: int) -> Scenario:
    """Remove a cluster, with the effects that involve it."""
    clusters = [each for i, each in enumerate(scenario["clusters"], 1) if i != number]
    effects = [
        effect
        | {name: effect[name] - 1 for name in ("cluster", "other") if effect.get(name, 0) > number}
        for effect in scenario["effects"]
        if number not in (effect["cluster"], effect.get("other"))
    ]
    return check_scenario(scenario | {"clusters": clusters, "effects": effects})


def add_effect(scenario: Scenario, kind: str) -> Scenario:
    """Add an effect on cluster 1, over the middle half of the rounds."""
    if (
        any(each.name == "other" for each in KINDS[kind].parameters)
        and len(scenario["clusters"]) < 2
    ):
        raise ValueError(f"{KINDS[kind].title} needs a second cluster. Place one first.")
    effect = {"kind": kind, "start": scenario["rounds"] // 4, "end": 3 * scenario["rounds"] // 4}
    path = {"path": [[80, 80]]} if kind == "path" else {}
    return check_scenario(scenario | {"effects": [*scenario["effects"], effect | path]})


def remove_effect(scenario: Scenario, index: int) -> Scenario:
    """Remove the effect at this index."""
    return check_scenario(
        scenario | {"effects": [e for i, e in enumerate(scenario["effects"]) if i != index]}
    )


def extend_path(scenario: Scenario, x: float, y: float) -> Scenario:
    """Add a stop to the last cluster's path, which starts as one that takes the whole run."""
    edited, number = deepcopy(scenario), len(scenario["clusters"])
    paths = [e for e in edited["effects"] if e["kind"] == "path" and e["cluster"] == number]
    if not paths:
        paths = [{"kind": "path", "cluster": number, "path": []}]
        edited["effects"] += paths
    paths[-1]["path"].append([round(x, 1), round(y, 1)])
    return check_scenario(edited)
