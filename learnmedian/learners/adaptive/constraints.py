"""Making the experts' centers satisfy a plan's constraints: kept centers, and allowed sites."""

from collections.abc import Sequence

import numpy as np

from learnmedian.core.base import TIE, Floats
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round, distinct, without
from learnmedian.solver.local_search import local_search, swap_search
from learnmedian.solver.site_solver import capped_costs
from learnmedian.solver.spatial import SiteIndex

_NEAR = 4  # allowed sites that are tried near each of an expert's unconstrained centers


class ConstrainedExperts:
    """Re-solves each expert's demand under the constraints, on sites near the experts' centers."""

    def __init__(self, problem: Problem) -> None:
        assert problem.kept is not None
        self._metric, self._kept = problem.metric, problem.kept
        self._count = problem.k - len(self._kept)
        allowed = problem.allowed
        self._allowed = None if allowed is None else SiteIndex(problem.metric, allowed)
        self._free: dict[int, Floats] = {}  # each expert's last centers, without the kept ones

    def __call__(
        self, advice: Sequence[Floats | None], demands: Sequence[Floats | None], points: Floats
    ) -> list[Floats | None]:
        """For each expert, k centers that satisfy the constraints, with the kept centers first.

        `advice` has each expert's unconstrained centers, and `demands` its weight on each of
        `points`. An expert whose demand is `None` gets `None`.
        """
        wanted = np.vstack([each for each in advice if each is not None])
        if self._allowed:
            near = self._allowed.of(wanted, _NEAR if self._free else max(_NEAR, self._count))
            wanted = self._allowed.sites[np.unique(near)]
        sites = without(np.vstack([wanted, *self._free.values()]), self._kept)
        everywhere = Round(points, np.ones(len(points)), np.arange(len(points)))
        distances = capped_costs(self._metric, everywhere, sites, self._kept)
        feasible: list[Floats | None] = [None] * len(demands)
        for expert, demand in enumerate(demands):
            if demand is None:
                continue
            rows = np.flatnonzero(demand)
            cost = distances[rows] * demand[rows, None]
            if expert in self._free:
                columns = distinct(np.vstack([self._free[expert], sites]))[1][: self._count].copy()
                swap_search(cost, columns, TIE)
            else:
                columns = local_search(cost, self._count, TIE)
            self._free[expert] = sites[columns]
            feasible[expert] = np.vstack([self._kept, sites[columns]])
        return feasible
