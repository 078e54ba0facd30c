"""Every command's flags. Nothing here may import a library, so that `--help` answers at once."""

import argparse
import csv
import os
import re
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path
from typing import Any, NoReturn

from learnmedian._version import __version__
from learnmedian.core.options import DEFAULT_LEARNER, GROUPS, OPTIONS
from learnmedian.core.parameters import Parameter, Switch
from learnmedian.core.text import as_text
from learnmedian.tables.options import ARGUMENTS, SITE_READING, ReadOptions

PLAN_READING: dict[str, Any] = {"strays": "drop"}
"""The arguments of `read_table` for which `learnmedian plan` has other defaults."""


def parser() -> argparse.ArgumentParser:
    """The parser. Its result's `command` names the module in this folder whose `main` to call."""
    top = _Parser(
        prog="learnmedian", description="Online k-median. With no command, opens the dashboard."
    )
    top.add_argument("--version", action="version", version=__version__)
    top.set_defaults(command="serve")
    _serve(top)
    commands = top.add_subparsers(title="commands")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=summary)
        own.set_defaults(command=name)
        return own

    command("list", "list the workloads and learners")
    _run(command("run", "score learners on a workload, table or scenario, and say when it changed"))
    _study(command("study", "rank learners over workloads, settings and seeds"))
    _stress(command("stress", "search for a scenario on which a learner falls behind"))
    _plan(command("plan", "choose depots, or any centers, for a table of orders"))
    _changes(command("changes", "list when the demand in a table changed"))
    _reproduce(command("reproduce", "run the paper's experiments"))
    _site(command("site", "write the course as a static web site"))
    return top


def given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options of a run that were given as flags, parsed and checked."""
    texts = {name: getattr(arguments, name, None) for name in OPTIONS}
    given = {name: text for name, text in texts.items() if text is not None}
    return {name: OPTIONS[name].parameter.parse(text) for name, text in given.items()}


def given_reading(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `read_table` that were given as flags."""
    values = {name: getattr(arguments, name) for name in ARGUMENTS}
    return {name: value for name, value in values.items() if value is not None}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {self.prog} --help.")


def _serve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, help="the dashboard's port (default: 8501 or the next free one)")
    add(
        "--address",
        help="the address to listen on (default: localhost; 0.0.0.0 lets other machines in)",
    )
    add(
        "--learner",
        action="append",
        default=[],
        dest="addresses",
        metavar="MODULE:NAME",
        help="add a learner of your own, such as mine.py:Mine; may be repeated",
    )


def _sources(parser: argparse.ArgumentParser) -> None:
    text = "a workload's name, a scenario file, or tables with the same columns"
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help=text)


def _changes(parser: argparse.ArgumentParser) -> None:
    _sources(parser)
    parser.add_argument(
        "--seed", type=int, default=0, help="the random seed of a generated workload"
    )
    _set(parser)
    _json(parser)
    _table(parser)


def _run(parser: argparse.ArgumentParser) -> None:
    _sources(parser)
    add = parser.add_argument
    add("-k", type=int, help="how many centers (default: the workload's own, or 3)")
    add(
        "--learner",
        action="append",
        default=[],
        metavar="NAME",
        help=f"or your own, as mine.py:Mine; may be repeated (default: {DEFAULT_LEARNER})",
    )
    add("--seed", type=int, default=0, help="the random seed of the workload and the learners")
    _set(parser)
    _json(parser)
    add("--out", type=_path, metavar="DIR", help="write CSV tables and an HTML replay there")
    _table(parser)
    _options(parser)


def _study(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sources",
        nargs="*",
        metavar="SOURCE",
        help="workloads' names, scenario files or tables, each studied separately (default: every "
        "drift preset)",
    )
    add("-k", type=int, help="how many centers (default: each workload's own, or 3)")
    add(
        "--learner",
        action="append",
        default=[],
        metavar="NAME",
        help="a built-in one, all, your own as mine.py:Mine, or every file of a folder as "
        "submissions:Mine; may be repeated (default: deterministic, adaptive, leader and previous, "
        "which also join if you name only your own)",
    )
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=V1,V2",
        help="try these values of k, an option, or a workload's or your learner's parameter; may "
        "be repeated",
    )
    _set(parser)
    add(
        "--seeds",
        type=_seeds,
        default=10,
        metavar="N",
        help="N for seeds 0 to N - 1, a range such as 100-109, or a list such as 3,7 (default: 10)",
    )
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="the seconds that your own learner may take for one run",
    )
    add(
        "--switches",
        type=int,
        default=0,
        metavar="N",
        help="how many times the best centers in hindsight may change",
    )
    _jobs(parser)
    _json(parser)
    add("--out", type=_path, metavar="DIR", help="write CSV, LaTeX and an HTML report there")
    _table(parser)
    _options(parser)


def _stress(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--learner", required=True, metavar="NAME", help="a built-in one, or mine.py:Mine")
    add("-k", type=int, default=3, help="how many centers (default: 3)")
    add(
        "--seed",
        type=int,
        default=0,
        help="the search's random seed; another seed may find another scenario",
    )
    _jobs(parser)
    _json(parser)
    add("--out", type=_path, metavar="FILE", help="write the scenario there")
    _options(parser)


def _set(parser: argparse.ArgumentParser) -> None:
    text = "a workload's parameter"
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=text)


def _json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _jobs(parser: argparse.ArgumentParser) -> None:
    text = "processes (default: one for each core)"
    parser.add_argument("--jobs", type=int, default=-1, metavar="N", help=text)


def _options(parser: argparse.ArgumentParser) -> None:
    for group in GROUPS:
        add = parser.add_argument_group(group).add_argument
        for parameter in (each.parameter for each in OPTIONS.values() if each.group == group):
            _option(add, parameter)


def _option(add: Callable[..., object], parameter: Parameter) -> None:
    """Add the flag for a run's option. Its value stays text until `given_options` parses it."""
    flag = "--" + parameter.name.replace("_", "-")
    if isinstance(parameter, Switch):
        add(flag, action="store_const", const=parameter.to_text(True), help=parameter.help)
        return
    text = f"{parameter.help} (default: {parameter.to_text(parameter.default)})"
    if parameter.choices and not parameter.accepts_more:
        add(flag, choices=parameter.choices, help=text)
    else:
        add(flag, metavar="N" if parameter.whole or parameter.choices else "X", help=text)


def _plan(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=_path, metavar="FILE", help="tables with a row for each order")
    add("-k", type=int, default=5, help="how many centers, any kept ones included (default: 5)")
    add("--current", type=_path, metavar="FILE", help="today's sites, to compare with")
    add(
        "--keep-current",
        action="store_true",
        help="keep today's sites open, as some of the k centers",
    )
    add("--candidates", type=_path, metavar="FILE", help="the only sites where centers may go")
    for name in SITE_READING:
        add(f"--sites-{name}", metavar=ARGUMENTS[name].metavar, help=f"as --{name}, for both lists")
    _option(add, OPTIONS["move_cost"].parameter)
    add(
        "--within",
        type=float,
        metavar="DISTANCE",
        help="also print the share of the demand within this distance of a center",
    )
    add("--seed", type=int, default=0, help="the random seed of the learner that moves the centers")
    _json(parser)
    add("--out", type=_path, metavar="DIR", help="write a report, GeoJSON and CSV tables there")
    _table(parser, **PLAN_READING)


def _reproduce(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--quick", action="store_true", help="run a small version of each experiment")
    _jobs(parser)
    add(
        "--out",
        type=_path,
        default=Path("reproduction"),
        metavar="DIR",
        help="default: reproduction",
    )


def _site(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "folder",
        type=_path,
        metavar="DIR",
        help="the folder to write; an earlier site in it is replaced",
    )
    add(
        "--add",
        action="append",
        default=[],
        metavar="SCENARIO_OR_TABLE",
        help="add a replay of this scenario or table, which makes a table's points public; may be "
        "repeated",
    )
    add(
        "-k",
        type=int,
        help="how many centers the added replays have (default: a workload's own, or 3)",
    )
    _table(parser)


def _table(parser: argparse.ArgumentParser, **defaults: str) -> None:
    """Add the flags that overrule the table reader's guesses. `defaults` go in their help."""
    add = parser.add_argument_group("tables (each is guessed if not given)").add_argument
    defaults = {"strays": ReadOptions().strays} | defaults
    for name, argument in ARGUMENTS.items():
        flag, text = "--" + name.replace("_", "-"), argument.help
        if name in defaults:
            text += f" (default: {defaults[name]})"
        if argument.kind == "switch":
            add(flag, action="store_const", const=True, help=text)
            continue
        add(
            flag,
            action="append" if argument.kind == "repeated" else "store",
            type=_column_list if argument.kind == "columns" else as_text,
            choices=argument.choices,
            metavar=argument.metavar,
            help=text,
        )
        if argument.kind == "column":
            text = f"use no {name} column"
            add(f"--no-{name}", dest=name, action="store_const", const=False, help=text)


def _seeds(text: str) -> int | Iterable[int]:
    if re.fullmatch(r"\s*[+-]?\d+\s*", text):
        return int(text)
    spans = [re.fullmatch(r"\s*(\d+)(?:-(\d+))?\s*", each) for each in text.rstrip(",").split(",")]
    ranges = [range(int(each[1]), int(each[2] or each[1]) + 1) for each in spans if each]
    if len(ranges) < len(spans) or not all(ranges):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a count such as 10, a range such as 100-109, or a list such as 3,7"
        )
    return chain(*ranges)


def _column_list(text: str) -> list[str]:
    return next(csv.reader([as_text(text)]))


def _path(text: str) -> Path:
    """The path with ~ expanded, since a shell does not expand it in `--out=~/x`."""
    return Path(os.path.expanduser(text))
