"""A study's opening sentences: who is best where, and by how much. All is plain text."""

from collections import Counter
from collections.abc import Sequence
from math import isnan

from learnmedian.core.text import and_more, counted, listed
from learnmedian.learners.catalog import PAPER_LEARNERS, label_of
from learnmedian.studies.design import Design
from learnmedian.studies.notes import partial
from learnmedian.studies.ranking import BEHIND, FAILED, UNSURE
from learnmedian.studies.results import Row, Study
from learnmedian.studies.words import case_name, excess_text, lead_text, place_of, score_text

_WINNERS = 4  # the most that are named
_UNTUNED = "The paper's learner runs at its own, untuned step size."


def headline(study: Study, followed: Sequence[str] = ()) -> str:
    """Who is best where, by what margin, and where the `followed` learners are worse.

    By default they are the user's own learners, or nobody if there are more than three. If the user
    has none, it is the first learner other than the most frequent winner.
    """
    design, rows = study.design, [row for row in study.rows if row.best]
    if not rows:
        return "Every run failed." if study.is_complete else "The first runs are under way."
    wins = Counter(name for row in rows for name in row.best)
    others = [name for name in design.names if name != wins.most_common(1)[0][0]]
    own = design.custom_names
    followed = followed or (own if len(own) <= 3 else ()) or others[: not own]
    sentences = [_who_is_best(design, rows, wins)]
    if len(design.names) > 1:
        sentences += [*(_where_worse(study, name) for name in followed), _no_evidence(study)]
    is_tuned = "step_size" in design.vary or design.fixed.get("step_size", 1) != 1
    if set(design.names) & set(PAPER_LEARNERS) and not is_tuned:
        sentences.append(_UNTUNED)
    start = "" if study.is_complete else f"{partial(study)} " if study.why_stopped else "So far, "
    return start + " ".join(filter(None, dict.fromkeys(sentences)))


def _who_is_best(design: Design, rows: Sequence[Row], wins: Counter[str]) -> str:
    (top, count), *others = wins.most_common()
    if len(design.names) == 1:
        worst = max(rows, key=lambda row: row.losses[top][0])
        return (
            f"{label_of(top)} has no rival here. Its mean loss is highest, at "
            f"{score_text(worst.losses[top][0])}, {place_of(design, worst.case)}."
        )
    if len(rows) == 1:
        row = rows[0]
        words = f"{label_of(top)} is best {place_of(design, row.case)}"
        if tied := [label_of(name) for name in row.best[1:]]:
            return f"{words}, tied with {and_more(tied, 3)}."
        words += f", by {lead_text(row.lead)}" if row.lead else ""
        if close := [label_of(name) for name in row.having(UNSURE) if _is_tested(row, name)]:
            words += f", but not significantly better than {and_more(close, 3)}"
        return f"{words}."
    noun = "scenario" if all(each.script for each in design.subjects) else "workload"
    whole = counted(len(rows), "setting" if design.vary else noun)
    share = "all" if count == len(rows) else f"{count} of"
    clauses = [f"{label_of(top)} is best on {share} {whole}{_margins(rows, top)}"]
    for name, won in others[: _WINNERS - 1]:
        led = [case_name(design, row.case) for row in rows if name in row.best]
        places = won if design.vary or won > 2 else listed(led)
        clauses.append(f"{label_of(name)} on {places}{_margins(rows, name)}")
    if rest := len(others[_WINNERS - 1 :]):
        clauses.append(f"{counted(rest, 'other learner')} elsewhere")
    return f"{', '.join(clauses[:-1])}, and {clauses[-1]}." if others else f"{clauses[0]}."


def _margins(rows: Sequence[Row], name: str) -> str:
    """A learner's leads over the runner-up, as in " (by 2.1% to 12%, significant on 3)"."""
    led = [row for row in rows if name in row.best]
    leads = sorted(row.lead for row in led if row.lead)
    if not leads or all(row.best[1:] for row in led):
        return " (tied)" if leads else ""
    words = f"by {' to '.join(dict.fromkeys(map(lead_text, (leads[0], leads[-1]))))}"
    if clear := sum(row.is_clear for row in led):
        words += ", significant" if clear == len(led) else f", significant on {clear}"
    elif any(_is_tested(row, rival) for row in led for rival in row.having(UNSURE)):
        words += ", not significant"
    return f" ({words})"


def _where_worse(study: Study, name: str) -> str:
    rows, label = [row for row in study.rows if row.seeds], label_of(name)
    scored = [row for row in rows if row.standings[name].verdict != FAILED]
    failure = f"failed on {len(rows) - len(scored) if rows[1:] else 'it'}"
    if not scored:
        return f"{label} {failure}."
    worst = max(scored, key=lambda row: row.excess(name))  # significant or not, as a map shows it
    if name in worst.best:
        return f"{label} {failure}." if len(scored) < len(rows) else ""
    gap = f"loses {excess_text(worst.excess(name))} {label_of(worst.best[0])}"
    is_significant = worst.standings[name].verdict == BEHIND
    doubt = ", which is not significant" if _is_tested(worst, name) and not is_significant else ""
    if len(rows) == 1:
        return f"{label} {'is significantly worse, and ' * is_significant}{gap}{doubt}."
    clauses = [failure] if len(scored) < len(rows) else []
    if behind := sum(row.standings[name].verdict == BEHIND for row in scored):
        clauses.append(f"is significantly worse on {behind}")
    clauses.append(f"is furthest behind {place_of(study.design, worst.case)}")
    return f"{label} {listed(clauses)}, where it {gap}{doubt}."


def _is_tested(row: Row, name: str) -> bool:
    """Whether a learner was tested against the best. It is not if the seed changes neither."""
    return not isnan(row.standings[name].difference_error)


def _no_evidence(study: Study) -> str:
    if study.is_tested:
        return ""
    if max(row.seeds for row in study.rows) == 1:
        return "One seed is too few for a test of significance."
    return "The seed changes nothing here, so there is no test of significance."
