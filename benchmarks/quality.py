"""The adaptive learner's final cumulative ratio, as a mean of 10 seeds, beside the others'."""

import numpy as np
from joblib import Parallel, delayed

from benchmarks.measuring import check, finish
from learnmedian import make_workload, run
from learnmedian.online.catalog import LEARNERS
from learnmedian.workloads.catalog import HARD, WORKLOADS

TARGETS = {
    **{(name, k): 1.03 for name in ("uniform-square", "uniform-rectangle") for k in (2, 3, 6)},
    **{("multiple-clusters", k): 1.03 for k in (4, 8, 12, 16)},
    ("oscillating", 1): 0.55,
    ("small-drifts", 3): 0.75,
    ("birds", 3): 0.45,
}


def finals(name: str, k: int, seed: int) -> list[float]:
    """Every learner's final ratio on one instance."""
    return [
        ratio[-1] for ratio in run(make_workload(name, k, seed), k, LEARNERS, seed).ratio.values()
    ]


def main() -> None:
    """Measure."""
    usual = [(name, recipe.default_k) for name, recipe in WORKLOADS.items() if recipe.group != HARD]
    for name, k in dict.fromkeys([*TARGETS, *usual]):
        table = Parallel(-1)(delayed(finals)(name, k, seed) for seed in range(10))
        means = dict(zip(LEARNERS, np.mean(table, axis=0), strict=True))
        listed = ", ".join(f"{learner} {mean:.3f}" for learner, mean in means.items())
        adaptive = means.pop("adaptive")
        if (name, k) in TARGETS:
            check(f"{name} k={k}", adaptive, most=TARGETS[name, k])
        check(
            f"{name} k={k}, over the best other",
            adaptive / min(means.values()),
            most=1.1,
            detail=listed,
        )
    finish()


if __name__ == "__main__":
    main()
