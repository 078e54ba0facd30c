"""Made-up orders round Leeds, Bradford and Wakefield, and two depots."""

import numpy as np
import pandas as pd

NASTY = "=<img src=x onerror=alert(1)>**b**"
DEPOTS = pd.DataFrame({"name": [NASTY, "Mill"], "lat": [53.83, 53.78], "lon": [-1.56, -1.7]})


def orders(days=30):
    """Twenty a day. The eighth, in row 9 of a file, is at 0, 0."""
    random, towns = (
        np.random.default_rng(0),
        np.array([(53.8, -1.55), (53.79, -1.75), (53.68, -1.5)]),
    )
    places = towns[random.integers(3, size=20 * days)] + random.normal(0, 0.015, (20 * days, 2))
    places[7] = 0
    table = pd.DataFrame(places.round(5), columns=["Breite", "Länge"])
    return table.assign(date=pd.date_range("2025-03-03", periods=days).repeat(20))
