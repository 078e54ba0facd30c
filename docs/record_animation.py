"""Records the README's animation: `python -m docs.record_animation`."""

import io
from pathlib import Path

from PIL import Image

from tests.browser.driving import Visitor, chromium, serving


def main() -> None:
    """Step the adaptive learner through the birds' year."""
    frames = []
    with chromium() as browser, serving() as server:
        visitor = Visitor(browser, server.url).open("?workload=birds&learner=adaptive&round=1")
        for t in range(60, 330, 6):
            visitor.page.get_by_role("slider", name="Round").fill(str(t - 1))
            visitor.expect_round(t)
            visitor.page.wait_for_url(f"**round={t}")
            visitor.settle().page.evaluate("document.activeElement.blur()")
            shot = Image.open(io.BytesIO(visitor.page.screenshot())).convert("RGB")
            frames.append(
                shot.crop((0, 0, 1366, 728)).resize((1024, 546), Image.Resampling.LANCZOS)
            )
    palette = frames[len(frames) // 2].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(
        Path(__file__).with_name("player.gif"),
        save_all=True,
        append_images=rest,
        duration=140,
        loop=0,
    )


if __name__ == "__main__":
    main()
