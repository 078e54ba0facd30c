"""Running a study a second at a time, so that the page can show each result and be stopped.

The runs are those of Compare, from the same cache and through the same queue.
"""

from dataclasses import dataclass, field, replace
from functools import partial
from time import monotonic

import streamlit as st

from learnmedian.dashboard.state import cache
from learnmedian.dashboard.state.meter import postpone
from learnmedian.evaluation.batch import run_each
from learnmedian.evaluation.settings import Settings
from learnmedian.evaluation.studies.design import Design
from learnmedian.evaluation.studies.results import Study
from learnmedian.evaluation.studies.scoring import Score, Scores, score_of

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
        return Study(self.design, dict(self.scores))

    def advance(self) -> None:
        """Make runs for a moment. Every case gets its first seed before any gets its second."""
        cases, names, end = self.design.cases, self.design.names, monotonic() + _SLICE
        postpone(2 * _SLICE)
        runs = ((index, seed) for seed in range(self.design.seeds) for index in range(len(cases)))
        left = [each for each in runs if each not in self.scores]
        tasks = [(replace(cases[index].settings, seed=seed), names) for index, seed in left]
        for position, scores in run_each(_scores, tasks):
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
    repeats, rounds, points = design.seeds * len(design.names), 0, 0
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


def _scores(settings: Settings, names: tuple[str, ...]) -> dict[str, Score]:
    # A score is small, so it stays cached long after its run has gone.
    return {n: cache.derived(settings, ("score", n), partial(_score, settings, n)) for n in names}


def _score(settings: Settings, name: str) -> Score:
    try:
        return score_of(cache.get_run(settings, [name]), name)
    except ValueError as error:
        return Score(error=str(error))
