"""The best centers for a demand of any size, among allowed sites and beside centers that stay."""

import numpy as np

from learnmedian._base import TIE, Floats, Ints
from learnmedian.metrics import Metric
from learnmedian.offline.cells import gather
from learnmedian.offline.certificate import Radii
from learnmedian.offline.lagrangian import first_prices, raise_bound, whole_problem
from learnmedian.offline.local_search import swap_search, total_cost
from learnmedian.offline.medians import systematic_sample
from learnmedian.offline.neighbours import Neighbours
from learnmedian.offline.solution import PROOF_TOLERANCE, Solution
from learnmedian.offline.solver import NODES, solve_within
from learnmedian.offline.weiszfeld import geometric_medians
from learnmedian.rounds import Round

THOROUGH, QUICK = 12_000_000, 1_000_000
"""The `matrix_size` that is affordable: for an answer, and for each of many beside it."""

_HIGHS_PAIRS = 5000
_COARSE_NODES, _COARSE_STEPS = 3, 400
_ROUND_CELLS, _CELLS_EACH = 64, 8  # a round is gathered into so many, and more for each center
_FINER = 8  # times as many points as the coarse problem has, to settle the centers on
_PASSES, _ROUND_PASSES = 6, 2  # of settling
_SCAN, _ROUND_SCAN = 1e9, 2e6  # the work of finding sites in each, where they have no tree
_TURNS = 5  # of Weiszfeld's iteration in each
_NEAR = 6  # sites that are tried around each middle


def matrix_size(clients: int, sites: int, k: int) -> float:
    """The entries of a cost matrix, weighed by k, with which the passes over them grow."""
    return clients * sites * max(1, k / 10)


class Siting:
    """Chooses rows of `sites`. The `kept` centers, which are not among those, serve as well."""

    def __init__(self, metric: Metric, sites: Floats, kept: Floats | None = None) -> None:
        self.metric, self.sites, self.kept = metric, sites, sites[:0] if kept is None else kept
        self._near = Neighbours(metric, sites)

    def centers(self, rows: Ints) -> Floats:
        """The kept centers, and then these sites."""
        return np.concatenate([self.kept, self.sites[rows]])

    def costs(self, demand: Round, rows: Ints | None = None) -> Floats:
        """The matrix of a demand at these sites, or at all."""
        sites = self.sites if rows is None else self.sites[rows]
        return capped_costs(self.metric, demand, sites, self.kept)

    def solve(self, demand: Round, count: int, effort: int, certify: bool = False) -> Solution:
        """The best `count` sites. If their matrix is past the `effort`, a coarse one stands in.

        There is then a bound only if it is to `certify` them.
        """
        if count in (0, len(self.sites)):
            cost = self._cost(demand, np.arange(count))
            return Solution(np.arange(count), cost, cost)
        if matrix_size(len(demand.points), len(self.sites), count) <= effort:
            return solve_within(self.costs(demand), count, NODES, _HIGHS_PAIRS)
        size = max(int((effort / 2) ** 0.5), _CELLS_EACH * count)
        coarse, labels = gather(self.metric, demand, size)
        shortlist = self._shortlist(coarse, size)
        rows = shortlist[solve_within(self.costs(coarse, shortlist), count, _COARSE_NODES).centers]
        rows = self._settle(gather(self.metric, demand, _FINER * size)[0], rows, _PASSES, _SCAN)
        cost, bound = self._cost(demand, rows), 0.0
        if certify and cost > 0:
            radii = self._radii(demand, coarse, labels, rows, np.union1d(shortlist, rows))
            bound = Radii(self.metric, demand, radii).bound(self.sites, count, cost)
        return Solution(rows, cost, cost if bound >= cost * (1 - PROOF_TOLERANCE) else bound)

    def estimate(self, round_: Round, k: int) -> float:
        """The cost of k good sites for a round of the sites themselves, found in milliseconds."""
        coarse = gather(self.metric, round_, _ROUND_CELLS + _CELLS_EACH * k)[0]
        nearest = self.metric.nearest(coarse.points, round_.points)[1]
        shortlist = round_.sites[np.union1d(nearest, np.arange(k))]
        rows = shortlist[solve_within(self.costs(coarse, shortlist), k, 1).centers]
        return self._cost(round_, self._settle(round_, rows, _ROUND_PASSES, _ROUND_SCAN))

    def _cost(self, demand: Round, rows: Ints) -> float:
        return demand.cost(self.centers(rows), self.metric)

    def _shortlist(self, coarse: Round, size: int) -> Ints:
        """About `size` sites, or all, that lie as the demand does."""
        if len(self.sites) <= size:
            return np.arange(len(self.sites))
        near = np.unique(self._near.of(coarse.points, size // len(coarse.points)))
        spread = systematic_sample(np.ones(len(self.sites)), max(1, size - len(near)))[0]
        return np.union1d(near, spread)

    def _settle(self, demand: Round, rows: Ints, passes: int, scan: float) -> Ints:
        """Swap the centers for sites around their clusters' middles."""
        for _ in range(passes):
            middles = geometric_medians(
                self.metric,
                demand.points,
                demand.weights,
                self.centers(rows),
                _TURNS,
                len(self.kept),
            )
            near = self._near.of(middles, _NEAR, scan)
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

    def _radii(
        self, demand: Round, coarse: Round, labels: Ints, rows: Ints, shortlist: Ints
    ) -> Floats:
        """Each point reaches as far past its nearest center as its stand-in best would."""
        costs, columns = self.costs(coarse, shortlist).T.copy(), np.searchsorted(shortlist, rows)
        upper, start = float(costs[columns].min(axis=0).sum()), first_prices(costs, columns)
        branch = whole_problem(costs, len(rows))
        prices = raise_bound(costs, branch, start, upper, upper, _COARSE_STEPS, whole=False).prices
        past = prices / coarse.weights - self.metric.nearest(coarse.points, self.centers(rows))[0]
        radii = self.metric.nearest(demand.points, self.centers(rows))[0] + past[labels]
        most = self.metric.nearest(demand.points, self.kept)[0] if len(self.kept) else np.inf
        return np.clip(radii, 0, most)


def capped_costs(metric: Metric, demand: Round, sites: Floats, kept: Floats) -> Floats:
    """What each point pays at each site, if it can always go to a kept center instead.

    So choosing the other centers is a plain k-median.
    """
    cost = metric.pairwise(demand.points, sites)
    if len(kept):
        np.minimum(cost, metric.nearest(demand.points, kept)[0][:, None], out=cost)
    cost *= demand.weights[:, None]
    return cost
