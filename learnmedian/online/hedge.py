"""AdaHedge (de Rooij, van Erven, Grünwald and Koolen, 2014), and a lazy way to sample from it."""

import numpy as np

from learnmedian._base import TIE, Floats
from learnmedian._compiling import compiled
from learnmedian.online.state import Stateful


class AdaHedge(Stateful):
    """Exponential weights whose rate tunes itself, for losses of any range.

    The rate is `boldness` times the published one. From 1 up, the bound on its regret grows by at
    most the root of that in the leading term.
    """

    STATE = ("weights", "_totals", "_gap")

    def __init__(self, experts: int, boldness: float = 1.0) -> None:
        self._boldness = boldness
        self.weights = np.full(experts, 1 / experts)
        self._totals = np.zeros(experts)
        self._gap = 0.0  # Δ: how much more Hedge has lost than the mix loss

    def learn(self, losses: Floats) -> None:
        """Take in each expert's loss on one round."""
        self.weights, self._gap = _update(
            self.weights, self._totals, self._gap, losses, self._boldness
        )

    def among(self, awake: np.ndarray) -> Floats:
        """The weights if only some experts may be chosen."""
        return _weigh(np.where(awake, self._totals, np.inf), self._gap / self._boldness)[0]


@compiled
def _update(
    weights: Floats, totals: Floats, gap: float, losses: Floats, boldness: float
) -> tuple[Floats, float]:
    """Add the losses to `totals`, and return the new weights and Δ."""
    lowest, expected = losses.min(), 0.0
    before = _weigh(totals, gap / boldness)[1]
    for expert in range(len(losses)):
        # While Δ is 0 the rate is infinite, and would make a leader out of rounding noise.
        if losses[expert] > lowest * (1 + TIE):
            totals[expert] += losses[expert] - lowest
            expected += weights[expert] * (losses[expert] - lowest)
    gap += max(0.0, expected - (_weigh(totals, gap / boldness)[1] - before))
    return _weigh(totals, gap / boldness)[0], gap


@compiled
def _weigh(totals: Floats, gap: float) -> tuple[Floats, float]:
    """The weights and the cumulative mix loss at the rate ln(experts) / Δ."""
    least, temperature = totals.min(), gap / np.log(len(totals))
    weights, total = np.ones(len(totals)), 0.0
    for expert in range(len(totals)):
        if totals[expert] > least:
            weights[expert] = np.exp((least - totals[expert]) / temperature)
        total += weights[expert]
    for expert in range(len(totals)):
        weights[expert] /= total
    return weights, least - temperature * np.log(total / len(totals))


def resample_lazily(current: int, old: Floats, new: Floats, uniform: Floats) -> int:
    """Turn a sample of `old` into one of `new`, changing it as rarely as is possible.

    `uniform` holds two random numbers from 0 to 1.
    """
    if uniform[0] * old[current] < new[current]:
        return current
    gains = np.maximum(new - old, 0).cumsum()
    return int(np.searchsorted(gains, uniform[1] * gains[-1]))
