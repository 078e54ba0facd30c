"""Slow and plain answers to check the library against."""

from itertools import combinations

import numpy as np
from scipy.optimize import LinearConstraint, milp


def brute_force(cost, k):
    return min(
        cost[:, subset].min(axis=1).sum() for subset in combinations(range(cost.shape[1]), k)
    )


def textbook(cost, k, whole):
    """The k-median program with dense constraints, as in any textbook."""
    n, m = cost.shape
    served = np.hstack([np.kron(np.eye(n), np.ones(m)), np.zeros((n, m))])
    if_open = np.hstack([np.eye(n * m), -np.tile(np.eye(m), (n, 1))])
    count = np.r_[np.zeros(n * m), np.ones(m)]
    return milp(
        np.r_[cost.ravel(), np.zeros(m)],
        constraints=[
            LinearConstraint(served, 1, 1),
            LinearConstraint(if_open, ub=0),
            LinearConstraint(count, k, k),
        ],
        integrality=count * whole,
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    ).fun


def drifting_rounds(seed, rounds=25, points=9, dims=2):
    random = np.random.default_rng(seed)
    return [random.normal(0.1 * t, 1, (points, dims)) for t in range(rounds)]


def cyclic_rounds(period, rounds, seed=0, order=None):
    """Two tight clusters, about 50 from where they were, in one of `period` arrangements."""
    random = np.random.default_rng(seed)
    places = 100 * random.random((period, 2, 2))
    order = np.arange(rounds) % period if order is None else order
    return [np.repeat(places[each], 4, axis=0) + random.normal(0, 1, (8, 2)) for each in order]
