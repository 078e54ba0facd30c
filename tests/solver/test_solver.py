from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linprog, milp
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from learnmedian import solve_kmedian
from learnmedian.core.metrics import as_metric
from learnmedian.solver import highs
from learnmedian.solver.branching import Districts, Search
from learnmedian.solver.fractional import assign_fractionally, solve_fractional
from learnmedian.solver.local_search import local_search, recombine, total_cost
from learnmedian.solver.medians import kmedians, sampled_kmedians
from learnmedian.solver.partitions import cheapest_split_cost
from learnmedian.solver.solution import describe_gap
from tests.oracles import brute_force, textbook

EUCLIDEAN = as_metric("euclidean")
KINDS = {
    "geometric": lambda r, n, m: cdist(r.random((n, 2)), r.random((m, 2))),
    "unstructured": lambda r, n, m: r.random((n, m)),
    "ties": lambda r, n, m: r.integers(0, 4, (n, m)).astype(float),
    "whole": lambda r, n, m: r.integers(0, 1000, (n, m)).astype(float),
    "wild": lambda r, n, m: 10.0 ** r.uniform(-6, 6, (n, m)),
    "tiny": lambda r, n, m: r.random((n, m)) * 1e-14,
}


@pytest.mark.parametrize("kind", KINDS)
def test_optimum_agrees_with_brute_force(kind):
    random = np.random.default_rng(1)
    for trial in range(80):
        n, m = random.integers(1, 30), random.integers(1, 13)
        distances, k = KINDS[kind](random, n, m), int(random.integers(1, m + 1))
        weights = random.integers(0, 4, n) if trial % 2 else np.ones(n)
        solution, cost = solve_kmedian(distances, k, weights), distances * weights[:, None]
        assert solution.proven and len(set(solution.centers)) == k
        assert solution.cost == pytest.approx(brute_force(cost, k), rel=1e-8, abs=0)
        assert solution.cost == pytest.approx(cost[:, solution.centers].min(axis=1).sum())


@pytest.mark.parametrize("kind", KINDS)
def test_the_cheapest_split_of_a_few_clients_is_the_optimum(kind):
    random = np.random.default_rng(2)
    for _ in range(60):
        cost = KINDS[kind](random, *random.integers(1, 13, 2))
        k = int(random.integers(1, cost.shape[1] + 1))
        assert cheapest_split_cost(cost, k) == pytest.approx(brute_force(cost, k), rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(6))
def test_every_bound_on_the_way_is_valid(seed):
    cost = np.random.default_rng(seed).random((40, 22))
    best, search = brute_force(cost, 4), Search(cost, 4)
    while not search.done:
        search.step()
        assert search.lower <= best * (1 + 1e-9) and search.upper >= best * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_highs_finishes_from_a_poor_start(seed):
    cost = np.random.default_rng(seed).random((40, 22))
    search = Search(cost, 4)
    search.step()
    search.centers, search.upper = np.arange(4), cost[:, :4].min(axis=1).sum()
    search.finish_with_highs(10_000)
    assert search.done and search.upper == pytest.approx(brute_force(cost, 4))


def blind_search(cost, k, start):
    """A search from a given solution, with no swaps to find the optimum in the bounds' place."""
    search = Search(cost, k, np.array(start))
    search._polish = lambda opened, bound: None
    return search


def ranked_solutions(cost, k):
    """One set of k facilities for each cost that occurs, cheapest first."""
    subsets = np.array(list(combinations(range(cost.shape[1]), k)))
    totals, first = np.unique(cost[:, subsets].min(axis=2).sum(axis=0), return_index=True)
    return totals, subsets[first]


@pytest.mark.parametrize("kind", ["unstructured", "close"])
def test_the_second_best_is_never_proved_optimal(kind):
    """The nearer the start is to the optimum, the more a bound that prunes too much will show."""
    random = np.random.default_rng(0)
    for _ in range(300):
        cost = (
            random.random((24, 12))
            if kind == "unstructured"
            else random.integers(0, 12, (24, 12)) * 1.0
        )
        totals, subsets = ranked_solutions(cost, 3)
        search = blind_search(cost, 3, subsets[1])
        while not search.done:
            assert search.lower <= totals[0] * (1 + 1e-9)
            search.step()
        assert search.upper == pytest.approx(totals[0])


@pytest.mark.parametrize("seed", range(8))
def test_splitting_on_balls_loses_no_solution(seed, monkeypatch):
    monkeypatch.setattr(Search, "_has_substitute", lambda *_: True)
    random = np.random.default_rng(seed)
    cost = random.random((40, 18)) ** 2 * random.integers(1, 5, (40, 1))
    totals, subsets = ranked_solutions(cost, 4)
    search = blind_search(cost, 4, subsets[1])
    search.offer = lambda centers: False  # so that the optimum's branch must stay open to the end
    while search._queue and search.lower < search.enough:
        assert search.lower <= totals[0] * (1 + 1e-9)
        holders = [node for node in search._queue if holds(node, subsets[0], cost)]
        assert len(holders) == 1
        if 4 in (len(holders[0].opened), len(holders[0].opened) + len(holders[0].free)):
            break
        search.step()
    else:
        pytest.fail("The optimum's branch was closed.")


def test_a_network_is_split_on_its_hubs(monkeypatch):
    random, lengths = np.random.default_rng(0), np.zeros((400, 400))
    lengths[tuple(random.integers(400, size=(2, 6000)))] = random.integers(1, 101, 6000)
    cost = shortest_path(lengths, directed=False)

    def nodes():
        search = Search(cost, 6)
        while not search.done:
            search.step()
        return search.nodes

    ours = nodes()
    monkeypatch.setattr(Search, "_has_substitute", lambda *_: True)
    assert 2 * ours < nodes()


def holds(node, centers, cost):
    is_served = all(cost[client, centers].min() <= most for client, most in node.served)
    return is_served and set(node.opened) <= set(centers) <= {*node.opened, *node.free}


def test_recombining_takes_the_better_of_each_district():
    places = np.array([0, 1, 2, 100, 101, 102, 200, 201, 202.0])
    cost = np.abs(places - places[:, None])
    assert sorted(recombine(cost, np.array([1, 3, 6]), np.array([0, 4, 6]))) == [1, 4, 6]
    assert sorted(recombine(cost, np.array([0, 1, 7]), np.array([1, 4, 6]))) in (
        [1, 4, 6],
        [1, 4, 7],
    )


def test_districts_alone_reach_the_optimum_of_many_centers():
    points = np.random.default_rng(0).random((400, 2))
    cost = cdist(points, points)
    search, best = Search(cost, 40), solve_kmedian(cost, 40)
    assert best.proven and total_cost(cost, local_search(cost, 40, 1e-9)) > 1.002 * best.cost
    districts = Districts(search)
    for _ in range(60):
        districts.improve()
    assert search.upper == pytest.approx(best.cost) and len(set(search.centers)) == 40


def test_highs_stopped_early_proves_nothing():
    cost = np.random.default_rng(3).random((60, 30))
    search = Search(cost, 4)
    search.step()
    lower = search.lower
    search.finish_with_highs(10_000, time_limit=0)
    assert not search.done and search.lower == lower


def test_only_infeasibility_counts_as_a_proof(monkeypatch):
    cost, nothing = np.ones((3, 3)), np.zeros((3, 3), dtype=bool)
    assert highs.solve_program(cost, 1, np.eye(3, dtype=bool), 3, whole=True) == (None, np.inf)

    def refused(costs, constraints, **more):  # HiGHS takes no coefficient this large
        return milp(costs, constraints=LinearConstraint(constraints.A * 1e30, 0, 1), **more)

    monkeypatch.setattr("scipy.optimize.milp", refused)
    assert highs.solve_program(cost, 1, ~nothing, 3, whole=True) == (None, 0)


def test_time_limit_gives_a_solution_and_a_valid_bound():
    cost = np.random.default_rng(3).random((60, 30))
    early, best = solve_kmedian(cost, 4, time_limit=0), brute_force(cost, 4)
    assert 0 < early.lower_bound <= best <= early.cost + 1e-12
    assert not early.proven and early.status.startswith("within")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[np.nan]], 1), r"distances\[0, 0\] is NaN"),
        (([[1, -1]], 1), r"distances\[0, 1\] is negative"),
        (([[np.inf]], 1), "infinite"),
        (([[1, 2]], 3), "k .* from 1 to 2"),
        (([[1, 2]], 0), "k "),
        (([[1, 2]], 1.5), "k "),
        (([1, 2], 1), "shape"),
        (([[1, 2]], 1, [-1]), r"weights\[0\] is negative"),
        (([[1, 2]], 1, [1, 1]), "one number for each"),
        (([[1, 2]], 1, None, -1), "time_limit"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve_kmedian(*arguments)


def test_a_gap_is_never_rounded_down():
    assert [describe_gap(gap) for gap in (0, 1e-7, 1)] == [
        "proved optimal",
        "within 0.01% of optimal",
        "best found",
    ]


def test_fractional_cost_agrees_with_a_linear_program():
    random = np.random.default_rng(0)
    for k in (1, 2, 5):
        mass = random.random(12) * (random.random(12) < 0.7)
        mass, distances = mass * k / mass.sum(), random.random((6, 12))
        for row, cost, radius in zip(distances, *assign_fractionally(distances, mass), strict=True):
            program = linprog(row, A_eq=np.ones((1, 12)), b_eq=1, bounds=[(0, y) for y in mass])
            assert cost == pytest.approx(program.fun)
            assert radius == row[program.x > 1e-9].max()


@pytest.mark.parametrize("total", [1 - 1e-9, 1, 2, 7])
@pytest.mark.parametrize("kind", KINDS)
def test_the_nearest_unit_agrees_with_sorting(kind, total):
    """Eighths add up to exactly one unit. With less than one in all, the farthest makes it up."""
    random = np.random.default_rng(1)
    distances = KINDS[kind](random, 30, 50)
    eighths = np.bincount(random.integers(50, size=8 * round(total)), minlength=50)
    mass = eighths / 8 * min(total, 1)
    for row, cost, radius in zip(distances, *assign_fractionally(distances, mass), strict=True):
        nearest = np.sort(row.repeat(eighths))[:8]
        assert radius == nearest[-1] and cost == pytest.approx(nearest.mean(), rel=1e-8)


@pytest.mark.parametrize("kind", ["geometric", "unstructured"])
def test_fractional_optimum_agrees_with_a_linear_program(kind):
    random = np.random.default_rng(2)
    for k in (1, 2, 3, 5):
        cost = KINDS[kind](random, 18, 14)
        solution = solve_fractional(cost, k)
        assert solution.cost == pytest.approx(textbook(cost, k, whole=False))
        assert solution.lower_bound == pytest.approx(solution.cost)
        assert solution.mass.sum() == pytest.approx(k)


def test_own_medians_are_exact_on_a_small_round():
    random = np.random.default_rng(0)
    points, weights = random.random((11, 2)), random.random(11)
    cost = cdist(points, points) * weights[:, None]
    rows = kmedians(EUCLIDEAN, points, weights, 4)
    assert cost[:, rows].min(axis=1).sum() == pytest.approx(brute_force(cost, 4))


@pytest.mark.parametrize("medians", [kmedians, sampled_kmedians])
def test_medians_of_a_large_round_come_close(medians):
    random, excess = np.random.default_rng(0), []
    for k in (1, 3, 6, 10):
        points = 4 * random.random((8, 2))[random.integers(8, size=700)] + random.random((700, 2))
        weights = 1 + random.pareto(3, 700)
        rows, distances = medians(EUCLIDEAN, points, weights, k), cdist(points, points)
        assert len(set(rows)) == k
        excess.append(
            weights @ distances[:, rows].min(axis=1) / solve_kmedian(distances, k, weights).cost
        )
    assert np.mean(excess) < 1.015


@pytest.mark.parametrize("medians", [kmedians, sampled_kmedians])
def test_sampling_does_not_miss_a_few_far_points(medians):
    points = np.vstack([np.random.default_rng(0).random((20_000, 2)), [[1e6, 0], [1e6, 1]]])
    assert (medians(EUCLIDEAN, points, np.ones(len(points)), 2) >= 20_000).sum() == 1
