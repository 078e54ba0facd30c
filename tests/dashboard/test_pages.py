"""The pages without a browser: any settings give a picture or a clear message."""

import base64
import json
import re
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy.optimize import brentq

from learnmedian import make_workload, run
from learnmedian.core.options import FORGETTING_STOPS
from learnmedian.core.problem import Problem
from learnmedian.dashboard.state import cache
from learnmedian.display.figures.inside import STAGES
from learnmedian.evaluation.reproduction.experiments import EXPERIMENTS
from learnmedian.evaluation.round_detail import open_round
from learnmedian.learners.catalog import LEARNERS
from learnmedian.workloads.catalog import WORKLOADS
from tests.dashboard.visiting import (
    checked,
    players,
    reel_of,
    shows_picture,
    traces_of,
    visit,
    words_of,
)


def brief(name):
    """A link to a short version of a workload."""
    lengths = {"rounds": 12, "days": 30, "hours": 48}
    return {"workload": name} | {
        p.name: lengths[p.name] for p in WORKLOADS[name].parameters if p.name in lengths
    }


@pytest.mark.long
@pytest.mark.parametrize("name", WORKLOADS)
def test_every_workload_with_every_learner(name):
    assert shows_picture(visit(**brief(name), learner="adaptive", mass="density", chart="loss"))
    learners = [
        each
        for each in LEARNERS
        if each != "minibatch-kmeans" or WORKLOADS[name].group != "lower bound"
    ]
    assert shows_picture(visit("Compare", **brief(name), learners=",".join(learners)))


@pytest.mark.long
@pytest.mark.parametrize("name", [name for name, recipe in WORKLOADS.items() if recipe.parameters])
@pytest.mark.parametrize("end", ["low", "high"])
def test_the_ends_of_the_controls(name, end):
    recipe = WORKLOADS[name]
    ends = {p.name: getattr(p, end) for p in recipe.parameters if not p.choices}
    k = recipe.k_range[end == "high"]
    if end == "high":  # but short, or they would take minutes
        ends |= {
            key: value
            for key, value in {
                "rounds": 3,
                "days": 60,
                "growth": 3,
                "repeats": 1,
                "points": 101,
            }.items()
            if key in ends
        }
    app = visit(
        workload=name, k=k, step_size=0.001 if end == "low" else 100, learner="adaptive", **ends
    )
    assert not app.warning and (shows_picture(app) or "Choose" in app.error[0].value)


@pytest.mark.long
@pytest.mark.parametrize("name", ["uniform-square", "earthquakes", "stars", "hypersphere"])
@pytest.mark.parametrize("rounding", ["fractional", "randomized"])
def test_every_stage(name, rounding):
    for stage in STAGES:
        app = visit(
            "Inside a round", **brief(name), stage=stage, rounding=rounding, round=2, dimensions=5
        )
        assert shows_picture(app) and "nan" not in app.latex[0].value


def test_the_shift_on_display_brings_the_mass_back_to_k():
    workload = make_workload("small-drifts", rounds=12)
    x = open_round(workload, Problem(3, workload.metric), 9, 0).stepped

    def total(shift):
        return (np.sinh(np.arcsinh(len(x) * x) + shift) / len(x)).clip(0).sum()

    formula = visit("Inside a round", **brief("small-drifts"), stage="project", round=9).latex[0]
    shown = float(re.search(r"lambda = (\S+)", formula.value)[1])
    assert shown == pytest.approx(brentq(lambda shift: total(shift) - 3, -9, 9), rel=1e-3)


@pytest.mark.parametrize("rounding", ["deterministic", "randomized"])
def test_a_page_says_when_fewer_than_k_centers_are_open(rounding):
    link = {"rounds": 40, "round": 30, "thresholds": "proved", "fill": "none", "rounding": rounding}
    result = run(
        make_workload("uniform-square", rounds=40), 6, [rounding], thresholds="proved", fill="none"
    )
    count = len(np.unique(result.centers[rounding][29], axis=0))
    assert f"opened only {count} of 6 centers" in words_of(visit(**link), 30)
    assert f"rounds it to {count} center" in words_of(visit("Inside a round", **link))
    assert "stay closed" in str(reel_of(visit("Inside a round", **link, stage="round"))["frames"])


def test_a_learner_that_was_always_poor_does_not_recover_first():
    link = {"workload": "scale-changes", "k": 1, "rounds": 70}
    rows = visit("Compare", **link, learners="frozen,leader,previous").table[1].value
    assert rows.iloc[-1, :3].tolist() == ["not within 44", "not within 44", "1"]
    alone = visit("Compare", **link, learners="frozen").table[1].value
    assert alone.frozen.tolist() == rows.frozen.tolist()


@pytest.mark.long
def test_every_experiment_says_that_it_is_stored():
    for each in EXPERIMENTS:
        app = visit("Paper", experiment=each.family, case=each.label)
        assert shows_picture(app) and any(
            "stored results" in caption.value for caption in app.caption
        )


@pytest.mark.parametrize("sweep", ["k", "step-size", "move-cost"])
def test_sweeps_over_seeds(sweep):
    app = visit("Compare", workload="oscillating", rounds=12, seeds=3, sweep=sweep)
    assert len(players(app)) == 3 - (sweep == "move-cost")
    assert "±" in app.table[0].value.iloc[0, 0]


@pytest.mark.parametrize(
    "link",
    [
        {"k": 101},
        {"k": "two"},
        {"seed": -1},
        {"rounding": "up"},
        {"rounds": 10**9},
        {"step_size": "nan"},
        {"round": 9999},
        {"workload": "table"},
        {"workload": "scenario", "scenario": "abc"},
        {"workload": "nothing"},
    ],
)
def test_a_bad_link_falls_back_with_a_notice(link):
    app = visit(**brief("oscillating") | link)
    assert players(app) and len(app.warning) == 1 and not app.error


def test_changing_the_rounding_computes_nothing(monkeypatch):
    visit(**brief("oscillating"))
    for name in ("find_optima", "track_learners"):
        monkeypatch.delattr(cache, name)
    assert shows_picture(visit(**brief("oscillating"), rounding="randomized"))


def test_the_shared_cache_is_bounded():
    for number in range(40):
        cache.cached(("filler", number), lambda: bytes(2**24))
    assert (
        cache.cached(("filler", 39), lambda: None)
        and cache.cached(("filler", 0), lambda: None) is None
    )


def test_every_link_keeps_presenting_on():
    links = visit("Paper", present="on").get("page_link")
    assert len(links) > 8 and all("present=on" in each.proto.query_string for each in links)


def test_a_zoom_does_not_carry_over_to_another_sweep():
    apps = [
        visit("Compare", workload="oscillating", learners="previous", sweep=each)
        for each in ("k", "step-size")
    ]
    assert reel_of(apps[0])["scene"] != reel_of(apps[1])["scene"]


@pytest.mark.parametrize(
    ("rounding", "name"),
    [
        ("deterministic", "forgetful"),
        ("randomized", "forgetful-randomized"),
        ("fractional", "forgetful"),
    ],
)
def test_explore_races_the_forgetful_learner_under_either_rounding(rounding, name):
    app = visit(workload="vans", learner="forgetful", rounding=rounding, forgetting=0.25, seed=2)
    ratio = run(make_workload("vans", seed=2), 3, [name], 2, forgetting=0.25).ratio[name]
    assert shows_picture(app) and f"{ratio[39]:.2f}× ratio so far" in words_of(app, 40)
    assert "bound does not cover" in words_of(app) and app.sidebar.select_slider[0].value == 0.25
    assert len([each for each in traces_of(app, "ratio") if "legendgroup" in each]) == 2


def test_the_lab_opens_on_the_papers_learner_beside_the_forgetful_one_and_its_dial():
    app = visit("Drift lab", workload="sudden-jump", rounds=30)
    titles = [each["title"] for each in reel_of(app)["columns"][0]["panels"]]
    assert titles[:2] == ["paper/deterministic", "forgetful"]
    for share, is_the_papers in ((0.0, True), (0.5, False)):
        checked(app.sidebar.select_slider[0].set_value(share).run())
        papers, ours = (each["values"] for each in reel_of(app)["frames"]["scores"][1:4:2])
        assert (papers == ours) == is_the_papers and app.query_params["forgetting"] == str(share)


@pytest.mark.long
def test_compare_sweeps_the_dial_and_finds_both_of_its_ends():
    app = visit("Compare", workload="outlier-bursts", learners="leader", sweep="forgetting")
    curve = next(each for each in traces_of(app, "sweep") if each.get("name") == "forgetful")
    workload = make_workload("outlier-bursts")
    expected = [
        run(workload, 3, ["forgetful"], forgetting=h).ratio["forgetful"][-1]
        for h in FORGETTING_STOPS
    ]
    np.testing.assert_allclose(np.frombuffer(base64.b64decode(curve["y"]["bdata"])), expected)
    assert min(expected) < 0.95 * min(expected[0], expected[-1])


@pytest.mark.parametrize("page", ["Compare", "Drift lab"])
def test_the_ratio_follows_the_switches_of_the_comparator(page):
    app = visit(page, workload="sudden-jump", rounds=40, learners="leader", switches=2)
    result = run(make_workload("sudden-jump", rounds=40), 3, ["leader"])
    ratio = result.loss["leader"].sum() / result.switching(2).cost
    words = words_of(app, 40)
    assert shows_picture(app) and f"{ratio:.2f}× ratio so far" in words and ratio > 2
    assert "change in rounds 12, 28" in words and "best found" in words
    assert "best fixed centers" not in json.dumps(reel_of(app)["columns"])


def test_a_run_too_large_for_switches_says_so_and_keeps_the_fixed_centers():
    app = visit("Compare", workload="oscillating", rounds=5001, learners="frozen", switches=1)
    assert "at most 5\\,000 rounds" in app.warning[0].value and players(app)


@pytest.mark.parametrize("rounding", ["randomized", "fractional"])
def test_compare_is_offered_with_the_learner_on_screen(rounding):
    app = visit(workload="vans", rounding=rounding)
    (link,) = (each.proto for each in app.get("page_link") if "Compare it" in each.proto.label)
    assert dict(parse_qsl(link.query_string))["learners"].split(",")[0] == rounding


def test_the_notice_on_a_bad_round_names_the_round_that_is_shown():
    app = visit("Inside a round", workload="vans", round=61)
    (shown,) = (each.value for each in app.number_input if each.label.startswith("Round"))
    assert shown > 1 and f"Using {shown} instead" in app.warning[0].value


def test_saving_a_scenario_says_what_the_file_lacks():
    app = visit("Drift lab", workload="orbit", rounds=20, k=4, seed=7, learners="previous")
    assert any("leaves out k = 4 and seed 7" in each.value for each in app.caption)
