"""The figure of the lesson on phases: a map, the buckets over time, and three running totals."""

from functools import cache
from math import log2

import numpy as np

from learnmedian.core.base import Ints
from learnmedian.core.options import Options
from learnmedian.core.problem import Problem
from learnmedian.display.figures import layers, style, timelines
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import INK, Column, Frames, Panel, Score, pack
from learnmedian.lessons.lesson import GetRun, Shown, figure_height
from learnmedian.lessons.phases import Bucket, Phases, find_phases
from learnmedian.workloads.synthetic import in_disc
from learnmedian.workloads.workload import Workload

K = 2
_TOWNS = {(0.0, 0.0): 7, (2.3, 1.5): 5}  # unequal, so that their buckets end in different rounds
_COMPARATOR, _VEIL = "#7a5fd0", 0.6


def fresh_towns(length: int) -> Workload:
    """Rounds from two towns, in which no point repeats. A longer run begins like a shorter one."""
    random = np.random.default_rng(5)  # with which both best centers appear in mid-run
    return Workload.from_rounds(
        np.vstack([1.2 * in_disc(random, size) + middle for middle, size in _TOWNS.items()])
        for _ in range(length + 1)
    )


@cache
def phases_of(length: int) -> Phases:
    """The phases of `fresh_towns`. The learner keeps every candidate, as in the paper."""
    workload, options = fresh_towns(length), Options(max_candidates=2000)
    return find_phases(workload.rounds, Problem(K, workload.metric, options))


def show_phases(get_run: GetRun, length: str) -> Shown:
    """The figure for a run of this `length`. It opens before the best centers have all appeared."""
    phases = phases_of(int(length))
    rounds = np.arange(1, int(length) + 1)
    stops = rounds if len(rounds) <= 100 else np.union1d(rounds[4::5], phases.starts)
    learner, comparator, best = phases.costs.cumsum(axis=1)[:, stops - 1]
    counts = np.searchsorted(phases.starts, stops, side="right")
    bound = f"The proof allows k log₂ T = {K * log2(len(rounds)):.0f} changes of phase in this run."
    scores = [
        Score(f"phases so far, of {counts[-1]} in all", [str(each) for each in counts], bound),
        Score("learner ÷ comparator", [f"{each:.2f}" for each in learner / comparator]),
        Score("comparator ÷ best fixed", [f"{each:.2f}" for each in comparator / best]),
    ]
    frames = Frames(
        "Round",
        stops.tolist(),
        [f"round {t} of {length}" for t in stops],
        scores,
        [_caption(phases, t) for t in stops.tolist()],
        start=int(stops[stops <= min(phases.arrivals[phases.best].max(), len(rounds) / 2)][-1]),
        speed=5,
    )
    columns = [
        Column([_map(phases, stops)]),
        Column([_buckets_chart(phases), _totals_chart(phases)]),
    ]
    return Shown(pack(columns, frames, scene=f"phases {length}", height=figure_height(23)))


def _last_finished(own: list[Bucket], t: int) -> Bucket | None:
    return next((each for each in reversed(own) if each.last < t), None)


def _caption(phases: Phases, t: int) -> str:
    sentences = []
    for i, (own, arrival) in enumerate(
        zip(phases.buckets, phases.arrivals[phases.best], strict=True), 1
    ):
        bucket = _last_finished(own, t)
        uses = (
            f"the median of rounds {bucket.first} to {bucket.last}"
            if bucket
            else "a site of round 0"
        )
        state = "appears only" if t <= arrival else "appeared"
        sentences.append(
            f"Best center {i} {state} in round {arrival}, and the comparator uses {uses}."
        )
    return " ".join(sentences)


def _map(phases: Phases, stops: Ints) -> Panel:
    points, arrivals, best = phases.points, phases.arrivals, phases.best

    def used(t: int) -> Ints:
        buckets = filter(None, (_last_finished(own, t) for own in phases.buckets))
        return np.concatenate([np.empty(0, np.intp), *(each.rows for each in buckets)])

    figure = Plane(Workload.from_rounds([points, points])).figure(0)
    older = style.dots("other medians so far", {"color": style.FAINT, "size": 5}, hoverinfo="skip")
    marker = {"color": style.faded(_COMPARATOR, 0.55), "size": 7}
    bucket = style.dots("last finished bucket", marker, hoverinfo="skip")
    unseen = layers.best(
        [MapFrame(best=points[best[arrivals[best] >= t]]) for t in stops],
        40,
        "best center, not seen yet",
    )
    seen = layers.best(
        [MapFrame(best=points[best[arrivals[best] < t]]) for t in stops], 40, "best center, seen"
    )
    seen.trace.update(
        uid="seen",
        marker={"symbol": "circle", "color": style.faded("#808080", 0.35), "line_color": INK},
    )
    played = [
        MapFrame(centers=points[phases.comparator[t - 1]], numbers=np.arange(1, K + 1))
        for t in stops
    ]
    return Panel(
        "map", "The rounds' medians, which are the only sites that can hold mass", figure
    ).add(
        layers.moving(older, [points[arrivals < t] for t in stops]),
        layers.moving(bucket, [points[used(t)] for t in stops]),
        unseen,
        seen,
        layers.centers(played, _COMPARATOR, 20, "comparator"),
    )


def _buckets_chart(phases: Phases) -> Panel:
    length = len(phases.comparator)
    figure = timelines.time_axis(length, "")
    rows = {f"center {i}": [e.first for e in own] for i, own in enumerate(phases.buckets, 1)}
    for name, starts in (rows | {"phases": phases.starts}).items():
        colour = "#808080" if name == "phases" else _COMPARATOR
        sizes = np.diff([*starts, length + 1])
        figure.add_bar(
            x=sizes,
            base=np.array(starts) - 0.5,
            y=[name] * len(starts),
            orientation="h",
            marker_color=[style.faded(colour, 0.35 + 0.4 * (n % 2)) for n in range(len(starts))],
            hovertext=[f"rounds {s} to {s + n - 1}" for s, n in zip(starts, sizes, strict=True)],
            hoverinfo="text",
        )
    figure.update_layout(barmode="overlay", showlegend=False)
    figure.update_yaxes(type="category", autorange="reversed", ticksuffix=" ", showgrid=False)
    title = "A center's bucket ends when its weight has doubled, and every end starts a phase"
    return _aligned(Panel("buckets", title, figure, timeline=True, veil=_VEIL, grow=0.75))


def _totals_chart(phases: Phases) -> Panel:
    rounds = np.arange(1, len(phases.comparator) + 1)
    figure = timelines.time_axis(len(rounds), "cost")
    looks = {
        "learner's mass": (style.MASS, "solid"),
        "comparator": (_COMPARATOR, "dash"),
        "best fixed": (INK, "dot"),
    }
    for (name, (colour, dash)), costs in zip(looks.items(), phases.costs, strict=True):
        curve = np.column_stack([rounds, costs.cumsum()])
        figure.add_trace(style.lines(name, colour, curve, 2.4, dash))
    panel = Panel("totals", "Total cost on the medians so far", figure, timeline=True, veil=_VEIL)
    return _aligned(panel)


def _aligned(panel: Panel) -> Panel:
    panel.figure.update_layout(margin_l=70, margin_r=14, yaxis_automargin=False)
    return panel
