"""The lesson Catch me in Chromium: rounds painted a second, after 400 rounds and after 5,000."""

import numpy as np

from benchmarks.measuring import check, finish
from benchmarks.player import PAINTED
from tests.browser.driving import Visitor, chromium, serving

_ROUND = "Number(document.querySelector('.lm-player').dataset.value)"
_TURNS = 24  # two like tabs differ by up to a third in one turn, so a tenth takes many to see


def play_until(visitor: Visitor, last: int) -> Visitor:
    """Open the lesson, move a cluster, and pause at this round."""
    visitor.open("Lessons?lesson=catch").drag("map", (22, 24), (120, 60))
    visitor.page.wait_for_function(f"{_ROUND} >= {last}", timeout=900_000, polling=500)
    visitor.press("Pause")
    return visitor


def measure(visitor: Visitor) -> tuple[float, float]:
    """Play for a while. Returns the rounds painted a second, and the page's work for each in ms.

    Play is held to 30 rounds a second, so a slowing would show in the work first.
    """
    page = visitor.page
    page.bring_to_front()  # a tab behind another gets one frame a second
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable")

    def so_far() -> tuple[float, float]:
        metrics = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
        return metrics["TaskDuration"], page.evaluate(_ROUND)

    visitor.press("Play")
    before, rate = so_far(), page.evaluate(PAINTED)
    seconds, rounds = np.subtract(so_far(), before)
    visitor.press("Pause")
    return rate, 1000 * seconds / rounds


def main() -> None:
    """Measure two tabs in turns. By round 400 the chart and the candidates are at their limits.

    Each goes first in half of the turns, and they are compared turn by turn, since the machine's
    speed drifts.
    """
    with chromium() as browser, serving() as server:
        tabs = [play_until(Visitor(browser, server.url), last) for last in (5000, 400)]
        laps = np.empty((_TURNS, len(tabs), 2))
        for turn in range(_TURNS):
            for tab in (0, 1) if turn % 2 else (1, 0):
                laps[turn, tab] = measure(tabs[tab])
    (late, late_work), (early, early_work) = np.median(laps, axis=0)
    check("rounds painted a second, from round 400", early, least=20, detail=f"{early_work:.1f} ms")
    check("rounds painted a second, from round 5,000", late, least=20, detail=f"{late_work:.1f} ms")
    work = laps[:, :, 1]
    check("work for a round, late over early", np.median(work[:, 0] / work[:, 1]), most=1.35)
    finish()


if __name__ == "__main__":
    main()
