"""`learnmedian run` on 1,000,000 rows against 100,000, in 1,000 rounds, with k = 5."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import check, finish, in_process

COMMAND = "-c", "import sys; from learnmedian.cli import main; sys.exit(main())"


def write_table(path: Path, rows: int) -> None:
    """Five drifting clusters of latitudes and longitudes, each row with its own time."""
    random = np.random.default_rng(0)
    days = np.sort(random.random(rows)) * 1000
    middles = random.uniform((35, -10), (55, 25), (5, 2))[random.integers(5, size=rows)]
    places = (middles + days[:, None] / 200 + random.normal(size=(rows, 2))).round(6)
    time = np.datetime64("2020-01-01T00:00:00") + (days * 86_400).astype("timedelta64[s]")
    pd.DataFrame({"time": time, "lat": places[:, 0], "lon": places[:, 1]}).to_csv(path, index=False)


def main() -> None:
    """Measure."""
    in_process(*COMMAND, "run", "birds")
    measured = []
    with tempfile.TemporaryDirectory() as folder:
        for rows in (100_000, 1_000_000):
            write_table(path := Path(folder) / "table.csv", rows)
            measured.append(in_process(*COMMAND, "run", str(path), "-k", "5", "--every", "1D"))
    (small, _, _), (large, memory, _) = measured
    check("1,000,000 rows, seconds", large, most=90)
    check("1,000,000 rows, peak GB", memory, most=2)
    check("1,000,000 / 100,000 rows", large / small, most=12, detail=f"{small:.1f} s")
    finish()


if __name__ == "__main__":
    main()
