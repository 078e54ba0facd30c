"""A study to take away: its CSV and LaTeX tables, and the code that repeats it."""

import re
from collections.abc import Callable
from functools import partial
from math import isnan

from learnmedian.core.options import OPTIONS
from learnmedian.evaluation.exports.files import to_csv
from learnmedian.evaluation.exports.snippets import as_flags, as_keywords, as_source, import_line
from learnmedian.evaluation.studies import words
from learnmedian.evaluation.studies.design import Design, Subject
from learnmedian.evaluation.studies.ranking import BEHIND, FAILED, RISK
from learnmedian.evaluation.studies.results import Row, Study
from learnmedian.learners.catalog import label_of
from learnmedian.workloads.scenarios.presets import PRESETS

NAMES = ("runs.csv", "summary.csv", "table.tex")

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # after \\ they would be its arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "×": r"$\times$",
    "±": r"$\pm$",
    "÷": r"$\div$",
}


def files_of(study: Study) -> dict[str, Callable[[], bytes]]:
    """For each of `NAMES`, a function that makes the file's contents."""
    makers = (
        lambda: to_csv(study.to_frame()),
        lambda: to_csv(study.summary()),
        lambda: to_latex(study).encode(),
    )
    return dict(zip(NAMES, makers, strict=True))


def to_latex(study: Study) -> str:
    """Two tables for LaTeX with adjustbox and booktabs: the mean ratios, and the mean losses."""
    design = study.design
    rule = (
        f"Means ± standard errors ({words.subtitle(study)}). Bold is the best, and any "
        f"that a paired t-test at {RISK:.1%} does not put behind it."
    )

    def table(caption: str, pick: Callable[[Row, str], tuple[float, float]]) -> list[str]:
        headings = words.headings(design)
        lines = [[_escaped(each) for each in (*headings, *map(label_of, design.names))]]
        for row in (each for each in study.rows if each.seeds):
            names = map(_escaped, words.case_cells(design, row.case))
            lines.append([*names, *map(partial(_cell, row, pick), design.names)])
        head, *body = (" & ".join(line) + r" \\" for line in lines)
        return [
            r"\begin{table}[htbp]",
            r"\centering\small",
            rf"\caption{{{_escaped(f'{caption} {rule}')}}}",
            r"\adjustbox{max width=\linewidth}{%",
            rf"\begin{{tabular}}{{{'l' * len(headings)}{'r' * len(design.names)}}}",
            *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}}",
            r"\end{table}",
        ]

    ratios = table(
        "Final ratio: loss over that of the best fixed centers.",
        lambda row, name: row.standings[name][:2],
    )
    losses = table(f"Mean loss: {words.loss_meaning(design)}.", lambda row, name: row.losses[name])
    return "\n".join([r"% Needs \usepackage{adjustbox,booktabs}.", *ratios, "", *losses, ""])


def _cell(row: Row, pick: Callable[[Row, str], tuple[float, float]], name: str) -> str:
    verdict = row.standings[name].verdict
    if verdict == FAILED:
        return "failed"
    mean, error = pick(row, name)
    decimals = 3 if mean < 100 else 0  # the same in a column, so that its numbers line up
    text = f"{mean:.{decimals}f}" + ("" if isnan(error) else rf" $\pm$ {error:.{decimals}f}")
    return text if verdict == BEHIND else rf"\textbf{{{text}}}"


def _escaped(text: str) -> str:
    """Text that LaTeX sets as it stands, on one line."""
    signs = "".join(_LATEX.get(sign, sign if sign.isprintable() else " ") for sign in text)
    return re.sub("-(?=-)", "-{}", signs)


def as_python(design: Design) -> str:
    """Python code that repeats a study. What it cannot know is a name for the reader to define."""
    undefined: list[str] = []

    def stand_in(kind: str, name: str) -> str:
        variable = f"{kind}_{len(undefined) + 1}"
        undefined.append(f"# Set {variable} to your {kind} {name!r}.\n")
        return variable

    def source(subject: Subject) -> str:
        if subject.table is None:
            return repr(subject.files[0] if subject.files else subject.workload)
        if not subject.files:
            return stand_in("workload", subject.name)
        files = list(subject.files) if subject.files[1:] else subject.files[0]
        return f"read_table({files!r}, {as_keywords(subject.table.about.source.choices)})"

    def learner(name: str) -> str:
        if name not in design.custom_names:
            return repr(name)
        return f"({name!r}, {name if name in design.addresses else stand_in('learner', name)})"

    workloads = ", ".join(map(source, design.subjects))
    learners = ", ".join(map(learner, design.names))
    vary = {"vary": {name: list(values) for name, values in design.vary.items()}}
    rest = design.fixed | (vary if design.vary else {}) | {"seeds": design.seeds}
    has_table = any(each.table and each.files for each in design.subjects)
    imports = (import_line(design.addresses[n]) for n in design.names if n in design.addresses)
    return (
        f"from learnmedian import {'read_table, ' if has_table else ''}study\n"
        f"{''.join(imports)}{''.join(undefined)}\n"
        f"results = study([{workloads}], learners=[{learners}], {as_keywords(rest)})\n"
        'print(results)\nresults.save("study")\n'
    )


def as_command(design: Design) -> list[str]:
    """The `learnmedian study` command that repeats a study, as a list of unquoted arguments.

    It is empty if there is none: if a learner or a table is known only to Python, if one workload
    is several files, or if tables were read in different ways.
    """
    tables = [each for each in design.subjects if each.table]
    readings = [each.table.about.source.choices for each in tables if each.table]
    is_named = all(name in design.addresses for name in design.custom_names)
    if not is_named or any(len(each.files) != 1 for each in tables):
        return []
    if any(reading != readings[0] for reading in readings):
        return []
    sources = [as_source(s.files[0], True) if s.files else s.workload for s in design.subjects]
    command = ["learnmedian", "study", *([] if sources == list(PRESETS) else sources)]
    command += [f"--learner={design.addresses.get(name, name)}" for name in design.names]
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
    return [*command, *reading, f"--seeds={design.seeds}", "--out=study"]


def to_text(study: Study) -> str:
    """The report card for a terminal, under a line that explains it."""
    design = study.design
    lines = [[*words.headings(design), *map(label_of, design.names)]]
    for row in study.rows:
        cells = [
            "failed"
            if each.verdict == FAILED
            else f"{words.score_text(each.mean)} ({words.score_text(row.losses[name][0])}) "
            f"{each.verdict} {each.wins}/{row.seeds}"
            for name, each in row.standings.items()
        ]
        lines.append([*words.case_cells(design, row.case), *cells])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    table = ("   ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    key = "Mean ratio (mean loss), the verdict on its paired difference to the best, and seeds won:"
    return "\n".join([key, *table])
