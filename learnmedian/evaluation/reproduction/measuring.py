"""Measuring one instance of an experiment."""

from time import perf_counter
from typing import Any

import numpy as np

from learnmedian.core.problem import Problem
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.optima import find_optima
from learnmedian.evaluation.reproduction.experiments import AUTHORS, Experiment
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import make_workload
from learnmedian.learners.catalog import PAPER_LEARNERS, LearnerSpec
from learnmedian.learners.paper.descent import MirrorDescent
from learnmedian.learners.paper.learner import DeterministicRounding
from learnmedian.learners.paper.reduction import reduce_round
from learnmedian.workloads.workload import Workload

_TIMED_SIZES = range(1000, 6001, 1000)
_CURVE_POINTS = 80


def measure(experiment: Experiment, seed: int) -> dict[str, Any]:
    """Run an experiment with one seed, and return its measurements as a dict of JSON values.

    `curves` maps names to values at each of `x`, and a curve's last value is the final result. Some
    kinds of experiment add the final `centers`, the learner's `mass` in each cluster, the
    `optimum_mass` in the first cluster, or the benchmarks' optimality `gap`.
    """
    if experiment.kind == "timing":
        return _timing(experiment, seed)
    k = experiment.k
    workload = make_workload(experiment.workload, k, seed, **experiment.parameters)
    problem = Problem(k, workload.metric, AUTHORS)
    if experiment.kind == "ratio":
        return _ratio(workload, problem, seed, experiment.repeats)
    result = Run.of(workload, problem, [LearnerSpec("fractional", seed)])
    mass = result.cluster_mass("fractional")
    if experiment.kind == "origin":
        rounds = _spread(result.length)
        return {"x": rounds.tolist(), "curves": {"origin": mass[rounds - 1, 1].tolist()}}
    dynamic = result.dynamic()
    assert dynamic.cluster_mass is not None
    return {
        "x": dynamic.rounds.tolist(),
        "curves": {"fractional": dynamic.ratio(result.loss["fractional"]).tolist()},
        "mass": dict(
            zip(workload.about.cluster_names, mass[dynamic.rounds - 1].T.tolist(), strict=True)
        ),
        "optimum_mass": dynamic.cluster_mass[:, 0].tolist(),
        "gap": max(float(result.optima.gaps.mean()), dynamic.gap),
    }


def _ratio(workload: Workload, problem: Problem, seed: int, repeats: int) -> dict[str, Any]:
    specs = [LearnerSpec(name, seed) for name in PAPER_LEARNERS]
    specs += [LearnerSpec("randomized", seed + 1000 * repeat) for repeat in range(1, repeats)]
    tracks, optima = track_learners(workload, problem, specs), find_optima(workload, problem)
    result = Run(workload, problem, seed, PAPER_LEARNERS, tracks[:3], optima)
    expected = np.mean([track.costs for track in tracks[2:]], axis=0) / optima.costs
    ratios = result.ratio | {"randomized": result.ratio_of(expected)}
    centers = {name: played[-1] for name, played in result.centers.items()}
    centers["hindsight"] = workload.sites[result.hindsight.centers]
    rounds = _spread(result.length)
    return {
        "x": rounds.tolist(),
        "curves": {name: ratio[rounds - 1].tolist() for name, ratio in ratios.items()},
        "centers": {name: points.tolist() for name, points in centers.items()},
        "gap": max(float(result.optima.gaps.mean()), result.hindsight.gap),
    }


def _timing(experiment: Experiment, seed: int) -> dict[str, Any]:
    """Time the learner for n sites and n / 10 points a round. The first pass only warms up."""
    curves: dict[str, list[float]] = {"reduction": [], "learning": []}
    for sites in (_TIMED_SIZES[-1], *_TIMED_SIZES):
        sizes = experiment.parameters | {"sites": sites, "points": sites // 10}
        workload = make_workload(experiment.workload, experiment.k, seed, **sizes)
        problem = Problem(experiment.k, workload.metric, AUTHORS)
        descent, rounding = MirrorDescent(problem), DeterministicRounding(problem, seed)
        start = perf_counter()
        reductions = [reduce_round(each, problem) for each in workload.rounds]
        middle = perf_counter()
        for reduction in reductions:
            descent.learn(reduction.medians)
            rounding(descent)
        curves["learning"].append(perf_counter() - middle)
        curves["reduction"].append(middle - start)
    return {
        "x": list(_TIMED_SIZES),
        "curves": {name: values[1:] for name, values in curves.items()},
    }


def _spread(length: int) -> np.ndarray:
    """The rounds at which to sample a curve, closer together early on, where it changes most."""
    return np.unique(np.rint(np.linspace(1, length**0.5, _CURVE_POINTS) ** 2).astype(np.int64))
