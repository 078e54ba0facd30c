"""The online loop: in each round, learners commit to centers, pay the cost, and then learn."""

from collections.abc import Sequence
from importlib import import_module

import numpy as np

from learnmedian.core.base import Progress, quiet
from learnmedian.core.compiling import working_clock
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.evaluation.tracks import MassHistory, Recorder, Track
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.learners.contract import cost_of, snapshot_of
from learnmedian.learners.sharing import make_learners, seconds_saved
from learnmedian.workloads.workload import Workload

_COORDINATES = 100_000_000  # the most coordinates of centers that one track records


class OnlineLoop:
    """Learners part of the way through a workload, with the record of the rounds so far.

    It keeps nothing of the `workload` but its length, so it can go on in any other of that length
    that starts with the same rounds. `rounds` counts those that have been played, with round 0.
    """

    def __init__(self, workload: Workload, problem: Problem, specs: Sequence[LearnerSpec]) -> None:
        k, count, dims = problem.k, len(workload.rounds), workload.sites.shape[1]
        if count * k * dims > _COORDINATES:
            raise ValueError(
                f"{count:,} rounds of {k} centers with {dims} coordinates are past the limit of "
                f"{_COORDINATES:,} recorded numbers. Choose a smaller k, or fewer rounds or "
                "coordinates."
            )
        # Imported now, or the import would count in the time of the first learner to move a center.
        import_module("scipy.optimize")
        self._problem, self._count = problem, count
        self.learners = make_learners(specs, problem)
        self.recorders = [Recorder(problem) for _ in specs]
        self.rounds = self._points = 0

    def play(self, round_: Round) -> None:
        """Have all learners pay for a round of more than k distinct points, and then learn it."""
        # Points are numbered as they arrive, since a site's row depends on the rounds to come.
        first, self._points = self._points, self._points + len(round_.sites)
        round_ = round_._replace(sites=np.arange(first, self._points))
        pairs = list(zip(self.learners, self.recorders, strict=True))
        if self.rounds > 0:
            for learner, recorder in pairs:
                recorder.costs.append(cost_of(learner.centers, round_, self._problem.metric))

        histories: dict[
            int, MassHistory
        ] = {}  # learners that hold one array of mass record it once
        for learner, recorder in pairs:
            start = working_clock()
            learner.learn(round_)
            recorder.seconds += working_clock() - start + seconds_saved(learner)
            snapshot = snapshot_of(learner)
            if snapshot.mass and recorder.mass is None:
                history = MassHistory(self._problem.k, self._count)
                recorder.mass = histories.setdefault(id(snapshot.mass.amounts), history)
            recorder.add(self.rounds, learner.centers, snapshot)
        self.rounds += 1

    def tracks(self, workload: Workload) -> tuple[Track, ...]:
        """A `Track` for each learner, once all of this workload's rounds have been played."""
        site_of = np.concatenate([round_.sites for round_ in workload.rounds])
        histories = {recorder.mass for recorder in self.recorders}
        masses = {each: each and each.matrix(site_of, len(workload.sites)) for each in histories}
        return tuple(recorder.track(masses[recorder.mass]) for recorder in self.recorders)


def track_learners(
    workload: Workload, problem: Problem, specs: Sequence[LearnerSpec], progress: Progress = quiet
) -> tuple[Track, ...]:
    """Run learners over a workload, and return a `Track` for each of `specs`, in order.

    Every round must have more than k distinct points, as `Workload.joined` ensures.
    """
    loop = OnlineLoop(workload, problem, specs)
    for t, round_ in enumerate(workload.rounds):
        progress("Learning", t / len(workload.rounds))
        loop.play(round_)
    return loop.tracks(workload)
