"""From a scenario to a workload."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from learnmedian._base import Floats, Ints
from learnmedian.workloads.about import Event
from learnmedian.workloads.effects import KINDS, Course, Window
from learnmedian.workloads.parameters import check_size
from learnmedian.workloads.scenario import OWN_DRAWS, Scenario
from learnmedian.workloads.synthetic import cluster_names
from learnmedian.workloads.workload import Workload

_OUTLIER_REACH = 100.0

_SHORTEST_SEASON = 5  # that has events of its own; shorter ones would fill the charts with marks


def plan_courses(scenario: Scenario, random: Generator) -> list[Course]:
    """Each cluster's state in every round. Effects apply in order, but merges last."""
    time = np.arange(scenario["rounds"] + 1.0)
    always = np.ones(len(time))
    courses = [
        Course(
            middle=np.outer(always, (cluster["x"], cluster["y"])),
            spread=always * cluster["spread"],
            points=always * cluster["points"],
            halves=np.zeros((len(time), 2)),
            outliers=0 * always,
        )
        for cluster in scenario["clusters"]
    ]
    for effect in sorted(scenario["effects"], key=lambda effect: effect["kind"] == "merge"):
        values = dict(effect)
        kind, cluster, start, end = (values.pop(key) for key in ("kind", "cluster", "start", "end"))
        if "other" in values:
            values["other"] = courses[values["other"] - 1]
        done = (
            np.clip((time - start) / (end - start), 0, 1) if end > start else always * (time >= end)
        )
        draws = _apart(random, 0, cluster, start) if values.pop(OWN_DRAWS, False) else random
        window = Window(always * (start <= time) * (time <= end), done, time - start, draws)
        KINDS[kind].apply(courses[cluster - 1], window, **values)
    return courses


def scenario_workload(scenario: Scenario, seed: int | Generator) -> Workload:
    """Draw the points of a checked scenario.

    One stream serves cluster after cluster, so a change in any count shifts all later draws. Where
    an effect with its own draws changes a count, that stream is drawn from as if it had not, and
    those rounds' points are replaced. So such an effect leaves the rounds before it alone.
    """
    random = np.random.default_rng(seed)
    courses = plan_courses(scenario, random)
    check_size(sum(course.points.sum() + course.outliers.sum() for course in courses))
    shared = [effect for effect in scenario["effects"] if OWN_DRAWS not in effect]
    usual = plan_courses(scenario | {"effects": shared}, _apart(random))
    check_size(sum(course.points.sum() + course.outliers.sum() for course in usual))
    time = np.arange(scenario["rounds"] + 1)
    parts = []
    for label, (course, counts) in enumerate(zip(courses, usual, strict=True)):
        is_changed = (course.points != counts.points) | (course.outliers != counts.outliers)
        versions = [(replace(course, points=counts.points, outliers=counts.outliers), [random] * 4)]
        if is_changed.any():
            versions.append((course, [_apart(random, 1, label, each) for each in range(4)]))
        for is_own, (version, streams) in enumerate(versions):
            for (places, t), mark in zip(
                _draw(version, streams), (label, len(courses)), strict=True
            ):
                kept = is_changed[t] == is_own
                parts.append((places[kept], t[kept], np.full(kept.sum(), mark)))
    points, round_of, labels = (np.concatenate(part) for part in zip(*parts, strict=True))
    if len(points) == 0:
        raise ValueError("The scenario has no points. Raise the points of one of its clusters.")
    names = (*cluster_names(len(courses)), "outliers")
    return Workload.from_rows(
        points,
        round_of,
        count=len(time),
        clusters=labels,
        cluster_names=names if labels.max() == len(courses) else names[:-1],
        name=scenario["name"],
        events=_events(scenario),
    )


def _draw(course: Course, streams: list[Generator]) -> list[tuple[Floats, Ints]]:
    """A cluster's points and their rounds, then its outliers'. Streams are drawn round by round."""
    counts, sides, spreads, strays = streams
    time = np.arange(len(course.points))
    t = np.repeat(time, (course.points + counts.random(len(time))).astype(np.int64))
    side = sides.choice([-1, 1], (len(t), 1))
    noise = spreads.normal(size=(len(t), 2)) * course.spread[t, None]
    u = np.repeat(time, course.outliers.astype(np.int64))
    scatter = strays.uniform(-_OUTLIER_REACH, _OUTLIER_REACH, (len(u), 2))
    return [
        (course.middle[t] + side * course.halves[t] + noise, t),
        (course.middle[u] + scatter, u),
    ]


def _apart(random: Generator, *key: int) -> Generator:
    """Another stream for the same seed, which takes nothing from this one."""
    seeds = random.bit_generator.seed_seq
    assert isinstance(seeds, np.random.SeedSequence)
    return np.random.default_rng(np.random.SeedSequence(seeds.entropy, spawn_key=key))


def _events(scenario: Scenario) -> tuple[Event, ...]:
    found: dict[int, list[str]] = {}
    for effect in scenario["effects"]:
        kind, start, end = KINDS[effect["kind"]], effect["start"], effect["end"]
        # A jump or a burst still holds in its last round.
        moments = [
            (start, kind.begins),
            (end + (effect["kind"] in ("jump", "outliers")), kind.ends),
        ]
        if start == end and kind.at_once:
            moments = [(start, kind.at_once)]
        if effect["kind"] == "seasons" and effect["period"] < _SHORTEST_SEASON:
            moments = [(start, "starts to come and go"), (end + 1, "stops coming and going")]
        elif effect["kind"] == "seasons":
            turns = range(start, end + 1, effect["period"])
            moments = [
                (t, "is back in season" if i % 2 else kind.begins) for i, t in enumerate(turns)
            ]
            moments.append((end + 1, "is back in season" if len(turns) % 2 else ""))
        for t, text in moments:
            if text and 0 < t < scenario["rounds"]:
                found.setdefault(t, []).append(f"cluster {effect['cluster']} {text}")
    return tuple(Event(t, "; ".join(texts)) for t, texts in sorted(found.items()))
