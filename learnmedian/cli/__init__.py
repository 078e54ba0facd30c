"""The `learnmedian` command. Each of its commands has a module with a `main`."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from threading import current_thread, main_thread

from learnmedian.cli.flags import parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 2 for bad input, or 128 + a signal's number.

    Bad input prints one message on standard error. With no `argv`, the process's arguments are
    used.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Characters that the terminal's encoding lacks are escaped, as on standard error.
        sys.stdout.reconfigure(errors="backslashreplace")
    signals: list[int] = [signal.SIGINT]
    try:
        with _terminating_gently(signals), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(message, file=sys.stderr)
            arguments = parser().parse_args(argv)
            import_module(f"{__name__}.{arguments.command}").main(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
    except (ValueError, OSError) as error:
        print(f"learnmedian: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("learnmedian: interrupted.", file=sys.stderr)
        return 128 + signals[-1]
    return 0


@contextmanager
def _terminating_gently(signals: list[int]) -> Iterator[None]:
    """Treat SIGTERM like Ctrl-C, so that workers stop and unfinished files are deleted.

    The signal's number is appended to `signals`.
    """

    def interrupt(number: int, _: object) -> None:
        signals.append(number)
        raise KeyboardInterrupt

    if current_thread() is not main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
