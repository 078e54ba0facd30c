"""`plan`, against brute force and a generic solver."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from learnmedian import Workload, plan, read_table, run
from learnmedian.learners.adaptive.learner import Adaptive
from learnmedian.planning.request import make_request
from tests.oracles import cyclic_rounds, drifting_rounds, textbook

XY = ["x", "y"]


def mean(points, weights, centers):
    return np.average(cdist(points, centers).min(axis=1), weights=weights)


def best(points, weights, k, allowed, kept):
    ways = (np.vstack([kept, *way]) for way in combinations(allowed, k - len(kept)))
    return min(ways, key=lambda centers: mean(points, weights, centers))


def dated(rounds, every="D"):
    days = pd.date_range("2024-01-01", periods=len(rounds), freq=every)
    table = pd.DataFrame(np.vstack(rounds), columns=XY)
    return table.assign(date=days.repeat([len(each) for each in rounds]))


@pytest.mark.parametrize("has_candidates", [False, True])
@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_every_figure_against_brute_force(seed, keep, has_candidates):
    random = np.random.default_rng(seed)
    rounds, weights = random.random((6, 4, 2)), random.integers(1, 30, (6, 4))
    current, candidates = random.random((2, 2)), random.random((7, 2)) if has_candidates else None
    answer = plan(Workload.from_rounds(rounds, weights), 3, current, keep, candidates)
    X, w, kept = rounds.reshape(-1, 2), weights.ravel(), current[: 2 * keep]
    allowed = candidates if has_candidates else X

    table = answer.fixed_centers
    assert set(map(tuple, table[XY].to_numpy())) == set(map(tuple, best(X, w, 3, allowed, kept)))
    assert answer.status == "proved optimal" and table.share.is_monotonic_decreasing
    distances = cdist(X, table[XY])
    for row in table[table.share > 0].itertuples():
        own = distances.argmin(axis=1) == row.center - 1
        each = np.sort(np.repeat(distances[own, row.center - 1], w[own]))
        assert row.share == pytest.approx(len(each) / w.sum())
        assert row.mean_distance == pytest.approx(each.mean())
        assert row.p90_distance == pytest.approx(each[int(np.ceil(0.9 * len(each) - 1e-9)) - 1])
    near = distances.min(axis=1) <= 0.2
    assert answer.share_within(0.2, "fixed") == pytest.approx(w[near].sum() / w.sum())

    early = best(X[:16], w[:16], 3, candidates if has_candidates else X[:16], kept)
    assert answer.mean_distance["fixed"] == pytest.approx(mean(X[16:], w[16:], early))
    assert answer.mean_distance["current"] == pytest.approx(mean(X[16:], w[16:], current))
    curve = answer.by_k.set_index("k")
    assert curve.index[0] == 1 + keep
    for k in (2, 3, 4):
        assert curve.mean_distance[k] == pytest.approx(mean(X, w, best(X, w, k, allowed, kept)))
    assert curve.saving[4] == pytest.approx(curve.mean_distance[3] - curve.mean_distance[4])


def test_against_milp():
    random = np.random.default_rng(0)
    rounds, sites = random.random((5, 8, 2)), random.random((25, 2))
    table = plan(Workload.from_rounds(rounds), 6, sites[:2], True, sites[2:]).fixed_centers
    X = rounds.reshape(-1, 2)
    # A kept site is forced open by a client on it that would pay dearly to go elsewhere.
    optimum = textbook(np.vstack([cdist(X, sites), 1e3 * cdist(sites[:2], sites)]), 6, True)
    assert cdist(X, table[XY]).min(axis=1).sum() == pytest.approx(optimum)
    assert table.kept.sum() == 2


@pytest.mark.parametrize("keep", [False, True])
def test_a_large_table_gets_a_bound_that_holds(keep, monkeypatch):
    workload = Workload.from_rounds(np.random.default_rng(0).normal(size=(6, 250, 2)))
    exact = plan(workload, 5, [[0.0, 0.0]], keep)
    monkeypatch.setattr("learnmedian.planning.plans.THOROUGH", 400_000)
    searched = plan(workload, 5, [[0.0, 0.0]], keep)
    claimed = float(searched.status.removeprefix("within ").removesuffix("% of optimal")) / 100
    least, found = (e.fixed_centers.eval("share * mean_distance").sum() for e in (exact, searched))
    assert 1 - least / found <= claimed < 0.02
    assert searched.status in " ".join(searched.notes)


@pytest.mark.parametrize("price", [0, 2])
def test_moving_is_the_adaptive_learner_on_the_later_rounds(price):
    workload = Workload.from_rounds(drifting_rounds(0, 30))
    answer = plan(workload, 2, move_cost=price)
    result = run(workload, 2, objective="total", move_cost=price)
    assert answer.mean_distance["moving"] == pytest.approx(result.loss["adaptive"][19:].sum() / 90)
    fixed, following = (each[XY].to_numpy() for each in (answer.fixed_centers, answer.next_centers))
    assert set(map(tuple, following)) == set(map(tuple, result.next_centers["adaptive"]))
    ways = (np.linalg.norm(fixed - each, axis=1).sum() for each in (following, following[::-1]))
    assert next(ways) <= next(ways)


def test_thin_rounds_are_scored_for_all_alike():
    """All three stand at 0. From round 4 on, 6 of the 12 points are 1 away."""
    full, thin = np.array([[0.0], [0], [0], [1], [-1]]), np.array([[1.0]])
    workload = Workload.from_rounds([full] * 4 + [thin, full, [], full, thin])
    answer = plan(workload, 1, [[0]])
    assert any("after 3 rounds with too few" in note for note in answer.notes)
    assert plan(workload.joined(1), 1).mean_distance["moving"] == pytest.approx(5 / 11)
    assert answer.mean_distance == pytest.approx(dict.fromkeys(["fixed", "moving", "current"], 0.5))


@pytest.mark.parametrize(("keep", "offer"), [(True, False), (False, True), (True, True)])
def test_moving_centers_obey_in_every_round_and_still_follow(keep, offer):
    rounds, kept = cyclic_rounds(3, 60), np.array([[50.0, 50.0]])
    grid = np.mgrid[0:101:5, 0:101:5].reshape(2, -1).T if offer else None
    workload = Workload.from_rounds(rounds)
    learner = Adaptive(make_request(workload, 2 + keep, 0, kept, keep, grid).problem, 0)
    allowed = {*map(tuple, grid if offer else workload.sites), *map(tuple, kept)}
    for round_ in workload.rounds:
        learner.learn(round_)
        centers = set(map(tuple, learner.centers))
        assert len(centers) == 2 + keep and centers <= allowed and (not keep or (50, 50) in centers)
    answer = plan(workload, 2 + keep, kept, keep, grid)
    assert answer.mean_distance["moving"] < 4 and answer.recommendation == "moving"
    assert any("guarantee" in note for note in answer.notes)


def test_a_moving_center_leaves_alone_what_a_kept_one_serves():
    crowd, few = np.array([[0.0], [1], [2]]), np.array([[50.0], [60], [70]])
    workload = Workload.from_rounds([np.vstack([crowd, few])] * 9, [[90] * 3 + [1] * 3] * 9)
    answer = plan(workload, 3, [[0.4], [1.6]], True)
    assert sorted(answer.next_centers.x) == [0.4, 1.6, 60]


def test_a_quiet_round_does_not_choose_the_depots():
    crowds = np.array([[0.0], [0.1], [10], [10.1]])
    rounds = [crowds] * 3 + [[[0.0], [1e-7], [2e-7]]] + [crowds] * 3
    assert plan(Workload.from_rounds(rounds), 2).fixed_centers.x.round().tolist() == [0, 10]


def test_without_a_time_or_a_second_round_nothing_is_said_to_move():
    table = dated(drifting_rounds(0, 40))
    for workload in (read_table(table[XY]), read_table(table, every="1Y")):
        answer = plan(workload, 2)
        assert answer.recommendation == "fixed" and "could not be tried" in str(answer)
        assert answer.mean_distance["fixed"] == pytest.approx(
            mean(table[XY], None, answer.fixed_centers[XY])
        )


def test_as_many_centers_as_places_and_all_of_them_kept():
    workload = Workload.from_rounds([[[0], [1], [5]]] * 4)
    assert plan(workload, 3).mean_distance["fixed"] == 0 and plan(workload, 3).by_k.k.max() == 3
    answer = plan(workload, 2, [[0], [2]], True)
    assert len(set(answer.mean_distance.values())) == 1 and answer.recommendation == "current"


@pytest.mark.parametrize(
    ("every", "name"),
    [
        ("1D", "Saturday 2024-02-10"),
        ("1W", "the week of 2024-02-12"),
        ("1M", "March 2024"),
        ("12h", "the round from 2024-02-09 12:00"),
        ("value", "the round after 2024-02-09"),
    ],
)
def test_the_next_round_is_named_by_its_date(every, name):
    assert plan(read_table(dated(drifting_rounds(0, 40)), every=every), 2).next_round == name


@pytest.mark.parametrize(
    ("every", "period", "title", "first"),
    [
        ("6h", 4, "time of day", "00:00"),
        ("1D", 7, "day of the week", "Monday"),
        ("1D", 5, "place in a cycle of 5 rounds", "round 1 of 5"),
    ],
)
def test_the_centers_through_a_cycle(every, period, title, first):
    rounds = cyclic_rounds(period, 12 * period + 1)
    answer = plan(read_table(dated(rounds, every), every=every), 2)
    table = answer.by_cycle
    assert (answer.cycle[0], table.when[0], len(table)) == (title, first, 2 * period)
    for phase, (_, part) in enumerate(table.groupby("when", sort=False)):
        assert mean(rounds[phase], None, part[XY]) < 3
    assert answer.next_centers.mean_distance.max() < 3  # with the demand of its own part
    assert plan(Workload.from_rounds(drifting_rounds(0)), 2).by_cycle.empty


def test_a_saving_is_the_share_of_the_old_distance_that_goes():
    """The points are at 0 and 2. Their mean distance is 1 from either, and 4 from today's site."""
    answer = plan(Workload.from_rounds([[[0], [2]]] * 9), 1, [[5]])
    assert "The recommendation saves 75%" in str(answer)
    moving = plan(Workload.from_rounds(drifting_rounds(0, 60)), 1)
    saved = 1 - moving.mean_distance["moving"] / moving.mean_distance["fixed"]
    assert saved > 0.3 and f"The recommendation saves {saved:.0%}" in str(moving)


def test_the_next_centers_are_shown_with_the_last_five_rounds_that_have_rows():
    rounds = drifting_rounds(0, 40)
    answer = plan(Workload.from_rounds([*rounds[:38], [], *rounds[38:]]), 1)
    (center,) = answer.next_centers.itertuples()
    assert center.mean_distance == pytest.approx(
        mean(np.vstack(rounds[-5:]), None, [[center.x, center.y]])
    )
