import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import NotFittedError
from sklearn.utils.estimator_checks import parametrize_with_checks

from learnmedian import OnlineKMedian, Workload, run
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
    ],
)
def test_bad_settings_are_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        OnlineKMedian(**setting).fit(ROUNDS[0])
