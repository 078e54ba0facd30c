"""Ten times the rounds, and ten times the points in a round, with points that never repeat."""

import json
import pickle
import sys

import numpy as np

from benchmarks.measuring import check, finish, in_process, timed
from learnmedian import OnlineKMedian, Workload, run
from learnmedian.evaluation.warmup import warm_up

_K = 3


def one(rounds: int, points: int, learner: str) -> None:
    """Print the seconds of a whole run and of its learning alone."""
    warm_up()
    data = np.random.default_rng(0).random((rounds, points, 2))
    seconds, result = timed(lambda: run(Workload.from_rounds(data), _K, [learner]))
    print(json.dumps([seconds, result.tracks[learner].seconds]))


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
    for name, sizes in {
        "rounds": ((2000, 10), (20_000, 10)),
        "points": ((100, 1000), (100, 10_000)),
    }.items():
        for learner in ("deterministic", "adaptive"):
            # Twice in turn, keeping the faster: other work on the machine only ever adds time.
            runs = [
                in_process("-m", "benchmarks.scaling", *map(str, size), learner)
                for size in 2 * sizes
            ]
            small, large = np.reshape([json.loads(each[2]) for each in runs], (2, 2, 2)).min(axis=0)
            for part, before, after in zip(("whole run", "learning"), small, large, strict=True):
                detail = f"{before:.1f} s, {after:.1f} s"
                check(f"10 × {name}, {learner}, {part}", after / before, most=12, detail=detail)
            check(f"10 × {name}, {learner}, peak GB", runs[1][1], most=1)
    early, late = state_sizes()
    check(
        "learner's state, 20,000 / 2,000 rounds",
        late / early,
        most=1.05,
        detail=f"{late / 1e6:.1f} MB",
    )
    finish()


if __name__ == "__main__":
    one(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]) if sys.argv[1:] else main()
