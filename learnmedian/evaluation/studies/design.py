"""What a study runs: workloads × the values of what is varied × seeds × learners."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, product
from math import prod
from typing import Any, NamedTuple

from learnmedian.core.options import OPTIONS
from learnmedian.core.parameters import MAX_K, Parameter, check_whole
from learnmedian.core.text import brief
from learnmedian.evaluation.settings import SCENARIO, TABLE, Settings
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.workloads.catalog import REAL, USUAL_K, WORKLOADS, Recipe, scenario_recipe
from learnmedian.workloads.scenarios.editing import set_rounds
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.schema import Scenario, from_link, load_scenario, to_link
from learnmedian.workloads.workload import Workload

MOST_RUNS = 1_000_000


@dataclass(frozen=True, eq=False)
class Subject:
    """A workload under study, which results call by its `name`.

    Attributes:
        workload, scenario: as in `Settings`.
        table: the rounds themselves, if `workload` is `TABLE`.
        files: what it was read from, for the code that repeats the study.
    """

    name: str
    workload: str
    scenario: str = ""
    table: Workload | None = None
    files: tuple[str, ...] = ()

    @cached_property
    def script(self) -> Scenario | None:
        """Its scenario, if it is a preset or a user's scenario."""
        if self.workload == SCENARIO:
            return from_link(self.scenario)
        return PRESETS[self.workload][1] if self.workload in PRESETS else None

    @cached_property
    def recipe(self) -> Recipe | None:
        """How its rounds are made, or `None` for a table."""
        return scenario_recipe(self.script) if self.script else WORKLOADS.get(self.workload)

    @property
    def is_drawn(self) -> bool:
        """Whether another seed gives other points."""
        return self.recipe is not None and self.recipe.group != REAL

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """All that can be set or varied, by name: its own parameters, k, and a run's options."""
        recipe = self.recipe
        default, span = (recipe.default_k, recipe.k_range) if recipe else (USUAL_K, (1, MAX_K))
        k = Parameter("k", default, "How many centers a learner may place.", *span)
        own = recipe.parameters if recipe else ()
        return {each.name: each for each in (*own, k, *(o.parameter for o in OPTIONS.values()))}

    def settings(self, values: Mapping[str, Any]) -> Settings:
        """The settings of its run with seed 0 and these checked values, or else the defaults."""
        changed = [(name, values.get(name, p.default), p) for name, p in self.parameters.items()]
        shape = {name: value for name, value, p in changed if value != p.default}
        k, scenario = shape.pop("k", self.parameters["k"].default), self.scenario
        options = {name: shape.pop(name) for name in OPTIONS if name in shape}
        if scenario and self.script and "rounds" in shape:
            scenario = to_link(set_rounds(self.script, shape.pop("rounds")))
        settings = Settings(self.workload, k, 0, tuple(shape.items()), scenario=scenario)
        return settings.with_options(**options)


class Case(NamedTuple):
    """A workload at one value of each varied setting. `values` omits those that it lacks."""

    subject: Subject
    values: dict[str, Any]
    settings: Settings


@dataclass(frozen=True, eq=False)
class Design:
    """A checked plan of runs. Every learner plays every one of `cases` with seeds 0 to `seeds` − 1.

    Attributes:
        vary: the values to try for each setting.
        fixed: the settings that differ from their defaults in every run.
        addresses: the MODULE:NAME of each custom learner, by its name, where that is known.
    """

    subjects: tuple[Subject, ...]
    learners: tuple[LearnerSpec, ...]
    vary: dict[str, tuple[Any, ...]]
    fixed: dict[str, Any]
    seeds: int
    cases: tuple[Case, ...] = field(repr=False)
    addresses: Mapping[str, str] = field(default_factory=dict)

    @property
    def names(self) -> tuple[str, ...]:
        """The learners' names."""
        return tuple(each.name for each in self.learners)

    @property
    def custom_names(self) -> tuple[str, ...]:
        """The names of the user's own learners."""
        return tuple(each.name for each in self.learners if each.estimator is not None)

    def parameter(self, name: str) -> Parameter:
        """The first workload's `Parameter` of this name. One of them must have it."""
        return next(each.parameters[name] for each in self.subjects if name in each.parameters)


def make_design(
    subjects: Sequence[Subject],
    learners: Sequence[LearnerSpec],
    vary: Mapping[str, Any],
    fixed: Mapping[str, Any],
    seeds: int,
    addresses: Mapping[str, str] = {},
) -> Design:
    """Check a study's arguments, and list its cases. Bad ones raise a `ValueError` before any run.

    A workload that lacks one of the settings is run without it.
    """
    seeds = check_whole("seeds", seeds, 1, 10_000)
    if both := sorted(vary.keys() & fixed.keys()):
        raise ValueError(f"{both[0]} is both set and varied. Leave it out of one or the other.")
    varied = {name: _checked(subjects, name, values) for name, values in vary.items()}
    fixed = {name: _checked(subjects, name, [value])[0] for name, value in fixed.items()}
    if (runs := len(subjects) * seeds * prod(map(len, varied.values()))) > MOST_RUNS:
        raise ValueError(
            f"That makes {runs:,} runs, past the limit of {MOST_RUNS:,}. Vary fewer values."
        )
    cases = []
    for subject in subjects:
        own = [name for name in varied if name in subject.parameters]
        for combination in product(*(varied[name] for name in own)):
            values = dict(zip(own, combination, strict=True))
            settings = subject.settings(fixed | values)
            settings.options.check(settings.k)
            cases.append(Case(subject, values, settings))
    return Design(tuple(subjects), tuple(learners), varied, fixed, seeds, tuple(cases), addresses)


def parameter_of(subjects: Sequence[Subject], name: object) -> Parameter:
    """This setting of the first workload that has it. Raises a `ValueError` if none does."""
    known = {name: each for s in reversed(subjects) for name, each in s.parameters.items()}
    if not isinstance(name, str) or name not in known:
        raise ValueError(
            f"{brief(name)} is no setting of these workloads. Choose from {', '.join(known)}. A "
            "scenario's speed is set by rounds. For a setting of your own learner, give that "
            "learner once for each value, under different names."
        )
    return known[name]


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
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
    if name in WORKLOADS:
        return Subject(name, name)
    if not os.path.isfile(name):
        raise ValueError(
            f"{brief(source)} is not a workload's name, a scenario file or a Workload. "
            "`learnmedian list` names the workloads."
        )
    try:
        scenario = to_link(load_scenario(name))
    except ValueError as error:
        raise ValueError(f"{name}: {error} If it is a table, pass read_table's result.") from None
    return Subject(os.path.basename(name), SCENARIO, scenario, files=(name,))


def _checked(subjects: Sequence[Subject], name: str, values: Any) -> tuple[Any, ...]:
    """The distinct values, if every workload that has this setting allows them all."""
    parameter_of(subjects, name)
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"Give a list of values to vary {name} over, as in [{brief(values)}].")
    if not (values := list(values)):
        raise ValueError(f"{name} has no values to vary over. List some, or leave it out.")
    for subject in (each for each in subjects if name in each.parameters):
        where = "" if name in OPTIONS else f"{subject.name}: "
        values = [subject.parameters[name].check(value, where) for value in values]
    return tuple(dict.fromkeys(values))
