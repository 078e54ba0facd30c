"""Whether two columns of numbers are degrees, and which is the latitude, judged by their values."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.metrics import Metric
from learnmedian.core.text import listed
from learnmedian.tables.places.towns import describe_place, km_to_towns, towns

_IN_TOWN, _ON_LAND = 12, 100  # km from the nearest town
_EARTH = Metric("haversine")
_SHIFTS = [(step * a, step * b) for step in (0.4, 0.9) for a in (-1, 1) for b in (-1, 1)]


class Fit(NamedTuple):
    """How well some numbers fit the Earth, if they are read as latitude and longitude.

    Attributes:
        is_possible: nearly all are in range.
        is_on_land: most are within reach of a town.
        hugs_towns: they are in towns, and far nearer to them than if they were shifted a little.
            Numbers that merely fall in a crowded country are not.
        regions: how many squares of one degree they cover.
    """

    is_possible: bool = False
    is_on_land: bool = False
    hugs_towns: bool = False
    regions: int = 0


def fit_of(places: Floats) -> Fit:
    """The `Fit` of (n, 2) latitudes and longitudes, which may have NaN."""
    known = places[np.isfinite(places).all(axis=1) & places.any(axis=1)]
    valid = known[(np.abs(known) <= (90, 360)).all(axis=1)]
    if len(valid) == 0 or len(valid) < 0.8 * len(known):
        return Fit()
    distances = km_to_towns(valid)
    near = float(np.median(distances))
    is_hugging = near < _IN_TOWN and 2 * near < np.median(
        [np.median(km_to_towns(valid + shift)) for shift in _SHIFTS]
    )
    regions = len(np.unique(valid.round(), axis=0))
    return Fit(True, bool((distances < _ON_LAND).mean() >= 0.6), bool(is_hugging), regions)


def best_fit(places: Floats) -> Fit:
    """The `Fit` of (n, 2) numbers in whichever order suits them better."""
    return max(fit_of(places), fit_of(places[:, ::-1]))


def is_fine(values: Floats) -> bool:
    """Whether a column could be degrees by itself: in range, varied, and with over two decimals."""
    known = values[np.isfinite(values)]
    fits = (np.abs(known) <= 180) & (np.abs(known.round(2) - known) > 1e-9)
    return len(known) > 0 and bool(fits.mean() > 0.5) and len(np.unique(known)) > 1


def is_somewhere(places: Floats) -> bool:
    """Whether (n, 2) numbers look like degrees: close together far from 0, or below −90."""
    places = places[np.isfinite(places).all(axis=1)]
    if len(places) == 0:
        return False
    low, middle, high = np.quantile(places, (0.05, 0.5, 0.95), axis=0)
    return bool((np.abs(middle) > np.maximum(2 * (high - low), 5)).any() or (low < -90).any())


def whereabouts(places: Floats) -> str:
    """Where these (n, 2) latitudes and longitudes lie: `near Leeds`, or `near Leeds and London`.

    It names the town by the middle one, and up to two others if the places spread that far.
    """
    valid = places[(np.abs(places) <= (90, 360)).all(axis=1)]
    middle = valid[np.abs(valid - np.median(valid, axis=0)).sum(axis=1).argmin()]
    if (first := _town_by(middle)) is None:
        return f"far from any town, {describe_place(middle)}"
    names, centers = towns()
    chosen = [first]
    for town, _ in Counter(map(_town_by, valid[:: 1 + len(valid) // 12])).most_common():
        if town is not None and _EARTH.pairwise(centers[[town]], centers[chosen]).min() > _ON_LAND:
            chosen.append(town)
    return f"near {listed(list(names[chosen[:3]]))}"


def _town_by(place: Floats) -> int | None:
    """The index of the largest town close to a place, as that is the best known, or `None`."""
    distances = _EARTH.pairwise(place[None], towns()[1])[0]
    close = int(np.flatnonzero(distances < max(2 * distances.min(), 60))[0])
    return close if distances[close] < _ON_LAND else None
