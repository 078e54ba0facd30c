"""What learners are scored against: OPT_t, hindsight OPT and the dynamic fractional OPT."""

from dataclasses import dataclass
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Ints, Progress, frozen, quiet, same_array, sum_by
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.solver.fractional import FractionalSolution, indicator_mass, solve_fractional
from learnmedian.solver.partitions import cheapest_split_costs, is_tiny
from learnmedian.solver.site_solver import QUICK, THOROUGH, SiteSolver, matrix_size
from learnmedian.solver.solution import Solution, describe_gap
from learnmedian.solver.solve import NODES, solve_within
from learnmedian.workloads.workload import Workload

# Limits on the entries of the rounds' cost matrices, in total and on average. Past both, OPT_t is
# found by a heuristic search, with no lower bound.
_ALL_ROUNDS, _CHEAP_ROUND = 100_000_000, 25_000
_BATCH = 20_000  # tiny rounds are solved together, in batches of this many rounds × sites
# With over 300 rounds, or rounds × sites² over `_EVERY_ROUND`, the dynamic OPT is solved for at
# most `_SAMPLED_ROUNDS` prefixes.
_EVERY_ROUND, _SAMPLED_ROUNDS = 1_000_000, 24


@dataclass(frozen=True, eq=False)
class Optima:
    """The benchmarks of one workload and k. They do not depend on any learner.

    Attributes:
        costs, lower_bounds: (T,), each round's optimal cost OPT_t, and a lower bound on it (0 if
            unknown).
        scales: (T,), what a round's cost is divided by to give its loss: OPT_t under the ratio
            objective, and 1 under the total.
        hindsight: the best fixed sites, as indices into `workload.sites`. Its cost is their
            summed loss.
        hindsight_loss: (T,), their loss in each round.
        witness_loss: (T,), the loss of the strategy that the workload's lower-bound theorem is
            about (`Theorem.witness`), or `None` if there is no such strategy.
    """

    costs: Floats
    lower_bounds: Floats
    scales: Floats
    hindsight: Solution
    hindsight_loss: Floats
    witness_loss: Floats | None
    notes: tuple[str, ...]

    @property
    def gaps(self) -> Floats:
        """(T,), the certified gap of each OPT_t: 0 if proved, 1 if there is no bound."""
        return 1 - self.lower_bounds / self.costs

    @property
    def status(self) -> str:
        """A sentence on how near to optimal hindsight OPT and the rounds' OPTs are known to be."""
        gaps = self.gaps
        rounds = describe_gap(float(gaps.max()))
        if 0 < gaps.max() < 1:
            rounds = (
                f"proved optimal in {(gaps <= 0).sum():,} of {len(gaps):,} rounds, else {rounds}"
            )
        return (
            f"The best fixed centers: {self.hindsight.status}. Each round's own optimum: {rounds}."
        )

    @property
    def doubt(self) -> str:
        """The `status`, or "" if every optimum is proved."""
        return self.status if self.hindsight.gap > 0 or self.gaps.max() > 0 else ""

    def ratio(self, loss: Floats) -> Floats:
        """(T,), the cumulative sum of these per-round losses divided by that of hindsight OPT."""
        return loss.cumsum() / self.hindsight_loss.cumsum()


class Dynamic(NamedTuple):
    """The best fixed fractional solution for rounds 1 to t, at each t of `rounds`.

    `costs` has each solution's summed loss, and `lower_bounds` a bound on it. `cluster_mass` has a
    row for each solution, with its mass in each of the workload's clusters, if there are any.
    """

    rounds: Ints
    costs: Floats
    lower_bounds: Floats
    cluster_mass: Floats | None

    def ratio(self, loss: Floats) -> Floats:
        """The dynamic ratio at each of `rounds`: the sum of the (T,) `loss` so far over `costs`."""
        return loss.cumsum()[self.rounds - 1] / self.costs

    @property
    def gap(self) -> float:
        """The largest optimality gap among the solutions."""
        return float((1 - self.lower_bounds / self.costs).max())

    @property
    def status(self) -> str:
        """That gap, as a phrase."""
        return describe_gap(self.gap)


def find_optima(workload: Workload, problem: Problem, progress: Progress = quiet) -> Optima:
    """Find each round's OPT and hindsight OPT.

    Every round must have more than k distinct points, as `Workload.joined` ensures.
    """
    k, metric, sites, rounds = problem.k, problem.metric, workload.sites, workload.rounds[1:]
    sizes = np.array([matrix_size(len(round_.sites), len(sites), k) for round_ in rounds])
    affordable = sizes.sum() <= max(_ALL_ROUNDS, _CHEAP_ROUND * len(rounds))
    exact, solver = affordable and sizes.max() <= THOROUGH, SiteSolver(metric, sites)
    is_new = np.array([True, *(not _same(*pair) for pair in pairwise(rounds))])
    solved = _solve_rounds(list(compress(rounds, is_new)), solver, k, exact, progress)
    costs, bounds = (each[is_new.cumsum() - 1] for each in solved)

    progress("Finding the best centers in hindsight", 0.5)
    scales = frozen(np.array([problem.scale(cost) for cost in costs]))
    demand = workload.demand(range(1, len(rounds) + 1), scales)
    hindsight = solver.solve(demand, k, THOROUGH, certify=True)

    def loss(centers: Floats) -> Floats:
        pairs = zip(rounds, centers, strict=True)
        return frozen(np.array([round_.cost(each, metric) for round_, each in pairs]) / scales)

    theorem = workload.about.theorem
    witness = theorem.witness if theorem and theorem.k == k else None
    note = (
        f"With {len(sites):,} sites, each round's OPT is the best that a search on a sample "
        "found, with no proof. The true optimum may be a little lower."
    )
    return Optima(
        frozen(costs),
        frozen(bounds),
        scales,
        hindsight,
        loss(np.broadcast_to(sites[hindsight.centers], (len(rounds), k, sites.shape[1]))),
        None if witness is None else loss(witness),
        () if exact else (note,),
    )


def find_dynamic(
    workload: Workload, problem: Problem, optima: Optima, progress: Progress = quiet
) -> Dynamic:
    """Find the fractional optimum of rounds 1 to t: for all t, or a few t in a large run."""
    total, sites, k = len(optima.costs), len(workload.sites), problem.k
    rounds = np.arange(1, total + 1)
    if total > 300 or total * sites**2 > _EVERY_ROUND:
        rounds = np.unique(np.rint(np.geomspace(1, total, _SAMPLED_ROUNDS)).astype(np.int64))
    solver = SiteSolver(problem.metric, workload.sites)
    fixed = indicator_mass(optima.hindsight.centers, sites)
    solutions = []
    for t in rounds.tolist():
        progress("Finding the best solution for each prefix of the run", t / total)
        demand = workload.demand(range(1, t + 1), optima.scales[:t])
        if matrix_size(len(demand.points), sites, k) <= THOROUGH:
            found = solve_fractional(solver.costs(demand), k)
        else:
            whole = solver.solve(demand, k, QUICK)
            found = FractionalSolution(indicator_mass(whole.centers, sites), whole.cost, 0.0)
        known = float(optima.hindsight_loss[:t].sum())
        if known < found.cost:
            found = FractionalSolution(fixed, known, min(found.lower_bound, known))
        clusters = workload.about.clusters
        mass = (
            None
            if clusters is None
            else sum_by(clusters, found.mass, len(workload.about.cluster_names))
        )
        solutions.append((found.cost, found.lower_bound, mass))
    costs, bounds, masses = (frozen(np.array(part)) for part in zip(*solutions, strict=True))
    return Dynamic(
        frozen(rounds), costs, bounds, None if workload.about.clusters is None else masses
    )


def _solve_rounds(
    rounds: list[Round], solver: SiteSolver, k: int, exact: bool, progress: Progress
) -> tuple[Floats, Floats]:
    """Each round's OPT and its lower bound. Unless `exact`, costs are estimates and bounds 0."""
    costs, bounds = np.empty(len(rounds)), np.zeros(len(rounds))
    sites, tiny = len(solver.sites), []
    for t, round_ in enumerate(rounds):
        progress("Finding each round's optimum", t / len(rounds))
        if not exact:
            costs[t] = solver.estimate(round_, k)
        elif is_tiny(len(round_.sites), sites):
            tiny.append(t)
        else:
            solution = solve_within(solver.costs(round_), k, NODES)
            costs[t], bounds[t] = solution.cost, solution.lower_bound
        if tiny and (len(tiny) * sites >= _BATCH or t == len(rounds) - 1):
            points, weights, rows, _ = zip(*(rounds[each] for each in tiny), strict=True)
            batch = Round(np.concatenate(points), np.concatenate(weights), np.concatenate(rows))
            ends = np.cumsum([len(each) for each in rows])
            costs[tiny] = bounds[tiny] = cheapest_split_costs(solver.costs(batch), ends, k)
            tiny.clear()
    return costs, bounds


def _same(one: Round, other: Round) -> bool:
    return same_array(one.sites, other.sites) and same_array(one.weights, other.weights)
