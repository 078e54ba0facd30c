"""A list of sites that is stored as one parameter of the URL's query."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.text import pack_for_url, unpack_from_url
from learnmedian.display.figures.plane import Plane
from learnmedian.planning.sites import Sites, check_sites
from learnmedian.workloads.workload import Workload

_LONGEST_IN_LINK, _MOST_BYTES = 3000, 50_000_000
_HIT_RADIUS = 13  # pixels, which is the size of a site's mark


@dataclass
class SiteList:
    """A list of sites, `encoded` for the URL as rows of a name and the user's coordinates.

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
        if not (rows := self._rows()):
            return None
        places, names = [row[1:] for row in rows], [row[0] for row in rows]
        return check_sites(np.array(places), names, self.workload, self.title)

    def replace(self, sites: Sites) -> None:
        """Replace the list by these sites."""
        places = self.workload.about.source.restore(sites.points).tolist()
        self._store([[name, *place] for name, place in zip(sites.names, places, strict=True)])

    def click(self, plane: Plane, place: Floats, pixel: Floats) -> None:
        """Add a site at the map coordinates `place`, or remove the site that is there.

        `pixel` is a pixel's width and height in the same units, at the map's zoom. It decides how
        near a click must be to hit a site, and how a new site's coordinates are rounded.
        """
        try:
            rows, source = self._rows(), self.workload.about.source
        except ValueError:  # the page shows this error, with a button to clear the list
            return
        if rows:
            places = plane.project(source.adopt(np.array([row[1:] for row in rows], float)))
            gaps = np.linalg.norm((places - place) / pixel, axis=1)
            if gaps.min() < _HIT_RADIUS:
                self._store(rows[: gaps.argmin()] + rows[gaps.argmin() + 1 :])
                return
        point = plane.point_at(place.round(1 - int(np.floor(np.log10(pixel.min())))))
        self._store([*rows, ["", *source.restore(point[None])[0].round(10).tolist()]])

    def _store(self, rows: list[list[Any]]) -> None:
        self.encoded = encoded = pack_for_url(rows) if rows else None
        if encoded and len(encoded) > _LONGEST_IN_LINK:
            self.encoded = "." + hashlib.sha256(encoded.encode()).hexdigest()[:8]
            self.long_lists[self.encoded] = encoded

    def _rows(self) -> list[list[Any]]:
        if not self.encoded:
            return []
        if self.encoded.startswith(".") and self.encoded not in self.long_lists:
            raise ValueError(f"{self.title} were too many for the link. Load their file again.")
        try:
            rows = json.loads(
                unpack_from_url(self.long_lists.get(self.encoded, self.encoded), _MOST_BYTES)
            )
            places = np.array([row[1:] for row in rows], float)
            rows = [[str(row[0]), *place] for row, place in zip(rows, places.tolist(), strict=True)]
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
            raise ValueError(
                f"{self.title} in the link are damaged. Copy the whole link again, or clear them."
            ) from None
        if places.shape[1:] != self.workload.sites.shape[1:]:
            raise ValueError(f"{self.title} have other coordinates than the points. Clear them.")
        return list(rows)
