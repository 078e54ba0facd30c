"""`learnmedian stress`."""

import argparse
import json
from math import isfinite
from urllib.parse import urlencode

from learnmedian.api.studies import stress
from learnmedian.cli.flags import given_options
from learnmedian.cli.terminal import learners_printing_aside, progress_bar, say, show
from learnmedian.evaluation.batch import check_jobs
from learnmedian.evaluation.exports.folders import prepare_file
from learnmedian.learners.plugins import learners_named
from learnmedian.studies.search import describe_scenario

_LAB = "http://localhost:8501/Drift_lab?"


def main(arguments: argparse.Namespace) -> None:
    """Search, and print and write what was found."""
    options, jobs = given_options(arguments), check_jobs(arguments.jobs, "--jobs")
    if arguments.out:  # fail now, and not after the work, if the scenario has nowhere to go
        prepare_file(arguments.out, "hard.json")
    with progress_bar() as progress, learners_printing_aside():
        learner, *others = learners_named([arguments.learner])
        if others:
            raise ValueError("stress takes one learner. Name one file of that folder.")
        hard = stress(learner, arguments.k, arguments.seed, jobs=jobs, progress=progress, **options)
    for note in hard.notes:
        say(note)
    if hard.crashes:
        say(f"To see that error: {_LAB}{urlencode(hard.link(hard.crashes[0]))}")
    link = _LAB + urlencode(hard.link())
    if arguments.json:
        excess = hard.excess if isfinite(hard.excess) else None
        facts = {"learner": hard.learner, "rival": hard.rival, "excess": excess}
        show(json.dumps(facts | {"sure": hard.is_sure, "scenario": hard.scenario, "link": link}))
    else:
        where = f"While the dashboard runs, this opens it in the Drift lab:\n{link}"
        show(f"{hard}\n{describe_scenario(hard.scenario)}", where)
    if arguments.out:
        hard.save(arguments.out)
        say(f"Wrote the scenario to {arguments.out}.")
