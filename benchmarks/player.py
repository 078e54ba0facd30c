"""The player in Chromium: a step against a Streamlit rerun, playing, and new pictures."""

import sys
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Page

from benchmarks.measuring import check, finish, timed
from learnmedian import make_workload, run
from learnmedian.evaluation.warmup import warm_up
from learnmedian.learners.catalog import PAPER_LEARNERS
from learnmedian.workloads.catalog import WORKLOADS
from tests.browser.driving import Visitor, chromium, serving

# From the key going down until the frame that shows the new round has been painted.
_WATCH = """shown => {
  const read = new Function(`return ${shown}`);
  window.lap = new Promise((resolve) => addEventListener("keydown", (key) => {
    const wanted = read() + 1;
    const look = () => read() === wanted
      ? setTimeout(() => resolve(performance.now() - key.timeStamp))
      : requestAnimationFrame(look);
    setTimeout(() => requestAnimationFrame(look));
  }, { once: true, capture: true }));
}"""
_OURS = "Number(document.querySelector('.lm-player').dataset.value)"
_PEER = """Math.min(
  ...[...document.querySelectorAll('.js-plotly-plot')].map(plot => plot._fullLayout.meta))"""
PAINTED = f"""async () => {{
  const seen = new Set(), start = performance.now();
  while (performance.now() - start < 4000) {{
    await new Promise(requestAnimationFrame);
    seen.add({_OURS});
  }}
  return (seen.size - 1) / 4;
}}"""


def step_time(page: Page, shown: str, pause: int) -> float:
    """The median milliseconds of 30 presses of the right arrow."""
    laps = []
    for _ in range(30):
        page.evaluate(_WATCH, shown)
        page.keyboard.press("ArrowRight")
        laps.append(page.evaluate("window.lap"))
        page.wait_for_timeout(pause)
    return float(median(laps))


def first_pictures(visitor: Visitor) -> None:
    """Choose each workload from the list three times. The seeds differ, since runs are cached."""
    laps: dict[str, list[float]] = {name: [] for name in WORKLOADS}
    for seed in (1, 2, 3):
        visitor.open(f"?workload=oscillating&seed={seed}")
        for name, seconds in laps.items():
            start = perf_counter()
            with visitor.redrawing():
                visitor.choose("Workload", name)
            seconds.append(perf_counter() - start)
    for name, seconds in laps.items():
        detail = f"the slowest of three {max(seconds):.2f}"
        check(f"first picture of {name}, seconds", median(seconds), most=17, detail=detail)


def changing_k(visitor: Visitor) -> None:
    """To values of k that no cache has seen. The peer is `run` with the same learners."""
    visitor.open("?workload=uniform-square&seed=1&round=100")
    laps = []
    for k in (2, 3, 4, 5, 7, 8, 9):
        before, start = visitor.reel, perf_counter()
        visitor.type("k, the number of centers", k)
        visitor.wait_for_redraw(before)
        seconds = perf_counter() - start
        visitor.settle()
        alone = timed(partial(run, make_workload("uniform-square", k, 1), k, PAPER_LEARNERS))[0]
        laps.append((seconds, seconds / alone))
    seconds, ratio = map(median, zip(*laps, strict=True))
    check("changing k, in times `run` alone", ratio, most=3.5, detail=f"{seconds:.2f} s")


def main() -> None:
    """Measure."""
    warm_up()
    script = str(Path(__file__).with_name("rerun_app.py"))
    flags = "--server.address=localhost", "--browser.gatherUsageStats=false", "--server.port"
    with (
        chromium() as browser,
        serving() as ours,
        serving(sys.executable, "-m", "streamlit", "run", script, *flags) as peer,
    ):
        visitor = Visitor(browser, ours.url)
        first_pictures(visitor)
        changing_k(visitor)
        for name in ("small-drifts", "uniform-square"):
            steps: dict[str, list[float]] = {"discs": [], "heat": []}
            for form in [*steps] * 3:
                page = visitor.open(f"?workload={name}&round=100&mass={form}").page
                steps[form].append(step_time(page, _OURS, 60))
            discs, step = map(median, steps.values())
            page.get_by_label("Speed").select_option("50")  # more than it can paint
            visitor.press("First")
            visitor.press("Play")
            rate = page.evaluate(PAINTED)
            page.goto(f"{peer.url}?workload={name}")
            page.wait_for_function(
                "document.querySelectorAll('.js-plotly-plot .main-svg').length >= 9"
            )
            page.get_by_role("slider").focus()
            rerun = step_time(page, _PEER, 200)
            check(f"{name}: a step with heat, ms", step, most=80)
            detail = f"discs {discs:.0f} ms"
            check(f"{name}: heat over discs", step / discs, most=1.25, detail=detail)
            check(
                f"{name}: times faster than a rerun",
                rerun / step,
                least=15,
                detail=f"{rerun:.0f} ms",
            )
            check(f"{name}: rounds painted a second", rate, least=20)
    finish()


if __name__ == "__main__":
    main()
