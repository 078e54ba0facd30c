"""Making a study's runs, and reducing each to a few numbers."""

from collections.abc import Sequence
from dataclasses import replace
from math import nan
from typing import NamedTuple

from learnmedian.core.base import Progress
from learnmedian.core.options import Options
from learnmedian.evaluation.batch import run_many
from learnmedian.evaluation.optima import find_optima
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.evaluation.studies.design import Design
from learnmedian.evaluation.studies.workers import prepare_workers, track_group
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.learners.sharing import group_of
from learnmedian.workloads.workload import Workload


class Score(NamedTuple):
    """One learner's result in one run. If it failed, the numbers are NaN and `error` says why.

    `cost` and `moved` are sums over the rounds. `notes` are for the user.
    """

    ratio: float = nan
    mean_loss: float = nan
    cost: float = nan
    moved: float = nan
    seconds: float = nan
    error: str = ""
    notes: tuple[str, ...] = ()


Scores = dict[tuple[int, int], dict[str, Score]]
"""The finished runs: by the index of the case and the seed, each learner's `Score` by its name."""

_QUIET_ROUNDS = (
    "In some runs, a few rounds with a tiny optimum carry over half of a learner's loss, and so "
    "decide its ratio. The total objective counts every unit of distance alike."
)
_UNPROVED = (
    "Some runs are too large for each round's optimum to be proved. Those are the best found, and "
    "the same for all learners."
)


def score_of(run: Run, name: str) -> Score:
    """The score of the learner `name` in a run."""
    track = run.tracks[name]
    notes = [each for each in track.notes if name in run.custom_names]
    if run.warning:
        notes.append(_QUIET_ROUNDS)
    if run.optima.notes:
        notes.append(_UNPROVED)
    return Score(
        float(run.ratio[name][-1]),
        float(run.loss[name].mean()),
        float(track.costs.sum()),
        float(run.moved[name].sum()) if name in run.centers else nan,
        track.seconds,
        notes=tuple(notes),
    )


def score_design(design: Design, jobs: int, progress: Progress) -> Scores:
    """Make all the runs of a design, in `jobs` processes.

    Cases that differ only in the learners' options are run together, as they share their optima.
    """
    specs, jobs = prepare_workers(design.learners, jobs)
    sharing: dict[object, list[int]] = {}
    for index, (subject, _, settings) in enumerate(design.cases):
        of_optima = replace(settings, options=Options(objective=settings.options.objective))
        sharing.setdefault((subject.name, of_optima), []).append(index)
    groups = {}
    for indices in sharing.values():
        table = design.cases[indices[0]].subject.table
        variants = [design.cases[index].settings for index in indices]
        groups[tuple(indices)] = [(variants, table, specs, seed) for seed in range(design.seeds)]
    results = run_many(_score_variants, groups, jobs=jobs, progress=progress)
    return {
        (index, seed): scores
        for indices, by_seed in results.items()
        for seed, variants in enumerate(by_seed)
        for index, scores in zip(indices, variants, strict=True)
    }


def _score_variants(
    variants: Sequence[Settings], table: Workload | None, specs: Sequence[LearnerSpec], seed: int
) -> list[dict[str, Score]]:
    """Every learner's score under each of some settings that have the same optima."""
    first = replace(variants[0], seed=seed)
    try:
        workload = (table or first.make_workload()).joined(first.k)
        optima = find_optima(workload, workload.problem(first.k, first.options))
    except ValueError as error:
        return [{each.name: Score(error=str(error)) for each in specs} for _ in variants]

    def score(group: Sequence[LearnerSpec], settings: Settings) -> dict[str, Score]:
        problem = workload.problem(settings.k, settings.options)
        names = tuple(each.name for each in group)
        try:
            tracks = track_group(workload, problem, group, seed)
        except ValueError as error:
            return dict.fromkeys(names, Score(error=str(error)))
        own = tuple(each.name for each in group if each.estimator is not None)
        run = Run(workload, problem, seed, names, tracks, optima, own)
        return {name: score_of(run, name) for name in names}

    # A learner runs alone, so that its failure is its own, unless it shares its mass with others.
    keys = dict.fromkeys(group_of(each.name) for each in specs)
    groups = [[each for each in specs if each.name in key] for key in keys]
    return [
        {name: each for group in groups for name, each in score(group, settings).items()}
        for settings in variants
    ]
