"""`learnmedian run`."""

import argparse
import json
import os
import re
import sys
from contextlib import redirect_stdout
from pathlib import Path

from learnmedian.api import FILES, run
from learnmedian.cli.flags import given_options, given_reading
from learnmedian.cli.terminal import progress_bar, say
from learnmedian.core.options import DEFAULT_LEARNER, Options
from learnmedian.core.parameters import check_values
from learnmedian.core.text import number
from learnmedian.evaluation.exports.files import prepare_folder
from learnmedian.evaluation.exports.tables import fixed_centers_table, next_centers_table
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import make_workload
from learnmedian.evaluation.summary import describe_scoring, summarise
from learnmedian.learners.catalog import LEARNERS
from learnmedian.learners.plugins import load_learner
from learnmedian.tables.reader import read_table
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.workload import Workload


def main(arguments: argparse.Namespace) -> None:
    """Score the learners, and print and write the results."""
    recipe = WORKLOADS.get(arguments.sources[0])
    k = (recipe.default_k if recipe else 3) if arguments.k is None else arguments.k
    options = given_options(arguments)
    Options(**options).check(k)
    named = dict.fromkeys([*arguments.addresses, *arguments.learner] or [DEFAULT_LEARNER])
    with progress_bar() as progress, redirect_stdout(sys.stderr):  # a user's learner may print
        learners = [_learner(name) for name in named]
        progress("Reading", 0)
        workload = _workload(arguments, k)
        if arguments.out:  # fail now, and not after the work, if the results have nowhere to go
            prepare_folder(arguments.out, FILES, map(Path, arguments.sources))
        result = run(workload, k, learners, arguments.seed, progress=progress, **options)
        if arguments.out:
            result.save(arguments.out, progress)
    for note in result.notes:
        say(note)
    print(json.dumps(facts(result)) if arguments.json else report(result))


def _learner(name: str) -> str | tuple[str, object]:
    if name not in LEARNERS and ":" not in name:
        raise ValueError(
            f"--learner has an invalid choice: {name!r}. Choose from {', '.join(LEARNERS)}, or "
            "give one of your own as mine.py:Mine."
        )
    return name if name in LEARNERS else load_learner(name)


def _workload(arguments: argparse.Namespace, k: int) -> Workload:
    source, *more = arguments.sources
    recipe = WORKLOADS.get(source)
    flags = given_reading(arguments)
    if not recipe and not os.path.exists(source):
        raise ValueError(
            f"{source} is neither a file nor a workload. `learnmedian list` names the workloads."
        )
    if not recipe and not _is_scenario(Path(source)):
        if arguments.set:
            raise ValueError("--set is for built-in workloads. Leave it out for a table.")
        return read_table([Path(each) for each in arguments.sources], **flags)
    if more:
        raise ValueError(f"Only tables can be read together, and {source} is none. Give it alone.")
    if flags:
        raise ValueError(
            f"--{next(iter(flags)).replace('_', '-')} is for tables. Leave it out for {source}."
        )
    known = {each.name: each for each in recipe.parameters} if recipe else {}
    pairs = (setting.partition("=")[::2] for setting in arguments.set)
    values = {name: known[name].parse(text) if name in known else text for name, text in pairs}
    check_values(list(known.values()), values, f"{source}: ")
    return make_workload(source, k, arguments.seed, **values)


def _is_scenario(path: Path) -> bool:
    """Whether a file is a scenario, and not a JSON table, judging by its first bytes."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    is_table = re.search(rb'\}\s*\n\{|"(?!clusters|effects)\w+"\s*:\s*\[\s*\{', head)
    return bool(re.match(rb'\{.*"(version|clusters|effects)"\s*:', head, re.S) and not is_table)


def facts(result: Run) -> dict[str, object]:
    """The dict that `--json` prints: the run's size, each learner's final scores, and centers."""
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
        "next_centers": {
            name: restore(centers).tolist() for name, centers in result.next_centers.items()
        },
    }


def report(result: Run) -> str:
    """The text that `learnmedian run` prints: the scores and, if a table was read, the centers."""
    width = max(16, *map(len, result.learners)) + 2
    lines = [
        f"{result.length:,} rounds, {len(result.workload.sites):,} sites, k = {result.k}",
        *filter(None, [describe_scoring(result.options)]),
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
