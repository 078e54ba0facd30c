"""Real data that ships with the package. data/README.md has the credits."""

from importlib.resources import as_file, files

import numpy as np
import pandas as pd
from numpy.random import Generator

from learnmedian.cycles import calendar_of
from learnmedian.workloads.workload import Workload


def birds(k: int, random: Generator, days: int) -> Workload:
    """The daily population centers of ten migratory species."""
    credit = "Data: La Sorte and Fink (2017), from eBird records; CC0. The year is nominal."
    return _places(_read("birds.csv"), pd.Timedelta(days=days), "%d %b", credit)


def earthquakes(k: int, random: Generator, hours: int) -> Workload:
    """One week of the world's earthquakes."""
    credit = "Data: US Geological Survey, 31 January to 7 February 2018; public domain."
    return _places(_read("earthquakes.csv"), pd.Timedelta(hours=hours), "%d %b %H:%M", credit)


def flights(k: int, random: Generator, hours: int, weeks: int) -> Workload:
    """Departures from US airports, counted by the hour."""
    credit = (
        "Data: US Bureau of Transportation Statistics and FAA, from 1 January 2001; public domain."
    )
    table = _read("flights.csv.gz")
    table = table[table["time"] < table["time"].min() + pd.Timedelta(weeks=weeks)]
    return _places(table, pd.Timedelta(hours=hours), "%a %d %b %H:%M", credit)


def _read(name: str) -> pd.DataFrame:
    with as_file(files(__package__) / "data" / name) as path:
        return pd.read_csv(path, parse_dates=["time"])


def _places(table: pd.DataFrame, period: pd.Timedelta, spelling: str, credit: str) -> Workload:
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
