"""A study's report card: an HTML table of cases by learners, for the page and the report."""

from collections.abc import Sequence
from html import escape
from math import inf, log2
from pathlib import Path

import numpy as np

from learnmedian.core.text import number
from learnmedian.learners.catalog import label_of
from learnmedian.studies import words
from learnmedian.studies.ranking import BEHIND, FAILED
from learnmedian.studies.results import Row, Study
from learnmedian.studies.tables import ranking_cells


def card_styles() -> str:
    """The table's CSS."""
    return Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def card_html(study: Study, addresses: Sequence[str] = (), moved: bool = False) -> str:
    """The table, with a row for each case, or else for each learner if the learners are many.

    If there are `addresses`, one for each case, the cells are links to those. `moved` adds the
    distance that each learner's centers moved.
    """
    design = study.design
    links = [f'href="{escape(each)}"' for each in addresses] or [""] * len(study.rows)
    cells = {
        name: [_cell(row, name, link, moved) for row, link in zip(study.rows, links, strict=True)]
        for name in design.names
    }
    if design.is_crowded and len(design.names) > len(study.rows):
        cases = [words.case_name(design, row.case) for row in study.rows]
        names = study.ranking()["learner"] if study.is_complete else design.names
        lines = [_heads("row", [label_of(name)]) + "".join(cells[name]) for name in names]
        return _table([_heads("col", ["learner", *cases]), *lines])
    first = 1 if design.vary and len(design.subjects) == 1 else 0  # one name need not be repeated
    lines = [
        _heads("row", words.case_cells(design, row.case)[first:]) + "".join(own)
        for row, *own in zip(study.rows, *cells.values(), strict=True)
    ]
    headings = [*words.headings(design)[first:], *map(label_of, design.names)]
    return _table([_heads("col", headings), *lines])


def marks_html(study: Study) -> str:
    """The table of `Study.ranking`, with a line for each learner over all the cases."""
    headings, *rows = ranking_cells(study)
    lines = ["".join(f"<td><div>{escape(cell)}</div></td>" for cell in row) for row in rows]
    return _table([_heads("col", headings), *lines], "Ranking")


def ranking_html(study: Study) -> str:
    """The table of a study of one case, with a line for each learner and the best first."""
    (row,) = study.rows
    names = sorted(row.standings, key=lambda name: np.nan_to_num(row.standings[name].mean, nan=inf))
    lines = [f'<th scope="row">{escape(label_of(n))}</th>{_cell(row, n, "")}' for n in names]
    over = f"means over {row.seeds} fresh seeds"
    return _table([f'<th scope="col">learner</th><th scope="col">{over}</th>', *lines])


def _heads(scope: str, texts: Sequence[str]) -> str:
    return "".join(f'<th scope="{scope}">{escape(e).replace("/", "/<wbr>")}</th>' for e in texts)


def _table(lines: Sequence[str], label: str = "Report card") -> str:
    head, *body = (f"<tr>{line}</tr>" for line in lines)
    table = f"<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"
    return f'<div class="lm-card" role="region" aria-label="{label}" tabindex="0">{table}</div>'


def _cell(row: Row, name: str, link: str, moved: bool = False) -> str:
    if not row.seeds:
        return "<td><div>…<small>not run yet</small></div></td>"
    standing, depth, tip = row.standings[name], 0.0, ""
    text = f"<small>{words.verdict_text(standing, row.seeds, short=True)}</small>"
    if standing.verdict != FAILED:
        ratio, loss = map(words.score_text, (standing.mean, row.losses[name][0]))
        scores = {"ratio": ratio, "loss": loss}
        if moved and row.moved[name] >= 0:
            scores["moved"] = number(row.moved[name])
        text = " ".join(f"<span>{key} <b>{each}</b></span>" for key, each in scores.items()) + text
        tip = (
            f"{words.verdict_text(standing, row.seeds).capitalize()}. Ratio "
            f"{words.with_error(*standing[:2])}, mean loss {words.with_error(*row.losses[name])}, "
            f"and difference to the best ratio {words.with_error(*standing[2:4])}"
        )
    if standing.verdict == BEHIND:  # full depth at four times the best learner's loss
        depth = min(log2(row.excess(name)) / 2, 1)
    inside = f"<a {link}>{text}</a>" if link else f"<div>{text}</div>"
    return (
        f'<td class="lm-{standing.verdict}" style="--depth:{depth:.2f}" title="{tip}">{inside}</td>'
    )
