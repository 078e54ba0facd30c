"""The rounds at which the player stops in a run, and what it says at each."""

from collections.abc import Mapping

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.options import Options
from learnmedian.core.text import counted, number
from learnmedian.display.figures.maps import tile_name
from learnmedian.display.figures.plane import evenly_spaced
from learnmedian.display.player.reel import Frames, Score
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import PAPER_LEARNERS, label_of
from learnmedian.solver.solution import describe_gap

RATIO_TIP = (
    "The cumulative ratio is the learner's summed loss so far, divided by that of the best fixed "
    "centers, which are chosen with hindsight. Lower is better. A learner whose centers move can "
    "get below 1."
)
_COST_TIP = (
    "The cost is the sum of the distances from this round's points to their nearest centers."
)
_FRAMES = 4000


def frame_rounds(length: int) -> Ints:
    """The rounds, from 1 to `length`, that get a frame in the player. A long run is sampled."""
    return evenly_spaced(np.arange(1, length + 1), _FRAMES)


def shown_rounds(run: Run) -> Ints:
    """The rounds of this run, counted from 1, that get a frame in the player."""
    return frame_rounds(run.length)


def run_frames(run: Run, learner: str = "", chosen: Ints | None = None) -> Frames:
    """The slider's positions and texts for a run: about one `learner`, or about all if it is "".

    The scores of all learners stand in the titles of their maps, as `side_by_side` makes those.
    `chosen` are the rounds to stop at, if not the usual `shown_rounds`.
    """
    rounds, labels = shown_rounds(run) if chosen is None else chosen, run.workload.labels
    if learner:
        scores, captions = _scores(run, learner, rounds), _captions(run, learner, rounds)
    else:
        scores, captions = _scores_on_maps(run, rounds), _captions_of_all(run, rounds)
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
        [f"round {t:,} of {rounds[-1]:,}" + (f" · {labels[t]}" if labels else "") for t in rounds],
        scores,
        [f"{events.get(i, '')}{caption}{skipping}".strip() for i, caption in enumerate(captions)],
    )


def ratio_scores(run: Run, rounds: Ints) -> list[Score]:
    """Each learner's cumulative ratio, for a row of scores beside a map that all of them share."""
    return [
        Score(f"{label_of(name)}, ratio so far", times(each[rounds - 1]), _ratio_tip(run))
        for name, each in run.ratio.items()
    ]


def seeds_frames(run: Run, means: Mapping[str, Floats], seeds: int) -> Frames:
    """`run_frames` of all learners, with a caption that has their mean ratios over the seeds."""
    frames, start = run_frames(run), f"Ratio so far, as the mean of {seeds} seeds: "
    frames.captions = [
        start
        + ", ".join(f"{label_of(name)} {each[t - 1]:,.2f}" for name, each in means.items())
        + f". The maps and the large numbers are those of seed {run.seed}. {caption}"
        for t, caption in zip(shown_rounds(run), frames.captions, strict=True)
    ]
    return frames


def times(values: Floats) -> list[str]:
    """Each value as a factor, such as "1.25×"."""
    return [f"{value:,.{2 if value < 100 else 0}f}×" for value in values]


def loss_texts(options: Options, losses: Floats) -> list[str]:
    """Each loss as a score shows it: a factor under the ratio objective, and else a distance."""
    return times(losses) if options.objective == "ratio" else [number(each) for each in losses]


def _scores(run: Run, learner: str, rounds: Ints) -> list[Score]:
    """One learner's cost, loss and cumulative ratio. A loss that equals the cost is left out."""
    rows, options = rounds - 1, run.options
    costs = [number(each) for each in run.cost[learner][rows]]
    scores = [Score("cost: this round's total distance", costs, _COST_TIP)]
    if options.objective == "ratio" or options.move_cost:
        how = "cost + moving" if options.move_cost else "cost"
        if options.objective == "ratio":
            how = f"{f'({how})' if options.move_cost else how} ÷ this round's optimum"
        losses = loss_texts(options, run.loss[learner][rows])
        scores.append(Score(f"loss: {how}", losses, _loss_tip(run)))
    ratios = times(run.ratio[learner][rows])
    return [*scores, Score("ratio so far (lower is better)", ratios, _ratio_tip(run))]


def _scores_on_maps(run: Run, rounds: Ints) -> list[Score]:
    scores, loss, ratio = [], run.loss, run.ratio
    for place, name in enumerate(run.learners):
        losses, panel = loss_texts(run.options, loss[name][rounds - 1]), tile_name(place)
        scores.append(Score("loss now", losses, _loss_tip(run), panel))
        scores.append(Score("ratio so far", times(ratio[name][rounds - 1]), _ratio_tip(run), panel))
    return scores


def _loss_tip(run: Run) -> str:
    paid = "the cost plus the price of moving" if run.options.move_cost else "the cost"
    if run.options.objective != "ratio":
        return f"The loss is {paid} in this round."
    return (
        f"The loss is {paid}, divided by the least that any {counted(run.k, 'center')} could pay "
        f"in this round. So 1 is perfect. {run.optima.status}"
    )


def _ratio_tip(run: Run) -> str:
    if run.comparator:
        tip = RATIO_TIP.replace("best fixed centers", run.comparator_name)
        return f"{tip} {run.comparator.remark}"
    return f"{RATIO_TIP} {run.optima.status}"


def _captions(run: Run, learner: str, rounds: Ints) -> list[str]:
    track, gaps = run.tracks[learner], run.optima.gaps
    changes = None if track.centers is None else track.changes()
    subject = "The paper's learner" if learner in PAPER_LEARNERS else f"The learner “{learner}”"
    captions = []
    for i in rounds - 1:
        if changes is None:
            action = "served each point from its nearest unit of mass"
        elif i == 0 and track.mass is not None and learner not in run.custom_names:
            action = "started on the best centers for round 0"
        elif changes[i]:
            action = f"moved {changes[i]} of its {counted(track.opened[i], 'center')}"
        else:
            action = "kept its centers"
        if changes is not None and track.opened[i] < run.k:
            action = f"opened only {track.opened[i]} of {run.k} centers, and {action}"
        if track.expert is not None:
            action = f"followed the expert “{track.followed(i)}”, and {action}"
        if price := run.options.move_cost * track.moved[i]:
            action += f". Moving cost it {number(price)}"
        best = f"{number(run.optima.costs[i])}{_doubt(gaps[i])}"
        captions.append(f"{subject} {action}. The best centers for this round alone pay {best}.")
    return captions


def _captions_of_all(run: Run, rounds: Ints) -> list[str]:
    """What the scores do not say: who opened too few centers, and which expert was followed."""
    led = [(name, track) for name, track in run.tracks.items() if track.expert is not None]
    opened = {name: run.tracks[name].opened for name in run.centers}
    captions, gaps = [], run.optima.gaps
    for i in rounds - 1:
        short = ", ".join(
            f"{label_of(name)} {count[i]}" for name, count in opened.items() if count[i] < run.k
        )
        sentences = [f"Centers opened, of {run.k}: {short}."] if short else []
        if doubt := _doubt(gaps[i]):
            sentences.append(f"This round's optimum is {number(run.optima.costs[i])}{doubt}.")
        sentences += [
            f"{name.capitalize()} followed the expert “{each.followed(i)}”." for name, each in led
        ]
        captions.append(" ".join(sentences))
    return captions


def _doubt(gap: float) -> str:
    """How near to optimal a cost is known to be, in brackets, or "" if it is proved optimal."""
    return f" ({describe_gap(gap)})" if gap > 0 else ""
