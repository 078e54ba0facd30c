"""Starting the real server and driving it in Chromium, for the tests and the benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import psutil
from playwright.sync_api import BrowserContext, Locator, Page, ViewportSize, expect, sync_playwright

# In milliseconds. The first page may have to compile.
PATIENCE = int(os.environ.get("PATIENCE", 90_000))
expect.set_options(timeout=PATIENCE)  # its own five seconds would make every check a timed one
PROJECTOR: ViewportSize = {"width": 1366, "height": 768}
PHONE: ViewportSize = {"width": 390, "height": 800}
# On a link into any page but the first, Streamlit's own script tries these before the right ones.
_PROBES = re.compile(r"/\w+/_stcore/(health|host-config)$")

# Brings an element into view, once the panel that holds it has finished opening.
_AT_REST = """async element => {
  const frame = () => new Promise(requestAnimationFrame);
  const opening = document.getAnimations().filter(each => each.effect.target.contains(element));
  await Promise.allSettled(opening.map(each => each.finished));
  element.scrollIntoView({ block: "center", behavior: "instant" });
  await frame().then(frame);
}"""


# Whether the script has ended, and each player that it sent is on the page with its figures drawn.
IS_DRAWN = """document.querySelector('[data-test-script-state=notRunning]')
  && [...document.querySelectorAll('[data-testid=stBidiComponentRegular]')].every(each =>
    each.closest('.st-key-library, .st-key-channel') || each.querySelector('[data-reel]'))"""


class Server(NamedTuple):
    """A running dashboard."""

    url: str
    pid: int
    port: int


def find_chromium() -> str | None:
    """$CHROMIUM, or a Chromium or Chrome on the PATH. The headless shell is the quickest."""
    first = os.environ.get("CHROMIUM", "chromium-headless-shell")
    names = (first, "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def our_command() -> str:
    """The `learnmedian` command beside this Python."""
    return str(shutil.which("learnmedian", path=os.path.dirname(sys.executable)))


def listening(pid: int) -> set[str]:
    """The addresses on which a process listens."""
    sockets = psutil.Process(pid).net_connections()
    return {each.laddr.ip for each in sockets if each.status == "LISTEN"}


@contextmanager
def serving(*command: str, flags: Sequence[str] = (), **environment: str) -> Iterator[Server]:
    """Start `our_command`, or a command up to its port."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            [*(command or (our_command(), *flags, "--port")), str(port)],
            cwd=folder,
            env=os.environ
            | {"STREAMLIT_SERVER_HEADLESS": "true", "PYTHONUNBUFFERED": "1"}
            | environment,
            stdout=2,  # Streamlit may print a traceback there, which a failing test should show
        )
        try:
            for _ in range(600):
                if process.poll() is not None or listening(process.pid):
                    break
                time.sleep(0.1)
            yield Server(f"http://localhost:{port}/", process.pid, port)
        finally:
            with suppress(psutil.NoSuchProcess):  # a notebook server has kernels
                for child in psutil.Process(process.pid).children(recursive=True):
                    child.kill()
            process.kill()
            process.wait()


@contextmanager
def chromium(*flags: str) -> Iterator[BrowserContext]:
    """A headless, projector-sized browser that makes no requests of its own."""
    with sync_playwright() as playwright:
        quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=[*quiet, *flags])
        yield browser.new_context(viewport=PROJECTOR)
        browser.close()


class Visitor:
    """One tab. `faults` gathers console errors, and requests to anywhere but the server."""

    def __init__(self, browser: BrowserContext, url: str) -> None:
        self.url, self.faults = url, list[str]()
        self.page: Page = browser.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.faults.append(error.stack or str(error)))
        self.page.on("console", self._heard)
        self.page.on("request", self._asked)

    def _heard(self, message: Any) -> None:
        if message.type == "error" and not _PROBES.search(message.location["url"]):
            self.faults.append(message.text)

    def _asked(self, request: Any) -> None:
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.faults.append(request.url)

    @property
    def player(self) -> Locator:
        """The page's first player."""
        return self.page.locator(".lm-player").first

    @property
    def reel(self) -> str | None:
        """Changes whenever the picture does."""
        return self.player.get_attribute("data-reel")

    def open(self, link: str = "") -> "Visitor":
        """Go to a link and wait for the picture."""
        self.page.goto(self.url + link)
        return self.settle()

    def settle(self) -> "Visitor":
        """Wait until the script has ended and every figure is drawn."""
        self.page.wait_for_function(
            f"{IS_DRAWN} && document.querySelector('.lm-player, [data-testid=stAlert]')"
        )
        return self

    @contextmanager
    def redrawing(self) -> Iterator[None]:
        """Wait, after the block, for another picture."""
        before = self.reel
        yield
        self.wait_for_redraw(before)
        self.settle()

    def wait_for_redraw(self, before: str | None) -> None:
        """Wait until another picture than this `reel` is drawn. The script may still be running."""
        self.page.wait_for_function(
            "before => (document.querySelector('.lm-player')?.dataset.reel ?? before) !== before",
            arg=before,
        )

    def press(self, name: str) -> None:
        """Click a button, a choice in a row, or a link."""
        page = self.page
        found = page.get_by_role("button", name=name, exact=True).or_(
            page.get_by_role("radio", name=name, exact=True)
        )
        found.or_(
            page.get_by_role("link", name=re.compile(re.escape(name).replace("/", r"\/") + "$"))
        ).locator("visible=true").first.click()

    def choose(self, label: str, option: str) -> None:
        """Pick the first option of a list that starts with this text."""
        box = self.page.get_by_role("combobox", name=re.compile(f"{label}$"))
        box.evaluate(_AT_REST)  # a scroll, or a click that slips off the box, would close the list
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=re.compile(f"^{re.escape(option)}")).first.click()
        box.blur()  # closes a list of several. Escape would clear a list that may be empty.

    def type(self, label: str | re.Pattern[str], value: object) -> None:
        """Type into a number field."""
        field = self.page.get_by_role("spinbutton", name=label, exact=True).locator("visible=true")
        field.fill(str(value))
        field.press("Enter")

    def plot(self, panel: str, expression: str) -> Any:
        """Evaluate an expression of `plot`, a panel's Plotly element."""
        return self.page.locator(f"[data-name='{panel}'] .lm-plot").first.evaluate(
            f"plot => {expression}"
        )

    def pixel(self, panel: str, x: float, y: float) -> tuple[float, float]:
        """Where a place in a figure is on the screen."""
        left, top = self.plot(
            panel,
            f"""{{ const box = plot.getBoundingClientRect(), {{ xaxis, yaxis }} = plot._fullLayout;
            const scale = box.width / plot.offsetWidth;
            return [box.left + scale * (xaxis._offset + xaxis.d2p({x})),
                box.top + scale * (yaxis._offset + yaxis.d2p({y}))] }}""",
        )
        return left, top

    def click_at(self, panel: str, x: float, y: float) -> None:
        """Click a place in a figure."""
        self.page.mouse.click(*self.pixel(panel, x, y))

    def drag(self, panel: str, start: Sequence[float], end: Sequence[float]) -> None:
        """Drag with the mouse from one place in a figure to another."""
        self.page.mouse.move(*self.pixel(panel, *start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(panel, *end), steps=3)
        self.page.mouse.up()

    def touch(self, pixels: Sequence[Sequence[float]]) -> None:
        """Put a finger on the first of these places on the screen, and lift it at the last."""
        screen = self.page.context.new_cdp_session(self.page)
        screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
        for step, (x, y) in enumerate(pixels):
            kind = "touchMove" if step else "touchStart"
            screen.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]}
            )
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        screen.detach()

    def lead(
        self, way: Callable[[float], Sequence[float]], seconds: float, panel: str = "map"
    ) -> None:
        """Press the mouse at `way(0)` on a map, and move it in real time to `way(seconds)`.

        The button stays down.
        """
        (left, top), (right, _) = self.pixel(panel, 0, 0), self.pixel(panel, 1, 0)

        def go(elapsed: float) -> None:
            x, y = way(elapsed)
            self.page.mouse.move(left + x * (right - left), top - y * (right - left))

        go(0)
        self.page.mouse.down()
        start = time.monotonic()
        while (elapsed := time.monotonic() - start) < seconds:
            go(elapsed)
            time.sleep(1 / 60)
        go(seconds)

    def answered(self) -> "Visitor":
        """Wait until the Drift lab shows the answer to every gesture."""
        self.page.wait_for_selector(".lm-player[data-pending='0']")
        return self.settle()

    def go_to_round(self, t: int) -> None:
        """Move the slider, and wait for the link to say so."""
        self.page.get_by_role("slider", name="Round").fill(str(t - 1))
        self.page.wait_for_url(re.compile(rf"round={t}\b"))
        self.settle().expect_round(t)

    def expect_round(self, t: int) -> None:
        """Wait for the player to show this round."""
        expect(self.player).to_have_attribute("data-value", str(t))

    def expect_ratio(self, ratio: float, learner: str = "") -> None:
        """Wait for this ratio so far among the scores, or over the map of this `learner`."""
        if learner:
            title = self.page.locator(".lm-title").get_by_text(learner, exact=True)
            scores = self.player.locator("figcaption", has=title)
        else:
            scores = self.player.locator("p.lm-scores")
        expect(scores).to_contain_text(f"{ratio:.2f}× ratio so far")

    def expect_text(self, text: str | re.Pattern[str]) -> None:
        """Wait for the page to say this."""
        expect(self.page.get_by_test_id("stMain")).to_contain_text(text)
