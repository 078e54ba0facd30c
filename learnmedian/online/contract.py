"""What every learner is, and the settings they are all built from."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from numbers import Real

import numpy as np

from learnmedian._base import MAX_K, Floats, check_whole
from learnmedian.metrics import Metric
from learnmedian.online.descent import MirrorDescent
from learnmedian.online.regularizers import REGULARIZERS
from learnmedian.workloads.rounds import Round

STEP_SIZES = (0.001, 100.0)
THRESHOLDS = ("search", "proved")
FILLS = ("greedy", "oldest", "none")
ROUNDINGS = ("deterministic", "randomized")
MOST_CANDIDATES = 5000


@dataclass(frozen=True)
class Options:
    """What the paper's algorithm leaves open. But for `fill`, the defaults are its experiments'.

    Attributes:
        step_size: multiplies the paper's step η.
        cap: keep each candidate's mass at most 1, as the analysis does.
        thresholds: "search" for the smallest rounding factor that works, or the "proved" one.
        max_candidates: past this many, those with least mass are retired.
        regularizer: "hyperbolic", or for comparison "squared" or "entropy".
        fill: where the centers go that a rounding leaves over: "greedy" where they help the mass
            most, "oldest" on the oldest candidates as in the authors' code, or "none".
    """

    step_size: float = 1.0
    cap: bool = False
    thresholds: str = "search"
    max_candidates: int = 1000
    regularizer: str = "hyperbolic"
    fill: str = "greedy"

    def check(self, k: int) -> None:
        """Refuse, by name, a setting that cannot work with k centers."""
        check_whole("k", k, 1, MAX_K)
        check_whole("max_candidates", self.max_candidates, k, MOST_CANDIDATES)
        check_choice("thresholds", self.thresholds, THRESHOLDS)
        check_choice("regularizer", self.regularizer, tuple(REGULARIZERS))
        check_choice("fill", self.fill, FILLS)
        check_choice("cap", self.cap, (False, True))
        low, high = STEP_SIZES
        if not (isinstance(self.step_size, Real) and low <= float(self.step_size) <= high):
            raise ValueError(f"step_size must be from {low:g} to {high:g}, not {self.step_size!r}.")


def check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    """Refuse a value that is not one of the choices."""
    if not np.isscalar(value) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}.")


class Learner(ABC):
    """Commits to `centers`, is shown a round of more than k distinct points, and learns from it.

    Attributes:
        centers: up to k rows, for the next round. `None` before round 0, or if only fractional.
        descent: the paper's fractional solution, if the learner keeps one.
        trust: the weight of each expert, if the learner has experts.
        followed: the expert whose centers it plays.
    """

    centers: Floats | None = None
    descent: MirrorDescent | None = None
    trust: Floats | None = None
    followed = 0

    def __init__(self, k: int, metric: Metric, options: Options, seed: int | None) -> None:
        self.k, self.metric, self.options = k, metric, options
        self.random = np.random.default_rng(seed)

    @abstractmethod
    def learn(self, round_: Round) -> None:
        """Take in a round. Arrays handed out before are replaced, never changed."""

    def cost(self, round_: Round) -> float:
        """What the committed solution pays on a round."""
        assert self.centers is not None
        return round_.cost(self.centers, self.metric)
