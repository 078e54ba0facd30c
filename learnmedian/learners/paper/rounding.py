"""From mass to k centers: the paper's deterministic and randomized roundings."""

from typing import NamedTuple

import numpy as np

from learnmedian.core.base import TIE, Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.learners.paper.descent import MirrorDescent

_RESOLUTION = 0.01  # the search for a threshold stops when its interval is this narrow


class Filtering(NamedTuple):
    """The result of a rounding's greedy pass, which opens candidates that are far apart.

    `costs` has each candidate's D(y, i), the mean distance to its nearest unit of mass. `opened`
    has the rows of the candidates that were opened with this `threshold`.
    """

    costs: Floats
    threshold: float
    opened: Ints


class Intervals(NamedTuple):
    """The state of randomized rounding before its random offset θ is drawn.

    `line` has the rows of the candidates that passed the filtering, with matched pairs next to each
    other. Each of them owns a ball whose radius is in `radii`, and whose mass is in `weights`.
    Intervals as long as those masses are laid end to end from 0, in the order of `line`.
    """

    filtering: Filtering
    line: Ints
    radii: Floats
    weights: Floats

    def select(self, theta: float) -> Ints:
        """The rows of the candidates whose interval holds one of θ, θ + 1, θ + 2, …"""
        return _select(self.line, self.weights, float(theta))


def deterministic_rounding(descent: MirrorDescent, search: bool) -> Filtering:
    """Take the candidates by increasing D(y, i), and open each that is far from all open ones.

    D(y, i) is candidate i's mean distance to its nearest unit of mass, and far means more than a
    threshold times that. The paper proves that the threshold 2k + 2 opens at most k. With `search`,
    a small threshold that does so is found by bisection. The result holds the opened rows and
    the threshold used.
    """
    return _filter(descent, 2.0 * descent.k + 2, descent.k, search, check_balls=False)


def randomized_rounding(descent: MirrorDescent, search: bool) -> Intervals:
    """Prepare the paper's randomized rounding, and return the `Intervals` to draw centers from.

    Nothing random happens here: `Intervals.select` picks the centers for a random θ in [0, 1). The
    candidates are filtered by the greedy pass of `deterministic_rounding`, and those that pass are
    matched in pairs, closest first. Each gets a ball that reaches halfway to the nearest other one,
    and an interval as long as the mass in that ball.

    With the paper's filtering threshold of 4, each ball holds more than half a unit of mass, so
    every pair gets a center. With `search`, a small threshold that ensures this is found by
    bisection.
    """
    distances = descent.candidates.distances
    filtering = _filter(descent, 4.0, 2 * descent.k, search, check_balls=True)
    line = _match(distances, filtering.opened)
    return Intervals(filtering, line, *_balls(distances, descent.mass, line))


def fill_up(descent: MirrorDescent, opened: Ints, rule: str) -> Ints:
    """The candidate rows in `opened`, with more added by `rule` until there are k.

    "greedy" adds those that most lower the mass-weighted distance, "oldest" adds the first to have
    arrived, and "none" adds nothing. The paper's proofs hold under every rule.
    """
    if len(opened) >= descent.k or rule == "none":
        return opened[: descent.k]
    if rule == "oldest":
        return np.append(opened, np.setdiff1d(np.arange(descent.k), opened))[: descent.k]
    return _fill(descent.candidates.distances, descent.mass, opened, descent.k)


def _filter(
    descent: MirrorDescent, proved: float, most: int, search: bool, check_balls: bool
) -> Filtering:
    """Choose a threshold, and open each candidate that is far from all opened before it.

    Both roundings start with this. The threshold is `proved`, the value in the paper's proof, or
    with `search` the smallest feasible one that bisection finds. A feasible threshold opens at most
    `most` candidates. With `check_balls`, it must also leave more than half a unit of mass around
    each of them, within half the distance to the nearest other one.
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
    """The last feasible threshold that bisection tries in [1, proved], and the rows that it opens.

    Feasibility is not monotone, so a smaller threshold may be feasible too. Without `search`, or if
    no threshold tried is feasible, the threshold is `proved`.
    """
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
    """The radius of each center's ball, and the mass inside each ball.

    A radius is half the distance to the nearest other center, and is infinite for a lone center.
    Mass on the rim is outside.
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
