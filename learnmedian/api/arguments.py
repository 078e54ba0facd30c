"""Checks on the arguments that several public functions share."""

from collections.abc import Iterable, Mapping
from typing import Any

from learnmedian.core.options import DEFAULT_LEARNER, OPTIONS, Options
from learnmedian.core.parameters import check_values
from learnmedian.learners.catalog import LEARNERS, RESERVED, LearnerSpec, check_names
from learnmedian.learners.plugins import learners_at, told_apart
from learnmedian.workloads.workload import Workload

ALL = "all"
"""Among a study's learners, this stands for every built-in one."""


def check_workload(workload: object, function: str) -> None:
    """Raise a `ValueError` that names the `function`, unless this is a `Workload`."""
    if not isinstance(workload, Workload):
        raise ValueError(
            f"{function} needs a Workload. Get one from make_workload, read_table or "
            "Workload.from_rounds."
        )


def specs_of(learners: Any, seed: int) -> list[LearnerSpec]:
    """The specs for a `learners` argument: names and (name, estimator) pairs, or a single one."""
    if isinstance(learners, Mapping):  # estimators by name, or LEARNERS, of which only keys count
        learners = [item if _is_pair(item) else item[0] for item in learners.items()]
    if _is_one_pair(learners) or isinstance(learners, str) or not isinstance(learners, Iterable):
        learners = [learners]
    specs = []
    for each in learners:
        if _is_pair(each):
            specs.append(LearnerSpec(each[0], seed, each[1]))
        elif not isinstance(each, str) or each not in LEARNERS:
            raise ValueError(
                f"A learner must be one of {', '.join(LEARNERS)}, or a pair such as "
                f"('mine', estimator), not {each!r:.60}."
            )
        elif LearnerSpec(each, seed) not in [e for e in specs if e.estimator is None]:
            specs.append(LearnerSpec(each, seed))
    if not specs:
        raise ValueError(f"Name at least one learner, such as {DEFAULT_LEARNER!r}.")
    check_names(specs)
    return specs


def study_specs(learners: Any) -> list[LearnerSpec]:
    """`specs_of` for a study, which also takes "all", and addresses such as "mine.py:Mine"."""
    if (
        isinstance(learners, Mapping)
        or _is_one_pair(learners)
        or not isinstance(learners, Iterable)
    ):
        return specs_of(learners, 0)
    expanded: list[object] = []
    for each in [learners] if isinstance(learners, str) else learners:
        if isinstance(each, str) and (each == ALL or ":" in each):
            expanded += LEARNERS if each == ALL else learners_at(each)
        else:
            expanded.append(each)
    return specs_of(told_apart(expanded), 0)


def _is_one_pair(learners: Any) -> bool:
    return isinstance(learners, tuple) and _is_pair(learners) and learners[0] not in RESERVED


def _is_pair(value: Any) -> bool:
    match value:
        case (str(name), estimator):
            return bool(name) and not isinstance(estimator, str | tuple | list | None)
    return False


def options_of(given: Mapping[str, Any]) -> Options:
    """The `Options` for keyword arguments. An unknown name raises a `ValueError`."""
    return Options(**check_values([each.parameter for each in OPTIONS.values()], given))
