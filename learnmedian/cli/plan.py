"""`learnmedian plan`."""

import argparse
import json

import pandas as pd

from learnmedian.api.plans import PLAN_FILES, Answer, plan
from learnmedian.cli.flags import PLAN_READING, given_options, given_reading
from learnmedian.cli.terminal import progress_bar, say, say_where_the_report_is, show
from learnmedian.evaluation.exports.folders import prepare_folder
from learnmedian.planning import advice, words
from learnmedian.planning.exports import facts
from learnmedian.planning.plans import check_distance
from learnmedian.tables.options import SITE_READING
from learnmedian.tables.reader import read_table


def main(arguments: argparse.Namespace) -> None:
    """Plan centers for the tables, print the result, and write any files to `--out`.

    The recommendation is printed as soon as it is known, and then the mean distance for each k.
    With `--json`, one object is printed at the end.
    """
    within, sites = arguments.within, filter(None, (arguments.current, arguments.candidates))
    check_distance(within or 0)
    options = given_options(arguments)
    with progress_bar() as progress:
        progress("Reading", 0)
        workload = read_table(
            arguments.files, progress=progress, **PLAN_READING | given_reading(arguments)
        )
        if arguments.out:  # fail now, and not after the work, if the results have nowhere to go
            prepare_folder(arguments.out, PLAN_FILES, [*arguments.files, *sites])
        answer = plan(
            workload,
            arguments.k,
            arguments.current,
            arguments.keep_current,
            arguments.candidates,
            seed=arguments.seed,
            progress=progress,
            **{f"sites_{name}": getattr(arguments, f"sites_{name}") for name in SITE_READING},
            **options,
        )
    for note in advice.notes(answer) if arguments.json else answer.workload.about.notes:
        say(note)
    if not arguments.json:
        show(_answer(answer, within))
    with progress_bar() as progress:
        answer.curve(progress, None if arguments.json else answer.standing)
    show(json.dumps(facts(answer, within)) if arguments.json else _details(answer))
    if arguments.out:
        answer.save(arguments.out, within)
        say_where_the_report_is(arguments.out)


def _answer(answer: Answer, within: float | None) -> str:
    layout = answer.layouts[answer.recommendation]
    title = words.table_title(answer, answer.recommendation)
    covered = words.coverage(answer, answer.usual_reach if within is None else within)
    lines = [words.summary(answer.workload), ""]
    lines += [f"Warning: {each}\n" for each in advice.warnings(answer)]
    lines += [*advice.answer(answer), covered]
    lines += [words.scoring(answer), "", title]
    return "\n".join([*lines, _formatted(answer.table(layout), answer)])


def _details(answer: Answer) -> str:
    curve = _formatted(answer.curve(over=answer.standing), answer)
    lines = [
        "",
        f"The mean distance for each number of fixed centers, over {answer.standing.basis}",
        curve,
        "",
    ]
    if title := answer.cycle[0]:
        lines.append(f"The demand varies by {title}. --out and --json give the centers for each.")
    return "\n".join([*lines, *words.method(answer)])


def _formatted(table: pd.DataFrame, answer: Answer) -> str:
    # Control characters are replaced, so that a name from a file cannot send terminal escapes.
    safe = words.formatted(table, answer.workload).replace(r"[\x00-\x1f\x7f-\x9f]", " ", regex=True)
    return str(safe.to_string(index=False, max_cols=14))
