"""The small example that the dashboard opens on: ice-cream vans and their customers."""

import numpy as np
from numpy.random import Generator

from learnmedian.workloads.about import Event
from learnmedian.workloads.synthetic import from_sites
from learnmedian.workloads.workload import Workload

_AREAS = {"station": (1.5, 1.5), "market": (2.5, 6.0), "park": (8.5, 6.2), "beach": (8.0, 1.5)}
# From each of these rounds on, the areas that have customers.
_CROWDS = {0: (0, 1, 2), 4: (0, 1, 3), 26: (2, 1, 3)}
_EVENTS = (
    Event(4, "the crowd leaves the park for the beach"),
    Event(26, "the crowd leaves the station for the park"),
)
_ROUNDS, _SITES, _CUSTOMERS, _RADIUS = 60, 8, 4, 1.1
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


def vans(k: int, random: Generator) -> Workload:
    """Four areas of a town, of which three are busy. Sites lie well apart, so that each shows."""
    turn = np.arange(_SITES)
    angle, reach = turn * _GOLDEN_ANGLE, _RADIUS * np.sqrt((turn + 0.5) / _SITES)
    spiral = np.column_stack([reach * np.cos(angle), reach * np.sin(angle)])
    places = np.concatenate([middle + spiral for middle in _AREAS.values()])
    places += random.normal(0, 0.08, places.shape)
    shown = []
    for t in range(_ROUNDS + 1):
        busy = _CROWDS[max(start for start in _CROWDS if start <= t)]
        rows = [area * _SITES + random.choice(_SITES, _CUSTOMERS, replace=False) for area in busy]
        shown.append(np.concatenate(rows))
    labels = np.arange(len(places)) // _SITES
    return from_sites(
        places, shown, labels, tuple(_AREAS), events=_EVENTS, columns=("east", "north")
    )
