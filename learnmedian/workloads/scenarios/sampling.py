"""Drawing a workload's points from a scenario."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from learnmedian.core.base import Floats, Ints
from learnmedian.workloads.about import Event
from learnmedian.workloads.scenarios.effects import KINDS, Trajectory, Window
from learnmedian.workloads.scenarios.schema import OWN_DRAWS, Scenario, numbers_of
from learnmedian.workloads.workload import Workload, check_size

_OUTLIER_REACH = 100.0


def trajectories_of(scenario: Scenario, random: Generator) -> dict[int, Trajectory]:
    """Apply a scenario's effects, and return each cluster's `Trajectory` by its number.

    Effects apply in the order listed, except that merges come last. Random walks draw from
    `random`, or from a substream of it.
    """
    time = np.arange(scenario["rounds"] + 1.0)
    always = np.ones(len(time))
    trajectories = {
        number: Trajectory(
            middle=np.outer(always, (cluster["x"], cluster["y"])),
            spread=always * cluster["spread"],
            points=always * cluster["points"],
            halves=np.zeros((len(time), 2)),
            outliers=0 * always,
        )
        for number, cluster in zip(numbers_of(scenario), scenario["clusters"], strict=True)
    }
    for effect in sorted(
        scenario["effects"], key=lambda effect: KINDS[effect["kind"]].applies_last
    ):
        values = dict(effect)
        kind, cluster, start, end = (values.pop(key) for key in ("kind", "cluster", "start", "end"))
        if "other" in values:
            values["other"] = trajectories[values["other"]]
        done = (
            np.clip((time - start) / (end - start), 0, 1) if end > start else always * (time >= end)
        )
        draws = _substream(random, 0, cluster, start) if values.pop(OWN_DRAWS, False) else random
        window = Window(always * (start <= time) * (time <= end), done, time - start, draws)
        KINDS[kind].apply(trajectories[cluster], window, **values)
    return trajectories


def scenario_workload(scenario: Scenario, seed: int | Generator) -> Workload:
    """Draw the points of a checked scenario.

    All clusters draw from one random stream in turn, so a change in any count would shift all later
    draws. To avoid that, an effect with `own_draws` is left out of the main stream, and the rounds
    whose counts it changes are drawn again from a separate one. So adding such an effect does not
    change the rounds before it.
    """
    random = np.random.default_rng(seed)
    trajectories = list(trajectories_of(scenario, random).values())
    check_size(
        sum(trajectory.points.sum() + trajectory.outliers.sum() for trajectory in trajectories)
    )
    shared = [effect for effect in scenario["effects"] if OWN_DRAWS not in effect]
    # Only the point counts of `base` are used. Its random walks draw from a copy of `random`.
    base = trajectories_of(scenario | {"effects": shared}, _substream(random)).values()
    check_size(sum(trajectory.points.sum() + trajectory.outliers.sum() for trajectory in base))
    time = np.arange(scenario["rounds"] + 1)
    parts = []
    for label, (trajectory, counts) in enumerate(zip(trajectories, base, strict=True)):
        is_changed = (trajectory.points != counts.points) | (trajectory.outliers != counts.outliers)
        versions = [
            (replace(trajectory, points=counts.points, outliers=counts.outliers), [random] * 4)
        ]
        if is_changed.any():
            versions.append((trajectory, [_substream(random, 1, label, each) for each in range(4)]))
        for is_own, (version, streams) in enumerate(versions):
            for (places, t), mark in zip(
                _draw(version, streams), (label, len(trajectories)), strict=True
            ):
                kept = is_changed[t] == is_own
                parts.append((places[kept], t[kept], np.full(kept.sum(), mark)))
    points, round_of, labels = (np.concatenate(part) for part in zip(*parts, strict=True))
    if len(points) == 0:
        raise ValueError("The scenario has no points. Raise the points of one of its clusters.")
    names = (*(f"cluster {number}" for number in numbers_of(scenario)), "outliers")
    return Workload.from_rows(
        points,
        round_of,
        count=len(time),
        clusters=labels,
        cluster_names=names if labels.max() == len(trajectories) else names[:-1],
        name=scenario["name"],
        events=_events(scenario),
    )


def _draw(trajectory: Trajectory, streams: list[Generator]) -> list[tuple[Floats, Ints]]:
    """Draw a cluster's points. Returns (coordinates, round indices) for it, then for its outliers.

    The four `streams` are for rounding fractional counts, choosing a half of a split cluster, the
    Gaussian noise, and the outliers.
    """
    counts, sides, spreads, strays = streams
    time = np.arange(len(trajectory.points))
    t = np.repeat(time, (trajectory.points + counts.random(len(time))).astype(np.int64))
    side = sides.choice([-1, 1], (len(t), 1))
    noise = spreads.normal(size=(len(t), 2)) * trajectory.spread[t, None]
    u = np.repeat(time, trajectory.outliers.astype(np.int64))
    scatter = strays.uniform(-_OUTLIER_REACH, _OUTLIER_REACH, (len(u), 2))
    return [
        (trajectory.middle[t] + side * trajectory.halves[t] + noise, t),
        (trajectory.middle[u] + scatter, u),
    ]


def _substream(random: Generator, *key: int) -> Generator:
    """An independent random stream, determined by the seed of `random` and by `key`.

    It consumes nothing from `random`. With no key, it is `random`'s own stream from the start.
    """
    seeds = random.bit_generator.seed_seq
    assert isinstance(seeds, np.random.SeedSequence)
    return np.random.default_rng(np.random.SeedSequence(seeds.entropy, spawn_key=key))


def _events(scenario: Scenario) -> tuple[Event, ...]:
    found: dict[int, list[str]] = {}
    for effect in scenario["effects"]:
        for t, text in KINDS[effect["kind"]].events(effect):
            if 0 < t < scenario["rounds"]:
                found.setdefault(t, []).append(f"cluster {effect['cluster']} {text}")
    return tuple(Event(t, "; ".join(texts)) for t, texts in sorted(found.items()))
