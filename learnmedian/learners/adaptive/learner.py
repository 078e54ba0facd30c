"""Our adaptive learner: Hedge over the paper's learner and many follow-the-leader experts."""

import numpy as np

from learnmedian.core.base import Floats, sum_by
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.learners.adaptive.constraints import ConstrainedExperts
from learnmedian.learners.adaptive.hedge import ExpertSampler
from learnmedian.learners.adaptive.leaders import Leaders
from learnmedian.learners.adaptive.recurrence import Recurrence
from learnmedian.learners.adaptive.ski_rental import SkiRental
from learnmedian.learners.contract import Snapshot
from learnmedian.learners.paper.learner import FractionalAlgorithm, PaperLearner
from learnmedian.learners.paper.variants import PAPERS, Variant
from learnmedian.solver.matching import in_order_of
from learnmedian.solver.medians import sample_coreset, sampled_kmedians

_DISCOUNTS = (1.0, 0.97, 0.8, 0.3)
_EXPERTS = (
    "the paper's learner",
    "all rounds",
    "the last 30 or so",
    "the last 5 or so",
    "the last 1 or 2",
    "the last round",
)
"""The names of the first experts. Those of `Recurrence` come after them."""
_LARGEST_ROUND = 4096  # points; a larger round is sampled, to bound the work after reading it
_FEW_CANDIDATES, _NEGLIGIBLE_WEIGHT, _ROUNDING_INTERVAL = 256, 1e-3, 250


class Adaptive:
    """In each round, uses the centers of one expert, which is sampled by Hedge's weights.

    An expert's centers are its *advice*, and an expert that has none is *asleep*. If `move_cost` is
    positive, each expert has a follower, a `SkiRental` that delays its moves, and Hedge scores the
    followers instead. One more `SkiRental` follows the sampled expert, and gives the learner's
    centers.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int,
        rounding: str = "deterministic",
        variant: Variant = PAPERS,
    ) -> None:
        self._problem, random = problem, np.random.default_rng(seed)
        fractional = FractionalAlgorithm(problem, sampled_kmedians, variant)
        self._paper = PaperLearner(problem, int(random.integers(2**32)), rounding, fractional)
        self._leaders = Leaders(problem, _DISCOUNTS)
        self._recurrence = Recurrence(problem, self._leaders)
        count = len(_EXPERTS) + len(self._recurrence.names)
        self._sampler = ExpertSampler(count, _EXPERTS.index("all rounds"), random)
        self._advice: list[Floats | None] = []  # each expert's centers, unless it sleeps
        self._followers = [
            SkiRental(problem) for _ in range(count + 1) if problem.options.move_cost
        ]
        self._constrained = None if problem.kept is None else ConstrainedExperts(problem)
        self.centers = np.empty((0, 0))

    @property
    def period(self) -> int:
        """The period, in rounds, that the learner has detected in the data, or 0 if none."""
        return self._recurrence.found

    def learn(self, round_: Round) -> None:
        if len(round_.points) > _LARGEST_ROUND:
            round_ = self._sample(round_)
        skips_rounding = self._can_skip_rounding()
        self._paper.fractional.learn(round_)
        if not skips_rounding:
            self._paper.round_mass()
        reduction = self._paper.fractional.reduction
        if self._advice:
            scale = self._problem.scale(reduction.cost)
            losses = self._costs(round_) / scale
            self._sampler.learn(losses, _awake(self._advice), reduction.cost / scale)
        stored = self._leaders.learn(round_, reduction)
        demands = self._recurrence.learn(stored, round_.span)
        advice = [
            np.asarray(self._paper.centers),
            *self._leaders.centers,
            reduction.medians.points,
            *(None if each is None else self._recurrence.solve(each) for each in demands),
        ]
        if self._constrained:  # the paper's learner cannot meet constraints, and so sleeps
            coreset = self._leaders.coreset
            last = sum_by(stored.slots, stored.weights)
            demands = [None, *self._leaders.weights, last, *demands]
            advice = self._constrained(advice, demands, coreset.points[: coreset.size_used])
        if self._advice:
            self._sampler.draw(_awake(advice))
        chosen = self._follow(advice) if self._followers else advice[self._sampler.expert]
        self._advice = advice
        self.centers = in_order_of(self.centers, np.asarray(chosen), self._problem.metric)

    def snapshot(self) -> Snapshot:
        """The paper's fractional solution, the experts' weights and names, and the chosen expert.

        If a period has been detected, a note says so.
        """
        found = self.period
        return Snapshot(
            self._paper.snapshot().mass,
            self._sampler.weights,
            self._sampler.expert,
            (*_EXPERTS, *self._recurrence.names),
            notes=(f"The adaptive learner found a cycle of {found} rounds.",) if found else (),
        )

    def _can_skip_rounding(self) -> bool:
        """Whether the paper's learner may keep its last centers in this round, to save time.

        Rounding many candidates is half of all the work. So while Hedge gives that expert almost no
        weight, it is rounded only at fixed intervals. A bounded delay changes its guarantee by a
        constant factor.
        """
        descent = self._paper.fractional.descent
        is_idle = (
            len(descent.mass) > _FEW_CANDIDATES and self._sampler.weights[0] < _NEGLIGIBLE_WEIGHT
        )
        return bool(is_idle and descent.steps % _ROUNDING_INTERVAL)

    def _costs(self, round_: Round) -> Floats:
        """The cost of this round for each expert that is awake, including any cost of moving."""
        if self._followers:
            self._followers[-1].pay(round_)
            awake = np.flatnonzero(_awake(self._advice))
            return np.array([self._followers[expert].pay(round_) for expert in awake])
        advice = [each for each in self._advice if each is not None]
        return self._problem.metric.to_nearest_of(advice, round_.points) @ round_.weights

    def _follow(self, advice: list[Floats | None]) -> Floats:
        """Pass the advice to the ski-rental followers, and return the centers to play.

        The follower of an expert that has just woken starts at the learner's own centers.
        """
        *followers, own = self._followers
        chosen = followers[self._sampler.expert]
        if not self._advice:
            for follower in self._followers:
                follower.start(np.asarray(advice[self._sampler.expert]))
            return own.centers
        for follower, before in zip(followers, self._advice, strict=True):
            if before is None:
                follower.start(own.centers)
        is_in_step = np.array_equal(own.centers, chosen.centers)
        for follower, centers in zip(followers, advice, strict=True):
            if centers is not None:
                follower.consider(centers)
        own.consider(chosen.centers, is_in_step)
        return own.centers

    def _sample(self, round_: Round) -> Round:
        centers = self.centers if self._advice else round_.points[:1]
        distance, owner = self._problem.metric.nearest(round_.points, centers)
        sample = round_.subset(*sample_coreset(round_.weights, distance, owner, _LARGEST_ROUND))
        # Weights can be so uneven that the whole sample falls on the same few points.
        return sample if len(sample.points) > self._problem.k else round_


def _awake(advice: list[Floats | None]) -> np.ndarray:
    return np.array([centers is not None for centers in advice])
