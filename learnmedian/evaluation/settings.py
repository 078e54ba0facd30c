"""Workloads and runs by name: `make_workload`, and the `Settings` that decide a whole run.

This is above both `workloads` and `learners`, since the adversary's rounds depend on a learner.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from learnmedian.core.options import OPTIONS, Options
from learnmedian.core.parameters import (
    MAX_SEED,
    check_choice,
    check_values,
    check_whole,
)
from learnmedian.core.problem import Problem
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import LEARNERS, LearnerSpec
from learnmedian.workloads.catalog import WORKLOADS, scenario_recipe
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import from_link, load_scenario
from learnmedian.workloads.workload import Workload

SCENARIO = "scenario"
"""The name that `Settings.workload` has when the rounds come from `Settings.scenario`."""
TABLE = "table"
"""The name that it has when they are a user's own, which the settings cannot make."""


def make_workload(
    name: str | os.PathLike[str], k: int | None = None, seed: int = 0, **parameters: object
) -> Workload:
    """A built-in workload, or that of a scenario file. `learnmedian list` shows the names.

    `k` shapes the workloads that depend on it, such as the number of clusters in
    "multiple-clusters", and `None` means the workload's default. `parameters` override the other
    defaults. A scenario has one, `rounds`, which stretches its effects to fit.

    >>> workload = make_workload("uniform-square", k=6, seed=0, rounds=50)
    >>> workload.sites.shape, len(workload.rounds), workload.rounds[1].points.shape
    ((400, 2), 51, (10, 2))
    """
    random = np.random.default_rng(check_whole("seed", seed, 0, MAX_SEED))
    name = os.fspath(name)
    if name not in WORKLOADS and os.path.isfile(name):
        recipe = scenario_recipe(load_scenario(name))
        values = check_values(recipe.parameters, parameters, "In a scenario file, ")
        return recipe.build(k, random, **values)
    check_choice("A workload", name, tuple(WORKLOADS))
    recipe = WORKLOADS[name]
    k = check_whole(f"k for {name}", recipe.default_k if k is None else k, *recipe.k_range)
    values = check_values(recipe.parameters, parameters, f"{name}: ")
    if "against" in values:
        opponent = LEARNERS[values["against"]].build
        values["against"] = lambda metric: opponent(Problem(k, metric), 0)
    return recipe.build(k, random, **values).described(name=name)


@dataclass(frozen=True)
class Settings:
    """All that decides a run, except which learners take part. It is hashable, for caches.

    Attributes:
        workload: a built-in workload's name, `SCENARIO` or `TABLE`.
        shape: the workload's parameters that differ from their defaults, as (name, value) pairs.
        scenario: a scenario encoded for a URL by `to_link`, or "" for any other workload.
    """

    workload: str
    k: int
    seed: int = 0
    shape: tuple[tuple[str, Any], ...] = ()
    options: Options = field(default_factory=Options)
    scenario: str = ""

    @property
    def link(self) -> dict[str, str]:
        """The query parameters that open these settings in the dashboard."""
        own = {
            "workload": self.workload,
            "k": self.k,
            "seed": self.seed or None,
            **dict(self.shape),
        }
        own["scenario"] = self.scenario or None
        for name, value in self.options.changed.items():
            own[name] = OPTIONS[name].parameter.to_text(value)
        return {name: str(value) for name, value in own.items() if value is not None}

    def with_options(self, **options: Any) -> "Settings":
        """A copy with these options changed."""
        return replace(self, options=replace(self.options, **options))

    def with_seeds(self, count: int) -> list["Settings"]:
        """Copies with this seed and the ones after it, `count` in all."""
        return [replace(self, seed=(self.seed + i) % (MAX_SEED + 1)) for i in range(count)]

    def make_workload(self) -> Workload:
        """Build the workload. Rounds of k or fewer distinct points are not yet joined to others."""
        if self.workload == SCENARIO:
            return scenario_workload(from_link(self.scenario), self.seed)
        return make_workload(self.workload, self.k, self.seed, **dict(self.shape))

    def run(self, learners: Sequence[str]) -> Run:
        """Run and score these built-in learners."""
        workload = self.make_workload()
        specs = [LearnerSpec(name, self.seed) for name in learners]
        return Run.of(workload, workload.problem(self.k, self.options), specs)
