"""The paper's learner against the authors' figures, generic solvers and the paper's lemmas."""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist, pdist
from scipy.stats import kstest

from learnmedian import OnlineKMedian, Workload, run
from learnmedian.learners.paper.descent import subgradient_step
from learnmedian.learners.paper.regularizers import REGULARIZERS, projection_step
from learnmedian.learners.paper.rounding import deterministic_rounding, fill_up
from learnmedian.solver.fractional import assign_fractionally
from tests.learning import new_learner
from tests.oracles import drifting_rounds

REFERENCE = Path(__file__).parents[1] / "reference"


def states(name, k, seed, **options):
    """The learner after each round of a stream."""
    learner = new_learner(name, k, seed, **options)
    for round_ in Workload.from_rounds(drifting_rounds(seed, points=k + 4)).rounds:
        learner.learn(round_)
        yield learner


def fractional_costs(learner, points):
    descent = learner.fractional.descent
    return assign_fractionally(cdist(points, descent.candidates.points), descent.mass)[0]


@pytest.mark.parametrize("stream", json.loads((REFERENCE / "mass_traces.json").read_text()))
def test_mass_matches_the_authors(stream):
    model, sites = OnlineKMedian(stream["k"], algorithm="paper"), np.array(stream["sites"])
    for round_ in stream["rounds"]:
        model.partial_fit(round_["points"])
        ours = np.bincount(cdist(model.candidates_, sites).argmin(axis=1), model.mass_, len(sites))
        theirs = [round_["mass_after"].get(str(site), 0) for site in range(len(sites))]
        np.testing.assert_allclose(ours, theirs, atol=1e-6, rtol=0)


@pytest.mark.parametrize("k", [1, 2])
def test_oscillating_loss_matches_the_authors(k):
    reference = json.loads((REFERENCE / "oscillating.json").read_text())
    workload = Workload.from_rounds(
        [reference["clusters"][c] for c in reference["cluster_of_round"]]
    )
    loss = run(workload, k, ["fractional"]).loss["fractional"]
    assert loss.sum() == pytest.approx(reference["fractional_loss"][str(k)], rel=1e-6)


@pytest.mark.parametrize("cap", [1.0, np.inf])
@pytest.mark.parametrize("seed", range(5))
def test_projection_agrees_with_a_convex_solver(seed, cap):
    d, k = 8, 3
    x = np.random.default_rng(seed).exponential(1, d) ** 2
    mirror = np.arcsinh(d * x)
    peer = minimize(
        lambda y: (y * (np.arcsinh(d * y) - mirror) - np.hypot(y, 1 / d)).sum(),
        np.full(d, k / d),
        jac=lambda y: np.arcsinh(d * y) - mirror,
        bounds=[(0, cap)] * d,
        constraints={"type": "eq", "fun": lambda y: y.sum() - k},
        method="SLSQP",
        options={"ftol": 1e-15, "maxiter": 500},
    )
    np.testing.assert_allclose(projection_step(mirror, k, cap)[0], peer.x, atol=1e-6)


def test_squared_norm_projects_to_the_nearest_point():
    mass = REGULARIZERS["squared"].project(np.array([1.5, 1.0, 0.1]), 2, np.inf)[0]
    np.testing.assert_allclose(mass, [1.25, 0.75, 0])


@pytest.mark.parametrize("seed", range(20))
def test_subgradient_inequality(seed):
    random = np.random.default_rng(seed)
    k, distances, weights = 1 + seed % 4, random.random((4, 10)), random.random(4)
    y, z = k * random.dirichlet(np.full(10, 0.4), 2)
    costs, radii = assign_fractionally(distances, y)
    tangent = weights @ costs + subgradient_step(distances, radii, weights) @ (z - y)
    assert weights @ assign_fractionally(distances, z)[0] >= tangent - 1e-12


@pytest.mark.parametrize("regularizer", REGULARIZERS)
@pytest.mark.parametrize("cap", [False, True])
@pytest.mark.parametrize(
    ("k", "step_size", "most"), [(1, 1, 1000), (3, 100, 1000), (4, 1, 10), (3, 5, 3)]
)
def test_mass_sums_to_k(k, step_size, most, cap, regularizer):
    for learner in states(
        "randomized",
        k,
        0,
        cap=cap,
        step_size=step_size,
        max_candidates=most,
        regularizer=regularizer,
    ):
        mass = learner.fractional.descent.mass
        assert mass.sum() == pytest.approx(k, rel=1e-9) and len(mass) <= most
        assert mass.min() >= 0 and mass.max() <= (1 if cap else k + 1e-9)
        assert len(np.unique(learner.centers, axis=0)) == k


@pytest.mark.parametrize(("k", "most"), [(3, 20), (9, 150)])
def test_distances_and_order_survive_merging_and_retirement(k, most):
    for learner in states("fractional", k, 1, max_candidates=most):
        points = learner.fractional.descent.candidates.points
        np.testing.assert_allclose(
            learner.fractional.descent.costs, fractional_costs(learner, points)
        )
    assert learner.fractional.descent.retired > 0


def test_no_gradient_means_no_step():
    model = OnlineKMedian(2, algorithm="paper")
    for _ in range(3):
        model.partial_fit([[0], [1], [2], [10], [11], [12]])
    assert model.mass_.tolist() == [1, 1]


@pytest.mark.parametrize("thresholds", ["proved", "search"])
@pytest.mark.parametrize("k", [1, 2, 5])
def test_deterministic_rounding_loses_at_most_4k_plus_5(k, thresholds):
    anywhere = np.random.default_rng(0).normal(1, 2, (100, 2))
    for learner in states("deterministic", k, k, thresholds=thresholds, step_size=5):
        points = np.vstack([anywhere, learner.fractional.descent.candidates.points])
        opened = learner.fractional.descent.candidates.points[learner.rounding.filtering.opened]
        assert len(opened) <= k and 1 <= learner.rounding.filtering.threshold <= 2 * k + 2
        assert (
            cdist(points, opened).min(axis=1)
            <= (4 * k + 5) * fractional_costs(learner, points) + 1e-12
        ).all()


@pytest.mark.parametrize("thresholds", ["proved", "search"])
@pytest.mark.parametrize("k", [1, 3, 6])
def test_randomized_rounding_loses_at_most_17_in_expectation(k, thresholds):
    anywhere = np.random.default_rng(0).normal(1, 2, (100, 2))
    for learner in states("randomized", k, k, thresholds=thresholds, step_size=5):
        intervals, candidates = (
            learner.rounding.intervals,
            learner.fractional.descent.candidates.points,
        )
        points = np.vstack([anywhere, candidates])
        draws = [intervals.select(theta) for theta in (np.arange(100) + 0.5) / 100]
        expected = np.mean([cdist(points, candidates[each]).min(axis=1) for each in draws], axis=0)
        assert (expected <= 17 * fractional_costs(learner, points) + 1e-12).all()
        assert intervals.weights.min() > 0.5 and max(map(len, draws)) <= k
        chosen = np.array([np.isin(intervals.line, each) for each in draws])
        np.testing.assert_allclose(chosen.mean(axis=0), intervals.weights.clip(max=1), atol=0.011)
        pairs = len(intervals.line) // 2
        assert chosen[:, : 2 * pairs].reshape(100, pairs, 2).any(axis=2).all()


def test_filling_up_is_greedy():
    *_, learner = states("deterministic", 5, 2, step_size=5)
    descent = learner.fractional.descent
    distances, expected = cdist(descent.candidates.points, descent.candidates.points), [0]
    while len(expected) < 5:
        nearest = distances[:, expected].min(axis=1, keepdims=True)
        expected.append(int((descent.mass @ np.minimum(distances, nearest)).argmin()))
    assert fill_up(descent, np.array([0]), "greedy").tolist() == expected


@pytest.mark.parametrize("rounding", ["deterministic", "randomized"])
def test_the_other_fills_add_the_oldest_or_nothing(rounding):
    short = 0
    for bare, oldest in zip(
        *(
            states(rounding, 6, 0, thresholds="proved", step_size=5, fill=f)
            for f in ("none", "oldest")
        ),
        strict=True,
    ):
        opened = bare.centers.tolist()
        closed = [
            point
            for point in bare.fractional.descent.candidates.points.tolist()
            if point not in opened
        ]
        assert oldest.centers.tolist() == [*opened, *closed][:6]
        short += len(opened) < 6
    assert short


@pytest.mark.parametrize(("k", "loss"), [(2, 12.87), (6, 28.69)])
def test_rounding_can_lose_more_than_the_papers_4k_plus_3(k, loss):
    """One unit is spread over a star's 100 leaves, the others lie just inside the threshold."""
    far = loss - 1
    distances = np.full((100 + k - 1,) * 2, far)
    distances[:100, :100] = 2
    np.fill_diagonal(distances, 0)
    mass = np.r_[np.full(100, 0.01), np.ones(k - 1)]
    costs = assign_fractionally(distances, mass)[0]
    candidates, order = SimpleNamespace(distances=distances), costs.argsort(kind="stable")
    descent = SimpleNamespace(k=k, mass=mass, costs=costs, order=order, candidates=candidates)
    opened = deterministic_rounding(descent, search=False).opened
    from_hub = np.r_[np.ones(100), np.full(k - 1, far + 1)]
    ratio = from_hub[opened].min() / assign_fractionally(from_hub[None], mass)[0][0]
    assert 4 * k + 4.5 < ratio <= 4 * k + 5


def test_theta_is_drawn_afresh_and_evenly():
    thetas = []
    for seed in range(8):
        for learner in states("randomized", 3, seed, fill="none"):
            drawn = learner.fractional.descent.candidates.points[
                learner.rounding.intervals.select(learner.rounding.theta)
            ]
            np.testing.assert_array_equal(learner.centers, drawn)
            thetas.append(learner.rounding.theta)
    assert len(set(thetas)) == len(thetas) and kstest(thetas, "uniform").pvalue > 0.01


def test_the_matching_pairs_the_closest_first():
    for learner in states("randomized", 6, 0, step_size=20):
        line, points = learner.rounding.intervals.line, learner.fractional.descent.candidates.points
        assert sorted(line) == sorted(learner.rounding.intervals.filtering.opened)
        for start in range(0, len(line) - 1, 2):
            gaps = pdist(points[line[start:]])
            assert gaps[0] == pytest.approx(gaps.min())
