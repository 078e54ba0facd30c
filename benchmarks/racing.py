"""The adaptive learner beside every other learner and peer, each peer at its best setting."""

from collections.abc import Callable
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from benchmarks.river_peers import PEERS
from learnmedian import Workload, run
from learnmedian.evaluation.loop import track_learners
from learnmedian.online.catalog import LEARNERS, Entrant
from learnmedian.problem import Options

SEEDS = range(10)
_STEPS = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
_OURS = [name for name in LEARNERS if name not in ("fractional", "randomized", "frozen")]


def race(make: Callable[[int], Workload], k: int, **options: Any) -> dict[str, float]:
    """Mean final ratios over the seeds. Of a name's settings, the best in hindsight is kept."""
    rows = Parallel(-1)(delayed(_finals)(make, k, seed, options) for seed in SEEDS)
    means = {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}
    kinds: dict[tuple[str, str], list[str]] = {}
    for name in means:
        kinds.setdefault(name.partition(" at ")[:2], []).append(name)
    return {(best := min(names, key=means.__getitem__)): means[best] for names in kinds.values()}


def listed(means: dict[str, float]) -> str:
    """A race's figures on one line."""
    return ", ".join(f"{name} {mean:.3f}" for name, mean in means.items())


def _finals(
    make: Callable[[int], Workload], k: int, seed: int, options: dict[str, Any]
) -> dict[str, float]:
    result = run(make(seed), k, [*_OURS, *PEERS.items()], seed, **options)
    losses = result.loss
    for step in _STEPS:
        problem = result.workload.problem(k, Options(step, **options))
        (track,) = track_learners(result.workload, problem, [Entrant("deterministic", seed)])
        losses[f"deterministic at {step:g}"] = track.costs / result.optima.scales
    return {name: result.ratio_of(loss)[-1] for name, loss in losses.items()}
