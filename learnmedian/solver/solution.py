"""The `Solution` that every solver returns, and its optimality gap."""

from dataclasses import dataclass

from learnmedian.core.base import Ints, frozen

PROOF_TOLERANCE = 1e-9
"""A bound this close to a cost, relatively, proves it optimal."""
_NUMERICAL_ERROR = 1e-6  # relative; HiGHS solves to a tenth of this


@dataclass(frozen=True, eq=False)
class Solution:
    """The chosen facilities as columns of the cost matrix, their cost, and a bound on the optimum.

    `lower_bound` is 0 where nothing is known, and equals `cost` once that is proved optimal.
    """

    centers: Ints
    cost: float
    lower_bound: float

    def __post_init__(self) -> None:
        frozen(self.centers)

    @property
    def proven(self) -> bool:
        """Whether the cost is proved optimal."""
        return self.lower_bound >= self.cost

    @property
    def gap(self) -> float:
        """The largest share of the cost that a better solution could save."""
        return 0.0 if self.proven else 1 - self.lower_bound / self.cost

    @property
    def status(self) -> str:
        """The optimality gap in words, such as "proved optimal" or "within 0.25% of optimal"."""
        return describe_gap(self.gap)


def describe_gap(gap: float) -> str:
    """A relative optimality gap in words, such as "within 0.25% of optimal".

    The percentage is rounded up, so that the claim stays true. A gap of 0 gives "proved optimal". A
    gap of 1 means that there is no lower bound, and gives "best found".
    """
    if gap <= 0:
        return "proved optimal"
    if gap >= 1:
        return "best found"
    return f"within {-(-gap * 1e4 // 1) / 100:.2f}% of optimal"


def checked_bound(bound: float, cost: float) -> float:
    """The lower bound to report: `cost` if `bound` is within tolerance of it, and else `bound`.

    A bound that is clearly above the cost of a real solution is no bound, and must not pass as a
    proof. That would be a fault in the solver, so it raises `RuntimeError`.
    """
    if bound > cost * (1 + _NUMERICAL_ERROR):
        raise RuntimeError(
            f"The solver's lower bound, {bound!r}, is above the cost of a solution, {cost!r}. "
            "This is a fault in learnmedian, and not in your data. Please report it."
        )
    return cost if bound >= cost * (1 - PROOF_TOLERANCE) else bound
