"""A fair trial of a plan's choices: each is made on some of the demand, and scored on the rest."""

from typing import NamedTuple

import numpy as np

from learnmedian.change_points.detection import Timeline
from learnmedian.core.base import Floats, Ints, Progress, sum_by
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.adaptive.learner import Adaptive
from learnmedian.planning.request import Request
from learnmedian.solver.matching import match

_EARLIER = 2 / 3  # the share of the rounds, or of the rows, that is not held back


class Earlier(NamedTuple):
    """The distances of every choice but "moving", in the rounds from the last change to the split.

    These rounds are not scored. They only help to estimate the autocorrelation between rounds. The
    fields are as in `Backtest`.
    """

    distances: dict[str, Floats]
    weights: Floats
    rounds: Ints


class Backtest(NamedTuple):
    """What each choice paid on the held-back points, which are a round's distinct places.

    If nothing was held back, these are all the points, and the fixed centers are those for all.
    If centers could not move, the fixed ones stand in for them.

    Attributes:
        distances: each point's distance to its nearest center, keyed by "fixed", "moving", and
            where they exist "current" and "recent". "moving" includes the price of its moves.
        weights, rounds: each point's weight, and the index of its round.
        next_centers: the moving centers' coordinates for the round after the last.
        held: what was held back: "rounds", "rows", or "" for nothing.
        split: the index of the first held-back round, or 0.
        moved: the total distance that the moving centers travelled in the held-back rounds.
        period: the length in rounds of the cycle that the learner found, or 0.
        joined: the number of rounds after which the centers could not move, because k or fewer
            distinct points had come since the last update.
        obstacle: a phrase that says why no rounds were held back, or "" if they were.
        earlier: the rounds before the held-back ones, if any are like them.
        drifts: whether the demand is drifting at the end. One round then resembles the last because
            of a lasting trend, and not because of a spell.
        is_steady: whether neither a change nor a cycle was found.
    """

    distances: dict[str, Floats]
    weights: Floats
    rounds: Ints
    next_centers: Floats
    held: str = ""
    split: int = 0
    moved: float = 0.0
    period: int = 0
    joined: int = 0
    obstacle: str = ""
    earlier: Earlier | None = None
    drifts: bool = False
    is_steady: bool = False

    @property
    def means(self) -> dict[str, float]:
        """Each choice's weighted mean distance."""
        total = self.weights.sum()
        return {name: float(each @ self.weights / total) for name, each in self.distances.items()}


def run_backtest(
    request: Request, fixed: Floats, timeline: Timeline, seed: int, progress: Progress
) -> Backtest:
    """Hold back the last third of the rounds, or fewer after a late change, and score each choice.

    `fixed` has the best centers for all rounds, for use if nothing can be held back. `seed` seeds
    the learner that moves the centers.
    """
    workload, metric = request.workload, request.problem.metric
    if not workload.about.source.has_time:
        return _without_rounds(request, fixed, workload.about.source.why_no_time)
    try:
        joined = workload.joined(request.problem.k).rounds
    except ValueError:
        return _without_rounds(
            request, fixed, "there are not two rounds of more than k places each"
        )
    starts, end = np.cumsum([0, *(round_.span for round_ in joined)]), len(workload.rounds)
    split = int(starts[min(max(1, round(_EARLIER * len(joined))), len(joined) - 1)])
    since = timeline.latest
    if since and timeline.is_drifting:
        # Try the recent centers on a window that ends at the split, and is as long as the one on
        # which they will finally be chosen.
        since = max(split - (end - since), 0)
    elif since and 3 * (split - since) < end - since:
        # Under a third of the rounds since the change come before the split. Move it to their
        # middle, so that half choose the recent centers and half score them.
        split = int(starts[min(int(starts.searchsorted((since + end) // 2)), len(joined) - 1)])

    moving = follow(request, request.problem, split, seed, progress)
    progress("Choosing centers on the earlier rounds", 0.9)
    points, weights, rounds = _points(workload.rounds, split)
    sets = {"fixed": request.solve_unaided(workload.demand(range(split)))}
    if request.current:
        sets["current"] = request.current.points
    has_recent = timeline.latest and any(len(each.sites) for each in workload.rounds[since:split])
    if has_recent and request.can_move:
        sets["recent"] = request.solve_unaided(workload.demand(range(since, split)))
    distances = {name: metric.nearest(points, centers)[0] for name, centers in sets.items()}
    return Backtest(
        {"fixed": distances["fixed"], "moving": moving.distances} | distances,
        weights,
        rounds,
        moving.next_centers,
        "rounds",
        split,
        moving.moved,
        moving.period,
        end - len(joined),
        earlier=_earlier(request, sets, timeline.latest, split),
        drifts=timeline.is_drifting,
        is_steady=not (timeline.changes or timeline.period or moving.period),
    )


def _earlier(request: Request, sets: dict[str, Floats], first: int, split: int) -> Earlier | None:
    before, metric = request.workload.rounds[:split], request.problem.metric
    if not any(len(each.sites) for each in before[first:]):
        return None
    points, weights, rounds = _points(before, first)
    distances = {name: metric.nearest(points, centers)[0] for name, centers in sets.items()}
    return Earlier(distances, weights, rounds)


class Following(NamedTuple):
    """How the adaptive learner did on the held-back rounds. The fields are as in `Backtest`."""

    distances: Floats
    next_centers: Floats
    moved: float
    period: int


def follow(
    request: Request, problem: Problem, split: int, seed: int, progress: Progress
) -> Following:
    """Run the adaptive learner through all rounds, and score it from the round `split` on."""
    workload, metric = request.workload, problem.metric
    joined = workload.joined(problem.k).rounds
    starts = np.cumsum([0, *(round_.span for round_ in joined)]).tolist()
    learner, centers, distances, moved = Adaptive(problem, seed), request.kept, [], 0.0
    # A stretch is the original rounds of one joined round. Each is scored before the learner sees
    # it. The final stretch is the leftover rounds, if any, which have too few points to learn from.
    for t, start in enumerate(starts):
        progress("Trying centers that move", t / len(starts))
        if t and request.can_move:
            learner.learn(joined[t - 1])
        before, centers = centers, learner.centers if request.can_move else centers
        stretch = workload.rounds[start : start + joined[t].span if t < len(joined) else None]
        if start >= split and any(len(each.sites) for each in stretch):
            points, weights, _ = _points(stretch, 0)
            step = match(before, centers, metric)[2] if t > 1 else 0.0
            price = problem.options.move_cost * step / weights.sum()
            distances.append(metric.nearest(points, centers)[0] + price)
            moved += step
    return Following(np.concatenate(distances), centers, moved, learner.period)


def _without_rounds(request: Request, fixed: Floats, obstacle: str) -> Backtest:
    """With today's sites to compare, hold back a third of the points at random. Else hold none."""
    workload, metric = request.workload, request.problem.metric
    points, weights, rounds = _points(workload.rounds, 0)
    sets, held = {"fixed": fixed}, ""
    if request.current and request.can_move and len(points) > 2:
        sites = np.concatenate([each.sites for each in workload.rounds])
        order = np.random.default_rng(0).permutation(len(points))
        early, later = np.split(order, [round(_EARLIER * len(points))])
        totals = sum_by(sites[early], weights[early])
        used = np.flatnonzero(totals)
        sets["fixed"] = request.solve_unaided(Round(workload.sites[used], totals[used], used))
        points, weights, rounds, held = points[later], weights[later], 0 * later, "rows"
    sets["moving"] = sets["fixed"]
    if request.current:
        sets["current"] = request.current.points
    distances = {name: metric.nearest(points, centers)[0] for name, centers in sets.items()}
    return Backtest(distances, weights, rounds, fixed, held, obstacle=obstacle)


def _points(rounds: tuple[Round, ...], first: int) -> tuple[Floats, Floats, Ints]:
    """The points of the rounds from the index `first` on, their weights, and their rounds."""
    later = rounds[first:]
    return (
        np.concatenate([each.points for each in later]),
        np.concatenate([each.weights for each in later]),
        np.repeat(np.arange(first, len(rounds)), [len(each.sites) for each in later]),
    )
