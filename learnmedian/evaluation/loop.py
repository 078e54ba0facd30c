"""The commit, pay, learn loop."""

from collections.abc import Sequence
from importlib import import_module

from learnmedian._base import Progress, quiet
from learnmedian._compiling import working_clock
from learnmedian.evaluation.tracks import MassHistory, Recorder, Track
from learnmedian.online.catalog import Entrant, make_learners
from learnmedian.online.contract import cost_of, snapshot_of
from learnmedian.problem import Problem
from learnmedian.workloads.workload import Workload

_COORDINATES = 100_000_000  # the most that one track records


def track_learners(
    workload: Workload, problem: Problem, entrants: Sequence[Entrant], progress: Progress = quiet
) -> tuple[Track, ...]:
    """Run learners over a joined workload. All pay for a round before any learns from it."""
    k, count, (sites, dims) = problem.k, len(workload.rounds), workload.sites.shape
    if count * k * dims > _COORDINATES:
        raise ValueError(
            f"{count:,} rounds of {k} centers with {dims} coordinates are past the limit of "
            f"{_COORDINATES:,} recorded numbers. Choose a smaller k, or fewer rounds or "
            "coordinates."
        )
    import_module("scipy.optimize")  # now, or the first learner to move would be charged for it
    field = [(learner, Recorder(problem)) for learner in make_learners(entrants, problem)]
    histories: dict[int, MassHistory] = {}
    for t, round_ in enumerate(workload.rounds):
        progress("Learning", t / count)
        for learner, record in field if t else ():
            record.costs.append(cost_of(learner.centers, round_, problem.metric))
        for learner, record in field:
            start = working_clock()
            learner.learn(round_)
            record.seconds += working_clock() - start
            snapshot = snapshot_of(learner)
            if t == 0 and snapshot.mass:  # learners that show the very same mass share its record
                history = MassHistory(k, count, sites)
                record.mass = histories.setdefault(id(snapshot.mass.amounts), history)
            record.add(t, learner.centers, snapshot)
    return tuple(record.track() for _, record in field)
