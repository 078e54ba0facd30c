"""The total distance as the objective, and the warning that offers it."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import learnmedian
from learnmedian import OnlineKMedian, Workload, make_workload, read_table, run
from learnmedian.evaluation.dominance import dominant_rounds
from learnmedian.learners.baselines import WINDOW
from tests.learning import track_of
from tests.oracles import brute_force, drifting_rounds, textbook

NEAR_DUPLICATE = Path(__file__).parents[1] / "tables" / "inputs" / "near_duplicate_stop.csv"
TOWNS = [(44.1, -93.2), (44.2, -93.0), (44.0, -93.02), (44.3, -93.3)]


def two_towns(rounds=60):
    """Two rounds in three are a few close points in the west. The third is a crowd in the east."""
    west, east = np.array([[0.0], [0.1], [0.2]]), 100 + np.arange(-10.0, 11)[:, None]
    return [east if t % 3 == 2 else west for t in range(rounds)]


@pytest.mark.parametrize("seed", range(3))
def test_the_optima_of_the_total_against_brute_force(seed):
    rounds = [X * 4.0 ** (t % 3) for t, X in enumerate(drifting_rounds(seed, 6, 5))]
    weights = np.random.default_rng(seed).integers(1, 9, (6, 5))
    workload = Workload.from_rounds(rounds, weights)
    result = run(workload, 2, ["leader", "fractional"], objective="total")
    cost = cdist(np.vstack(rounds[1:]), workload.sites) * weights[1:].reshape(-1, 1)
    best = brute_force(cost, 2)
    assert result.hindsight.cost == pytest.approx(best) and result.hindsight.proven
    assert cost[:, result.hindsight.centers].min(axis=1).sum() == pytest.approx(best)
    assert result.dynamic().costs[-1] == pytest.approx(textbook(cost, 2, False), rel=1e-3)
    for name, paid in result.cost.items():
        np.testing.assert_array_equal(result.loss[name], paid)
        assert result.ratio[name][-1] == pytest.approx(paid.sum() / best)
        assert result.regret[name][-1] == pytest.approx(paid.sum() - best)
    np.testing.assert_allclose(result.optima.costs, run(workload, 2).optima.costs)


@pytest.mark.parametrize("name", ["deterministic", "adaptive", "leader", "sliding-window"])
def test_learners_seek_the_objective(name):
    workload = Workload.from_rounds(two_towns(150))
    ratio, total = (
        track_of(name, workload, 1, objective=each, period=None).centers[-30:].mean()
        for each in ("ratio", "total")
    )
    assert ratio < 1 and total > 90


@pytest.mark.parametrize("algorithm", ["paper", "adaptive"])
def test_the_estimator_takes_the_objective(algorithm):
    model = OnlineKMedian(1, algorithm=algorithm, objective="total", period=None)
    for X in two_towns(150):
        model.partial_fit(X)
    assert model.cluster_centers_[0, 0] > 90
    with pytest.raises(ValueError, match="objective must be one of ratio, total"):
        model.set_params(objective="sum").fit(X)


def test_the_sliding_window_against_brute_force():
    rounds = drifting_rounds(0, 30, 3)
    track = track_of("sliding-window", Workload.from_rounds(rounds), 2, objective="total")
    for t in (0, 4, WINDOW, 29):
        X = np.vstack(rounds[max(0, t + 1 - WINDOW) : t + 1])
        paid = cdist(X, track.centers[t]).min(axis=1).sum()
        assert paid == pytest.approx(brute_force(cdist(X, X), 2))


def test_one_stop_spelled_twice_is_named_and_the_total_is_not_fooled():
    workload = read_table(NEAR_DUPLICATE)
    ratio, total = run(workload, 4), run(workload, 4, objective="total")
    assert "Round 3 (2023-03-16) carries over 99% of" in ratio.notes[-1]
    assert 'objective="total"' in ratio.notes[-1] and not total.warning
    for result, towns in ((ratio, 1), (total, 4)):
        centers = workload.sites[result.hindsight.centers]
        assert len(set(cdist(centers, TOWNS).argmin(axis=1))) == towns


def test_only_a_few_quiet_rounds_dominate():
    loss, optima = np.ones(100), np.ones(100)
    loss[[7, 50, 60]] = 90, 100, 80
    assert not len(dominant_rounds(loss, optima))  # dear in distance too, as after a jump
    optima[[7, 50, 60]] = 0.01
    assert dominant_rounds(loss, optima).tolist() == [50, 7]
    loss[:30], optima[:30] = 100, 0.01
    assert not len(dominant_rounds(loss, optima))


@pytest.mark.parametrize("name", ["scale-changes", "outlier-bursts", "earthquakes", "stars"])
def test_no_false_alarm(name):
    assert not run(make_workload(name, 3), 3, ["deterministic", "previous", "frozen"]).warning


def test_the_flights_are_whole():
    workload = make_workload("flights")
    assert len(workload.rounds) == 56 * 24 and workload.labels[0] == "Mon 01 Jan 00:00"
    table = read_table(Path(learnmedian.__file__).parent / "workloads/data/flights.csv.gz")
    for ours, read in zip(workload.rounds, table.rounds, strict=True):
        np.testing.assert_array_equal(ours.weights, read.weights)
    assert workload.about.calendar == table.about.calendar
