"""Users' own learners in `run`."""

from functools import partial

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans, MiniBatchKMeans

from learnmedian import OnlineKMedian, Workload, make_workload, run
from tests.oracles import drifting_rounds

ROUNDS = drifting_rounds(0)
WEIGHTS = [np.arange(1.0, 10)] * len(ROUNDS)
PLAIN, WEIGHTED = Workload.from_rounds(ROUNDS), Workload.from_rounds(ROUNDS, WEIGHTS)


class First:
    """Plays the first k points of the last round."""

    def __init__(self, k=3):
        self.k, self.rounds = k, 0

    def partial_fit(self, X):
        self.rounds += 1
        self.cluster_centers_ = X[: self.k]


class Giving(First):
    """From round 4 on, gives what it is told to."""

    def __init__(self, give):
        super().__init__()
        self.give = give

    def partial_fit(self, X):
        super().partial_fit(X)
        if self.rounds > 4:
            self.cluster_centers_ = self.give(X)


class Unwilling:
    def __array__(self, *_, **__):
        raise RuntimeError("detach me")


def test_scikit_learns_own_is_scored_before_it_learns():
    model, paid = MiniBatchKMeans(3, random_state=0), []
    result = run(WEIGHTED, 3, ["adaptive", ("theirs", model)])
    assert not hasattr(model, "cluster_centers_") and not result.notes
    for t, round_ in enumerate(WEIGHTED.rounds):
        if t:
            paid.append(round_.weights @ cdist(round_.points, model.cluster_centers_).min(axis=1))
        model.partial_fit(round_.points.copy(), sample_weight=round_.weights.copy())
    np.testing.assert_allclose(result.cost["theirs"], paid)
    np.testing.assert_allclose(result.next_centers["theirs"], model.cluster_centers_)


def test_our_estimator_as_a_guest_equals_the_built_in_learner():
    result = run(make_workload("earthquakes"), 4, ["adaptive", ("own", OnlineKMedian)])
    np.testing.assert_array_equal(result.cost["own"], result.cost["adaptive"])


def test_the_seed_fixes_an_unseeded_estimator_and_a_class_is_given_k():
    one, same, other = (
        run(PLAIN, 4, [("made", MiniBatchKMeans(4)), ("class", MiniBatchKMeans)], seed).cost
        for seed in (0, 0, 1)
    )
    assert one["made"].tolist() == same["made"].tolist() == one["class"].tolist()
    assert one["made"].tolist() != other["made"].tolist()


def test_it_sees_nothing_of_the_future_and_can_spoil_nothing():
    seen = []

    class Prying:
        def partial_fit(self, X, y=None, sample_weight=None):
            seen.append((X.base, sample_weight.base, X.copy()))
            X[:], sample_weight[:] = 0, 0
            self.cluster_centers_ = getattr(self, "cluster_centers_", np.zeros((1, 2)))
            self.cluster_centers_ += 1  # in place

    result = run(WEIGHTED, 3, [("prying", Prying()), "leader"])
    assert all(a is None and b is None for a, b, _ in seen)
    assert [X.tolist() for *_, X in seen] == [each.points.tolist() for each in WEIGHTED.rounds]
    assert result.centers["prying"][:, 0, 0].tolist() == list(range(1, len(ROUNDS)))
    np.testing.assert_array_equal(result.cost["leader"], run(WEIGHTED, 3, "leader").cost["leader"])


def test_weights_go_where_they_are_accepted_and_a_note_says_where_not():
    given = []

    class Wrapper(First):
        def partial_fit(self, X, **more):
            given.append(more)
            super().partial_fit(X)

    result = run(WEIGHTED, 3, [("wrapper", Wrapper()), ("first", First())])
    np.testing.assert_array_equal(given[0]["sample_weight"], WEIGHTED.rounds[0].weights)
    assert len(result.notes) == 1 and "'first' saw each distinct point once" in result.notes[0]
    assert not run(PLAIN, 3, ("first", First())).notes


def test_a_fitted_estimator_is_said_to_be():
    (note,) = run(PLAIN, 3, [("wise", MiniBatchKMeans(3).fit(ROUNDS[-1]))]).notes
    assert "'wise' was already fitted before round 0" in note


def test_fewer_than_k_centers_are_allowed():
    result = run(PLAIN, 3, [("few", Giving(lambda X: X[:1].tolist()))])
    last = PLAIN.rounds[-2].points[:1]
    assert result.cost["few"][-1] == pytest.approx(cdist(ROUNDS[-1], last).sum())
    assert len(result.next_centers["few"]) == 1


@pytest.mark.parametrize(
    ("give", "message"),
    [
        (lambda X: 1 / 0, r"\(test_custom.py, line \d+\): ZeroDivisionError"),
        (lambda X: exit(), "SystemExit"),
        (lambda X: X[:3] * np.nan, "NaN"),
        (lambda X: X[:3] * np.inf, "infinity"),
        (lambda X: X[:4], "4 centers, more than k = 3"),
        (lambda X: X[0], r"shape \(2,\)"),
        (lambda X: X[:3].T, r"shape \(2, 3\)"),
        (lambda X: X[:0], r"shape \(0, 2\)"),
        (lambda X: Unwilling(), "RuntimeError: detach me"),
        (lambda X: None, "is None"),
        (lambda X: [["a", "b"]], "not an array of numbers"),
    ],
)
def test_a_failure_names_the_learner_and_the_round(give, message):
    with pytest.raises(ValueError, match=f"'mine'.* round 4.*{message}"):
        run(PLAIN, 3, ["leader", ("mine", Giving(give))])


@pytest.mark.parametrize(
    ("learners", "message"),
    [
        ([("mine", KMeans(3))], "'mine' has no method partial_fit"),
        ([("mine", Giving)], "'mine' could not be set up: TypeError.* need defaults"),
        ([("leader", First())], "another learner's"),
        ([("mine", First()), ("mine", First())], "another learner's"),
        ([First()], "or a pair such as"),
        (First(), "or a pair such as"),
        ([("", First())], "or a pair such as"),
        (["mine.py:Mine"], "or a pair such as"),
        (["leader", First()], "or a pair such as"),
        ({"leader": First()}, "another learner's"),
    ],
)
def test_refusals(learners, message):
    with pytest.raises(ValueError, match=message):
        run(PLAIN, 3, learners)


def test_means_cannot_stand_for_rows_of_a_matrix():
    with pytest.raises(ValueError, match=r"'means', after round 0.*row numbers"):
        run(make_workload("stars"), 3, [("means", MiniBatchKMeans(3))])


def test_what_partial_has_bound_stays():
    learners = {"bound": partial(MiniBatchKMeans, 2, random_state=1)}
    result = run(PLAIN, 3, learners | {"made": MiniBatchKMeans(2, random_state=1)})
    np.testing.assert_array_equal(result.cost["bound"], result.cost["made"])
    assert "'bound' never had more than 2 of k = 3 centers" in result.notes[0]
