"""AdaHedge (de Rooij, van Erven, Grünwald and Koolen, 2014), and a lazy way to sample from it."""

import numpy as np

from learnmedian._base import TIE, Floats


class AdaHedge:
    """Exponential weights whose rate tunes itself, for losses of any range."""

    def __init__(self, experts: int) -> None:
        self.weights = np.full(experts, 1 / experts)
        self._totals = np.zeros(experts)
        self._gap = 0.0  # Δ: how much more Hedge has lost than the mix loss
        self._mix = 0.0

    def learn(self, losses: Floats) -> None:
        """Take in each expert's loss on one round."""
        lowest = losses.min()
        excess = losses - lowest
        # While Δ is 0 the rate is infinite, and would make a leader out of rounding noise.
        excess[excess <= TIE * lowest] = 0.0
        self._totals += excess
        self._gap += max(0.0, self.weights @ excess - (self._weigh()[1] - self._mix))
        self.weights, self._mix = self._weigh()

    def _weigh(self) -> tuple[Floats, float]:
        """The weights and the cumulative mix loss at the rate ln(experts) / Δ."""
        least, temperature = self._totals.min(), self._gap / np.log(len(self._totals))
        behind = self._totals - least
        weights = np.exp(-behind / temperature) if temperature > 0 else 1.0 * (behind == 0)
        total = weights.sum()
        return weights / total, least - temperature * np.log(total / len(weights))


def resample_lazily(current: int, old: Floats, new: Floats, draws: Floats) -> int:
    """Turn a sample of `old` into one of `new`, changing it as rarely as is possible.

    `draws` holds two uniform random numbers.
    """
    if draws[0] * old[current] < new[current]:
        return current
    gains = np.maximum(new - old, 0).cumsum()
    return int(np.searchsorted(gains, draws[1] * gains[-1]))
