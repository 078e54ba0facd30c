"""The world's towns of 15,000 people or more. data/README.md has the credit."""

from functools import cache
from importlib.resources import as_file, files

import numpy as np
import pandas as pd

from learnmedian._base import Floats
from learnmedian.metrics import Metric

CREDIT = "Place names are from GeoNames (geonames.org), CC BY 4.0."
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_THERE = 1.5  # km, within which a place goes by the town's own name


@cache
def towns() -> tuple[np.ndarray, Floats]:
    """Their names, and their latitudes and longitudes. The largest come first."""
    with as_file(files(__package__) / "data" / "towns.csv.gz") as path:
        table = pd.read_csv(path, keep_default_na=False)
    return table["name"].to_numpy(object), table[["lat", "lon"]].to_numpy(np.float64)


def describe_place(place: Floats) -> str:
    """By the nearest town: `Leeds`, or `4 km NE of Leeds`."""
    names, places = towns()
    distances = Metric("haversine").pairwise(place[None], places)[0]
    nearest = int(distances.argmin())
    if distances[nearest] < _THERE:
        return str(names[nearest])
    north, east = place - places[nearest]
    bearing = np.arctan2(((east + 180) % 360 - 180) * np.cos(np.radians(place[0])), north)
    way = _COMPASS[round(bearing / np.pi * 4) % 8]
    return f"{distances[nearest]:,.0f} km {way} of {names[nearest]}"
