"""Moving centers: which goes where, and whether that is worth its price."""

import numpy as np
import scipy

from learnmedian._base import TIE, Floats, Ints
from learnmedian.metrics import Metric
from learnmedian.online.state import Stateful
from learnmedian.problem import Problem
from learnmedian.rounds import Round


def match(old: Floats, new: Floats, metric: Metric) -> tuple[Ints, Ints, float]:
    """The cheapest way from old centers to new: rows of each in pairs, and the distance in all.

    Of ways that tie, it takes one in which a center that stays is its own match.
    """
    distances = metric.pairwise(old, new)
    nudge = TIE * distances.max() * (2 * (distances == 0) + np.eye(*distances.shape) / len(old))
    rows, columns = scipy.optimize.linear_sum_assignment(distances - nudge)
    return rows, columns, float(distances[rows, columns].sum())


def in_order_of(old: Floats, new: Floats, metric: Metric) -> Floats:
    """The new centers, each in the row of the old one that moves to it."""
    if len(old) != len(new):
        return new
    if sorted(old.tolist()) == sorted(new.tolist()):  # as in most rounds
        return old
    return new[match(old, new, metric)[1]]


class Renter(Stateful):
    """Follows advice by the rule of ski rental: it moves once the advice has earned the price.

    In each round the advice earns what it saves on the `centers` held before it was given.
    """

    STATE = ("centers", "_before", "_advice", "_credit", "_owed")

    def __init__(self, problem: Problem) -> None:
        self._metric, self._price = problem.metric, problem.options.move_cost
        self.start(np.empty((0, 0)))

    def start(self, centers: Floats) -> None:
        """Stand here, with nothing earned."""
        self.centers = self._before = self._advice = centers
        self._credit = self._owed = 0.0

    def pay(self, round_: Round) -> float:
        """The round's cost, with the price of the move before it."""
        before = round_.cost(self._before, self._metric)
        advised = round_.cost(self._advice, self._metric)
        self._credit = max(0.0, self._credit + before - advised)
        return self._owed + (advised if np.array_equal(self.centers, self._advice) else before)

    def consider(self, advice: Floats, is_paid_for: bool = False) -> None:
        """Move to the advice if it has earned the price, or if another has found that it pays."""
        self._before, self._advice, self._owed = self.centers, advice, 0.0
        price = self._price * match(self.centers, advice, self._metric)[2]
        if is_paid_for or price <= self._credit:
            self.centers, self._owed = advice, price
            self._credit = max(0.0, self._credit - price)
