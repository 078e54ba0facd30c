"""One round of the paper's learner, opened up. Every value is the learner's own."""

from dataclasses import dataclass

from learnmedian._base import Floats, Progress, check_whole, quiet
from learnmedian.online.contract import Options
from learnmedian.online.descent import Step
from learnmedian.online.paper import Deterministic, Fractional, Randomized
from learnmedian.online.reduction import Reduction
from learnmedian.workloads.rounds import Round
from learnmedian.workloads.workload import Workload


@dataclass(frozen=True, eq=False)
class Inside:
    """Round t: what was committed and paid, the update, and both roundings of its result.

    `centers` and `costs` are by learner. The learners have learned round t and no later one.
    """

    t: int
    round: Round
    centers: dict[str, Floats]
    costs: dict[str, float]
    reduction: Reduction
    step: Step
    deterministic: Deterministic
    randomized: Randomized

    @property
    def stepped(self) -> Floats:
        """x, the mass after the update and before the projection."""
        assert self.deterministic.descent is not None
        return self.deterministic.descent.regularizer.mass_at(self.step.mirror)


def look_inside(
    workload: Workload, k: int, t: int, options: Options, seed: int, progress: Progress = quiet
) -> Inside:
    """Replay a joined workload up to round t, which is cheaper than keeping every state."""
    check_whole("The round", t, 1, len(workload.rounds) - 1)
    settings = k, workload.metric, options, seed
    fractional, deterministic, randomized = (
        Fractional(*settings),
        Deterministic(*settings),
        Randomized(*settings),
    )
    learners = {"fractional": fractional, "deterministic": deterministic, "randomized": randomized}

    def learn(round_: Round) -> None:
        fractional.learn(round_)
        deterministic.adopt(fractional)
        randomized.adopt(fractional)

    for earlier in range(t):
        progress("Replaying the rounds before", earlier / t)
        learn(workload.rounds[earlier])
    round_ = workload.rounds[t]
    centers = {name: each.centers for name, each in learners.items() if each.centers is not None}
    costs = {name: each.cost(round_) for name, each in learners.items()}
    learn(round_)
    assert fractional.descent and fractional.descent.last_step
    step = fractional.descent.last_step
    return Inside(t, round_, centers, costs, fractional.reduction, step, deterministic, randomized)
