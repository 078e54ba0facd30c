import pickle

import joblib
import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import NotFittedError
from sklearn.metrics.pairwise import haversine_distances
from sklearn.utils.estimator_checks import parametrize_with_checks

from learnmedian import OnlineKMedian, Workload, read_table, run
from tests.oracles import drifting_rounds

ROUNDS = drifting_rounds(0)


@parametrize_with_checks([OnlineKMedian(), OnlineKMedian(algorithm="paper", rounding="randomized")])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("learner", "settings"),
    [
        ("adaptive", {}),
        ("deterministic", {"algorithm": "paper"}),
        ("randomized", {"algorithm": "paper", "rounding": "randomized"}),
    ],
)
def test_agrees_with_run_across_pickling_and_thin_rounds(learner, settings):
    rounds = [part for X in ROUNDS for part in (X[:2], X[2:])]
    result, model = run(Workload.from_rounds(rounds), 3, [learner]), OnlineKMedian(3, **settings)
    for X in rounds:
        model = pickle.loads(pickle.dumps(model.partial_fit(X)))
    np.testing.assert_array_equal(model.cluster_centers_, result.next_centers[learner])
    assert model.n_joined_ == model.n_rounds_ == len(ROUNDS)


def test_fit_takes_rounds_in_sorted_order():
    order = np.random.default_rng(0).permutation(9 * len(ROUNDS))
    X, labels = np.vstack(ROUNDS)[order], np.repeat(np.arange(len(ROUNDS)), 9)[order]
    stepwise = OnlineKMedian()
    for each in ROUNDS:
        stepwise.partial_fit(each)
    np.testing.assert_array_equal(OnlineKMedian().fit(X, rounds=labels).mass_, stepwise.mass_)


@pytest.mark.parametrize("seen", [0, 3])
@pytest.mark.parametrize("method", ["partial_fit", "fit"])
@pytest.mark.parametrize(
    ("X", "weights"),
    [
        (np.full((5, 2), np.nan), None),
        (ROUNDS[5], -np.ones(9)),
        (ROUNDS[5], np.ones(4)),
        (ROUNDS[5] * 1e-200, None),
        (ROUNDS[5] * 1e200, None),
        (np.empty((0, 2)), None),
    ],
)
def test_a_rejected_round_changes_nothing(X, weights, method, seen):
    model = OnlineKMedian()
    for each in ROUNDS[:seen]:
        model.partial_fit(each)
    before = pickle.dumps(model)
    with pytest.raises(ValueError):
        getattr(model, method)(X, sample_weight=weights)
    assert pickle.dumps(model) == before


def test_columns_must_stay_the_same():
    model = OnlineKMedian().partial_fit(pd.DataFrame(ROUNDS[0], columns=["a", "b"]))
    with pytest.raises(ValueError, match="feature names"):
        model.partial_fit(pd.DataFrame(ROUNDS[1], columns=["b", "a"]))


def test_no_centers_until_a_round_is_full():
    with pytest.raises(NotFittedError, match="more than 3 distinct"):
        OnlineKMedian().partial_fit([[0], [0], [1], [2]]).predict([[0]])


@pytest.mark.parametrize(
    "setting",
    [
        {"n_clusters": 101},
        {"algorithm": "x"},
        {"rounding": "x"},
        {"step_size": 0},
        {"max_candidates": 2},
        {"thresholds": "x"},
        {"fill": "x"},
    ],
)
def test_bad_settings_are_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        OnlineKMedian(**setting).fit(ROUNDS[0])


def test_ordered_categories_keep_their_order():
    names = ["small", "medium", "large", "huge"]
    labels = pd.Series(pd.Categorical(np.repeat(names, 9), names, ordered=True))
    X = np.vstack(ROUNDS[:4])
    expected = OnlineKMedian().fit(X, rounds=np.repeat(range(4), 9)).mass_
    for rounds in (labels, labels.array, pd.CategoricalIndex(labels)):
        np.testing.assert_array_equal(OnlineKMedian().fit(X, rounds=rounds).mass_, expected)
    table = pd.DataFrame(X, columns=["x", "y"]).assign(round=labels)
    assert read_table(table[::-1]).labels == tuple(names)
    with pytest.raises(ValueError, match="missing label"):
        OnlineKMedian().fit(X, rounds=labels.where(labels != "huge"))


@pytest.mark.parametrize(
    "names", [["longitude", "latitude"], ["pickupLng", "pickupLat"], ["lon", "n"]]
)
def test_longitude_and_latitude_are_told_by_name(names):
    places = [X + np.array([70, 20]) for X in ROUNDS]  # either way round is a place on Earth
    frames = [pd.DataFrame(X[:, ::-1], columns=names) for X in places]
    named, plain = OnlineKMedian(metric="haversine"), OnlineKMedian(metric="haversine")
    for frame, X in zip(frames, places, strict=True):
        named, plain = pickle.loads(pickle.dumps(named.partial_fit(frame))), plain.partial_fit(X)
    np.testing.assert_array_equal(named.cluster_centers_, plain.cluster_centers_[:, ::-1])
    np.testing.assert_array_equal(named.candidates_, plain.candidates_[:, ::-1])
    km = haversine_distances(np.radians(X), np.radians(plain.cluster_centers_)) * 6371.0088
    np.testing.assert_allclose(named.transform(frame), km, atol=1e-6)
    assert named.score(frame) == pytest.approx(-km.min(axis=1).sum())
    np.testing.assert_array_equal(
        *(Workload.from_rounds(rounds, metric="haversine").sites for rounds in (frames, places))
    )


@pytest.mark.parametrize("algorithm", ["adaptive", "paper"])
def test_it_learns_on_from_read_only_memory(algorithm, tmp_path):
    model = OnlineKMedian(algorithm=algorithm).partial_fit(ROUNDS[0]).partial_fit(ROUNDS[1])
    joblib.dump(model, tmp_path / "model")
    mapped = joblib.load(tmp_path / "model", mmap_mode="r").partial_fit(ROUNDS[2])
    (sent,) = joblib.Parallel(2, max_nbytes=0)([joblib.delayed(model.partial_fit)(ROUNDS[2])])
    model.partial_fit(ROUNDS[2])
    for other in (mapped, sent):
        np.testing.assert_array_equal(other.mass_, model.mass_)
        np.testing.assert_array_equal(other.cluster_centers_, model.cluster_centers_)


def test_without_filling_there_are_only_the_open_centers():
    settings = {"thresholds": "proved", "fill": "none", "step_size": 5}
    model = OnlineKMedian(5, algorithm="paper", **settings)
    model.fit(np.vstack(ROUNDS), rounds=np.repeat(range(len(ROUNDS)), 9))
    result = run(Workload.from_rounds(ROUNDS), 5, ["deterministic"], **settings)
    np.testing.assert_array_equal(model.cluster_centers_, result.next_centers["deterministic"])
    assert model.transform(ROUNDS[0]).shape[1] == len(model.get_feature_names_out()) < 5
