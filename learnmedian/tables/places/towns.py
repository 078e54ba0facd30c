"""The world's towns, which name places and tell degrees from other numbers. See data/README.md."""

from functools import cache
from importlib.resources import as_file, files

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from learnmedian.core.base import Floats
from learnmedian.core.metrics import EARTH_RADIUS_KM, Metric, unit_vectors

CREDIT = "Place names are from GeoNames (geonames.org), CC BY 4.0."
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_THERE = 1.5  # km, within which a place goes by the town's own name
_FIRST_RADIUS, _WIDEST = 165, 25  # km


@cache
def towns() -> tuple[np.ndarray, Floats]:
    """The names and (latitude, longitude) of all towns of 15,000 people or more, largest first."""
    with as_file(files(__package__) / "data" / "towns.csv.gz") as path:
        table = pd.read_csv(path, keep_default_na=False)
    return table["name"].to_numpy(object), table[["lat", "lon"]].to_numpy(np.float64)


def describe_place(place: Floats) -> str:
    """Describe a latitude and longitude by a town: `Leeds`, or `4 km NE of Leeds`.

    Of the towns whose estimated radius covers the place, it is the one with the least ratio of
    distance to radius. If there is none, it is the nearest town. The list has cities' districts
    too, and the middle of Naples should not be called after one of those.
    """
    names, places = towns()
    distances = Metric("haversine").pairwise(place[None], places)[0]
    # By Zipf's law a town's rank gives its population, and so roughly its radius.
    radii = np.minimum(_FIRST_RADIUS / np.sqrt(np.arange(1, len(names) + 1)), _WIDEST)
    depths = np.where(distances < radii, (distances + _THERE) / radii, np.inf)
    nearest = int(depths.argmin() if np.isfinite(depths).any() else distances.argmin())
    if distances[nearest] < _THERE:
        return str(names[nearest])
    north, east = place - places[nearest]
    bearing = np.arctan2(((east + 180) % 360 - 180) * np.cos(np.radians(place[0])), north)
    way = _COMPASS[round(bearing / np.pi * 4) % 8]
    return f"{distances[nearest]:,.0f} km {way} of {names[nearest]}"


def km_to_towns(places: Floats) -> Floats:
    """The distance from each (latitude, longitude) to the nearest town, as a chord."""
    distances: Floats = _tree().query(unit_vectors(np.ascontiguousarray(places)))[0]
    return EARTH_RADIUS_KM * distances


@cache
def _tree() -> KDTree:
    return KDTree(unit_vectors(np.ascontiguousarray(towns()[1])))
