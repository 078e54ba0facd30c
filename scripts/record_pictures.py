"""Take the manual's pictures: `python -m scripts.record_pictures`."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from learnmedian.lessons.boards import START
from learnmedian.site.build import build_site
from learnmedian.site.folder import write_site
from tests.browser.driving import Visitor, chromium, serving
from tests.browser.static import SiteVisitor

_DOCS = Path(__file__).parents[1] / "docs"
_LINKS = {
    "explore": "?workload=crowds&round=56",
    "inside": "Inside_a_round?workload=vans&stage=subgradient",
    "lab": "Drift_lab?workload=orbit&round=90",
}
_TOWNS = [(53.8, -1.55), (53.79, -1.75), (53.68, -1.5), (53.72, -1.86), (53.65, -1.78)]
_DEPOTS = "depot,lat,lon\nNorth,53.83,-1.56\nMill,53.78,-1.7\nSouth,53.69,-1.63\n"


def made_up_orders(has_shift: bool = False) -> str:
    """Seventeen weeks of them, in West Yorkshire. With a shift, one town's move in the eleventh."""
    random, count = np.random.default_rng(0), 20_000
    places = random.choice(_TOWNS, count, p=(0.38, 0.25, 0.14, 0.1, 0.13))
    orders = pd.DataFrame(
        places + random.normal(0, (0.02, 0.035), (count, 2)), columns=["lat", "lon"]
    )
    orders["date"] = np.datetime64("2025-01-06") + np.sort(random.integers(119, size=count))
    if has_shift:
        orders.loc[(orders.date >= "2025-03-20") & (places[:, 0] == _TOWNS[2][0]), "lon"] += 0.2
    return orders.to_csv(index=False, float_format="%.5f")


def give(visitor: Visitor, name: str, text: str, label: str = "") -> None:
    """Upload a table to the first uploader whose label has these words."""
    uploader = visitor.page.get_by_test_id("stFileUploader").filter(has_text=label).first
    uploader.locator("input").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def take(visitor: Visitor, name: str, part: str = "stApp") -> None:
    """Save a part of the page."""
    visitor.page.mouse.move(1365, 0)
    visitor.settle().page.wait_for_timeout(1000)  # for panels to finish opening
    visitor.page.get_by_test_id(part).screenshot(path=_DOCS / f"{name}.png")


def main() -> None:
    """Visit each page, and do there what its picture shows."""
    files = ("made-up-orders.csv", made_up_orders(), ""), ("depots.csv", _DEPOTS, "Today's")
    with serving() as server, chromium() as browser:
        visitor = Visitor(browser, server.url)
        for name, link in _LINKS.items():
            take(visitor.open(link), name)
        for name, link in {"study": "Study", "diagram": "Study?view=diagram"}.items():
            visitor.open(link).page.locator(".st-key-views .stProgress").wait_for(state="detached")
            take(visitor, name)
        visitor.open("Lessons?lesson=game")
        xs, ys = visitor.plot(
            "map", "plot.data.filter(t => t.uid === 'points').flatMap(t => [t.x, t.y])"
        )
        for start, cluster in zip(START, np.column_stack([xs, ys]).reshape(3, -1, 2), strict=True):
            visitor.drag("map", start, cluster.mean(axis=0))
        visitor.page.get_by_role("button", name="Commit").click(click_count=6)
        take(visitor, "game")
        visitor.open("Your_data?k=5")
        for name, text, label in files:
            with visitor.redrawing():
                give(visitor, name, text, label)
        take(visitor, "plan", "stMain")
        with visitor.redrawing():
            visitor.page.get_by_text("Change, or add a file").click()
        take(visitor, "reading", "stMain")
        visitor.open("Your_data?k=5&question=drift&upload=own")
        give(visitor, "made-up-orders.csv", made_up_orders(has_shift=True))
        visitor.page.wait_for_selector("[data-name=change] .point")
        take(visitor, "changes", "stMain")


def take_site() -> None:
    """Build the static site, and save a lesson of it."""
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        write_site(build_site({}), Path(folder))
        visitor = SiteVisitor(browser, Path(folder).as_uri())
        visitor.open("/index.html?lesson=fractions&at=36")
        visitor.page.screenshot(path=_DOCS / "site.png")


if __name__ == "__main__":
    main()
    take_site()
