"""The best centers for one demand, among allowed sites and beside centers that are kept."""

import numpy as np

from learnmedian._base import TIE, Floats, Ints
from learnmedian.metrics import Metric
from learnmedian.offline.local_search import swap_search
from learnmedian.offline.medians import coreset, systematic_sample
from learnmedian.offline.neighbours import Neighbours
from learnmedian.offline.solution import Solution
from learnmedian.offline.solver import solve_within
from learnmedian.rounds import Round

_NODES, _HIGHS_PAIRS = 40, 5000
_FIRST_CLIENTS, _FIRST_SITES = 2000, 400
_ENTRIES, _PASSES = 4_000_000, 12  # of a matrix in each later pass, and the most passes
_RANKS = np.unique(np.geomspace(1, 300, 16).astype(int))  # the neighbours that a center tries


def capped_costs(metric: Metric, demand: Round, sites: Floats, kept: Floats) -> Floats:
    """What each point pays at each site, if it can always go to a kept center instead.

    So choosing the other centers is a plain k-median.
    """
    cost = metric.pairwise(demand.points, sites)
    if len(kept):
        np.minimum(cost, metric.nearest(demand.points, kept)[0][:, None], out=cost)
    cost *= demand.weights[:, None]
    return cost


def best_sites(
    metric: Metric, demand: Round, allowed: Neighbours, kept: Floats, count: int, largest: int
) -> Solution:
    """`count` rows of the allowed sites, which the kept ones are not among.

    With a matrix of over `largest` entries, weighed by the count, there is a search and no bound.
    """
    sites = allowed.sites
    if count in (0, len(sites)):
        cost = demand.cost(np.vstack([kept, sites[:count]]), metric)
        return Solution(np.arange(count), cost, cost)
    if len(demand.points) * len(sites) * max(1, count / 10) <= largest:
        return solve_within(capped_costs(metric, demand, sites, kept), count, _NODES, _HIGHS_PAIRS)
    centers, shortlist = _first_choice(metric, demand, allowed, kept, count)
    width = count * (len(_RANKS) + 1) + len(shortlist)
    sample = _sample(metric, demand, np.vstack([kept, sites[centers]]), _ENTRIES // width * 2)
    for _ in range(_PASSES):
        near = allowed.of(sites[centers], _RANKS[-1] + 1)
        rows = np.unique([*centers, *shortlist, *near[:, _RANKS[near.shape[1] > _RANKS]].ravel()])
        columns = np.searchsorted(rows, centers)
        swap_search(capped_costs(metric, sample, sites[rows], kept), columns, TIE)
        if np.array_equal(rows[columns], centers):
            break
        centers, shortlist = rows[columns], shortlist[:0]
    return Solution(centers, demand.cost(np.vstack([kept, sites[centers]]), metric), 0.0)


def _first_choice(
    metric: Metric, demand: Round, allowed: Neighbours, kept: Floats, count: int
) -> tuple[Ints, Ints]:
    """Solve a sample of the demand on a shortlist of sites near it. Gives the shortlist too."""
    rough = np.vstack([kept, demand.points[systematic_sample(demand.weights, count)[0]]])
    size = max(_FIRST_SITES, 6 * count)
    near = allowed.of(_sample(metric, demand, rough, size).points, 1)
    shortlist = np.union1d(near, np.arange(count + 1))
    sample = _sample(metric, demand, rough, max(_FIRST_CLIENTS, 30 * count))
    cost = capped_costs(metric, sample, allowed.sites[shortlist], kept)
    return shortlist[solve_within(cost, count, 1).centers], shortlist


def _sample(metric: Metric, demand: Round, centers: Floats, size: int) -> Round:
    return demand.subset(*coreset(demand.weights, *metric.nearest(demand.points, centers), size))
