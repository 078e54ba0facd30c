"""`learnmedian study`."""

import argparse
import json
from collections.abc import Sequence
from typing import Any

from learnmedian.api.arguments import ALL, study_specs
from learnmedian.api.studies import Results, prepare_study_folder
from learnmedian.cli.flags import given_options, given_reading
from learnmedian.cli.sources import is_table, refuse_reading
from learnmedian.cli.terminal import (
    learners_printing_aside,
    progress_bar,
    say,
    say_where_the_report_is,
    show,
)
from learnmedian.core.base import Progress
from learnmedian.evaluation.batch import check_jobs
from learnmedian.evaluation.exports.files import records
from learnmedian.learners.catalog import LEARNERS, USUAL_LEARNERS
from learnmedian.learners.plugins import learners_named
from learnmedian.studies import notes
from learnmedian.studies.design import Design, make_design, refuse_idle
from learnmedian.studies.headline import headline
from learnmedian.studies.running import INTERRUPTED, run_design
from learnmedian.studies.subjects import OwnParameter, Subject, subjects_of
from learnmedian.studies.tables import to_text
from learnmedian.tables.reader import read_table


def main(arguments: argparse.Namespace) -> None:
    """Run the study, and print and write its results, also if it is stopped before its end."""
    jobs = check_jobs(arguments.jobs, "--jobs")
    with progress_bar() as progress, learners_printing_aside():
        progress("Reading", 0)
        design = _design(arguments, progress)
        if arguments.out:  # fail now, and not after the work, if the results have nowhere to go
            prepare_study_folder(arguments.out, design)
        results = Results.of(run_design(design, jobs, progress))
    if not any(row.best for row in results.rows):
        raise ValueError(" ".join(notes.failures(results)))
    for note in results.notes:
        say(note)
    if arguments.json:
        tables = results.summary(), results.to_frame(), results.failures, results.ranking()
        facts = dict(
            zip(("summary", "runs", "failures", "ranking"), map(records, tables), strict=True)
        )
        whole = {"headline": headline(results), **facts, "complete": results.is_complete}
        show(json.dumps(whole))
    else:
        show(headline(results), to_text(results))
    if arguments.out:
        results.save(arguments.out)
        say_where_the_report_is(arguments.out)
    if why := results.why_stopped:
        raise KeyboardInterrupt if why == INTERRUPTED else ValueError(why)


def _design(arguments: argparse.Namespace, progress: Progress) -> Design:
    named = [*arguments.addresses, *arguments.learner]
    if not set(named) & {ALL, *LEARNERS}:
        named = [*USUAL_LEARNERS, *named]
    specs = study_specs(
        learners_named(n for each in named for n in (LEARNERS if each == ALL else [each]))
    )
    reading, tables = given_reading(arguments), list(filter(is_table, arguments.sources))
    if not tables:
        refuse_reading(reading)
    sources = [
        read_table(s, progress=progress, **reading) if s in tables else s for s in arguments.sources
    ]
    subjects = subjects_of(sources or None)
    vary = _values("--vary", arguments.vary, subjects)
    fixed = given_options(arguments)
    for name, (value, *more) in _values("--set", arguments.set, subjects).items():
        if more:
            raise ValueError(f"--set takes one value of {name}. For several, use --vary.")
        fixed[name] = value
    if arguments.k is not None:
        fixed["k"] = arguments.k
    rest = {"time_limit": arguments.time_limit, "switches": arguments.switches}
    design = make_design(subjects, specs, vary, fixed, arguments.seeds, **rest)
    refuse_idle(design)
    return design


def _values(flag: str, pairs: Sequence[str], subjects: Sequence[Subject]) -> dict[str, list[Any]]:
    """The parsed values of each NAME=V1,V2. A name may be spelled like its flag, with hyphens."""
    values: dict[str, list[Any]] = {}
    for pair in pairs:
        name, _, texts = pair.partition("=")
        if not texts:
            raise ValueError(f"{flag} needs a name, = and values, as in rounds=40. Not {pair!r}.")
        name = name.replace("-", "_")
        known = (each.parameters[name] for each in subjects if name in each.parameters)
        parameter = next(known, OwnParameter(name))  # `make_design` checks that a learner has it
        values.setdefault(name, []).extend(parameter.parse(e.strip()) for e in texts.split(","))
    return values
