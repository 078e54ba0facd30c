"""The Drift lab's gestures, without a browser. Places are checked against the points drawn."""

import numpy as np
import pytest

from learnmedian import run
from learnmedian.dashboard.lab.desk import Desk
from learnmedian.dashboard.lab.gestures import Clock
from learnmedian.dashboard.lab.handles import bar_rows, handles_of
from learnmedian.dashboard.lab.sketch import Sketch
from learnmedian.dashboard.player.inbox import Inbox
from learnmedian.workloads import editing
from learnmedian.workloads.about import About
from learnmedian.workloads.drift import scenario_workload
from learnmedian.workloads.effects import KINDS
from learnmedian.workloads.presets import PRESETS
from learnmedian.workloads.scenario import check_scenario, to_link
from tests.dashboard.visiting import shows_picture, tool_of, visit


def desk_with(scenario):
    return Desk(Sketch.of(check_scenario(scenario)))


def one_cluster(*effects, **cluster):
    """So tight that its points say where it is."""
    clusters = [{"x": 10, "y": 10, "spread": 0.01} | cluster]
    return desk_with({"version": 1, "rounds": 40, "clusters": clusters, "effects": list(effects)})


def do(desk, what, part="clusters", index=0, round=1, **details):
    ids = desk.sketch.ids[part]
    return desk.take({"do": what, "id": ids[index] if ids else None, "round": round, **details})


def points(desk):
    return [each.points for each in scenario_workload(desk.sketch.scenario, 0).rounds]


def handles(desk):
    return handles_of(desk.sketch, 0, np.arange(1, desk.sketch.scenario["rounds"] + 1), About())


@pytest.mark.parametrize("name", PRESETS)
def test_an_edit_in_round_t_changes_that_round_and_none_before(name):
    random = np.random.default_rng(0)
    for what, details in (
        ("place", {"place": [33, 44]}),
        ("spread", {"spread": 7}),
        ("add", {"place": [5, 5], "id": "new"}),
        ("extend", {"place": [5, 5]}),
    ):
        desk, t = desk_with(PRESETS[name][1]), int(random.integers(2, 150))
        before = points(desk)
        do(desk, what, index=1, round=t, **details)
        same = [np.array_equal(*pair) for pair in zip(before, points(desk), strict=True)]
        assert same.index(False) == t + (what == "extend"), what  # a path starts where it stands


def test_the_learners_past_stays_too():
    desk = desk_with(editing.set_rounds(PRESETS["orbit"][1], 40))
    learners = ["deterministic", "randomized", "adaptive", "leader"]
    before = run(scenario_workload(desk.sketch.scenario, 0), 3, learners)
    do(desk, "place", round=25, place=[0, 99])
    after = run(scenario_workload(desk.sketch.scenario, 0), 3, learners)
    for name in learners:
        np.testing.assert_array_equal(before.centers[name][:25], after.centers[name][:25])
        np.testing.assert_array_equal(before.cost[name][:24], after.cost[name][:24])
        assert after.cost[name][24] > before.cost[name][24]


@pytest.mark.parametrize("t", [1, 20])
@pytest.mark.parametrize("kind", ["move", "orbit", "walk", "jump", "path"])
def test_a_cluster_lands_where_it_is_dropped(kind, t):
    desk = one_cluster({"kind": kind, "end": 30} | ({"path": [[90, 0]]} if kind == "path" else {}))
    for place in ([60, 70], [20, 80]):
        do(desk, "place", round=t, place=place)
        np.testing.assert_allclose(points(desk)[t].mean(axis=0), place, atol=0.15)
    assert len(desk.sketch.scenario["effects"]) == 1 + (t > 1)  # the second drag amends the first


def test_a_merging_cluster_lands_too_and_a_merged_one_is_refused():
    desk = desk_with(PRESETS["split-and-merge"][1])
    do(desk, "place", round=110, place=[50, 5])
    np.testing.assert_allclose(handles(desk)["clusters"][0]["places"][109], [50, 5], atol=0.15)
    before = desk.sketch
    assert do(desk, "place", round=130, place=[50, 50]) == {}
    assert desk.sketch is before and "has merged" in desk.problem


def test_the_cluster_passes_each_stop_where_it_was_put():
    desk = one_cluster({"kind": "move", "start": 5, "end": 5, "dx": 0, "dy": 30})
    do(desk, "extend", round=10, place=[70, 40])
    do(desk, "extend", round=10, place=[0, 0])
    do(desk, "stop", stop=1, place=[70, 10])
    way = np.array([each.mean(axis=0) for each in points(desk)])
    np.testing.assert_allclose(way[[10, 30, 40]], [[10, 40], [70, 40], [70, 10]], atol=0.15)
    np.testing.assert_allclose(handles(desk)["clusters"][0]["stops"], way[[30, 40]], atol=0.15)
    for _ in range(2):
        do(desk, "unstop", stop=0)
    assert [each["kind"] for each in desk.sketch.scenario["effects"]] == ["move"]


@pytest.mark.parametrize("kind", ["move", "jump", "split"])
def test_an_effects_target_lands_where_it_is_dropped(kind):
    desk = one_cluster({"kind": kind, "start": 10, "end": 30}, points=20)
    do(desk, "aim", "effects", place=[40, 60])
    np.testing.assert_allclose(points(desk)[30].max(axis=0), [40, 60], atol=0.15)


def test_a_rim_sets_the_spread():
    desk = one_cluster(spread=1, points=1000)
    do(desk, "spread", spread=2)
    do(desk, "spread", round=20, spread=5)
    spreads = [each.std(axis=0).mean() for each in points(desk)]
    np.testing.assert_allclose(spreads, [2] * 20 + [5] * 21, rtol=0.06)


def test_joined_rounds_are_counted_as_the_player_counts_them():
    desk = one_cluster({"kind": "volume", "start": 7, "end": 22, "factor": 1}, points=2)
    before = scenario_workload(desk.sketch.scenario, 0).joined(5)  # three rounds become one
    desk.clock = Clock(before.about.starts)
    bar = handles_of(desk.sketch, 0, np.arange(1, 13), before.about)["effects"][0]
    assert (bar["start"], bar["end"]) == (2, 7)
    do(desk, "time", "effects", start=2, end=9)
    assert [desk.sketch.scenario["effects"][0][name] for name in ("start", "end")] == [7, 29]
    do(desk, "place", round=4, place=[90, 90])
    after = scenario_workload(desk.sketch.scenario, 0).joined(5)
    assert [each.points.min() > 80 for each in after.rounds] == [t >= 4 for t in range(13)]


def test_a_gesture_finds_its_cluster_whatever_was_removed_or_undone_before():
    desk = desk_with(PRESETS["sudden-jump"][1])
    first, _, third = desk.sketch.ids["clusters"]
    desk.take({"do": "remove", "id": first, "round": 1})
    desk.take({"do": "place", "id": third, "round": 1, "place": [1, 2]})
    assert [each["x"] for each in desk.sketch.scenario["clusters"]] == [50, 1]
    desk.take({"do": "place", "id": first, "round": 1, "place": [1, 2]})
    assert "no longer there" in desk.problem
    for _ in range(2):
        desk.take({"do": "undo", "round": 1})
    desk.take({"do": "place", "id": third, "round": 1, "place": [3, 4]})
    assert [each["x"] for each in desk.sketch.scenario["clusters"]] == [20, 50, 3]


def test_undo_and_redo_retrace_every_step():
    desk = Desk(Sketch.of(PRESETS["orbit"][1], "orbit"))
    links = [desk.sketch.link]
    for what, details in (
        ("place", {"place": [1, 2]}),
        ("clear", {}),
        ("add", {"place": [5, 5], "id": "a"}),
    ):
        do(desk, what, **details)
        links.append(desk.sketch.link)
    assert links[0]["workload"] == "orbit" and links[2]["blank"] == 160
    for what, expected in (("undo", links[-2::-1]), ("redo", links[1:])):
        assert all(do(desk, what).items() >= link.items() for link in expected)
        assert do(desk, what) == {}
    do(desk, "undo")
    do(desk, "add", place=[9, 9], id="b")
    assert do(desk, "redo") == {}


def test_each_message_is_taken_once_however_often_it_is_sent():
    inbox, taken = Inbox(), []
    for sender, numbers in (("a", [1]), ("a", [1, 2, 3]), ("a", [2, 3]), ("a", [4]), ("b", [1])):
        waiting = [{"number": n, "message": f"{sender}{n}"} for n in numbers]
        inbox.receive({"sender": sender, "waiting": waiting}, taken.append)
    assert taken == ["a1", "a2", "a3", "a4", "b1"]


def test_bars_in_one_row_never_overlap():
    scenario = PRESETS["sudden-jump"][1]
    for number, kind in enumerate(KINDS):
        scenario = editing.add_effect(scenario, kind, number % 2 + 1, number * 47 % 160)
    rows, owners = bar_rows(scenario)
    busy = np.zeros((len(owners), 161))
    for row, effect in zip(rows, scenario["effects"], strict=True):
        busy[row, effect["start"] : effect["end"] + 1] += 1
        assert owners[row] == effect["cluster"]
    assert busy.max() == 1 and len(owners) < len(rows)


def test_a_scenario_that_cannot_be_run_can_still_be_edited():
    assert shows_picture(app := visit("Drift lab", blank=30)) and not tool_of(app)["clusters"]
    empty = to_link(one_cluster(points=0).sketch.scenario)
    app = visit("Drift lab", workload="scenario", scenario=empty)
    assert "has no points" in app.error[0].value and len(tool_of(app)["clusters"]) == 1


def test_a_field_that_a_gesture_has_outdated_changes_nothing():
    app = visit("Drift lab", workload="scenario", scenario=to_link(one_cluster().sketch.scenario))
    desk = app.session_state["desk"]
    do(desk, "select")
    field = app.run().sidebar.number_input[0]
    app.query_params.update({"scenario": do(desk, "place", place=[70, 70])["scenario"]})
    field.set_value(11).run()
    assert desk.sketch.scenario["clusters"][0]["x"] == 70
    app.sidebar.number_input[0].set_value(12).run()
    assert desk.sketch.scenario["clusters"][0]["x"] == 12


def test_undo_goes_on_from_where_the_browsers_back_left_off():
    desk = one_cluster()
    do(desk, "place", place=[20, 20])
    earlier = desk.sketch.scenario
    do(desk, "place", place=[30, 30])
    desk.adopt(earlier, "")
    do(desk, "undo")
    assert desk.sketch.scenario["clusters"][0]["x"] == 10 and len(desk.future) == 2
