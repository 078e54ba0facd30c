"""The adaptive learner beside every other learner and peer, each peer at its best setting."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from benchmarks.river_peers import PEERS
from learnmedian import Workload
from learnmedian.core.base import Floats
from learnmedian.core.options import Options
from learnmedian.evaluation.batch import run_many
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.optima import Optima, find_optima
from learnmedian.learners.catalog import LEARNERS, LearnerSpec

SEEDS = range(10)
_STEPS = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
_SEEDED = "adaptive", "minibatch-kmeans"
_LEFT_OUT = "fractional", "randomized", "forgetful-randomized", "frozen"  # roundings; no learning
_UNSEEDED = tuple(name for name in LEARNERS if name not in (*_SEEDED, *_LEFT_OUT))

_Costs = dict[str, Floats]


def race(workloads: Sequence[Workload], k: int, *objectives: str) -> list[dict[str, float]]:
    """For each objective, the mean final ratios. There is a workload for each seed, or one for all.

    Of a name's settings, the best in hindsight is kept.
    """
    played, means = [each.joined(k) for each in workloads], []
    seeded = list(zip(cycle(played), SEEDS))
    peers = run_many(_peers, {"all": [(each, k, seed) for each, seed in seeded]}, jobs=-1)["all"]
    unseeded = run_many(
        _unseeded, {name: [(each, k, name) for each in played] for name in objectives}, jobs=-1
    )
    ours = run_many(
        _seeded,
        {name: [(each, k, name, seed) for each, seed in seeded] for name in objectives},
        jobs=-1,
    )
    for objective in objectives:
        rows = [
            {name: _final(costs, optima) for name, costs in (alike | own | theirs).items()}
            for (optima, alike), own, theirs in zip(
                cycle(unseeded[objective]), ours[objective], peers
            )
        ]
        means.append(_best_settings({n: float(np.mean([r[n] for r in rows])) for n in rows[0]}))
    return means


def listed(means: dict[str, float]) -> str:
    """A race's figures on one line."""
    return ", ".join(f"{name} {mean:.3f}" for name, mean in means.items())


def _costs(workload: Workload, k: int, options: Options, specs: list[LearnerSpec]) -> _Costs:
    tracks = track_learners(workload, workload.problem(k, options), specs)
    return {each.name: track.costs for each, track in zip(specs, tracks, strict=True)}


def _peers(workload: Workload, k: int, seed: int) -> _Costs:
    """They know nothing of the objective."""
    return _costs(workload, k, Options(), [LearnerSpec(n, seed, make) for n, make in PEERS.items()])


def _seeded(workload: Workload, k: int, objective: str, seed: int) -> _Costs:
    specs = [LearnerSpec(name, seed) for name in _SEEDED]
    return _costs(workload, k, Options(objective=objective), specs)


def _unseeded(workload: Workload, k: int, objective: str) -> tuple[Optima, _Costs]:
    """All that no seed changes."""
    options = Options(objective=objective)
    costs = _costs(workload, k, options, [LearnerSpec(name) for name in _UNSEEDED])
    for step in _STEPS:
        stepped = _costs(
            workload,
            k,
            Options(step_size=step, objective=objective),
            [LearnerSpec("deterministic")],
        )
        costs[f"deterministic at {step:g}"] = stepped["deterministic"]
    return find_optima(workload, workload.problem(k, options)), costs


def _final(costs: Floats, optima: Optima) -> float:
    return float(optima.ratio(costs / optima.scales)[-1])


def _best_settings(means: dict[str, float]) -> dict[str, float]:
    kinds: dict[tuple[str, str], list[str]] = {}
    for name in means:
        kinds.setdefault(name.partition(" at ")[:2], []).append(name)
    return {(best := min(names, key=means.__getitem__)): means[best] for names in kinds.values()}
