"""The adaptive learner on real streams, under both objectives, with k = 5 and one setting.

The argument is a folder of the tables named below, each with the columns time, lat and lon.
Without one, only the flights are measured, since they alone ship with the package.
"""

import sys
from importlib.resources import files
from pathlib import Path

from benchmarks.measuring import check, finish
from benchmarks.racing import listed, race
from learnmedian import read_table

OBJECTIVES = "ratio", "total"
# For each table: its rounds, and the targets under the ratio and under the total.
STREAMS = {
    "flights": ("1h", 0.90, 0.99),
    "bikes": ("3h", 1.05, 1.02),
    "italy": ("1D", 0.95, 1.00),
    "calls": ("1D", 1.01, 1.03),
    "chicago": ("1M", 1.01, 1.03),  # its points hardly drift, so no learner gets below 1
}


def main() -> None:
    """Measure."""
    folder = Path(sys.argv[1] if sys.argv[1:] else str(files("learnmedian.workloads") / "data"))
    for name, (every, *targets) in STREAMS.items():
        if not (path := folder / f"{name}.csv.gz").exists():
            print(f"     {name}: not measured, as {folder} has no {path.name}")
            continue
        results = race([read_table(path, every=every)], 5, *OBJECTIVES)
        for objective, target, means in zip(OBJECTIVES, targets, results, strict=True):
            adaptive = means.pop("adaptive")
            check(f"{name} by {every}, {objective}", adaptive, most=target, detail=listed(means))
    finish()


if __name__ == "__main__":
    main()
