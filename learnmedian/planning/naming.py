"""Naming centers, by the user's own names or by the nearest town."""

from collections import Counter

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.planning.request import Request
from learnmedian.tables.places.towns import describe_place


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
        on_earth = self._metric.on_earth
        if len(self._labels):
            distances = self._metric.pairwise(center[None], self._points)[0]
            name = Counter(self._labels[distances == distances.min()]).most_common(1)[0][0]
            if distances.min() == 0:
                return str(name)
            if not on_earth or distances.min() < 1:
                return f"near {name}"
        return describe_place(center) if on_earth else ""
