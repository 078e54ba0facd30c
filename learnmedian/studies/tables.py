"""A study's tables, for a terminal and for LaTeX."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import isnan

import pandas as pd

from learnmedian._version import __version__
from learnmedian.core.text import number
from learnmedian.learners.catalog import label_of
from learnmedian.studies import notes, words
from learnmedian.studies.ranking import BEHIND, BEST, FAILED
from learnmedian.studies.results import Row, Study

_Pick = Callable[[Row, str], tuple[float, float]]
_ROWS, _COLUMNS = 30, 8  # the most cases and learners of one LaTeX table, so that it fits a page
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


def to_text(study: Study) -> str:
    """The report card, the ranking or both, for a terminal, each under a line that explains it."""
    design, blocks = study.design, []
    if not design.is_crowded:
        lines = [[*words.headings(design), *map(label_of, design.names)]]
        for row in (each for each in study.rows if each.seeds):
            cells = (_text_cell(row, name) for name in design.names)
            lines.append([*words.case_cells(design, row.case), *cells])
        key = "Mean ratio (mean loss)" + study.is_tested * (
            ", verdict and seeds won. The verdict behind means significantly worse, and unsure "
            "means not significant"
        )
        blocks.append(_aligned(f"{key}:", lines))
    if design.is_ranked:
        blocks.append(_aligned(f"{ranking_key(study)}:", ranking_cells(study)))
    return "\n\n".join(blocks)


def ranking_key(study: Study) -> str:
    """What `ranking_cells` holds."""
    return f"Ranking by the mean ratio over all runs ({words.subtitle(study)})"


def ranking_cells(study: Study) -> list[list[str]]:
    """The headings and the rows of `Study.ranking` as text."""
    further, runs = list(study.design.measures), len(study.scores)
    lines = [["rank", "learner", "ratio", "mean loss", "moved", *further, "best on", "failed in"]]
    for each in study.ranking().to_dict("records"):
        cells = ["" if pd.isna(each["rank"]) else str(each["rank"]), label_of(each["learner"])]
        cells += ["" if isnan(each[n]) else f"{each[n]:,.3f}" for n in ("ratio", "mean_loss")]
        cells += ["" if isnan(each[n]) else number(each[n]) for n in ("moved", *further)]
        failed = f"{each['failed']} of {runs} runs" if each["failed"] else ""
        lines.append([*cells, f"{each['best']} of {len(study.rows)}", failed])
    return lines if any(line[-1] for line in lines[1:]) else [line[:-1] for line in lines]


def _text_cell(row: Row, name: str) -> str:
    each = row.standings[name]
    if each.verdict == FAILED:
        return FAILED
    scores = f"{words.score_text(each.mean)} ({words.score_text(row.losses[name][0])})"
    if isnan(each.difference_error) or each.wins is None:
        return f"{scores} {BEST}" if each.verdict == BEST else scores
    return f"{scores} {each.verdict} {each.wins}/{row.seeds}"


def _aligned(key: str, lines: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join([key, *("   ".join(map(str.ljust, e, widths)).rstrip() for e in lines)])


def to_latex(study: Study) -> str:
    """Tables of the mean ratios and of the mean losses, for LaTeX with adjustbox and booktabs.

    One that would not fit a page is continued in further tables.
    """
    design = study.design
    ratio = f"Final ratio: loss over that of the {words.comparator(design)}."
    ratios = _tables(study, ratio, lambda row, name: row.standings[name][:2])
    losses = _tables(study, f"Mean loss: {words.loss_meaning(design)}.", lambda r, n: r.losses[n])
    top = f"% Needs \\usepackage{{adjustbox,booktabs}}. Made with learnmedian {__version__}.\n"
    return top + "\n\n".join([*ratios, *losses]) + "\n"


def _tables(study: Study, title: str, pick: _Pick) -> Iterator[str]:
    design, rows = study.design, [each for each in study.rows if each.seeds]
    if study.is_tested:
        rule = (
            f"Means ± standard errors ({words.subtitle(study)}). Bold is the lowest mean ratio, "
            f"and any that is not significantly worse by {notes.TEST}."
        )
        if any(isnan(e.error) and e.verdict != FAILED for r in rows for e in r.standings.values()):
            rule += " A number with no error is the same for every seed."
    else:
        rule = (
            f"Runs with {words.subtitle(study)}. No seed gave another result, so nothing is "
            "tested. Bold is the lowest ratio."
        )
    caption, headings = f"{title} {rule} {notes.partial(study)}".strip(), words.headings(design)
    parts = product(range(0, len(design.names), _COLUMNS), range(0, len(rows), _ROWS))
    for part, (left, top) in enumerate(parts):
        names = design.names[left : left + _COLUMNS]
        lines = [[_escaped(each) for each in (*headings, *map(label_of, names))]]
        for row in rows[top : top + _ROWS]:
            labels = map(_escaped, words.case_cells(design, row.case))
            lines.append([*labels, *(_latex_cell(row, pick, name) for name in names)])
        head, *body = (" & ".join(line) + r" \\" for line in lines)
        table = [
            *([r"\clearpage"] if part and part % 8 == 0 else []),  # LaTeX holds back few floats
            r"\begin{table}[htbp]",
            r"\centering\small",
            rf"\caption{{{_escaped(f'Continued. {caption}' if part else caption)}}}",
            r"\adjustbox{max width=\linewidth}{%",
            rf"\begin{{tabular}}{{{'l' * len(headings)}{'r' * len(names)}}}",
            *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
            r"\end{tabular}}",
            r"\end{table}",
        ]
        yield "\n".join(table)


def _latex_cell(row: Row, pick: _Pick, name: str) -> str:
    standing = row.standings[name]
    if standing.verdict == FAILED:
        return FAILED
    mean, error = pick(row, name)
    decimals = 3 if mean < 100 else words.decimals_for(error, 0)
    text = f"{mean:.{decimals}f}" + ("" if isnan(error) else rf" $\pm$ {error:.{decimals}f}")
    is_close = standing.verdict != BEHIND and not isnan(standing.difference_error)
    return rf"\textbf{{{text}}}" if is_close or standing.verdict == BEST else text


def _escaped(text: str) -> str:
    """Text that LaTeX sets as it stands, on one line."""
    signs = "".join(_LATEX.get(sign, sign if sign.isprintable() else " ") for sign in text)
    return re.sub("-(?=-)", "-{}", signs)
