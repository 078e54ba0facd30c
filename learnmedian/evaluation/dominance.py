"""When a few quiet rounds decide the ratio."""

from collections.abc import Mapping, Sequence

import numpy as np

from learnmedian._base import Floats, Ints

_FEW, _NAMED = 20, 5  # at most one round in so many, or a single one; and how many are named


def dominant_rounds(loss: Floats, optima: Floats) -> Ints:
    """The fewest rounds, from 0, with over half of the loss, if they are few and quiet.

    They are quiet if their share of the distance is under half their share of the loss. A round
    that is dear in both ways, as after a jump, would decide the total too.
    """
    heaviest = np.argsort(-loss, kind="stable")
    rounds = heaviest[: np.searchsorted(loss[heaviest].cumsum(), loss.sum() / 2, side="right") + 1]
    cost = loss * optima
    is_quiet = 2 * cost[rounds].sum() / cost.sum() < loss[rounds].sum() / loss.sum()
    is_few = len(rounds) <= max(1, len(loss) // _FEW) and len(loss) > 2
    return rounds if is_quiet and is_few else rounds[:0]


def describe_dominance(losses: Mapping[str, Floats], optima: Floats, labels: Sequence[str]) -> str:
    """A warning about the worst case among the losses, which are keyed by whose they are."""
    cases = [
        (len(rounds), -float(loss[rounds].sum() / loss.sum()), whose, rounds.tolist())
        for whose, loss in losses.items()
        if len(rounds := dominant_rounds(loss, optima))
    ]
    if not cases:
        return ""
    count, share, whose, rounds = min(cases)
    names = [f"{t + 1:,} ({labels[t + 1]})" if labels else f"{t + 1:,}" for t in rounds[:_NAMED]]
    listed = ", ".join(names) + f" and {count - _NAMED:,} more" * (count > _NAMED)
    subject = f"Round {listed} carries" if count == 1 else f"Rounds {listed} carry"
    part = "over 99%" if -share > 0.99 else f"{-share:.0%}"
    return (
        f"{subject} {part} of {whose} loss over "
        f"{len(optima):,} rounds. A loss is divided by the round's own optimum, which is tiny "
        "where the points are few or nearly coincide. So quiet rounds decide these ratios, and can "
        "decide where the best fixed centers are."
    )
