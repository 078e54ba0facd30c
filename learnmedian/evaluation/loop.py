"""The online loop: in each round, learners commit to centers, pay the cost, and then learn."""

from collections.abc import Callable, Sequence
from importlib import import_module

from learnmedian.core.base import Progress, quiet
from learnmedian.core.compiling import working_clock
from learnmedian.core.problem import Problem
from learnmedian.evaluation.tracks import MassHistory, Recorder, Track
from learnmedian.learners.catalog import LearnerSpec, make_learner
from learnmedian.learners.contract import cost_of, snapshot_of
from learnmedian.learners.paper.learner import FractionalAlgorithm, PaperLearner
from learnmedian.workloads.workload import Workload

_COORDINATES = 100_000_000  # the most coordinates of centers that one track records


def track_learners(
    workload: Workload, problem: Problem, specs: Sequence[LearnerSpec], progress: Progress = quiet
) -> tuple[Track, ...]:
    """Run learners over a workload, and return a `Track` for each of `specs`, in order.

    Every round must have more than k distinct points, as `Workload.joined` ensures. All learners
    pay for a round before any learns from it.
    """
    k, count, (sites, dims) = problem.k, len(workload.rounds), workload.sites.shape
    if count * k * dims > _COORDINATES:
        raise ValueError(
            f"{count:,} rounds of {k} centers with {dims} coordinates are past the limit of "
            f"{_COORDINATES:,} recorded numbers. Choose a smaller k, or fewer rounds or "
            "coordinates."
        )
    # Imported now, or the import would count in the time of the first learner to move a center.
    import_module("scipy.optimize")

    shared = FractionalAlgorithm(problem)  # the paper's learners differ only in how they round it
    learners = [make_learner(spec, problem, shared) for spec in specs]
    has_paper_learner = any(isinstance(learner, PaperLearner) for learner in learners)
    recorders, shared_mass = [Recorder(problem) for _ in learners], MassHistory(k, count, sites)
    for t, round_ in enumerate(workload.rounds):
        progress("Learning", t / count)
        if t > 0:
            for learner, recorder in zip(learners, recorders, strict=True):
                recorder.costs.append(cost_of(learner.centers, round_, problem.metric))

        shared_seconds = _timed(shared.learn, round_) if has_paper_learner else 0.0
        for learner, recorder in zip(learners, recorders, strict=True):
            if isinstance(learner, PaperLearner):
                recorder.seconds += shared_seconds + _timed(learner.round_mass)
                recorder.mass = shared_mass
            else:
                recorder.seconds += _timed(learner.learn, round_)
            snapshot = snapshot_of(learner)
            if snapshot.mass and recorder.mass is None:
                recorder.mass = MassHistory(k, count, sites)
            recorder.add(t, learner.centers, snapshot)
    return tuple(recorder.track() for recorder in recorders)


def _timed(work: Callable[..., None], *arguments: object) -> float:
    start = working_clock()
    work(*arguments)
    return working_clock() - start
