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
        ("steer", {"places": [[2, 0], [2, 8], [9, 9]]}, "middle", [(0, 0), (2, 8), (9, 9)]),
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
    )[1]
    np.testing.assert_allclose(getattr(trajectory, state)[[5, 20, 35]], expected, atol=1e-9)


def test_a_walk_moves_only_in_its_window():
    trajectory = trajectories_of(check_scenario(with_effect("walk")), np.random.default_rng(0))[1]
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
        assert all(same[:t]) and not all(same[t:])
    assert scenario["version"] == (3 if kind == "steer" else 2)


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
        (BASE | {"version": 4}, "version must be 1, 2 or 3"),
        (BASE | {"clusters": [{"number": 2}, {}]}, r"clusters\[1\]\.number is 2, like an earlier"),
        (with_effect("move", cluster=2) | {"clusters": [{}, {"number": 3}]}, "no cluster has that"),
        (with_effect("steer"), r"effects\[0\]\.places must be a list"),
        (BASE | {"effects": [{"kind": "steer", "places": [[0, 0]] * 1001}] * 2}, "2,002 places"),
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


def test_steering_overrules_earlier_effects_while_it_lasts():
    move = {"kind": "move", "start": 0, "end": 40, "dx": 40}
    places = np.random.default_rng(0).uniform(0, 100, (8, 2)).round(1).tolist()
    scenario = editing.steer(check_scenario(BASE | {"effects": [move]}), 1, 10, places)
    middle = trajectories_of(scenario, np.random.default_rng(0))[1].middle
    assert middle[10:18].tolist() == places and middle[9].tolist() == [9, 0]
    np.testing.assert_allclose(middle[20], np.add(places[-1], (3, 0)))
    at_once = editing.set_fields(scenario, "effects", 1, end=10)
    assert trajectories_of(at_once, np.random.default_rng(0))[1].middle[10].tolist() == places[-1]


def test_clusters_keep_their_numbers_and_a_new_one_fills_the_gap():
    scenario = editing.remove_cluster(PRESETS["hand-over"][1], 2)
    workload = scenario_workload(from_link(to_link(scenario)), 0)
    assert workload.cluster_names == ("cluster 1", "cluster 3", "cluster 4")
    assert "cluster 3 starts to move" in workload.events[-1].text and scenario["version"] == 3
    np.testing.assert_allclose(workload.rounds[160].points[-5:].mean(axis=0), (85, 70), atol=4)
    added = editing.displace(editing.add_cluster(scenario, 1, 1), 2, 5, 0, 0)
    assert added["clusters"][-1] == {"number": 2, "x": 6, "y": 1, "spread": 3, "points": 5}


def test_the_fullest_scenario_opens_again_and_one_more_is_refused_in_plain_words():
    places = np.random.default_rng(0).uniform(-1000, -100, (1960, 2)).round(1).tolist()
    scenario = editing.steer(check_scenario(BASE | {"rounds": 10_000}), 1, 1000, places)
    for stop in places[:40]:
        scenario = editing.extend_path(scenario, 2, *stop)
    with pytest.raises(ValueError, match="A path has room for 40 stops"):
        editing.extend_path(scenario, 2, 0, 0)
    with pytest.raises(ValueError, match="room for 2,000 steered rounds"):
        editing.steer(scenario, 1, 5, [[0, 0]])
    for t in range(58):
        scenario = editing.add_effect(scenario, "seasons", 1, 1000 + t)
    with pytest.raises(ValueError, match=r"room for 60 effects.*Delete a bar"):
        editing.displace(scenario, 1, 5, 5, 20)
    for _ in range(10):
        scenario = editing.add_cluster(scenario, -999.9, -999.9)
    with pytest.raises(ValueError, match="room for 12 clusters"):
        editing.add_cluster(scenario, 0, 0)
    with pytest.raises(ValueError, match=r"^Its end must not come before its start"):
        editing.set_fields(scenario, "effects", 0, end=3)
    assert read_scenario(write_scenario(scenario).encode()) == scenario
    assert from_link(to_link(scenario)) == scenario


def test_too_many_points_are_refused():
    with pytest.raises(ValueError, match="2,000,000"):
        scenario_workload(
            check_scenario(BASE | {"rounds": 10_000, "clusters": [{"points": 1000}]}), 0
        )


def test_a_name_may_hold_a_joined_emoji():
    name = "\U0001f469\u200d\U0001f3a8"
    assert check_scenario(BASE | {"name": name})["name"] == name


@pytest.mark.parametrize("fields", [{"name": "Rush\u00a0hour"}, {"version": 3.0}, {"rounds": 90.0}])
def test_what_other_programs_write_is_read(fields):
    scenario = check_scenario({"version": 1, "clusters": [{"x": 0, "y": 0}]} | fields)
    assert scenario == scenario | fields | {"version": 1}


@pytest.mark.parametrize("fields", [{"name": "a\u2028b"}, {"version": 2.5}, {"version": True}])
def test_a_line_break_or_an_odd_version_is_still_refused(fields):
    with pytest.raises(ValueError, match=next(iter(fields))):
        check_scenario({"version": 1, "clusters": [{"x": 0, "y": 0}]} | fields)
