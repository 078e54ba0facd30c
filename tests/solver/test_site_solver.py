"""Centers and bounds without a matrix, against those with one."""

import numpy as np
import pytest

from learnmedian import solve_kmedian
from learnmedian.core.metrics import as_metric
from learnmedian.core.rounds import make_round
from learnmedian.solver import certificate
from learnmedian.solver.certificate import LagrangianBound
from learnmedian.solver.site_solver import THOROUGH, SiteSolver
from learnmedian.solver.spatial import aggregate


def towns(random, count, axes):
    middles = 5 * random.random((12, axes))
    return middles[random.integers(12, size=count)] + random.normal(0, 0.3, (count, axes))


def globe(random, count):
    """All over the Earth, poles and date line included."""
    latitudes = np.degrees(np.arcsin(random.uniform(-1, 1, count)))
    return "haversine", np.column_stack([latitudes, random.uniform(-180, 180, count)])


def roads(random, count):
    """Detours of up to a half, which break the triangle inequality."""
    points = towns(random, count, 2)
    detours = np.triu(1 + random.random((count, count)) / 2)
    matrix = np.linalg.norm(points - points[:, None], axis=2) * np.maximum(detours, detours.T)
    return matrix, np.arange(count, dtype=float)[:, None]


SPACES = {
    "line": lambda r, n: ("euclidean", towns(r, n, 1)),
    "plane": lambda r, n: ("euclidean", towns(r, n, 2)),
    "far from 0": lambda r, n: ("euclidean", towns(r, n, 2) + 5e8),
    "5 axes": lambda r, n: ("euclidean", towns(r, n, 5)),
    "12 axes": lambda r, n: ("euclidean", towns(r, n, 12)),
    "manhattan": lambda r, n: ("manhattan", towns(r, n, 2)),
    "city": lambda r, n: ("haversine", towns(r, n, 2) / 30 + (41, -87)),
    "globe": globe,
    "matrix": roads,
}


def demand_in(space, count, seed=0):
    random = np.random.default_rng(seed)
    metric, points = SPACES[space](random, count)
    return as_metric(metric), make_round(points, 1 + random.pareto(2, count))


def true_values(metric, demand, radii):
    return np.maximum(radii - metric.pairwise(demand.points, demand.points), 0) @ demand.weights


def random_radii(metric, demand):
    usual = np.quantile(metric.pairwise(demand.points[::40], demand.points), 0.15)
    return 2 * usual * np.random.default_rng(1).random(len(demand.points))


@pytest.mark.parametrize("tolerance", [0, 0.02, 0.3])
@pytest.mark.parametrize("space", SPACES)
def test_no_site_is_worth_more_than_its_cell_allows(space, tolerance):
    metric, demand = demand_in(space, 1200)
    radii = random_radii(metric, demand)
    values = true_values(metric, demand, radii)
    slack = tolerance * values.max()
    ceilings = LagrangianBound(metric, demand, radii).site_bounds(demand.points, 4, slack)
    assert (ceilings >= values * (1 - 1e-9)).all()
    assert ceilings.max() <= 1.001 * values.max() + slack


@pytest.mark.parametrize("space", SPACES)
def test_the_bound_is_that_of_the_whole_matrix_or_a_little_less(space):
    metric, demand = demand_in(space, 800)
    paid = metric.nearest(demand.points, demand.points[50::160])[0]
    radii, cost = (paid + paid.mean()) / 2, demand.weights @ paid
    dense = demand.weights @ radii - np.sort(true_values(metric, demand, radii))[-5:].sum()
    bound = LagrangianBound(metric, demand, radii).bound(demand.points, 5, cost)
    assert 0 < dense - 0.002 * cost < bound <= dense


def test_work_that_runs_out_leaves_a_looser_bound_or_none(monkeypatch):
    monkeypatch.setattr(certificate, "_WORK", 200_000)
    metric, demand = demand_in("plane", 1200)
    radii = random_radii(metric, demand)
    values = true_values(metric, demand, radii)
    ceilings = LagrangianBound(metric, demand, radii).site_bounds(demand.points, 4, 0)
    assert (ceilings >= values).all() and ceilings.max() > 1.01 * values.max()
    metric, demand = demand_in("12 axes", 600)
    assert SiteSolver(metric, demand.points).solve(demand, 3, 20_000, True).status == "best found"


@pytest.mark.parametrize("kept", [0, 3])
@pytest.mark.parametrize("space", SPACES)
def test_the_optimum_lies_between_the_bound_and_the_cost(space, kept):
    metric, demand = demand_in(space, 1000, seed=kept)
    stay, sites = demand.points[:1000:334][:kept], np.delete(demand.points, [0, 334, 668], axis=0)
    found = SiteSolver(metric, sites, stay).solve(demand, 6, effort=200_000, certify=True)
    distances = metric.pairwise(demand.points, sites)
    to_kept = metric.pairwise(demand.points, stay).min(axis=1, initial=np.inf)
    distances = np.minimum(distances, to_kept[:, None])
    exact = solve_kmedian(distances, 6, demand.weights)
    assert exact.proven and len(set(found.centers)) == 6
    assert found.cost == pytest.approx(demand.weights @ distances[:, found.centers].min(axis=1))
    assert found.lower_bound <= exact.cost * (1 + 1e-9) <= found.cost * (1 + 2e-9)
    is_smooth = space not in ("matrix", "12 axes", "5 axes")
    assert found.cost < exact.cost * (1.005 if is_smooth else 1.03)
    assert found.gap < (0.03 if is_smooth else 0.2)


def test_a_few_far_points_get_their_center():
    points = np.vstack([np.random.default_rng(0).random((20_000, 2)), [[1e6, 0], [1e6, 1]]])
    demand = make_round(points, np.ones(len(points)))
    found = SiteSolver(as_metric("euclidean"), demand.points).solve(
        demand, 2, 200_000, certify=True
    )
    assert (found.centers >= 20_000).sum() == 1 and found.gap < 0.01


@pytest.mark.parametrize(("points", "sites"), [(2, 60_000), (60_000, 300)])
def test_far_more_of_one_than_of_the_other(points, sites):
    random, metric = np.random.default_rng(0), as_metric("euclidean")
    demand = make_round(random.random((points, 2)), np.ones(points))
    solver = SiteSolver(metric, random.random((sites, 2)))
    found = solver.solve(demand, 3, 100_000, certify=True)
    assert len(set(found.centers)) == 3 and found.gap < 0.03
    if points == 2:
        assert found.cost == pytest.approx(solver.costs(demand).min(axis=1).sum())


@pytest.mark.parametrize("space", ["plane", "manhattan", "city", "matrix"])
def test_gathering_keeps_the_weight_and_nearly_the_cost(space):
    metric, demand = demand_in(space, 1500)
    coarse, labels = aggregate(metric, demand, 200)
    assert 150 < len(coarse.points) <= 200
    assert coarse.weights == pytest.approx(np.bincount(labels, demand.weights))
    centers, close = demand.points[::300], 0.1 if space == "matrix" else 0.02
    assert coarse.cost(centers, metric) == pytest.approx(demand.cost(centers, metric), rel=close)


@pytest.mark.parametrize(("clients", "k"), [(10, 3), (600, 3), (600, 20)])
def test_a_round_s_estimate_comes_close(clients, k):
    random, excess = np.random.default_rng(0), []
    metric, everywhere = demand_in("plane", 1500)
    solver = SiteSolver(metric, everywhere.points)
    for _ in range(5):
        rows = np.sort(random.choice(1500, clients, replace=False))
        round_ = everywhere.subset(rows, np.ones(clients))
        excess.append(solver.estimate(round_, k) / solver.solve(round_, k, THOROUGH).cost - 1)
    assert min(excess) > -1e-9 and np.mean(excess) < 0.005


def test_a_bound_above_the_cost_is_a_fault_and_no_proof(monkeypatch):
    metric, demand = demand_in("plane", 300)
    monkeypatch.setattr(LagrangianBound, "bound", lambda self, sites, k, cost: 1.001 * cost)
    with pytest.raises(RuntimeError, match="above the cost of a solution"):
        SiteSolver(metric, demand.points).solve(demand, 3, 10_000, certify=True)
