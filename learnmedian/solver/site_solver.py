"""k-median for a demand of any size, among allowed sites and beside centers that must stay."""

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.metrics import Metric
from learnmedian.core.rounds import Round
from learnmedian.solver.certificate import LagrangianBound
from learnmedian.solver.lagrangian import initial_multipliers, maximize_bound, root_branch
from learnmedian.solver.local_search import swap_search, total_cost
from learnmedian.solver.medians import geometric_medians, systematic_sample
from learnmedian.solver.solution import Solution, checked_bound
from learnmedian.solver.solve import NODES, solve_within
from learnmedian.solver.spatial import SiteIndex, aggregate

THOROUGH, QUICK = 12_000_000, 1_000_000
"""Limits on `matrix_size`, for the `effort` of `SiteSolver.solve`.

`THOROUGH` is for a run's or a plan's main solution, and `QUICK` for when many are needed.
"""

_HIGHS_PAIRS = 5000
_COARSE_NODES, _COARSE_STEPS = 3, 400
_ROUND_CELLS, _CELLS_EACH = 64, 8  # `estimate` aggregates a round into at most 64 + 8k cells
_FINER = 8  # times as many points as the coarse problem has, to refine the centers on
_PASSES, _ROUND_PASSES = 6, 2  # the most passes of `_refine`, in `solve` and in `estimate`
_SCAN, _ROUND_SCAN = 1e9, 2e6  # coordinates that a pass may scan, if the sites have no k-d tree
_TURNS = 5  # iterations of `geometric_medians` in each pass
_NEAR = 6  # sites that are tried around each geometric median


def matrix_size(clients: int, sites: int, k: int) -> float:
    """A measure of the work of solving a cost matrix: its entries, scaled up for k above 10."""
    return clients * sites * max(1, k / 10)


class SiteSolver:
    """Solves k-median for any demand, choosing the centers among fixed `sites`.

    Solutions give their centers as rows of `sites`. `kept` has the coordinates of any centers that
    are open already. These serve the demand as well, and are not listed in a solution.
    """

    def __init__(self, metric: Metric, sites: Floats, kept: Floats | None = None) -> None:
        self.metric, self.sites, self.kept = metric, sites, sites[:0] if kept is None else kept
        self._near = SiteIndex(metric, sites)

    def centers(self, rows: Ints) -> Floats:
        """The coordinates of the kept centers, followed by those of these rows of `sites`."""
        return np.concatenate([self.kept, self.sites[rows]])

    def costs(self, demand: Round, rows: Ints | None = None) -> Floats:
        """The cost matrix between a demand's points and these rows of `sites`, or all of them.

        Costs are weighted, and capped at each point's cost at its nearest kept center.
        """
        sites = self.sites if rows is None else self.sites[rows]
        return capped_costs(self.metric, demand, sites, self.kept)

    def solve(
        self, demand: Round, count: int, effort: int, certify: bool = False, prove: bool = True
    ) -> Solution:
        """Choose the best `count` sites for a demand, in addition to the kept centers.

        If its `matrix_size` is over `effort`, the demand is aggregated, solved and then refined.
        The solution's lower bound is then 0 unless `certify` is set. Without `prove`, a matrix past
        `QUICK` gets no branching, which takes most of the time and seldom finds better centers.
        """
        if count in (0, len(self.sites)):
            cost = self._cost(demand, np.arange(count))
            return Solution(np.arange(count), cost, cost)
        work = matrix_size(len(demand.points), len(self.sites), count)
        if QUICK < work <= effort and not prove:
            return solve_within(self.costs(demand), count, 1)
        if work <= effort:
            return solve_within(self.costs(demand), count, NODES, _HIGHS_PAIRS)
        size = max(int((effort / 2) ** 0.5), _CELLS_EACH * count)
        coarse, labels = aggregate(self.metric, demand, size)
        shortlist = self._shortlist(coarse, size)
        rows = shortlist[solve_within(self.costs(coarse, shortlist), count, _COARSE_NODES).centers]
        rows = self._refine(aggregate(self.metric, demand, _FINER * size)[0], rows, _PASSES, _SCAN)
        cost, bound = self._cost(demand, rows), 0.0
        if certify and cost > 0:
            multipliers = self._multipliers(
                demand, coarse, labels, rows, np.union1d(shortlist, rows)
            )
            bound = LagrangianBound(self.metric, demand, multipliers).bound(self.sites, count, cost)
        return Solution(rows, cost, checked_bound(bound, cost))

    def estimate(self, round_: Round, k: int) -> float:
        """A quick upper bound on a round's optimal cost with k centers.

        The round's points must be among this solver's `sites`, at the rows in `round_.sites`.
        """
        coarse = aggregate(self.metric, round_, _ROUND_CELLS + _CELLS_EACH * k)[0]
        nearest = self.metric.nearest(coarse.points, round_.points)[1]
        shortlist = round_.sites[np.union1d(nearest, np.arange(k))]
        rows = shortlist[solve_within(self.costs(coarse, shortlist), k, 1).centers]
        return self._cost(round_, self._refine(round_, rows, _ROUND_PASSES, _ROUND_SCAN))

    def _cost(self, demand: Round, rows: Ints) -> float:
        return demand.cost(self.centers(rows), self.metric)

    def _shortlist(self, coarse: Round, size: int) -> Ints:
        """The rows of about `size` sites to try as centers, mostly those nearest to the demand."""
        if len(self.sites) <= size:
            return np.arange(len(self.sites))
        near = np.unique(self._near.of(coarse.points, size // len(coarse.points)))
        spread = systematic_sample(np.ones(len(self.sites)), max(1, size - len(near)))[0]
        return np.union1d(near, spread)

    def _refine(self, demand: Round, rows: Ints, passes: int, scan: float) -> Ints:
        """Improve the centers by swaps among the sites near their clusters' geometric medians.

        The centers are given and returned as rows of `sites`. `scan` is the work limit of each
        search for the nearest sites.
        """
        for _ in range(passes):
            medians = geometric_medians(
                self.metric,
                demand.points,
                demand.weights,
                self.centers(rows),
                _TURNS,
                len(self.kept),
            )
            near = self._near.of(medians, _NEAR, scan)
            shortlist = np.union1d(rows, near)
            cost = self.costs(demand, shortlist)
            columns, moved = (np.searchsorted(shortlist, each) for each in (rows, near[:, 0]))
            if len(set(moved)) == len(rows) and total_cost(cost, moved) < total_cost(cost, columns):
                columns = moved  # which saves a pass over the matrix for each center
            swap_search(cost, columns, TIE)
            before, rows = rows, np.sort(shortlist[columns])
            if np.array_equal(before, rows):
                break
        return rows

    def _multipliers(
        self, demand: Round, coarse: Round, labels: Ints, rows: Ints, shortlist: Ints
    ) -> Floats:
        """Lagrange multipliers for the full demand, per unit weight, from the aggregated one's.

        An aggregate's multiplier exceeds its distance to the nearest center by some margin. Each of
        its points gets its own distance plus that margin. Any multipliers give a valid bound.

        `labels` maps each point of `demand` to its aggregate in `coarse`. `rows` holds the chosen
        sites, and `shortlist` the sites of the aggregated problem, which include them.
        """
        costs, columns = self.costs(coarse, shortlist).T.copy(), np.searchsorted(shortlist, rows)
        upper, start = float(costs[columns].min(axis=0).sum()), initial_multipliers(costs, columns)
        branch = root_branch(costs, len(rows))
        multipliers = maximize_bound(
            costs, branch, start, upper, upper, _COARSE_STEPS, whole=False
        ).multipliers
        past = (
            multipliers / coarse.weights - self.metric.nearest(coarse.points, self.centers(rows))[0]
        )
        multipliers = self.metric.nearest(demand.points, self.centers(rows))[0] + past[labels]
        most = self.metric.nearest(demand.points, self.kept)[0] if len(self.kept) else np.inf
        return np.clip(multipliers, 0, most)


def capped_costs(metric: Metric, demand: Round, sites: Floats, kept: Floats) -> Floats:
    """The cost matrix in which no point pays more than it would at its nearest kept center.

    Choosing the other centers is then a plain k-median problem.
    """
    cost = metric.pairwise(demand.points, sites)
    if len(kept):
        np.minimum(cost, metric.nearest(demand.points, kept)[0][:, None], out=cost)
    cost *= demand.weights[:, None]
    return cost
