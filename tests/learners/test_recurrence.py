"""The experts that use cycles, and how a period is found."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from learnmedian import OnlineKMedian, Workload, read_table, run
from learnmedian.learners.adaptive.history import History
from learnmedian.learners.adaptive.leaders import Leaders
from learnmedian.learners.paper.reduction import reduce_round
from tests.learning import new_learner, track_of
from tests.oracles import cyclic_rounds, drifting_rounds

SERVED = 8 * 3  # a round of `cyclic_rounds` pays under this if the centers were there for it


def periods_found(rounds):
    learner, found = new_learner("adaptive", 2), []
    for round_ in Workload.from_rounds(rounds).joined(2).rounds:
        learner.learn(round_)
        found.append(learner._recurrence.found)
    return found


def late_costs(rounds, last=20, **options):
    return track_of("adaptive", Workload.from_rounds(rounds).joined(2), 2, **options).costs[-last:]


@pytest.mark.parametrize("period", [2, 3, 7, 24, 45])
def test_it_finds_the_period_and_is_there_first(period):
    rounds = cyclic_rounds(period, 4 * period + 40, seed=period)
    found = periods_found(rounds)
    assert found[-1] == period and set(found[period + 3 :]) <= {0, period}
    assert late_costs(rounds).mean() < SERVED < late_costs(rounds, period=None).mean() / 3


def test_a_period_that_is_given_helps_from_its_second_turn_even_if_it_is_long():
    assert late_costs(cyclic_rounds(30, 55), 10, period=30).max() < SERVED
    assert late_costs(cyclic_rounds(30, 55), 10).min() > SERVED
    rounds = cyclic_rounds(3, 0, order=np.tile(np.random.default_rng(0).integers(3, size=1100), 2))
    assert late_costs(rounds[:1300], period=1100).max() < SERVED


@pytest.mark.parametrize("seed", range(3))
def test_neither_noise_nor_drift_is_a_cycle(seed):
    noise = np.random.default_rng(seed).random((300, 8, 2))
    assert not any(periods_found(noise)) and not any(periods_found(drifting_rounds(seed, 150)))


def test_a_stream_that_never_changes_has_no_period():
    assert not any(periods_found(drifting_rounds(0, 1) * 40))


@pytest.mark.parametrize("period", ["auto", 7])
def test_rounds_count_as_they_were_cut(period):
    """Rounds that are empty or thin at random would throw a count of joined rounds off."""
    rounds, random = cyclic_rounds(7, 160), np.random.default_rng(0)
    for t in random.choice(np.arange(1, 130), 30, replace=False):
        rounds[t] = rounds[t][:1]
    assert periods_found(rounds)[-1] == 7
    track = track_of("adaptive", Workload.from_rounds(rounds).joined(2), 2, period=period)
    assert "7, 14, 21" in track.followed(-1) and track.costs[-20:].max() < SERVED
    model = OnlineKMedian(2, period=period)
    for X in rounds:
        model.partial_fit(X)
    np.testing.assert_array_equal(model.cluster_centers_, track.centers[-1])


def test_analogy_needs_no_period():
    """Five arrangements come in order, with one of two others now and then to break the beat."""
    random, order = np.random.default_rng(0), []
    while len(order) < 200:
        order += [0, 1, 2, 3, 4, *[5, 6][: random.integers(3)]]
    track = track_of("adaptive", Workload.from_rounds(cyclic_rounds(7, 0, order=order)), 2)
    foreseeable = np.isin(order[1:], [1, 2, 3, 4]) & (np.arange(len(order) - 1) > 120)
    assert track.costs[foreseeable].max() < SERVED and "what followed" in track.followed(-1)


def test_no_look_ahead_and_no_units_once_a_cycle_is_followed():
    rounds = cyclic_rounds(5, 90)
    whole = track_of("adaptive", Workload.from_rounds(rounds), 2)
    other = track_of("adaptive", Workload.from_rounds(rounds[:60] + cyclic_rounds(3, 30, 1)), 2)
    np.testing.assert_array_equal(whole.centers[:60], other.centers[:60])
    scaled = track_of("adaptive", Workload.from_rounds([1e5 * X + 7e6 for X in rounds]), 2)
    np.testing.assert_allclose(scaled.costs, 1e5 * whole.costs)


@pytest.mark.long
def test_past_the_end_of_its_history_it_still_follows():
    rounds = cyclic_rounds(5, 1100) + cyclic_rounds(9, 1000, seed=1)
    assert periods_found(rounds)[-1] == 9 and late_costs(rounds).max() < SERVED


def test_dissimilarity_is_the_energy_distance():
    workload = Workload.from_rounds(drifting_rounds(0, 9), [np.arange(1.0, 10)] * 9)
    problem, rounds = workload.problem(2), workload.rounds
    leaders = Leaders(problem, (1.0,))
    history = History(leaders.coreset, 6)
    for round_ in rounds:
        given = history.add(leaders.learn(round_, reduce_round(round_, problem)), 1)

    def mean(p, q):
        return p.weights @ cdist(p.points, q.points) ** 0.5 @ q.weights / 45**2

    p = rounds[-1]
    for t, q in list(enumerate(rounds))[3:]:
        assert given[t % 6] ** 2 == pytest.approx(2 * mean(p, q) - mean(p, p) - mean(q, q))


@pytest.mark.parametrize(
    ("every", "expected"),
    [
        ("1h", {24: "this hour on other days", 168: "this hour in other weeks"}),
        ("3h", {8: "this time on other days", 56: "this time in other weeks"}),
        ("5h", {}),
        ("1D", {7: "this day in other weeks"}),
        ("1W", {52: "this week in other years"}),
        ("1M", {12: "this month in other years"}),
        ("1Q", {4: "this quarter in other years"}),
        ("1Y", {}),
        (50, {}),
    ],
)
def test_the_calendar_of_a_table(every, expected):
    times = pd.date_range("2020-01-01", periods=400, freq="31h")
    table = pd.DataFrame({"time": times, "x": np.arange(400.0)})
    assert dict(read_table(table, every=every).about.calendar) == expected


def test_the_calendar_is_a_hint_and_no_more():
    def followed(period, hours):
        table = pd.DataFrame(np.vstack(cyclic_rounds(period, hours)), columns=["a", "b"])
        table["time"] = pd.date_range("2024-05-01", periods=hours, freq="h").repeat(8)
        result = run(read_table(table, every="1h"), 2)
        assert result.cost["adaptive"][-5:].max() < SERVED
        return result.tracks["adaptive"].followed(-1)

    assert followed(24, 44).startswith("this hour on other days")  # too soon to have found it
    assert "10, 20, 30" in followed(10, 90)


@pytest.mark.parametrize("period", [0, 1, -3, 2.5, "daily", True, 10**6, [24]])
def test_a_bad_period_is_refused(period):
    with pytest.raises(ValueError, match="period must be a number of rounds from 2"):
        OnlineKMedian(period=period).partial_fit(drifting_rounds(0)[0])
