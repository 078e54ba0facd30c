"""Ten times the rounds, and ten times the points in a round, with points that never repeat."""

import json
import pickle
import sys
from time import perf_counter

import numpy as np

from benchmarks.measuring import check, finish, in_process, timed
from learnmedian import OnlineKMedian, Workload, run
from learnmedian.core.base import Progress, quiet
from learnmedian.evaluation.warmup import warm_up

_K = 3
_SIZES = {"rounds": ((2000, 10), (20_000, 10)), "points": ((100, 1000), (100, 10_000))}


def seconds(size: tuple[int, int], learner: str, progress: Progress = quiet) -> list[float]:
    """The time of a whole run, and of its learning alone."""
    data = np.random.default_rng(0).random((*size, 2))
    whole, result = timed(lambda: run(Workload.from_rounds(data), _K, [learner], progress=progress))
    return [whole, result.tracks[learner].seconds]


def compare(name: str, learner: str) -> None:
    """Print the mean times of small runs, and those of a large one.

    The large run pauses for each small one, so that a busy spell on the machine hits both alike.
    """
    warm_up()
    small, large = _SIZES[name]
    laps: list[list[float]] = []
    due = paused = 0.0

    def take_turns(task: str, share: float) -> None:
        nonlocal due, paused
        if (start := perf_counter()) >= due:
            laps.append(seconds(small, learner))
            paused += perf_counter() - start
            due = perf_counter() + laps[-1][0]

    whole, learning = seconds(large, learner, take_turns)
    print(json.dumps([np.mean(laps, axis=0).tolist(), [whole - paused, learning]]))


def state_sizes() -> list[int]:
    """The bytes of a pickled adaptive learner, which holds the paper's, as the stream goes on."""
    random, model, sizes = np.random.default_rng(0), OnlineKMedian(_K), []
    for t in range(1, 20_001):
        model.partial_fit(random.random((10, 2)))
        if t in (2000, 20_000):
            sizes.append(len(pickle.dumps(model)))
    return sizes


def main() -> None:
    """Measure."""
    for name in _SIZES:
        for learner in ("deterministic", "adaptive"):
            _, memory, output = in_process("-m", "benchmarks.scaling", name, learner)
            parts = zip(("whole run", "learning"), *json.loads(output), strict=True)
            for part, before, after in parts:
                detail = f"{before:.1f} s, {after:.1f} s"
                check(f"10 × {name}, {learner}, {part}", after / before, most=16, detail=detail)
            check(f"10 × {name}, {learner}, peak GB", memory, most=1)
    early, late = state_sizes()
    check(
        "learner's state, 20,000 / 2,000 rounds",
        late / early,
        most=1.05,
        detail=f"{late / 1e6:.1f} MB",
    )
    finish()


if __name__ == "__main__":
    if sys.argv[1:]:
        compare(*sys.argv[1:])
    else:
        main()
