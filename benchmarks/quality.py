"""The adaptive learner's final cumulative ratio, as a mean of 10 seeds, beside the others'."""

import numpy as np
from joblib import Parallel, delayed

from benchmarks.measuring import check, finish
from learnmedian import make_workload, run
from learnmedian.evaluation.loop import track_learners
from learnmedian.online.catalog import LEARNERS, Entrant
from learnmedian.problem import Options, Problem
from learnmedian.workloads.catalog import HARD, WORKLOADS

TARGETS = {
    **{(name, k): 1.03 for name in ("uniform-square", "uniform-rectangle") for k in (2, 3, 6)},
    **{("multiple-clusters", k): 1.03 for k in (4, 8, 12, 16)},
    ("oscillating", 1): 0.55,
    ("small-drifts", 3): 0.75,
    ("birds", 3): 0.45,
}
STEPS = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0)


def finals(name: str, k: int, seed: int) -> list[float]:
    """The final ratio on one instance of every learner, and then of the paper's at each step."""
    result = run(make_workload(name, k, seed), k, LEARNERS, seed)
    workload, paper = result.workload, [Entrant("deterministic", seed)]
    problems = (Problem(k, workload.metric, Options(step)) for step in STEPS)
    stepped = [track_learners(workload, problem, paper)[0] for problem in problems]
    losses = [*result.loss.values(), *(track.costs / result.optima.costs for track in stepped)]
    return [result.ratio_of(loss)[-1] for loss in losses]


def main() -> None:
    """Measure."""
    usual = [(name, recipe.default_k) for name, recipe in WORKLOADS.items() if recipe.group != HARD]
    for name, k in dict.fromkeys([*TARGETS, *usual]):
        table = Parallel(-1)(delayed(finals)(name, k, seed) for seed in range(10))
        by_learner, by_step = np.split(np.mean(table, axis=0), [len(LEARNERS)])
        means = dict(zip(LEARNERS, by_learner, strict=True))
        means[f"deterministic at step {STEPS[by_step.argmin()]:g}"] = by_step.min()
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
