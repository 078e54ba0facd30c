"""Which expert to follow: Hedge, with a favourite and with experts that sleep."""

import numpy as np

from learnmedian._base import Floats
from learnmedian.online.hedge import AdaHedge, resample_lazily
from learnmedian.online.state import Stateful

_BOLDNESS = 3.0
_DOUBT = 2.0  # standard errors by which an expert must beat the favourite
_NOISE = 0.5  # of a round's own optimum; a larger difference is no noise, and counts in full


class Choice(Stateful):
    """A sample, `expert`, from `weights` that are 0 for those asleep.

    Each expert's summed loss is raised by the doubt that its lead over the `favourite` is chance.
    Without that, experts that are no better would take turns, and move the centers for nothing.
    """

    STATE = ("_random", "_hedge", "_errors", "weights", "expert")

    def __init__(self, experts: int, favourite: int, random: np.random.Generator) -> None:
        self._random, self._hedge, self._favourite = random, AdaHedge(experts, _BOLDNESS), favourite
        self._errors = np.zeros(experts)  # the standard error of each lead
        self.weights, self.expert = np.eye(experts)[favourite], favourite

    def learn(self, losses: Floats, awake: np.ndarray, optimum: float) -> None:
        """Take in the losses of those awake. The others lose what Hedge expected to."""
        every = np.zeros(len(awake))
        every[awake] = losses
        noise = np.minimum(np.abs(every - every[self._favourite]), _NOISE * optimum) * awake
        before, self._errors = self._errors, np.hypot(self._errors, noise)
        every += _DOUBT * (self._errors - before)
        self._hedge.learn(np.where(awake, every, self.weights @ every))

    def draw(self, awake: np.ndarray) -> None:
        """Choose among those awake for the next round."""
        before, self.weights = self.weights, self._hedge.among(awake)
        self.expert = resample_lazily(self.expert, before, self.weights, self._random.random(2))
