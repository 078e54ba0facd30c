"""One round of the paper's learner, opened up. Every value is the learner's own."""

from dataclasses import dataclass

from learnmedian._base import Floats, Progress, check_whole, quiet
from learnmedian.online.contract import Mass, cost_of
from learnmedian.online.descent import MirrorDescent, Step
from learnmedian.online.paper_learner import (
    DeterministicRounding,
    FractionalAlgorithm,
    PaperLearner,
    RandomizedRounding,
    Rounding,
)
from learnmedian.online.reduction import Reduction
from learnmedian.problem import Problem
from learnmedian.rounds import Round
from learnmedian.workloads.workload import Workload


@dataclass(frozen=True, eq=False)
class RoundDetail:
    """Round t: what was committed and paid, the update, and both roundings of its result.

    `centers` and `costs` are by learner. The descent has learned round t and no later one.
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
    """Replay a joined workload up to round t, which is cheaper than keeping every state."""
    check_whole("The round", t, 1, len(workload.rounds) - 1)
    shared = FractionalAlgorithm(problem)
    deterministic, randomized = (
        DeterministicRounding(problem, seed),
        RandomizedRounding(problem, seed),
    )
    learners = {
        "fractional": PaperLearner(shared, Rounding(problem, seed)),
        "deterministic": PaperLearner(shared, deterministic),
        "randomized": PaperLearner(shared, randomized),
    }
    for number, round_ in enumerate(workload.rounds[: t + 1]):
        progress("Replaying the rounds before", number / t)
        played = {name: learner.centers for name, learner in learners.items()}
        for learner in learners.values():
            learner.learn(round_)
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
