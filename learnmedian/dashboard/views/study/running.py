"""Running a study a second at a time, so that the page can show each result and be stopped.

The runs are those of Compare, from the same cache and through the same queue.
"""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from time import monotonic

import streamlit as st

from learnmedian.dashboard.state import cache, marks
from learnmedian.dashboard.state.meter import postpone
from learnmedian.dashboard.state.studies import scores_of
from learnmedian.evaluation.batch import run_each
from learnmedian.studies.design import Design
from learnmedian.studies.manifest import hashes_of_learners
from learnmedian.studies.results import Study
from learnmedian.studies.running import INTERRUPTED
from learnmedian.studies.scoring import Scores

_STOPPED = "stopped"
_SLICE = 1.5  # seconds of work between two drawings of the page
# The page's limits, summed over cases, learners and seeds. Either one takes a few minutes.
_MOST_ROUNDS, _MOST_POINTS = 250_000, 10_000_000


@dataclass
class Job:
    """A visitor's study and the scores so far. `key` says which study it is.

    If the study was stopped, the URL has the number of its runs by then. So it shows the same
    runs after a reload, and when the visitor comes back to it.
    """

    key: object
    design: Design
    scores: Scores = field(default_factory=dict)

    @property
    def runs(self) -> list[tuple[int, int]]:
        """The case and seed of each run to make. Every case gets one seed before any gets two."""
        design = self.design
        runs = [(index, seed) for seed in design.seeds for index in range(len(design.cases))]
        return runs[: marks.get(_STOPPED, self._description)]

    @property
    def is_stopped(self) -> bool:
        """Whether the visitor stopped the study, and the runs until then are all here."""
        is_marked = marks.get(_STOPPED, self._description) is not None
        return is_marked and self.scores.keys() >= set(self.runs)

    @property
    def study(self) -> Study:
        """The results so far."""
        scores = {run: self.scores[run] for run in self.runs if run in self.scores}
        why_stopped = INTERRUPTED if self.is_stopped else ""
        return Study(self.design, scores, why_stopped, hashes_of_learners(self.design))

    def stop(self) -> None:
        """Make no more runs."""
        marks.put(_STOPPED, self._description, len(self.scores.keys() & set(self.runs)))

    def go_on(self) -> None:
        """Undo `stop`."""
        marks.put(_STOPPED, self._description, None)

    def advance(self) -> None:
        """Make runs for a moment."""
        end, left = monotonic() + _SLICE, [each for each in self.runs if each not in self.scores]
        postpone(2 * _SLICE)
        for position, scores in run_each(scores_of, [(self.design, *each) for each in left]):
            self.scores[left[position]] = scores
            if monotonic() > end:
                return

    @cached_property
    def _description(self) -> object:
        """What tells this study from others, and is the same after a reload."""
        design = self.design
        rounds = [each for one in design.subjects if one.table for each in one.table.rounds]
        points = hashlib.sha256(b"".join(e.points.tobytes() + e.weights.tobytes() for e in rounds))
        links = [case.settings.link for case in design.cases]
        return design.names, design.seeds, links, len(rounds), points.hexdigest()


def job_for(design: Design) -> Job:
    """The session's job for this design, which is a new one if the design has changed."""
    key = design.names, design.seeds, [(c.subject.table, c.settings) for c in design.cases]
    job: Job | None = st.session_state.get("study")
    if job is None or job.key != key:
        job = st.session_state["study"] = Job(key, design)
    job.design = design  # the same runs may be labelled in another way
    return job


def excess_of(design: Design) -> str:
    """Why the study is too large for the page, or "" if it is not."""
    repeats, rounds, points = len(design.seeds) * len(design.names), 0, 0
    for case in design.cases:
        try:
            played = cache.get_workload(case.settings).rounds
        except ValueError:  # its cells will say why
            continue
        rounds += repeats * len(played)
        points += repeats * sum(len(each.sites) for each in played)
        for count, most, noun in (
            (rounds, _MOST_ROUNDS, "rounds"),
            (points, _MOST_POINTS, "points"),
        ):
            if count > most:
                return f"over {most:,} {noun}, counting each learner and seed"
    return ""
