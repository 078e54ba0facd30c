"""`study` and its `Results`, and `stress` and its `HardScenario`."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from learnmedian.api.arguments import options_of, specs_of, study_specs
from learnmedian.core.base import Progress, quiet
from learnmedian.core.parameters import MAX_SEED, check_whole
from learnmedian.evaluation.batch import check_jobs
from learnmedian.evaluation.exports.folders import (
    prepare_file,
    prepare_folder,
    write_files,
    write_result,
)
from learnmedian.learners.catalog import USUAL_LEARNERS
from learnmedian.studies import notes
from learnmedian.studies.design import Design, Measure, make_design, refuse_idle
from learnmedian.studies.exports import MANIFEST, NAMES, files_of
from learnmedian.studies.headline import headline
from learnmedian.studies.manifest import is_manifest
from learnmedian.studies.results import Study
from learnmedian.studies.running import run_design
from learnmedian.studies.search import Finding, search
from learnmedian.studies.subjects import subjects_of
from learnmedian.studies.tables import to_text
from learnmedian.workloads.scenarios.schema import write_scenario

STUDY_FILES = (*NAMES, "report.html")
"""What `Results.save` may write."""

_HOW_TO_ADD = 'To race them too, pass learners="all" (--learner all).'


class Results(Study):
    """What `study` returns: a `Study` that can also describe itself, draw itself and save files."""

    @classmethod
    def of(cls, study: Study) -> Self:
        """The same study, with these further methods."""
        return cls(study.design, study.scores, study.why_stopped, study.hashes)

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on any learner that failed, on the runs, and on rivals that were left out."""
        left_out = notes.left_out(self.design, _HOW_TO_ADD)
        return (*notes.failures(self), *notes.remarks(self), *left_out)

    def __repr__(self) -> str:
        return "\n\n".join([headline(self), to_text(self), *self.notes])

    def figure(self, workload: str | None = None) -> Any:
        """A Plotly figure: the phase diagram if one or two settings are varied, or else the card.

        A diagram is of one workload. So a study of several gives the card, unless one is named.
        """
        from learnmedian.display.figures.studies import study_figure

        return study_figure(self, workload)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write runs.csv, summary.csv, table.tex, manifest.json and report.html into the folder.

        A study of many learners also has ranking.csv. If the folder has a manifest.json of another
        program's, ours is called learnmedian-manifest.json.
        """
        from learnmedian.display.reports import study_page

        folder, makers = Path(folder).expanduser(), files_of(self)
        if (folder / MANIFEST).exists() and not is_manifest(folder / MANIFEST):
            makers[f"learnmedian-{MANIFEST}"] = makers.pop(MANIFEST)
        makers[STUDY_FILES[-1]] = lambda: study_page(self).encode()
        write_result(folder, makers, _sources(self.design))


def prepare_study_folder(folder: Path, design: Design) -> None:
    """Make the folder for a study's files, and raise a `ValueError` if they cannot go there."""
    prepare_folder(folder, set(STUDY_FILES) - {MANIFEST}, _sources(design))


def _sources(design: Design) -> list[Path]:
    return [Path(file) for each in design.subjects for file in each.files]


def study(
    workloads: Any = None,
    k: int | None = None,
    learners: Iterable[str | tuple[str, object]] = USUAL_LEARNERS,
    vary: Mapping[str, Iterable[Any]] | None = None,
    seeds: int | Iterable[int] = 10,
    jobs: int = -1,
    *,
    measures: Mapping[str, Measure] | None = None,
    time_limit: float | None = None,
    switches: int = 0,
    progress: Progress = quiet,
    **settings: Any,
) -> Results:
    """Run every learner on every workload, for every value of what is varied, over many seeds.

    After Ctrl-C it warns, and returns the runs that were finished, with `is_complete` false.

    Args:
        workloads: built-in names, scenario files, `Workload`s and functions, or a dict of those by
            the names to call them. By default, every drift preset. A function returns a `Workload`
            or each round's points, and is passed `seed`, `k` and the settings that it names.
        k: by default each workload's own, or 3. If `vary` has k, its values are used instead.
        learners: as in `run`; "all" for every built-in one; or addresses such as "mine.py:Mine"
            and "folder:Mine". One that fails loses its own runs only, as `notes` say.
        vary: lists of values for k, for options of `run`, or for the parameters of workloads or of
            your own learners.
        seeds: how many, from 0, or which. A seed draws the workload and the learners' own choices.
        jobs: how many processes to use, or -1 for all. The results do not depend on it.
        measures: further columns, each a function of a run and a learner's name.
        time_limit: the seconds that a learner of your own may take for one run.
        switches: how often the comparator's centers may change, as in `Result.switching`.
        settings: the same names as in `vary`, with a value that holds in every run.

    >>> results = study(["orbit"], learners=["previous", "frozen"], seeds=3, jobs=1, rounds=20)
    >>> results.summary()[["learner", "wins", "verdict"]].to_numpy().tolist()
    [['previous', 3, 'best'], ['frozen', 0, 'behind']]
    """
    if not isinstance(vary := {} if vary is None else vary, Mapping):
        raise ValueError('vary must be a dict of lists, such as {"rounds": [40, 160]}.')
    if "seed" in (*settings, *vary):
        raise ValueError("A study has many seeds. Count them, as seeds=10, or list them in seeds.")
    if k is not None and "k" not in vary:
        settings["k"] = k
    jobs, subjects, specs = check_jobs(jobs), subjects_of(workloads), study_specs(learners)
    design = make_design(subjects, specs, vary, settings, seeds, measures, time_limit, switches)
    refuse_idle(design)
    results = Results.of(run_design(design, jobs, progress))
    if not results.is_complete:
        warnings.warn(notes.partial(results), stacklevel=2)
    return results


class HardScenario(Finding):
    """What `stress` returns: a `Finding` that can also save its scenario."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the scenario as a JSON file, which the Drift lab, `run` and `study` can open."""
        prepare_file(path := Path(path).expanduser(), "hard.json")
        write_files([(path, write_scenario(self.scenario).encode())])


def stress(
    learner: str | tuple[str, object],
    k: int = 3,
    seed: int = 0,
    *,
    jobs: int = -1,
    progress: Progress = quiet,
    **options: Any,
) -> HardScenario:
    """Search for a scenario on which a learner falls furthest behind the best built-in rival.

    `learner` is a built-in name or a pair `(name, estimator)`, and `options` are those of `run`.
    It takes about a minute of one core. The same `seed` finds the same scenario, for any `jobs`.

    >>> hard = stress("frozen", k=3, seed=0)
    >>> hard.excess > 2, hard.scenario["name"]
    (True, 'Hard for frozen')
    """
    spec, *others = specs_of(learner, check_whole("seed", seed, 0, MAX_SEED))
    if others:
        raise ValueError("stress takes one learner. Call it once for each.")
    return HardScenario(**vars(search(spec, k, options_of(options), check_jobs(jobs), progress)))
