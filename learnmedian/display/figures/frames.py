"""The rounds at which the player stops in a run, and what it says at each."""

from collections.abc import Mapping

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.text import counted, number
from learnmedian.display.figures.plane import evenly_spaced
from learnmedian.display.player.reel import Frames
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import PAPER_LEARNERS, label_of
from learnmedian.solver.solution import describe_gap

_FRAMES = 4000


def frame_rounds(length: int) -> Ints:
    """The rounds, from 1 to `length`, that get a frame in the player. A long run is sampled."""
    return evenly_spaced(np.arange(1, length + 1), _FRAMES)


def shown_rounds(run: Run) -> Ints:
    """The rounds of this run, counted from 1, that get a frame in the player."""
    return frame_rounds(run.length)


def run_frames(run: Run, learner: str = "", chosen: Ints | None = None) -> Frames:
    """The slider's positions and texts for a run: about one `learner`, or about all if it is "".

    `chosen` are the rounds to stop at, if not the usual `shown_rounds`.
    """
    rounds = shown_rounds(run) if chosen is None else chosen
    readouts, captions = (
        _one_learner(run, learner, rounds) if learner else _many_learners(run, rounds)
    )
    events: dict[int, str] = {}
    for t, text in run.events:  # an event shows in the first frame from its round on
        frame = int(np.searchsorted(rounds, t))
        events[frame] = f"{events.get(frame, '')}Event: {text}. "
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


def seeds_frames(run: Run, means: Mapping[str, Floats], seeds: int) -> Frames:
    """`run_frames` with each learner's mean ratio over `seeds` seeds, and this run's below that."""
    rounds, frames = shown_rounds(run), run_frames(run)
    readouts = _ratio_readouts(f"ratio so far, mean of {seeds} seeds", means, rounds)
    frames.readouts = _dated(run, rounds, readouts)
    alone = _ratio_readouts(f"Seed {run.seed} alone, ratio so far", run.ratio, rounds)
    frames.captions = [". ".join(pair) for pair in zip(alone, frames.captions, strict=True)]
    return frames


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
