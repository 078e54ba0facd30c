"""Ten visitors at once, and the server's memory over changes of setting.

`python -m benchmarks.visitors [CHANGES]` makes 400 changes unless it is told otherwise. The cache
is full after about 150, and the last two quarters are compared, so it needs at least 300.
"""

import sys
from time import perf_counter

import numpy as np
import psutil

from benchmarks.measuring import check, finish
from learnmedian import make_workload, run
from tests.browser.driving import Visitor, chromium, serving


def main() -> None:
    """Measure."""
    changes = int(sys.argv[1]) if sys.argv[1:] else 400
    ratios = [
        run(
            make_workload("small-drifts", 1 + seed % 3, seed), 1 + seed % 3, ["deterministic"]
        ).ratio["deterministic"][-1]
        for seed in range(10)
    ]
    with chromium() as browser, serving() as server:
        visitors = [Visitor(browser, server.url).open("?workload=oscillating") for _ in ratios]
        start = perf_counter()
        for seed, visitor in enumerate(visitors):
            link = f"?workload=small-drifts&k={1 + seed % 3}&seed={seed}&round=250"
            visitor.page.goto(server.url + link, wait_until="commit")
        shown = [
            visitor.settle().player.locator("p.lm-scores").text_content() or ""
            for visitor in visitors
        ]
        right = sum(
            f"{ratio:.2f}× ratio so far" in text for ratio, text in zip(ratios, shown, strict=True)
        )
        check(
            "visitors with their own right result",
            right,
            least=10,
            detail=f"{perf_counter() - start:.0f} s",
        )
        for visitor in visitors[1:]:
            visitor.page.close()

        visitor, memory = visitors[0].open("?workload=small-drifts&round=1"), []
        for change in range(changes):  # each is a run that no cache has seen
            with visitor.redrawing():
                visitor.type("Seed", 100 + change)
            memory.append(psutil.Process(server.pid).memory_info().rss / 1e6)
        peaks = [quarter.max() for quarter in np.array_split(memory, 4)]
        detail = "MB by quarter: " + ", ".join(f"{peak:.0f}" for peak in peaks)
        check(
            "memory, last quarter / the one before", peaks[3] / peaks[2], most=1.12, detail=detail
        )
    finish()


if __name__ == "__main__":
    main()
