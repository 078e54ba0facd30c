"""Scoring a case: the one way from a run to its numbers, in `study`, the Study page and Compare."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import nan
from numbers import Real
from typing import NamedTuple

from learnmedian.core.base import Floats
from learnmedian.core.text import brief
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import summarise
from learnmedian.learners.sharing import group_of
from learnmedian.learners.user_code import reporting_errors
from learnmedian.studies.design import Measure


class Score(NamedTuple):
    """One learner's result in one run. If it failed, the numbers are NaN and `error` says why.

    Attributes:
        cost, moved, changes: sums over the rounds. A learner with no centers has NaN for the last
            two.
        notes: sentences for the user.
        measured: the study's further measures, by name.
        curves: its loss in each round and the comparator's, if they were kept.
        files: the SHA-256 of each helper module that it imported, by path.
    """

    ratio: float = nan
    mean_loss: float = nan
    cost: float = nan
    moved: float = nan
    seconds: float = nan
    regret: float = nan
    changes: float = nan
    error: str = ""
    notes: tuple[str, ...] = ()
    measured: Mapping[str, float] = {}
    curves: tuple[Floats, Floats] | None = None
    files: Mapping[str, str] = {}


Scores = dict[tuple[int, int], dict[str, Score]]
"""The finished runs: by the index of the case and the seed, each learner's `Score` by its name."""

_QUIET_ROUNDS = (
    "In some runs, a few rounds with a tiny optimum carry over half of a learner's loss, and so "
    "decide its ratio. The total objective counts every unit of distance equally."
)
_UNPROVED = (
    "Some runs are too large for each round's optimum to be proved. Those runs use the best "
    "solution found, which is the same for all learners."
)


def score_case(
    run_of: Callable[[Sequence[str]], Run],
    names: Sequence[str],
    measures: Mapping[str, Measure] = {},
) -> dict[str, Score]:
    """Each of these learners' scores on one workload, with one seed and one set of options.

    `run_of` runs some of the learners, from scratch or from a cache. A learner runs alone unless it
    shares its mass with others, so a `ValueError` costs only its own score. The `measures` see one
    run of all the learners that did not fail.
    """
    scores, runs = dict[str, Score](), list[Run]()
    for key in dict.fromkeys(map(group_of, names)):
        group = [name for name in names if name in key]
        try:
            runs.append(run_of(group))
        except ValueError as error:
            scores |= dict.fromkeys(group, Score(error=str(error)))
    if runs:
        learners = tuple(name for each in runs for name in each.learners)
        records = tuple(track for each in runs for track in each.records)
        scores |= _scores_of(replace(runs[0], learners=learners, records=records), measures)
    return {name: scores[name] for name in names}


def _scores_of(run: Run, measures: Mapping[str, Measure]) -> dict[str, Score]:
    shared = [*[_QUIET_ROUNDS] * bool(run.warning), *[_UNPROVED] * bool(run.optima.notes)]
    scores, losses = {}, run.loss
    for name, final in summarise(run).items():
        notes = [*(run.tracks[name].notes if name in run.custom_names else ()), *shared]
        measured = dict.fromkeys(measures, nan)
        for column, measure in measures.items():
            try:
                measured[column] = _measured(column, measure, run, name)
            except ValueError as error:
                notes.append(f"{error} It is blank there.")
        moved, changes = (nan if final[key] is None else final[key] for key in ("moved", "changes"))
        numbers = (
            final["ratio"],
            float(losses[name].mean()),
            final["served"],
            moved,
            final["seconds"],
        )
        curves = losses[name], run.compared_loss
        scores[name] = Score(*numbers, final["regret"], changes, "", tuple(notes), measured, curves)
    return scores


def _measured(column: str, measure: Measure, run: Run, name: str) -> float:
    with reporting_errors(f"The measure {column!r} failed for {name}"):
        value: object = measure(run, name)
    value = (
        value.item() if getattr(value, "shape", None) == () and hasattr(value, "item") else value
    )
    if not isinstance(value, Real):
        raise ValueError(f"The measure {column!r} gave no number for {name}, but {brief(value)}.")
    return float(value)
