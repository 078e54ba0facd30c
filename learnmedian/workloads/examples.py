"""Real data that ships with the package. data/README.md has the credits."""

from importlib.resources import files

import numpy as np
import pandas as pd
from numpy.random import Generator

from learnmedian.workloads.workload import Workload


def birds(k: int, random: Generator, days: int) -> Workload:
    """The daily population centers of ten migratory species."""
    credit = "Data: La Sorte and Fink (2017), from eBird records; CC0. The year is nominal."
    return _places("birds.csv", pd.Timedelta(days=days), "%d %b", credit)


def earthquakes(k: int, random: Generator, hours: int) -> Workload:
    """One week of the world's earthquakes."""
    credit = "Data: US Geological Survey, 31 January to 7 February 2018; public domain."
    return _places("earthquakes.csv", pd.Timedelta(hours=hours), "%d %b %H:%M", credit)


def _places(name: str, period: pd.Timedelta, spelling: str, credit: str) -> Workload:
    with (files(__package__) / "data" / name).open("rb") as file:
        table = pd.read_csv(file, parse_dates=["time"])
    start = table["time"].min().normalize()
    round_of = ((table["time"] - start) // period).to_numpy(np.int64)
    return Workload.from_rows(
        table[["lat", "lon"]].to_numpy(),
        round_of,
        metric="haversine",
        notes=(credit,),
        columns=("lat", "lon"),
        labels=tuple((start + t * period).strftime(spelling) for t in range(round_of.max() + 1)),
    )
