"""`learnmedian reproduce`."""

import argparse
import json

from learnmedian._base import check_whole
from learnmedian.cli.terminal import progress_bar, say
from learnmedian.exports.columns import to_csv
from learnmedian.exports.folder import prepare_folder
from learnmedian.reproduction.experiments import EXPERIMENTS
from learnmedian.reproduction.results import comparison, curves_table, reproduce
from learnmedian.warmup import warm_up


def main(arguments: argparse.Namespace) -> None:
    """Run the experiments, and write their report."""
    from learnmedian.dashboard.offline_pages import report_page

    jobs = -1 if arguments.jobs == -1 else check_whole("--jobs", arguments.jobs, 1, 256)
    experiments = [each.quick() if arguments.quick else each for each in EXPERIMENTS]
    folder = arguments.out
    prepare_folder(folder / "parts")
    with progress_bar() as progress:
        warm_up()  # once here, and not once in each worker
        results = reproduce(experiments, jobs, folder / "parts", progress, say)
    table = comparison(experiments, results)
    (folder / "results.json").write_text(json.dumps(results, separators=(",", ":")) + "\n")
    (folder / "summary.csv").write_bytes(to_csv(table))
    (folder / "curves.csv").write_bytes(to_csv(curves_table(results)))
    (folder / "report.html").write_text(
        report_page(experiments, results, arguments.quick), encoding="utf-8"
    )
    print(table.to_string(index=False, na_rep="", float_format="{:.3f}".format))
    say(f"Wrote {folder / 'report.html'} and the tables beside it.")
