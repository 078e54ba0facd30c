"""The `learnmedian` command. Each of its commands has a module with a `main`."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from learnmedian.cli.flags import parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input, with one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks is spelled out, as on standard error.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = parser().parse_args(argv)
        import_module(f"{__name__}.{arguments.command}").main(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
    except (ValueError, OSError) as error:
        print(f"learnmedian: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("learnmedian: interrupted.", file=sys.stderr)
        return 130
    return 0
