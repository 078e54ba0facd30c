"""`study` and its `Results`, and `stress` and its `HardScenario`."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from learnmedian.api.arguments import options_of, specs_of
from learnmedian.core.base import Progress, quiet
from learnmedian.core.parameters import MAX_SEED, check_whole
from learnmedian.evaluation.batch import check_jobs
from learnmedian.evaluation.exports.files import prepare_file, prepare_folder
from learnmedian.evaluation.studies import words
from learnmedian.evaluation.studies.design import Design, make_design, subjects_of
from learnmedian.evaluation.studies.exports import NAMES, files_of, to_text
from learnmedian.evaluation.studies.results import Study
from learnmedian.evaluation.studies.scoring import score_design
from learnmedian.evaluation.studies.search import Finding, search
from learnmedian.learners.catalog import USUAL_LEARNERS
from learnmedian.workloads.scenarios.schema import write_scenario

STUDY_FILES = (*NAMES, "report.html")
"""What `Results.save` writes."""


class Results(Study):
    """What `study` returns: a `Study` that can also describe itself and save files."""

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on any learner that failed, and on the workloads and the runs."""
        return (*words.failures(self), *words.remarks(self))

    def __repr__(self) -> str:
        return "\n\n".join([words.headline(self), to_text(self), *words.failures(self)])

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write runs.csv, summary.csv, table.tex and report.html into the folder."""
        from learnmedian.display.reports import study_page

        folder = Path(folder).expanduser()
        prepare_study_folder(folder, self.design)
        for name, make in files_of(self).items():
            (folder / name).write_bytes(make())
        (folder / STUDY_FILES[-1]).write_text(study_page(self), encoding="utf-8")


def prepare_study_folder(folder: Path, design: Design) -> None:
    """Make the folder for a study's files, unless those would overwrite one of its sources."""
    prepare_folder(folder, STUDY_FILES, (Path(f) for each in design.subjects for f in each.files))


def study(
    workloads: Any = None,
    k: int | None = None,
    learners: Iterable[str | tuple[str, object]] = USUAL_LEARNERS,
    vary: Mapping[str, Iterable[Any]] | None = None,
    seeds: int = 10,
    jobs: int = -1,
    *,
    progress: Progress = quiet,
    **settings: Any,
) -> Results:
    """Run every learner on every workload, for every value of what is varied, over many seeds.

    Args:
        workloads: built-in names, scenario files and `Workload`s, or a dict of those by the names
            to call them. By default, every drift preset.
        k: by default each workload's own, or 3. If `vary` has k, its values are used instead.
        learners: as in `run`. One that raises an error loses its own runs only, as `notes` say.
        vary: lists of values for k, for options of `run`, or for workloads' parameters.
        seeds: how many, from 0. A seed draws both the workload and the learners' own choices.
        jobs: how many processes to use, or -1 for all. The results do not depend on it.
        settings: options of `run` and workloads' parameters that hold in every run.

    >>> results = study(["orbit"], learners=["previous", "frozen"], seeds=3, jobs=1, rounds=20)
    >>> results.summary()[["learner", "wins", "verdict"]].to_numpy().tolist()
    [['previous', 3, 'best'], ['frozen', 0, 'behind']]
    """
    if not isinstance(vary := {} if vary is None else vary, Mapping):
        raise ValueError('vary must be a dict of lists, such as {"rounds": [40, 160]}.')
    if "seed" in (*settings, *vary):
        raise ValueError("A study runs seeds 0, 1, 2 and so on. Give their number, as seeds=10.")
    if k is not None and "k" not in vary:
        settings["k"] = k
    design = make_design(subjects_of(workloads), specs_of(learners, 0), vary, settings, seeds)
    return Results(design, score_design(design, check_jobs(jobs), progress))


class HardScenario(Finding):
    """What `stress` returns: a `Finding` that can also save its scenario."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the scenario as a JSON file, which the Drift lab, `run` and `study` can open."""
        prepare_file(path := Path(path).expanduser(), "hard.json")
        path.write_text(write_scenario(self.scenario), encoding="utf-8")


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
