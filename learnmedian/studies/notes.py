"""What a reader of a study must know: its method, its failures and its limits, as plain text."""

from learnmedian.core.options import OPTIONS
from learnmedian.core.text import and_more, counted, listed
from learnmedian.evaluation.summary import describe_scoring
from learnmedian.learners.catalog import RIVALS, USUAL_LEARNERS, label_of
from learnmedian.studies import words
from learnmedian.studies.design import Design
from learnmedian.studies.ranking import RISK
from learnmedian.studies.results import Study

TEST = (
    f"a one-sided t-test of the ratios, paired by seed, at {RISK:.1%} divided by the number of "
    "rivals (Bonferroni)"
)
_VERDICTS = (
    f"Under each ratio is its difference to the best one. Significance is by {TEST}. A win is a "
    "seed on which no learner was better."
)


def method(study: Study) -> str:
    """How to read the table."""
    design = study.design
    scoring = {describe_scoring(each.settings.options) for each in design.cases}
    sentences = [
        f"Means over {words.seed_count(study.rows)}, with {words.conditions(design)}. The ratio "
        f"is a learner's loss divided by that of the {words.comparator(design)}, and can be near "
        "1 for one that never follows a jump. The mean loss reveals such a learner. It is "
        f"{words.loss_meaning(design)}.",
        _VERDICTS * study.is_tested,
        scoring.pop() if len(scoring) == 1 else "",
    ]
    return " ".join(filter(None, sentences))


def partial(study: Study) -> str:
    """Sentences that mark an unfinished study as such, or "" for a complete one."""
    if study.is_complete:
        return ""
    total = counted(len(study.design.cases) * len(study.design.seeds), "run")
    return (
        f"These results are partial: the study was stopped after {len(study.scores):,} of {total}."
    )


def failures(study: Study) -> list[str]:
    """A sentence for each learner that failed anywhere, with its first error."""
    design, sentences = study.design, dict[tuple[str, str], list[str]]()
    for name in design.names:
        failed = [key for key, by_name in sorted(study.scores.items()) if by_name[name].error]
        if failed:
            index, seed = failed[0]
            where = f"first {words.place_of(design, design.cases[index])} with seed {seed}"
            count = f"{len(failed):,} of {counted(len(study.scores), 'run')}, {where}"
            sentences.setdefault((count, study.scores[index, seed][name].error), []).append(name)
    return [
        f"{listed([label_of(name) for name in names])} failed in {count}. {error}"
        for (count, error), names in sentences.items()
    ]


def left_out(design: Design, cure: str = "") -> list[str]:
    """A sentence on the built-in rivals that a study of the usual learners lacks, if any."""
    missing = [label_of(name) for name in RIVALS if name not in design.names]
    if not missing or not set(USUAL_LEARNERS) <= set(design.names):
        return []
    return [f"These rivals were left out, and may do better: {listed(missing)}. {cure}".strip()]


def remarks(study: Study) -> list[str]:
    """What a reader should know about the workloads and the runs."""
    design, sentences = study.design, []
    for name in (*design.vary, *design.fixed):
        lacking = [words.title_of(each) for each in design.subjects if name not in each.parameters]
        if lacking:
            sentences.append(
                f"{name} does not apply to {and_more(lacking, 3)}, which ran without it."
            )
        if missed := [each for each in design.misses(name) if each in design.custom_names]:
            is_ours = name in OPTIONS and name in design.fixed
            cause = (
                "an option with one fixed value applies only to built-in learners"
                if is_ours
                else f"{'they have' if missed[1:] else 'it has'} no parameter of that name"
            )
            sentences.append(f"{name} is not passed to {and_more(missed, 3)}, since {cause}.")
    kinds = {e["kind"] for s in design.subjects if s.script for e in s.script["effects"]}
    if "rounds" in (*design.vary, *design.fixed) and kinds & {"seasons", "walk"}:
        sentences.append(
            "Speed moves the start and end of each effect. A season's length and a random walk's "
            "step stay as they are."
        )
    unseeded = [each for each in design.subjects if not each.is_drawn]
    if functions := [words.title_of(each) for each in unseeded if each.generator]:
        sentences.append(
            f"There is no parameter seed in {and_more(functions, 3)}. So its points are the same "
            "for every seed, unless it draws them with np.random or random."
        )
    if given := [words.title_of(each) for each in unseeded if not each.generator]:
        sentences.append(
            f"The points of {and_more(given, 3)} are the same for every seed, which changes only "
            "the learners' own draws. So the result there holds for these particular rounds, and "
            "may not hold for other data."
        )
    if "fractional" in design.names:
        is_priced = any(case.settings.options.move_cost for case in design.cases)
        sentences.append(
            "The fractional learner has no centers, "
            + ("so it pays nothing for moving." if is_priced else "so it has an easier task.")
        )
    for subject in design.subjects:
        notes = subject.table.about.notes if subject.table else ()
        sentences += [f"{subject.name}: " + note for note in notes]
    scores = (score for _, by_name in sorted(study.scores.items()) for score in by_name.values())
    return list(dict.fromkeys([*sentences, *(note for score in scores for note in score.notes)]))
