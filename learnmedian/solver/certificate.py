"""The Lagrangian lower bound for very many sites, computed without a cost matrix.

Give each point i a multiplier w_i · r_i, where r_i is a radius, and each site j the value ρ_j = Σ_i
w_i · max(0, r_i − d_ij). Then no k sites cost less than Σ_i w_i · r_i minus the k largest ρ_j. For
most sites it is enough to know that ρ_j is small, which can be shown for a whole cell of sites at
once.
"""

from concurrent.futures import ThreadPoolExecutor
from math import comb

import numpy as np

from learnmedian.core.base import Floats, Ints
from learnmedian.core.compiling import compiled
from learnmedian.core.metrics import EARTH_RADIUS_KM, Metric, blocks
from learnmedian.core.rounds import Round
from learnmedian.solver.spatial import FEW_AXES, LEVELS, Cells

_BLOCK = 128  # cells whose bounds are computed in one call
_WORK = 2e10  # the most points × cells × axes; past that the bound stays as loose as it is
_TOLERANCE = 1e-3  # the share of the cost that the bound may lose through cells left unsplit
_ROUNDING = 1e-9  # a relative margin, far more than float64 loses in a sum of two million terms
# An arc is chord × Σ_n _ARC[n] × chord²ⁿ on the unit sphere. The truncated series is a little less.
_ARC = tuple(comb(2 * n, n) / (16**n * (2 * n + 1)) for n in range(6))


class LagrangianBound:
    """The Lagrangian lower bound on the cost of serving a demand, at fixed multipliers.

    `radii` has each point's multiplier divided by its weight, which is a distance.
    """

    def __init__(self, metric: Metric, demand: Round, radii: Floats) -> None:
        self._metric, self._demand, self._radii = metric, demand, radii
        self._flat = metric.flatten(demand.points)
        self._work = 0

    def bound(self, sites: Floats, k: int, cost: float) -> float:
        """A lower bound on the cost of any k of the sites, or 0 if no positive bound is found.

        `cost` is that of a known solution. The bound may give up a thousandth of it for speed.
        """
        largest = np.sort(self.site_bounds(sites, k, _TOLERANCE * cost / k))[-k:].sum()
        bound = float(self._demand.weights @ self._radii * (1 - _ROUNDING) - largest)
        return bound if bound > 0 else 0.0

    def site_bounds(self, sites: Floats, k: int, tolerance: float) -> Floats:
        """An upper bound on each site's Lagrangian value ρ, which the module's docstring defines.

        Unless the work limit is reached, each is either exact or at most `tolerance` above the k-th
        largest ρ.
        """
        # A matrix need not obey the triangle inequality, and with many axes no cell is small.
        if self._metric.matrix is not None or sites.shape[1] > FEW_AXES:
            is_affordable = len(sites) * self._flat.size <= _WORK
            return self._values(sites) if is_affordable else np.full(len(sites), np.inf)
        flat, result, kth = self._metric.flatten(sites), np.empty(len(sites)), 0.0
        rows, labels = np.arange(len(sites)), np.zeros(len(sites), dtype=np.int64)
        for _ in range(LEVELS):
            points = flat[rows]
            cells = Cells.of(points, np.ones(len(rows)), labels)
            spans = np.zeros(len(cells.weights))
            gaps = np.linalg.norm(points - cells.means[cells.labels], self._metric.norm, axis=1)
            np.maximum.at(spans, cells.labels, gaps)
            most = self._cell_bounds(cells.means, spans)
            result[rows] = most[cells.labels]
            kth = max(kth, self._kth_value(sites, rows, cells.labels, most, k))
            stays = ((most > kth + tolerance) & (spans > 0))[cells.labels]
            if not stays.any() or self._work > _WORK / 2:  # the next level may double it
                break
            rows, labels = rows[stays], (2 * cells.labels + cells.halves(points))[stays]
        return result

    def _values(self, sites: Floats) -> Floats:
        if self._metric.matrix is None:
            return self._cell_bounds(self._metric.flatten(sites), np.zeros(len(sites)))
        points, weights = self._demand.points, self._demand.weights
        spare = (
            self._radii - self._metric.pairwise(sites[block], points)
            for block in blocks(len(sites), len(points))
        )
        return np.concatenate([np.maximum(each, 0) @ weights for each in spare])

    def _kth_value(self, sites: Floats, rows: Ints, labels: Ints, most: Floats, k: int) -> float:
        """A lower bound on the k-th largest ρ, from a site in each of the most promising cells.

        `rows` indexes `sites`, `labels` gives the cell of each of `rows`, and `most` is each cell's
        upper bound on ρ. The result is 0 if there are fewer than k cells.
        """
        members = np.empty(len(most), dtype=np.int64)
        members[labels] = rows
        tried = members[np.sort(np.argsort(-most)[: 2 * k])]
        return float(np.sort(self._values(sites[tried]))[-k]) if len(tried) >= k else 0.0

    def _cell_bounds(self, middles: Floats, spans: Floats) -> Floats:
        """An upper bound on ρ in each ball with these `middles` and radii `spans`.

        The work is shared between two threads.
        """
        is_round = self._metric.on_earth
        unit = EARTH_RADIUS_KM if is_round else 1.0
        clients = self._flat, self._demand.weights * unit, self._radii / unit

        def of_block(start: int) -> tuple[Floats, int]:
            block = middles[start : start + _BLOCK].T.copy(), spans[start : start + _BLOCK]
            return _tangent_bounds(*clients, *block, self._metric.norm == 2, float(is_round))

        with ThreadPoolExecutor(2) as pool:
            parts, works = zip(*pool.map(of_block, range(0, len(spans), _BLOCK)), strict=True)
        self._work += sum(works)
        return np.concatenate(parts)


@compiled
def _tangent_bounds(
    points: Floats,
    weights: Floats,
    radii: Floats,
    middles: Floats,
    spans: Floats,
    euclidean: bool,
    curvature: float,
) -> tuple[Floats, int]:
    """An upper bound on ρ in each cell, and the work that it took. `middles` is (axes, cells).

    A distance is convex, so it lies above its tangent at the cell's middle. Across the cell, max(0,
    ·) lies below its chord. Together these put ρ under a plane, whose error shrinks with the square
    of the cell's radius.

    `spans` holds the cells' radii, and `radii` the points' multipliers per unit weight. `curvature`
    is 1 on the unit sphere and 0 in flat space. The work is counted in points × cells × axes.
    """
    (axes, count), work = middles.shape, 0
    heights, tilts, lengths = np.zeros(count), np.zeros((axes, count)), np.empty(count)
    low, high = np.full(axes, np.inf), np.full(axes, -np.inf)
    for axis in range(axes):
        for j in range(count):
            low[axis] = min(low[axis], middles[axis, j] - spans[j])
            high[axis] = max(high[axis], middles[axis, j] + spans[j])
    for i in range(len(points)):
        weight, radius, away = weights[i], radii[i], 0.0
        for axis in range(axes):
            away += max(low[axis] - points[i, axis], points[i, axis] - high[axis], 0.0) ** 2
        if away >= radius * radius:
            continue
        work += axes * count
        for j in range(count):
            lengths[j] = 0.0
        for axis in range(axes):
            line, value = middles[axis], points[i, axis]
            for j in range(count):
                gap = line[j] - value
                lengths[j] += gap * gap if euclidean else abs(gap)
        for j in range(count):
            length = np.sqrt(lengths[j]) if euclidean else lengths[j]
            stretch, slope = _arc(curvature * lengths[j])
            spare, play = radius - length * stretch, spans[j] * slope + 1e-300
            inside = min(max(spare + play, 0.0), 2 * play)
            heights[j] += weight * max(spare, inside / 2)
            pull = weight * slope * (inside / (2 * play))
            lengths[j] = pull / max(length, 1e-150) if euclidean else pull
        for axis in range(axes):
            line, tilt, value = middles[axis], tilts[axis], points[i, axis]
            for j in range(count):
                gap = line[j] - value
                tilt[j] += lengths[j] * (gap if euclidean else (gap > 0) - (gap < 0))
    for j in range(count):
        steepest = 0.0
        for axis in range(axes):
            tilt = abs(tilts[axis, j])
            steepest = np.hypot(steepest, tilt) if euclidean else max(steepest, tilt)
        heights[j] += spans[j] * steepest
    return heights, work


@compiled
def _arc(square: float) -> tuple[float, float]:
    """From a squared chord of the unit sphere: arc ÷ chord, and d(arc) / d(chord)."""
    stretch = slope = 0.0
    for n in range(len(_ARC) - 1, -1, -1):
        stretch, slope = stretch * square + _ARC[n], slope * square + (2 * n + 1) * _ARC[n]
    return stretch, slope
