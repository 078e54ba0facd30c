"""`learnmedian run`."""

import argparse
import json
from pathlib import Path

from learnmedian.api.drift import changes
from learnmedian.api.runs import FILES, run
from learnmedian.change_points import words as change_words
from learnmedian.cli.flags import given_options, given_reading
from learnmedian.cli.sources import open_sources, usual_k
from learnmedian.cli.terminal import learners_printing_aside, progress_bar, say, show
from learnmedian.core.options import DEFAULT_LEARNER, Options
from learnmedian.core.text import number
from learnmedian.evaluation.exports.folders import prepare_folder
from learnmedian.evaluation.exports.tables import fixed_centers_table, next_centers_table
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import describe_scoring, summarise
from learnmedian.learners.plugins import learners_named
from learnmedian.workloads.workload import Workload


def main(arguments: argparse.Namespace) -> None:
    """Score the learners, and print and write the results."""
    k = usual_k(arguments.sources[0]) if arguments.k is None else arguments.k
    options = given_options(arguments)
    Options(**options).check(k)
    named = dict.fromkeys([*arguments.addresses, *arguments.learner] or [DEFAULT_LEARNER])
    with progress_bar() as progress, learners_printing_aside():
        learners = learners_named(named)
        progress("Reading", 0)
        reading = given_reading(arguments)
        workload = open_sources(
            arguments.sources, k, arguments.seed, reading, arguments.set, progress
        )
        if arguments.out:  # fail now, and not after the work, if the results have nowhere to go
            prepare_folder(arguments.out, FILES, map(Path, arguments.sources))
        result = run(workload, k, learners, arguments.seed, progress=progress, **options)
    for note in result.notes:
        say(note)
    show(json.dumps(facts(result, workload)) if arguments.json else report(result, workload))
    if arguments.out:
        with progress_bar() as progress:
            result.save(arguments.out, progress)
        say(f"Wrote the replay and the tables into {arguments.out}.")


def facts(result: Run, workload: Workload) -> dict[str, object]:
    """The dict that `--json` prints: the run's size, each learner's final scores, and centers.

    `workload` is the run's before any rounds were joined, as in `report`.
    """
    restore = result.workload.about.source.restore
    summary, hindsight = summarise(result), result.hindsight
    return {
        "rounds": result.length,
        "sites": len(result.workload.sites),
        "k": result.k,
        "seed": result.seed,
        "objective": result.options.objective,
        **{
            key: {name: row[key] for name, row in summary.items()}
            for key in ("ratio", "regret", "served", "moved")
        },
        "hindsight": {
            "cost": hindsight.cost,
            "lower_bound": hindsight.lower_bound,
            "proven": hindsight.proven,
            "centers": restore(result.workload.sites[hindsight.centers]).tolist(),
        },
        "optima": result.optima.status,
        "changes": (found := changes(workload)).to_dict("records"),
        "drift": found.attrs["summary"],
        "next_centers": {
            name: restore(centers).tolist() for name, centers in result.next_centers.items()
        },
    }


def report(result: Run, workload: Workload) -> str:
    """The text that `learnmedian run` prints: any changes, the scores, and a table's centers."""
    width = max(16, *map(len, result.learners)) + 2
    lines = [
        f"{result.length:,} rounds, {len(result.workload.sites):,} sites, k = {result.k}",
        *filter(None, [describe_scoring(result.options)]),
        *change_words.sentences(workload),
        result.optima.status,
        f"\n{'learner':<{width}}{'ratio':>10}{'regret':>14}{'center changes':>16}"
        f"{'distance served':>18}{'distance moved':>17}",
    ]
    for name, row in summarise(result).items():
        changes = "" if row["changes"] is None else f"{row['changes']:,}"
        moved = "" if row["moved"] is None else number(row["moved"])
        lines.append(
            f"{name:<{width}}{row['ratio']:>10,.3f} {row['regret']:>13,.1f}{changes:>16}"
            f" {number(row['served']):>17} {moved:>16}".rstrip()
        )
    tables = {
        "Centers for the next round": next_centers_table(result),
        "Best fixed centers (hindsight OPT)": fixed_centers_table(result),
    }
    for title, table in tables.items():
        if result.workload.about.source.choices and len(table):
            lines += [f"\n{title}", table.to_string(index=False, max_cols=10)]
    return "\n".join(lines)
