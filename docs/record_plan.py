"""Take the README's picture of a plan, on made-up orders in West Yorkshire."""

from pathlib import Path

import numpy as np
import pandas as pd

from tests.browser.driving import Visitor, chromium, serving

_TOWNS = [(53.8, -1.55), (53.79, -1.75), (53.68, -1.5), (53.72, -1.86), (53.65, -1.78)]
_DEPOTS = "depot,lat,lon\nNorth,53.83,-1.56\nMill,53.78,-1.7\nSouth,53.69,-1.63\n"


def main() -> None:
    """Load the orders and three depots, and write plan.png."""
    random, count = np.random.default_rng(0), 20_000
    places = random.choice(_TOWNS, count, p=(0.38, 0.25, 0.14, 0.1, 0.13))
    orders = pd.DataFrame(
        places + random.normal(0, (0.02, 0.035), (count, 2)), columns=["lat", "lon"]
    )
    orders["date"] = np.datetime64("2025-01-06") + np.sort(random.integers(119, size=count))
    files = (
        ("made-up-orders.csv", orders.to_csv(index=False), ""),
        ("depots.csv", _DEPOTS, "Today's"),
    )
    with serving() as server, chromium() as browser:
        visitor = Visitor(browser, server.url).open("Your_data?k=5")
        for name, text, label in files:
            uploader = visitor.page.get_by_test_id("stFileUploader").filter(has_text=label).first
            with visitor.redrawing():
                uploader.locator("input").set_input_files(
                    {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
                )
        visitor.page.get_by_test_id("stMain").screenshot(path=Path(__file__).with_name("plan.png"))


if __name__ == "__main__":
    main()
