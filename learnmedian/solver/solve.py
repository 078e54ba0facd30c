"""`solve_kmedian`: the best k facilities, with a lower bound on the optimal cost."""

from numbers import Real
from time import monotonic

import numpy as np
from numpy.typing import ArrayLike

from learnmedian.core.base import Floats
from learnmedian.core.parameters import check_whole
from learnmedian.solver.branching import Districts, Search
from learnmedian.solver.solution import Solution

# HiGHS is called if the gap is at most `_NARROW`, and doubling the number of nodes has hardly
# narrowed it. Ties and near-ties stall the subgradient method just short of the optimum, but not
# the simplex method. While the gap shrinks, our nodes are far cheaper than those of HiGHS.
_NARROW, _HARDLY, _FIRST_LOOK = 1e-3, 0.95, 128
_MOST_PAIRS = 300_000
NODES = 40
"""The most branch-and-bound nodes that a run spends on one cost matrix."""


def solve_kmedian(
    distances: ArrayLike,
    k: int,
    weights: ArrayLike | None = None,
    time_limit: float | None = None,
) -> Solution:
    """Choose k columns to minimise Σ_i weights[i] · min_j distances[i, j].

    Args:
        distances: (clients, facilities), finite and not negative. It need not be a metric.
        weights: one for each client, 1 by default.
        time_limit: seconds after which the best solution so far is returned with its bound.
            The first solution and bound are always completed. `None` runs to a proof.

    >>> solution = solve_kmedian([[0, 1, 9], [1, 0, 8], [9, 8, 0]], k=2, weights=[1, 2, 1])
    >>> solution.centers.tolist(), solution.cost, solution.proven
    ([1, 2], 1.0, True)
    """
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise ValueError(f"time_limit must be 0 or more seconds, or None, not {time_limit!r}.")
    deadline = monotonic() + (np.inf if time_limit is None else float(time_limit))
    cost = _weighted(distances, weights)
    search = Search(cost, check_whole("k (at most one for each facility)", k, 1, cost.shape[1]))
    districts, look, earlier = Districts(search), _FIRST_LOOK, np.inf
    while not search.done and (search.nodes == 0 or monotonic() < deadline):
        search.step()
        districts.improve()
        if search.nodes == look:
            gap = 1 - search.lower / search.upper
            if _HARDLY * earlier < gap <= _NARROW:
                search.finish_with_highs(_MOST_PAIRS, time_limit=max(deadline - monotonic(), 0) / 2)
            look, earlier = 2 * look, gap
    return search.solution()


def solve_within(cost: Floats, k: int, nodes: int, pairs: int = 0) -> Solution:
    """Solve k-median with a limit on nodes and not on time, so that the result is repeatable.

    If `nodes` nodes of branch and bound give no proof, HiGHS continues, provided that at most
    `pairs` assignment variables remain. With `pairs` at 0, HiGHS is never called.
    """
    search = Search(cost, k)
    districts = Districts(search)
    while not search.done and search.nodes < nodes:
        search.step()
        districts.improve()
    if pairs and not search.done:
        search.finish_with_highs(pairs, node_limit=nodes)
    return search.solution()


def _weighted(distances: ArrayLike, weights: ArrayLike | None) -> Floats:
    cost = _non_negative("distances", distances)
    if cost.ndim != 2 or cost.size == 0:
        raise ValueError(f"distances must have the shape (clients, facilities), not {cost.shape}.")
    if weights is not None:
        weight = _non_negative("weights", weights)
        if weight.shape != (len(cost),):
            raise ValueError(
                f"weights must hold one number for each of the {len(cost)} clients (the rows of "
                f"distances), not the shape {weight.shape}."
            )
        cost *= weight[:, None]
    if not cost.max() < 1e290:
        raise ValueError("distances times weights are too large to add up. Rescale them.")
    return cost


def _non_negative(name: str, values: ArrayLike) -> Floats:
    try:
        array = np.array(values, dtype=np.float64, order="C", ndmin=1)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of numbers ({error}).") from None
    for kind, bad in (
        ("NaN", np.isnan(array)),
        ("infinite", np.isinf(array)),
        ("negative", array < 0),
    ):
        if bad.any():
            raise ValueError(
                f"{name}{np.argwhere(bad)[0].tolist()} is {kind}. "
                "Replace it with a finite number, 0 or more."
            )
    return array
