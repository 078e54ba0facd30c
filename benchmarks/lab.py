"""The Drift lab in Chromium: a cluster following the pointer, and the learners' answer."""

from functools import partial
from statistics import median

from benchmarks.measuring import check, finish, race, report
from learnmedian import make_workload, run
from learnmedian.workloads.scenarios.presets import PRESETS
from tests.browser.driving import Visitor, chromium, serving

_DRAGS = 5
# From an event until the first frame is painted in which `isDone` holds.
_WATCH = """type => {
  const isDone = () => type === "pointermove"
    || document.querySelector(".lm-player").dataset.pending === "0";
  window.lap = new Promise((resolve) => addEventListener(type, (event) => {
    const look = () => isDone()
      ? setTimeout(() => resolve(performance.now() - event.timeStamp))
      : requestAnimationFrame(look);
    requestAnimationFrame(look);
  }, { once: true, capture: true }));
}"""


def drag_times(visitor: Visitor, by: int) -> tuple[float, float]:
    """Drag cluster 2. The milliseconds until it has followed, and from the drop to the answer."""
    page, times = visitor.page, []
    page.get_by_role("button", name="Cluster 2", exact=True).hover()
    box = page.get_by_role("button", name="Cluster 2", exact=True).bounding_box()
    assert box
    page.mouse.down()
    for event, act in (
        ("pointermove", lambda: page.mouse.move(box["x"] + by, box["y"] + 40)),
        ("pointerup", page.mouse.up),
    ):
        page.evaluate(_WATCH, event)
        act()
        times.append(page.evaluate("window.lap"))
    visitor.answered().page.wait_for_timeout(500)
    return times[0], times[1]


def main() -> None:
    """Measure. The peer is `run` on the preset with the same learners, with no page at all."""
    follows, answers, ratios = [], [], []
    with chromium() as browser, serving() as server:
        visitor = Visitor(browser, server.url)
        for name in PRESETS:
            visitor.open(f"Drift_lab?workload={name}&round=70")
            follow, answer = zip(
                *(drag_times(visitor, -10 * i) for i in range(_DRAGS)), strict=True
            )
            (peer,) = race(partial(_alone, name), repeats=2)
            follows.append(median(follow))
            answers.append(median(answer) / 1000)
            ratios.append(answers[-1] / peer)
            report(f"{name}: the answer, seconds", answers[-1], f"(run alone {peer:.2f})")
    check("following the pointer, ms", median(follows), most=50)
    check("the answer, in times `run` alone", median(ratios), most=1.5)
    check("the answer on the median preset, seconds", median(answers), most=1)
    finish()


def _alone(name: str) -> None:
    run(make_workload(name), 3, ["deterministic", "adaptive", "leader"])


if __name__ == "__main__":
    main()
