"""`learnmedian run`."""

import argparse
import json
import os
import re
import sys
from contextlib import redirect_stdout
from dataclasses import fields
from pathlib import Path
from typing import Any

from learnmedian.api import FILES, run
from learnmedian.choices import DEFAULT_LEARNER
from learnmedian.cli import table_flags
from learnmedian.cli.report import facts, report
from learnmedian.cli.terminal import progress_bar, say
from learnmedian.exports.folder import prepare_folder
from learnmedian.lookup import make_workload
from learnmedian.online.catalog import LEARNERS
from learnmedian.plugins import load_learner
from learnmedian.problem import Options, parse_period
from learnmedian.tables.reader import read_table
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.parameters import check_values
from learnmedian.workloads.workload import Workload


def main(arguments: argparse.Namespace) -> None:
    """Score the learners, and print and write the results."""
    recipe = WORKLOADS.get(arguments.sources[0])
    k = (recipe.default_k if recipe else 3) if arguments.k is None else arguments.k
    options = _options(arguments)
    Options(**options).check(k)
    named = dict.fromkeys([*arguments.guests, *arguments.learner] or [DEFAULT_LEARNER])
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


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those that were given."""
    names = {field.name for field in fields(Options)}
    options = {name: value for name, value in vars(arguments).items() if name in names}
    return options | ({"period": parse_period(options["period"])} if "period" in options else {})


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
    flags = table_flags.given(arguments)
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
    """One JSON object that has a scenario's fields, and does not wrap a list of records."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    is_table = re.search(rb'\}\s*\n\{|"(?!clusters|effects)\w+"\s*:\s*\[\s*\{', head)
    return bool(re.match(rb'\{.*"(version|clusters|effects)"\s*:', head, re.S) and not is_table)
