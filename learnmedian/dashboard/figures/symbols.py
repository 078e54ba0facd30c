"""What each symbol in the formulas of a round stands for."""

SYMBOLS = {
    "k": "the number of centers",
    "t": "the round",
    "i": "the ringed candidate",
    "j": "any candidate",
    "p": "a median of this round",
    "y": "the mass before the round; $y_i$ is the fraction of a center on $i$",
    "x": "the mass after the step; $x_i$ is that on $i$",
    "z": "the mass for the next round; $z_i$ is that on $i$",
    "w_p": "the weight of $p$",
    "r": "a distance from $p$",
    "M_p": "the radius that holds one unit of mass around $p$",
    "D": "a place's mean distance to its nearest unit of a mass",
    r"\nabla_i": "how the cost changes with more mass on $i$; the pull is $-\\nabla_i$",
    r"\eta": "the size of this round's step",
    "s": "the step size that you set",
    "G": "the strongest pull so far",
    "d": "the number of candidates",
    r"\lambda": "one shift for all candidates",
    "c": "the threshold",
    "m": "the least mass in any ball",
    r"\theta": "a random number from 0 to 1",
    r"\text{OPT}_t": "what the best $k$ sites for round $t$ alone would pay",
    r"\text{dist}": "distance",
}


def legend(*symbols: str) -> str:
    """A line of Markdown for each."""
    return "  \n".join(f"${symbol}$: {SYMBOLS[symbol]}" for symbol in symbols)
