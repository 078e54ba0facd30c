"""The `learnmedian` command. Each of its commands has a module, with `declare` and `main`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from learnmedian.cli import listing, planning, reproducing, running, serving
from learnmedian.cli.terminal import say
from learnmedian.warmup import announce_compiling

_COMMANDS = {
    "list": (listing, "list the workloads and learners"),
    "run": (running, "score learners on a workload, a table or a scenario"),
    "plan": (planning, "choose depots, or any centers, for a table of orders"),
    "reproduce": (reproducing, "run the paper's experiments"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input, with one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks is spelled out, as on standard error.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = _parser().parse_args(argv)
        with announce_compiling(say):
            arguments.command(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
    except (ValueError, OSError) as error:
        print(f"learnmedian: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("learnmedian: interrupted.", file=sys.stderr)
        return 130
    return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {self.prog} --help.")


def _parser() -> _Parser:
    parser = _Parser(
        prog="learnmedian", description="Online k-median. With no command, opens the dashboard."
    )
    parser.add_argument("--version", action="version", version=version("learnmedian"))
    serving.declare(parser)
    parser.set_defaults(command=serving.main)
    commands = parser.add_subparsers(title="commands")
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary)
        command.set_defaults(command=module.main)
        module.declare(command)
    return parser
