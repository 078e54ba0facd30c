"""Naming centers, by the user's own names or by the nearest town. data/README.md has the credit."""

from collections import Counter
from functools import cache
from importlib.resources import as_file, files

import numpy as np
import pandas as pd

from learnmedian.core.base import Floats
from learnmedian.core.metrics import Metric
from learnmedian.planning.request import Request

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

    That is the nearest, unless the place is deeper inside a larger one. The list has cities'
    districts too, and the middle of Naples should not be called after one of those.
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


class Namer:
    """A callable that turns a center's coordinates into a name for people to read.

    A center at one of today's or the allowed sites takes that site's name, if it has one. Otherwise
    it takes the commonest place name of the demand table's nearest named rows, as "near …" if they
    are not exactly at the center. For latitude and longitude, if no such row is within 1 km, the
    center is described by the nearest town.
    """

    def __init__(self, request: Request) -> None:
        self._metric, source = request.workload.metric, request.workload.about.source
        self._known: dict[bytes, str] = {}
        for sites in filter(None, (request.allowed, request.current)):
            pairs = zip(sites.points, sites.names, strict=True)
            self._known |= {point.tobytes(): name for point, name in pairs if name}
        self._labels, self._points = np.empty(0, object), request.workload.sites[:0]
        if (labels := source.place_names()) is not None and (rows := source.rows()):
            self._labels, self._points = labels[labels != ""], rows.points[labels != ""]

    def __call__(self, center: Floats) -> str:
        """The name of the center at these coordinates, or "" if none is known."""
        if (key := center.tobytes()) not in self._known:
            self._known[key] = self._find(center)
        return self._known[key]

    def _find(self, center: Floats) -> str:
        on_earth = self._metric.name == "haversine"
        if len(self._labels):
            distances = self._metric.pairwise(center[None], self._points)[0]
            name = Counter(self._labels[distances == distances.min()]).most_common(1)[0][0]
            if distances.min() == 0:
                return str(name)
            if not on_earth or distances.min() < 1:
                return f"near {name}"
        return describe_place(center) if on_earth else ""
