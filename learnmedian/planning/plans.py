"""A `Plan`: the centers, what each serves, how they compare, and which to take."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnmedian.change_points.detection import timeline_of
from learnmedian.core.base import Floats, Ints, Progress, quiet, sum_by
from learnmedian.core.parameters import MAX_K
from learnmedian.core.rounds import Round
from learnmedian.evaluation.exports.files import coordinates, with_user_columns
from learnmedian.planning.backtest import Backtest, follow, run_backtest
from learnmedian.planning.decision import (
    WORTH_MOVING,
    WORTH_RELOCATING,
    Saving,
    best_still,
    decide,
    saving,
)
from learnmedian.planning.naming import Namer
from learnmedian.planning.request import Request
from learnmedian.solver.matching import in_order_of, match
from learnmedian.solver.site_solver import THOROUGH
from learnmedian.workloads import calendar

_LATEST = 5  # rounds that stand in for the next one
_FAR = 3  # times the usual mean distance, past which the last round gets a warning


class Layout(NamedTuple):
    """A set of centers, with the demand that its table and map show.

    `basis` is a phrase that says which rows the demand comes from, such as "all rows". `numbers`
    are what the centers are called, if not 1, 2, 3 and so on.
    """

    centers: Floats
    demand: Round
    basis: str
    numbers: Ints | None = None

    def numbered(self) -> Ints:
        """Each center's number."""
        return np.arange(1, len(self.centers) + 1) if self.numbers is None else self.numbers


class Plan:
    """Where k centers should go, for the least total distance, and whether they should move.

    It compares "fixed" centers; "moving" centers that are placed again each round; today's sites
    ("current"), if they were given; and if the demand has changed, "recent" centers for the rounds
    since.

    Attributes:
        mean_distance: the mean distance from a point to its nearest center, by those names. All are
            measured on the same points: the backtest's held-back ones, if there are any.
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
        progress("Looking for changes", 0)
        self.timeline = timeline_of(self.workload)
        self.backtest = run_backtest(request, fixed, self.timeline, seed, progress)
        self.mean_distance = self.backtest.means
        self.recommendation = decide(request, self.backtest, partial(self._unpriced, progress))
        self.layouts = {"fixed": Layout(fixed, request.whole, "all rows")}
        self.layouts["moving"] = self._like_fixed(
            self.backtest.next_centers, *self._like_the_next()
        )
        since = request.whole, "all rows"
        if "recent" in self.mean_distance:
            first = self.timeline.latest
            demand = self.workload.demand(range(first, len(self.workload.rounds)))
            recent = demand, f"the rows since {calendar.short_name(self.workload, first)}"
            centers = request.solve(demand, self.k, THOROUGH, prove=False)[0]
            self.layouts["recent"] = self._like_fixed(centers, *recent)
            since = recent if self.recommendation != "fixed" else since
        if today := request.current:
            numbers = (
                self._metric.nearest(today.points, fixed)[1] + 1 if len(request.kept) else None
            )
            self.layouts["current"] = Layout(today.points, *since, numbers)
        self._curves: dict[str, pd.DataFrame] = {}

    def __repr__(self) -> str:
        means = ", ".join(f"{name} {mean:.4g}" for name, mean in self.mean_distance.items())
        return f"<Plan for k = {self.k}. Mean distance: {means}. Take {self.recommendation}.>"

    @property
    def centers(self) -> pd.DataFrame:
        """A table of the recommended sites, whichever they are."""
        return self.table(self.layouts[self.recommendation])

    @property
    def recent_centers(self) -> pd.DataFrame | None:
        """A table of the best centers for the rounds since the last change, or `None` if none."""
        return self.table(self.layouts["recent"]) if "recent" in self.layouts else None

    @property
    def saving(self) -> Saving | None:
        """The share of today's distance that the best new sites save, with its range, or `None`."""
        if not self.request.current:
            return None
        new = best_still(self.backtest) if self.recommendation == "current" else self.recommendation
        return saving(self.backtest, new, "current")

    @property
    def saving_on_all_rows(self) -> float:
        """1 − (the fixed centers' cost ÷ today's sites' cost) over all rows, which is in sample."""
        today = self.request.whole.cost(self.layouts["current"].centers, self._metric)
        return 1 - self._cost / today if today else 0.0

    @property
    def payback(self) -> tuple[float, float] | None:
        """The price of going from today's sites to the recommended, and the rounds that repay it.

        It is `None` unless today's sites were given, the fixed or the recent centers are
        recommended, relocating has a price, and it saves distance on held-back rounds.
        """
        backtest, choice, today = self.backtest, self.recommendation, self.request.current
        if not today or choice not in ("fixed", "recent") or backtest.held != "rounds":
            return None
        way = match(today.points, self.layouts[choice].centers, self._metric)[2]
        price = self.request.problem.options.move_cost * way
        saved = (
            self.mean_distance["current"] - self.mean_distance[choice]
        ) * backtest.weights.sum()
        rounds = len(self.workload.rounds) - backtest.split
        return (price, float(price / saved * rounds)) if price > 0 and saved > 0 else None

    @cached_property
    def is_outdated(self) -> bool:
        """Whether the demand has changed in a way that matters to these k centers."""
        means = self.mean_distance
        if "recent" not in self.layouts:
            return bool(self.timeline.changes) and self.request.can_move
        centers, demand, *_ = self.layouts["recent"]
        fixed, own = (
            demand.cost(e, self._metric) for e in (self.layouts["fixed"].centers, centers)
        )
        best = min(means["recent"], means["moving"])
        is_beaten = self.recommendation == "recent" or best < (1 - WORTH_MOVING) * means["fixed"]
        # The recent centers are scored here on their own rows, so that margin must be wide.
        return is_beaten or fixed > 1.5 * own

    @cached_property
    def latest_excess(self) -> float:
        """How many times the usual mean distance the last round has, if that is far more; else 0.

        A shift in the last round or two is too new to be found as a change.
        """
        rounds = [each for each in self.workload.rounds[self.timeline.latest :] if len(each.sites)]
        if self.recommendation == "moving" or self.backtest.period or not self.backtest.split:
            return 0.0
        centers = self.layouts[self.recommendation].centers
        *means, last = (each.mean_distance(centers, self._metric) for each in rounds[-30:])
        usual = float(np.median(means)) if len(means) > 2 and len(rounds[-1].sites) >= 5 else 0.0
        return float(last / usual) if 0 < _FAR * usual < last else 0.0

    @property
    def worth_showing(self) -> list[str]:
        """The names of the layouts that add something, with the recommended one first."""
        names, means = [self.recommendation], self.mean_distance
        if self.request.can_move:
            wanted = ("fixed", "current", "recent") if self.is_outdated else ("fixed", "current")
            names += [name for name in wanted if name in self.layouts]
            if means["moving"] < (1 - WORTH_RELOCATING) * means[self.recommendation]:
                names += ["moving"] if self.backtest.split else []
        return list(dict.fromkeys(names))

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

    @property
    def standing(self) -> Layout:
        """The recommended layout, or the fixed one if the advice is to move in every round."""
        return self.layouts["fixed" if self.recommendation == "moving" else self.recommendation]

    def curve(self, progress: Progress = quiet, over: Layout | None = None) -> pd.DataFrame:
        """The table of `by_k`, or one like it for the demand of `over`. It is not a copy."""
        _, demand, basis, _ = over or self.layouts["fixed"]
        if basis not in self._curves:
            request, kept = self.request, len(self.request.kept)
            most = min(max(10, self.k + 5), kept + len(request.solver.sites), MAX_K)
            ks, costs = range(max(1, kept, self.k - 15), most + 1), list[float]()
            for k in ks:
                progress("Trying other numbers of centers", len(costs) / len(ks))
                # All are solved alike, or more effort for one k could show as an elbow there.
                costs.append(request.solve(demand, k, THOROUGH, prove=False)[1].cost)
            means = np.array(costs) / demand.weights.sum()
            savings = -np.diff(means, prepend=np.nan)
            savings[np.abs(savings) < 1e-9 * means] = 0.0
            self._curves[basis] = pd.DataFrame({"k": ks, "mean_distance": means, "saving": savings})
        return self._curves[basis]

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
            layouts[name] = self._like_fixed(self.request.solve(demand, self.k)[0], demand, name)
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

        `centers` is a key of `mean_distance`, and "" means the recommended centers. The demand is
        that of their `Layout`.
        """
        check_distance(distance)
        if (name := centers or self.recommendation) not in self.layouts:
            raise ValueError(f"centers must be one of {', '.join(self.layouts)}, not {name!r}.")
        points, demand, *_ = self.layouts[name]
        is_near = self._metric.nearest(demand.points, points)[0] <= distance
        return float(demand.weights[is_near].sum() / demand.weights.sum())

    def names(self, layout: Layout) -> list[str]:
        """A name for each center: its place's name, or else "center 1" and so on."""
        pairs = zip(layout.numbered(), layout.centers, strict=True)
        return [self._namer(center) or f"center {number}" for number, center in pairs]

    def table(self, layout: Layout, **before: str) -> pd.DataFrame:
        """A table with each center's number (from 1), name, coordinates and the demand it serves.

        The demand is given as the center's share, and the mean and 90th percentile of its
        distances, which are NaN if it serves nobody. `before` adds constant columns at the left.
        """
        centers, demand, *_ = layout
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
        names = pd.array(self.names(layout), dtype="str")
        ours = before | {"center": layout.numbered(), "name": names}
        return with_user_columns(ours, coordinates(self.workload, centers), after)

    def _like_fixed(self, centers: Floats, demand: Round, basis: str) -> Layout:
        """A layout in which each center has the number of the fixed one that it is matched to."""
        ordered = in_order_of(self.layouts["fixed"].centers, centers, self._metric)
        return Layout(ordered, demand, basis)

    def _unpriced(self, progress: Progress) -> Backtest:
        """The backtest, had moving been free."""
        problem, backtest = self.request.problem, self.backtest
        free = replace(problem, options=replace(problem.options, move_cost=0.0))
        moving = follow(self.request, free, backtest.split, self.seed, progress)
        distances = backtest.distances | {"moving": moving.distances}
        return backtest._replace(distances=distances, moved=moving.moved)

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
