"""Stray rows: a few that lie far from all the others, and are likely mistakes."""

import numpy as np
from scipy.spatial import KDTree

from learnmedian.core.base import Floats, Ints
from learnmedian.core.metrics import unit_vectors

# A gap isolates the rows beyond it if their distance from the median point is over _LEAP times that
# of the rows before it, and over _FAR times the _BULK quantile of all the distances.
_BULK, _LEAP, _FAR = 0.8, 2, 3
# _CROWD far rows close together are a real place. Time is cut into _STRETCHES spans of equally many
# rows, to see whether a place recurs.
_CROWD, _STRETCHES = 30, 10
_NEAR_ZERO = 0.02  # some 130 km, on the unit sphere
_ROUND_ZERO = 0.2  # degrees, since a place of 0, 0 may have been jittered to hide it
_FEWEST = 10
# Far rows are a shift in the demand if they are this share of some days' rows, and this many.
_FILLING, _FEWEST_FILLING = 1 / 3, 3
_FEWEST_DATES = 20


def find_strays(points: Floats, order: np.ndarray, on_earth: bool) -> dict[str, np.ndarray]:
    """Find rows whose coordinates are probably mistakes: at 0, 0, or far from all the others.

    Returns the rows' indices, from 0, under a phrase for each likely cause, such as a swapped sign.
    `order` has each row's time, or any value that sorts the rows, so that a far place which
    recurs over time, or takes over for some days, is not taken for a mistake. `on_earth` says that
    the points are latitude and longitude. Only points of two or three coordinates are checked.
    """
    is_zero = (np.abs(points[:, :2]) <= (_ROUND_ZERO if on_earth else 0)).all(axis=1)
    if points.shape[1] not in (2, 3) or is_zero.all():
        return {}
    places = _embedded(points, on_earth)
    middle = np.median(places[~is_zero], axis=0)
    radius = np.linalg.norm(places - middle, axis=1)
    edge = _edge(radius[~is_zero])
    far = np.flatnonzero((radius > edge) & ~is_zero)
    if on_earth:
        to_zero = np.linalg.norm(places[~is_zero] - _embedded(np.zeros((1, 2)), True), axis=1)
        is_zero &= to_zero.min() > _NEAR_ZERO
    else:
        is_zero &= radius > _LEAP * edge
    found = {"at 0, 0, which often stands for an unknown place": np.flatnonzero(is_zero)}
    if len(far):
        is_slip = _is_slip(points[far], middle, np.minimum(edge, radius[far] / _FAR), on_earth)
        is_rare = ~is_slip & ~_recurs(places, order, far, radius)
        is_rare[~is_slip] &= ~_fill_their_days(order, far[~is_slip])
        found["with a coordinate that seems swapped, of the wrong sign, or 0"] = far[is_slip]
        found["far from all the others, at a place that does not recur"] = far[is_rare]
    return {cause: rows for cause, rows in found.items() if len(rows)}


def _embedded(points: Floats, on_earth: bool) -> Floats:
    return unit_vectors(np.ascontiguousarray(points)) if on_earth else points


def _edge(radius: Floats) -> float:
    """The distance from the median point beyond which rows count as far, or infinity.

    `radius` holds each row's distance. Going outwards from the radius that holds most rows, the
    result is the last radius before a gap in which the distance doubles.
    """
    bulk = float(np.quantile(radius, _BULK))
    if len(radius) < _FEWEST or bulk == 0:
        return np.inf
    outer = np.append(bulk, np.sort(radius[radius > bulk]))
    leaps = np.flatnonzero((outer[1:] > _LEAP * outer[:-1]) & (outer[1:] > _FAR * bulk))
    return float(outer[leaps[0] if len(leaps) else -1])


def _is_slip(points: Floats, middle: Floats, reach: Floats, on_earth: bool) -> np.ndarray:
    """A mask of the points that would lie among the others with coordinates swapped or negated.

    "Among the others" means within 1.5 times the point's `reach` of the median point, `middle`.
    Negation is tried only `on_earth`, where a coordinate of exactly 0 counts too. Such typing
    errors can recur, and are strays all the same.
    """
    if points.shape[1] != 2:
        return np.zeros(len(points), dtype=bool)
    variants = [points[:, ::-1], points * (-1, 1), points * (1, -1), -points]
    is_slip = (points == 0).any(axis=1) & on_earth
    for variant in variants if on_earth else variants[:1]:
        is_slip |= np.linalg.norm(_embedded(variant, on_earth) - middle, axis=1) <= 1.5 * reach
    return np.asarray(is_slip)


def _recurs(places: Floats, order: np.ndarray, far: np.ndarray, radius: Floats) -> np.ndarray:
    """For each row index in `far`, whether many far rows, or rows at many times, lie near it.

    Such a row is at a real place. `order` holds all rows' times, and `radius` their distances from
    the median point.
    """
    stretch = np.empty(len(order), dtype=np.int64)
    stretch[np.argsort(order, kind="stable")] = np.arange(len(order)) * _STRETCHES // len(order)
    distinct, first, back = np.unique(places[far], axis=0, return_index=True, return_inverse=True)
    distances, nearest = KDTree(places[far]).query(distinct, k=list(range(1, _CROWD + 1)))
    is_near = distances < radius[far][first, None] / 4
    seen = np.where(is_near, stretch[far][np.minimum(nearest, len(far) - 1)], -1)
    stretches = sum((seen == each).any(axis=1) for each in range(_STRETCHES))
    rows = is_near.sum(axis=1)
    is_regular = (rows >= np.clip(len(order) / 200, 4, 12)) & (stretches >= 4)
    return np.asarray((is_regular | (rows >= min(_CROWD, len(order) / 10)))[back.ravel()])


def _fill_their_days(order: np.ndarray, far: np.ndarray) -> np.ndarray:
    """For each row index in `far`, whether it is in a run of days that are largely far rows.

    A table that spans under a week goes by hours, and times that are not dates by their values.
    """
    if order.dtype.kind == "M":
        order = order.astype("M8[D]" if np.ptp(order) >= np.timedelta64(7, "D") else "M8[h]")
    day, sizes = np.unique(order, return_inverse=True, return_counts=True)[1:]
    counts = np.bincount(day[far], minlength=len(sizes))
    is_filled = counts >= _FILLING * sizes
    run = np.cumsum(~is_filled)
    is_shift = is_filled & (np.bincount(run, counts * is_filled)[run] >= _FEWEST_FILLING)
    # Where each row has a time of its own, as in a table with none, a day is no group of rows.
    has_groups = order.dtype.kind == "M" or sizes.max() > 1
    return np.asarray(is_shift[day[far]] & has_groups)


def stray_times(times: np.ndarray) -> Ints:
    """The indices of the few dates that lie years from all the rest.

    An example is 1970-01-01 standing for an unknown date. Times that are not dates give no indices.
    """
    if times.dtype.kind != "M" or len(times) < _FEWEST_DATES:
        return np.empty(0, dtype=np.int64)
    days, few = times.astype("datetime64[D]").astype(np.int64), len(times) // 20
    first, last = np.sort(days)[[few, -1 - few]]
    reach = 5 * (last - first) + 366
    return np.flatnonzero((days < first - reach) | (days > last + reach))
