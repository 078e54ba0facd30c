"""A fair trial of fixed, moving and today's centers: choose on earlier rounds, score on later."""

from typing import NamedTuple

import numpy as np

from learnmedian._base import Floats, Progress
from learnmedian.offline.siting import THOROUGH
from learnmedian.online.adaptive import Adaptive
from learnmedian.online.moving import match
from learnmedian.planning.request import Request

_EARLIER = 2 / 3


class Trial(NamedTuple):
    """Mean distances on the rounds from `split` on. A `split` of 0 means that there was no trial.

    Attributes:
        means: for "fixed", "moving" and any "current". Moving includes its price.
        delivered: the mean distance there of the best centers for all rounds, which saw them.
        scored: how many points those rounds have.
        moved: how far the moving centers went in those rounds, in all.
        next_centers: where they stand for the round after the last.
        period: the cycle that was found, in rounds, or 0.
        joined: how many rounds were too thin to move after.
        obstacle: why there was no trial.
    """

    means: dict[str, float]
    next_centers: Floats
    delivered: float
    split: int = 0
    scored: int = 0
    moved: float = 0.0
    period: int = 0
    joined: int = 0
    obstacle: str = ""


def run_trial(request: Request, fixed: Floats, seed: int, progress: Progress) -> Trial:
    """`fixed` are the best centers for all rounds, which stand in if there can be no trial."""
    workload, problem = request.workload, request.problem
    if not workload.about.source.has_time:
        return _untried(request, fixed, "the table has no time")
    try:
        joined = workload.joined(problem.k).rounds
    except ValueError:
        return _untried(request, fixed, "there are not two rounds of more than k places each")
    starts = np.cumsum([0, *(round_.span for round_ in joined)])
    split = int(starts[min(max(1, round(_EARLIER * len(joined))), len(joined) - 1)])
    can_move = len(request.kept) < problem.k
    learner, centers, served, moved = Adaptive(problem, seed), request.kept, 0.0, 0.0
    # Each stretch of rounds is served before it is learned. The last may be too thin to learn.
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
    return Trial(
        {name: cost / total for name, cost in costs.items()},
        centers,
        later.cost(fixed, problem.metric) / total,
        split,
        sum(len(each.sites) for each in workload.rounds[split:]),
        moved,
        learner.period,
        len(workload.rounds) - len(joined),
    )


def _untried(request: Request, fixed: Floats, obstacle: str) -> Trial:
    sets = {"fixed": fixed, "moving": fixed}
    if request.current:
        sets["current"] = request.current.points
    whole, metric = request.whole, request.problem.metric
    total = float(whole.weights.sum())
    means = {name: whole.cost(centers, metric) / total for name, centers in sets.items()}
    return Trial(means, fixed, means["fixed"], obstacle=obstacle)
