"""`learnmedian study`."""

import argparse
import json
from collections.abc import Sequence
from typing import Any

from learnmedian.api.arguments import specs_of
from learnmedian.api.studies import Results, prepare_study_folder
from learnmedian.cli.flags import given_options, given_reading
from learnmedian.cli.sources import is_table, refuse_reading
from learnmedian.cli.terminal import (
    learners_printing_aside,
    progress_bar,
    say,
    say_where_the_report_is,
)
from learnmedian.core.base import Progress
from learnmedian.evaluation.batch import check_jobs
from learnmedian.evaluation.exports.files import records
from learnmedian.evaluation.studies import words
from learnmedian.evaluation.studies.design import (
    Design,
    Subject,
    make_design,
    parameter_of,
    subjects_of,
)
from learnmedian.evaluation.studies.exports import to_text
from learnmedian.evaluation.studies.scoring import score_design
from learnmedian.learners.catalog import LEARNERS, USUAL_LEARNERS
from learnmedian.learners.plugins import learner_named
from learnmedian.tables.reader import read_table


def main(arguments: argparse.Namespace) -> None:
    """Run the study, and print and write its results."""
    jobs = check_jobs(arguments.jobs, "--jobs")
    with progress_bar() as progress, learners_printing_aside():
        progress("Reading", 0)
        design = _design(arguments, progress)
        if arguments.out:  # fail now, and not after the work, if the results have nowhere to go
            prepare_study_folder(arguments.out, design)
        results = Results(design, score_design(design, jobs, progress))
    if not any(row.best for row in results.rows):
        raise ValueError(" ".join(words.failures(results)))
    if arguments.out:
        results.save(arguments.out)
        say_where_the_report_is(arguments.out)
    for note in results.notes:
        say(note)
    if arguments.json:
        tables = results.summary(), results.to_frame(), results.failures
        summary, runs, failures = map(records, tables)
        facts = {"summary": summary, "runs": runs, "failures": failures}
        print(json.dumps({"headline": words.headline(results), **facts}))
    else:
        print(words.headline(results), to_text(results), sep="\n\n")


def _design(arguments: argparse.Namespace, progress: Progress) -> Design:
    named = list(dict.fromkeys([*arguments.addresses, *arguments.learner]))
    if not set(named) & set(LEARNERS):
        named = [*USUAL_LEARNERS, *named]
    specs = specs_of([learner_named(name) for name in named], 0)
    addresses = {name.rpartition(":")[2]: name for name in named if name not in LEARNERS}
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
    return make_design(subjects, specs, vary, fixed, arguments.seeds, addresses)


def _values(flag: str, pairs: Sequence[str], subjects: Sequence[Subject]) -> dict[str, list[Any]]:
    """The parsed values of each NAME=V1,V2. A name may be spelled like its flag, with hyphens."""
    values: dict[str, list[Any]] = {}
    for pair in pairs:
        name, _, texts = pair.partition("=")
        if not texts:
            raise ValueError(f"{flag} needs a name, = and values, as in rounds=40. Not {pair!r}.")
        parameter = parameter_of(subjects, name.replace("-", "_"))
        parsed = (parameter.parse(text.strip()) for text in texts.split(","))
        values.setdefault(parameter.name, []).extend(parsed)
    return values
