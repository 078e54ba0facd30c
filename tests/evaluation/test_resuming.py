"""A resumed run is compared, bit for bit, with one from the start."""

import threading
from dataclasses import fields

import numpy as np
import pytest

from learnmedian import OnlineKMedian
from learnmedian.core.options import Options
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.resuming import ResumableLoop
from learnmedian.learners.catalog import LEARNERS, LearnerSpec
from learnmedian.workloads.scenarios import editing
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.sampling import scenario_workload


def resumed(scenario, specs, store, k=3, **options):
    """Check the tracks against those of a plain run, and return the first round that was played."""
    workload, shares = scenario_workload(scenario, 1).joined(k), []
    problem = workload.problem(k, Options(**options))
    loop = ResumableLoop(workload, problem, specs, store, None, lambda _, at: shares.append(at))
    plain = track_learners(workload, problem, specs)
    for ours, theirs in zip(loop.loop.tracks(workload), plain, strict=True):
        for name in {each.name for each in fields(ours)} - {"seconds"}:
            one, other = getattr(ours, name), getattr(theirs, name)
            if name == "mass" and one is not None:
                one, other = one.toarray(), other.toarray()
            np.testing.assert_equal(one, other, name)
    return round(shares[0] * len(workload.rounds))


@pytest.mark.long
@pytest.mark.parametrize(
    ("preset", "options"),
    [
        ("orbit", {}),
        ("rush-hours", {"max_candidates": 100, "move_cost": 0.5}),
        ("outlier-bursts", {"objective": "total", "k": 5}),
    ],
)
def test_every_learner_resumes_from_just_before_an_edit(preset, options):
    scenario, store = editing.set_rounds(PRESETS[preset][1], 80), {}
    specs = [LearnerSpec(name, 1) for name in LEARNERS if name != "minibatch-kmeans"]
    assert resumed(scenario, specs, store, **options) == 0
    for t in (75, 41, 70):
        scenario = editing.displace(scenario, 2, 9, -30, t)
        assert t - 10 < resumed(scenario, specs, store, **options) <= t
    assert max(map(len, store.values())) < 2e6  # with its distance matrices, one has over 10 MB


def test_other_settings_start_afresh():
    scenario, store = editing.set_rounds(PRESETS["orbit"][1], 25), {}
    for seed, options in ((0, {}), (1, {}), (0, {"step_size": 2}), (0, {"k": 2})):
        assert resumed(scenario, [LearnerSpec("randomized", seed)], store, **options) == 0


class Smoothing:
    def __init__(self):
        self.cluster_centers_ = np.zeros((3, 2))

    def partial_fit(self, X):
        self.cluster_centers_ = (self.cluster_centers_ + X[:3]) / 2


class Locked(Smoothing):
    def __init__(self):
        super().__init__()
        self.lock = threading.Lock()


class GloballyRandom(Smoothing):
    def __init__(self):
        super().__init__()
        np.random.seed(0)

    def partial_fit(self, X):
        super().partial_fit(np.random.permutation(X))


@pytest.mark.parametrize(
    ("estimator", "first"),
    [(Smoothing, 21), (OnlineKMedian(3), 21), (Locked, 0), (GloballyRandom, 0)],
)
def test_a_custom_learner_resumes_only_if_a_pickle_holds_all_of_it(estimator, first):
    scenario, store = editing.set_rounds(PRESETS["orbit"][1], 30), {}
    specs = [LearnerSpec("mine", 0, estimator)]
    resumed(scenario, specs, store)
    assert resumed(editing.displace(scenario, 1, 5, 5, 25), specs, store) == first
