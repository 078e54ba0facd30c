"""Experts that predict the next round from past ones: a period ago, or after similar rounds."""

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.core.problem import Problem
from learnmedian.learners.adaptive.history import History
from learnmedian.learners.adaptive.leaders import Leaders, StoredRound, improve
from learnmedian.learners.adaptive.variogram import Variogram
from learnmedian.solver.medians import OFFSET

_REMEMBERED = 1024  # rounds in the history, or three times a given period if that is more
_ANALOGS = (10, 40)
_CYCLE_DISCOUNT = 0.8  # for each period that has passed
_PRIOR = 0.2  # each forecast includes the mean past round, with the weight of this many rounds
# The evidence for the analogue experts decays by `_DECAY` in each round. They are awake while its
# z-score is above `_MIN_Z`.
_DECAY, _MIN_Z = 0.995, 2.5
_MARGIN = 0.05  # analogues must win by this, as merging alone makes older rounds look 2% better
_SLOTS_TRIED = 24


class Recurrence:
    """Six experts, each of which follows the leader on a selection of past rounds.

    Three select the rounds a whole number of periods ago. Two use the method of analogues: they
    select the rounds that followed those most like the last round. One blends these selections. An
    expert sleeps until there is evidence for its selection. The first of the `leaders` must have a
    discount of 1, as its centers are where each search starts.
    """

    def __init__(self, problem: Problem, leaders: Leaders) -> None:
        self._problem, self._leaders, period = problem, leaders, problem.options.period
        self._given = 0 if period is None or period == "auto" else int(period)
        self._history = History(leaders.coreset, max(_REMEMBERED, 3 * self._given))
        self._variogram, self.found = Variogram(), 0
        self._analogs = np.empty(0, dtype=np.int64)
        self._evidence = np.zeros(2)  # decaying sums of the analogues' gains and their squares

    @property
    def periods(self) -> tuple[int, int]:
        """The main period, and a second one from the calendar. Each is 0 if there is none."""
        if self._problem.options.period != "auto":
            return self._given, 0
        hints = [cycle.rounds for cycle in self._problem.calendar]
        main = self.found or next(iter(hints), 0)
        return main, next((each for each in reversed(hints) if each != main), 0)

    @property
    def names(self) -> tuple[str, ...]:
        """Each expert's name for users, which says what rounds it learns from."""
        known = dict(self._problem.calendar)
        main, other = (known.get(n, f"{n}, {2 * n}, {3 * n}, … rounds ago") for n in self.periods)
        alike = (f"what followed the {count} rounds most like the last" for count in _ANALOGS)
        return main, f"{main}, lately", other, *alike, f"{main}, blended with similar rounds"

    def learn(self, stored: StoredRound, span: int) -> list[Floats | None]:
        """Store a round. Returns each expert's forecast of the demand, or `None` if it sleeps.

        A forecast is a weight for each slot of the coreset. `span` is the number of original rounds
        that were joined to make this one.
        """
        if self._problem.options.period is None:
            return [None] * len(self.names)
        history = self._history
        dissimilarity = history.add(stored, span)
        ages = history.ages
        if not self._given:
            self._variogram.add(ages - span, dissimilarity)
            self.found = self._variogram.period(history.now)
        main, other = self.periods
        demands = [
            self._by_period(main, 1.0),
            self._by_period(main, _CYCLE_DISCOUNT),
            self._by_period(other, 1.0),
            *self._by_analogy(dissimilarity, ages),
        ]
        # Each is a small sample, and their errors partly cancel. The largest sample of
        # analogues is left out of the blend, which it would only blur.
        shares = [each / each.sum() for each in demands[:-1] if each is not None]
        return [*demands, np.sum(shares, axis=0) if len(shares) > 1 else None]

    def _by_period(self, period: int, discount: float) -> Floats | None:
        """The demand of the rounds that lie a whole number of periods before the next one.

        A round's weight is multiplied by `discount` for each period of age after the first. The
        result is `None` if `period` is 0 or there is no such round.
        """
        if not period:
            return None
        turns, rest = np.divmod(self._history.ages, period)
        rows = np.flatnonzero(rest < self._history.spans)
        return self._demand(rows, discount ** (turns[rows] - 1)) if len(rows) else None

    def _by_analogy(self, dissimilarity: Floats, ages: Ints) -> list[Floats | None]:
        """The demand of the rounds that followed those most like the last, for each of `_ANALOGS`.

        `dissimilarity` has the last round's energy distance to each row of the history. Each demand
        is `None`, so that its expert sleeps, until such rounds have predicted significantly better
        than the latest rounds.
        """
        history, few = self._history, _ANALOGS[0]
        if history.count > few + 1:
            latest = (history.count - np.arange(2, few + 2)) % history.length
            to_beat = (1 - _MARGIN) * dissimilarity[latest].sum()
            gain = (to_beat - dissimilarity[self._analogs[:few]].sum()) / few
            self._evidence = self._evidence * (_DECAY, _DECAY**2) + (gain, gain**2)
        alike = _most_similar(
            dissimilarity, ages, (history.count - 1) % history.length, _ANALOGS[-1]
        )
        self._analogs = (alike + 1) % history.length
        if not self._evidence[0] > _MIN_Z * self._evidence[1] ** 0.5:
            return [None] * len(_ANALOGS)
        chosen = (self._analogs[:count] for count in _ANALOGS)
        return [self._demand(rows, np.ones(len(rows))) for rows in chosen]

    def _demand(self, rows: Ints, counts: Floats) -> Floats:
        leaders = self._leaders
        demand = self._history.demand(rows, counts, self._problem.options.objective == "ratio")
        return demand + _PRIOR / leaders.rounds * leaders.weights[0, : len(demand)]

    def solve(self, demand: Floats) -> Floats:
        """The coordinates of k good centers for a demand, which is a weight per coreset slot."""
        coreset, slots = self._leaders.coreset, self._leaders.slots[0].copy()
        improve(
            coreset.distances, demand, slots, _slots_to_try(coreset.distances, demand, slots), 0
        )
        return coreset.points[slots]


@compiled
def _most_similar(dissimilarity: Floats, ages: Ints, newest: int, most: int) -> Ints:
    """The indices of up to `most` stored rounds that are most like a given one, best first.

    `dissimilarity` and `ages` have a value for each stored round. The round at index `newest` is
    left out. Of two rounds that are equally alike, the more recent comes first.
    """
    rows, count = np.empty(most + 1, dtype=np.int64), 0
    for row in range(len(ages)):
        if row == newest:
            continue
        place = count
        while place > 0:
            other = rows[place - 1]
            margin = 1 + 100 * TIE if ages[row] < ages[other] else 1 - 100 * TIE
            if dissimilarity[row] > margin * dissimilarity[other] or (
                dissimilarity[row] == 0 == dissimilarity[other] and ages[row] > ages[other]
            ):
                break
            rows[place] = other
            place -= 1
        rows[place], count = row, min(count + 1, most)
    return rows[:count]


@compiled
def _slots_to_try(distances: Floats, demand: Floats, centers: Ints) -> Ints:
    """Slots to try as centers: systematic samples by demand, and by demand × current distance."""
    shares = np.zeros((2, len(demand)))
    for slot in range(len(demand)):
        if demand[slot] > 0:
            nearest = np.inf
            for center in centers:
                nearest = min(nearest, distances[center, slot])
            shares[0, slot], shares[1, slot] = demand[slot], demand[slot] * nearest
    size = max(_SLOTS_TRIED, 2 * len(centers))
    picks, count = np.empty(2 * len(demand), dtype=np.int64), 0
    for way in range(2):
        stride = shares[way].sum() / size
        ahead = OFFSET * stride
        for slot in range(len(demand)):
            ahead -= shares[way, slot]
            if ahead < 0:
                picks[count] = slot
                ahead, count = ahead % stride, count + 1
    return picks[:count]
