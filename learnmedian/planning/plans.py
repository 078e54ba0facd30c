"""A `Plan`: the centers, what each serves, how they compare, and which to take."""

from collections.abc import Sequence
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats, Progress, quiet, sum_by
from learnmedian.core.parameters import MAX_K
from learnmedian.core.rounds import Round
from learnmedian.evaluation.exports.files import coordinates, with_user_columns
from learnmedian.planning import calendar
from learnmedian.planning.backtest import run_backtest
from learnmedian.planning.naming import Namer
from learnmedian.planning.request import Request
from learnmedian.solver.matching import in_order_of
from learnmedian.solver.site_solver import THOROUGH

CLEAR, _LITTLE = 0.05, 0.01
"""The least relative saving for which a change is recommended. Moving needs the larger one, unless
its price has been given, since it is never really free."""
_LATEST = 5


class Layout(NamedTuple):
    """A set of centers, with the demand that its table and map show.

    `basis` is a phrase that says which rows the demand comes from, such as "all rows".
    """

    centers: Floats
    demand: Round
    basis: str


class Plan:
    """Where k centers should go, for the least total distance, and whether they should move.

    It compares "fixed" centers, "moving" centers that are placed again each round, and, if they
    were given, today's sites ("current").

    Attributes:
        mean_distance: the mean distance from a point to its nearest center, by those three names.
            All are measured on the same rounds: the backtest's held-out ones, if there are any.
        recommendation: the name of the centers to use.
        layouts: the `Layout` for each name. The fixed centers are the best for all rounds.
        status: how near to optimal the fixed centers are known to be, such as "proved optimal".
    """

    def __init__(self, request: Request, seed: int = 0, progress: Progress = quiet) -> None:
        self.request, self.workload, self.k = request, request.workload, request.problem.k
        self.seed, self._metric, self._namer = seed, request.problem.metric, Namer(request)
        progress("Finding the best fixed centers", 0)
        fixed, solution = request.solve(request.whole, self.k, THOROUGH, certify=True)
        owner = self._metric.nearest(request.whole.points, fixed)[1]
        fixed = fixed[np.argsort(-sum_by(owner, request.whole.weights, self.k), kind="stable")]
        self.status, self._cost = solution.status, solution.cost
        self.backtest = run_backtest(request, fixed, seed, progress)
        self.mean_distance = dict(self.backtest.means)
        moving = in_order_of(fixed, self.backtest.next_centers, self._metric)
        self.layouts = {
            "fixed": Layout(fixed, request.whole, "all rows"),
            "moving": Layout(moving, *self._like_the_next()),
        }
        if request.current:
            self.layouts["current"] = Layout(request.current.points, request.whole, "all rows")
        self._curve: pd.DataFrame | None = None

    def __repr__(self) -> str:
        means = ", ".join(f"{name} {mean:.4g}" for name, mean in self.mean_distance.items())
        return f"<Plan for k = {self.k}. Mean distance: {means}. Take {self.recommendation}.>"

    @property
    def recommendation(self) -> str:
        """Which centers to use: "current", "fixed" or "moving".

        Each is chosen over those before it in that list only if it saves enough distance. Fixed
        centers are scored twice: as fitted on the earlier rounds, and as refitted on all. With the
        first score alone, a shift in the later rounds, or chance, would count against fixed
        centers.
        """
        means, current, refit_mean = (
            self.mean_distance,
            self.request.current,
            self.backtest.refit_mean,
        )
        choice, mean = "fixed", min(means["fixed"], refit_mean)
        if current and len(current.points) <= self.k:
            today = means["current"]
            if means["fixed"] >= (1 - _LITTLE) * today and refit_mean >= (1 - CLEAR) * today:
                choice, mean = "current", today
        needed = _LITTLE if self.request.problem.options.move_cost else CLEAR
        return "moving" if means["moving"] < (1 - needed) * mean else choice

    @property
    def fixed_centers(self) -> pd.DataFrame:
        """A table of the best fixed centers for all the demand, with the busiest center first."""
        return self.table(self.layouts["fixed"])

    @property
    def next_centers(self) -> pd.DataFrame:
        """A table of the moving centers, as they are placed for the round after the last.

        Each has the number of the fixed center that it is matched to.
        """
        return self.table(self.layouts["moving"])

    @property
    def next_round(self) -> str:
        """The name of the round after the last, such as `the week of 2024-05-06`."""
        return calendar.round_name(self.workload, len(self.workload.rounds))

    @property
    def by_k(self) -> pd.DataFrame:
        """A table of the mean distance over all rows, and its saving on k − 1, for a range of k."""
        return self.curve().copy()

    def curve(self, progress: Progress = quiet) -> pd.DataFrame:
        """The table of `by_k`, computed on the first call and cached. It is not a copy."""
        if self._curve is None:
            request, kept = self.request, len(self.request.kept)
            most = min(max(10, self.k + 5), kept + len(request.solver.sites), MAX_K)
            ks, costs = range(max(1, kept, self.k - 15), most + 1), list[float]()
            for k in ks:
                progress("Trying other numbers of centers", len(costs) / len(ks))
                costs.append(self._cost if k == self.k else request.solve(request.whole, k)[1].cost)
            means = np.array(costs) / request.whole.weights.sum()
            savings = -np.diff(means, prepend=np.nan)
            savings[np.abs(savings) < 1e-9 * means] = 0.0
            self._curve = pd.DataFrame({"k": ks, "mean_distance": means, "saving": savings})
        return self._curve

    @cached_property
    def cycle(self) -> tuple[str, dict[str, Layout]]:
        """The title of the demand's cycle, and a `Layout` of the best centers for each phase.

        A title is like "day of the week", and the layouts are keyed by names like "Monday". If no
        cycle was found, the result is ("", {}).
        """
        if not self.backtest.period:
            return "", {}
        title, parts = calendar.phases(self.workload, self.backtest.period)
        layouts = {}
        for name, rounds in parts.items():
            demand = self.workload.demand(rounds)
            centers = self.request.solve(demand, self.k)[0]
            centers = in_order_of(self.layouts["fixed"].centers, centers, self._metric)
            layouts[name] = Layout(centers, demand, name)
        return title, layouts

    @property
    def by_cycle(self) -> pd.DataFrame:
        """A table of the best centers for each phase of the demand's cycle, such as each weekday.

        The column `when` names the phase. The table is empty if no cycle was found.
        """
        parts = [self.table(layout, when=name) for name, layout in self.cycle[1].items()]
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()

    @property
    def usual_reach(self) -> float:
        """A default distance for `share_within`: twice the recommended centers' mean distance.

        It is rounded to one significant digit.
        """
        return float(f"{2 * self.mean_distance[self.recommendation]:.1g}")

    def share_within(self, distance: float, centers: str = "") -> float:
        """The share of the demand's weight, from 0 to 1, within `distance` of its nearest center.

        `centers` is "fixed", "moving" or "current", and "" means the recommended centers. The
        demand is that of their `Layout`: recent rounds for moving centers, and otherwise all rows.
        """
        check_distance(distance)
        if (name := centers or self.recommendation) not in self.layouts:
            raise ValueError(f"centers must be one of {', '.join(self.layouts)}, not {name!r}.")
        points, demand, _ = self.layouts[name]
        is_near = self._metric.nearest(demand.points, points)[0] <= distance
        return float(demand.weights[is_near].sum() / demand.weights.sum())

    def names(self, centers: Floats) -> list[str]:
        """A name for each row of coordinates: its place's name, or else "center 1" and so on."""
        return [self._namer(each) or f"center {n}" for n, each in enumerate(centers, 1)]

    def table(self, layout: Layout, **before: str) -> pd.DataFrame:
        """A table with each center's number (from 1), name, coordinates and the demand it serves.

        The demand is given as the center's share, and the mean and 90th percentile of its
        distances, which are NaN if it serves nobody. `before` adds constant columns at the left.
        """
        centers, demand, _ = layout
        distance, owner = self._metric.nearest(demand.points, centers)
        means, tails = np.full((2, len(centers)), np.nan)
        for center in np.unique(owner):
            served, weights = distance[owner == center], demand.weights[owner == center]
            means[center] = np.average(served, weights=weights)
            tails[center] = np.quantile(served, 0.9, weights=weights, method="inverted_cdf")
        after = {
            "share": sum_by(owner, demand.weights, len(centers)) / demand.weights.sum(),
            "mean_distance": means,
            "p90_distance": tails,
        }
        if len(kept := self.request.kept):
            after["kept"] = self._metric.nearest(centers, kept)[0] == 0
        names = pd.array(self.names(centers), dtype="str")
        ours = before | {"center": np.arange(len(centers)) + 1, "name": names}
        return with_user_columns(ours, coordinates(self.workload, centers), after)

    def _like_the_next(self) -> tuple[Round, str]:
        """Recent demand that should resemble the next round's, and a phrase that names its rounds.

        The demand merges the last few non-empty rounds. If there is a cycle, they are the latest in
        the same phase as the next round. With no backtest, it is the demand of all rounds.
        """
        rounds, period = self.workload.rounds, self.backtest.period
        if not self.backtest.split:
            return self.request.whole, "all rows"

        def latest(stride: int) -> Sequence[int]:
            past = range(len(rounds) - stride, -1, -stride)
            return [t for t in past if len(rounds[t].sites)][:_LATEST]

        alike = latest(period) if period else []
        chosen = alike or latest(1)
        words = f"the last {calendar.count_rounds(self.workload, len(chosen))} with rows"
        if alike:
            words += " at this point of the cycle"
        return self.workload.demand(chosen), words


def check_distance(distance: object) -> None:
    """Raise a `ValueError` unless this is a finite distance of 0 or more."""
    if not (isinstance(distance, Real) and 0 <= float(distance) < np.inf):
        raise ValueError(f"within must be a distance of 0 or more, not {distance!r}.")
