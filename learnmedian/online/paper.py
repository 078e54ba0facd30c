"""The paper's three learners: reduce, descend, and round in one of two ways or not at all."""

from learnmedian._base import Floats, Ints
from learnmedian.online.contract import Learner
from learnmedian.online.descent import MirrorDescent
from learnmedian.online.reduction import Reduction, reduce_round
from learnmedian.online.regularizers import REGULARIZERS
from learnmedian.online.rounding import (
    Lottery,
    Scan,
    deterministic_rounding,
    fill_up,
    randomized_rounding,
)
from learnmedian.workloads.rounds import Round


class Fractional(Learner):
    """Plays the mass itself."""

    reduction: Reduction
    """Of the last round learned."""

    def learn(self, round_: Round) -> None:
        self.learn_reduced(reduce_round(round_, self.k, self.metric))

    def learn_reduced(self, reduction: Reduction) -> None:
        """All that follows the reduction, which no longer depends on the round's size."""
        self.reduction = reduction
        if self.descent is None:
            options = self.options
            self.descent = MirrorDescent(
                self.reduction.medians,
                self.metric,
                REGULARIZERS[options.regularizer],
                options.step_size,
                options.cap,
                options.max_candidates,
            )
        else:
            self.descent.learn(self.reduction.medians)
        self.centers = self.round(self.descent)

    def adopt(self, other: "Fractional") -> None:
        """Round the mass that `other` has just learned, which saves learning it again."""
        assert other.descent is not None
        self.reduction, self.descent = other.reduction, other.descent
        self.centers = self.round(self.descent)

    def round(self, descent: MirrorDescent) -> Floats | None:
        """Turn the mass into centers."""
        return None

    def cost(self, round_: Round) -> float:
        assert self.descent is not None
        return self.descent.cost(round_) if self.centers is None else super().cost(round_)

    def _filled(self, descent: MirrorDescent, opened: Ints) -> Floats:
        return descent.candidates.points[fill_up(descent, opened, self.options.fill)]


class Deterministic(Fractional):
    """Rounds by a greedy scan."""

    scan: Scan

    def round(self, descent: MirrorDescent) -> Floats:
        search = self.options.thresholds == "search"
        self.scan = deterministic_rounding(descent, search)
        return self._filled(descent, self.scan.opened)


class Randomized(Fractional):
    """Rounds by a filter, a matching and one random number θ."""

    lottery: Lottery
    theta: float

    def round(self, descent: MirrorDescent) -> Floats:
        search = self.options.thresholds == "search"
        self.lottery = randomized_rounding(descent, search)
        self.theta = self.random.random()
        return self.centers_at(self.theta)

    def centers_at(self, theta: float) -> Floats:
        """The centers that this θ would have given."""
        assert self.descent is not None
        return self._filled(self.descent, self.lottery.draw(theta))
