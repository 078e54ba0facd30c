"""Choosing an expert: AdaHedge (de Rooij, van Erven, Grünwald and Koolen, 2014), sampled lazily."""

import numpy as np

from learnmedian.core.base import TIE, Floats
from learnmedian.core.compiling import compiled

_RATE_FACTOR = 3.0
_CONFIDENCE = 2.0  # standard errors by which an expert must beat the default one
_NOISE = 0.5  # differences up to this share of a round's optimum count as noise


class AdaHedge:
    """Exponential weights with a self-tuning learning rate, for losses of any range.

    The rate is `rate_factor` times the published one. For a factor of 1 or more, the leading term
    of the regret bound grows by at most its square root.
    """

    def __init__(self, experts: int, rate_factor: float = 1.0) -> None:
        self._rate_factor = rate_factor
        self.weights = np.full(experts, 1 / experts)
        self._totals = np.zeros(experts)
        self._gap = 0.0  # Δ: how much more Hedge has lost than the mix loss

    def learn(self, losses: Floats) -> None:
        """Take in each expert's loss on one round."""
        self.weights, self._gap = _update(
            self.weights, self._totals, self._gap, losses, self._rate_factor
        )

    def among(self, awake: np.ndarray) -> Floats:
        """The weights, renormalised over the experts that are true in the mask `awake`."""
        return _weigh(np.where(awake, self._totals, np.inf), self._gap / self._rate_factor)[0]


@compiled
def _update(
    weights: Floats, totals: Floats, gap: float, losses: Floats, rate_factor: float
) -> tuple[Floats, float]:
    """Add the losses to `totals`, and return the new weights and Δ."""
    lowest, expected = losses.min(), 0.0
    before = _weigh(totals, gap / rate_factor)[1]
    for expert in range(len(losses)):
        # While Δ is 0 the rate is infinite, and would make a leader out of rounding noise.
        if losses[expert] > lowest * (1 + TIE):
            totals[expert] += losses[expert] - lowest
            expected += weights[expert] * (losses[expert] - lowest)
    gap += max(0.0, expected - (_weigh(totals, gap / rate_factor)[1] - before))
    return _weigh(totals, gap / rate_factor)[0], gap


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
    """Turn the index `current`, sampled from the distribution `old`, into a sample from `new`.

    This is the maximal coupling, so the index changes as rarely as possible. `uniform` holds two
    random numbers from 0 to 1.
    """
    if uniform[0] * old[current] < new[current]:
        return current
    gains = np.maximum(new - old, 0).cumsum()
    return int(np.searchsorted(gains, uniform[1] * gains[-1]))


class ExpertSampler:
    """Chooses an expert for each round, by AdaHedge with sleeping experts and a default expert.

    `expert` is the index of the chosen expert, and is a sample from `weights`. Each expert's summed
    loss is raised by two standard errors of its difference from that of the expert at index
    `default`. Without that penalty, equally good experts would take turns by chance, and move the
    centers for nothing.
    """

    def __init__(self, experts: int, default: int, random: np.random.Generator) -> None:
        self._random, self._hedge, self._default = random, AdaHedge(experts, _RATE_FACTOR), default
        self._errors = np.zeros(experts)  # standard errors of the differences from the default
        self.weights, self.expert = np.eye(experts)[default], default

    def learn(self, losses: Floats, awake: np.ndarray, optimum: float) -> None:
        """Update Hedge with one round's losses. Sleeping experts are charged the expected loss.

        `awake` is a mask over all experts, and `losses` has an entry for each awake one. `optimum`
        is the round's optimal loss, which caps how much of a difference between losses counts as
        noise.
        """
        every = np.zeros(len(awake))
        every[awake] = losses
        noise = np.minimum(np.abs(every - every[self._default]), _NOISE * optimum) * awake
        before, self._errors = self._errors, np.hypot(self._errors, noise)
        every += _CONFIDENCE * (self._errors - before)
        self._hedge.learn(np.where(awake, every, self.weights @ every))

    def draw(self, awake: np.ndarray) -> None:
        """Set `weights` and `expert` for the next round, using only the experts that are awake.

        `awake` is a boolean mask over all experts. The new `expert` is a sample from the new
        `weights`, coupled to the last sample so that it changes as rarely as possible.
        """
        before, self.weights = self.weights, self._hedge.among(awake)
        self.expert = resample_lazily(self.expert, before, self.weights, self._random.random(2))
