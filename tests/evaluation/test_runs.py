from functools import partial
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from learnmedian import Workload, make_workload, run
from learnmedian.evaluation import loop, optima
from learnmedian.evaluation.exports.tables import centers_table
from learnmedian.evaluation.round_detail import open_round
from learnmedian.evaluation.summary import band, recovery_level, rounds_to_recover, summarise
from learnmedian.learners import sharing
from learnmedian.learners.catalog import PAPER_LEARNERS
from learnmedian.learners.paper import learner as paper_learner
from tests.oracles import brute_force, textbook


@pytest.fixture(scope="module")
def small():
    return run(make_workload("uniform-square", sites=14, points=5, rounds=12), 2, PAPER_LEARNERS)


def test_scores_agree_with_brute_force(small):
    sites, rounds = small.workload.sites, small.workload.rounds[1:]
    best = np.array([brute_force(cdist(each.points, sites), 2) for each in rounds])
    paid = [
        cdist(each.points, c).min(axis=1).sum()
        for each, c in zip(rounds, small.centers["randomized"], strict=True)
    ]
    scaled = np.vstack(
        [cdist(each.points, sites) / cost for each, cost in zip(rounds, best, strict=True)]
    )
    np.testing.assert_allclose(small.optima.lower_bounds, best)
    np.testing.assert_allclose(small.loss["randomized"], paid / best)
    assert small.hindsight.proven and small.hindsight.cost == pytest.approx(brute_force(scaled, 2))
    assert small.ratio["randomized"][-1] == pytest.approx(
        (paid / best).sum() / small.hindsight.cost
    )
    assert small.regret["randomized"][-1] == pytest.approx(
        (paid / best).sum() - small.hindsight.cost
    )
    dynamic = small.dynamic()
    np.testing.assert_allclose(
        dynamic.costs, [textbook(scaled[: 5 * t], 2, whole=False) for t in dynamic.rounds]
    )


@pytest.mark.parametrize("together", [1, 3, 100])
def test_optima_of_small_larger_and_repeated_rounds_agree_with_brute_force(together, monkeypatch):
    monkeypatch.setattr(optima, "_BATCH", 18 * together)
    random = np.random.default_rng(0)
    sites = random.random((18, 2))
    rounds = [sites[random.choice(18, size, replace=False)] for size in random.integers(4, 18, 14)]
    rounds = [sites, *(each for each in rounds for _ in range(random.integers(1, 3))), sites]
    found = run(Workload.from_rounds(rounds), 3, ["frozen"]).optima
    best = [brute_force(cdist(each, sites), 3) for each in rounds[1:]]
    np.testing.assert_allclose([found.costs, found.lower_bounds], [best, best])


def test_a_run_cannot_be_changed(small):
    track = small.tracks["deterministic"]
    arrays = (
        small.loss["fractional"],
        small.centers["randomized"],
        small.hindsight.centers,
        track.costs,
        track.mass.data,
    )
    assert not any(array.flags.writeable for array in arrays)
    small.loss.clear()
    assert len(small.loss) == 3


def test_a_large_run_bounds_hindsight_and_claims_no_other_proof():
    random = np.random.default_rng(0)
    result = run(
        Workload.from_rounds([random.random((3000, 2)) for _ in range(4)]), 3, ["previous"]
    )
    assert 0 < result.hindsight.gap < 0.01 and not result.optima.lower_bounds.any()
    assert "on a sample" in result.notes[-1] and result.loss["previous"].min() > 0.99
    assert result.dynamic().status == "best found"


def test_retirement_is_reported_and_mass_stays_k():
    result = run(
        make_workload("multiple-clusters", 3, rounds=40), 3, ["fractional"], max_candidates=10
    )
    assert "Retired" in result.notes[0]
    np.testing.assert_allclose(result.cluster_mass("fractional").sum(axis=1), 3)


@pytest.mark.parametrize("name", ["small-drifts", "earthquakes", "stars"])
def test_inside_a_round_equals_the_run(name):
    result = run(make_workload(name, 3), 3, PAPER_LEARNERS, seed=5, step_size=2)
    for t in (1, 9, result.length):
        inside = open_round(result.workload, result.problem, t, 5)
        for learner, track in result.tracks.items():
            assert inside.costs[learner] == track.costs[t - 1]
            if track.centers is not None:
                np.testing.assert_array_equal(inside.centers[learner], track.centers[t - 1])
                rounded = getattr(inside, learner)
                if learner == "randomized":
                    rounded = partial(rounded.centers_at, theta=rounded.theta)
                np.testing.assert_array_equal(rounded(inside.descent), track.centers[t])
        mass, sites = (
            track.mass[[t - 1, t]].toarray(),
            inside.descent.candidates.sites,
        )
        np.testing.assert_array_equal(mass[:, sites], [inside.step.before, inside.step.after])


def test_changes_and_distance_moved():
    rounds = [[[x - 1], [x], [x + 1]] for x in (0, 10, 10, 13, 50)]
    figures = summarise(run(Workload.from_rounds(rounds), 1, ["previous"]))["previous"]
    assert (figures["changes"], figures["moved"]) == (2, 13)


def test_rounds_to_recover():
    loss = np.array([5, 4, 1.1, 3, 3, 3] + [1.2] * 10)
    assert rounds_to_recover(loss, 1.25) == 6  # the lucky third round does not count
    assert rounds_to_recover(loss[:6], 1.25) is None
    assert rounds_to_recover(np.ones(25), 1.25) == 0
    assert rounds_to_recover(np.linspace(1, 3, 50), 1.25) is None  # it is falling behind
    assert recovery_level([loss, 3 * loss]) == pytest.approx(1.5)


def test_a_learner_that_never_loses_more_never_recovers_later():
    random, counts = np.random.default_rng(0), []
    for _ in range(300):
        good = 1 + random.exponential(0.2, 40) + 5 * 0.7 ** np.arange(40)
        poor = good + random.exponential(random.random() / 2, 40)
        level = recovery_level([good, poor])
        counts.append([rounds_to_recover(loss, level) or np.inf for loss in (good, poor)])
    assert all(a <= b for a, b in counts) and any(a < b for a, b in counts)


def test_spare_centers_are_neither_changes_nor_rows_of_an_export():
    workload = make_workload("uniform-square", rounds=40)
    result = run(workload, 6, ["randomized"], thresholds="proved", fill="none")
    played = [set(map(tuple, centers)) for centers in result.centers["randomized"]]
    assert min(map(len, played)) < 6 and len(result.next_centers["randomized"]) < 6
    assert centers_table(result).groupby("round").size().tolist() == list(map(len, played))
    changes = sum(len(now - before) for before, now in pairwise(played))
    assert summarise(result)["randomized"]["changes"] == changes


def test_a_band_is_a_standard_error():
    mean, error = band([[1, 1, 9], [3, 1]])
    assert mean.tolist() == [2, 1] and error.tolist() == pytest.approx([1, 0])


def test_the_papers_learners_share_a_descent_and_each_is_charged_its_time(monkeypatch):
    reduced, reduce = [], paper_learner.reduce_round
    clock = SimpleNamespace(now=0.0)

    def slowly(round_, *rest):
        reduced.append(round_)
        clock.now += 1
        return reduce(round_, *rest)

    monkeypatch.setattr(paper_learner, "reduce_round", slowly)
    for module in (loop, sharing):
        monkeypatch.setattr(module, "working_clock", lambda: clock.now)
    tracks = run(make_workload("oscillating", rounds=9), 2, PAPER_LEARNERS).records
    assert len(reduced) == 10 and [track.seconds for track in tracks] == [10, 10, 10]
    assert tracks[0].mass is tracks[2].mass
