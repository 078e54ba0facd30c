"""What every learner in the table must do."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from learnmedian import Workload, run
from learnmedian.learners.catalog import LEARNERS
from learnmedian.learners.contract import cost_of
from learnmedian.solver.fractional import assign_fractionally
from tests.learning import new_learner, track_of
from tests.oracles import drifting_rounds

pytestmark = pytest.mark.parametrize("name", LEARNERS)
ROUNDS = drifting_rounds(0)


def track(name, rounds, weights=None, metric="euclidean", k=3):
    return track_of(name, Workload.from_rounds(rounds, weights, metric), k)


def test_k_distinct_centers_from_points_already_seen(name):
    centers = track(name, ROUNDS).centers
    assert (centers is None) == (name == "fractional")
    for t, played in enumerate([] if centers is None else centers):
        assert len(np.unique(played, axis=0)) == 3
        seen = {tuple(point) for points in ROUNDS[: t + 1] for point in points}
        assert name == "minibatch-kmeans" or set(map(tuple, played)) <= seen


def test_no_look_ahead(name):
    one, other = track(name, ROUNDS), track(name, [*ROUNDS[:12], ROUNDS[12] + 50, *ROUNDS[13:]])
    np.testing.assert_array_equal(one.costs[:11], other.costs[:11])
    # Round 12 is paid for by what the rounds before it left, though they were far away.
    if one.centers is None:
        sites, mass = Workload.from_rounds(ROUNDS).sites, one.mass[[11]].toarray()[0]
        expected = assign_fractionally(cdist(ROUNDS[12] + 50, sites), mass)[0].sum()
    else:
        np.testing.assert_array_equal(one.centers[:12], other.centers[:12])
        expected = cdist(ROUNDS[12] + 50, one.centers[11]).min(axis=1).sum()
    assert other.costs[11] == pytest.approx(expected)


@pytest.mark.parametrize("points", [9, 30, 300])
def test_row_order_and_units_do_not_matter(name, points):
    rounds, random = drifting_rounds(1, 15, points), np.random.default_rng(0)
    costs = track(name, rounds).costs
    np.testing.assert_array_equal(track(name, [random.permutation(X) for X in rounds]).costs, costs)
    for scale, shift in ((1e-7, 0), (3e8, 0), (7, 1000)):
        np.testing.assert_allclose(
            track(name, [X * scale + shift for X in rounds]).costs, costs * scale, rtol=1e-6
        )


def test_a_grid_far_from_the_origin_breaks_ties_alike(name):
    random = np.random.default_rng(0)
    rounds = [random.integers(0, 12, (14, 2)) * 0.01 for _ in range(30)]
    far = track(name, [X + 5e6 for X in rounds])
    np.testing.assert_allclose(far.costs, track(name, rounds).costs, rtol=1e-5)


def test_a_weight_is_a_multiplicity(name):
    counts = [np.random.default_rng(t).integers(1, 4, len(X)) for t, X in enumerate(ROUNDS)]
    repeated = [np.repeat(X, n, axis=0) for X, n in zip(ROUNDS, counts, strict=True)]
    np.testing.assert_array_equal(track(name, ROUNDS, counts).costs, track(name, repeated).costs)


def test_pickles_mid_stream_and_matches_the_run(name):
    workload = Workload.from_rounds(ROUNDS)
    learner, costs = new_learner(name, 3), []
    for t, round_ in enumerate(workload.rounds):
        costs += [cost_of(learner.centers, round_, workload.metric)] if t else []
        learner.learn(round_)
        learner = pickle.loads(pickle.dumps(learner))
    np.testing.assert_array_equal(costs, track(name, ROUNDS).costs)


@pytest.mark.parametrize("metric", ["manhattan", "haversine"])
def test_other_metrics(name, metric):
    rounds = [X + np.array([10, 179]) for X in ROUNDS]  # astride longitude 180
    loss = run(Workload.from_rounds(rounds, metric=metric), 3, [name]).loss[name]
    assert loss.min() > 0.9 and loss.max() < 20


def test_a_matrix_gives_what_its_points_give(name):
    workload = Workload.from_rounds(ROUNDS)
    matrix = workload.metric.pairwise(workload.sites, workload.sites)
    rows = [round_.sites[:, None] for round_ in workload.rounds]
    if name == "minibatch-kmeans":
        with pytest.raises(ValueError, match="averages coordinates"):
            track(name, rows, metric=matrix)
    else:
        np.testing.assert_allclose(
            track(name, rows, metric=matrix).costs, track(name, ROUNDS).costs
        )


def test_company_changes_nothing(name):
    together = run(Workload.from_rounds(ROUNDS), 3, LEARNERS).tracks[name]
    alone = track(name, ROUNDS)
    np.testing.assert_array_equal(together.costs, alone.costs)
    assert alone.mass is None or (together.mass != alone.mass).nnz == 0
