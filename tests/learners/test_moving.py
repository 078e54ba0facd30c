"""The price of moving, and the numbers that centers keep."""

from itertools import pairwise, permutations

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from learnmedian import OnlineKMedian, Workload, make_workload, run
from learnmedian.core.metrics import as_metric
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import make_round
from learnmedian.evaluation.exports.tables import (
    assignments_table,
    centers_table,
    next_centers_table,
)
from learnmedian.learners.adaptive.ski_rental import SkiRental
from learnmedian.solver.matching import match
from tests.learning import track_of
from tests.oracles import cyclic_rounds, drifting_rounds

PLANE = as_metric("euclidean")


def cheapest(old, new):
    return min(np.linalg.norm(old - np.array(way), axis=1).sum() for way in permutations(new))


@pytest.mark.parametrize("objective", ["ratio", "total"])
def test_scores_include_the_price_and_costs_do_not(objective):
    workload, learners = Workload.from_rounds(drifting_rounds(0)), ["deterministic", "previous"]
    free = run(workload, 3, learners, objective=objective)
    priced = run(workload, 3, [*learners, "fractional"], objective=objective, move_cost=2.5)
    for name in learners:
        moved = np.array([0, *(cheapest(*pair) for pair in pairwise(free.centers[name]))])
        scale = free.optima.costs if objective == "ratio" else 1
        np.testing.assert_array_equal(priced.cost[name], free.cost[name])
        np.testing.assert_allclose(priced.loss[name], (free.cost[name] + 2.5 * moved) / scale)
        np.testing.assert_allclose(priced.to_frame().query("learner == @name").moved, moved)
    assert "fractional learner has no centers to move" in priced.notes[0]


def test_a_renter_stays_until_staying_has_cost_the_price():
    renter = SkiRental(Problem(1, PLANE, Options(move_cost=7.5)))
    renter.start(np.array([[0.0]]))
    paid = []
    for _ in range(6):
        renter.consider(np.array([[10.0]]))
        paid.append(renter.pay(make_round(np.array([[10.0]]), np.array([2.0]))))
    assert paid == [20, 20, 20, 20, 75, 0]


def test_it_moves_after_a_jump_only_once_that_has_paid():
    """Staying costs 300 a round, and the move 2,000."""
    rounds = [np.array([[-1.0], [0], [1]]) + 100 * (t >= 10) for t in range(60)]
    track = track_of("adaptive", Workload.from_rounds(rounds), 1, move_cost=20, objective="total")
    (t,) = np.flatnonzero(track.moved)
    assert 10 + 6 <= t <= 10 + 20 and track.costs[-1] <= 3


def test_it_follows_a_cycle_while_that_is_cheap_and_else_stands_still():
    workload, names = Workload.from_rounds(cyclic_rounds(3, 90)), ["adaptive", "frozen"]
    cheap, dear, absurd = (
        run(workload, 2, names, objective="total", move_cost=price) for price in (0.5, 20, 1e6)
    )
    assert cheap.cost["adaptive"][-20:].max() < 24 and cheap.ratio["adaptive"][-1] < 0.6
    assert dear.moved["adaptive"].sum() < cheap.moved["adaptive"].sum() / 20
    assert dear.loss["adaptive"].sum() < 1.2 * dear.loss["frozen"].sum()
    assert not absurd.moved["adaptive"].any()


@pytest.mark.parametrize("name", ["uniform-square", "orbit", "small-drifts"])
def test_heeding_the_price_beats_ignoring_it(name):
    workload = make_workload(name, 3, **{"rounds": 200} if name != "orbit" else {})
    price = 3 * workload.rounds[1].weights.sum()
    heeding, ignoring = (
        track_of("adaptive", workload, 3, objective="total", move_cost=each) for each in (price, 0)
    )
    totals = [each.costs.sum() + price * each.moved[:-1].sum() for each in (heeding, ignoring)]
    assert totals[0] < totals[1]


def test_a_center_that_stays_is_its_own_match():
    """On a line, each center stepping up to the next one's place is as cheap."""
    rows, columns, distance = match(np.array([[0.0], [1], [2]]), np.array([[1.0], [2], [3]]), PLANE)
    assert (rows.tolist(), columns.tolist(), distance) == ([0, 1, 2], [2, 0, 1], 3)


@pytest.mark.parametrize("name", ["adaptive", "deterministic", "previous", "sliding-window"])
def test_exported_centers_keep_their_numbers(name):
    result = run(Workload.from_rounds(drifting_rounds(3, 40)), 4, [name])
    table, last = centers_table(result), next_centers_table(result)
    assert table.center.tolist() == [1, 2, 3, 4] * 39 and last.center.tolist() == [1, 2, 3, 4]
    places = [*table[["x", "y"]].to_numpy().reshape(-1, 4, 2), last[["x", "y"]].to_numpy()]
    for old, new in pairwise(places):
        assert np.linalg.norm(old - new, axis=1).sum() == pytest.approx(cheapest(old, new))
    rows = assignments_table(result).query("round > 0")
    for row in rows.itertuples():
        assert row.center == 1 + cdist([[row.x, row.y]], places[row.round - 1]).argmin()


def test_numbers_hold_while_centers_open_and_close():
    workload = make_workload("uniform-square", rounds=60)
    result = run(workload, 6, ["randomized"], fill="none", thresholds="proved")
    rounds = [
        {(row.x, row.y): row.center for row in each.itertuples()}
        for _, each in centers_table(result).groupby("round")
    ]
    assert len({len(each) for each in rounds}) > 2
    for old, new, played in zip(rounds, rounds[1:], result.centers["randomized"][1:], strict=False):
        assert len(set(new.values())) == len(new) and set(new) == set(map(tuple, played))
        assert all(old[place] == new[place] for place in old.keys() & new.keys())


def test_the_estimators_labels_follow_its_centers():
    model = OnlineKMedian(4)
    played = [model.partial_fit(X).cluster_centers_ for X in drifting_rounds(3, 40)]
    for old, new in pairwise(played):
        assert np.linalg.norm(old - new, axis=1).sum() == pytest.approx(cheapest(old, new))


@pytest.mark.parametrize("price", [-1, float("nan"), float("inf"), "3", None])
def test_a_bad_price_is_refused(price):
    with pytest.raises(ValueError, match="move_cost must be a number from 0"):
        run(make_workload("oscillating", rounds=3), 2, move_cost=price)


def test_a_move_spends_its_price_so_that_the_next_must_be_earned_too():
    """One point at 10 each round, and a price of 2.5 for each unit moved."""
    follower = SkiRental(Problem(1, PLANE, Options(move_cost=2.5)))
    round_, places = make_round(np.array([[10.0]]), np.ones(1)), []
    follower.start(np.array([[0.0]]))
    for _ in range(9):
        follower.consider(follower.centers + 4)  # which saves 4 a round, and costs 10 to follow
        follower.pay(round_)
        places.append(follower.centers.item())
    # Three rounds earn 12. The move leaves 2 of that, and two more rounds make it 10 again.
    assert places[:6] == [0, 0, 0, 4, 4, 8]
