"""The Drift lab's gestures, without a browser. Places are checked against the points drawn."""

import numpy as np
import pytest

from learnmedian import run
from learnmedian.dashboard.component import SUBJECT, Inbox
from learnmedian.dashboard.lab.document import Document
from learnmedian.dashboard.lab.editor import Editor
from learnmedian.dashboard.lab.gestures import RoundMap
from learnmedian.dashboard.lab.handles import handles_of
from learnmedian.workloads.about import About
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import check_scenario, to_link
from tests.dashboard.visiting import news_of, shows_picture, visit


def editor_with(scenario):
    return Editor(Document.of(check_scenario(scenario)))


def one_cluster(*effects, **cluster):
    """So tight that its points say where it is."""
    clusters = [{"x": 10, "y": 10, "spread": 0.01} | cluster]
    return editor_with({"version": 1, "rounds": 40, "clusters": clusters, "effects": list(effects)})


def do(editor, what, part="clusters", index=0, round=1, **details):
    ids = editor.document.ids[part]
    return editor.take({"do": what, "id": ids[index] if ids else None, "round": round, **details})


def points(editor):
    return [each.points for each in scenario_workload(editor.document.scenario, 0).rounds]


def handles(editor):
    return handles_of(
        editor.document, 0, np.arange(1, editor.document.scenario["rounds"] + 1), About()
    )


@pytest.mark.parametrize("name", PRESETS)
def test_an_edit_in_round_t_changes_that_round_and_none_before(name):
    random = np.random.default_rng(0)
    for what, details in (
        ("place", {"place": [33, 44]}),
        ("spread", {"spread": 7}),
        ("add", {"place": [5, 5], "id": "new"}),
        ("extend", {"place": [5, 5]}),
    ):
        editor, t = editor_with(PRESETS[name][1]), int(random.integers(2, 150))
        before = points(editor)
        do(editor, what, index=1, round=t, **details)
        same = [np.array_equal(*pair) for pair in zip(before, points(editor), strict=True)]
        assert same.index(False) == t + (what == "extend"), what  # a path starts where it stands


def test_the_learners_past_stays_too():
    editor = editor_with(editing.set_rounds(PRESETS["orbit"][1], 40))
    learners = ["deterministic", "randomized", "adaptive", "leader"]
    before = run(scenario_workload(editor.document.scenario, 0), 3, learners)
    do(editor, "place", round=25, place=[0, 99])
    after = run(scenario_workload(editor.document.scenario, 0), 3, learners)
    for name in learners:
        np.testing.assert_array_equal(before.centers[name][:25], after.centers[name][:25])
        np.testing.assert_array_equal(before.cost[name][:24], after.cost[name][:24])
        assert after.cost[name][24] > before.cost[name][24]


@pytest.mark.parametrize("t", [1, 20])
@pytest.mark.parametrize("kind", ["move", "orbit", "walk", "jump", "path"])
def test_a_cluster_lands_where_it_is_dropped(kind, t):
    editor = one_cluster(
        {"kind": kind, "end": 30} | ({"path": [[90, 0]]} if kind == "path" else {})
    )
    for place in ([60, 70], [20, 80]):
        do(editor, "place", round=t, place=place)
        np.testing.assert_allclose(points(editor)[t].mean(axis=0), place, atol=0.15)
    assert len(editor.document.scenario["effects"]) == 1 + (
        t > 1
    )  # the second drag amends the first


def test_a_merging_cluster_lands_too_and_a_merged_one_is_refused():
    editor = editor_with(PRESETS["split-and-merge"][1])
    do(editor, "place", round=110, place=[50, 5])
    np.testing.assert_allclose(handles(editor)["clusters"][0]["places"][109], [50, 5], atol=0.15)
    before = editor.document
    assert do(editor, "place", round=130, place=[50, 50]) == {}
    assert editor.document is before and "has merged" in editor.problem


def test_the_cluster_passes_each_stop_where_it_was_put():
    editor = one_cluster({"kind": "move", "start": 5, "end": 5, "dx": 0, "dy": 30})
    do(editor, "extend", round=10, place=[70, 40])
    do(editor, "extend", round=10, place=[0, 0])
    do(editor, "stop", stop=1, place=[70, 10])
    way = np.array([each.mean(axis=0) for each in points(editor)])
    np.testing.assert_allclose(way[[10, 30, 40]], [[10, 40], [70, 40], [70, 10]], atol=0.15)
    stops = handles(editor)["clusters"][0]["stops"]
    np.testing.assert_allclose([each["place"] for each in stops], way[[30, 40]], atol=0.15)
    assert [each["round"] for each in stops] == [30, 40]
    for _ in range(2):
        do(editor, "unstop", stop=0)
    assert [each["kind"] for each in editor.document.scenario["effects"]] == ["move"]


@pytest.mark.parametrize("kind", ["move", "jump", "split"])
def test_an_effects_target_lands_where_it_is_dropped(kind):
    editor = one_cluster({"kind": kind, "start": 10, "end": 30}, points=20)
    do(editor, "aim", "effects", place=[40, 60])
    np.testing.assert_allclose(points(editor)[30].max(axis=0), [40, 60], atol=0.15)


def test_a_steered_cluster_follows_the_way_through_a_jump_and_a_merge():
    jump, merge = {"kind": "jump", "end": 12}, {"kind": "merge", "start": 11, "end": 25}
    clusters = [{"x": 10, "y": 10, "spread": 0.01}, {"x": 200, "y": 0, "points": 0}]
    editor = editor_with(
        {"version": 1, "rounds": 40, "clusters": clusters, "effects": [jump, merge]}
    )
    way = [[t, t, 3 * t] for t in range(10, 20)]
    do(editor, "steer", after=9, way=way, round=19)
    means = [each.mean(axis=0) for each in points(editor)[9:20]]
    np.testing.assert_allclose(means, [(40, 10), *(step[1:] for step in way)], atol=0.1)
    do(editor, "steer", after=30, way=[[31, 0, 0]], round=31)
    assert "has merged" in editor.problem and len(editor.document.scenario["effects"]) == 3


def test_a_steered_bar_can_be_moved_and_stretched():
    editor = one_cluster()
    do(editor, "steer", after=4, way=[[5, 20, 0], [6, 30, 0], [7, 50, 0]])
    do(editor, "time", "effects", start=20, end=24)
    xs = [each[:, 0].mean() for each in points(editor)[19:26]]
    np.testing.assert_allclose(xs, [10, 20, 25, 30, 40, 50, 50], atol=0.05)


def test_a_rim_sets_the_spread():
    editor = one_cluster(spread=1, points=1000)
    do(editor, "spread", spread=2)
    do(editor, "spread", round=20, spread=5)
    spreads = [each.std(axis=0).mean() for each in points(editor)]
    np.testing.assert_allclose(spreads, [2] * 20 + [5] * 21, rtol=0.06)


def test_a_rim_is_set_from_the_spread_of_its_own_round():
    growing = {"kind": "spread", "start": 5, "end": 10, "factor": 3}
    editor = one_cluster(growing, spread=1, points=1000)
    do(editor, "spread", round=20, spread=6)
    spreads = [each.std(axis=0).mean() for each in points(editor)]
    np.testing.assert_allclose(spreads[10:], [3] * 10 + [6] * 21, rtol=0.06)


@pytest.mark.parametrize("born", [0, 1, 2])
@pytest.mark.parametrize("dragged", [0, 1, 2])
def test_only_a_cluster_that_is_not_born_yet_is_moved_from_its_start(dragged, born):
    birth = {"kind": "birth", "cluster": born + 1, "start": 20, "end": 20}
    clusters = [{"x": x, "y": 10} for x in (10, 50, 90)]
    editor = editor_with({"version": 1, "rounds": 40, "clusters": clusters, "effects": [birth]})
    do(editor, "place", index=dragged, round=20, place=[33, 77])
    scenario = editor.document.scenario
    kinds, start = [each["kind"] for each in scenario["effects"]], scenario["clusters"][dragged]
    assert (kinds, start["y"]) == ((["birth"], 77) if dragged == born else (["birth", "move"], 10))


def test_joined_rounds_are_counted_as_the_player_counts_them():
    editor = one_cluster({"kind": "volume", "start": 7, "end": 22, "factor": 1}, points=2)
    before = scenario_workload(editor.document.scenario, 0).joined(5)  # three rounds become one
    editor.round_map = RoundMap(before.about.starts)
    bar = handles_of(editor.document, 0, np.arange(1, 13), before.about)["effects"][0]
    assert (bar["start"], bar["end"]) == (2, 7)
    do(editor, "time", "effects", start=2, end=9)
    assert [editor.document.scenario["effects"][0][name] for name in ("start", "end")] == [7, 29]
    do(editor, "place", round=4, place=[90, 90])
    after = scenario_workload(editor.document.scenario, 0).joined(5)
    assert [each.points.min() > 80 for each in after.rounds] == [t >= 4 for t in range(13)]


def test_a_gesture_finds_its_cluster_whatever_was_removed_or_undone_before():
    editor = editor_with(PRESETS["sudden-jump"][1])
    first, _, third = editor.document.ids["clusters"]
    editor.take({"do": "remove", "id": first, "round": 1})
    editor.take({"do": "place", "id": third, "round": 1, "place": [1, 2]})
    assert [each["x"] for each in editor.document.scenario["clusters"]] == [50, 1]
    editor.take({"do": "place", "id": first, "round": 1, "place": [1, 2]})
    assert "no longer exists" in editor.problem
    for _ in range(2):
        editor.take({"do": "undo", "round": 1})
    editor.take({"do": "place", "id": third, "round": 1, "place": [3, 4]})
    assert [each["x"] for each in editor.document.scenario["clusters"]] == [20, 50, 3]


def test_undo_and_redo_retrace_every_step():
    editor = Editor(Document.of(PRESETS["orbit"][1], "orbit"))
    links = [editor.document.link]
    for what, details in (
        ("place", {"place": [1, 2]}),
        ("clear", {}),
        ("add", {"place": [5, 5], "id": "a"}),
    ):
        do(editor, what, **details)
        links.append(editor.document.link)
    assert links[0]["workload"] == "orbit" and links[2]["blank"] == 160
    for what, expected in (("undo", links[-2::-1]), ("redo", links[1:])):
        assert all(do(editor, what).items() >= link.items() for link in expected)
        assert do(editor, what) == {}
    do(editor, "undo")
    do(editor, "add", place=[9, 9], id="b")
    assert do(editor, "redo") == {}


def test_each_message_is_taken_once_however_often_it_is_sent():
    inbox, taken = Inbox(), []
    for sender, numbers in (("a", [1]), ("a", [1, 2, 3]), ("a", [2, 3]), ("a", [4]), ("b", [1])):
        waiting = [{"number": n, "message": f"{sender}{n}"} for n in numbers]
        inbox.receive({"sender": sender, "waiting": waiting}, taken.append)
    assert taken == ["a1", "a2", "a3", "a4", "b1"]


def test_a_scenario_that_cannot_be_run_can_still_be_edited():
    assert (
        shows_picture(app := visit("Drift lab", blank=30))
        and not news_of(app)["handles"]["clusters"]
    )
    empty = to_link(one_cluster(points=0).document.scenario)
    app = visit("Drift lab", workload="scenario", scenario=empty)
    assert "has no points" in app.error[0].value and len(news_of(app)["handles"]["clusters"]) == 1


def test_a_field_that_a_gesture_has_outdated_changes_nothing():
    app = visit("Drift lab", workload="scenario", scenario=to_link(one_cluster().document.scenario))
    editor = app.session_state["lab editor"]
    do(editor, "select")

    def x_field():
        return next(each for each in app.sidebar.number_input if each.label.lower() == "x")

    app.run()
    field = x_field()
    app.query_params.update({"scenario": do(editor, "place", place=[70, 70])["scenario"]})
    field.set_value(11).run()
    assert editor.document.scenario["clusters"][0]["x"] == 70
    x_field().set_value(12).run()
    assert editor.document.scenario["clusters"][0]["x"] == 12


def test_undo_goes_on_from_where_the_browsers_back_left_off():
    editor = one_cluster()
    do(editor, "place", place=[20, 20])
    earlier = editor.document.scenario
    do(editor, "place", place=[30, 30])
    editor.adopt(earlier, "")
    do(editor, "undo")
    assert editor.document.scenario["clusters"][0]["x"] == 10 and len(editor.future) == 2


def test_a_preset_that_stands_in_for_another_workload_is_named_and_passed_on_as_it_is():
    app = visit("Drift lab", workload="uniform-square", rounds=50)
    assert app.session_state[SUBJECT].startswith("sudden-jump")
    onward = next(each for each in app.get("page_link") if each.proto.label == "Open in Explore")
    assert "sudden-jump" in onward.proto.query_string and "rounds" not in onward.proto.query_string
