"""The lesson Catch me in Chromium: rounds painted a second, early and after 5,000 rounds."""

import numpy as np

from benchmarks.measuring import check, finish
from benchmarks.player import PAINTED
from tests.browser.driving import Visitor, chromium, serving

_ROUND = "Number(document.querySelector('.lm-player').dataset.value)"


def measure(visitor: Visitor, start: int) -> tuple[float, float]:
    """Rounds painted a second from this round on, and the page's milliseconds of work for each.

    Play is held to 30 rounds a second, so a slowing would show in the work first.
    """
    page = visitor.page
    page.wait_for_function(f"{_ROUND} >= {start}", timeout=900_000, polling=500)
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable")

    def so_far() -> tuple[float, float]:
        metrics = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
        return metrics["TaskDuration"], page.evaluate(_ROUND)

    before = so_far()
    rate = float(np.median([page.evaluate(PAINTED) for _ in range(3)]))
    seconds, rounds = np.subtract(so_far(), before)
    return rate, 1000 * seconds / rounds


def main() -> None:
    """Measure. By round 400 the chart is full, and the candidates have reached their limit."""
    with chromium() as browser, serving() as server:
        visitor = Visitor(browser, server.url).open("Lessons?lesson=catch")
        visitor.drag("map", (22, 24), (120, 60))
        (early, early_work), (late, late_work) = measure(visitor, 400), measure(visitor, 5000)
    check("rounds painted a second, from round 400", early, least=25, detail=f"{early_work:.1f} ms")
    check("rounds painted a second, from round 5,000", late, least=25, detail=f"{late_work:.1f} ms")
    check("work for a round, late over early", late_work / early_work, most=1.1)
    finish()


if __name__ == "__main__":
    main()
