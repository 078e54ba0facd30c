"""Reels of a run: the layout of their panels, and the text for each round.

A reel is figures with their data for each frame, packed as bytes for the browser's player.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.text import counted, number
from learnmedian.display.figures import style, timelines
from learnmedian.display.figures.maps import round_map
from learnmedian.display.figures.plane import Plane, evenly_spaced
from learnmedian.display.player.reel import SCREEN, Column, Frames, Panel, pack
from learnmedian.evaluation.optima import Dynamic
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import ratio_bands
from learnmedian.learners.catalog import PAPER_LEARNERS, label_of
from learnmedian.solver.solution import describe_gap

_FRAMES = 4000


def frame_rounds(length: int) -> Ints:
    """The rounds, from 1 to `length`, that get a frame in the player. A long run is sampled."""
    return evenly_spaced(np.arange(1, length + 1), _FRAMES)


def shown_rounds(run: Run) -> Ints:
    """The rounds of this run, counted from 1, that get a frame in the player."""
    return frame_rounds(run.length)


def explore_reel(
    run: Run,
    learner: str,
    chart: str = "ratio",
    mass: str = "discs",
    dynamic: Dynamic | None = None,
    linked: bool = True,
    height: str = SCREEN,
) -> bytes:
    """A packed reel of one learner's map and charts. The score chart has the other learners too.

    `chart` and `dynamic` are as in `score_chart`, `mass` as in `round_map`, and `linked` and
    `height` as in `pack`.
    """
    plane, rounds, track = Plane(run.workload), shown_rounds(run), run.tracks[learner]
    left = [round_map(run, plane, rounds, [learner], mass)]
    right = [timelines.score_chart(run, chart, learner, dynamic)]
    if track.expert_weights is not None:
        right.append(timelines.experts_chart(run, learner))
    if track.mass is not None:
        right.append(timelines.mass_heatmap(run, plane, learner))
        if run.workload.about.clusters is not None:
            (right if len(right) < 3 else left).append(timelines.cluster_chart(run, learner))
    frames = run_frames(run, learner)
    return pack(
        [Column(left), Column(right)], frames, scene=scene_of(run), linked=linked, height=height
    )


def example_reel(
    run: Run, learner: str, chart: str, mass: str, dynamic: Dynamic | None = None
) -> bytes:
    """A packed reel for the front page: a simple map with named clusters, and two charts.

    One chart has the mass in each cluster, or the adaptive learner's experts, and the other the
    score named by `chart`. The parameters are those of `explore_reel`.
    """
    plane, about = Plane(run.workload), run.workload.about
    panel = round_map(run, plane, shown_rounds(run), [learner], mass)
    for area, name in enumerate(about.cluster_names):
        places = plane.places[about.clusters == area]
        x, y = places[:, 0].mean(), places[:, 1].max()
        panel.figure.add_annotation(x=x, y=y, text=name, showarrow=False, yshift=20, font_size=14)
    panel.figure.update_layout(xaxis_visible=False, yaxis_visible=False, legend_font_size=13)
    panel.figure.layout.yaxis.range = np.add(panel.figure.layout.yaxis.range, (0, 0.4))
    if learner in PAPER_LEARNERS:
        areas = timelines.cluster_chart(run, learner)
        areas.title = "Mass in each area: it drifts towards the crowds, and the centers follow"
    else:
        areas = timelines.experts_chart(run, learner)
    areas.grow = 1.2
    frames = run_frames(run, learner)
    frames.speed = 5
    charts = Column([areas, timelines.score_chart(run, chart, learner, dynamic)])
    height = "max(24rem, 100vh - 20.5rem)"
    return pack([panel, charts], frames, scene=scene_of(run), linked=True, height=height)


def compare_reel(
    run: Run,
    overlay: bool,
    other_seeds: Sequence[Run] = (),
    *,
    linked: bool = True,
    height: str = SCREEN,
) -> bytes:
    """A packed reel of all learners' maps, and charts of their ratios and losses.

    `overlay` draws all learners on one map, and not each on its own. With `other_seeds`, the ratios
    are means over those runs and this one. `linked` and `height` are as in `pack`.
    """
    rounds, frames, ratio = shown_rounds(run), run_frames(run), None
    if overlay or len(run.learners) == 1:
        maps = Column([round_map(run, Plane(run.workload), rounds, run.learners)])
    else:
        maps = _tiles(run, rounds)
    if other_seeds:
        bands, count = ratio_bands([run, *other_seeds]), len(other_seeds) + 1
        ratio = timelines.seeds_chart(run, bands, count)
        means = {name: each.mean for name, each in bands.items()}
        readouts = _ratio_readouts(f"ratio so far, mean of {count} seeds", means, rounds)
        frames.readouts = _dated(run, rounds, readouts)
        alone = _ratio_readouts(f"Seed {run.seed} alone, ratio so far", run.ratio, rounds)
        frames.captions = [". ".join(pair) for pair in zip(alone, frames.captions, strict=True)]
    charts = Column(score_charts(run, ratio))
    return pack([maps, charts], frames, scene=scene_of(run), linked=linked, height=height)


def _tiles(run: Run, rounds: Ints) -> Column:
    """A small map for each learner, in the grid that gives them the largest scale."""
    plane = Plane(run.workload, run.workload.sites[run.hindsight.centers], is_cropped=True)
    tiles = [round_map(run, plane, rounds, [name], tile=True) for name in run.learners]
    key = f"• this round's points, tied to each learner's centers{plane.remark}"
    key += f"; + {style.HINDSIGHT}"
    if "fractional" in run.learners:
        key += "; discs are mass"
    width, depth = plane.size

    def room_needed(across: int) -> float:  # as the side of a square, which the column nearly is
        return max(across * width, math.ceil(len(tiles) / across) * depth)

    return Column(tiles, min(range(1, len(tiles) + 1), key=room_needed), key)


def score_charts(run: Run, ratio: Panel | None = None) -> list[Panel]:
    """Two panels with one legend: the learners' ratios (or `ratio`, if given) and their losses."""
    loss = timelines.score_chart(run, "loss")
    loss.figure.update_layout(showlegend=False)
    loss.grow = 1
    return [ratio or timelines.score_chart(run, "ratio"), loss]


def replay_reel(run: Run, learner: str, height: str) -> bytes:
    """The packed reel of an exported run: one learner in detail, or all side by side.

    With `learner` as "", all are shown, unless the run has only one. `height` is a CSS length.
    """
    if learner or len(run.learners) == 1:
        return explore_reel(run, learner or run.learners[0], linked=False, height=height)
    return compare_reel(run, overlay=False, linked=False, height=height)


def scene_of(run: Run) -> str:
    """An id that is equal for runs on the same workload, so that the player keeps their zoom."""
    return f"{run.workload.about.name} {run.length} {run.workload.sites[[0, -1], 0]}"


def run_frames(run: Run, learner: str = "", chosen: Ints | None = None) -> Frames:
    """The slider's positions and texts for a run: about one `learner`, or about all if it is "".

    `chosen` are the rounds to stop at, if not the usual `shown_rounds`.
    """
    rounds = shown_rounds(run) if chosen is None else chosen
    readouts, captions = (
        _one_learner(run, learner, rounds) if learner else _many_learners(run, rounds)
    )
    events = {}
    for t, text in run.events:  # an event shows in the first frame from its round on
        events[int(np.searchsorted(rounds, t))] = f"Event: {text}. "
    skipping = ""
    if chosen is None and len(rounds) < run.length:
        skipping = f" The player stops at {len(rounds):,} evenly spaced rounds."
    return Frames(
        "Round",
        rounds.tolist(),
        [f"round {t:,} of {rounds[-1]:,}" for t in rounds],
        _dated(run, rounds, readouts),
        [events.get(frame, "") + caption + skipping for frame, caption in enumerate(captions)],
    )


def _dated(run: Run, rounds: Ints, readouts: list[str]) -> list[str]:
    labels, pairs = run.workload.labels, zip(rounds, readouts, strict=True)
    return [f"{labels[t]} · {readout}" if labels else readout for t, readout in pairs]


def _ratio_readouts(title: str, ratios: Mapping[str, Floats], rounds: Ints) -> list[str]:
    return [
        f"{title}: " + " · ".join(f"{label_of(n)} {each[t - 1]:,.2f}" for n, each in ratios.items())
        for t in rounds
    ]


def _one_learner(run: Run, learner: str, rounds: Ints) -> tuple[list[str], list[str]]:
    track, loss, ratio, gaps = (
        run.tracks[learner],
        run.loss[learner],
        run.ratio[learner],
        run.optima.gaps,
    )
    changes = None if track.centers is None else track.changes()
    subject = "The paper's learner" if learner in PAPER_LEARNERS else f"The learner “{learner}”"
    readouts, captions = [], []
    for t in rounds:
        i = t - 1
        moved = "" if changes is None else f" · centers moved {changes[i]}"
        readouts.append(
            f"loss this round {_format_loss(run, loss[i])} · ratio so far {ratio[i]:,.2f}{moved}"
        )
        if changes is None:
            action = "served each point from its nearest unit of mass"
        else:
            action = (
                f"moved {changes[i]} of its {counted(track.opened[i], 'center')}"
                if changes[i]
                else "kept its centers"
            )
            action = (
                "started on the best centers for round 0"
                if t == 1 and track.mass is not None
                else action
            )
            if track.opened[i] < run.k:
                action = f"opened only {track.opened[i]} of {run.k} centers, {action}"
        if track.expert is not None:
            action = f"followed the expert “{track.followed(i)}”, {action}"
        paid = f"{number(track.costs[i])} for {counted(len(run.workload.rounds[t].sites), 'point')}"
        if price := run.options.move_cost * track.moved[i]:
            paid += f", plus {number(price)} for moving"
        best = f"{number(run.optima.costs[i])} ({describe_gap(gaps[i])})"
        if run.options.objective == "ratio":
            best += ", and the loss is the one divided by the other"
        captions.append(
            f"{subject} {action} and paid {paid}. The best centers for this round alone pay {best}."
        )
    return readouts, captions


def _many_learners(run: Run, rounds: Ints) -> tuple[list[str], list[str]]:
    loss, ratio, gaps = run.loss, run.ratio, run.optima.gaps
    best = run.optima.costs / run.optima.scales
    led = [(name, track) for name, track in run.tracks.items() if track.expert is not None]
    opened = {name: run.tracks[name].opened for name in run.centers}
    readouts, captions = _ratio_readouts("ratio so far", ratio, rounds), []
    for i in rounds - 1:
        losses = ", ".join(f"{label_of(name)} {_format_loss(run, loss[name][i])}" for name in loss)
        short = ", ".join(
            f"{label_of(name)} {count[i]}" for name, count in opened.items() if count[i] < run.k
        )
        sentences = [f"Loss this round: {losses}."]
        if short:
            sentences.append(f"Centers opened, of {run.k}: {short}.")
        sentences.append(
            f"A loss of {number(best[i])} is the best for this round alone "
            f"({describe_gap(gaps[i])})."
        )
        sentences += [
            f"{name.capitalize()} followed the expert “{each.followed(i)}”." for name, each in led
        ]
        captions.append(" ".join(sentences))
    return readouts, captions


def _format_loss(run: Run, loss: float) -> str:
    return f"{loss:,.2f}" if run.options.objective == "ratio" else number(loss)
