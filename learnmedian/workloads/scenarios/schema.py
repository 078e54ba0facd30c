"""The scenario format: checking it, and its forms as a file and in a link."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from unicodedata import category

from learnmedian.core.parameters import Parameter, check_values
from learnmedian.core.text import brief, pack_for_url, unpack_from_url
from learnmedian.workloads.scenarios.effects import KINDS, Effect

Scenario = dict[str, Any]
"""The JSON object of docs/data.md. After `check_scenario` every field is there and in range."""

VERSION = 1
"""The version of a plain scenario. `_version` says what needs a later one."""
OWN_DRAWS = "own_draws"
"""The field that gives an effect a random stream of its own."""
MOST_BYTES = 64 * 1024
MOST_CLUSTERS, MOST_EFFECTS, MOST_STOPS, _LONGEST_NAME = 12, 60, 40, 60
MOST_PLACES = 2000
"""The limit on all stops and steered places together, so that a scenario fits in `MOST_BYTES`."""
_MOST_EFFECTS_OF_VERSION_2 = 24
# Python calls these unprintable: the joiners in emoji and Persian words, a soft hyphen, and the
# marks of direction that come with pasted Hebrew and Arabic.
_INVISIBLE = "\u200c\u200d\u00ad\u200e\u200f"

ROUNDS = Parameter("rounds", 160, "How many rounds are scored, after round 0.", 2, 10_000)
CLUSTER = (
    Parameter("x", 50.0, "Where the cluster starts, from left to right.", -1000, 1000),
    Parameter("y", 50.0, "Where the cluster starts, from bottom to top.", -1000, 1000),
    Parameter("spread", 3.0, "The standard deviation of its points.", 0.01, 100),
    Parameter(
        "points",
        5,
        "How many points the cluster has in a round. A cluster with 0 can still get points from "
        "another.",
        0,
        1000,
    ),
)


_NUMBER = Parameter("number", 1, "What effects and charts call the cluster.", 1, MOST_CLUSTERS)


def numbers_of(scenario: Scenario) -> list[int]:
    """The number of each cluster: its position from 1, unless it has a field "number"."""
    return [each.get("number", place) for place, each in enumerate(scenario["clusters"], 1)]


def count_places(effects: Sequence[Effect]) -> int:
    """How many stops and steered places these effects list, all together."""
    return sum(len(effect.get(KINDS[effect["kind"]].places, ())) for effect in effects)


def effect_parameters(kind: str, numbers: Sequence[int], rounds: int) -> tuple[Parameter, ...]:
    """The numeric fields of a `kind` of effect, with the ranges that its scenario allows.

    `numbers` are those of the scenario's clusters, and `rounds` counts its scored rounds.
    """
    own = tuple(
        replace(each, default=numbers[:2][-1], high=max(numbers)) if each.name == "other" else each
        for each in KINDS[kind].parameters
    )
    return (
        Parameter("cluster", numbers[0], "The cluster it happens to.", 1, max(numbers)),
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
    if type(version) is not int or version not in (1, 2, 3):
        raise ValueError(
            f'version must be 1, 2 or 3, not {brief(version)}. Write "version": {VERSION}, '
            "or upgrade learnmedian if the file is from a later release."
        )
    name = fields.pop("name", "scenario")
    if not isinstance(name, str) or len(name) > _LONGEST_NAME or not all(map(_is_in_a_line, name)):
        raise ValueError(f"name must be one line of at most {_LONGEST_NAME} printable characters.")
    clusters = _list(fields.pop("clusters", None), "clusters", 1, MOST_CLUSTERS)
    effects = _list(fields.pop("effects", []), "effects", 0, MOST_EFFECTS)
    if unknown := sorted(set(fields) - {"rounds"}):
        raise ValueError(
            f"{unknown[0][:40]} is not known here. Use version, name, rounds, clusters, effects."
        )
    rounds = check_values([ROUNDS], fields)["rounds"]
    clusters = _clusters(clusters)
    numbers = numbers_of({"clusters": clusters})
    effects = [_effect(e, f"effects[{i}]", numbers, rounds) for i, e in enumerate(effects)]
    if (count := count_places(effects)) > MOST_PLACES:
        raise ValueError(
            f"The effects list {count:,} places, past the limit of {MOST_PLACES:,}. List fewer: "
            "the rounds between them are filled in."
        )
    return {
        "version": _version(clusters, effects),
        "name": name,
        "rounds": rounds,
        "clusters": clusters,
        "effects": effects,
    }


def _is_in_a_line(character: str) -> bool:
    """Whether a character may be in a name. Any kind of space may, such as a non-breaking one."""
    return character.isprintable() or character in _INVISIBLE or category(character) == "Zs"


def _version(clusters: list[dict[str, Any]], effects: list[Effect]) -> int:
    """The lowest format version that can hold the scenario, so that older releases can read it."""
    is_steered = any(effect["kind"] == "steer" for effect in effects)
    if is_steered or "number" in clusters[0] or len(effects) > _MOST_EFFECTS_OF_VERSION_2:
        return 3
    return 2 if any(OWN_DRAWS in effect for effect in effects) else VERSION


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
            f"The scenario is not valid JSON: {error}. Correct it, or save it again."
        ) from None
    return check_scenario(value)


def load_scenario(path: str) -> Scenario:
    """Read and check a scenario's file."""
    with open(path, "rb") as file:
        return read_scenario(file.read(MOST_BYTES + 1))


def write_scenario(scenario: Scenario) -> str:
    """The scenario as JSON text, for saving to a file. Each (x, y) place takes one line."""
    text = json.dumps(scenario, indent=1)
    return re.sub(r"\[\n +([\d.e-]+),\n +([\d.e-]+)\n +\]", r"[\1, \2]", text) + "\n"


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


def _clusters(values: list[Any]) -> list[dict[str, Any]]:
    """The checked clusters. They all have a "number", unless each one's is its position."""
    clusters: dict[int, dict[str, Any]] = {}
    for index, value in enumerate(values):
        where, parameters = f"clusters[{index}]", (replace(_NUMBER, default=index + 1), *CLUSTER)
        fields = check_values(parameters, _object(value, where), f"{where}.")
        if (number := fields.pop("number")) in clusters:
            raise ValueError(
                f"{where}.number is {number}, like an earlier cluster's. Give another."
            )
        clusters[number] = fields
    if list(clusters) == list(range(1, len(clusters) + 1)):
        return list(clusters.values())
    return [{"number": number, **fields} for number, fields in clusters.items()]


def _effect(value: object, where: str, numbers: list[int], rounds: int) -> Effect:
    fields = _object(value, where)
    kind = Parameter("kind", "", "", choices=tuple(KINDS)).check(
        fields.pop("kind", None), f"{where}."
    )
    places = {}
    if name := KINDS[kind].places:
        most = MOST_STOPS if kind == "path" else MOST_PLACES
        places[name] = _places(fields.pop(name, None), f"{where}.{name}", most)
    if not isinstance(own := fields.pop(OWN_DRAWS, False), bool):
        raise ValueError(f"{where}.{OWN_DRAWS} must be true or false, not {brief(own)}.")
    effect = check_values(effect_parameters(kind, numbers, rounds), fields, f"{where}.")
    for name in ("cluster", "other"):
        if name in effect and effect[name] not in numbers:
            raise ValueError(
                f"{where}.{name} is {effect[name]}, and no cluster has that number. Choose from "
                f"{', '.join(map(str, sorted(numbers)))}."
            )
    if effect["end"] < effect["start"]:
        raise ValueError(f"{where}.end must not come before its start, round {effect['start']}.")
    if effect.get("other") == effect["cluster"]:
        raise ValueError(
            f"{where}.other must be a second cluster, not cluster {effect['cluster']}."
        )
    return {"kind": kind, **effect, **places} | ({OWN_DRAWS: True} if own else {})


def _places(value: object, where: str, most: int) -> list[list[float]]:
    return [
        [
            axis.check(number, f"{where}[{i}].")
            for axis, number in zip(CLUSTER, _list(stop, f"{where}[{i}]", 2, 2), strict=False)
        ]
        for i, stop in enumerate(_list(value, where, 1, most))
    ]


def _object(value: object, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{where} must be an object in {{ }}, not {brief(value)}.")
    # JSON has one kind of number, and some programs write 3 as 3.0.
    return {
        name: int(each)
        if isinstance(each, float) and each.is_integer() and abs(each) < 1e15
        else each
        for name, each in value.items()
    }


def _list(value: object, where: str, least: int, most: int) -> list[Any]:
    if not isinstance(value, list) or not least <= len(value) <= most:
        found = f"a list of {len(value):,}" if isinstance(value, list) else brief(value)
        length = least if least == most else f"{least} to {most}"
        raise ValueError(f"{where} must be a list of {length} entries, not {found}.")
    return value
