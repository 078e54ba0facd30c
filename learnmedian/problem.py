"""The one value that tells learners and optima what is asked of them."""

from dataclasses import dataclass
from numbers import Real

from learnmedian._base import MAX_K, check_choice, check_whole
from learnmedian.metrics import Metric

STEP_SIZES = (0.001, 100.0)
THRESHOLDS = ("search", "proved")
FILLS = ("greedy", "oldest", "none")
REGULARIZER_NAMES = ("hyperbolic", "squared", "entropy")
MOST_CANDIDATES = 5000


@dataclass(frozen=True)
class Options:
    """What the paper's algorithm leaves open. But for `fill`, the defaults are its experiments'.

    Attributes:
        step_size: multiplies the paper's step η.
        cap: keep each candidate's mass at most 1, as the analysis does.
        thresholds: "search" for the least threshold that works, or the "proved" one.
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
        check_choice("regularizer", self.regularizer, REGULARIZER_NAMES)
        check_choice("fill", self.fill, FILLS)
        check_choice("cap", self.cap, (False, True))
        low, high = STEP_SIZES
        if not (isinstance(self.step_size, Real) and low <= float(self.step_size) <= high):
            raise ValueError(f"step_size must be from {low:g} to {high:g}, not {self.step_size!r}.")


@dataclass(frozen=True)
class Problem:
    """Place k centers, at the least distance under `metric`. One that exists has been checked."""

    k: int
    metric: Metric
    options: Options = Options()

    def __post_init__(self) -> None:
        self.options.check(self.k)
        object.__setattr__(self, "k", int(self.k))
