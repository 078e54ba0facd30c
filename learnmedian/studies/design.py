"""What a study runs: workloads × the values of what is varied × seeds × learners."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from typing import Any, NamedTuple

from learnmedian.core.options import OPTIONS
from learnmedian.core.parameters import MAX_SEED, MAX_SWITCHES, Parameter, check_whole
from learnmedian.core.text import and_more, brief
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.catalog import LearnerSpec, label_of, reads
from learnmedian.learners.files import LearnerFile
from learnmedian.studies.isolation import own_parameters
from learnmedian.studies.subjects import Subject

Measure = Callable[[Run, str], float]
"""Takes a run and a learner's name in it, and returns one more score."""

MOST_RUNS, _MOST_SEEDS = 1_000_000, 10_000
_OF_THE_RUN = {"k", "n_clusters", "seed", "metric"}  # a learner gets these from its run
_OF_SCORES = ("objective", "move_cost")  # these change every learner's score, whatever it does
_COLUMNS = (
    *("workload", "seed", "seeds", "learner", "ratio", "mean_loss"),
    *(
        "cost",
        "moved",
        "seconds",
        "difference",
        "wins",
        "verdict",
        "rank",
        "best",
        "failed",
        "error",
    ),
)
_TIME_LIMIT = Parameter("time_limit", 1.0, "", 0.001, 1_000_000)


class Case(NamedTuple):
    """A workload at one value of each varied setting. `values` omits those that it lacks."""

    subject: Subject
    values: dict[str, Any]
    settings: Settings


@dataclass(frozen=True, eq=False)
class Design:
    """A checked plan of runs. Every learner plays every one of `cases` with every one of `seeds`.

    Attributes:
        vary: the values to try for each setting.
        fixed: the settings that are given, and are the same in every run.
        passed: for each user's learner, the names of `vary` and `fixed` that are passed to it. One
            whose file cannot be loaded is left out.
        measures: further scores, by the names of their columns.
        time_limit: the seconds that a user's learner may take for one run, or `None`.
        switches: how often the centers that the learners are compared with may change.
    """

    subjects: tuple[Subject, ...]
    learners: tuple[LearnerSpec, ...]
    vary: dict[str, tuple[Any, ...]]
    fixed: dict[str, Any]
    seeds: tuple[int, ...]
    cases: tuple[Case, ...] = field(repr=False)
    passed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    measures: Mapping[str, Measure] = field(default_factory=dict)
    time_limit: float | None = None
    switches: int = 0

    @property
    def names(self) -> tuple[str, ...]:
        """The learners' names."""
        return tuple(each.name for each in self.learners)

    @property
    def custom_names(self) -> tuple[str, ...]:
        """The names of the user's own learners."""
        return tuple(each.name for each in self.learners if each.estimator is not None)

    @property
    def files(self) -> dict[str, LearnerFile]:
        """The user's learners that come from an address, by name."""
        return {e.name: e.estimator for e in self.learners if isinstance(e.estimator, LearnerFile)}

    @property
    def is_crowded(self) -> bool:
        """Whether there are too many learners to give each a column."""
        return len(self.learners) > 6

    @property
    def is_ranked(self) -> bool:
        """Whether its reports have a ranking of the learners, as for a class's submissions."""
        return self.is_crowded or len(self.custom_names) > 1

    def parameter(self, name: str) -> Parameter:
        """The first workload's `Parameter` of this name. One of them must have it."""
        return next(each.parameters[name] for each in self.subjects if name in each.parameters)

    def given_to(self, learner: str, case: Case) -> dict[str, Any]:
        """The values of a user's learner's own parameters in a case."""
        values = self.fixed | case.values | {"n_clusters": case.settings.k}
        return {name: values[name] for name in self.passed.get(learner, ())}

    def misses(self, name: str) -> list[str]:
        """The learners that a setting does not affect.

        There are none for k, a workload's parameter, `objective` or `move_cost`, since those affect
        every learner's score.
        """
        if name in ("k", *_OF_SCORES) or any(name in each.own for each in self.subjects):
            return []
        return [
            each.name
            for each in self.learners
            if (
                name not in self.passed.get(each.name, (name,))
                if each.estimator is not None
                else not (name in OPTIONS and reads(each.name, name))
            )
        ]


def make_design(
    subjects: Sequence[Subject],
    learners: Sequence[LearnerSpec],
    vary: Mapping[str, Any],
    fixed: Mapping[str, Any],
    seeds: object,
    measures: object = None,
    time_limit: object = None,
    switches: object = 0,
) -> Design:
    """Check a study's arguments, and list its cases. Bad ones raise a `ValueError` before any run.

    A workload that lacks one of the settings is run without it.
    """
    seeds, measures = _checked_seeds(seeds), _checked_measures(measures, vary)
    limit = None if time_limit is None else _TIME_LIMIT.check(time_limit)
    if both := sorted(vary.keys() & fixed.keys()):
        raise ValueError(f"{both[0]} is both set and varied. Leave it out of one or the other.")
    passed = _passed(subjects, learners, vary, fixed, limit)
    of_learners = tuple(n for n in (*vary, *fixed) if any(n in each for each in passed.values()))
    subjects = [replace(each, of_learners=of_learners) for each in subjects]
    varied = {name: _checked(subjects, name, values) for name, values in vary.items()}
    fixed = {name: _checked(subjects, name, [value])[0] for name, value in fixed.items()}
    if taken := sorted(varied.keys() & {*_COLUMNS, "round", "loss", "regret"}):
        raise ValueError(
            f"{taken[0]} is the name of a column of the results. Rename your parameter."
        )
    if (runs := len(subjects) * len(seeds) * prod(map(len, varied.values()))) > MOST_RUNS:
        raise ValueError(
            f"That makes {runs:,} runs, past the limit of {MOST_RUNS:,}. Vary fewer values."
        )
    cases = []
    for subject in subjects:
        subject.check_call([*varied, *fixed])
        own = [name for name in varied if name in subject.parameters]
        for combination in product(*(varied[name] for name in own)):
            values = dict(zip(own, combination, strict=True))
            settings = subject.settings(fixed | values)
            settings.options.check(settings.k)
            cases.append(Case(subject, values, settings))
    whole = tuple(subjects), tuple(learners), varied, fixed, seeds, tuple(cases)
    return Design(
        *whole, passed, measures, limit, check_whole("switches", switches, 0, MAX_SWITCHES)
    )


def refuse_idle(design: Design) -> None:
    """Raise a `ValueError` if a name is varied over several values, and reaches no learner."""
    for name, values in design.vary.items():
        if len(values) > 1 and len(design.misses(name)) == len(design.names):
            names = and_more([label_of(each) for each in design.names], 4)
            raise ValueError(
                f"Varying {name} would change nothing, since it is not a setting of {names}. Add "
                "a learner that has it, or vary something else."
            )


def _passed(
    subjects: Sequence[Subject],
    learners: Sequence[LearnerSpec],
    vary: Mapping[str, Any],
    fixed: Mapping[str, Any],
    time_limit: float | None,
) -> dict[str, tuple[str, ...]]:
    """`Design.passed`: each user's learner gets the names that it has a parameter for.

    It never gets the parameters of built-in workloads. It gets a run's options only if they are
    varied, so that a learner that was set up with its own step size keeps it beside ours.
    """
    built_in = {name for each in subjects if not each.generator for name in each.own}
    offered = [*vary, *(name for name in fixed if name not in OPTIONS)]
    offered = [name for name in offered if name not in built_in | _OF_THE_RUN]
    passed, failures = {}, []
    for spec in (each for each in learners if each.estimator is not None):
        is_asked = offered or ("k" in vary and not isinstance(spec.estimator, type))
        try:
            takes = own_parameters(spec, time_limit) if is_asked else set()
        except ValueError as error:  # the study goes on, and this learner's cells will say why
            failures.append(f"{spec.name} could not be loaded: {error}")
            continue
        # An instance has its own k, which must follow a varied one.
        wanted = [*offered, *(["k", "n_clusters"] if "k" in vary else [])]
        passed[spec.name] = tuple(name for name in wanted if name in takes)
    known = {name for each in subjects for name in each.parameters}.union(*passed.values())
    if failures and (unknown := [name for name in offered if name not in known]):
        raise ValueError(
            f"No learner that loads has the parameter {brief(unknown[0])}. {failures[0]}"
        )
    return passed


def _checked(subjects: Sequence[Subject], name: object, values: Any) -> tuple[Any, ...]:
    """The distinct values, if this is a setting, and every workload that has it allows them all."""
    known = {key: None for each in subjects for key in each.parameters}
    if not isinstance(name, str) or name not in known:
        raise ValueError(
            f"{brief(name)} is neither a setting of these workloads nor a parameter of one of "
            f"your learners. Choose from {', '.join(known)}. A scenario's speed is set by rounds."
        )
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"Give a list of values to vary {name} over, as in [{brief(values)}].")
    if not (values := list(values)):
        raise ValueError(f"{name} has no values to vary over. List some, or leave it out.")
    for subject in (each for each in subjects if name in each.parameters):
        where = "" if name in OPTIONS else f"{subject.name}: "
        values = [subject.parameters[name].check(value, where) for value in values]
    return tuple(dict.fromkeys(values))


def _checked_seeds(seeds: object) -> tuple[int, ...]:
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return tuple(range(check_whole("seeds", seeds, 1, _MOST_SEEDS)))
    first = zip(seeds, range(_MOST_SEEDS + 1), strict=False)
    listed = [check_whole("Each of the seeds", each, 0, MAX_SEED) for each, _ in first]
    if not 1 <= len(listed) <= _MOST_SEEDS or len(set(listed)) < len(listed):
        raise ValueError(
            f"seeds must be a count, or a list of 1 to {_MOST_SEEDS:,} seeds with no seed twice, "
            "since a repeated run adds no information."
        )
    return tuple(listed)


def _checked_measures(measures: object, vary: Mapping[str, Any]) -> dict[str, Measure]:
    measures = {} if measures is None else measures
    if not isinstance(measures, Mapping) or not all(map(callable, measures.values())):
        raise ValueError(
            "measures must be a dict of functions of a run and a learner's name, such as "
            '{"peak": lambda run, name: run.loss[name].max()}.'
        )
    for name in measures:
        if not isinstance(name, str) or name in (*_COLUMNS, *vary) or name.endswith("_error"):
            raise ValueError(f"The results cannot have a measure called {brief(name)}. Rename it.")
    return dict(measures)
