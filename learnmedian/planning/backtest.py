"""Backtesting fixed, moving and today's centers: fit on earlier rounds, and score on later ones."""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats, Progress
from learnmedian.learners.adaptive.learner import Adaptive
from learnmedian.planning.request import Request
from learnmedian.solver.matching import match
from learnmedian.solver.site_solver import THOROUGH

_EARLIER = 2 / 3  # the share of the rounds that comes before the held-out ones


class Backtest(NamedTuple):
    """The result of scoring fixed, moving and today's centers on the later, held-out rounds.

    If nothing could be held out, `split` is 0, the means are over all rounds, and the fixed centers
    stand in for the moving ones.

    Attributes:
        means: the weighted mean distance from a held-out point to its nearest center, keyed by
            "fixed" (centers fitted on the earlier rounds), "moving" (the adaptive learner's) and,
            if today's sites were given, "current". "moving" includes `move_cost` for each unit
            moved.
        next_centers: the moving centers' coordinates for the round after the last.
        refit_mean: the mean distance on the held-out rounds for fixed centers that were fitted on
            all rounds, including the held-out ones.
        split: the index of the first held-out round.
        scored: the number of points in the held-out rounds.
        moved: the total distance that the moving centers travelled in the held-out rounds.
        period: the length in rounds of the cycle that was found in the demand, or 0 if none was.
        joined: the number of rounds after which the centers could not move, because k or fewer
            distinct points had come since the last update.
        obstacle: a phrase that says why there was no backtest, or "" if there was one.
    """

    means: dict[str, float]
    next_centers: Floats
    refit_mean: float
    split: int = 0
    scored: int = 0
    moved: float = 0.0
    period: int = 0
    joined: int = 0
    obstacle: str = ""


def run_backtest(request: Request, fixed: Floats, seed: int, progress: Progress) -> Backtest:
    """Hold out the last third of the rounds, and score fixed, moving and today's centers on it.

    `fixed` holds the coordinates of the best centers for all rounds, which give `refit_mean`. If
    nothing can be held out, those centers are scored on all rounds. `seed` seeds the learner that
    moves the centers.
    """
    workload, problem = request.workload, request.problem
    if not workload.about.source.has_time:
        return _without_backtest(request, fixed, "the table has no time")
    try:
        joined = workload.joined(problem.k).rounds
    except ValueError:
        return _without_backtest(
            request, fixed, "there are not two rounds of more than k places each"
        )
    starts = np.cumsum([0, *(round_.span for round_ in joined)])
    split = int(starts[min(max(1, round(_EARLIER * len(joined))), len(joined) - 1)])
    can_move = len(request.kept) < problem.k
    learner, centers, served, moved = Adaptive(problem, seed), request.kept, 0.0, 0.0
    # A stretch is the original rounds of one joined round. Each is scored before the learner sees
    # it. The final stretch is the leftover rounds, if any, which have too few points to learn from.
    for t, start in enumerate(starts.tolist()):
        progress("Trying centers that move", t / len(starts))
        if t and can_move:
            learner.learn(joined[t - 1])
        before, centers = centers, learner.centers if can_move else centers
        stretch = workload.rounds[start : start + joined[t].span if t < len(joined) else None]
        if start >= split and stretch:
            served += sum(each.cost(centers, problem.metric) for each in stretch)
            moved += match(before, centers, problem.metric)[2] if t > 1 else 0.0

    progress("Choosing fixed centers on the earlier rounds", 0.9)
    early = request.solve(workload.demand(range(split)), problem.k, THOROUGH // 3)[0]
    later = workload.demand(range(split, len(workload.rounds)))
    costs = {
        "fixed": later.cost(early, problem.metric),
        "moving": served + problem.options.move_cost * moved,
    }
    if request.current:
        costs["current"] = later.cost(request.current.points, problem.metric)
    total = float(later.weights.sum())
    return Backtest(
        {name: cost / total for name, cost in costs.items()},
        centers,
        later.cost(fixed, problem.metric) / total,
        split,
        sum(len(each.sites) for each in workload.rounds[split:]),
        moved,
        learner.period,
        len(workload.rounds) - len(joined),
    )


def _without_backtest(request: Request, fixed: Floats, obstacle: str) -> Backtest:
    sets = {"fixed": fixed, "moving": fixed}
    if request.current:
        sets["current"] = request.current.points
    whole, metric = request.whole, request.problem.metric
    total = float(whole.weights.sum())
    means = {name: whole.cost(centers, metric) / total for name, centers in sets.items()}
    return Backtest(means, fixed, means["fixed"], obstacle=obstacle)
