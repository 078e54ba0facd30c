"""Every command's flags. Nothing here may import a library, so that `--help` answers at once."""

import argparse
import csv
from pathlib import Path
from typing import Any, NoReturn

from learnmedian.choices import (
    DATE_ORDERS,
    DECIMALS,
    DEFAULT_LEARNER,
    FILLS,
    METRICS,
    OBJECTIVES,
    REGULARIZER_NAMES,
    STRAYS,
    THRESHOLDS,
)


def parser() -> argparse.ArgumentParser:
    """What it parses has a `command`: the module in this folder whose `main` does the work."""
    top = _Parser(
        prog="learnmedian", description="Online k-median. With no command, opens the dashboard."
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    top.set_defaults(command="serving")
    _serve(top)
    commands = top.add_subparsers(title="commands")

    def command(name: str, module: str, summary: str) -> argparse.ArgumentParser:
        own = commands.add_parser(name, help=summary)
        own.set_defaults(command=module)
        return own

    command("list", "listing", "list the workloads and learners")
    _run(command("run", "running", "score learners on a workload, a table or a scenario"))
    _plan(command("plan", "planning", "choose depots, or any centers, for a table of orders"))
    _reproduce(command("reproduce", "reproducing", "run the paper's experiments"))
    return top


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {self.prog} --help.")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(version("learnmedian"))
        parser.exit()


def _serve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, help="the dashboard's port (default: 8501 or the next free one)")
    add("--address", help="where it listens (default: localhost; 0.0.0.0 lets other machines in)")
    add(
        "--learner",
        action="append",
        default=[],
        dest="guests",
        metavar="MODULE:NAME",
        help="add a learner of your own, such as mine.py:Mine; may be repeated",
    )


def _run(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help="a workload's name, a scenario file, or tables with the same columns",
    )
    add("-k", type=int, help="how many centers (default: the workload's own, or 3)")
    add(
        "--learner",
        action="append",
        default=[],
        metavar="NAME",
        help=f"or your own, as mine.py:Mine; may be repeated (default: {DEFAULT_LEARNER})",
    )
    add("--seed", type=int, default=0, help="fixes the workload and the learners' draws")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="a workload's parameter")
    add("--json", action="store_true", help="print one JSON object")
    add("--out", type=Path, metavar="DIR", help="write CSV tables and an HTML replay there")
    _table(parser, "keep")
    # Those that are not given are left out, and so take their defaults from `Options`.
    add = parser.add_argument_group(
        "what is asked", argument_default=argparse.SUPPRESS
    ).add_argument
    add(
        "--objective",
        choices=OBJECTIVES,
        help="the paper's ratio, in which every round has the same say, or the total distance",
    )
    add(
        "--period",
        metavar="N",
        help="after how many rounds the points recur, or none (default: auto, which finds out)",
    )
    add(
        "--move-cost",
        type=float,
        metavar="X",
        help="the price of moving a center one unit of distance; a point of weight 1 pays 1",
    )
    add = parser.add_argument_group(
        "the paper's learner", argument_default=argparse.SUPPRESS
    ).add_argument
    add("--step-size", type=float, help="multiplies the paper's step")
    add("--cap", action="store_true", help="keep each mass at most 1")
    add(
        "--thresholds",
        choices=THRESHOLDS,
        help="the rounding's threshold",
    )
    add(
        "--max-candidates",
        type=int,
        help="retire the lightest past this",
    )
    add("--regularizer", choices=REGULARIZER_NAMES)
    add("--fill", choices=FILLS, help="where rounding's spare centers go")


def _plan(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="tables with a row for each order")
    add("-k", type=int, default=5, help="how many centers, any kept ones included (default: 5)")
    add("--current", type=Path, metavar="FILE", help="today's sites, to compare with")
    add("--keep-current", action="store_true", help="today's sites stay, and count in k")
    add("--candidates", type=Path, metavar="FILE", help="the only sites where centers may go")
    add("--move-cost", type=float, default=0.0, metavar="X", help="the price of moving a center")
    add("--within", type=float, metavar="DISTANCE", help="give the share of demand this near")
    add("--seed", type=int, default=0, help="fixes the draws of the centers that move")
    add("--json", action="store_true", help="print one JSON object")
    add("--out", type=Path, metavar="DIR", help="write a report, GeoJSON and CSV tables there")
    _table(parser, "drop")


def _reproduce(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--quick", action="store_true", help="a small version of each")
    add("--jobs", type=int, default=-1, metavar="N", help="processes (default: one for each core)")
    add(
        "--out",
        type=Path,
        default=Path("reproduction"),
        metavar="DIR",
        help="default: reproduction",
    )


def _table(parser: argparse.ArgumentParser, strays: str) -> None:
    """The flags that overrule the reader's guesses. `strays` is the command's own default."""
    add = parser.add_argument_group("tables (each is guessed if not given)").add_argument
    for role in ("time", "weight", "label"):
        add(f"--{role}", type=_text, metavar="COL", help=f"the {role} column")
        add(
            f"--no-{role}",
            dest=role,
            action="store_const",
            const=False,
            help=f"use no {role} column",
        )
    add(
        "--coordinates",
        type=lambda text: next(csv.reader([_text(text)])),
        metavar="A,B",
        help="the columns that place a point",
    )
    add("--every", metavar="1D", help="a period, a number of rows, or 'value' for each time value")
    add("--metric", choices=METRICS)
    add(
        "--sheet",
        action="append",
        type=_text,
        metavar="NAME",
        help="a sheet, a layer or a file in a zip; may be repeated",
    )
    add("--delimiter", metavar="CHAR", help="what parts a text file's cells; also tab or space")
    add(
        "--strays",
        choices=STRAYS,
        help=f"what to do with rows far from all others (default: {strays})",
    )
    add("--encoding", metavar="NAME", help="a text file's encoding, such as cp1250")
    add("--date-order", choices=DATE_ORDERS, help="how to read 03/04/2024")
    add("--decimal", choices=DECIMALS, help="how to read 1,234")
    add("--standardise", action="store_const", const=True, help="put the coordinates on one scale")


def _text(name: str) -> str:
    from learnmedian._base import as_text

    return as_text(name)
