"""A list of sites as a setting of the link."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from learnmedian._base import Floats, from_word, to_word
from learnmedian.dashboard.figures.plane import Plane
from learnmedian.planning.sites import Sites, check_sites
from learnmedian.workloads.workload import Workload

_LONGEST_WORD, _MOST_BYTES = 3000, 50_000_000
_ON_IT = 0.02  # of the map: a click this near to a site is meant for it


@dataclass
class SiteList:
    """`word` packs a row for each site: its name, and its place as the user would write it.

    A long list stays in `long_lists`, and the link has only a fingerprint of it after a dot.
    """

    title: str
    workload: Workload
    long_lists: dict[str, str]
    word: str | None

    def read(self) -> Sites | None:
        """The sites, if there are any."""
        if not (rows := self._rows()):
            return None
        places, names = [row[1:] for row in rows], [row[0] for row in rows]
        return check_sites(np.array(places), names, self.workload, self.title)

    def replace(self, sites: Sites) -> None:
        """Hold these and no others."""
        places = self.workload.about.source.restore(sites.points).tolist()
        self._hold([[name, *place] for name, place in zip(sites.names, places, strict=True)])

    def click(self, plane: Plane, place: Floats, width: float) -> None:
        """Add a site at this place on a map of this width, or remove the one that is there."""
        try:
            rows, source = self._rows(), self.workload.about.source
        except ValueError:  # which the page shows, with a way to start afresh
            return
        if rows:
            places = plane.project(source.adopt(np.array([row[1:] for row in rows], float)))
            gaps = np.linalg.norm(places - place, axis=1)
            if gaps.min() < _ON_IT * width:
                self._hold(rows[: gaps.argmin()] + rows[gaps.argmin() + 1 :])
                return
        point = plane.point_at(place.round(4 - int(np.floor(np.log10(width)))))
        self._hold([*rows, ["", *source.restore(point[None])[0].round(10).tolist()]])

    def _hold(self, rows: list[list[Any]]) -> None:
        self.word = word = to_word(rows) if rows else None
        if word and len(word) > _LONGEST_WORD:
            self.word = "." + hashlib.sha256(word.encode()).hexdigest()[:8]
            self.long_lists[self.word] = word

    def _rows(self) -> list[list[Any]]:
        if not self.word:
            return []
        if self.word.startswith(".") and self.word not in self.long_lists:
            raise ValueError(f"{self.title} were too many for the link. Load their file again.")
        try:
            rows = json.loads(from_word(self.long_lists.get(self.word, self.word), _MOST_BYTES))
            places = np.array([row[1:] for row in rows], float)
            rows = [[str(row[0]), *place] for row, place in zip(rows, places.tolist(), strict=True)]
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
            raise ValueError(
                f"{self.title} in the link are damaged. Copy the whole link again, or clear them."
            ) from None
        if places.shape[1:] != self.workload.sites.shape[1:]:
            raise ValueError(f"{self.title} have other coordinates than the points. Clear them.")
        return list(rows)
