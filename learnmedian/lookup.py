"""Built-in workloads by name. This joins workloads to learners, since one reacts to a learner."""

import os
from pathlib import Path

import numpy as np

from learnmedian._base import MAX_SEED, check_choice, check_whole
from learnmedian.online.catalog import LEARNERS
from learnmedian.problem import Problem
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.drift import scenario_workload
from learnmedian.workloads.parameters import check_values
from learnmedian.workloads.scenario import MOST_BYTES, read_scenario
from learnmedian.workloads.workload import Workload


def make_workload(
    name: str | os.PathLike[str], k: int | None = None, seed: int = 0, **parameters: object
) -> Workload:
    """A built-in workload, or that of a scenario file. `learnmedian list` shows the names.

    `k` shapes those that depend on it, such as the number of clusters in "multiple-clusters".

    >>> workload = make_workload("uniform-square", k=6, seed=0, rounds=50)
    >>> workload.sites.shape, len(workload.rounds), workload.rounds[1].points.shape
    ((400, 2), 51, (10, 2))
    """
    random = np.random.default_rng(check_whole("seed", seed, 0, MAX_SEED))
    name = os.fspath(name)
    if name not in WORKLOADS and os.path.isfile(name):
        check_values((), parameters, "In a scenario file, ")
        with Path(name).open("rb") as file:
            return scenario_workload(read_scenario(file.read(MOST_BYTES + 1)), random)
    check_choice("A workload", name, tuple(WORKLOADS))
    recipe = WORKLOADS[name]
    k = check_whole(f"k for {name}", recipe.default_k if k is None else k, *recipe.k_range)
    values = check_values(recipe.parameters, parameters, f"{name}: ")
    if "against" in values:
        opponent = LEARNERS[values["against"]].build
        values["against"] = lambda metric: opponent(Problem(k, metric), 0)
    return recipe.build(k, random, **values).described(name=name)
