"""Distances: Euclidean, Manhattan, great-circle, or looked up in a given matrix."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from learnmedian._base import MAX_COORDINATES, TIE, Floats, Ints, frozen
from learnmedian._compiling import compiled

METRICS = ("euclidean", "manhattan", "haversine")
EARTH_RADIUS_KM = 6371.0088
_BLOCK = 2**19
_LARGEST_COORDINATE = 1e150  # its square, summed over the coordinates, is still finite


@dataclass(frozen=True, eq=False)
class Metric:
    """One of `METRICS`, or `"matrix"`, where a point's one coordinate is its row in `matrix`."""

    name: str
    matrix: Floats | None = None

    @property
    def norm(self) -> int:
        """1 or 2: the norm that measures between points that are `flatten`ed."""
        return 1 if self.name == "manhattan" else 2

    def flatten(self, points: Floats) -> Floats:
        """The points, as a new array, where lines are straight: places go on the unit sphere."""
        return unit_vectors(points) if self.name == "haversine" else points.copy()

    def unflatten(self, flat: Floats) -> Floats:
        """The way back. A point inside the sphere gives the place above it."""
        if self.name != "haversine":
            return flat
        x, y, z = flat.T
        return np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))

    def pairwise(self, rows: Floats, columns: Floats) -> Floats:
        """The distance from each point of `rows` to each point of `columns`, as a new array."""
        if self.matrix is not None:
            return self.matrix[rows.astype(np.intp), columns.astype(np.intp).T]
        if self.name == "haversine":
            half = _norms(unit_vectors(rows), unit_vectors(columns).T.copy(), True)
            half *= 0.5
            np.arcsin(np.minimum(half, 1.0, out=half), out=half)
            half *= 2 * EARTH_RADIUS_KM
            return half
        return _norms(rows.copy(), columns.T.copy(), self.name == "euclidean")

    def nearest(self, points: Floats, centers: Floats) -> tuple[Floats, Ints]:
        """Each point's distance to its nearest center, and that center's row. Ties go first."""
        distance, owner = np.empty(len(points)), np.empty(len(points), dtype=np.int64)
        for block in blocks(len(points), len(centers)):
            _nearest(self.pairwise(centers, points[block]), distance[block], owner[block])
        return distance, owner

    def check(self, values: ArrayLike) -> Floats:
        """Return the points as a new float array in which equal places have equal rows."""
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
        elif self.name == "haversine":
            _normalise_places(points)
        points += 0.0  # turns -0.0 into 0.0
        return points


def as_metric(metric: str | ArrayLike | Metric) -> Metric:
    """Read a metric's name, or a square matrix of distances."""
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
    """Cut the rows of a matrix into slices that are small enough to build."""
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
def _norms(rows: Floats, columns_by_axis: Floats, euclidean: bool) -> Floats:
    """Norms of differences. Expanding the square would lose points far from the origin."""
    axes, count = columns_by_axis.shape
    result = np.zeros((rows.shape[0], count))
    for i in range(rows.shape[0]):
        line = result[i]
        for axis in range(axes):
            value, others = rows[i, axis], columns_by_axis[axis]
            for j in range(count):
                gap = others[j] - value
                line[j] += gap * gap if euclidean else abs(gap)
        if euclidean:
            for j in range(count):
                line[j] = np.sqrt(line[j])
    return result


@compiled
def _nearest(by_center: Floats, distance: Floats, owner: Ints) -> None:
    for i in range(len(distance)):
        least = np.inf
        for center in range(len(by_center)):
            least = min(least, by_center[center, i])
        first = 0
        while by_center[first, i] > least * (1 + TIE):
            first += 1
        distance[i], owner[i] = least, first
