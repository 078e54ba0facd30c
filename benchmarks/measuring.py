"""Timing, and the verdict on each target.

A limit is there to catch a regression, so it lies outside the noise of a shared machine. A limit on
seconds is about three times the usual figure. A limit on a ratio to a peer in the same run is about
a third above it. Results that a seed fixes have no noise, and their limits are the targets.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from statistics import median
from time import perf_counter
from typing import NoReturn, TypeVar

_Value = TypeVar("_Value")
_missed: list[str] = []


def timed(work: Callable[[], _Value]) -> tuple[float, _Value]:
    """The seconds that the work takes, and its result."""
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def race(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """Median seconds of each, warm. They take turns, so that a busy spell hits all alike."""
    laps = [[timed(work)[0] for work in works] for _ in range(repeats + 1)]
    return [median(times) for times in zip(*laps[1:], strict=True)]


def in_process(*arguments: str) -> tuple[float, float, str]:
    """Run Python afresh. Returns its seconds, its peak memory in GB and its output. Linux only."""
    start = perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    assert process.stdout is not None
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"python {' '.join(arguments)} failed.")
    return perf_counter() - start, usage.ru_maxrss * 1024 / 1e9, output


def check(
    name: str,
    value: float,
    *,
    most: float | None = None,
    least: float | None = None,
    detail: str = "",
) -> None:
    """Print a figure beside its target."""
    met = (most is None or value <= most) and (least is None or value >= least)
    target = f"at most {most:g}" if least is None else f"at least {least:g}"
    print(f"{'ok  ' if met else 'MISS'} {name}: {value:.4g} ({target}) {detail}", flush=True)
    if not met:
        _missed.append(name)


def report(name: str, value: float, detail: str = "") -> None:
    """Print a figure that has no target."""
    print(f"     {name}: {value:.4g} {detail}", flush=True)


def finish() -> NoReturn:
    """Exit with 1 if a target was missed."""
    sys.exit(bool(_missed))
