"""The range of a saving, and each threshold that docs/planning.md states, from both sides."""

import numpy as np
import pytest
from scipy import stats

from learnmedian import Workload, plan
from learnmedian.planning.backtest import Backtest
from learnmedian.planning.decision import Saving, decide, is_too_few
from learnmedian.planning.ranges import Sample, margin_over_points, margin_over_rounds
from tests.simulations import TOWNS, alike_rounds, busy_towns, towns


def sample(rounds):
    return Sample(rounds.ravel(), np.ones(rounds.size), np.arange(rounds.size) // rounds[0].size)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.8])
@pytest.mark.parametrize("held", [2, 4, 20, 80])
def test_the_range_covers_the_true_mean_when_rounds_are_alike(held, correlation):
    covered = []
    for seed in range(400):
        earlier, later = np.split(alike_rounds(seed, 3 * held, correlation), [2 * held])
        covered.append(abs(later.mean()) <= margin_over_rounds(sample(later), sample(earlier)))
    assert stats.binomtest(sum(covered), 400, 0.95, "less").pvalue > 0.01


def test_the_range_is_little_wider_than_a_t_tests_when_rounds_are_independent():
    streams = np.random.default_rng(0).normal(size=(200, 240, 10))
    margins = [margin_over_rounds(sample(each[:80]), sample(each[80:])) for each in streams]
    assert 1 < np.median(margins) / (stats.t.ppf(0.975, 79) / 800**0.5) < 1.15


def test_over_independent_points_it_is_the_t_tests_and_takes_five_of_them():
    values = np.random.default_rng(0).normal(size=(5, 1))
    low, high = stats.ttest_1samp(values.ravel(), 0).confidence_interval()
    assert margin_over_points(sample(values)) == pytest.approx((high - low) / 2)
    assert margin_over_points(sample(values[:4])) == np.inf


def test_one_held_back_round_is_too_few_to_tell_and_two_are_not():
    one, two = (plan(Workload.from_rounds(towns(0, n, 200)), 5, TOWNS + 20) for n in (3, 6))
    assert one.saving.low == -np.inf and one.recommendation == "current"
    assert "too few rounds to tell. Choose shorter rounds" in str(one)
    assert two.saving.low > 0 and two.recommendation == "fixed"


def test_busy_spells_are_no_reason_to_move():
    streams = (Workload.from_rounds(busy_towns(seed, 0.8).round()) for seed in range(7))
    answers = [plan(each, 3) for each in streams]
    assert {each.recommendation for each in answers} == {"fixed"}
    assert any("only follow passing spells" in str(each) for each in answers)


@pytest.mark.parametrize(
    ("means", "noise", "expected"),
    [
        ({"current": 1, "fixed": 0.991}, 0, "current"),
        ({"current": 1, "fixed": 0.989}, 0, "fixed"),
        ({"current": 1, "fixed": 0.8}, 0.7, "current"),
        ({"fixed": 1, "recent": 0.991}, 0, "fixed"),
        ({"fixed": 1, "recent": 0.989}, 0, "recent"),
        ({"fixed": 1, "recent": 0.951}, 0.7, "fixed"),
        ({"fixed": 1, "recent": 0.949}, 0.7, "recent"),
        ({"fixed": 1, "moving": 0.951}, 0, "fixed"),
        ({"fixed": 1, "moving": 0.949}, 0, "moving"),
        ({"fixed": 1, "moving": 0.8}, 0.7, "fixed"),
    ],
)
def test_the_least_savings(means, noise, expected):
    """The second choice's distances swing by `noise`, which makes its saving not significant."""
    (old, base), (new, mean) = means.items()
    distances = {old: np.full(20, base), new: mean + noise * np.tile([1, -1], 10)}
    distances.setdefault("moving", distances["fixed"])
    backtest = Backtest(distances, np.ones(20), np.arange(20), TOWNS, "rounds", 40, moved=1.0)
    request = plan(
        Workload.from_rounds(towns(0, 3)), 5, TOWNS if old == "current" else None
    ).request
    assert decide(request, backtest, lambda: backtest) == expected


@pytest.mark.parametrize(("mean", "expected"), [(0.851, "fixed"), (0.849, "moving")])
def test_following_spells_must_save_fifteen_percent(mean, expected):
    distances = {"fixed": np.ones(20), "moving": np.full(20, mean)}
    backtest = Backtest(distances, np.ones(20), np.arange(20), TOWNS, "rounds", 40, 1.0)
    backtest, workload = backtest._replace(is_steady=True), Workload.from_rounds(towns(0, 3))
    assert decide(plan(workload, 5).request, backtest, lambda: backtest) == expected


def test_a_week_after_a_large_change_is_enough_to_relocate():
    workload = Workload.from_rounds(towns(56, shift=20, at=48, moved=2))
    assert plan(workload, 5, TOWNS, move_cost=1000).recommendation == "recent"


def test_the_data_is_too_little_if_the_range_reaches_a_tenth():
    assert is_too_few(Saving(0.02, -0.06, 0.101)) and not is_too_few(Saving(0.02, -0.06, 0.099))


@pytest.mark.parametrize("times", [2.9, 3.1])
def test_the_latest_rows_are_far_off_at_three_times_the_usual_distance(times):
    ring = np.array([(0.0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])
    answer = plan(Workload.from_rounds([ring] * 29 + [times * ring]), 1)
    assert ("The latest rows lie" in str(answer)) == (times > 3)


def test_the_range_allows_for_the_error_of_the_distance_that_it_is_a_share_of():
    """Every point is 2 nearer to the new site, but the rounds differ in how far they are."""
    rounds = [np.full((6, 1), -float(t % 5)) - np.arange(6)[:, None] / 100 for t in range(30)]
    found = plan(Workload.from_rounds(rounds), 1, [[2.0]], candidates=[[0.0]]).saving
    assert found.low < found.share - 0.05 and found.low < 2 / 4.025 < found.high
