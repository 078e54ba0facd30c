"""The k-median program, handed to HiGHS.

minimise    Σ c_ij x_ij             x_ij: the share of client i that facility j serves
subject to  Σ_j x_ij = 1            y_j:  how far facility j is open
            x_ij ≤ y_j,  Σ y_j = k
"""

from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from learnmedian.core.base import Floats


def solve_program(
    cost: Floats, k: int, pairs: NDArray[np.bool_], upper: float, *, whole: bool, **options: Any
) -> tuple[Floats | None, float]:
    """Solve the program, and return each facility's y_j and a lower bound on the cost.

    `pairs` is a mask with the shape of `cost`, and marks the x_ij that may be positive. `whole`
    makes y integral. `upper` is a known solution's cost, which sets the scale, since the tolerances
    of HiGHS are absolute. `options` are passed to `scipy.optimize.milp`.

    y is `None` if no solution was found. The bound holds for solutions within `pairs`. It is
    infinite if the program is infeasible, and 0 if HiGHS gave none.
    """
    (clients, facilities), sparse = cost.shape, scipy.sparse
    client, facility = np.nonzero(pairs)
    pair, ones = np.arange(len(client)), np.ones(len(client))
    rows = sparse.block_array(
        [
            [None, sparse.coo_array((ones, (client, pair)), (clients, len(pair)))],
            [sparse.coo_array(np.ones((1, facilities))), None],
            [
                sparse.coo_array((-ones, (pair, facility)), (len(pair), facilities)),
                sparse.eye_array(len(pair)),
            ],
        ]
    )
    exactly = np.append(np.ones(clients), k)
    scale = 1e6 / upper
    result = scipy.optimize.milp(
        np.append(np.zeros(facilities), cost[pairs] * scale),
        constraints=scipy.optimize.LinearConstraint(
            rows, np.append(exactly, -np.inf * ones), np.append(exactly, 0 * ones)
        ),
        integrality=np.append(np.full(facilities, whole), 0 * ones),
        bounds=scipy.optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0, **options},
    )
    opening = None if result.x is None else result.x[:facilities]
    if result.status == 0:
        return opening, result.fun / scale
    # Status 2 also stands for a model that HiGHS refused, which proves nothing.
    if result.status == 2 and "infeasible" in result.message:
        return None, np.inf
    bound = result.mip_dual_bound
    return opening, bound / scale if bound is not None and np.isfinite(bound) else 0.0
