"""Named scenarios, which are also workloads."""

from typing import Any

from learnmedian.workloads.scenarios.schema import VERSION, Scenario, check_scenario


def _scenario(name: str, clusters: list[tuple[float, float, int]], *effects: Any) -> Scenario:
    return check_scenario(
        {
            "version": VERSION,
            "name": name,
            "clusters": [{"x": x, "y": y, "points": points} for x, y, points in clusters],
            "effects": list(effects),
        }
    )


def _effect(kind: str, cluster: int, start: int, end: int, **values: float) -> dict[str, Any]:
    return {"kind": kind, "cluster": cluster, "start": start, "end": end, **values}


_THREE = [(20.0, 25.0, 5), (50.0, 75.0, 5), (80.0, 30.0, 5)]

PRESETS = {
    "sudden-jump": (
        "One of three clusters jumps away, and later jumps back.",
        _scenario("Sudden jump", _THREE, _effect("jump", 1, 50, 109, dx=-10, dy=55)),
    ),
    "orbit": (
        "One cluster circles another, while a third wanders.",
        _scenario(
            "Orbit",
            [(40, 50, 5), (70, 50, 5), (85, 15, 5)],
            _effect("orbit", 2, 20, 140, radius=30, turns=1),
            _effect("walk", 3, 0, 160, step=0.8),
        ),
    ),
    "hand-over": (
        "One cluster's points pass little by little to a new place, while another moves.",
        _scenario(
            "Hand-over",
            [*_THREE, (15, 80, 0)],
            _effect("handover", 1, 40, 100, other=4),
            _effect("move", 3, 100, 160, dx=5, dy=40),
        ),
    ),
    "seasons": (
        "A third of the points switch between two places every 30 rounds.",
        _scenario(
            "Seasons", [*_THREE, (15, 80, 0)], _effect("seasons", 1, 30, 160, other=4, period=30)
        ),
    ),
    "rush-hours": (
        "Two crowds go to work and come home, in a day of six rounds.",
        _scenario(
            "Rush hours",
            [(15, 20, 5), (85, 85, 4), (20, 80, 5), (60, 45, 0), (85, 15, 0)],
            _effect("seasons", 1, 0, 160, other=4, period=3),
            _effect("seasons", 3, 1, 160, other=5, period=3),
        ),
    ),
    "birth-and-death": (
        "A cluster is born, another fades away, and a third grows.",
        _scenario(
            "Birth and death",
            [*_THREE, (15, 80, 5)],
            _effect("birth", 4, 40, 45),
            _effect("death", 3, 80, 100),
            _effect("volume", 2, 120, 160, factor=2),
        ),
    ),
    "split-and-merge": (
        "One cluster splits in two, and then the other two merge.",
        _scenario(
            "Split and merge",
            _THREE,
            _effect("split", 2, 30, 60, dx=50, dy=0),
            _effect("merge", 1, 90, 120, other=3),
        ),
    ),
    "outlier-bursts": (
        "Stable clusters with bursts of stray points, which a learner should not chase.",
        _scenario(
            "Outlier bursts",
            _THREE,
            _effect("outliers", 2, 40, 49, points=2),
            _effect("outliers", 2, 100, 109, points=4),
            _effect("spread", 3, 130, 160, factor=2),
        ),
    ),
}
