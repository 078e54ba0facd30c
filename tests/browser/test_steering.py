"""Steering with a timed pointer. What was painted is compared with a run of the link's scenario."""

import math

import numpy as np
import pytest
from playwright.sync_api import expect

from learnmedian import run
from learnmedian.learners.plugins import learners_at
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import to_link
from tests.browser.driving import serving
from tests.browser.test_lab import made

pytestmark = pytest.mark.long
SCENARIO = editing.set_rounds(PRESETS["sudden-jump"][1], 80)  # cluster 3 rests at (80, 30)
# Notes each round as it is painted: each map's marks, and how many rounds the pointer has gone on.
WATCH = """player => {
  window.seen = [];
  const { host } = player.parentElement.component;
  new MutationObserver(() => seen.push({
    round: Number(player.dataset.value),
    words: [...player.querySelectorAll(".lm-owned .lm-scores")].at(-1).textContent,
    ahead: host.tool.steering?.way.at(-1)?.[0],
    maps: host.player.maps.map(({ plot }) => Object.fromEntries(plot.data.map(
      ({ uid, x, y, meta }) => [uid, uid === "mass"
        ? [meta.rows.map(row => meta.x[row]), meta.mass] : [[...x], [...y]]]))),
  })).observe(player, { attributeFilter: ["data-value"] });
}"""
SLOW = """
import time

class Slow:
    def __init__(self, k):
        self.k, self.rounds = k, 0

    def partial_fit(self, X):
        self.rounds += 1
        if X[:, 1].min() < -40:
            raise RuntimeError("too far south")
        time.sleep(0.25 * (self.rounds < 15 and X[:, 0].max() > 95))
        self.cluster_centers_ = X[:: len(X) // self.k][: self.k] + self.rounds / 100
"""


def arc(seconds):
    return 55 + 25 * math.cos(seconds), 30 + 25 * math.sin(seconds)


def start(visit, scenario=SCENARIO, more="", **where):
    link = f"Drift_lab?workload=scenario&scenario={to_link(scenario)}&{more}"
    visitor = visit(link, **where).answered()
    visitor.player.evaluate(WATCH)
    visitor.press("Play")
    return visitor


def wait_for_steered(visitor, count):
    steered = "seen.filter(each => each.ahead >= each.round && /≈/.test(each.words)).length"
    visitor.page.wait_for_function(f"{steered} >= {count}")


def stop(visitor):
    """Wait for the steered effect and pause, and return the scenario."""
    expect(visitor.page.locator(".lm-hint")).not_to_contain_text("Move the cluster")
    visitor.player.evaluate("p => p.parentElement.component.host.player.setPlaying(false)")
    return made(visitor)


def check_replay(visitor, scenario, learners, k=3):
    """Every steered round was painted, in order, with the points and centers of a fresh run."""
    seen, effect = visitor.page.evaluate("seen"), scenario["effects"][-1]
    result = run(scenario_workload(scenario, 0), k, learners)
    first, last = result.workload.about.joined_round(np.array([effect["start"], effect["end"]]))
    rounds = [each["round"] for each in seen]
    assert [t for t in dict.fromkeys(rounds) if first <= t <= last] == list(range(first, last + 1))
    for each in (each for each in seen if each["round"] >= first):
        t = each["round"]
        for name, traces in zip(result.learners, each["maps"], strict=True):
            points, centers = np.transpose(traces["points"]), np.transpose(traces["centers"])
            np.testing.assert_allclose(points, result.workload.rounds[t].points, atol=1e-4)
            np.testing.assert_allclose(
                centers, result.centers[name][t - 1][: len(centers)], atol=1e-4
            )
        assert (each["ahead"] or 0) - t <= 2 + 1  # one more may be on its way to the screen
    return result, [each for each in seen if first <= each["round"] <= last]


def test_a_curve_is_one_effect_and_replays_as_it_was_seen(visit):
    learners = ["randomized", "adaptive", "leader"]
    visitor = start(visit, more=f"learners={','.join(learners)}&round=15")
    visitor.lead(arc, 2.5, "map 3")
    wait_for_steered(visitor, 8)
    expect(visitor.page.get_by_role("button", name="Pause")).to_be_visible()
    visitor.expect_text("Loss, provisionally")
    visitor.page.mouse.up()
    scenario = stop(visitor)
    (_, steered), ring = scenario["effects"], np.array(scenario["effects"][1]["places"]) - (55, 30)
    assert (steered["kind"], steered["cluster"], scenario["version"]) == ("steer", 3, 3)
    np.testing.assert_allclose(np.hypot(*ring.T), 25, atol=0.6)
    np.testing.assert_allclose(steered["places"][-1], arc(2.5), atol=0.6)

    result, seen = check_replay(visitor, scenario, learners)
    for each in seen:
        mass = result.tracks["randomized"].mass[[each["round"] - 1]].toarray()[0]
        x, drawn = each["maps"][0]["mass"]
        np.testing.assert_allclose(np.sort(drawn), np.sort(mass[mass > 0]), atol=1e-6)
        assert np.dot(x, drawn) == pytest.approx(result.workload.sites[:, 0] @ mass)
        estimate = float(each["words"].removeprefix("≈").partition("×")[0])
        assert estimate == pytest.approx(result.loss["leader"][each["round"] - 1], rel=0.2)
    visitor.go_to_round(steered["end"] - 1)
    visitor.expect_ratio(result.ratio["leader"][steered["end"] - 2], "leader")
    assert visitor.plot("map", "plot._fullData.find(t => t.uid === 'best').x.length") == 3
    assert visitor.page.locator(".lm-span").count() == 2
    visitor.press("Undo")
    assert made(visitor) == SCENARIO


def test_steering_again_at_once_and_on_to_the_last_of_joined_rounds(visit):
    thin = SCENARIO | {"rounds": 120, "clusters": [{"x": 80, "y": 30, "points": 2}], "effects": []}
    visitor = start(visit, thin, "learners=previous&round=20")
    visitor.lead(arc, 0.8)
    visitor.page.mouse.up()
    visitor.lead(lambda seconds: arc(0.8 - seconds), 0.8)
    visitor.expect_round(59)
    visitor.page.mouse.up()
    scenario = made(visitor)
    assert [each["kind"] for each in scenario["effects"]] == ["steer", "steer"]
    assert scenario["effects"][1]["end"] == 119
    check_replay(visitor, scenario, ["previous"])


def test_a_flick_is_kept_though_play_is_paused_before_it_is_shown(visit):
    visitor = start(visit, more="learners=previous&round=15")
    visitor.page.locator(".lm-speed").select_option(label="1 a second")
    visitor.lead(lambda seconds: (80 - 100 * seconds, 30 - 100 * seconds), 0.2)
    visitor.page.mouse.up()
    visitor.press("Pause")
    np.testing.assert_allclose(made(visitor)["effects"][-1]["places"][-1], (60, 10), atol=0.6)


def test_a_split_cluster_has_tooltips_and_is_steered_by_either_half(visit):
    split = PRESETS["split-and-merge"][1]
    visitor = start(visit, split, "learners=previous&round=62")
    visitor.lead(lambda seconds: (75, 75 - 20 * seconds), 1)
    visitor.page.mouse.up()
    *kept, steered = stop(visitor)["effects"]
    assert kept == split["effects"]
    np.testing.assert_allclose(steered["places"][-1], (50, 55), atol=0.6)
    x, y = visitor.plot(
        "map", "plot._fullData.filter(t => t.uid === 'points').map(t => [t.x[0], t.y[0]])[0]"
    )
    visitor.page.mouse.move(*visitor.pixel("map", x, y), steps=2)
    expect(visitor.page.locator("[data-name=map] .hovertext")).to_contain_text(f"{x:.1f}")


def test_a_slow_custom_learner_slows_play_and_one_that_fails_loses_nothing(visit, tmp_path):
    (file := tmp_path / "slow.py").write_text(SLOW)
    wide = editing.add_cluster(editing.set_fields(SCENARIO, "clusters", 0, y=-25), 50, -25)
    with serving(flags=["--learner", f"{file}:Slow"]) as server:
        visitor = start(visit, wide, "learners=Slow", url=server.url)
        visitor.lead(lambda seconds: (80 + 30 * min(5 * seconds, 1), 30 + 5 * seconds), 2)
        wait_for_steered(visitor, 5)
        visitor.page.mouse.move(*visitor.pixel("map", 80, -44), steps=2)
        visitor.expect_text("RuntimeError: too far south")
        visitor.page.mouse.up()
        check_replay(visitor, stop(visitor), learners_at(f"{file}:Slow"))
        visitor.page.close()
