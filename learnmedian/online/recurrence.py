"""Experts that expect the past to come again: by a period, or by analogy."""

import numpy as np

from learnmedian._base import TIE, Floats, Ints
from learnmedian._compiling import compiled
from learnmedian.offline.medians import OFFSET
from learnmedian.online.history import History
from learnmedian.online.leaders import Arrival, Leaders, improve
from learnmedian.online.state import Stateful
from learnmedian.online.variogram import Variogram
from learnmedian.problem import Problem

_REMEMBERED = 1024  # rounds, or three turns of a period that was given
_ANALOGS = (10, 40)
_LATELY = 0.8  # what a turn of the cycle counts for, beside the turn after it
_PRIOR = 0.2  # rounds' worth of the overall mean, which fills a small sample
_FADE, _SURE = 0.995, 2.5  # of the evidence for analogy, and the standard errors that it needs
_MARGIN = 0.05  # older rounds are remembered more smoothly, which alone makes them look 2% better
_TRIED = 24


class Recurrence(Stateful):
    """Six experts, each a leader over some of the past rounds. One sleeps while it has no case.

    The first of the `leaders` must forget nothing. Its centers are where each search starts.
    """

    STATE = ("_history", "_variogram", "found", "_analogs", "_evidence")

    def __init__(self, problem: Problem, leaders: Leaders) -> None:
        self._problem, self._leaders, period = problem, leaders, problem.options.period
        self._given = 0 if period is None or period == "auto" else int(period)
        self._history = History(leaders.memory, max(_REMEMBERED, 3 * self._given))
        self._variogram, self.found = Variogram(), 0
        self._analogs = np.empty(0, dtype=np.int64)
        self._evidence = np.zeros(2)  # the sum of what analogy has gained, and of its square

    @property
    def periods(self) -> tuple[int, int]:
        """The main period and another of the calendar, each 0 if there is none."""
        if self._problem.options.period != "auto":
            return self._given, 0
        hints = [cycle.rounds for cycle in self._problem.calendar]
        main = self.found or next(iter(hints), 0)
        return main, next((each for each in reversed(hints) if each != main), 0)

    @property
    def names(self) -> tuple[str, ...]:
        """The rounds that each expert learns from, in words."""
        known = dict(self._problem.calendar)
        main, other = (known.get(n, f"{n}, {2 * n}, {3 * n}, … rounds ago") for n in self.periods)
        alike = (f"what followed the {count} rounds most like the last" for count in _ANALOGS)
        return main, f"{main}, lately", other, *alike, f"{main}, blended with similar rounds"

    def learn(self, arrival: Arrival, span: int) -> list[Floats | None]:
        """Take in a round. Gives the demand that each expert foresees, or `None` if it sleeps."""
        if self._problem.options.period is None:
            return [None] * len(self.names)
        history = self._history
        unlikeness = history.add(arrival, span)
        ages = history.ages
        if not self._given:
            self._variogram.add(ages - span, unlikeness)
            self.found = self._variogram.period(history.now)
        main, other = self.periods
        demands = [
            self._by_period(main, 1.0),
            self._by_period(main, _LATELY),
            self._by_period(other, 1.0),
            *self._by_analogy(unlikeness, ages),
        ]
        # Each is a small sample, and their errors partly cancel. The widest would only blur them.
        shares = [each / each.sum() for each in demands[:-1] if each is not None]
        return [*demands, np.sum(shares, axis=0) if len(shares) > 1 else None]

    def _by_period(self, period: int, discount: float) -> Floats | None:
        """From the rounds that were under way a whole number of periods before the next."""
        if not period:
            return None
        turns, rest = np.divmod(self._history.ages, period)
        rows = np.flatnonzero(rest < self._history.spans)
        return self._demand(rows, discount ** (turns[rows] - 1)) if len(rows) else None

    def _by_analogy(self, unlikeness: Floats, ages: Ints) -> list[Floats | None]:
        """They wake once their rounds have surely foretold the next better than the latest do."""
        history, few = self._history, _ANALOGS[0]
        if history.count > few + 1:
            latest = (history.count - np.arange(2, few + 2)) % history.length
            to_beat = (1 - _MARGIN) * unlikeness[latest].sum()
            gain = (to_beat - unlikeness[self._analogs[:few]].sum()) / few
            self._evidence = self._evidence * (_FADE, _FADE**2) + (gain, gain**2)
        alike = _most_alike(unlikeness, ages, (history.count - 1) % history.length, _ANALOGS[-1])
        self._analogs = (alike + 1) % history.length
        if not self._evidence[0] > _SURE * self._evidence[1] ** 0.5:
            return [None] * len(_ANALOGS)
        chosen = (self._analogs[:count] for count in _ANALOGS)
        return [self._demand(rows, np.ones(len(rows))) for rows in chosen]

    def _demand(self, rows: Ints, counts: Floats) -> Floats:
        leaders = self._leaders
        demand = self._history.demand(rows, counts, self._problem.options.objective == "ratio")
        return demand + _PRIOR / leaders.rounds * leaders.weights[0, : len(demand)]

    def lead(self, demand: Floats) -> Floats:
        """Good centers for a demand on the memory's slots."""
        memory, slots = self._leaders.memory, self._leaders.slots[0].copy()
        improve(memory.distances, demand, slots, _promising(memory.distances, demand, slots), 0)
        return memory.points[slots]


@compiled
def _most_alike(unlikeness: Floats, ages: Ints, newest: int, most: int) -> Ints:
    """The rows that are least unlike, in order and but for the newest. Ties go to the younger."""
    rows, count = np.empty(most + 1, dtype=np.int64), 0
    for row in range(len(ages)):
        if row == newest:
            continue
        place = count
        while place > 0:
            other = rows[place - 1]
            margin = 1 + 100 * TIE if ages[row] < ages[other] else 1 - 100 * TIE
            if unlikeness[row] > margin * unlikeness[other] or (
                unlikeness[row] == 0 == unlikeness[other] and ages[row] > ages[other]
            ):
                break
            rows[place] = other
            place -= 1
        rows[place], count = row, min(count + 1, most)
    return rows[:count]


@compiled
def _promising(distances: Floats, demand: Floats, centers: Ints) -> Ints:
    """Slots to try as centers: a systematic sample by demand, and one by what it now pays."""
    shares = np.zeros((2, len(demand)))
    for slot in range(len(demand)):
        if demand[slot] > 0:
            nearest = np.inf
            for center in centers:
                nearest = min(nearest, distances[center, slot])
            shares[0, slot], shares[1, slot] = demand[slot], demand[slot] * nearest
    size = max(_TRIED, 2 * len(centers))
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
