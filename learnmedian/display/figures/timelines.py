"""Charts with rounds along the x axis."""

import html
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from learnmedian.core.base import Floats, Ints
from learnmedian.display.figures import style
from learnmedian.display.figures.plane import evenly_spaced
from learnmedian.display.figures.style import CHARTS, look_of
from learnmedian.display.player.reel import INK, WHOLE, Panel
from learnmedian.evaluation.optima import Dynamic
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import Band, leading_experts
from learnmedian.learners.catalog import label_of

_STRIP = 0.4  # the share of an expert's lane that its weight fills, under its label
_DATES = 4  # ticks on an axis of dates
_NOISY = 200  # from this many rounds on, losses are too dense to read without a running median
_CURVE, _COLUMNS, _EVENTS, _GROUPS, _EXPERTS = 1000, 300, 60, 8, 3
_LABELS, _LETTERS = 6, 14  # the most curves, and the longest word, with room for direct labels
_VEIL = 0.66


def score_chart(
    run: Run, chart: str, chosen: str = "", dynamic: Dynamic | None = None, is_narrow: bool = False
) -> Panel:
    """A chart of one score over the rounds, with a curve for every learner of the run.

    `chart` is a key of `CHARTS`. `chosen` names a learner to emphasise, or is "" for none.
    `dynamic` is the result of `Run.dynamic`, and must be given for the "dynamic" chart only. The
    title of a narrow chart leaves out the score's definition, which a saved copy still has.
    """
    rounds, title, definition = _sampled(run, _CURVE), _title(run, chart), ""
    if is_narrow:
        title, definition = title.split(": ")
    if dynamic:
        rounds, title = dynamic.rounds, f"{title} ({dynamic.status})"
        curves = {name: dynamic.ratio(loss) for name, loss in run.loss.items()}
    else:
        curves = {name: values[rounds - 1] for name, values in getattr(run, chart).items()}
    window = run.length // 50 * 2 + 1 if chart == "loss" and run.length >= _NOISY else 0
    if window:
        title += f". Bold is the median of {window:,} rounds"
        if len(rounds) < run.length:
            title += f" ({len(rounds):,} rounds shown)"
    panel = timeline(run, chart, title, style.Y_LABELS[chart])
    figure, panel.about = panel.figure, definition
    for place, (name, values) in enumerate(curves.items() if window else ()):
        faint = style.faded(look_of(name, run.custom_names).colour, 0.18)
        places = np.column_stack([rounds, values])
        trace = style.lines("", faint, places, showlegend=False, legendgroup=name)
        figure.add_trace(trace.update(uid=f"raw{place}"))
    for place, (name, values) in enumerate(curves.items()):
        if window:
            values = _running_median(run.loss[name], window)[rounds - 1]
        is_other = bool(chosen) and name != chosen
        width = 1.5 if is_other or (chart == "loss" and not window) else 2.6
        curve = learner_curve(name, rounds, values, width, run.custom_names, legendgroup=name)
        figure.add_trace(curve.update(uid=f"learner{place}"))
        if len(curves) == 1:  # there is no other curve to tell it from
            figure.data[-1].mode = "lines" if len(rounds) > 1 else "markers"
    shown = [*curves.values(), *_add_theorem(figure, run, chart, rounds)]
    benchmark = "best fractional solution" if dynamic else run.comparator_name
    if chart == "regret":
        add_benchmark(figure, 0, benchmark)
    elif chart == "loss" and run.options.objective == "total":
        figure.update_yaxes(rangemode="tozero")
        costs = np.concatenate(shown)
        if costs.min() > 0 and costs.max() > 20 * np.median(costs):  # as after one odd round
            figure.update_yaxes(type="log", title_text=f"{figure.layout.meta['yaxis']}, log scale")
    elif chart == "loss":
        add_level_line(figure, 1)
        scale_to(figure, shown)
    elif run.options.objective == "total" and run.length >= _NOISY:
        add_benchmark(figure, 1, benchmark)
        _look_past_the_start(figure, shown)
    else:
        add_benchmark(figure, 1, benchmark)
        scale_to(figure, shown)
    panel.grow = 1.2
    return label_curves(panel)


def _running_median(values: Floats, window: int) -> Floats:
    """The median of an odd `window` round each value. SciPy 1.15's median filter can crash."""
    padded = pd.Series(np.pad(values, window // 2, mode="reflect"))
    return np.asarray(padded.rolling(window).median())[window - 1 :]


def label_curves(panel: Panel) -> Panel:
    """Return the panel with each curve named at its end and no legend, if there is room."""
    curves = [
        trace
        for trace in panel.figure.data
        if trace.name and trace.showlegend is not False and not trace.yaxis
    ]
    words = [word for trace in curves for word in re.split(r"[ /-]", html.unescape(trace.name))]
    if len(curves) <= _LABELS and max(map(len, words)) <= _LETTERS:
        for number, trace in enumerate(curves):
            trace.uid = trace.uid or f"labelled{number}"
            panel.labels[trace.uid] = html.unescape(trace.name)
        panel.figure.update_layout(showlegend=False)
    return panel


def _title(run: Run, chart: str) -> str:
    is_total, is_priced = run.options.objective == "total", bool(run.options.move_cost)
    if chart != "loss":
        title = CHARTS[chart].replace(style.HINDSIGHT, run.comparator_name)
        return title.replace("loss", "distance" if is_total and not is_priced else "loss")
    paid = "cost and the price of moving" if is_priced else "cost"
    return f"Loss in each round: {paid}" + ("" if is_total else " ÷ that round's optimum")


def band_chart(
    name: str,
    title: str,
    x: Any,
    bands: Mapping[str, Band],
    x_title: str = "round",
    custom_names: Sequence[str] = (),
    y_title: str = "ratio",
    is_ratio: bool = True,
) -> Panel:
    """A chart of each learner's mean score against `x`, in a band of one standard error.

    `name` is the panel's id, and `bands` is keyed by learner. A mean may be NaN, which leaves a
    gap. `custom_names` is as in `look_of`. Scores that are a ratio get a line at 1.
    """
    figure = style.new_figure(x_title, y_title)
    for learner, each in bands.items():
        add_band(figure, x, each, look_of(learner, custom_names).colour, learner)
        figure.add_trace(
            learner_curve(learner, x, each.mean, custom_names=custom_names, legendgroup=learner)
        )
    means = np.concatenate([each.mean for each in bands.values()])
    if (known := means[~np.isnan(means)]).size and is_ratio:
        add_level_line(figure, 1)
        scale_to(figure, [known])
    return Panel(name, title, figure)


def over_seeds(bands: Mapping[str, Band], seeds: int) -> str:
    """What a `band_chart` shows, for its title. Repeats of one run have no standard error."""
    if any(each.error.any() for each in bands.values()):
        return f"mean of {seeds} seeds, in a band of ± 1 standard error"
    return f"the same for all {seeds} seeds"


def seeds_chart(run: Run, bands: Mapping[str, Band], seeds: int) -> Panel:
    """A chart of each learner's cumulative ratio, as a mean and standard error over seeds.

    `bands` is keyed by learner, and `seeds` is their number, for the title. The events that are
    marked are those of `run`.
    """
    rounds = _sampled(run, _CURVE // 2)
    sampled = {
        name: Band(each.mean[rounds - 1], each.error[rounds - 1]) for name, each in bands.items()
    }
    against = f" to the {run.comparator_name}" if run.comparator else ""
    title = f"Cumulative ratio{against}: {over_seeds(bands, seeds)}"
    panel = band_chart("ratio", title, rounds, sampled, custom_names=run.custom_names)
    _lay_time(panel.figure, run)
    _mark_events(panel.figure, run, True)
    panel.timeline, panel.veil, panel.grow = True, _VEIL, 1.2
    return label_curves(panel)


def experts_chart(run: Run, learner: str) -> Panel:
    """A chart of the weights over time of the experts followed most, each in its own strip."""
    rounds, track = _sampled(run, _COLUMNS), run.tracks[learner]
    assert track.expert_weights is not None
    title = "The weights, from 0 to 1, of the experts followed most"
    panel = timeline(run, "experts", title, "weight", named_events=False)
    leading = leading_experts(track)[:_EXPERTS]
    by_round = [(track.experts[t], track.expert_weights[t]) for t in rounds - 1]
    for lane, (name, share) in enumerate(leading):
        weights = np.array([each @ (np.array(names) == name) for names, each in by_round])
        unseen = {"mode": "lines", "line_width": 0, "hoverinfo": "skip"}
        panel.figure.add_scatter(x=rounds, y=np.full(len(rounds), -lane), **unseen)
        colour = style.faded(style.GROUPS[lane], 0.7)
        panel.figure.add_scatter(
            x=rounds, y=_STRIP * weights - lane, fill="tonexty", fillcolor=colour, **unseen
        )
        place = {
            "xref": "paper",
            "x": 0,
            "xanchor": "left",
            "y": _STRIP - lane,
            "yanchor": "bottom",
        }
        words = f"{name}: {share:.0%} of rounds"
        panel.figure.add_annotation(text=words, showarrow=False, borderpad=0, font_size=11, **place)
    lanes = {"range": [1 - len(leading), 1], "dtick": 1, "showticklabels": False}
    panel.figure.update_traces(showlegend=False).update_layout(showlegend=False, yaxis=lanes)
    panel.about, panel.veil = label_of(learner), 0  # a veil would fade the experts' names
    return panel


def learner_curve(
    name: str, x: Any, y: Floats, width: float = 2.2, custom_names: Sequence[str] = (), **more: Any
) -> go.Scatter:
    """A line trace for the learner `name`, with a few symbols for those who cannot tell colours.

    `custom_names` is as in `look_of`, and `more` goes to `go.Scatter`.
    """
    return go.Scatter(
        x=x,
        y=y,
        name=style.plain(label_of(name)),
        mode="lines+markers",
        line={"color": look_of(name, custom_names).colour, "width": width},
        marker=style.learner_marker(name, 8, custom_names)
        | {"maxdisplayed": 0 if len(y) <= 12 else 6},
        hovertemplate=f"{style.NAME}<br>%{{x}}: %{{y:.2f}}<extra></extra>",
        **more,
    )


def add_band(figure: go.Figure, x: Any, band: Band, colour: str, group: str) -> None:
    """Shade one standard error either side of a mean. `group` is the Plotly legend group."""
    if band.error.any():
        x, mean, error = (np.asarray(each)[~np.isnan(band.mean)] for each in (x, *band))
        figure.add_scatter(
            x=np.concatenate([x, x[::-1]]),
            y=np.concatenate([mean + error, (mean - error)[::-1]]),
            fill="toself",
            fillcolor=style.faded(colour, 0.2),
            mode="none",
            hoverinfo="skip",
            showlegend=False,
            legendgroup=group,
        )


def add_groups(figure: go.Figure, x: Any, curves: Mapping[str, Any]) -> None:
    """Add a line for each named curve. Too many to tell apart share a colour and a legend entry."""
    many = len(curves) > _GROUPS
    for number, (name, values) in enumerate(curves.items()):
        figure.add_scatter(
            x=x,
            y=values,
            mode="lines",
            name="one cluster" if many else name,
            line=group_line(0, 1) if many else group_line(number),
            showlegend=not (many and number),
            hovertemplate=f"{name}, round %{{x}}: %{{y:.3f}}<extra></extra>",
        )
    figure.update_yaxes(rangemode="tozero")


def group_line(number: int, width: float = 2.2) -> dict[str, Any]:
    """The colour and dashes of the line of a cluster or other group, numbered from 0."""
    return {"color": style.GROUPS[number], "dash": style.DASHES[number], "width": width}


def add_level_line(figure: go.Figure, height: float) -> None:
    """Draw a dashed horizontal line at y = `height`, to mark the benchmark's score."""
    line = {"color": style.MUTED, "width": 1, "dash": "dash"}
    figure.add_shape(type="line", xref="paper", x0=0, x1=1, y0=height, y1=height, line=line)


def add_benchmark(figure: go.Figure, height: float, name: str = style.HINDSIGHT) -> None:
    """Draw `add_level_line` on a chart of rounds, as a curve that has the benchmark's name."""
    places = np.column_stack([figure.layout.xaxis.range, [height, height]])
    line = style.lines(name, style.MUTED, places, 1.2, "dash", meta=WHOLE, legendrank=1500)
    figure.add_trace(line)


def scale_to(figure: go.Figure, curves: Sequence[Floats]) -> None:
    """Make the y axis logarithmic if the curves' values, with 1, span more than a factor of 8.

    A linear axis would then flatten most of the curves.
    """
    low, high = min(1, *(c.min() for c in curves)), max(1, *(c.max() for c in curves))
    if high > 8 * low:
        steps = (1, 2, 5) if high < 100 * low else (1,)
        ticks = [step * 10.0**power for power in range(-4, 12) for step in steps]
        title = f"{figure.layout.meta['yaxis']}, log scale"
        figure.layout.yaxis.update(type="log", title_text=title, tickvals=ticks, tickformat=",~g")


def _look_past_the_start(figure: go.Figure, curves: Sequence[Floats]) -> None:
    """Scale the y axis without the first rounds, whose swings would flatten the rest."""
    later = np.concatenate([[1], *(curve[len(curve) // 20 :] for curve in curves)])
    margin = 0.15 * np.ptp(later) + 0.002
    figure.update_yaxes(range=[later.min() - margin, later.max() + margin])


def _sampled(run: Run, most: int) -> Ints:
    return evenly_spaced(np.arange(1, run.length + 1), most)


def timeline(run: Run, name: str, title: str, y: str, named_events: bool = True) -> Panel:
    """An empty chart over the run's rounds, with a vertical line at each of its events.

    `name` is the panel's id, and `y` the title of its y axis. `named_events` adds a marker that
    describes each event on hover, and a title for the x axis.
    """
    figure = style.new_figure("round", y)
    if not named_events:
        figure.update_xaxes(title_text=None)
    _lay_time(figure, run)
    _mark_events(figure, run, named_events)
    return Panel(name, title, figure, timeline=True, veil=_VEIL)


def time_axis(length: int, y: str) -> go.Figure:
    """An empty figure whose x axis runs over rounds 1 to `length`. `y` is the y axis's title."""
    figure = style.new_figure("round", y)
    _lay_rounds(figure, length)
    return figure


def _lay_rounds(figure: go.Figure, length: int) -> None:
    # Fixed margins keep the time axes of stacked charts in line with one another.
    axis = {"range": [0.5, length + 0.5], "tickformat": ",d", "dtick": 1 if length < 9 else None}
    figure.update_layout(margin={"l": 52, "r": 92}, xaxis=axis)


def _lay_dates(figure: go.Figure, labels: Sequence[str], edges: np.ndarray) -> None:
    """Put the dates of a few rounds on the x axis, in place of their numbers."""
    length = len(labels) - 1
    ticks = np.unique(np.rint(np.linspace(0.08, 0.92, _DATES) * length).clip(1).astype(int))
    starts = (style.plain(labels[t].partition(" to ")[0]) for t in ticks)  # of a joined round
    # The time of day goes on a line of its own, or is left out if the ticks are days apart.
    is_long = (edges[-1] - edges[0]).astype("timedelta64[D]").astype(int) > 3 * _DATES
    texts = [re.sub(r" (\d\d:[\d:]+)", "" if is_long else r"<br>\1", each) for each in starts]
    figure.update_xaxes(tickvals=ticks.tolist(), ticktext=texts, title_text=None)
    figure.layout.meta["xaxis"] = "date"


def _lay_time(figure: go.Figure, run: Run) -> None:
    _lay_rounds(figure, run.length)
    if run.workload.about.edges is not None and run.workload.labels:
        _lay_dates(figure, run.workload.labels, run.workload.about.edges)


def _mark_events(figure: go.Figure, run: Run, named: bool) -> None:
    events = run.events[:_EVENTS]
    line = {"color": style.MUTED, "width": 1, "dash": "dot"}
    marks = [
        {"type": "line", "x0": t, "x1": t, "yref": "paper", "y0": 0, "y1": 1, "line": line}
        for t, _ in events
    ]
    figure.update_layout(shapes=[*figure.layout.shapes, *marks])
    if events and named:
        figure.add_scatter(
            x=[t for t, _ in events],
            y=[1] * len(events),
            yaxis="y2",
            mode="markers",
            name="event",
            uid="events",
            marker={"symbol": "triangle-down", "color": style.MUTED, "size": 9},
            legendrank=2000,
            text=[text for _, text in events],
            hovertemplate="round %{x}: %{text}<extra></extra>",
        )
        figure.update_layout(
            yaxis2={"overlaying": "y", "range": [0, 1.04], "visible": False, "fixedrange": True}
        )


def _add_theorem(figure: go.Figure, run: Run, chart: str, rounds: Ints) -> list[Floats]:
    theorem, curves = run.theorem, []
    if theorem and theorem.measure == chart:
        if run.optima.witness_loss is not None:
            curves.append(run.ratio_of(run.optima.witness_loss)[rounds - 1])
            places = np.column_stack([rounds, curves[0]])
            figure.add_trace(style.lines("worst approximate leader", INK, places, 2, "dot"))
        if theorem.value > 1:  # a lower one says nothing
            curves.append(np.full(2, theorem.value))
            places = np.column_stack([[0.5, run.length + 0.5], curves[-1]])
            name = f"theorem: {theorem.value:,.{2 if theorem.value < 100 else 0}f}"
            figure.add_trace(style.lines(name, INK, places, 1.5, "dashdot", meta=WHOLE))
    return curves
