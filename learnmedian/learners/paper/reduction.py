"""The reduction of a round to k weighted points (section 2 of the paper)."""

from collections.abc import Callable
from typing import NamedTuple

from learnmedian.core.base import Floats, Ints, sum_by
from learnmedian.core.metrics import Metric
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.solver.medians import kmedians

Medians = Callable[[Metric, Floats, Floats, int], Ints]
"""A function from a metric, points, their weights and k to the rows of k good centers."""


class Reduction(NamedTuple):
    """R_t: a round's own k medians, each weighted by its cluster's weight over `cost`.

    `cost` is the round's cost with those medians as centers. Under the total objective, the weights
    are not divided by it.
    """

    medians: Round
    cost: float
    owner: Ints
    distance: Floats
    """Each point's distance to its nearest median, whose row in `medians` is in `owner`."""


def reduce_round(round_: Round, problem: Problem, medians: Medians = kmedians) -> Reduction:
    """Replace a round by its k medians, each weighted by the points that are nearest to it."""
    k, metric = problem.k, problem.metric
    rows = medians(metric, round_.points, round_.weights, k)
    distance, owner = metric.nearest(round_.points, round_.points[rows])
    cost = float(round_.weights @ distance)
    if not cost > 1e-290:
        raise ValueError(
            "The round's points are too close together to tell apart. Use smaller units."
        )
    weights = sum_by(owner, round_.weights, k) / problem.scale(cost)
    return Reduction(round_.subset(rows, weights), cost, owner, distance)
