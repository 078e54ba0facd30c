"""The warning that a few rounds with tiny optima decide a run's ratios."""

from collections.abc import Mapping, Sequence

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.text import and_more

_FEW = 20  # `dominant_rounds` reports at most one round in this many, or a single round
_NAMED = 5  # the most rounds that the warning names


def dominant_rounds(loss: Floats, optima: Floats) -> Ints:
    """The rounds, counted from 0, that decide the ratio only because their optimum is tiny.

    These are the fewest rounds that carry over half of the loss, provided that they are few, and
    that their share of the distance is under half their share of the loss. A round that is
    expensive in both ways, as after a jump, does not count. `optima` has each round's optimal
    cost. The result is empty if no rounds qualify.
    """
    heaviest = np.argsort(-loss, kind="stable")
    rounds = heaviest[: np.searchsorted(loss[heaviest].cumsum(), loss.sum() / 2, side="right") + 1]
    cost = loss * optima
    is_quiet = 2 * cost[rounds].sum() / cost.sum() < loss[rounds].sum() / loss.sum()
    is_few = len(rounds) <= max(1, len(loss) // _FEW) and len(loss) > 2
    return rounds if is_quiet and is_few else rounds[:0]


def describe_dominance(losses: Mapping[str, Floats], optima: Floats, labels: Sequence[str]) -> str:
    """A warning about the worst case of `dominant_rounds` among the losses, or "" if none.

    The keys of `losses` are possessives for the sentence, such as "leader's". `optima` has each
    round's optimal cost. `labels` names the rounds from round 0, and may be empty.
    """
    cases = [
        (len(rounds), -float(loss[rounds].sum() / loss.sum()), whose, rounds.tolist())
        for whose, loss in losses.items()
        if len(rounds := dominant_rounds(loss, optima))
    ]
    if not cases:
        return ""
    count, share, whose, rounds = min(cases)
    names = [f"{t + 1:,} ({labels[t + 1]})" if labels else f"{t + 1:,}" for t in rounds]
    listed = and_more(names, _NAMED)
    subject = f"Round {listed} carries" if count == 1 else f"Rounds {listed} carry"
    part = "over 99%" if -share > 0.99 else f"{-share:.0%}"
    return (
        f"{subject} {part} of {whose} loss over {len(optima):,} rounds. A loss is divided by the "
        "round's own optimum, which is tiny where the points are few or nearly coincide. So "
        "these few quiet rounds decide the ratios, and may also decide where the best fixed "
        "centers are."
    )
