"""Deciding when to move centers, if moving has a cost, by the rule of ski rental."""

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.solver.matching import match


class SkiRental:
    """Follows an expert's centers, but moves only once they would have saved the cost of moving.

    The expert's centers are its *advice*. In each round, what the advice saves, compared with the
    centers held before that advice came, is added to a credit, which never falls below 0. A move is
    made when the credit covers its cost, and spends that much.
    """

    def __init__(self, problem: Problem) -> None:
        self._metric, self._price = problem.metric, problem.options.move_cost
        self.start(np.empty((0, 0)))

    def start(self, centers: Floats) -> None:
        """Reset to these centers, with no credit and no charge for the move."""
        self.centers = self._before = self._advice = centers
        self._credit = self._owed = 0.0

    def pay(self, round_: Round) -> float:
        """Return the round's cost plus the cost of any move before it, and update the credit."""
        before = round_.cost(self._before, self._metric)
        advised = round_.cost(self._advice, self._metric)
        self._credit = max(0.0, self._credit + before - advised)
        return self._owed + (advised if np.array_equal(self.centers, self._advice) else before)

    def consider(self, advice: Floats, is_paid_for: bool = False) -> None:
        """Record the expert's new centers, and move to them if the credit covers the move.

        `is_paid_for` forces the move whatever the credit, for when another `SkiRental` has already
        justified it. The next `pay` includes the cost of the move in either case.
        """
        self._before, self._advice, self._owed = self.centers, advice, 0.0
        price = self._price * match(self.centers, advice, self._metric)[2]
        if is_paid_for or price <= self._credit:
            self.centers, self._owed = advice, price
            self._credit = max(0.0, self._credit - price)
