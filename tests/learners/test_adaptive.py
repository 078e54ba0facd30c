import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from learnmedian import OnlineKMedian, Workload, make_workload, run
from learnmedian.learners.adaptive.hedge import AdaHedge, ExpertSampler, resample_lazily
from learnmedian.learners.catalog import LEARNERS
from learnmedian.workloads.catalog import HARD, WORKLOADS
from tests.learning import track_of
from tests.oracles import brute_force, drifting_rounds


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


@pytest.mark.parametrize("pattern", ["random", "alternating", "late", "narrow"])
def test_the_choice_keeps_its_bound_to_every_expert_that_never_sleeps(pattern):
    rounds, random = 4000, np.random.default_rng(0)
    losses, clock = random.random((rounds, 5)), np.arange(rounds)
    if pattern == "alternating":
        losses = 1.0 * (clock[:, None] % 2 == np.arange(5) % 2)
    elif pattern == "late":  # the favourite is best at first, and far from it in the end
        losses[:, 1] = clock > rounds / 4
    elif pattern == "narrow":
        losses[:, 0] *= 0.7
    choice, paid = ExpertSampler(5, 1, random), 0.0
    for t, loss in enumerate(losses):
        awake = np.array([True, True, True, t % 7 < 3, t > 99])
        choice.draw(awake)
        assert awake[choice.expert] and not choice.weights[~awake].any()
        paid += choice.weights @ loss
        choice.learn(loss[awake], awake, 1.0)
    assert paid - losses[:, :3].sum(axis=0).min() <= 4 * rounds**0.5


def test_where_nothing_drifts_it_moves_about_as_seldom_as_the_leader():
    changes = np.zeros(2)
    for seed in range(20, 26):
        workload = make_workload("uniform-square", 6, seed, rounds=600)
        changes += [track_of(name, workload, 6).changes().sum() for name in ("adaptive", "leader")]
    assert changes[0] <= 2 * changes[1]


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


@pytest.mark.long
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


def losses_given_to_hedge(rounds, k, monkeypatch, weights=None, **options):
    given, learn = [], ExpertSampler.learn
    monkeypatch.setattr(
        ExpertSampler,
        "learn",
        lambda self, row, *more: given.append(row[:6]) or learn(self, row, *more),
    )
    run(Workload.from_rounds(rounds, weights), k, ["adaptive"], **options)
    return np.array(given)


@pytest.mark.parametrize("options", [{}, {"thresholds": "proved", "fill": "none"}])
def test_hedge_weighs_the_papers_learner_by_cost_over_the_rounds_medians(options, monkeypatch):
    rounds = [X * 3.0 ** (t % 4) for t, X in enumerate(drifting_rounds(0))]
    given = losses_given_to_hedge(rounds, 3, monkeypatch, **options)
    others = run(Workload.from_rounds(rounds), 3, ["deterministic", "previous"], **options)
    medians = [brute_force(cdist(X, X), 3) for X in rounds[1:]]
    for expert, name in ((0, "deterministic"), (-1, "previous")):
        np.testing.assert_allclose(given[:, expert], others.cost[name] / medians)


@pytest.mark.parametrize("weight", [1, 50])
def test_the_range_of_the_losses_grows_with_the_weights(weight, monkeypatch):
    """With k = 1 and Δ = 2, a loss is at most (k + 1)·Δ·W, and can be Δ·W."""
    rounds, weights = [[[0], [1]], [[1], [2]]] * 3, [[2, 1], [1, weight]] * 3
    assert 2 * weight <= losses_given_to_hedge(rounds, 1, monkeypatch, weights).max() <= 4 * weight


def test_an_idle_paper_s_learner_is_rounded_late_but_descends_as_ever():
    workload = Workload.from_rounds(np.random.default_rng(0).random((520, 8, 2)))
    ours, paper = (
        LEARNERS[name].build(workload.problem(4), 0) for name in ("adaptive", "deterministic")
    )
    fresh, late = [], 0
    for round_ in workload.rounds:
        has_say = ours.snapshot().expert_weights[0] >= 1e-3 if fresh else True
        ours.learn(round_), paper.learn(round_)
        fresh.append(paper.centers.tolist())
        assert ours._advice[0].tolist() in fresh[-1 if has_say else -250 :]
        late += ours._advice[0].tolist() != fresh[-1]
    np.testing.assert_array_equal(ours.snapshot().mass.amounts, paper.snapshot().mass.amounts)
    assert late > 100


def test_analogy_sleeps_on_large_rounds_of_noise():
    workload = Workload.from_rounds(np.random.default_rng(0).random((200, 1000, 2)))
    learner, awake = LEARNERS["adaptive"].build(workload.problem(5), 0), 0
    for round_ in workload.rounds:
        learner.learn(round_)
        awake += any(advice is not None for advice in learner._advice[6:])
    assert awake < 10
