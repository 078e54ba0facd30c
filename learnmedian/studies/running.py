"""Making all the runs of a design, in several processes."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from learnmedian.core.base import Progress
from learnmedian.evaluation.batch import run_each
from learnmedian.evaluation.optima import find_optima
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.catalog import LearnerSpec, options_for
from learnmedian.studies.design import Design
from learnmedian.studies.isolation import Played, isolated, play, stays_here, usable_jobs
from learnmedian.studies.manifest import hashes_of
from learnmedian.studies.packing import Packed, unpacked
from learnmedian.studies.results import Study
from learnmedian.studies.scoring import Score, Scores, score_case
from learnmedian.studies.subjects import make_rounds

INTERRUPTED = "It was interrupted."
"""`Study.why_stopped` after Ctrl-C."""

_MOST_KEPT = 50_000_000  # losses of single rounds, in all of a study's curves together
_DIED = (
    "A worker process died, perhaps for lack of memory or in the workload's function. Try again "
    "with jobs=1 (--jobs 1)."
)


class _Variant(NamedTuple):
    """One case's settings, and its learners with their own parameters."""

    settings: Settings
    specs: Sequence[LearnerSpec]


def run_design(design: Design, jobs: int, progress: Progress) -> Study:
    """Make the runs of a design in `jobs` processes. Every case gets its first seed first.

    Cases that differ only in what learners read are run together, as they share their optima. After
    Ctrl-C, or the death of a worker, the study has the runs that were finished, if any were.
    """
    hashes, specs = hashes_of(design), isolated(design.learners)
    stuck = [each.name for each in specs if stays_here(each)]
    if stuck and design.time_limit:
        raise ValueError(
            f"The learner {stuck[0]!r} cannot be sent to another process, so no time_limit can "
            "stop "
            'it. Give its file and class, as "mine.py:Mine", or leave time_limit out.'
        )
    functions = {each: each.generator for each in design.subjects if each.generator}
    sources, measures, can_send = (
        dict[Any, Any](functions),
        dict[str, Any](design.measures),
        not stuck,
    )
    if can_send and jobs != 1:
        try:
            sources, measures = _all_packed(sources), _all_packed(measures)
        except Exception:  # pickling runs the user's code, which may raise anything
            can_send = False

    sharing: dict[object, list[int]] = {}
    for index, (subject, _, settings) in enumerate(design.cases):
        of_optima = replace(settings, options=settings.options.affecting("optima"))
        sharing.setdefault((subject, of_optima), []).append(index)
    keys, tasks = [], []
    for seed in design.seeds:
        for indices in sharing.values():
            cases = [design.cases[index] for index in indices]
            variants = [
                _Variant(
                    replace(case.settings, seed=seed),
                    [
                        e._replace(seed=seed, parameters=design.given_to(e.name, case))
                        for e in specs
                    ],
                )
                for case in cases
            ]
            source = sources.get(cases[0].subject, cases[0].subject.table)
            keys.append([(index, seed) for index in indices])
            tasks.append((variants, source, measures, design.time_limit, design.switches))
    scores, why_stopped = _collect(keys, tasks, usable_jobs(jobs, can_send), progress)
    return Study(design, scores, why_stopped, hashes)


def _all_packed(functions: Mapping[Any, Callable[..., Any]]) -> dict[Any, Packed]:
    return {key: Packed(each) for key, each in functions.items()}


def _collect(
    keys: Sequence[Sequence[tuple[int, int]]], tasks: Sequence[Any], jobs: int, progress: Progress
) -> tuple[Scores, str]:
    """The scores of the tasks under their `keys`, and why they are not all there, or ""."""
    scores: Scores = {}
    kept = 0
    try:
        progress(f"Run 1 of {len(tasks):,}", 0)
        with closing(run_each(_score_variants, tasks, jobs)) as results:
            for done, (position, variants) in enumerate(results, 1):
                kept += sum(
                    len(s.curves[0]) for each in variants for s in each.values() if s.curves
                )
                if kept > _MOST_KEPT:
                    variants = [
                        {n: s._replace(curves=None) for n, s in v.items()} for v in variants
                    ]
                scores |= zip(keys[position], variants, strict=True)
                if done < len(tasks):
                    progress(f"Run {done + 1:,} of {len(tasks):,}", done / len(tasks))
    except KeyboardInterrupt:
        if not scores:
            raise
        return scores, INTERRUPTED
    except BrokenExecutor:
        if not scores:
            raise ValueError(_DIED) from None
        return scores, _DIED
    return scores, ""


def _score_variants(
    variants: Sequence[_Variant],
    source: Any,
    measures: Mapping[str, Any],
    time_limit: float | None,
    switches: int,
) -> list[dict[str, Score]]:
    """Every learner's score in each of some cases that have the same workload and optima."""
    first, names = variants[0].settings, [each.name for each in variants[0].specs]
    own = tuple(each.name for each in variants[0].specs if each.estimator is not None)
    try:
        workload = make_rounds(source, first).joined(first.k)
        optima = find_optima(workload, problem := workload.problem(first.k, first.options))
        empty = Run(workload, problem, first.seed, (), (), optima, own)
        if switches:
            empty = empty.against(empty.switching(switches))
    except ValueError as error:
        message = source.named(error) if isinstance(source, Packed) else str(error)
        return [dict.fromkeys(names, Score(error=message)) for _ in variants]
    played: dict[object, Played | ValueError] = {}  # a learner that a setting misses runs only once
    files: dict[str, Mapping[str, str]] = {}

    def run_of(variant: _Variant, group: Sequence[str]) -> Run:
        settings, specs = variant.settings, [e for e in variant.specs if e.name in group]
        options = options_for(group[0], settings.options)
        if (key := (tuple(group), options, tuple(specs[0].parameters.items()))) not in played:
            try:
                played[key] = play(workload, workload.problem(first.k, options), specs, time_limit)
            except ValueError as error:
                played[key] = error
        if isinstance(result := played[key], ValueError):
            raise result
        files[group[0]] = result.files
        problem = workload.problem(first.k, settings.options)
        return replace(empty, problem=problem, learners=tuple(group), records=result.tracks)

    functions = {name: unpacked(each) for name, each in measures.items()}
    scored = [score_case(partial(run_of, variant), names, functions) for variant in variants]
    return [{n: s._replace(files=files.get(n, {})) for n, s in each.items()} for each in scored]
