"""Steering: the real learners play each round as the browser sends the cluster's place in it."""

import threading
from collections.abc import Callable, Mapping, Sequence

from learnmedian.core.problem import Problem
from learnmedian.display.figures.lab import lab_patch
from learnmedian.evaluation.provisional import PlayedRound, committed_mass, from_recorders
from learnmedian.evaluation.resuming import ResumableLoop
from learnmedian.evaluation.tracks import Recorder
from learnmedian.workloads.workload import Workload

Way = list[list[float]]
"""(round, x, y) for each frame that has been steered."""


class Steering:
    """One drag of a cluster while the run plays.

    The points come from the scenario that would be saved if the visitor let go now. So a replay
    shows the same points as the drag did.

    Args:
        drag: an id that the browser has given the drag.
        workload_for: gives the workload in which the cluster has been led along a way.
        loops: by the names of their learners, and ready to play the first steered round.
        learners: the learners to report.
        mass: how to draw their mass, as in `lab_patch`.
    """

    def __init__(
        self,
        drag: str,
        workload_for: Callable[[Way], Workload],
        problem: Problem,
        loops: Mapping[tuple[str, ...], ResumableLoop],
        learners: Sequence[str],
        mass: str,
    ) -> None:
        self.drag = drag
        self._workload_for, self._problem = workload_for, problem
        self._loops, self._learners, self._mass = dict(loops), learners, mass
        self._played: list[PlayedRound] = []
        self._lock = threading.Lock()  # a run that is being stopped overlaps with the next

    def answer(self, way: Way, known: int) -> bytes:
        """Play the frames of `way` that are new, and return a patch of all but the first `known`.

        Asking again gives the same answer. A `ValueError` means that steering cannot go on.
        """
        workload = self._workload_for(way)
        with self._lock:
            # If a learner fails in mid-round, `_loops` stays empty, so its half-updated state is
            # never used.
            loops, self._loops = self._loops, {}
            for t, *_ in way[len(self._played) :]:
                if not loops:
                    raise ValueError("The steering was interrupted. Grab the cluster again.")
                self._played.append(self._play(loops, workload, int(t)))
            self._loops = loops
            return lab_patch(self._played[known : len(way)], workload, self._problem, self._mass)

    def end(self) -> None:
        """Save checkpoints, so that the full run resumes from the learners' present state."""
        with self._lock:
            for each in self._loops.values():
                each.save()
            self._loops = {}

    def _play(
        self, loops: Mapping[tuple[str, ...], ResumableLoop], workload: Workload, t: int
    ) -> PlayedRound:
        recorders: dict[str, Recorder] = {}
        masses = {}
        for names, each in loops.items():
            each.advance(workload, t)  # a long run has rounds between its frames
            for name, learner in zip(names, each.loop.learners, strict=True):
                if name in self._learners and (mass := committed_mass(learner)):
                    masses[name] = mass
            each.advance(workload, t + 1)
            recorders |= dict(zip(names, each.loop.recorders, strict=True))
        shown = {name: recorders[name] for name in self._learners}
        return from_recorders(workload.rounds[t], self._problem, shown, masses)
