"""What can be said of a round before the optima are known: its centers, and estimated losses."""

from collections.abc import Mapping
from typing import NamedTuple

from learnmedian.core.base import Floats, Ints
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.evaluation.tracks import Recorder, Track
from learnmedian.learners.contract import Learner, snapshot_of
from learnmedian.solver.matching import match
from learnmedian.solver.medians import geometric_medians, kmedians
from learnmedian.workloads.workload import Workload

_TURNS = 5  # iterations of `geometric_medians`


class PlayedRound(NamedTuple):
    """A round's points, and by learner the centers that served them, the mass and the loss.

    A mass is (places, amounts). A learner that has no centers or no mass is left out of that dict.
    The losses are estimates.
    """

    points: Floats
    centers: dict[str, Floats]
    masses: dict[str, tuple[Floats, Floats]]
    losses: dict[str, float]


def from_tracks(
    workload: Workload, problem: Problem, tracks: Mapping[str, Track], rounds: Ints
) -> list[PlayedRound]:
    """These rounds (from 1) of finished tracks."""
    played = []
    for t in rounds.tolist():
        round_, centers, masses = workload.rounds[t], {}, {}
        for name, track in tracks.items():
            if track.centers is not None:
                centers[name] = track.open_after(t - 1)
            if track.mass is not None:
                rows, amounts = track.mass_after(t - 1)
                masses[name] = track.holders(workload.sites)[rows], amounts
        paid = {name: (each.costs[t - 1], each.moved[t - 1]) for name, each in tracks.items()}
        played.append(PlayedRound(round_.points, centers, masses, _losses(paid, round_, problem)))
    return played


def committed_mass(learner: Learner) -> tuple[Floats, Floats] | None:
    """The (places, amounts) of the mass that a learner holds for its next round, if it has any."""
    mass = snapshot_of(learner).mass
    return mass and (mass.points[mass.amounts > 0], mass.amounts[mass.amounts > 0])


def from_recorders(
    round_: Round,
    problem: Problem,
    recorders: Mapping[str, Recorder],
    masses: dict[str, tuple[Floats, Floats]],
) -> PlayedRound:
    """The round that a loop has just played, which must be round 2 or later."""
    centers, paid = {}, {}
    for name, recorder in recorders.items():
        moved = 0.0
        if recorder.centers:
            before, centers[name] = recorder.centers[-3:-1]
            moved = match(before, centers[name], problem.metric)[2]
        paid[name] = recorder.costs[-1], moved
    return PlayedRound(round_.points, centers, masses, _losses(paid, round_, problem))


def estimated_scale(round_: Round, problem: Problem) -> float:
    """An estimate of what a round's cost is divided by to give its loss.

    OPT_t may use any site of the whole run, so the cost of the round's own geometric medians stands
    in for it. With many sites the two are close.
    """
    metric, (points, weights, *_) = problem.metric, round_
    medians = points[kmedians(metric, points, weights, problem.k)]
    optimum = round_.cost(geometric_medians(metric, points, weights, medians, _TURNS), metric)
    return problem.scale(optimum)


def _losses(
    paid: Mapping[str, tuple[float, float]], round_: Round, problem: Problem
) -> dict[str, float]:
    """Each learner's estimated loss, from its (cost, distance moved)."""
    price, scale = problem.options.move_cost, estimated_scale(round_, problem)
    return {name: float(cost + price * moved) / scale for name, (cost, moved) in paid.items()}
