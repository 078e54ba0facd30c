"""The reduction of a round to k weighted points (section 2 of the paper)."""

from collections.abc import Callable
from typing import NamedTuple

from learnmedian.core.base import Floats, Ints, sum_by
from learnmedian.core.metrics import Metric
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.solver.medians import kmedians

Medians = Callable[[Metric, Floats, Floats, int], Ints]
"""From points and their weights to the rows of k good centers."""


class Reduction(NamedTuple):
    """R_t: a round's own k medians, each weighted by its cluster's weight over `cost`.

    Where the objective is the total, the weights are not divided.
    """

    medians: Round
    cost: float
    owner: Ints
    distance: Floats
    """`owner` is each of the round's points' median, and `distance` how far that is."""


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
