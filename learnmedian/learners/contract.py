"""The interface of a learner, what it may record about itself, and what it pays for a round."""

from typing import NamedTuple, Protocol

from learnmedian.core.base import Floats, Ints
from learnmedian.core.metrics import Metric, blocks
from learnmedian.core.rounds import Round
from learnmedian.solver.fractional import assign_fractionally


class Mass(NamedTuple):
    """A fractional solution: `amounts` of mass that add up to k, one for each candidate.

    `points` has the candidates' coordinates, and `sites` their numbers in `Round.sites`. That
    is `None` for a user's learner, whose candidates may be anywhere.
    `retired` counts the candidates that have been dropped so far.
    """

    points: Floats
    sites: Ints | None
    amounts: Floats
    retired: int


class Learner(Protocol):
    """Commits to `centers`, is shown a round, and learns from it."""

    @property
    def centers(self) -> Floats | Mass:
        """The centers for the next round: up to k rows of coordinates, or a fractional `Mass`.

        They are valid only after the first call of `learn`.
        """

    def learn(self, round_: Round) -> None:
        """Learn from a round of more than k distinct points.

        Arrays that were handed out earlier, such as `centers`, must be replaced and not changed in
        place.
        """


class Snapshot(NamedTuple):
    """What a learner may offer, through a method `snapshot()`, to be recorded after a round.

    Attributes:
        mass: the fractional solution behind its centers.
        expert_weights, expert: its weight on each expert, and the index of the one it follows.
        experts: the experts' names, which may change from round to round.
        notes: sentences that a reader of its results should see.
    """

    mass: Mass | None = None
    expert_weights: Floats | None = None
    expert: int = 0
    experts: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def snapshot_of(learner: Learner) -> Snapshot:
    """The learner's snapshot, which is empty if it offers none."""
    snapshot: Snapshot = getattr(learner, "snapshot", Snapshot)()
    return snapshot


def cost_of(centers: Floats | Mass, round_: Round, metric: Metric) -> float:
    """A round's cost: the weighted sum of its points' distances to their nearest centers.

    For a fractional `Mass`, a point's distance is the mean distance to its nearest unit of mass.
    """
    if not isinstance(centers, Mass):
        return round_.cost(centers, metric)
    total = 0.0
    for block in blocks(len(round_.points), len(centers.points)):
        distances = metric.pairwise(round_.points[block], centers.points)
        total += float(round_.weights[block] @ assign_fractionally(distances, centers.amounts)[0])
    return total
