"""Every intermediate value of one round of the paper's learner, for Inside a round to show."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from learnmedian.core.base import Floats, Progress, quiet
from learnmedian.core.parameters import check_whole
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.catalog import PAPER_LEARNERS, LearnerSpec
from learnmedian.learners.contract import Mass, cost_of
from learnmedian.learners.paper.descent import MirrorDescent, Step
from learnmedian.learners.paper.learner import (
    DeterministicRounding,
    FractionalAlgorithm,
    PaperLearner,
    RandomizedRounding,
)
from learnmedian.learners.paper.reduction import Reduction
from learnmedian.learners.sharing import make_learners
from learnmedian.workloads.workload import Workload

_SEARCHED = 60


@dataclass(frozen=True, eq=False)
class RoundDetail:
    """Round t: what was committed and paid, the update, and both roundings of its result.

    `centers` and `costs` are keyed by learner's name. `descent` is the state of mirror descent just
    after learning round t.
    """

    t: int
    round: Round
    centers: dict[str, Floats]
    costs: dict[str, float]
    reduction: Reduction
    step: Step
    descent: MirrorDescent
    deterministic: DeterministicRounding
    randomized: RandomizedRounding

    @property
    def stepped(self) -> Floats:
        """x, the mass after the update and before the projection."""
        return self.descent.regularizer.mass_at(self.step.mirror)


def open_round(
    workload: Workload, problem: Problem, t: int, seed: int, progress: Progress = quiet
) -> RoundDetail:
    """Run the paper's learners up to round t (from 1), and return that round's details.

    Running again is cheaper than keeping every state. Every round of the workload must have more
    than k distinct points, as `Workload.joined` ensures.
    """
    check_whole("The round", t, 1, len(workload.rounds) - 1)
    made = make_learners([LearnerSpec(name, seed) for name in PAPER_LEARNERS], problem)
    learners = dict(zip(PAPER_LEARNERS, cast(list[PaperLearner], made), strict=True))
    for number, round_ in enumerate(workload.rounds[: t + 1]):
        progress("Replaying the earlier rounds", number / t)
        played = {name: learner.centers for name, learner in learners.items()}
        for learner in learners.values():
            learner.learn(round_)
    shared = learners["fractional"].fractional
    deterministic, randomized = learners["deterministic"].rounding, learners["randomized"].rounding
    assert isinstance(deterministic, DeterministicRounding)
    assert isinstance(randomized, RandomizedRounding)
    assert shared.descent.last_step
    return RoundDetail(
        t,
        round_,
        {name: centers for name, centers in played.items() if not isinstance(centers, Mass)},
        {name: cost_of(centers, round_, problem.metric) for name, centers in played.items()},
        shared.reduction,
        shared.descent.last_step,
        shared.descent,
        deterministic,
        randomized,
    )


def share_of_likeliest(draws: Sequence[Floats]) -> float:
    """The share of these draws of centers that gave the most frequent set."""
    counts = Counter(frozenset(map(tuple, centers.tolist())) for centers in draws)
    return max(counts.values()) / len(draws)


def telling_round(workload: Workload, problem: Problem, progress: Progress = quiet) -> int:
    """The first round after which randomized rounding's θ clearly matters to the centers.

    Only the first `_SEARCHED` rounds are tried, and the result is 1 if there is none among them.
    """
    fractional, rounding = FractionalAlgorithm(problem), RandomizedRounding(problem, seed=0)
    for t, round_ in enumerate(workload.rounds[: _SEARCHED + 1]):
        progress("Looking for an instructive round", t / _SEARCHED)
        fractional.learn(round_)
        rounding(fractional.descent)
        draws = [rounding.centers_at(fractional.descent, n / 10) for n in range(10)]
        if t and share_of_likeliest(draws) <= 0.7:
            return t
    return 1
