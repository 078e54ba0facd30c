"""The `learnmedian` command. Each of its commands has a module with a `main`."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from learnmedian.cli.flags import parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 2 for bad input, or 130 if interrupted.

    Bad input prints one message on standard error. With no `argv`, the process's arguments are
    used.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Characters that the terminal's encoding lacks are escaped, as on standard error.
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
