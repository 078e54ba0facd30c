"""From a scenario to a workload."""

import numpy as np
from numpy.random import Generator

from learnmedian.workloads.about import Event
from learnmedian.workloads.effects import KINDS, Course, Window
from learnmedian.workloads.parameters import check_size
from learnmedian.workloads.scenario import Scenario
from learnmedian.workloads.synthetic import cluster_names
from learnmedian.workloads.workload import Workload

_OUTLIER_REACH = 100.0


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
        window = Window(always * (start <= time) * (time <= end), done, time - start, random)
        KINDS[kind].apply(courses[cluster - 1], window, **values)
    return courses


def scenario_workload(scenario: Scenario, seed: int | Generator) -> Workload:
    """Draw the points of a checked scenario."""
    random = np.random.default_rng(seed)
    courses = plan_courses(scenario, random)
    check_size(sum(course.points.sum() + course.outliers.sum() for course in courses))
    time = np.arange(scenario["rounds"] + 1)
    parts = []
    for label, course in enumerate(courses):
        t = np.repeat(time, (course.points + random.random(len(time))).astype(np.int64))
        side = random.choice([-1, 1], (len(t), 1))
        noise = random.normal(size=(len(t), 2)) * course.spread[t, None]
        parts.append(
            (course.middle[t] + side * course.halves[t] + noise, t, np.full(len(t), label))
        )
        t = np.repeat(time, course.outliers.astype(np.int64))
        noise = random.uniform(-_OUTLIER_REACH, _OUTLIER_REACH, (len(t), 2))
        parts.append((course.middle[t] + noise, t, np.full(len(t), len(courses))))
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
        if effect["kind"] == "seasons":
            turns = range(start, end + 1, effect["period"])
            moments = [
                (t, "is back in season" if i % 2 else kind.begins) for i, t in enumerate(turns)
            ]
            moments.append((end + 1, "is back in season" if len(turns) % 2 else ""))
        for t, text in moments:
            if text and 0 < t < scenario["rounds"]:
                found.setdefault(t, []).append(f"cluster {effect['cluster']} {text}")
    return tuple(Event(t, "; ".join(texts)) for t, texts in sorted(found.items()))
