"""The proof's phases follow the paper's definitions, and its two lemmas hold on a real run."""

from itertools import combinations, pairwise
from math import log, log2, sqrt

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from learnmedian import run
from learnmedian.lessons.phase_figures import K, fresh_towns, phases_of
from learnmedian.solver.fractional import assign_fractionally


@pytest.fixture(params=[60, 600])
def phases(request):
    return phases_of(request.param)


def paid(phases, t, centers):
    """The cost of these centers on the medians of round t."""
    now = phases.arrivals == t
    return phases.weights[now] @ cdist(phases.points[now], phases.points[centers]).min(axis=1)


def test_the_medians_the_best_centers_and_the_learners_cost_are_those_of_a_real_run():
    phases, workload = phases_of(60), fresh_towns(60)
    mass = run(workload, K, ["fractional"]).tracks["fractional"].mass.toarray()
    for t, round_ in enumerate(workload.rounds[1:], 1):
        points, now = round_.points, phases.arrivals == t
        medians = min(combinations(points, K), key=lambda each: cdist(points, each).min(1).sum())
        near = cdist(points, medians)
        np.testing.assert_allclose(phases.points[now], medians)
        np.testing.assert_allclose(
            phases.weights[now], np.bincount(near.argmin(1)) / near.min(1).sum()
        )
        costs = assign_fractionally(cdist(medians, workload.sites), mass[t - 1])[0]
        assert phases.costs[0, t - 1] == pytest.approx(phases.weights[now] @ costs)
    distances = cdist(phases.points, phases.points)
    least = min(phases.weights @ distances[:, c].min(1) for c in combinations(range(122), K))
    assert phases.costs[2].sum() == pytest.approx(least)


def test_the_comparator_plays_the_median_of_the_last_bucket(phases):
    points, weights, arrivals = phases[:3]
    owner, length = cdist(points, points[phases.best]).argmin(axis=1), arrivals[-1]
    starts = {1}
    for i in range(K):
        total, j, bucket, center = 0, 0, [], phases.comparator[0, i]
        assert arrivals[center] == 0
        for t in range(1, length + 1):
            assert phases.comparator[t - 1, i] == center and arrivals[center] < t
            bucket += list(new := np.flatnonzero((arrivals == t) & (owner == i)))
            total += weights[new].sum()
            if total > K * 2**j:
                center = min(
                    bucket, key=lambda x: weights[bucket] @ cdist(points[bucket], points[[x]])
                )
                j, bucket = j + 1, []
                starts.add(t + 1)
    assert phases.starts == sorted(starts - {length + 1})
    expected = [paid(phases, t, centers) for t, centers in enumerate(phases.comparator, 1)]
    np.testing.assert_allclose(phases.costs[1], expected)


def test_the_lemmas(phases):
    length, diameter = len(phases.comparator), cdist(phases.points, phases.points).max()
    learner, comparator, best = phases.costs
    assert np.bincount(phases.arrivals, phases.weights).max() <= K + 1  # which both assume
    assert len(phases.starts) - 1 <= K * log2(length)
    for start, end in pairwise([*phases.starts, length + 1]):
        assert len({tuple(each) for each in phases.comparator[start - 1 : end - 1]}) == 1
        regret = (learner - comparator)[start - 1 : end - 1].sum()
        assert regret <= 3 * (K + 1) * K * diameter * sqrt(length) * log(7 * length * K)
    assert comparator.sum() <= 2 * K**2 * diameter + 84 * best.sum()
    for own in phases.buckets:  # and the step in between, for each two buckets in a row
        for earlier, later in pairwise(own):
            rows = np.concatenate([earlier.rows, later.rows])
            least = (phases.weights[rows] @ cdist(phases.points[rows], phases.points)).min()
            lengths = cdist(phases.points[later.rows], phases.points[[earlier.median]])
            assert phases.weights[later.rows] @ lengths <= 42 * least


def test_ten_times_the_rounds_add_about_three_phases_for_each_center():
    short, long = phases_of(60), phases_of(600)
    assert all(len(b) - len(a) in (3, 4) for a, b in zip(short.buckets, long.buckets, strict=True))
    assert long.costs[1].sum() / long.costs[2].sum() < short.costs[1].sum() / short.costs[2].sum()
    assert min(each.arrivals[each.best].max() for each in (short, long)) > 20
