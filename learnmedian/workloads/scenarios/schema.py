"""The scenario format: checking it, and its forms as a file and in a link."""

import json
from typing import Any

from learnmedian.core.parameters import Parameter, check_values
from learnmedian.core.text import brief, pack_for_url, unpack_from_url
from learnmedian.workloads.scenarios.effects import KINDS

Scenario = dict[str, Any]
"""The JSON object of docs/data.md. After `check_scenario` every field is there and in range."""

VERSION = 1
OWN_DRAWS = "own_draws"
"""The field that gives an effect a random stream of its own.

Version 2 of the format adds this field. A scenario that does not use it stays version 1.
"""
MOST_BYTES = 64 * 1024
MOST_CLUSTERS, MOST_EFFECTS, MOST_STOPS, _LONGEST_NAME = 12, 24, 40, 60

ROUNDS = Parameter("rounds", 160, "How many rounds are scored, after round 0.", 2, 10_000)
CLUSTER = (
    Parameter("x", 50.0, "Where the cluster starts, from left to right.", -1000, 1000),
    Parameter("y", 50.0, "Where the cluster starts, from bottom to top.", -1000, 1000),
    Parameter("spread", 3.0, "The standard deviation of its points.", 0.01, 100),
    Parameter("points", 5, "Its points in a round. With 0 it waits to be handed some.", 0, 1000),
)


def effect_parameters(kind: str, clusters: int, rounds: int) -> tuple[Parameter, ...]:
    """The numeric fields of a `kind` of effect, with the ranges that its scenario allows.

    `clusters` and `rounds` are the scenario's numbers of clusters and of scored rounds.
    """
    own = tuple(
        Parameter(p.name, min(p.default, clusters), p.help, 1, clusters) if p.name == "other" else p
        for p in KINDS[kind].parameters
    )
    return (
        Parameter("cluster", 1, "The cluster it happens to.", 1, clusters),
        Parameter("start", 0, "The first round of the effect.", 0, rounds),
        Parameter("end", rounds, "The last round of the effect.", 0, rounds),
        *own,
    )


def check_scenario(value: object) -> Scenario:
    """Validate a scenario's parsed JSON, and return a copy with the defaults filled in.

    A bad field raises a `ValueError` that names it.
    """
    fields = _object(value, "A scenario")
    version = fields.pop("version", None)
    if type(version) is not int or version not in (1, 2):
        raise ValueError(
            f'version must be 1 or 2, not {brief(version)}. Write "version": {VERSION}, '
            "or upgrade learnmedian if the file is from a later release."
        )
    name = fields.pop("name", "scenario")
    if not isinstance(name, str) or len(name) > _LONGEST_NAME or not name.isprintable():
        raise ValueError(f"name must be one line of at most {_LONGEST_NAME} characters.")
    clusters = _list(fields.pop("clusters", None), "clusters", 1, MOST_CLUSTERS)
    effects = _list(fields.pop("effects", []), "effects", 0, MOST_EFFECTS)
    if unknown := sorted(set(fields) - {"rounds"}):
        raise ValueError(
            f"{unknown[0][:40]} is not known here. Use version, name, rounds, clusters, effects."
        )
    rounds = check_values([ROUNDS], fields)["rounds"]
    effects = [_effect(e, f"effects[{i}]", len(clusters), rounds) for i, e in enumerate(effects)]
    return {
        "version": 2 if any(OWN_DRAWS in effect for effect in effects) else VERSION,
        "name": name,
        "rounds": rounds,
        "clusters": [
            check_values(CLUSTER, _object(cluster, f"clusters[{i}]"), f"clusters[{i}].")
            for i, cluster in enumerate(clusters)
        ],
        "effects": effects,
    }


def read_scenario(data: bytes) -> Scenario:
    """Parse and check the bytes of a scenario's JSON file. A bad file raises a `ValueError`."""
    if len(data) > MOST_BYTES:
        raise ValueError(
            f"The scenario's size is past the limit of {MOST_BYTES // 1024} kB. It should list "
            "only clusters and effects; a table of points belongs in Your data."
        )
    try:
        value = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise ValueError(
            f"The scenario is not valid JSON: {error}. Mend it or save it again."
        ) from None
    return check_scenario(value)


def write_scenario(scenario: Scenario) -> str:
    """The scenario as JSON text, for saving to a file."""
    return json.dumps(scenario, indent=1) + "\n"


def to_link(scenario: Scenario) -> str:
    """The scenario packed for a URL."""
    return pack_for_url(scenario)


def from_link(encoded: str) -> Scenario:
    """Unpack and check a scenario packed by `to_link`. A damaged one raises a `ValueError`."""
    try:
        data = unpack_from_url(encoded, MOST_BYTES + 1)
    except ValueError:
        raise ValueError(
            "The scenario in the link is damaged. Copy the whole link again."
        ) from None
    return read_scenario(data)


def _effect(value: object, where: str, clusters: int, rounds: int) -> dict[str, Any]:
    fields = _object(value, where)
    kind = Parameter("kind", "", "", choices=tuple(KINDS)).check(
        fields.pop("kind", None), f"{where}."
    )
    path = (
        {"path": _stops(fields.pop("path", None), f"{where}.path")} if KINDS[kind].has_path else {}
    )
    if not isinstance(own := fields.pop(OWN_DRAWS, False), bool):
        raise ValueError(f"{where}.{OWN_DRAWS} must be true or false, not {brief(own)}.")
    effect = check_values(effect_parameters(kind, clusters, rounds), fields, f"{where}.")
    if effect["end"] < effect["start"]:
        raise ValueError(f"{where}.end must not come before its start, round {effect['start']}.")
    if effect.get("other") == effect["cluster"]:
        raise ValueError(
            f"{where}.other must be a second cluster, not cluster {effect['cluster']}."
        )
    return {"kind": kind, **effect, **path} | ({OWN_DRAWS: True} if own else {})


def _stops(value: object, where: str) -> list[list[float]]:
    return [
        [
            axis.check(number, f"{where}[{i}].")
            for axis, number in zip(CLUSTER, _list(stop, f"{where}[{i}]", 2, 2), strict=False)
        ]
        for i, stop in enumerate(_list(value, where, 1, MOST_STOPS))
    ]


def _object(value: object, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{where} must be an object in {{ }}, not {brief(value)}.")
    return dict(value)


def _list(value: object, where: str, least: int, most: int) -> list[Any]:
    if not isinstance(value, list) or not least <= len(value) <= most:
        found = f"a list of {len(value):,}" if isinstance(value, list) else brief(value)
        length = least if least == most else f"{least} to {most}"
        raise ValueError(f"{where} must be a list of {length} entries, not {found}.")
    return value
