"""Running a study a second at a time, so that the page can show each result and be stopped.

The runs are those of Compare, from the same cache and through the same queue.
"""

from dataclasses import dataclass, field
from time import monotonic

import streamlit as st

from learnmedian.dashboard.state import cache
from learnmedian.dashboard.state.meter import postpone
from learnmedian.dashboard.state.studies import scores_of
from learnmedian.evaluation.batch import run_each
from learnmedian.studies.design import Design
from learnmedian.studies.manifest import hashes_of_learners
from learnmedian.studies.results import Study
from learnmedian.studies.running import INTERRUPTED
from learnmedian.studies.scoring import Scores

_SLICE = 1.5  # seconds of work between two drawings of the page
# The most that the page takes, counted once for each learner and seed. Either is a few minutes.
_MOST_ROUNDS, _MOST_POINTS = 250_000, 10_000_000


@dataclass
class Job:
    """A visitor's study and the scores so far. `key` says which study it is."""

    key: object
    design: Design
    scores: Scores = field(default_factory=dict)
    is_stopped: bool = False

    @property
    def study(self) -> Study:
        """The results so far."""
        why_stopped = INTERRUPTED if self.is_stopped else ""
        return Study(self.design, dict(self.scores), why_stopped, hashes_of_learners(self.design))

    def advance(self) -> None:
        """Make runs for a moment. Every case gets its first seed before any gets its second."""
        design, end = self.design, monotonic() + _SLICE
        postpone(2 * _SLICE)
        runs = ((index, seed) for seed in design.seeds for index in range(len(design.cases)))
        left = [each for each in runs if each not in self.scores]
        for position, scores in run_each(scores_of, [(design, *each) for each in left]):
            self.scores[left[position]] = scores
            if monotonic() > end:
                return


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
