"""Studies on the pages: the library's designs and scores, with the runs from the pages' cache."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from learnmedian.dashboard.state import cache, link
from learnmedian.dashboard.state.meter import prefixing
from learnmedian.dashboard.state.settings import UPLOAD, spec_of
from learnmedian.evaluation.batch import run_many
from learnmedian.evaluation.exports.snippets import SCENARIO_FILE
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import SCENARIO, TABLE, Settings
from learnmedian.studies.design import Design, make_design
from learnmedian.studies.results import Study
from learnmedian.studies.scoring import Score, score_case
from learnmedian.studies.subjects import Subject
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import from_link


def subjects() -> dict[str, Subject]:
    """All that can be studied, by its name in the URL."""
    own = {}
    if scenario := link.text("scenario"):
        with suppress(ValueError):  # a damaged one is not offered
            from_link(scenario)
            own[SCENARIO] = Subject("Your scenario", SCENARIO, scenario, files=(SCENARIO_FILE,))
    if TABLE in st.session_state:
        upload = st.session_state[UPLOAD]
        files = tuple(each.name for each in upload.sources)
        own[TABLE] = Subject(upload.name, TABLE, table=st.session_state[TABLE], files=files)
    return own | {name: Subject(name, name) for name in (*PRESETS, *WORKLOADS)}


def study_of(
    settings: Settings,
    learners: Sequence[str],
    seeds: int,
    switches: int = 0,
    vary: Mapping[str, Sequence[Any]] = {},
) -> Study:
    """Run the study of a page's own settings, with this many seeds from its seed on."""
    subject = subjects()[settings.workload]
    if settings.scenario:  # which may be the link's scenario at another speed
        subject = replace(subject, scenario=settings.scenario)
    fixed = {"k": settings.k, **dict(settings.shape), **settings.options.changed}
    fixed = {name: value for name, value in fixed.items() if name not in vary}
    chosen = [each.seed for each in settings.with_seeds(seeds)]
    specs = list(map(spec_of, learners))
    design = make_design([subject], specs, vary, fixed, chosen, switches=switches)
    tasks = {(n, seed): [(design, n, seed)] for n in range(len(design.cases)) for seed in chosen}
    with prefixing() as set_prefix:
        scores = run_many(scores_of, tasks, progress=set_prefix)
    return Study(design, {key: each for key, (each,) in scores.items()})


def scores_of(design: Design, index: int, seed: int) -> dict[str, Score]:
    """Each learner's score in one run of a design. It stays cached long after its run has gone."""
    case = design.cases[index]
    settings = replace(case.settings, seed=seed)

    def run_of(names: Sequence[str]) -> Run:
        (name,) = names
        track = cache.get_track(settings, name, design.given_to(name, case), design.time_limit)
        empty = cache.get_compared(settings, [], design.switches)
        return replace(empty, learners=(name,), records=(track,))

    def score(name: str) -> Score:
        return score_case(run_of, [name])[name]._replace(curves=None)

    def key(name: str) -> tuple[object, ...]:
        return (
            "score",
            name,
            design.switches,
            design.time_limit,
            *design.given_to(name, case).items(),
        )

    return {n: cache.derived(settings, key(n), partial(score, n)) for n in design.names}
