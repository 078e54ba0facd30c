"""The dashboard's opening example, and the bundled real data. data/README.md has the credits."""

from importlib.resources import as_file, files

import numpy as np
from numpy.random import Generator

from learnmedian.core.problem import calendar_of
from learnmedian.workloads.about import Event
from learnmedian.workloads.synthetic import from_sites
from learnmedian.workloads.workload import Workload

VAN_TOWNS = ("crowds", "vans")
"""The workloads whose centers are ice-cream vans, and whose points are customers."""

_AREAS = {"station": (1.5, 1.5), "market": (2.5, 6.0), "park": (8.5, 6.2), "beach": (8.0, 1.5)}
_SITES, _CUSTOMERS, _RADIUS = 8, 4, 1.1
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


def crowds(k: int, random: Generator) -> Workload:
    """The opening example, in which a learner has to find the crowds before any of them moves.

    Round 0 shows only the station, so all the mass starts there. `k` is unused.
    """
    events = (Event(38, "the crowd leaves the station for the park"),)
    return _town(random, 70, {0: (0, 0, 0), 1: (0, 1, 3), 38: (2, 1, 3)}, events)


def vans(k: int, random: Generator) -> Workload:
    """A town whose crowds move twice, once almost at the start. `k` is unused."""
    events = (
        Event(4, "the crowd leaves the park for the beach"),
        Event(26, "the crowd leaves the station for the park"),
    )
    return _town(random, 60, {0: (0, 1, 2), 4: (0, 1, 3), 26: (2, 1, 3)}, events)


def _town(
    random: Generator, rounds: int, busy_from: dict[int, tuple[int, ...]], events: tuple[Event, ...]
) -> Workload:
    """Customers in the four areas of a town, whose sites lie well apart, so that each can be seen.

    `busy_from` maps a round to the index of each crowd's area, from that round on.
    """
    turn = np.arange(_SITES)
    angle, reach = turn * _GOLDEN_ANGLE, _RADIUS * np.sqrt((turn + 0.5) / _SITES)
    spiral = np.column_stack([reach * np.cos(angle), reach * np.sin(angle)])
    places = np.concatenate([middle + spiral for middle in _AREAS.values()])
    places += random.normal(0, 0.08, places.shape)
    shown = []
    for t in range(rounds + 1):
        busy = busy_from[max(start for start in busy_from if start <= t)]
        rows = [area * _SITES + random.choice(_SITES, _CUSTOMERS, replace=False) for area in busy]
        shown.append(np.concatenate(rows))
    labels = np.arange(len(places)) // _SITES
    return from_sites(
        places, shown, labels, tuple(_AREAS), events=events, columns=("east", "north")
    )


def birds(k: int, random: Generator, days: int) -> Workload:
    """A workload of ten migratory bird species over a year, in rounds of `days` days.

    Each point is the latitude and longitude of the middle of one species' population on one day.
    The data is fixed, so `k` and `random` are unused.
    """
    credit = "Data: La Sorte and Fink (2017), from eBird records; CC0. The year is nominal."
    return _places("birds.csv", 24 * days, "%d %b", credit)


def earthquakes(k: int, random: Generator, hours: int) -> Workload:
    """A workload of one week of the world's earthquakes, in rounds of `hours` hours.

    The data is fixed, so `k` and `random` are unused.
    """
    credit = "Data: US Geological Survey, 31 January to 7 February 2018; public domain."
    return _places("earthquakes.csv", hours, "%d %b %H:%M", credit)


def flights(k: int, random: Generator, hours: int, weeks: int) -> Workload:
    """A workload of US airports weighted by their departures, in rounds of `hours` hours.

    It covers the first `weeks` weeks of 2001. The data is fixed, so `k` and `random` are unused.
    """
    credit = (
        "Data: US Bureau of Transportation Statistics and FAA, from 1 January 2001; public domain."
    )
    return _places("flights.csv.gz", hours, "%a %d %b %H:%M", credit, weeks)


def _places(name: str, hours: int, spelling: str, credit: str, weeks: int = 0) -> Workload:
    """Read the bundled data file `name` as a workload with rounds of `hours` hours.

    `spelling` is the `strftime` format of the rounds' labels, and `credit` becomes a note. Only the
    first `weeks` weeks are read, or the whole file if that is 0.
    """
    import pandas as pd  # imported late, as the dashboard loads this module for its first picture

    with as_file(files(__package__) / "data" / name) as path:
        table, period = pd.read_csv(path, parse_dates=["time"]), pd.Timedelta(hours=hours)
    if weeks:
        table = table[table["time"] < table["time"].min() + pd.Timedelta(weeks=weeks)]
    start = table["time"].min().normalize()
    round_of = ((table["time"] - start) // period).to_numpy(np.int64)
    edges = pd.date_range(start, periods=round_of.max() + 2, freq=period)
    return Workload.from_rows(
        table[["lat", "lon"]].to_numpy(),
        round_of,
        table.get("count"),
        metric="haversine",
        notes=(credit,),
        columns=("lat", "lon"),
        calendar=calendar_of(period.to_timedelta64()),
        edges=edges.to_numpy(),
        labels=tuple(edges[:-1].strftime(spelling)),
    )
