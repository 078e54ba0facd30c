"""A study to download: its files, and the code that repeats it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from learnmedian.core.options import OPTIONS
from learnmedian.evaluation.exports.files import to_csv
from learnmedian.evaluation.exports.snippets import as_flags, as_keywords, as_source
from learnmedian.studies.design import Design
from learnmedian.studies.manifest import manifest_of
from learnmedian.studies.ranking import mean_and_error
from learnmedian.studies.results import Study
from learnmedian.studies.subjects import Subject
from learnmedian.studies.tables import to_latex
from learnmedian.workloads.scenarios.presets import PRESETS

MANIFEST = "manifest.json"
NAMES = ("runs.csv", "summary.csv", "table.tex", MANIFEST, "ranking.csv")
"""Every file name that `files_of` may return."""


def files_of(study: Study) -> dict[str, Callable[[], bytes]]:
    """For each file name of this study's export, a function that makes the file's contents."""
    makers: list[Callable[[], bytes]] = [
        lambda: to_csv(study.to_frame()),
        lambda: to_csv(study.summary()),
        lambda: to_latex(study).encode(),
        partial(manifest_of, study),
    ]
    if study.design.is_ranked:
        makers.append(lambda: to_csv(study.ranking()))
    return dict(zip(NAMES, makers, strict=False))


def means_of(study: Study) -> pd.DataFrame:
    """`Study.summary`, with the mean and the error of each further number that Compare shows."""
    frame, further = study.summary(), ("regret", "cost", "changes", "moved", "seconds")
    scores = [
        [run[n] for run in study.runs_of(i)] for i, r in enumerate(study.rows) for n in r.standings
    ]
    for name in further:
        pairs = [mean_and_error([getattr(each, name) for each in own]) for own in scores]
        frame[[name, f"{name}_error"]] = pairs
    # Only the time differs between repeats of one run.
    frame["seconds_error"] = frame["seconds_error"].mask(frame["ratio_error"].isna())
    return frame


def as_python(design: Design) -> str:
    """Python code that repeats a study. What it cannot know is a name for the reader to define."""
    undefined: list[str] = []

    def stand_in(kind: str, name: str) -> str:
        variable = f"{kind}_{len(undefined) + 1}"
        undefined.append(f"# Set {variable} to your {kind} {name!r}.\n")
        return variable

    def source(subject: Subject) -> str:
        if subject.generator:
            return stand_in("function", subject.name)
        if subject.table is None:
            return repr(subject.files[0] if subject.files else subject.workload)
        if not subject.files:
            return stand_in("workload", subject.name)
        files = list(subject.files) if subject.files[1:] else subject.files[0]
        return f"read_table({files!r}, {as_keywords(subject.table.about.source.choices)})"

    def learner(name: str) -> str:
        if name in design.custom_names and name not in design.files:
            return f"({name!r}, {stand_in('learner', name)})"
        return repr(_address(design, name))

    def value(given: Any) -> Any:
        return (
            _Code(stand_in("function", getattr(given, "__name__", "?")))
            if callable(given)
            else given
        )

    workloads = ", ".join(map(source, design.subjects))
    learners = ", ".join(dict.fromkeys(map(learner, design.names)))
    seeds = design.seeds
    rest = {name: value(each) for name, each in design.fixed.items()}
    further = {
        "vary": {name: list(map(value, values)) for name, values in design.vary.items()},
        "seeds": (len(seeds) if not seeds[0] else range(seeds[0], seeds[-1] + 1))
        if _is_range(seeds)
        else list(seeds),
        "measures": {name: _Code(stand_in("measure", name)) for name in design.measures},
        "time_limit": design.time_limit,
        "switches": design.switches,
    }
    rest |= {name: each for name, each in further.items() if each}
    has_table = any(each.table and each.files for each in design.subjects)
    return (
        f"from learnmedian import {'read_table, ' if has_table else ''}study\n"
        f"{''.join(undefined)}\n"
        f"results = study([{workloads}], learners=[{learners}], {as_keywords(rest)})\n"
        'print(results)\nresults.save("study")\n'
    )


class _Code(str):
    """Text that stands in Python code without quotes."""

    def __repr__(self) -> str:
        return str(self)


def _is_range(seeds: tuple[int, ...]) -> bool:
    return seeds == tuple(range(seeds[0], seeds[0] + len(seeds)))


def _address(design: Design, name: str) -> str:
    """What names a learner as an argument. For a submission, that is the address of its folder."""
    file = design.files.get(name)
    return (file.found_at or file.address) if file else name


def as_command(design: Design) -> list[str]:
    """The `learnmedian study` command that repeats a study, as a list of unquoted arguments.

    It is empty if there is none: if any part of the study is known only to Python, if one workload
    is several files, or if tables were read in different ways.
    """
    tables = [each for each in design.subjects if each.table]
    readings = [each.table.about.source.choices for each in tables if each.table]
    is_named = set(design.custom_names) <= design.files.keys() and not design.measures
    if set(design.names) <= set(design.custom_names):  # the command would add the usual learners
        return []
    if not is_named or any(len(each.files) != 1 for each in tables):
        return []
    given = [*design.fixed.values(), *(each for values in design.vary.values() for each in values)]
    is_plain = all(isinstance(e, int | float | str | None) and "," not in str(e) for e in given)
    if not is_plain or any(each.generator for each in design.subjects):
        return []
    if any(reading != readings[0] for reading in readings):
        return []
    sources = [as_source(s.files[0], True) if s.files else s.workload for s in design.subjects]
    command = ["learnmedian", "study", *([] if sources == list(PRESETS) else sources)]
    command += dict.fromkeys(f"--learner={_address(design, name)}" for name in design.names)
    for name, values in design.vary.items():
        command.append(f"--vary={name}={','.join(map(design.parameter(name).to_text, values))}")
    for name, value in design.fixed.items():
        if name == "k":
            command += ["-k", str(value)]
        elif name not in OPTIONS:
            command.append(f"--set={name}={value}")
        elif value != OPTIONS[name].parameter.default:
            command += as_flags({name: value})
    reading = as_flags(readings[0]) if readings else []
    limits = {"time_limit": design.time_limit, "switches": design.switches}
    command += as_flags({name: each for name, each in limits.items() if each})
    seeds = design.seeds
    span = f"{seeds[0]}-{seeds[-1]}" if seeds[0] else len(seeds)
    chosen = span if _is_range(seeds) else ",".join(map(str, seeds))
    return [*command, *reading, f"--seeds={chosen}", "--out=study"]
