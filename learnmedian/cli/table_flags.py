"""The flags that overrule the reader's guesses, which `run` and `plan` share."""

import argparse
import csv
from typing import Any

from learnmedian._base import as_text
from learnmedian.metrics import METRICS
from learnmedian.tables.dates import DATE_ORDERS
from learnmedian.tables.files import Opening
from learnmedian.tables.numerals import DECIMALS
from learnmedian.tables.reader import STRAYS, Choices


def declare(parser: argparse.ArgumentParser, strays: str) -> None:
    """Add them. `strays` is what this command does with those by default."""
    add = parser.add_argument_group("tables (each is guessed if not given)").add_argument
    for role in ("time", "weight", "label"):
        add(f"--{role}", type=as_text, metavar="COL", help=f"the {role} column")
        add(
            f"--no-{role}",
            dest=role,
            action="store_const",
            const=False,
            help=f"use no {role} column",
        )
    add(
        "--coordinates",
        type=lambda text: next(csv.reader([as_text(text)])),
        metavar="A,B",
        help="the columns that place a point",
    )
    add("--every", metavar="1D", help="a period, a number of rows, or 'value' for each time value")
    add("--metric", choices=METRICS)
    add(
        "--sheet",
        action="append",
        type=as_text,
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


def given(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those that were given, as arguments of `read_table`."""
    values = {name: getattr(arguments, name) for name in (*Choices._fields, *Opening._fields)}
    return {name: value for name, value in values.items() if value is not None}
