import pickle

import numpy as np
import pytest

from learnmedian import OnlineKMedian, Workload, make_workload, run
from learnmedian.online.catalog import LEARNERS
from learnmedian.online.hedge import AdaHedge, resample_lazily
from learnmedian.workloads.catalog import HARD, WORKLOADS


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
@pytest.mark.parametrize("pattern", ["random", "alternating"])
def test_hedge_keeps_its_regret_bound(pattern, scale):
    rounds, experts = 2000, 4
    losses = np.random.default_rng(0).random((rounds, experts))
    if pattern == "alternating":  # on which following the leader loses every round
        losses = 1.0 * (np.arange(rounds)[:, None] % 2 == np.arange(experts) % 2)
    hedge, paid = AdaHedge(experts), 0.0
    for loss in losses * scale:
        paid += hedge.weights @ loss
        hedge.learn(loss)
    bound = (rounds * np.log(experts)) ** 0.5 + 4 / 3 * np.log(experts) + 2
    assert paid / scale - losses.sum(axis=0).min() <= bound


def test_lazy_resampling_keeps_the_distribution_and_switches_least():
    random, old, new = (
        np.random.default_rng(0),
        np.array([0.5, 0.3, 0.2]),
        np.array([0.2, 0.4, 0.4]),
    )
    before = random.choice(3, 20_000, p=old)
    after = np.array([resample_lazily(each, old, new, random.random(2)) for each in before])
    np.testing.assert_allclose(np.bincount(after) / len(after), new, atol=0.012)
    assert (before != after).mean() == pytest.approx(0.3, abs=0.012)


@pytest.mark.parametrize(
    "name", [name for name, recipe in WORKLOADS.items() if recipe.group != HARD]
)
def test_within_a_tenth_of_the_best_other_learner(name):
    result = run(make_workload(name), WORKLOADS[name].default_k, LEARNERS)
    final = {learner: ratio[-1] for learner, ratio in result.ratio.items()}
    assert final.pop("adaptive") <= 1.1 * min(final.values())


def test_leader_nears_hindsight_even_when_its_memory_overflows():
    random = np.random.default_rng(0)
    workload = Workload.from_rounds([random.random((12, 2)) for _ in range(200)])
    result = run(workload, 4, ["leader"])
    assert result.loss["leader"][100:].sum() < 1.03 * result.optima.hindsight_loss[100:].sum()


def test_state_stops_growing():
    random, model, sizes = np.random.default_rng(0), OnlineKMedian(max_candidates=50), []
    for points, rounds in ((20, 100), (20, 300), (30_000, 3), (20, 1)):
        for _ in range(rounds):
            model.partial_fit(random.random((points, 2)))
        sizes.append(len(pickle.dumps(model)) - model.labels_.nbytes)
    assert max(sizes) < 1.1 * sizes[0]
