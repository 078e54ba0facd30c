"""A list of sites that is stored as one parameter of the URL's query.

Each site is stored with the names of its own coordinates. So when the table is read in another way,
such as in another coordinate system, the site is converted like the table's rows, or is refused.
"""

import hashlib
import json
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.column_names import geographic
from learnmedian.core.notes import how_to_set
from learnmedian.core.text import listed, pack_for_url, unpack_from_url
from learnmedian.display.figures.plane import Plane
from learnmedian.evaluation.exports.files import coordinate_names
from learnmedian.planning.sites import Sites, check_sites
from learnmedian.tables.places.crs import to_degrees
from learnmedian.workloads.workload import Workload

_LONGEST_IN_LINK, _MOST_BYTES = 3000, 50_000_000
_HIT_RADIUS = 13  # pixels, which is the size of a site's mark
_EARTH = ("on Earth",)


class Site(NamedTuple):
    """A site's name or "", and its place in the user's units.

    `axes` are the names of its columns, or `_EARTH` for a latitude and a longitude.
    """

    name: str
    place: tuple[float, ...]
    axes: tuple[str, ...]


@dataclass
class SiteList:
    """A list of sites, `encoded` for the URL.

    A list that is too long for a URL is kept in the session's `long_lists`. `encoded` is then a
    dot followed by its hash.

    `title` names the list in error messages.
    """

    title: str
    workload: Workload
    long_lists: dict[str, str]
    encoded: str | None

    def read(self) -> Sites | None:
        """The decoded sites, or `None` if there are none. Raises `ValueError` if unusable."""
        if not (sites := self._sites()):
            return None
        names = [each.name for each in sites]
        return check_sites(self._places(sites), names, self.workload, self.title)

    def add(self, sites: Sites) -> int:
        """Append these sites, and return how many of the old sites remain.

        An old site is removed if a new one has its name or its coordinates. If the old list cannot
        be read, all of it is discarded.
        """
        places = self.workload.about.source.restore(sites.points)
        axes, own = self._axes, places
        if sites.on_grid is not None:
            axes, own = tuple(self.workload.about.source.choices["coordinates"]), sites.on_grid
        new = [Site(n, tuple(p), axes) for n, p in zip(sites.names, own.tolist(), strict=True)]
        names, taken = set(sites.names) - {""}, set(map(tuple, places.round(8).tolist()))
        try:
            old = self._sites()
            pairs = zip(old, self._places(old).round(8).tolist() if old else [], strict=True)
            old = [site for site, at in pairs if site.name not in names and tuple(at) not in taken]
        except ValueError:
            old = []
        self._store([*old, *new])
        return len(old)

    def click(self, plane: Plane, place: Floats, pixel: Floats) -> None:
        """Add a site at the map coordinates `place`, or remove the site that is there.

        `pixel` is a pixel's width and height in the same units, at the map's zoom. It decides how
        near a click must be to hit a site, and how a new site's coordinates are rounded.
        """
        source = self.workload.about.source
        try:
            if sites := self._sites():
                places = plane.project(source.adopt(self._places(sites)))
                gaps = np.linalg.norm((places - place) / pixel, axis=1)
                if gaps.min() < _HIT_RADIUS:
                    self._store(sites[: gaps.argmin()] + sites[gaps.argmin() + 1 :])
                    return
        except ValueError:  # the page shows this error, with a button to clear the list
            return
        point = plane.point_at(place.round(1 - int(np.floor(np.log10(pixel.min())))))
        own = tuple(source.restore(point[None])[0].round(10).tolist())
        self._store([*sites, Site("", own, self._axes)])

    @property
    def _axes(self) -> tuple[str, ...]:
        return _EARTH if self.workload.metric.on_earth else coordinate_names(self.workload)

    def _places(self, sites: list[Site]) -> Floats:
        """The sites' places in the coordinates that the table now has."""
        groups = groupby(sites, lambda site: site.axes)
        return np.vstack([self._converted(np.array([e.place for e in g]), a) for a, g in groups])

    def _converted(self, places: Floats, axes: tuple[str, ...]) -> Floats:
        choices, wanted = self.workload.about.source.choices, coordinate_names(self.workload)
        on_earth = self.workload.metric.on_earth
        if axes == _EARTH and not on_earth and (degrees := geographic(wanted)):
            axes = tuple(degrees)  # the table has degrees, but a distance on a plane
        if axes != _EARTH and choices.get("crs") and set(axes) == set(choices["coordinates"]):
            grid = places[:, [axes.index(name) for name in choices["coordinates"]]]
            return to_degrees(grid, choices["crs"])[0][:, ::-1]
        if set(axes) == set(wanted) and len(axes) == places.shape[1]:
            return places[:, [axes.index(name) for name in wanted]]
        if (axes == _EARTH) != on_earth:
            theirs = "on Earth" if on_earth else f"on a plane, in {listed(wanted)}"
            own = f"in {listed(axes)}" if on_earth else "latitudes and longitudes"
            raise ValueError(
                f"{self.title} are {own}, but the points are now {theirs}. "
                "Clear the sites, or " + how_to_set("crs") + " as it was when they were added."
            )
        if places.shape[1] != len(wanted):
            raise ValueError(
                f"{self.title} are in different coordinates from the points. Clear the sites."
            )
        return places

    def _store(self, sites: list[Site]) -> None:
        groups = [
            {"axes": axes, "rows": [[each.name, *each.place] for each in group]}
            for axes, group in groupby(sites, lambda site: site.axes)
        ]
        self.encoded = encoded = pack_for_url(groups) if sites else None
        if encoded and len(encoded) > _LONGEST_IN_LINK:
            self.encoded = "." + hashlib.sha256(encoded.encode()).hexdigest()[:8]
            self.long_lists[self.encoded] = encoded

    def _sites(self) -> list[Site]:
        if not self.encoded:
            return []
        if self.encoded.startswith(".") and self.encoded not in self.long_lists:
            raise ValueError(f"{self.title} were too many for the link. Load their file again.")
        try:
            packed = self.long_lists.get(self.encoded, self.encoded)
            groups = json.loads(unpack_from_url(packed, _MOST_BYTES))
            if groups and isinstance(groups[0], list):  # earlier releases wrote the rows alone
                groups = [{"axes": self._axes, "rows": groups}]
            return [site for group in groups for site in _unpacked(**group)]
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
            raise ValueError(
                f"{self.title} in the link are damaged. Copy the whole link again, or clear them."
            ) from None


def _unpacked(axes: list[str], rows: list[list[Any]]) -> list[Site]:
    names = tuple(map(str, axes))
    places = np.array([row[1:] for row in rows], float).reshape(len(rows), -1)
    if places.shape[1] != (2 if names == _EARTH else len(names)):
        raise ValueError
    return [Site(str(r[0]), tuple(p), names) for r, p in zip(rows, places.tolist(), strict=True)]
