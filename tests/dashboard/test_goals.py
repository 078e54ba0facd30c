"""The objective, the price of moving and the period, on the pages."""

import base64

import numpy as np
import pytest

from learnmedian import make_workload, run
from learnmedian.learners.catalog import label_of
from tests.dashboard.visiting import players, shows_picture, traces_of, visit, words_of

LINK = {"workload": "oscillating", "rounds": 40, "objective": "total", "move_cost": 3}
LEARNERS = ["deterministic", "adaptive", "leader", "previous"]


def expected(k=2, learners=LEARNERS, **options):
    options = {"objective": "total", "move_cost": 3} | options
    return run(make_workload("oscillating", k, rounds=40), k, learners, **options)


def series(app, panel, player):
    """Each named trace's x and y."""

    def plain(values):
        if isinstance(values, dict):
            return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
        return values

    traces = traces_of(app, panel, player)
    return {each["name"]: (plain(each["x"]), plain(each["y"])) for each in traces if "name" in each}


def test_compare_scores_by_the_link_and_draws_served_against_moved():
    visit("Compare", workload="oscillating", rounds=40)  # whose optima must not be reused
    app, result = visit("Compare", **LINK, sweep="move-cost"), expected()
    drawn = series(app, "trade-off", 0)
    for name in LEARNERS:
        assert app.table[0].value["final ratio"][label_of(name)] == f"{result.ratio[name][-1]:.3f}"
        totals = result.moved[name].sum(), result.cost[name].sum()
        np.testing.assert_allclose(np.ravel(drawn[label_of(name)]), totals)
    np.testing.assert_allclose(np.ravel(drawn["best fixed centers"]), (0, result.hindsight.cost))
    moved, served = drawn["adaptive, at each price"]
    assert served[0] == pytest.approx(expected(move_cost=0).cost["adaptive"].sum())
    assert moved[-1] < moved[0] / 2 and served[-1] > served[0]


def test_the_sweep_over_k_draws_distance():
    drawn = series(visit("Compare", **LINK, sweep="k", learners="leader"), "distance", 0)
    for k, ours, fixed in zip(*drawn["leader"], drawn["best fixed centers"][1], strict=True):
        result = expected(int(k), ["leader"])
        assert ours == pytest.approx(result.cost["leader"].sum() / 400)
        assert fixed == pytest.approx(result.hindsight.cost / 400)


def test_no_page_speaks_of_a_division_or_a_theorem_that_does_not_hold():
    result = expected()
    t = int(np.flatnonzero(result.moved["deterministic"])[0]) + 1
    for page in ("Explore", "Compare"):
        words = words_of(visit(page, **LINK, chart="loss"), t)
        assert "cost and the price of moving" in words and "÷ that round's" not in words
        assert "divided" not in words and "A loss of 1 is" not in words
    words = words_of(visit("Inside a round", **LINK, round=t, stage="pay"))
    assert f"= {result.loss['deterministic'][t - 1]:.4g}" in words and r"\frac" not in words[:600]
    assert "The theorem" in words_of(visit(workload="stars", rounds=9))
    assert "The theorem" not in words_of(visit(workload="stars", rounds=9, objective="total"))


def test_the_page_says_which_expert_leads():
    link = {"workload": "flights", "weeks": 1, "hours": 2, "k": 3}
    track = run(make_workload("flights", weeks=1, hours=2), 3).tracks["adaptive"]
    assert track.followed(70).startswith("this time on other days")
    for page in ("Explore", "Compare"):
        assert f"“{track.followed(70)}”" in words_of(visit(page, **link, learner="adaptive"), 71)
    assert "other days" not in words_of(visit(**link, learner="adaptive", period="none"), 71)


@pytest.mark.parametrize("setting", [{"period": "1"}, {"period": "²"}, {"move_cost": "nan"}])
def test_a_bad_setting_falls_back_with_a_notice(setting):
    app = visit(workload="oscillating", rounds=9, **setting)
    assert not shows_picture(app) and players(app) and "must be" in app.warning[0].value
