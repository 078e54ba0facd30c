"""Real data that ships with the package. data/README.md has the credits."""

from importlib.resources import as_file, files

import numpy as np
from numpy.random import Generator

from learnmedian.cycles import calendar_of
from learnmedian.workloads.workload import Workload


def birds(k: int, random: Generator, days: int) -> Workload:
    """The daily population centers of ten migratory species."""
    credit = "Data: La Sorte and Fink (2017), from eBird records; CC0. The year is nominal."
    return _places("birds.csv", 24 * days, "%d %b", credit)


def earthquakes(k: int, random: Generator, hours: int) -> Workload:
    """One week of the world's earthquakes."""
    credit = "Data: US Geological Survey, 31 January to 7 February 2018; public domain."
    return _places("earthquakes.csv", hours, "%d %b %H:%M", credit)


def flights(k: int, random: Generator, hours: int, weeks: int) -> Workload:
    """Departures from US airports, counted by the hour."""
    credit = (
        "Data: US Bureau of Transportation Statistics and FAA, from 1 January 2001; public domain."
    )
    return _places("flights.csv.gz", hours, "%a %d %b %H:%M", credit, weeks)


def _places(name: str, hours: int, spelling: str, credit: str, weeks: int = 0) -> Workload:
    """A file cut into rounds of so many hours: its first `weeks`, or all of it."""
    import pandas as pd  # not before it is needed, as the dashboard's first picture lists these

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
