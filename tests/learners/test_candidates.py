"""The candidates' short lists of neighbours, against sorting everything each time."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from learnmedian.core.metrics import as_metric
from learnmedian.core.rounds import make_round
from learnmedian.learners.paper.candidates import Candidates, nearest_first


def plain_costs(points, mass):
    distances = cdist(points, points)
    order = distances.argsort(axis=1)
    taken = np.diff(np.minimum(mass[order].cumsum(axis=1), 1), axis=1, prepend=0)
    return (taken * np.take_along_axis(distances, order, axis=1)).sum(axis=1)


@pytest.mark.parametrize("grid", [12, 10**6])
def test_costs_stay_right_through_arrivals_retirements_and_pauses(grid):
    random, candidates = np.random.default_rng(0), Candidates(as_metric("euclidean"), 306)
    for t in range(200):
        medians = make_round(random.integers(grid, size=(6, 2)) / grid, np.ones(6))
        rows = candidates.admit(medians)
        np.testing.assert_array_equal(candidates.points[rows], medians.points)
        if len(candidates) > 300:
            candidates.keep(np.sort(random.choice(len(candidates), 270, replace=False)))
        if t % 30 < 25:
            mass = random.random(len(candidates)) ** (1 + t % 7) * (
                random.random(len(candidates)) < 0.9
            )
            mass *= (1, 5, 12)[t // 10 % 3] / mass.sum()
            expected = plain_costs(candidates.points, mass)
            assert candidates.fractional_costs(mass) == pytest.approx(expected)
    assert len(np.unique(candidates.points, axis=0)) == len(candidates)


def test_sorting_by_keys_is_exact_where_distances_nearly_tie():
    random = np.random.default_rng(0)
    distances = random.integers(3, size=(5, 400)) * (1 + 1e-14 * random.integers(9, size=(5, 400)))
    ordered, columns = nearest_first(distances)
    np.testing.assert_array_equal(columns, distances.argsort(axis=1, kind="stable"))
    np.testing.assert_array_equal(ordered, np.sort(distances, axis=1))
