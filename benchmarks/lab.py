"""The Drift lab in Chromium: the answer to an edit, steering, and ten visitors at once."""

import math
import threading
from functools import partial
from statistics import median
from time import perf_counter

import numpy as np
import psutil
from playwright.sync_api import BrowserContext

from benchmarks.measuring import check, finish, race, report, timed
from learnmedian import make_workload, run
from learnmedian.workloads.scenarios.presets import PRESETS
from tests.browser.driving import Server, Visitor, chromium, serving

_DRAGS, _STEERED_SECONDS = 5, 5
# The milliseconds from an event until a frame is painted in which the player matches a selector.
_WATCH = """([type, selectors]) => {
  window.laps = new Promise((resolve) => addEventListener(type, (event) => {
    const lap = (selector) => new Promise((done) => {
      const look = () => document.querySelector(selector)
        ? requestAnimationFrame(() => setTimeout(() => done(performance.now() - event.timeStamp)))
        : requestAnimationFrame(look);
      selector ? requestAnimationFrame(look)
        : requestAnimationFrame(() => setTimeout(() => done(performance.now() - event.timeStamp)));
    });
    resolve(Promise.all(selectors.map(lap)));
  }, { once: true, capture: true }));
}"""
_SCORED = ".lm-player[data-pending='0']"
_GO = "url => { history.pushState({}, '', url); dispatchEvent(new PopStateEvent('popstate')) }"
_LOG_ROUNDS = """player => {
  window.shown = [];
  const note = () => shown.push([performance.now(), Number(player.dataset.value)]);
  new MutationObserver(note).observe(player, { attributeFilter: ["data-value"] });
}"""


def drag_times(visitor: Visitor, by: int) -> list[float]:
    """Drag cluster 2. Milliseconds until it follows, and from the drop to centers and scores."""
    page = visitor.page
    page.get_by_role("button", name="Cluster 2", exact=True).hover()
    box = page.get_by_role("button", name="Cluster 2", exact=True).bounding_box()
    assert box
    page.mouse.down()
    page.evaluate(_WATCH, ["pointermove", [""]])
    page.mouse.move(box["x"] + by, box["y"] + 40)
    times: list[float] = page.evaluate("window.laps")
    page.evaluate(_WATCH, ["pointerup", [f".lm-provisional, {_SCORED}", _SCORED]])
    page.mouse.up()
    times += page.evaluate("window.laps")
    visitor.answered().page.wait_for_timeout(500)
    return times


def measure_edits(visitor: Visitor) -> None:
    """The peer is `run` on the preset with the same learners, with no page at all."""
    rows = []
    for name in PRESETS:
        visitor.open(f"Drift_lab?workload={name}&round=70").answered()
        follow, centers, scores = np.median([drag_times(visitor, 5 * i) for i in range(_DRAGS)], 0)
        (peer,) = race(partial(_alone, name), repeats=2)
        rows.append((follow, centers / 1000, scores / 1000, centers / 1000 / peer))
        detail = f"(the scores {scores / 1000:.2f}, run alone {peer:.2f})"
        report(f"{name}: the centers, seconds", centers / 1000, detail)
    follow, centers, scores, ratio = np.median(rows, axis=0)
    check("following the pointer, ms", follow, most=100)
    report("the centers on the median preset, seconds", centers)
    check("the centers, in times `run` alone", ratio, most=1.5)
    report("the scores on the median preset, seconds", scores)


def measure_steering(visitor: Visitor) -> None:
    """Lead a cluster round a circle, and count the rounds that are painted meanwhile."""
    rates, skipped = [], 0
    for seed in range(3):
        visitor.open(f"Drift_lab?seed={seed}&round=40").answered().page.wait_for_timeout(1000)
        visitor.press("Play")
        visitor.player.evaluate(_LOG_ROUNDS)
        visitor.lead(lambda s: (55 + 25 * math.cos(s), 30 + 25 * math.sin(s)), _STEERED_SECONDS)
        times, rounds = np.transpose(visitor.page.evaluate("shown")[3:])
        visitor.page.mouse.up()
        rates.append(1000 * (rounds[-1] - rounds[0]) / (times[-1] - times[0]))
        skipped += int((np.diff(rounds) > 1).sum())
    check("steering, rounds a second", median(rates), least=5)
    check("steering, rounds skipped", skipped, most=0)


def measure_crowd(browser: BrowserContext, server: Server, bystander: Visitor) -> None:
    """Ten visitors ask for new runs at once, while another stops a cached one at another round."""
    crowd = [Visitor(browser, server.url).open("Drift_lab?blank=9") for _ in range(10)]
    bystander.page.bring_to_front()
    bystander.open("Drift_lab?workload=orbit").answered()
    alone = timed(partial(bystander.go_to_round, 5))[0]
    process, peak, is_over = psutil.Process(server.pid), [0], threading.Event()

    def watch() -> None:
        while not is_over.wait(0.02):
            peak[0] = max(peak[0], process.memory_info().rss)

    threading.Thread(target=watch).start()
    start = perf_counter()
    for seed, visitor in enumerate(crowd, 100):  # loading each page anew would space them out
        visitor.page.evaluate(_GO, f"?workload=orbit&seed={seed}")
    busy = timed(partial(bystander.go_to_round, 9))[0]
    for visitor in crowd:
        visitor.page.bring_to_front()
        visitor.expect_text("ratio so far")
    is_over.set()
    check(
        "ten runs at once, peak GB",
        peak[0] / 1e9,
        most=1.5,
        detail=f"{perf_counter() - start:.0f} s",
    )
    report("meanwhile, a cached page's answer, seconds", busy, f"(alone {alone:.2f})")


def main() -> None:
    """Measure."""
    with chromium() as browser, serving() as server:
        visitor = Visitor(browser, server.url)
        measure_edits(visitor)
        measure_steering(visitor)
        measure_crowd(browser, server, visitor)
    finish()


def _alone(name: str) -> None:
    run(make_workload(name), 3, ["deterministic", "forgetful", "leader"])


if __name__ == "__main__":
    main()
