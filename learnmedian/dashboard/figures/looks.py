"""What is the same in every figure: each learner's colour and symbol, and each score's title."""

from collections.abc import Sequence
from typing import NamedTuple

CHARTS = {
    "ratio": "Cumulative ratio: loss so far ÷ that of the best fixed centers (lower is better)",
    "dynamic": "Dynamic ratio: loss so far ÷ that of the best fractional solution so far",
    "loss": "Loss in each round: cost ÷ that round's optimum",
    "regret": "Regret: loss so far − that of the best fixed centers",
}

# The colours are Okabe and Ito's, adjusted to show on white and on black.
_BUILT_IN = {
    "fractional": ("#c06fa8", "circle"),
    "deterministic": ("#1a7fd4", "x"),
    "randomized": ("#dc4a20", "diamond"),
    "adaptive": ("#009e73", "star"),
    "leader": ("#d99400", "triangle-up"),
    "sliding-window": ("#5f7fa8", "triangle-right"),
    "previous": ("#e0357f", "triangle-left"),
    "frozen": ("#8a8f98", "square"),
    "minibatch-kmeans": ("#a67c38", "hourglass"),
}
# Five colours and six symbols tell thirty of a user's own learners apart.
_GUEST_COLOURS = ("#8f5cf0", "#2ba3cf", "#86a800", "#00a5a5", "#f08060")
_GUEST_SYMBOLS = ("pentagon", "bowtie", "hexagram", "triangle-down", "star-square", "cross")


class Look(NamedTuple):
    """A learner's colour and Plotly symbol."""

    colour: str
    symbol: str


def look_of(name: str, guests: Sequence[str] = ()) -> Look:
    """A built-in learner's look, or that of one of the user's own by its place among `guests`."""
    if name in _BUILT_IN:
        return Look(*_BUILT_IN[name])
    place = guests.index(name)
    colour = _GUEST_COLOURS[place % len(_GUEST_COLOURS)]
    return Look(colour, _GUEST_SYMBOLS[place % len(_GUEST_SYMBOLS)])
