"""Experts' advice where some centers are kept, or only some sites are allowed."""

from collections.abc import Sequence

import numpy as np

from learnmedian._base import TIE, Floats
from learnmedian.offline.local_search import local_search, swap_search
from learnmedian.offline.neighbours import Neighbours
from learnmedian.offline.siting import capped_costs
from learnmedian.problem import Problem
from learnmedian.rounds import Round, distinct, without

_NEAR = 4  # allowed sites that are tried for each center that an expert would have liked


class Obeying:
    """Solves each expert's demand again, on the sites nearest to what any of them advised."""

    def __init__(self, problem: Problem) -> None:
        assert problem.kept is not None
        self._metric, self._kept = problem.metric, problem.kept
        self._count = problem.k - len(self._kept)
        allowed = problem.allowed
        self._allowed = None if allowed is None else Neighbours(problem.metric, allowed)
        self._free: dict[int, Floats] = {}  # each expert's last centers, but for the kept

    def __call__(
        self, advice: Sequence[Floats | None], demands: Sequence[Floats | None], points: Floats
    ) -> list[Floats | None]:
        """Advice that obeys, from each expert's demand on `points`. One that has none sleeps."""
        wanted = np.vstack([each for each in advice if each is not None])
        if self._allowed:
            near = self._allowed.of(wanted, _NEAR if self._free else max(_NEAR, self._count))
            wanted = self._allowed.sites[np.unique(near)]
        sites = without(np.vstack([wanted, *self._free.values()]), self._kept)
        everywhere = Round(points, np.ones(len(points)), np.arange(len(points)))
        distances = capped_costs(self._metric, everywhere, sites, self._kept)
        obeyed: list[Floats | None] = [None] * len(demands)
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
            obeyed[expert] = np.vstack([self._kept, sites[columns]])
        return obeyed
