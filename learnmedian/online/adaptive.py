"""The adaptive learner, which is ours: Hedge over the paper's learner and many leaders."""

import numpy as np

from learnmedian._base import Floats, sum_by
from learnmedian.offline.medians import coreset, quick_medians
from learnmedian.online.choice import Choice
from learnmedian.online.contract import Snapshot
from learnmedian.online.leaders import Leaders
from learnmedian.online.moving import Renter, in_order_of
from learnmedian.online.obeying import Obeying
from learnmedian.online.paper_learner import FractionalAlgorithm, paper_learner
from learnmedian.online.recurrence import Recurrence
from learnmedian.online.state import Stateful
from learnmedian.problem import Problem
from learnmedian.rounds import Round

_DISCOUNTS = (1.0, 0.97, 0.8, 0.3)
_EXPERTS = (
    "the paper's learner",
    "all rounds",
    "the last 30 or so",
    "the last 5 or so",
    "the last 1 or 2",
    "the last round",
)
"""Those of `Recurrence` follow these."""
_LARGEST_ROUND = 4096  # a larger one is sampled, so that the work after reading it is bounded
_FEW_CANDIDATES, _NO_SAY, _STALEST = 256, 1e-3, 250


class Adaptive(Stateful):
    """Plays the centers of one of its experts, sampled by how well each has done.

    If moving has a price, a `Renter` stands in for each expert, and one more follows the chosen.
    """

    STATE = ("_paper", "_leaders", "_recurrence", "_choice", "_advice", "_renters", "centers")

    def __init__(self, problem: Problem, seed: int, rounding: str = "deterministic") -> None:
        self._problem, random = problem, np.random.default_rng(seed)
        fractional = FractionalAlgorithm(problem, quick_medians)
        self._paper = paper_learner(problem, int(random.integers(2**32)), rounding, fractional)
        self._leaders = Leaders(problem, _DISCOUNTS)
        self._recurrence = Recurrence(problem, self._leaders)
        count = len(_EXPERTS) + len(self._recurrence.names)
        self._choice = Choice(count, _EXPERTS.index("all rounds"), random)
        self._advice: list[Floats | None] = []  # each expert's centers, unless it sleeps
        self._renters = [Renter(problem) for _ in range(count + 1) if problem.options.move_cost]
        self._obeying = None if problem.kept is None else Obeying(problem)
        self.centers = np.empty((0, 0))

    @property
    def period(self) -> int:
        """The period that it has found so far, or 0."""
        return self._recurrence.found

    def learn(self, round_: Round) -> None:
        if len(round_.points) > _LARGEST_ROUND:
            round_ = self._sample(round_)
        self._paper.learn(round_, keep_centers=self._can_skip_rounding())
        reduction = self._paper.fractional.reduction
        if self._advice:
            scale = self._problem.scale(reduction.cost)
            losses = self._costs(round_) / scale
            self._choice.learn(losses, _awake(self._advice), reduction.cost / scale)
        arrival = self._leaders.learn(round_, reduction)
        demands = self._recurrence.learn(arrival, round_.span)
        advice = [
            np.asarray(self._paper.centers),
            *self._leaders.centers,
            reduction.medians.points,
            *(None if each is None else self._recurrence.lead(each) for each in demands),
        ]
        if self._obeying:  # the paper's learner cannot, and so sleeps
            memory = self._leaders.memory
            last = sum_by(arrival.slots, arrival.weights)
            demands = [None, *self._leaders.weights, last, *demands]
            advice = self._obeying(advice, demands, memory.points[: memory.reach])
        if self._advice:
            self._choice.draw(_awake(advice))
        chosen = self._rent(advice) if self._renters else advice[self._choice.expert]
        self._advice = advice
        self.centers = in_order_of(self.centers, np.asarray(chosen), self._problem.metric)

    def snapshot(self) -> Snapshot:
        """The mass of the paper's learner, the experts, and any period that it has found."""
        found = self.period
        return Snapshot(
            self._paper.snapshot().mass,
            self._choice.weights,
            self._choice.expert,
            (*_EXPERTS, *self._recurrence.names),
            notes=(f"The adaptive learner found a cycle of {found} rounds.",) * bool(found),
        )

    def _can_skip_rounding(self) -> bool:
        """Rounding many candidates is half the work. It is done only now and then while the paper's
        learner has no say. A bounded delay changes its guarantee by a constant factor.
        """
        descent = self._paper.fractional.descent
        is_idle = len(descent.mass) > _FEW_CANDIDATES and self._choice.weights[0] < _NO_SAY
        return bool(is_idle and descent.steps % _STALEST)

    def _costs(self, round_: Round) -> Floats:
        """What each expert that is awake pays."""
        if self._renters:
            self._renters[-1].pay(round_)
            awake = np.flatnonzero(_awake(self._advice))
            return np.array([self._renters[expert].pay(round_) for expert in awake])
        advice = [each for each in self._advice if each is not None]
        return self._problem.metric.to_nearest_of(advice, round_.points) @ round_.weights

    def _rent(self, advice: list[Floats | None]) -> Floats:
        """Let each renter consider its advice. One that wakes starts where the learner is."""
        *renters, own = self._renters
        chosen = renters[self._choice.expert]
        if not self._advice:
            for renter in self._renters:
                renter.start(np.asarray(advice[self._choice.expert]))
            return own.centers
        for renter, before in zip(renters, self._advice, strict=True):
            if before is None:
                renter.start(own.centers)
        is_in_step = np.array_equal(own.centers, chosen.centers)
        for renter, centers in zip(renters, advice, strict=True):
            if centers is not None:
                renter.consider(centers)
        own.consider(chosen.centers, is_in_step)
        return own.centers

    def _sample(self, round_: Round) -> Round:
        centers = self.centers if self._advice else round_.points[:1]
        distance, owner = self._problem.metric.nearest(round_.points, centers)
        sample = round_.subset(*coreset(round_.weights, distance, owner, _LARGEST_ROUND))
        # Weights can be so uneven that the whole sample falls on the same few points.
        return sample if len(sample.points) > self._problem.k else round_


def _awake(advice: list[Floats | None]) -> np.ndarray:
    return np.array([centers is not None for centers in advice])
