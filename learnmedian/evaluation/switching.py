"""A comparator that may move: the best centers that change at most m times during a run.

Given a pool of center sets, dynamic programming finds the best sequence of them exactly. So the
result is optimal if the pool holds the best centers of every interval of rounds, as it does in a
small run. A larger run's pool starts with the medians of windows of a few lengths. Each segment of
the best sequence is then solved afresh, its centers join the pool, and that is repeated.
"""

from collections.abc import Iterable
from itertools import combinations, pairwise
from math import comb
from typing import NamedTuple

import numpy as np
import scipy

from learnmedian.core.base import TIE, Floats, Ints, Progress, frozen, quiet
from learnmedian.core.parameters import MAX_SWITCHES, check_whole
from learnmedian.core.problem import Problem
from learnmedian.core.rounds import Round
from learnmedian.core.text import counted
from learnmedian.evaluation.optima import Optima
from learnmedian.solver.local_search import swap_search
from learnmedian.solver.medians import kmedians
from learnmedian.solver.site_solver import QUICK, THOROUGH, SiteSolver, matrix_size
from learnmedian.workloads.workload import Workload

_MOST_ROUNDS, _MOST_SITES = 5_000, 50_000
_ALL_SETS = 3_000_000  # all sets of k sites are listed, up to this many sets × (rounds + sites)
_FEW_ROUNDS, _FEW_SITES = 20, 300  # up to both of these, every interval is solved exactly
_REPEATS = 5
_BLOCK = 2_000_000  # distances that are held at once


class Switching(NamedTuple):
    """The best centers found that change at most `switches` times. Changing costs them nothing.

    Attributes:
        cost, loss: their summed loss, and (T,) their loss in each round.
        starts: (segments,), each segment's first round, from 1. There are fewer than `switches` + 1
            segments if more would not help.
        centers: (segments, k), each segment's centers, as rows of `workload.sites`.
        status: "proved optimal", or else "best found". For no switches it is hindsight OPT's own.
    """

    switches: int
    cost: float
    loss: Floats
    starts: Ints
    centers: Ints
    status: str

    @property
    def proven(self) -> bool:
        """Whether no other centers with that many switches have a lower summed loss."""
        return self.status == "proved optimal"

    @property
    def remark(self) -> str:
        """A sentence on when these centers change, and on whether they are proved optimal."""
        starts = [str(t) for t in self.starts[1:]]
        when = f"change in {'rounds' if starts[1:] else 'round'} {', '.join(starts)}, at no cost"
        sure = "" if self.proven else " They are the best found, with no proof."
        return f"The comparator's centers {when if starts else 'gain nothing by changing'}.{sure}"

    def ratio(self, loss: Floats) -> Floats:
        """(T,), the cumulative sum of a learner's losses divided by that of these centers."""
        return loss.cumsum() / self.loss.cumsum()

    def centers_in(self, t: int) -> Ints:
        """The rows of `workload.sites` that are its centers in round t, from 1."""
        rows: Ints = self.centers[np.searchsorted(self.starts, t, side="right") - 1]
        return rows


def why_too_large(workload: Workload) -> str:
    """Why no centers that switch are sought for this workload, and the cure; or "" if they are."""
    length, sites = len(workload.rounds) - 1, len(workload.sites)
    if length <= _MOST_ROUNDS and sites <= _MOST_SITES:
        return ""
    return (
        f"Centers that switch are found for at most {_MOST_ROUNDS:,} rounds and {_MOST_SITES:,} "
        f"sites, and this run has {counted(length, 'round')} and {counted(sites, 'site')}. Use "
        "fewer rounds, or fewer distinct points."
    )


def find_switching(
    workload: Workload, problem: Problem, optima: Optima, m: int, progress: Progress = quiet
) -> Switching:
    """The best sequence of center sets found that changes at most m times."""
    m, fixed, length = check_whole("m", m, 0, MAX_SWITCHES), optima.hindsight, len(optima.costs)
    if m == 0:
        first, centers = frozen(np.array([1])), frozen(fixed.centers[None].copy())
        return Switching(0, fixed.cost, optima.hindsight_loss, first, centers, fixed.status)
    if refusal := why_too_large(workload):
        raise ValueError(refusal)
    pool, most = _Pool(workload, problem, optima.scales), min(m, length - 1)
    pool.add([fixed.centers])
    is_complete = pool.start(most, progress)
    starts, chosen = _best_sequence(pool.losses, most)
    for repeat in range(0 if is_complete else _REPEATS):
        progress("Finding the best centers that may switch", 0.5 + repeat / _REPEATS / 2)
        segments = zip(pairwise([*starts, length]), chosen, strict=True)
        if not pool.add([pool.improved(range(*ends), each) for ends, each in segments]):
            break
        starts, chosen = _best_sequence(pool.losses, most)
    loss = pool.losses[np.arange(length), np.repeat(chosen, np.diff([*starts, length]))]
    is_least = loss.sum() <= (optima.lower_bounds / optima.scales).sum() * (1 + 1e-9)
    return Switching(
        m,
        float(loss.sum()),
        frozen(loss),
        frozen(np.array(starts) + 1),
        frozen(np.array([pool.sets[each] for each in chosen])),
        "proved optimal" if is_complete or is_least else "best found",
    )


class _Pool:
    """Center `sets`, each k rows of the sites, and the (T, sets) `losses` of each in each round.

    Rounds count from 0 here, and round 0 is the first that is scored.
    """

    def __init__(self, workload: Workload, problem: Problem, scales: Floats) -> None:
        self._workload, self._k, self._scales = workload, problem.k, scales
        self._solver, rounds = SiteSolver(problem.metric, workload.sites), workload.rounds[1:]
        weights = [each.weights / scale for each, scale in zip(rounds, scales, strict=True)]
        ends = np.cumsum([0, *map(len, weights)])
        self._demands = scipy.sparse.csr_array(
            (np.concatenate(weights), np.concatenate([each.sites for each in rounds]), ends),
            shape=(len(rounds), len(workload.sites)),
        )
        self.sets, self.losses = list[tuple[int, ...]](), np.empty((len(rounds), 0))
        self._solved: dict[range, Ints] = {}

    def start(self, switches: int, progress: Progress) -> bool:
        """Fill the pool, and return whether it provably has every interval's best centers."""
        length, sites = self._demands.shape
        if comb(sites, self._k) * (length + sites) <= _ALL_SETS:
            self.add(combinations(range(sites), self._k))
            return True
        if length <= _FEW_ROUNDS and sites <= _FEW_SITES:
            intervals = (range(*ends) for ends in combinations(range(length + 1), 2))
            found = [
                self._solver.solve(self._demand(each), self._k, THOROUGH) for each in intervals
            ]
            self.add(each.centers for each in found)
            return all(each.proven for each in found)
        windows, width = list[range](), max(1, length // (8 * (switches + 1)))
        while width < length:  # each width is twice the last, and its windows overlap by half
            firsts = range(0, length - width // 2, max(1, width // 2))
            windows += [range(first, min(first + width, length)) for first in firsts]
            width *= 2
        medians = []
        for number, window in enumerate(windows):
            progress("Finding the best centers that may switch", number / len(windows) / 2)
            points, weights, rows, _ = self._demand(window)
            medians.append(rows[kmedians(self._workload.metric, points, weights, self._k)])
        self.add(medians)
        return False

    def add(self, sets: Iterable[Iterable[int]]) -> bool:
        """Add those of these center sets that are new, and return whether any were."""
        known, sites = set(self.sets), self._workload.sites
        new = list(dict.fromkeys(tuple(sorted(map(int, each))) for each in sets).keys() - known)
        new.sort()
        step, losses = max(1, _BLOCK // (len(sites) * self._k)), [self.losses]
        for first in range(0, len(new), step):
            rows, columns = np.unique(new[first : first + step], return_inverse=True)
            distances = self._workload.metric.pairwise(sites, sites[rows])
            losses.append(self._demands @ distances[:, columns.reshape(-1, self._k)].min(axis=2))
        self.sets, self.losses = self.sets + new, np.hstack(losses)
        return bool(new)

    def improved(self, rounds: range, index: int) -> Ints:
        """Good centers for these rounds, among all the sites. `sets[index]` is the best so far."""
        if rounds not in self._solved:
            demand, rows = self._demand(rounds), np.array(self.sets[index])
            if matrix_size(len(demand.points), len(self._solver.sites), self._k) <= THOROUGH:
                swap_search(self._solver.costs(demand), rows, TIE)
            else:
                rows = self._solver.solve(demand, self._k, QUICK).centers
            self._solved[rounds] = rows
        return self._solved[rounds]

    def _demand(self, rounds: range) -> Round:
        scales = self._scales[rounds.start : rounds.stop]
        return self._workload.demand(range(rounds.start + 1, rounds.stop + 1), scales)


def _best_sequence(losses: Floats, switches: int) -> tuple[list[int], list[int]]:
    """The sequence of columns with the least summed loss that changes at most `switches` times.

    Returns each segment's first row, and its column. With S[t, p] the summed loss of column p over
    the first t rows, the least loss of those rows in j segments is
    B_j[t] = min over p of S[t, p] + min over s ≤ t of (B_{j−1}[s] − S[s, p]).
    """
    sums = np.vstack([np.zeros(losses.shape[1]), losses.cumsum(axis=0)])
    least = [np.append(0, np.full(len(losses), np.inf))]
    for _ in range(switches + 1):
        least.append((sums + np.minimum.accumulate(least[-1][:, None] - sums)).min(axis=1))
    # The fewest segments that do as well, so that no switch is made for a rounding error.
    count = next(j for j, each in enumerate(least) if each[-1] <= least[-1][-1] * (1 + 1e-12))
    starts, columns, end = list[int](), list[int](), len(losses)
    for before in reversed(least[:count]):
        totals = before[:end, None] + sums[end] - sums[:end]
        end, column = map(int, np.unravel_index(totals.argmin(), totals.shape))
        starts.insert(0, end)
        columns.insert(0, column)
    return starts, columns
