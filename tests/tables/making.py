"""One table of dated places, to be written in many ways and held to its own numbers."""

import io
import zipfile

import numpy as np
import pandas as pd

_RANDOM = np.random.default_rng(0)
TIME = pd.Series(pd.date_range("2023-03-13 08:00", periods=40, freq="187min"))
LAT = (44.1 + _RANDOM.normal(0, 0.1, 40)).round(5)
LON = (-93.2 + _RANDOM.normal(0, 0.1, 40)).round(5)
PLAIN = pd.DataFrame({"time": TIME, "lat": LAT, "lon": LON})


def csv(**columns):
    """With a column of sizes, which a reader that misses the places would cluster."""
    return pd.DataFrame({"size": np.arange(40) * 1.5, **columns}).to_csv(index=False)


def assert_places(workload, lat=LAT, lon=LON, atol=1e-9):
    assert workload.metric.name == "haversine"
    np.testing.assert_allclose(
        workload.source.points, np.column_stack([lat, lon]), rtol=0, atol=atol
    )


def times_of(workload):
    """Each used row's time, from a reading with every="value"."""
    rounds = workload.source.rounds
    return pd.to_datetime(np.array(workload.labels)[rounds[rounds >= 0]]).tolist()


def warned(workload):
    return " ".join(workload.source.warnings)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(zipfile.ZipInfo(name), contents)
    return file.getvalue()


def workbook(**sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return file.getvalue()
