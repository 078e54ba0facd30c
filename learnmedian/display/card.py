"""A study's report card: an HTML table of cases by learners, for the page and the report."""

from collections.abc import Sequence
from html import escape
from math import inf, log2
from pathlib import Path

import numpy as np

from learnmedian.evaluation.studies import words
from learnmedian.evaluation.studies.ranking import BEHIND, FAILED
from learnmedian.evaluation.studies.results import Row, Study
from learnmedian.learners.catalog import label_of


def card_styles() -> str:
    """The table's CSS."""
    return Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def card_html(study: Study, addresses: Sequence[str] = ()) -> str:
    """The table. If there are `addresses`, one for each case, its cells are links to those."""
    design = study.design
    first = 1 if design.vary and len(design.subjects) == 1 else 0  # one name need not be repeated
    headings = [*words.headings(design)[first:], *map(label_of, design.names)]
    lines = [
        "".join(f'<th scope="col">{escape(each).replace("/", "/<wbr>")}</th>' for each in headings)
    ]
    for index, row in enumerate(study.rows):
        names = words.case_cells(design, row.case)[first:]
        link = f'href="{escape(addresses[index])}"' if addresses else ""
        cells = [f'<th scope="row">{escape(each)}</th>' for each in names]
        lines.append("".join([*cells, *(_cell(row, name, link) for name in design.names)]))
    return _table(lines)


def ranking_html(study: Study) -> str:
    """The table of a study of one case, with a line for each learner and the best first."""
    (row,) = study.rows
    names = sorted(row.standings, key=lambda name: np.nan_to_num(row.standings[name].mean, nan=inf))
    lines = [f'<th scope="row">{escape(label_of(n))}</th>{_cell(row, n, "")}' for n in names]
    over = f"means over {row.seeds} fresh seeds"
    return _table([f'<th scope="col">learner</th><th scope="col">{over}</th>', *lines])


def _table(lines: Sequence[str]) -> str:
    head, *body = (f"<tr>{line}</tr>" for line in lines)
    table = f"<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"
    return f'<div class="lm-card" role="region" aria-label="Report card" tabindex="0">{table}</div>'


def _cell(row: Row, name: str, link: str) -> str:
    if not row.seeds:
        return "<td><div>…<small>not run yet</small></div></td>"
    standing, depth, tip = row.standings[name], 0.0, ""
    text = f"<small>{words.verdict_text(standing, row.seeds)}</small>"
    if standing.verdict != FAILED:
        ratio, loss = map(words.score_text, (standing.mean, row.losses[name][0]))
        text = f"<span>ratio <b>{ratio}</b></span> <span>loss <b>{loss}</b></span>{text}"
        tip = (
            f"Ratio {words.with_error(*standing[:2])}, mean loss "
            f"{words.with_error(*row.losses[name])}, and difference to the best ratio "
            f"{words.with_error(*standing[2:4])}"
        )
    if standing.verdict == BEHIND:  # full depth at four times the best learner's loss
        depth = min(log2(row.excess(name)) / 2, 1)
    inside = f"<a {link}>{text}</a>" if link else f"<div>{text}</div>"
    return (
        f'<td class="lm-{standing.verdict}" style="--depth:{depth:.2f}" title="{tip}">{inside}</td>'
    )
