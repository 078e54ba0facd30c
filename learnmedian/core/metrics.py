"""Distances: Euclidean, Manhattan, great-circle, or looked up in a given matrix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from learnmedian.core.base import TIE, Floats, Ints, frozen
from learnmedian.core.compiling import compiled
from learnmedian.core.options import METRICS
from learnmedian.core.parameters import MAX_COORDINATES

EARTH_RADIUS_KM = 6371.0088
_BLOCK = 2**17
_TRIANGLES = 30_000_000  # the most that are checked in a given matrix
_LARGEST_COORDINATE = 1e150  # its square, summed over the coordinates, is still finite


@dataclass(frozen=True, eq=False)
class Metric:
    """A distance function between points.

    `name` is one of `METRICS`, or "matrix". With "matrix", distances are looked up in `matrix`, and
    a point's one coordinate is its row number in that matrix.
    """

    name: str
    matrix: Floats | None = None

    @property
    def on_earth(self) -> bool:
        """Whether points are latitude and longitude, with distances in km."""
        return self.name == "haversine"

    @property
    def argument(self) -> str | Floats:
        """The metric as a user gives it: by its name, or as a matrix."""
        return self.name if self.matrix is None else self.matrix

    @property
    def norm(self) -> int:
        """The p of the p-norm that applies to `flatten`ed points: 1 for Manhattan, else 2."""
        return 1 if self.name == "manhattan" else 2

    @cached_property
    def breaks_triangle_inequality(self) -> bool:
        """Whether a given matrix was found to have a shortcut: d(a, b) + d(b, c) < d(a, c).

        Of a matrix with over about 300 rows, only evenly spread rows are tried as b.
        """
        if (matrix := self.matrix) is None:
            return False
        stride = 1 + len(matrix) ** 3 // _TRIANGLES
        detours = (row[:, None] + row for row in matrix[::stride])
        return any((detour * (1 + TIE) < matrix).any() for detour in detours)

    def flatten(self, points: Floats) -> Floats:
        """A copy of the points in a vector space: latitude and longitude become unit vectors."""
        return unit_vectors(points) if self.on_earth else points.copy()

    def unflatten(self, flat: Floats) -> Floats:
        """The inverse of `flatten`: for "haversine", vectors of any length become degrees again."""
        if not self.on_earth:
            return flat
        x, y, z = flat.T
        return np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))

    def pairwise(self, rows: Floats, columns: Floats) -> Floats:
        """The distance from each point of `rows` to each point of `columns`, as a new array."""
        if self.matrix is not None:
            return self.matrix[rows.astype(np.intp), columns.astype(np.intp).T]
        return self._finish(_powers(self.flatten(rows), self._by_axis(columns), self.norm == 2))

    def nearest(self, points: Floats, centers: Floats) -> tuple[Floats, Ints]:
        """Each point's distance to its nearest center, and that center's row in `centers`.

        Of centers that tie, the one with the lowest row is taken.
        """
        if len(points) * len(centers) > _BLOCK and len(points) > 1:
            parts = [
                self.nearest(points[each], centers) for each in blocks(len(points), len(centers))
            ]
            return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts])
        if self.matrix is not None:
            return _first_least(self.pairwise(centers, points), 1 + TIE)
        powers = _powers(self.flatten(centers), self._by_axis(points), self.norm == 2)
        least, owner = _first_least(powers, (1 + TIE) ** self.norm)
        return self._finish(least), owner

    def to_nearest_of(self, groups: Sequence[Floats], points: Floats) -> Floats:
        """Each point's distance to the nearest center of each group, with shape (groups, points).

        Each of `groups` is an array of centers.
        """
        if self.matrix is not None:
            return np.array([self.pairwise(each, points).min(axis=0) for each in groups])
        centers, ends = np.concatenate(groups), np.array(list(accumulate(map(len, groups))))
        flat = self.flatten(centers), self._by_axis(points)
        return self._finish(_least_powers(*flat, self.norm == 2, ends))

    def _by_axis(self, points: Floats) -> Floats:
        return (unit_vectors(points) if self.on_earth else points).T.copy()

    def _finish(self, powers: Floats) -> Floats:
        """Turn `_powers` into distances, in place. Callers take minima first, as roots are slow."""
        if self.name != "manhattan":
            _take_roots(powers.reshape(-1))
        if self.on_earth:
            powers *= 0.5
            np.arcsin(np.minimum(powers, 1.0, out=powers), out=powers)
            powers *= 2 * EARTH_RADIUS_KM
        return powers

    def check(self, values: ArrayLike) -> Floats:
        """Return the points as a new float array, or raise a `ValueError` if they are not valid.

        Coordinates are normalised, so that points at the same location have equal rows. For
        example, the longitudes 180 and -180 both become -180.
        """
        try:
            points = np.array(values, dtype=np.float64, order="C")
        except (TypeError, ValueError) as error:
            raise ValueError(f"Points must be a table of numbers ({error}).") from None
        if points.ndim != 2 or points.shape[1] == 0:
            raise ValueError(
                f"Points must have the shape (points, coordinates), not {points.shape}. "
                "For one coordinate, use reshape(-1, 1)."
            )
        if points.shape[1] > MAX_COORDINATES:
            raise ValueError(
                f"Points have {points.shape[1]:,} coordinates, past the limit of "
                f"{MAX_COORDINATES}. Keep fewer, for example by PCA."
            )
        if not np.abs(points).max(initial=0.0) <= _LARGEST_COORDINATE:
            row = int(np.argmin((np.abs(points) <= _LARGEST_COORDINATE).all(axis=1)))
            raise ValueError(
                f"Point {row} holds NaN, infinity or a value past {_LARGEST_COORDINATE:g}. "
                "Remove that point or rescale."
            )
        if self.matrix is not None:
            _check_rows(points, len(self.matrix))
        elif self.on_earth:
            _normalise_places(points)
        points += 0.0  # turns -0.0 into 0.0
        return points


def as_metric(metric: str | ArrayLike | Metric) -> Metric:
    """A `Metric` from a name or a square distance matrix. Invalid input raises a `ValueError`."""
    if isinstance(metric, Metric):
        return metric
    if isinstance(metric, str):
        if metric not in METRICS:
            raise ValueError(
                f"Unknown metric {metric!r}. Choose {', '.join(METRICS)}, "
                "or in Python give a square matrix of distances."
            )
        return Metric(metric)
    try:
        matrix = np.array(metric, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError("metric must be a name or a square matrix of numbers.") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"A metric's matrix must be square, not of shape {matrix.shape}.")
    if not np.isfinite(matrix).all() or not np.allclose(matrix, matrix.T, rtol=1e-9, atol=0):
        raise ValueError("A metric's matrix must be symmetric, with no NaN or infinity.")
    if matrix.diagonal().any() or np.count_nonzero(matrix > 0) != matrix.size - len(matrix):
        raise ValueError(
            "A metric's matrix must be 0 on the diagonal and positive elsewhere. "
            "Merge sites that are 0 apart."
        )
    return Metric("matrix", frozen(np.minimum(matrix, matrix.T)))


def blocks(rows: int, columns: int) -> Iterator[slice]:
    """Slices of a matrix's rows, each small enough that its block fits in the processor's cache."""
    height = max(1, _BLOCK // columns)
    return (slice(start, start + height) for start in range(0, rows, height))


def unit_vectors(places: Floats) -> Floats:
    """Points on the unit sphere, from (latitude, longitude) in degrees."""
    angles = np.radians(places)
    cosine, sine = np.cos(angles), np.sin(angles)
    vectors = np.empty((len(places), 3))
    vectors[:, 0] = cosine[:, 0] * cosine[:, 1]
    vectors[:, 1] = cosine[:, 0] * sine[:, 1]
    vectors[:, 2] = sine[:, 0]
    return vectors


def _check_rows(points: Floats, size: int) -> None:
    if points.shape[1] != 1 or ((points < 0) | (points >= size) | (points % 1 != 0)).any():
        raise ValueError(
            f"With a matrix as the metric, points are one column of row numbers, 0 to {size - 1}."
        )


def _normalise_places(points: Floats) -> None:
    """Bring longitudes into [-180, 180) in place, and give each pole one longitude."""
    if points.shape[1] != 2:
        raise ValueError(
            f"The haversine metric needs two coordinates (latitude, longitude), not "
            f"{points.shape[1]}. Choose two, or use the euclidean metric."
        )
    latitude, longitude = points.T
    if (beyond := np.abs(latitude) > 90).any():
        raise ValueError(
            f"Latitude {latitude[beyond][0]:g} is beyond ±90. "
            "Are the columns swapped? The order is latitude, longitude."
        )
    if (beyond := np.abs(longitude) > 360).any():
        raise ValueError(
            f"Longitude {longitude[beyond][0]:g} is beyond ±360. Give degrees, "
            "or use the euclidean metric for projected coordinates."
        )
    outside = (longitude < -180) | (longitude >= 180)
    # Rounding makes 350.1 the very same number as -9.9.
    longitude[outside] = np.round((longitude[outside] + 180) % 360 - 180, 11)
    longitude[np.abs(latitude) == 90] = 0.0


@compiled
def _powers(rows: Floats, by_axis: Floats, squared: bool) -> Floats:
    """The (rows, points) matrix of sums of squared differences, or absolute ones if not `squared`.

    `by_axis` holds the second set of points, transposed to (axes, points). The usual shortcut |a|²
    + |b|² − 2ab is avoided, since it loses precision far from the origin.
    """
    axes, count = by_axis.shape
    result = np.empty((len(rows), count))
    for i in range(len(rows)):
        line = result[i]
        for axis in range(axes):
            value, others = rows[i, axis], by_axis[axis]
            for j in range(count):
                gap = others[j] - value
                line[j] = (line[j] if axis else 0.0) + (gap * gap if squared else abs(gap))
    return result


@compiled
def _take_roots(values: Floats) -> None:
    for i in range(len(values)):
        values[i] = np.sqrt(values[i])


@compiled
def _least_powers(rows: Floats, by_axis: Floats, squared: bool, ends: Ints) -> Floats:
    """The minimum of `_powers` over each group of consecutive rows, with shape (groups, points).

    `ends` holds the index just past each group's last row.
    """
    result, group = np.full((len(ends), by_axis.shape[1]), np.inf), 0
    for i in range(len(rows)):
        group += i == ends[group]
        least, line = result[group], _powers(rows[i : i + 1], by_axis, squared)[0]
        for j in range(len(least)):
            least[j] = min(least[j], line[j])
    return result


@compiled
def _first_least(by_center: Floats, margin: float) -> tuple[Floats, Ints]:
    """The least of each column, and the first row that is within a factor `margin` of it."""
    centers, count = by_center.shape
    least, owner = np.full(count, np.inf), np.full(count, centers - 1)
    for center in range(centers):
        row = by_center[center]
        for i in range(count):
            least[i] = min(least[i], row[i])
    for center in range(centers):
        row = by_center[center]
        for i in range(count):
            owner[i] = min(owner[i], center + centers * (row[i] > least[i] * margin))
    return least, owner
