import json

import numpy as np
import pytest

from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.effects import KINDS
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.sampling import scenario_workload, trajectories_of
from learnmedian.workloads.scenarios.schema import (
    check_scenario,
    from_link,
    read_scenario,
    to_link,
    write_scenario,
)

BASE = {"version": 1, "rounds": 40, "clusters": [{"x": 0, "y": 0, "points": 8}, {"x": 100, "y": 0}]}


def with_effect(kind, **values):
    return BASE | {"effects": [{"kind": kind, "start": 10, "end": 30, **values}]}


@pytest.mark.parametrize(
    ("kind", "values", "state", "expected"),
    [  # cluster 1 in rounds 5, 20 and 35
        ("move", {"dx": 10, "dy": 4}, "middle", [(0, 0), (5, 2), (10, 4)]),
        ("orbit", {"radius": 5}, "middle", [(0, 0), (-10, 0), (0, 0)]),
        ("jump", {"dx": 7}, "middle", [(0, 0), (7, 0), (0, 0)]),
        ("path", {"path": [[6, 0], [6, 6]]}, "middle", [(0, 0), (6, 0), (6, 6)]),
        ("merge", {}, "middle", [(0, 0), (50, 0), (100, 0)]),
        ("split", {"dx": 8}, "halves", [(0, 0), (2, 0), (4, 0)]),
        ("handover", {}, "points", [8, 4, 0]),
        ("seasons", {"period": 4}, "points", [8, 0, 8]),
        ("birth", {}, "points", [0, 4, 8]),
        ("death", {}, "points", [8, 4, 0]),
        ("volume", {"factor": 4}, "points", [8, 16, 32]),
        ("spread", {"factor": 4}, "spread", [3, 6, 12]),
        ("outliers", {"points": 2}, "outliers", [0, 2, 0]),
    ],
)
def test_effects(kind, values, state, expected):
    trajectory = trajectories_of(
        check_scenario(with_effect(kind, **values)), np.random.default_rng(0)
    )[0]
    np.testing.assert_allclose(getattr(trajectory, state)[[5, 20, 35]], expected, atol=1e-9)


def test_a_walk_moves_only_in_its_window():
    trajectory = trajectories_of(check_scenario(with_effect("walk")), np.random.default_rng(0))[0]
    assert (np.flatnonzero(np.diff(trajectory.middle[:, 0])) + 1).tolist() == list(range(10, 31))


def test_points_follow_the_course_and_events_are_marked():
    workload = scenario_workload(check_scenario(with_effect("jump", dx=0, dy=500)), 0)
    assert [t for t, each in enumerate(workload.rounds) if each.points[:, 1].max() > 400] == list(
        range(10, 31)
    )
    assert workload.events == ((10, "cluster 1 jumps"), (31, "cluster 1 jumps back"))


@pytest.mark.parametrize(
    "kind", [kind for kind in KINDS if kind != "birth"]
)  # a birth takes the past away
def test_effects_that_are_added_later_leave_the_past_alone(kind):
    scenario = editing.set_rounds(PRESETS["orbit"][1], 40)
    for added, t in (("volume", 10), (kind, 25), ("walk", 18), (kind, 30)):
        before = scenario_workload(scenario, 3)
        scenario = editing.add_effect(scenario, added, 1 + (t == 30), t)
        after = scenario_workload(from_link(to_link(scenario)), 3)
        same = [
            np.array_equal(a.points, b.points)
            for a, b in zip(before.rounds, after.rounds, strict=True)
        ]
        assert all(same[:t]) and not all(same[t:]) and scenario["version"] == 2


def test_own_draws_give_the_counts_that_were_planned():
    scenario = check_scenario(with_effect("volume", factor=4, own_draws=True))
    sizes = [(each.points[:, 0] < 50).sum() for each in scenario_workload(scenario, 0).rounds]
    assert [sizes[t] for t in (5, 20, 35)] == [8, 16, 32]


def test_all_effects_combine():
    scenario = check_scenario(BASE)
    for kind in KINDS:
        scenario = editing.add_effect(scenario, kind)
    assert np.isfinite(scenario_workload(scenario, 0).sites).all()
    left = editing.remove_cluster(scenario, 2)["effects"]
    assert {effect["kind"] for effect in left} == set(KINDS) - {"handover", "seasons", "merge"}


@pytest.mark.parametrize("name", PRESETS)
def test_files_and_links_give_the_scenario_back(name):
    scenario = PRESETS[name][1]
    assert (
        read_scenario(write_scenario(scenario).encode("utf-16"))
        == from_link(to_link(scenario))
        == scenario
    )


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (BASE | {"version": 3}, "version must be 1 or 2"),
        (with_effect("death", own_draws=1), "own_draws must be true or false"),
        (BASE | {"rounds": 10**9}, "rounds must"),
        (BASE | {"colour": 1}, "colour is not known"),
        (BASE | {"clusters": [{}] * 13}, "clusters must be a list of 1 to 12"),
        (BASE | {"clusters": [{"x": "left"}]}, r"clusters\[0\]\.x"),
        (BASE | {"clusters": [{"spread": float("nan")}]}, r"clusters\[0\]\.spread"),
        (BASE | {"name": "x" * 70_000}, "64 kB"),
        (with_effect("fly"), r"effects\[0\]\.kind"),
        (with_effect("move", cluster=3), r"effects\[0\]\.cluster"),
        (with_effect("move", end=5), r"effects\[0\]\.end"),
        (with_effect("merge", other=1), r"effects\[0\]\.other"),
        (with_effect("path", path=[[1]]), r"effects\[0\]\.path\[0\]"),
        ([], "must be an object"),
    ],
)
def test_a_bad_scenario_names_its_field(scenario, message):
    with pytest.raises(ValueError, match=message):
        read_scenario(json.dumps(scenario).encode())
    with pytest.raises(ValueError, match=message):
        from_link(to_link(scenario))


def test_too_many_points_are_refused():
    with pytest.raises(ValueError, match="2,000,000"):
        scenario_workload(
            check_scenario(BASE | {"rounds": 10_000, "clusters": [{"points": 1000}]}), 0
        )
