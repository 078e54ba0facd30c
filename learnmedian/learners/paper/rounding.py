"""From mass to k centers: the paper's deterministic and randomized roundings."""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.learners.paper.descent import MirrorDescent

_RESOLUTION = 0.01  # of both threshold searches


class Filtering(NamedTuple):
    """A greedy pass: each candidate's D(y, i), the threshold, and the rows that it opened."""

    costs: Floats
    threshold: float
    opened: Ints


class Intervals(NamedTuple):
    """Randomized rounding before θ is known. Matched pairs are neighbours in `line`.

    Each candidate of `line` owns a ball of the given radius, and an interval as long as the
    mass in that ball.
    """

    filtering: Filtering
    line: Ints
    radii: Floats
    weights: Floats

    def select(self, theta: float) -> Ints:
        """The candidates whose interval holds θ plus a whole number."""
        return _select(self.line, self.weights, float(theta))


def deterministic_rounding(descent: MirrorDescent, search: bool) -> Filtering:
    """Take the candidates by increasing D(y, i), and open each that is far from all open ones.

    Far means more than a threshold times its D(y, i). The paper proves that the threshold 2k + 2
    opens at most k. With `search`, the smallest threshold that does so is found by bisection.
    """
    return _filter(descent, 2.0 * descent.k + 2, descent.k, search, check_balls=False)


def randomized_rounding(descent: MirrorDescent, search: bool) -> Intervals:
    """Filter the candidates as deterministic rounding does, and match the survivors in close pairs.

    `Intervals.select` then picks the centers for a random θ. With the paper's threshold of 4, each
    survivor's ball holds more than half a unit of mass, so every pair gets a center. With `search`,
    the smallest threshold that ensures this is found by bisection.
    """
    distances = descent.candidates.distances
    filtering = _filter(descent, 4.0, 2 * descent.k, search, check_balls=True)
    line = _match(distances, filtering.opened)
    return Intervals(filtering, line, *_balls(distances, descent.mass, line))


def fill_up(descent: MirrorDescent, opened: Ints, rule: str) -> Ints:
    """Add candidates until there are k. The paper's proofs hold whichever are added, or none.

    "greedy" adds those that most lower the mass-weighted distance, and "oldest" the first to
    have arrived.
    """
    if len(opened) >= descent.k or rule == "none":
        return opened[: descent.k]
    if rule == "oldest":
        return np.append(opened, np.setdiff1d(np.arange(descent.k), opened))[: descent.k]
    return _fill(descent.candidates.distances, descent.mass, opened, descent.k)


def _filter(
    descent: MirrorDescent, proved: float, most: int, search: bool, check_balls: bool
) -> Filtering:
    """The greedy pass, with the `proved` threshold or a searched one.

    A threshold is feasible if it opens at most `most` and, if `check_balls`, leaves over half a
    unit in each ball.
    """
    distances, costs, order = descent.candidates.distances, descent.costs, descent.order
    return Filtering(
        costs, *_bisect(distances, order, costs, descent.mass, proved, most, search, check_balls)
    )


@compiled
def _bisect(
    distances: Floats,
    order: Ints,
    costs: Floats,
    mass: Floats,
    proved: float,
    most: int,
    search: bool,
    check_balls: bool,
) -> tuple[float, Ints]:
    """The last feasible threshold tried in [1, proved]. Feasibility is not monotone."""
    low, high, threshold = 1.0, proved, 1.0
    best = _open_greedily(distances, order, costs, proved, most)
    while search and high - low > _RESOLUTION:
        opened = _open_greedily(distances, order, costs, threshold, most)
        feasible = len(opened) <= most
        if feasible and check_balls:
            for weight in _balls(distances, mass, opened)[1]:
                feasible = feasible and weight > 0.5 + 1e-9
        if feasible:
            high, best = threshold, opened
        else:
            low = threshold
        threshold = (low + high) / 2
    return high, best


@compiled
def _open_greedily(
    distances: Floats, order: Ints, costs: Floats, threshold: float, most: int
) -> Ints:
    """The rows that one pass opens. It stops as soon as there are more than `most`."""
    opened, count = np.empty(most + 1, dtype=np.int64), 0
    nearest = np.full(len(order), np.inf)
    for i in order:
        if nearest[i] > threshold * costs[i] * (1 + TIE):
            opened[count] = i
            count += 1
            if count > most:
                break
            row = distances[i]
            for j in range(len(nearest)):
                nearest[j] = min(nearest[j], row[j])
    return opened[:count]


@compiled
def _balls(distances: Floats, mass: Floats, centers: Ints) -> tuple[Floats, Floats]:
    """Each center's ball: its radius, half the distance to the next center, and the mass inside.

    A lone center's radius is infinite. Mass on the rim is outside.
    """
    radii, weights = np.full(len(centers), np.inf), np.zeros(len(centers))
    for slot in range(len(centers)):
        row = distances[centers[slot]]
        for other in range(len(centers)):
            if other != slot:
                radii[slot] = min(radii[slot], row[centers[other]] / 2)
        reach, inside = radii[slot] * (1 - TIE), 0.0
        for j in range(len(mass)):
            inside += mass[j] if row[j] < reach else 0.0
        weights[slot] = inside
    return radii, weights


@compiled
def _match(distances: Floats, centers: Ints) -> Ints:
    """Line the centers up in pairs, closest pair first. An odd one out goes last."""
    line = centers.copy()
    for done in range(0, len(line) - 1, 2):
        least, first, second = np.inf, done, done + 1
        for a in range(done, len(line)):
            for b in range(a + 1, len(line)):
                if distances[line[a], line[b]] < least * (1 - TIE):
                    least, first, second = distances[line[a], line[b]], a, b
        line[done], line[first] = line[first], line[done]
        line[done + 1], line[second] = line[second], line[done + 1]
    return line


@compiled
def _select(line: Ints, weights: Floats, theta: float) -> Ints:
    chosen, count, end, mark = line.copy(), 0, 0.0, theta
    for slot in range(len(line)):
        end += weights[slot]
        if mark < end:
            chosen[count] = line[slot]
            count += 1
            mark += np.ceil(end - mark)
    return chosen[:count]


@compiled
def _fill(distances: Floats, mass: Floats, opened: Ints, k: int) -> Ints:
    size = len(mass)
    centers = np.empty(k, dtype=np.int64)
    nearest, totals = np.full(size, np.inf), np.zeros(size)
    for slot in range(k):
        best = opened[slot] if slot < len(opened) else _first_least(totals, centers[:slot])
        centers[slot] = best
        for i in range(size):
            before = nearest[i]
            nearest[i] = after = min(before, distances[best, i])
            if mass[i] == 0 or slot == k - 1:
                continue
            # totals[j] is the mass-weighted distance if j were added.
            row, weight = distances[i], mass[i]
            if slot == len(opened) - 1:
                for j in range(size):
                    totals[j] += weight * min(row[j], after)
            elif slot >= len(opened) and after < before:
                for j in range(size):
                    totals[j] += weight * (min(row[j], after) - min(row[j], before))
    return centers


@compiled
def _first_least(totals: Floats, taken: Ints) -> int:
    is_free = np.ones(len(totals), dtype=np.bool_)
    for j in taken:
        is_free[j] = False
    best = -1
    for j in range(len(totals)):
        if is_free[j] and (best < 0 or totals[j] < totals[best] - TIE * abs(totals[best])):
            best = j
    return best
