"""An optimisation: the paper's three built-in learners share one mass, and learn it once.

They differ only in their rounding. Every learner gives the same results with or without this.
"""

from collections.abc import Sequence

from learnmedian.core.compiling import working_clock
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.catalog import PAPER_LEARNERS, LearnerSpec, make_learner
from learnmedian.learners.contract import Learner
from learnmedian.learners.paper.learner import FractionalAlgorithm, PaperLearner


class _Shared(FractionalAlgorithm):
    """Learns a round when the first learner shows it, and skips the same object from the others."""

    _last: Round | None = None
    _seconds = saved = 0.0

    def learn(self, round_: Round) -> None:
        if round_ is self._last:
            self.saved = self._seconds
            return
        start = working_clock()
        super().learn(round_)
        self._last, self._seconds, self.saved = round_, working_clock() - start, 0.0


def make_learners(specs: Sequence[LearnerSpec], problem: Problem) -> list[Learner]:
    """The learners of these specs. All must then be shown each round, as the same object."""
    shared = _Shared(problem)
    return [
        PaperLearner(problem, each.seed, each.name, shared)
        if each.name in PAPER_LEARNERS
        else make_learner(each, problem)
        for each in specs
    ]


def group_of(name: str) -> tuple[str, ...]:
    """The learners that it pays to run together with this one, itself included."""
    return PAPER_LEARNERS if name in PAPER_LEARNERS else (name,)


def seconds_saved(learner: Learner) -> float:
    """How much longer the round that this learner has just learned would have taken it alone."""
    fractional = getattr(learner, "fractional", None)
    return fractional.saved if isinstance(fractional, _Shared) else 0.0
