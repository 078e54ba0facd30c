"""What a study is run on: built-in workloads, scenarios, tables, and a user's own generators."""

import inspect
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from learnmedian.core.options import OPTIONS
from learnmedian.core.parameters import MAX_K, Parameter
from learnmedian.core.text import brief
from learnmedian.evaluation.settings import SCENARIO, TABLE, Settings
from learnmedian.learners.custom import parameters_of
from learnmedian.learners.user_code import reporting_errors
from learnmedian.studies.isolation import seeded_globally
from learnmedian.studies.packing import file_of, unpacked
from learnmedian.workloads.catalog import REAL, USUAL_K, WORKLOADS, Recipe, scenario_recipe
from learnmedian.workloads.scenarios.editing import set_rounds
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import Scenario, from_link, load_scenario, to_link
from learnmedian.workloads.workload import Workload

GENERATOR = "generator"
"""`Settings.workload` for a user's function."""
_WORDS = {"none": None, "true": True, "false": False}


@dataclass(frozen=True)
class OwnParameter(Parameter):
    """A parameter of a user's generator or learner, of which we know only the name."""

    default: Any = None
    help: str = "A parameter of your own."

    def check(self, value: Any, where: str = "") -> Any:
        if not isinstance(value, Hashable):
            raise ValueError(
                f"{where}{self.name} cannot take {brief(value)} in a study, since a table must "
                "hold it. Use a number, a text or a tuple."
            )
        return value.item() if isinstance(value, np.generic) else value

    def parse(self, text: str) -> Any:
        for kind in (int, float):
            try:
                return kind(text)
            except ValueError:
                continue
        return _WORDS.get(text.lower(), text)

    def to_text(self, value: Any) -> str:
        return str(getattr(value, "__name__", value))


@dataclass(frozen=True, eq=False)
class Subject:
    """A workload under study, which results call by its `name`.

    Attributes:
        workload, scenario: as in `Settings`.
        table: the rounds themselves, if `workload` is `TABLE`.
        generator: the function that makes them, if `workload` is `GENERATOR`.
        files: what it was read from, for the code that repeats the study.
        of_learners: the names of learners' own parameters that the study sets or varies.
    """

    name: str
    workload: str
    scenario: str = ""
    table: Workload | None = None
    generator: Callable[..., Any] | None = None
    files: tuple[str, ...] = ()
    of_learners: tuple[str, ...] = ()

    @cached_property
    def script(self) -> Scenario | None:
        """Its scenario, if it is a preset or a user's scenario."""
        if self.workload == SCENARIO:
            return from_link(self.scenario)
        return PRESETS[self.workload][1] if self.workload in PRESETS else None

    @cached_property
    def recipe(self) -> Recipe | None:
        """How its rounds are made, or `None` for a table or a generator."""
        return scenario_recipe(self.script) if self.script else WORKLOADS.get(self.workload)

    @property
    def is_drawn(self) -> bool:
        """Whether it takes a seed. A generator that takes none may still use `np.random`."""
        if self.generator:
            return "seed" in parameters_of(self.generator)
        return self.recipe is not None and self.recipe.group != REAL

    @cached_property
    def own(self) -> dict[str, Parameter]:
        """The parameters that shape its rounds, by name, besides k and the seed."""
        if self.generator:
            names = sorted(parameters_of(self.generator) - {"seed", "k"})
            return {name: OwnParameter(name) for name in names}
        return {each.name: each for each in self.recipe.parameters} if self.recipe else {}

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """All that can be set or varied, by name: its own, k, a run's options and the learners'."""
        recipe = self.recipe
        default, span = (recipe.default_k, recipe.k_range) if recipe else (USUAL_K, (1, MAX_K))
        k = Parameter("k", default, "How many centers a learner may place.", *span)
        options = {name: each.parameter for name, each in OPTIONS.items()}
        return {n: OwnParameter(n) for n in self.of_learners} | self.own | {"k": k} | options

    def settings(self, values: Mapping[str, Any]) -> Settings:
        """The settings of its run with seed 0 and these checked values, or else the defaults."""
        shape = {
            name: values[name]
            for name, parameter in self.own.items()
            if name in values and (self.generator or values[name] != parameter.default)
        }
        k, scenario = values.get("k", self.parameters["k"].default), self.scenario
        if scenario and self.script and "rounds" in shape:
            scenario = to_link(set_rounds(self.script, shape.pop("rounds")))
        settings = Settings(self.workload, k, 0, tuple(shape.items()), scenario=scenario)
        return settings.with_options(**{name: values[name] for name in OPTIONS if name in values})

    def check_call(self, names: Iterable[str]) -> None:
        """Raise a `ValueError` if its generator needs a parameter that is not among these names."""
        takes = inspect.signature(self.generator).parameters.values() if self.generator else ()
        for each in takes:
            is_needed = each.default is each.empty and "VAR" not in each.kind.name
            if is_needed and each.name not in (*names, "seed", "k"):
                raise ValueError(
                    f"The workload {self.name} needs its parameter {each.name}. It is passed seed "
                    f"and k by name, and what you set or vary. So give it, as in {each.name}=1."
                )


def make_rounds(source: Any, settings: Settings) -> Workload:
    """The workload of a run, before thin rounds are joined.

    `source` is a subject's table, or its generator, which may be packed, or else `None`.
    """
    if source is None or isinstance(source, Workload):
        return source or settings.make_workload()
    generator = unpacked(source)
    offered = {"seed": settings.seed, "k": settings.k, **dict(settings.shape)}
    with seeded_globally(settings.seed), reporting_errors("The workload's function failed"):
        made = generator(**{name: offered[name] for name in parameters_of(generator) & {*offered}})
        if isinstance(made, Iterable) and not isinstance(made, str):
            made = Workload.from_rounds(made)
    if not isinstance(made, Workload):
        raise ValueError(
            f"The workload's function gave {brief(made)}. It must return a Workload, or an array "
            "of points for each round."
        )
    return made


def subjects_of(workloads: Any) -> list[Subject]:
    """The subjects for `study`'s first argument, with distinct names. `None` means the presets."""
    if workloads is None:
        workloads = list(PRESETS)
    elif isinstance(workloads, Mapping):
        return _distinct(replace(_subject(w), name=str(name)) for name, w in workloads.items())
    elif isinstance(workloads, str) or not isinstance(workloads, Iterable):
        workloads = [workloads]
    return _distinct(map(_subject, workloads))


def _distinct(subjects: Iterable[Subject]) -> list[Subject]:
    named: dict[str, Subject] = {}
    for subject in subjects:
        numbered = (f"{subject.name} ({n})" if n > 1 else subject.name for n in count(1))
        name = next(each for each in numbered if each not in named)
        named[name] = replace(subject, name=name)
    if not named:
        raise ValueError("Name at least one workload, or leave them out for the drift presets.")
    return list(named.values())


def _subject(source: object) -> Subject:
    if isinstance(source, Subject):
        return source
    if isinstance(source, Workload):
        files = tuple(map(str, source.about.source.files))
        return Subject(source.about.name, TABLE, table=source, files=files)
    if callable(source):
        called = getattr(getattr(source, "func", source), "__name__", "").strip("<>") or GENERATOR
        return Subject(
            called, GENERATOR, generator=source, files=tuple(filter(None, [file_of(source)]))
        )
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    if name in WORKLOADS:
        return Subject(name, name)
    if not os.path.isfile(name):
        raise ValueError(
            f"{brief(source)} is not a workload's name, a scenario file, a Workload or a function. "
            "`learnmedian list` names the workloads."
        )
    try:
        scenario = to_link(load_scenario(name))
    except ValueError as error:
        raise ValueError(f"{name}: {error} If it is a table, pass read_table's result.") from None
    return Subject(os.path.basename(name), SCENARIO, scenario, files=(name,))
