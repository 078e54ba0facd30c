"""A command's output: results on standard output, and notes and progress on standard error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from time import monotonic

from tqdm import tqdm

from learnmedian.core.base import Progress
from learnmedian.core.compiling import announce_compiling


def say(note: str) -> None:
    """Print a line on standard error without disturbing the progress bar."""
    tqdm.write(note, file=sys.stderr)


def show(*blocks: str) -> None:
    """Print a result at once, so that it is safe before any saving begins.

    If the reader has left, as `head` does, the command goes on, and still saves its files.
    """
    try:
        print(*blocks, sep="\n\n", flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def say_where_the_report_is(folder: Path) -> None:
    """Tell the user what `--out` wrote."""
    say(f"Wrote {folder / 'report.html'} and the tables beside it.")


@contextmanager
def learners_printing_aside() -> Iterator[None]:
    """Send what a user's learner prints to standard error, also from processes started within."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yield a `Progress` callback that reports on standard error.

    A terminal gets a bar after the first second, and a log gets a line every five seconds. A line
    also says if anything has to be compiled.
    """
    shape, in_log = "{desc} {percentage:3.0f}%|{bar}| {elapsed}", not sys.stderr.isatty()
    due = monotonic() + 5
    with tqdm(total=1, bar_format=shape, delay=1, miniters=0, leave=False, disable=in_log) as bar:

        def report(task: str, share: float) -> None:
            nonlocal due
            if not in_log:
                bar.desc, bar.n = task, share
                bar.update(0)
            elif monotonic() >= due:
                print(f"{task}: {share:.0%}", file=sys.stderr)
                due = monotonic() + 5

        with announce_compiling(say):
            yield report
