import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.metrics.pairwise import haversine_distances

from learnmedian.core.metrics import EARTH_RADIUS_KM, as_metric

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize(("name", "peer"), [("euclidean", "euclidean"), ("manhattan", "cityblock")])
def test_norms_agree_with_scipy(name, peer):
    a, b = RANDOM.normal(size=(7, 5)), RANDOM.normal(size=(9, 5))
    np.testing.assert_allclose(as_metric(name).pairwise(a, b), cdist(a, b, peer))


def test_haversine_agrees_with_scikit_learn():
    places = RANDOM.uniform((-90, -180), (90, 180), (30, 2))
    expected = haversine_distances(np.radians(places)) * EARTH_RADIUS_KM
    np.testing.assert_allclose(as_metric("haversine").pairwise(places, places), expected, atol=1e-6)


def test_one_place_has_one_spelling():
    places = as_metric("haversine").check(
        [[5, 350.1], [5, -9.9], [0, 180], [0, -180], [90, 3], [90, 4]]
    )
    assert (places[::2] == places[1::2]).all()


def test_nearest_agrees_across_blocks():
    points, centers = RANDOM.random((20_000, 2)), RANDOM.random((60, 2))
    distance, owner = as_metric("euclidean").nearest(points, centers)
    np.testing.assert_allclose(distance, cdist(points, centers).min(axis=1))
    np.testing.assert_allclose(np.linalg.norm(points - centers[owner], axis=1), distance, rtol=1e-5)


@pytest.mark.parametrize(
    ("metric", "points", "message"),
    [
        ("cosine", [[0]], "Unknown metric"),
        ([[0, 1], [2, 0]], [[0]], "symmetric"),
        ([[0, 0], [0, 0]], [[0]], "positive elsewhere"),
        ([[0, 1], [1, 0]], [[2]], "row numbers"),
        ("haversine", [[91, 0]], "swapped"),
        ("haversine", [[1, 2, 3]], "two coordinates"),
        ("euclidean", [[np.nan]], "NaN"),
        ("euclidean", np.zeros((1, 513)), "limit of 512"),
    ],
)
def test_refusals(metric, points, message):
    with pytest.raises(ValueError, match=message):
        as_metric(metric).check(points)


@pytest.mark.parametrize("name", ["euclidean", "manhattan", "haversine"])
def test_the_shortcuts_agree_with_all_pairs(name):
    random, metric = np.random.default_rng(0), as_metric(name)
    points, centers = random.uniform(-80, 80, (30_000, 2)), random.uniform(-80, 80, (9, 2))
    pairs = metric.pairwise(centers, points)
    distance, owner = metric.nearest(points, centers)
    assert (distance == pairs.min(axis=0)).all() and (owner == pairs.argmin(axis=0)).mean() > 0.9999
    groups = metric.to_nearest_of(np.split(centers, [1, 5]), points)
    np.testing.assert_array_equal(groups, [each.min(axis=0) for each in np.split(pairs, [1, 5])])
    assert metric.unflatten(metric.flatten(centers)) == pytest.approx(centers)
