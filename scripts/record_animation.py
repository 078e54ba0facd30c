"""Records the README's animation: `python -m scripts.record_animation`."""

import io
import math
import time
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

from tests.browser.driving import Visitor, chromium, serving

_CLUSTER, _RADIUS = (80, 30), 16  # one that rests in the preset, and the circle that it is led on
_STEERING = 16  # seconds


def shot(visitor: Visitor) -> Image.Image:
    """The page, at the README's width."""
    image = Image.open(io.BytesIO(visitor.page.screenshot())).convert("RGB")
    return image.crop((0, 0, 1366, 748)).resize((1024, 561), Image.Resampling.LANCZOS)


def stepping(visitor: Visitor) -> Iterator[Image.Image]:
    """The front page, round by round."""
    visitor.open("?workload=crowds&round=1")
    for t in (*range(2, 14), *range(15, 71, 3)):
        visitor.go_to_round(t)
        visitor.page.wait_for_url(f"**round={t}")
        visitor.settle().page.evaluate("document.activeElement.blur()")
        yield shot(visitor)


def steering(visitor: Visitor) -> Iterator[Image.Image]:
    """The Drift lab, while a cluster is led round a circle, and then with its new scores."""
    page = visitor.open("Drift_lab?workload=sudden-jump").answered().page
    page.get_by_label("Speed").select_option("5")
    page.mouse.move(*visitor.pixel("map", *_CLUSTER))
    yield from [shot(visitor)] * 5
    visitor.press("Play")
    page.mouse.move(*visitor.pixel("map", *_CLUSTER))
    page.mouse.down()
    start = time.monotonic()
    while (share := (time.monotonic() - start) / _STEERING) < 1:
        angle = 1.5 * math.pi * share
        x, y = (
            _CLUSTER[0] - _RADIUS * math.sin(angle),
            _CLUSTER[1] + _RADIUS * (1 - math.cos(angle)),
        )
        page.mouse.move(*visitor.pixel("map", x, y))
        yield shot(visitor)
    page.mouse.up()
    visitor.press("Pause")
    visitor.answered().settle().page.evaluate("document.activeElement.blur()")
    yield from [shot(visitor)] * 14


def main() -> None:
    """Record both scenes as one GIF."""
    with chromium() as browser, serving() as server:
        visitor = Visitor(browser, server.url)
        frames = [*stepping(visitor), *steering(visitor)]
    both = Image.new("RGB", (1024, 2 * 561))
    both.paste(frames[0])
    both.paste(frames[-1], (0, 561))
    palette = both.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        Path(__file__).parents[1] / "docs" / "player.gif",
        save_all=True,
        append_images=rest,
        duration=160,
        loop=0,
    )


if __name__ == "__main__":
    main()
