"""A made-up table to try the reader on."""

import numpy as np
import pandas as pd

SAMPLE_NAME = "sample-orders.csv"


def sample_orders() -> bytes:
    """A CSV file of invented orders near Manchester and London, and increasingly near Bristol.

    It covers four months, with a row for each order.
    """
    random = np.random.default_rng(0)
    day = np.repeat(np.arange(120), 12)
    towns = np.array([(53.48, -2.24), (51.51, -0.13), (51.45, -2.59)])
    town = np.where(random.random(len(day)) < day / 260, 2, random.integers(2, size=len(day)))
    places = (towns[town] + random.normal(0, (0.1, 0.16), (len(day), 2))).round(4)
    table = {
        "order": np.arange(len(day)) + 1001,
        "date": (np.datetime64("2024-01-01") + day).astype(str),
        "latitude": places[:, 0],
        "longitude": places[:, 1],
        "weight": random.integers(1, 5, len(day)),
    }
    return bytes(pd.DataFrame(table).to_csv(index=False, lineterminator="\n").encode())
