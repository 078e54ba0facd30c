"""The labels of a study's workloads, cases and scores: plain text, which may hold users' names."""

from collections.abc import Sequence
from math import isnan
from typing import Any

from learnmedian.core.text import counted, listed, number
from learnmedian.evaluation.runs import comparator_name
from learnmedian.studies.design import Case, Design
from learnmedian.studies.ranking import BEHIND, BEST, FAILED, UNSURE, Standing
from learnmedian.studies.results import Row, Study
from learnmedian.studies.subjects import Subject
from learnmedian.workloads.scenarios.presets import PRESETS


def title_of(subject: Subject) -> str:
    """A workload's name for readers."""
    is_preset = subject.name == subject.workload and subject.name in PRESETS
    return str(PRESETS[subject.name][1]["name"]) if is_preset else subject.name


def setting_name(name: str, subjects: Sequence[Subject]) -> str:
    """A setting's name for readers. The `rounds` of scenarios are their speed."""
    having = [each for each in subjects if name in each.parameters]
    if name == "rounds" and all(each.script for each in having):
        return "speed"
    return name.replace("_", " ")


def value_text(subject: Subject, name: str, value: Any, short: bool = False) -> str:
    """A setting's value for readers. A speed has its rounds beside it, unless `short`."""
    if name == "rounds" and subject.script:
        speed = f"{number(subject.script['rounds'] / value)}×"
        return speed if short else f"{speed} ({value:,} rounds)"
    return f"{value:.12g}" if isinstance(value, float) else subject.parameters[name].to_text(value)


def case_name(design: Design, case: Case) -> str:
    """What tells a case from the others, as in "Orbit, speed = 2× (80 rounds), k = 3"."""
    subject = case.subject
    parts = [title_of(subject)] if len(design.subjects) > 1 or not case.values else []
    for name, value in case.values.items():
        parts.append(f"{setting_name(name, [subject])} = {value_text(subject, name, value)}")
    return ", ".join(parts)


def headings(design: Design) -> list[str]:
    """The titles of a table's columns that name the case."""
    return ["workload", *(setting_name(name, design.subjects) for name in design.vary)]


def case_cells(design: Design, case: Case) -> list[str]:
    """A case's cells under `headings`."""
    subject, values = case.subject, case.values
    varied = (value_text(subject, n, values[n]) if n in values else "" for n in design.vary)
    return [title_of(subject), *varied]


def score_text(value: float) -> str:
    """A ratio or a loss for a table."""
    return f"{value:,.2f}" if 0.1 <= value < 100 else number(value)


def with_error(mean: float, error: float) -> str:
    """A mean ± its standard error, with decimals enough to show the error, up to four."""
    if isnan(error):
        return score_text(mean)
    decimals = decimals_for(error, 2 if mean < 100 else 0)
    return f"{mean:,.{decimals}f} ± {error:,.{decimals}f}"


def decimals_for(error: float, least: int) -> int:
    """The fewest decimals, from `least` to 4, with which this error is not rounded to 0."""
    shown = (n for n in range(least, 4) if not error or isnan(error) or round(error, n))
    return next(shown, 4)


def verdict_text(standing: Standing, seeds: int, short: bool = False) -> str:
    """A learner's standing, as in "significantly worse by 0.53, won 0 of 10".

    The `short` form, for a cell of the card, is as in "+0.53, significant".
    """
    if standing.verdict == FAILED:
        return FAILED
    gap = f"{standing.difference:.2f}" if standing.difference >= 0.0095 else "under 0.01"
    if isnan(standing.difference_error) or standing.wins is None:
        return BEST if standing.verdict == BEST else f"{gap} higher"
    if short and standing.verdict != BEST:
        return f"+{standing.difference:.2f}, {'not ' * (standing.verdict == UNSURE)}significant"
    words = {UNSURE: f"{gap} higher, not significant", BEHIND: f"significantly worse by {gap}"}
    return f"{words.get(standing.verdict, BEST)}, won {standing.wins} of {seeds}"


def place_of(design: Design, case: Case) -> str:
    """A case within a sentence, as in "on Orbit" or "at k = 3"."""
    is_setting = len(design.subjects) == 1 and case.values
    return f"{'at' if is_setting else 'on'} {case_name(design, case)}"


def lead_text(factor: float) -> str:
    """How far one loss ÷ another is from 1, as in "12%", or from 2 up as in "2.6×"."""
    if factor >= 2:
        return f"{factor:,.{1 if factor < 10 else 0}f}×"
    if (share := abs(factor - 1)) < 0.0005:
        return "under 0.1%"
    return f"{share:.{1 if share < 0.0995 else 0}%}"


def excess_text(factor: float) -> str:
    """One loss ÷ another for a sentence, as in "12% more than" or "2.6 times as much as"."""
    if factor >= 2:
        return lead_text(factor).replace("×", " times as much as")
    return f"{lead_text(factor)} {'more' if factor >= 1 else 'less'} than"


def seed_count(rows: Sequence[Row]) -> str:
    """How many seeds these rows have: "5 seeds", or in an unfinished study "2 to 3 seeds"."""
    counts = [row.seeds for row in rows if row.seeds] or [0]
    least, most = min(counts), max(counts)
    return counted(most, "seed") if least == most else f"{least} to {most} seeds"


def subtitle(study: Study) -> str:
    """What a study's figures are of, for a saved figure to say."""
    subjects = study.design.subjects
    names = [title_of(subjects[0])] if len(subjects) == 1 else []
    marks = [] if study.is_complete else ["partial"]
    return ", ".join([*names, conditions(study.design), seed_count(study.rows), *marks])


def loss_meaning(design: Design) -> str:
    """What the mean loss is, under the design's objective."""
    objectives = {case.settings.options.objective for case in design.cases}
    if objectives == {"ratio"}:
        return "cost ÷ each round's own optimum, so 1 is perfect"
    if objectives == {"total"}:
        return "the distance served in a round"
    return "cost ÷ each round's own optimum, or under the total objective the cost itself"


def conditions(design: Design) -> str:
    """What holds in all the runs, as in "k = 3 and step size = 10"."""
    ks = sorted({case.settings.k for case in design.cases})
    fixed = [
        f"{name.replace('_', ' ')} = {design.parameter(name).to_text(value)}"
        for name, value in design.fixed.items()
        if name != "k"
    ]
    return listed([f"k = {' or '.join(map(str, ks))}", *fixed])


def comparator(design: Design) -> str:
    """What the learners are compared with."""
    return comparator_name(design.switches)
