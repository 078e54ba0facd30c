"""A study in words: who wins where, the labels of its cases, and how far to trust it.

All is plain text, which may hold users' names.
"""

from collections import Counter
from collections.abc import Sequence
from math import isnan
from typing import Any

from learnmedian.core.options import OPTIONS
from learnmedian.core.text import and_more, counted, listed, number
from learnmedian.evaluation.studies.design import Case, Design, Subject
from learnmedian.evaluation.studies.ranking import BEHIND, BEST, FAILED, RISK, UNSURE, Standing
from learnmedian.evaluation.studies.results import Row, Study
from learnmedian.evaluation.summary import describe_scoring
from learnmedian.learners.catalog import label_of
from learnmedian.workloads.scenarios.presets import PRESETS

_FOLLOWED = 3  # the most learners that get a sentence of their own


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
    if isnan(error) or mean >= 100:
        return score_text(mean) + ("" if isnan(error) else f" ± {error:,.0f}")
    decimals = next((count for count in (2, 3) if round(error, count) or not error), 4)
    return f"{mean:.{decimals}f} ± {error:.{decimals}f}"


def verdict_text(standing: Standing, seeds: int) -> str:
    """A learner's standing, as in "behind by 0.53, won 0 of 10"."""
    if standing.verdict == FAILED:
        return "failed"
    gap = f"{standing.difference:.2f}" if standing.difference >= 0.0095 else "under 0.01"
    words = {BEST: "best", UNSURE: f"{gap} higher, but unsure", BEHIND: f"behind by {gap}"}[
        standing.verdict
    ]
    return f"{words}, won {standing.wins} of {seeds}"


def headline(study: Study, followed: Sequence[str] = ()) -> str:
    """Who wins where, and where the `followed` learners are behind.

    By default those are the user's own, or else the first one that does not win most.
    """
    design, rows = study.design, [row for row in study.rows if row.best]
    if not rows:
        return "Every run failed." if study.is_complete else "The first runs are under way."
    wins = Counter(name for row in rows for name in row.best)
    others = [name for name in design.names if name != wins.most_common(1)[0][0]]
    followed = followed or design.custom_names[:_FOLLOWED] or others[:1]
    sentences = [_who_wins(design, rows, wins)]
    if len(design.names) > 1:
        sentences += [_where_behind(study, name) for name in followed]
    return ("" if study.is_complete else "So far, ") + " ".join(dict.fromkeys(sentences))


def _who_wins(design: Design, rows: Sequence[Row], wins: Counter[str]) -> str:
    (top, count), *others = wins.most_common()
    if len(design.names) == 1:
        worst = max(rows, key=lambda row: row.losses[top][0])
        return (
            f"{label_of(top)} has no rival here. Its mean loss is highest, at "
            f"{score_text(worst.losses[top][0])}, {_place(design, worst.case)}."
        )
    unsure = sum(row.standings[top].verdict == BEST and not _is_clear(row) for row in rows)
    if len(rows) == 1:
        close = [label_of(n) for n in (*rows[0].best, *rows[0].having(UNSURE)) if n != top]
        doubt = f", but not surely ahead of {listed(close)}" if close else ""
        return f"{label_of(top)} is best {_place(design, rows[0].case)}{doubt}."
    noun = "scenario" if all(each.script for each in design.subjects) else "workload"
    whole = counted(len(rows), "setting" if design.vary else noun)
    words = f"{label_of(top)} is best on {'all' if count == len(rows) else f'{count} of'} {whole}"
    if unsure:
        words += (
            f" (the lead is sure on {count - unsure})" if count > unsure else " (no lead is sure)"
        )
    clauses = [words]
    for name, won in others:
        led = [row for row in rows if name in row.best]
        places = won if design.vary or won > 2 else listed([case_name(design, r.case) for r in led])
        doubt = "" if any(map(_is_clear, led)) else " (not surely)"
        clauses.append(f"{label_of(name)} on {places}{doubt}")
    return f"{', '.join(clauses[:-1])}, and {clauses[-1]}." if others else f"{words}."


def _place(design: Design, case: Case) -> str:
    is_setting = len(design.subjects) == 1 and case.values
    return f"{'at' if is_setting else 'on'} {case_name(design, case)}"


def _is_clear(row: Row) -> bool:
    return len(row.best) == 1 and not row.having(UNSURE)


def _where_behind(study: Study, name: str) -> str:
    rows = [row for row in study.rows if row.seeds]
    behind = [row for row in rows if row.standings[name].verdict == BEHIND]
    failed = sum(row.standings[name].verdict == FAILED for row in rows)
    failure = f"failed on {failed if len(rows) > 1 else 'it'}"
    if failed == len(rows) or (failed and not behind):
        return f"{label_of(name)} {failure}."
    if max(row.seeds for row in rows) == 1:
        return "One seed cannot tell a lead from luck."
    if not behind:
        if all(name in row.best for row in rows):
            return f"{label_of(name)} is nowhere behind."
        return f"These seeds cannot tell whether {label_of(name)} is behind."
    worst = max(behind, key=lambda row: row.excess(name))
    gap = f"{excess_text(worst.excess(name))} {label_of(worst.best[0])}"
    if len(rows) == 1:
        return f"{label_of(name)} is surely behind, losing {gap}."
    return (
        f"{label_of(name)} {f'{failure}, ' if failed else ''}is surely behind on {len(behind)}, "
        f"and worst {_place(study.design, worst.case)}, where it loses {gap}."
    )


def lead_text(factor: float) -> str:
    """How far one loss ÷ another is from 1, as in "12%", or from 2 up as in "2.6×"."""
    if factor >= 2:
        return f"{factor:,.{1 if factor < 10 else 0}f}×"
    share = abs(factor - 1)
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
    return ", ".join([*names, conditions(study.design), seed_count(study.rows)])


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


def method(study: Study) -> str:
    """How to read the table."""
    design = study.design
    scoring = {describe_scoring(each.settings.options) for each in design.cases}
    return (
        f"Means over {seed_count(study.rows)}, with {conditions(design)}. The ratio is a learner's "
        "loss over that of the best fixed centers, and can be near 1 for one that never follows a "
        f"jump. The mean loss shows that: it is {loss_meaning(design)}. “Behind” is said only if a "
        f"t-test of the ratios, paired by seed, is sure at {RISK:.1%}, allowing for the number of "
        "rivals. “Unsure” means that these seeds cannot tell. A win is a seed on which no learner "
        f"was better. {scoring.pop() if len(scoring) == 1 else ''}"
    ).strip()


def failures(study: Study) -> list[str]:
    """A sentence for each learner that failed anywhere, with its first error."""
    design, sentences = study.design, dict[tuple[str, str], list[str]]()
    for name in design.names:
        failed = [key for key, by_name in sorted(study.scores.items()) if by_name[name].error]
        if failed:
            index, seed = failed[0]
            where = f"first {_place(design, design.cases[index])} with seed {seed}"
            count = f"{len(failed):,} of {counted(len(study.scores), 'run')}, {where}"
            sentences.setdefault((count, study.scores[index, seed][name].error), []).append(name)
    return [
        f"{listed([label_of(name) for name in names])} failed in {count}. {error}"
        for (count, error), names in sentences.items()
    ]


def remarks(study: Study) -> list[str]:
    """What a reader should know about the workloads and the runs."""
    design, sentences = study.design, []
    for name in (each for each in (*design.vary, *design.fixed) if each not in OPTIONS):
        if lacking := [title_of(each) for each in design.subjects if name not in each.parameters]:
            sentences.append(f"{name} does not apply to {and_more(lacking, 3)}, which ran without.")
    kinds = {e["kind"] for s in design.subjects if s.script for e in s.script["effects"]}
    if "rounds" in (*design.vary, *design.fixed) and kinds & {"seasons", "walk"}:
        sentences.append(
            "Speed moves the start and end of each effect. A season's length and a random walk's "
            "step stay as they are."
        )
    if given := [title_of(each) for each in design.subjects if not each.is_drawn]:
        sentences.append(
            f"The points of {and_more(given, 3)} are the same for every seed, which changes only "
            "the learners' own draws. So “sure” there means for these rounds, and not for others."
        )
    if "fractional" in design.names and any(c.settings.options.move_cost for c in design.cases):
        sentences.append("The fractional learner has no centers, so it pays nothing for moving.")
    for subject in design.subjects:
        notes = subject.table.about.notes if subject.table else ()
        sentences += [f"{subject.name}: {note}" for note in notes]
    scores = (score for _, by_name in sorted(study.scores.items()) for score in by_name.values())
    return list(dict.fromkeys([*sentences, *(note for score in scores for note in score.notes)]))
