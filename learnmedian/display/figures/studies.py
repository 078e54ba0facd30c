"""A study's figures: its mean losses, curves over one setting, and maps over two."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Floats
from learnmedian.display.figures import style, timelines
from learnmedian.display.player.reel import INK, PAPER, Panel, pack
from learnmedian.evaluation.summary import Band
from learnmedian.learners.catalog import label_of
from learnmedian.studies import words
from learnmedian.studies.ranking import BEHIND, BEST, FAILED, UNSURE
from learnmedian.studies.results import Row, Study
from learnmedian.studies.subjects import Subject

SAVING = "Point at a figure for the buttons that save it as SVG or PNG, with its title and labels."
_MOST_DIAGRAMS = 12
_LOSS_SCALE = [(0, "rgba(230,120,20,0.04)"), (1, "rgba(230,120,20,0.8)")]


class _Axis(NamedTuple):
    """A varied setting: its `values` in the order drawn, their `places` and their `labels`."""

    title: str
    values: list[Any]
    places: Floats
    labels: list[str]
    is_log: bool

    def settings(self) -> dict[str, Any]:
        """Plotly's settings for it."""
        kind = "log" if self.is_log else "linear"
        return {"type": kind, "tickvals": self.places, "ticktext": self.labels}


class Diagram:
    """The phase diagram of one workload, over the one or two varied settings that it has."""

    def __init__(self, study: Study, subject: Subject) -> None:
        self._design, self._subject = study.design, subject
        self._rows = [row for row in study.rows if row.case.subject is subject]
        names = list(self._rows[0].case.values)
        self._axes = [self._axis(name, is_even=len(names) > 1) for name in names]
        self._is_crowded = max(len(axis.values) for axis in self._axes) > 5
        self._over = f"over {words.seed_count(self._rows)}"
        self._is_tested = any(row.is_tested for row in self._rows)

    def panels(self, followed: str) -> list[Panel]:
        """Two figures: curves of ratio and loss, or maps of winners and of one learner's loss."""
        if len(self._axes) == 2:
            return [self._winners(), self._loss_map(followed)]
        return [
            self._curves("ratio", "Final ratio", lambda row, name: row.standings[name][:2]),
            self._curves("mean loss", "Mean loss", lambda row, name: row.losses[name]),
        ]

    def places(self) -> list[list[float]]:
        """Where each of the workload's cases is drawn: its x, and in a map also its y."""
        cases = (zip(self._axes, row.case.values.values(), strict=True) for row in self._rows)
        return [[float(a.places[a.values.index(value)]) for a, value in each] for each in cases]

    def _loss_map(self, name: str) -> Panel:
        """A map of one learner's mean loss. All learners' maps have the same colour scale."""
        losses: dict[str, list[float]] = {}  # by objective, since each has its own unit
        for row in self._rows:
            known = (loss for loss, _ in row.losses.values() if loss > 0)
            losses.setdefault(row.case.settings.options.objective, []).extend(known)

        def cell(row: Row) -> tuple[float, str]:
            loss, verdict = row.losses[name][0], row.standings[name].verdict
            if verdict == FAILED:
                return np.nan, FAILED
            alike = losses[row.case.settings.options.objective]
            # Full depth takes at least twice the lowest loss, so that noise does not look large.
            depth = np.log(loss / min(alike)) / np.log(max(max(alike) / min(alike), 2))
            word = "" if self._is_crowded else _verdict(row, name)
            return depth, f"<b>{words.score_text(loss)}</b>" + (word and f"<br>{word}")

        title = f"Mean loss of {label_of(name)} ({words.loss_meaning(self._design)})"
        return self._map("losses", title, cell, colorscale=_LOSS_SCALE, zmin=0, zmax=1)

    def _winners(self) -> Panel:
        names, own = self._design.names, self._design.custom_names
        looks = (style.look_of(name, own).colour for name in names)
        shades = [style.faded(colour, opacity) for colour in looks for opacity in (0.16, 0.5)]

        def cell(row: Row) -> tuple[float, str]:
            if not row.best:
                return np.nan, FAILED
            best = row.best[0]
            lead = f"by {words.lead_text(row.lead)}" if row.lead else "alone"
            lead += "?" if row.is_tested and not row.is_clear else ""
            name = style.plain(label_of(best), 22).replace("/", "/<br>", 1)
            text = f"<b>{name}</b><br>{'tied' if row.best[1:] else lead}"
            if self._is_crowded:  # the legend has the name
                text = text.rpartition("<br>")[2].removeprefix("by ")
            return 2 * names.index(best) + row.is_clear, text

        title = f"Who is best {self._over}, and by how much. "
        title += (
            "A ? marks a lead that is not significant" if self._is_tested else "Nothing is tested"
        )
        scale = [(i / (len(shades) - 1), shade) for i, shade in enumerate(shades)]
        panel = self._map("winners", title, cell, colorscale=scale, zmin=0, zmax=len(shades) - 1)
        for name in dict.fromkeys(row.best[0] for row in self._rows if row.best):
            marker = {"symbol": "square", "size": 14, "color": shades[2 * names.index(name) + 1]}
            label = style.plain(label_of(name))
            panel.figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=label)
        panel.figure.update_layout(showlegend=True, legend_itemclick=False)
        return panel

    def _map(
        self, name: str, title: str, cell: Callable[[Row], tuple[float, str]], **colours: Any
    ) -> Panel:
        across, down = self._axes
        rows = [[self._row(x, y) for x in across.values] for y in down.values]
        cells = [[cell(row) if row.seeds else (np.nan, "…") for row in line] for line in rows]
        figure = style.new_figure(across.title, down.title)
        figure.add_heatmap(
            z=[[shade for shade, _ in line] for line in cells],
            text=[[text for _, text in line] for line in cells],
            customdata=[[self._tip(row) for row in line] for line in rows],
            texttemplate="%{text}",
            textfont={"color": INK, "size": 11.5},  # Plotly's own choice is tiny on a phone
            hovertemplate="%{customdata}<extra></extra>",
            showscale=False,
            xgap=3,
            ygap=3,
            **colours,
        )
        figure.update_layout(showlegend=False, margin_r=6)
        for axis, own in ((figure.layout.xaxis, across), (figure.layout.yaxis, down)):
            axis.update(own.settings(), showgrid=False, range=[-0.5, len(own.values) - 0.5])
        width, height = (46, 22) if self._is_crowded else (76, 44)  # of a cell that fits its text
        least = width * len(across.values) + 50, height * len(rows) + 75
        return Panel(name, title, figure, least=least)

    def _tip(self, row: Row) -> str:
        lines = [
            f"<b>{style.plain(label_of(name))}</b> {words.verdict_text(each, row.seeds)}"
            for name, each in row.standings.items()
        ]
        return "<br>".join([style.plain(words.case_name(self._design, row.case), 90), *lines])

    def _curves(self, y: str, title: str, pick: Callable[[Row, str], Sequence[float]]) -> Panel:
        (axis,) = self._axes
        rows, bands = [self._row(value) for value in axis.values], {}
        for name in self._design.names:
            mean, error = np.transpose([pick(r, name) if r.seeds else (np.nan,) * 2 for r in rows])
            bands[name] = Band(mean, np.nan_to_num(error))
        if y != "ratio":
            title += f": {words.loss_meaning(self._design)}"
        else:
            title += f" {self._over}" + ". Bands are ± 1 standard error" * self._is_tested
        own = self._design.custom_names
        is_ratio = y == "ratio" or all(r.case.settings.options.objective == "ratio" for r in rows)
        panel = timelines.band_chart(y, title, axis.places, bands, axis.title, own, y, is_ratio)
        panel.figure.update_xaxes(axis.settings())
        return panel

    def _row(self, *values: Any) -> Row:
        return next(row for row in self._rows if tuple(row.case.values.values()) == values)

    def _axis(self, name: str, is_even: bool) -> _Axis:
        subject, values = self._subject, list(self._design.vary[name])
        title, places = words.setting_name(name, [subject]), np.arange(float(len(values)))
        is_number = all(isinstance(each, Real) and not isinstance(each, bool) for each in values)
        if is_number:
            values.sort(reverse=title == "speed")
        if is_number and not is_even:
            places = np.array(values, dtype=np.float64)
            if title == "speed":
                places = subject.parameters[name].default / places
        is_log = bool(places[0] > 0 and places[-1] > 8 * places[0])
        labels = [words.value_text(subject, name, each, short=True) for each in values]
        if title == "speed":
            title += f" (1× is {subject.parameters[name].default:,} rounds)"
        return _Axis(title + (", log scale" if is_log else ""), values, places, labels, is_log)


def loss_chart(study: Study) -> Panel:
    """A dot for each learner's mean loss on each case, with a bar of ± 1 standard error."""
    design, rows = study.design, study.rows
    figure, own = style.new_figure("mean loss, log scale", ""), design.custom_names
    lanes = np.linspace(-0.2, 0.2, len(design.names))
    for lane, name in zip(lanes, design.names, strict=True):
        mean, error = np.transpose([row.losses.get(name, (np.nan,) * 2) for row in rows])
        colour = style.look_of(name, own).colour
        figure.add_trace(
            go.Scatter(
                x=mean,
                y=np.arange(len(rows)) + lane,
                name=style.plain(label_of(name)),
                mode="markers",
                marker=style.learner_marker(name, 11, own),
                error_x={
                    "array": np.nan_to_num(error),
                    "color": colour,
                    "thickness": 1,
                    "width": 0,
                },
                hovertemplate=f"{style.NAME}<br>%{{x:,.3~f}}<extra></extra>",
            )
        )
    names = [style.plain(words.case_name(design, row.case)) for row in rows]
    figure.update_xaxes(type="log", tickformat=",~g")
    figure.update_yaxes(
        tickvals=np.arange(len(rows)), ticktext=names, range=[len(rows) - 0.5, -0.5]
    )
    title = f"Mean loss{' ± 1 standard error' * study.is_tested}: {words.loss_meaning(design)}"
    return Panel("mean loss", title, figure)


def loss_reel(study: Study) -> bytes:
    """A packed reel of `loss_chart`, as high as its cases need."""
    return pack([loss_chart(study)], height=f"{8 + 2.4 * len(study.rows):g}rem")


def report_reels(study: Study) -> Iterator[tuple[str, bytes]]:
    """(heading, packed reel) for a report: each workload's diagram, or else the mean losses."""
    design = study.design
    drawn = _with_diagrams(study)
    if not drawn and not design.is_crowded:  # dots of dozens of learners cannot be told apart
        yield "Mean losses", loss_reel(study)
    followed = (*design.custom_names, *design.names)[0]
    marks = "" if study.is_complete else ", partial"
    for subject in drawn[:_MOST_DIAGRAMS]:
        panels, name = Diagram(study, subject).panels(followed), words.title_of(subject)
        for panel in panels:  # a saved figure has nothing else to say what it is of
            panel.title = f"{name}, {words.conditions(design)}{marks}. {panel.title}"
        yield name, pack(panels, height="26rem")


def omitted_diagrams(study: Study) -> list[str]:
    """A sentence on the diagrams for which a report has no room, or none."""
    if (count := len(_with_diagrams(study))) <= _MOST_DIAGRAMS:
        return []
    return [
        f"Only the first {_MOST_DIAGRAMS} of {count} diagrams are shown. In Python, "
        "results.figure(workload) draws any of them."
    ]


def study_figure(study: Study, workload: str | None) -> go.Figure:
    """A figure that stands alone: one workload's diagram if there is one, or else the card."""
    design, drawn = study.design, _with_diagrams(study)
    named = [each for each in drawn if workload in (None, each.name)]
    if workload is not None and not named:
        raise ValueError(
            f"{workload!r} has no diagram, which needs one or two varied settings. Those that have "
            f"one are: {', '.join(each.name for each in drawn) or 'none'}."
        )
    about = words.subtitle(study)
    if named and (workload is not None or len(design.subjects) == 1):
        panel = Diagram(study, named[0]).panels(design.names[0])[0]
        about = f"{words.title_of(named[0])}, {about}" if design.subjects[1:] else about
    else:
        panel = _card(study)
    lines = [*textwrap.wrap(panel.title, 90), *textwrap.wrap(about, 90)]
    title = {"text": "<br>".join(style.plain(e, 90) for e in lines), "font_size": 13, "x": 0.01}
    traces = [_on_white(each.to_plotly_json()) for each in panel.figure.data]
    figure = go.Figure(traces, _on_white(panel.figure.layout.to_plotly_json()))
    top = {"y": 1, "yanchor": "top", "pad_t": 22}
    return figure.update_layout(title=title | top, margin={"t": 20 * len(lines) + 50, "b": 44})


def _on_white(value: Any) -> Any:
    """Part of a figure with real colours for `INK` and `PAPER`, which a page would replace."""
    if isinstance(value, dict):
        return {key: _on_white(each) for key, each in value.items()}
    if isinstance(value, str):
        return value.replace(INK, "#31333f").replace(PAPER, "#ffffff")
    return list(map(_on_white, value)) if isinstance(value, list) else value


def _card(study: Study) -> Panel:
    """The report card as a heatmap, which is darker where a learner is further behind the best."""
    design, rows = study.design, [row for row in study.rows if row.seeds]

    def cell(row: Row, name: str) -> tuple[float, str]:
        if (standing := row.standings[name]).verdict == FAILED:
            return np.nan, FAILED
        return np.log2(row.excess(name)), f"<b>{standing.mean:,.2f}</b><br>{_verdict(row, name)}"

    cells = [[cell(row, name) for name in design.names] for row in rows]
    across = [style.plain(label_of(name)) for name in design.names]
    down = [style.plain(words.case_name(design, row.case), 60) for row in rows]
    if design.is_crowded and len(across) > len(down):
        cells, across, down = [list(each) for each in zip(*cells, strict=True)], down, across
    figure = style.new_figure().add_heatmap(
        z=[[shade for shade, _ in line] for line in cells],
        text=[[text for _, text in line] for line in cells],
        texttemplate="%{text}",
        textfont={"color": INK, "size": 11.5},
        hoverinfo="skip",
        **{
            "colorscale": _LOSS_SCALE,
            "zmin": 0,
            "zmax": 2,
            "showscale": False,
            "xgap": 3,
            "ygap": 3,
        },
    )
    figure.update_xaxes(tickvals=np.arange(len(across)), ticktext=across, showgrid=False)
    figure.update_yaxes(tickvals=np.arange(len(down)), ticktext=down, showgrid=False)
    figure.update_layout(yaxis_autorange="reversed", height=180 + 40 * len(down))
    title = f"Mean ratio to the {words.comparator(design)}"
    return Panel(
        "card", title + ". A ? marks a difference that is not significant" * study.is_tested, figure
    )


def _verdict(row: Row, name: str) -> str:
    """A learner's verdict in a word that fits a cell, or "" if there was no test."""
    standing = row.standings[name]
    if standing.verdict != BEST and np.isnan(standing.difference_error):
        return ""
    return {BEHIND: "worse", UNSURE: "worse?"}.get(standing.verdict, standing.verdict)


def _with_diagrams(study: Study) -> list[Subject]:
    design = study.design
    return [s for s in design.subjects if 1 <= len(design.vary.keys() & s.parameters) <= 2]
