"""`learnmedian reproduce`."""

import argparse
import json

from learnmedian.cli.terminal import progress_bar, say, say_where_the_report_is, show
from learnmedian.evaluation.batch import Checkpoints, check_jobs
from learnmedian.evaluation.exports.files import to_csv
from learnmedian.evaluation.exports.folders import prepare_folder, write_result
from learnmedian.evaluation.reproduction.experiments import EXPERIMENTS
from learnmedian.evaluation.reproduction.results import comparison, curves_table, reproduce
from learnmedian.evaluation.warmup import warm_up


def main(arguments: argparse.Namespace) -> None:
    """Run the experiments, and write their report."""
    from learnmedian.display.reports import reproduction_page

    jobs = check_jobs(arguments.jobs, "--jobs")
    experiments = [each.quick() if arguments.quick else each for each in EXPERIMENTS]
    folder = arguments.out
    prepare_folder(folder / "parts")
    with progress_bar() as progress:
        warm_up()  # once here, and not once in each worker
        results = reproduce(experiments, jobs, Checkpoints(folder / "parts", say), progress)
    table = comparison(experiments, results)
    show(table.to_string(index=False, na_rep="", float_format="{:.3f}".format))
    makers = {
        "results.json": lambda: json.dumps(results, separators=(",", ":")).encode() + b"\n",
        "summary.csv": lambda: to_csv(table),
        "curves.csv": lambda: to_csv(curves_table(results)),
        "report.html": lambda: reproduction_page(experiments, results, arguments.quick).encode(),
    }
    write_result(folder, makers)
    say_where_the_report_is(folder)
