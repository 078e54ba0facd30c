import base64
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote

import pytest

from tests.browser.driving import PHONE, PROJECTOR, Visitor, chromium, find_chromium, serving
from tests.browser.static import SiteVisitor, built_once, serving_files

PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mOUnXngPwAEwwJ3uDn5GQAAAABJRU5ErkJggg=="
)


# Pages here are short-lived and no core is idle. So all tabs of a host share the scripts that one
# process has compiled, and that process spends little on optimizing them or on collecting garbage.
THRIFTY = (
    "--process-per-site",
    "--js-flags=--no-maglev --single-threaded-gc --min-semi-space-size=64",
)
# Streamlit's running icon changes every 200 ms, and each change restarts any unfinished drawing.
STILL_ICON = """{
  const repeat = setInterval;
  window.setInterval = (work, pause, ...more) => (pause === 200 ? 0 : repeat(work, pause, ...more));
}"""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under `--dist loadgroup`, one process runs all browser tests, with one browser and server."""
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("No Chromium on the PATH. Install it, or set CHROMIUM to a browser's path.")
    with chromium(*THRIFTY) as launched:
        launched.add_init_script(STILL_ICON)
        yield launched


@pytest.fixture(scope="session")
def tiles():
    """A mock server of street map tiles. `asked` lists the (z, x, y) of each request."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mock.asked.append(tuple(map(int, self.path.strip("/").split("/"))))
            self.send_response(200)
            self.send_header("Content-Type", "image/png")
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(PIXEL)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.asked, mock.host = [], f"127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, daemon=True).start()
        yield mock
        mock.shutdown()


@pytest.fixture(scope="session")
def server(browser, tiles):
    address = f"http://{tiles.host}/{{z}}/{{x}}/{{y}}"
    path = [str(Path(__file__).with_name("caching")), os.environ.get("PYTHONPATH")]
    with serving(
        LEARNMEDIAN_TILES=address,
        LEARNMEDIAN_TILES_CREDIT="© Mock",
        PYTHONPATH=os.pathsep.join(filter(None, path)),
    ) as running:
        yield running


@pytest.fixture(scope="session")
def usual_tab(browser, server):
    """A tab that has compiled Streamlit's and Plotly's scripts opens a page in half the time."""
    return Visitor(browser, server.url)


@pytest.fixture
def visit(browser, server, usual_tab):
    """Opens tabs, and fails the test if any logs an error or makes an outside request.

    A test's first link to the usual server opens in the usual tab. With no link, a tab is new.
    """
    visitors = []

    def new_tab(link="", url=server.url, phone=False):
        is_usual = not visitors and link is not None and url == server.url
        visitor = usual_tab if is_usual else Visitor(browser, url)
        visitors.append(visitor)
        page = visitor.page
        page.bring_to_front()  # an earlier test may have opened other tabs
        page.set_viewport_size(PHONE if phone else PROJECTOR)
        page.emulate_media(color_scheme="dark" if phone else "light")
        if link is not None:
            page.mouse.move(0, 0)
            visitor.faults.clear()
            visitor.open(link)
            browser.new_cdp_session(page).send("Page.resetNavigationHistory")
        return visitor

    yield new_tab
    faults = [fault for visitor in visitors for fault in visitor.faults]
    for visitor in visitors:
        if visitor is usual_tab:
            # A run that plays on would slow the next tests, and a stored game would change them.
            visitor.page.goto(f"{server.url}_stcore/health")
            visitor.page.evaluate("sessionStorage.clear(), localStorage.clear()")
        else:
            visitor.page.close()
    assert not faults


@pytest.fixture(scope="session")
def blank_page(browser):
    """A tab in which to run scripts, with no server."""
    return browser.new_page()


@pytest.fixture(scope="session")
def site(browser, tmp_path_factory, worker_id):
    """The folder of a static site with `ADDED` in it, which all test processes share."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent
    root = Path(os.environ.get("LEARNMEDIAN_SITE", shared))
    return built_once(root / "web space")


@pytest.fixture(scope="session")
def site_url(browser, site):
    """Its address on a plain file server, two folders down."""
    with serving_files(site.parents[1]) as url:
        address = url + quote(f"{site.parent.name}/{site.name}/")
        SiteVisitor(browser, address).open("?page=about")  # this tab keeps the host's process alive
        yield address


@pytest.fixture
def visit_site(browser, site_url):
    """Opens tabs on the site, and fails the test if any logs an error or asks another host."""
    visitors = []

    def new_tab(link="", url=site_url):
        visitors.append(SiteVisitor(browser, url))
        return visitors[-1] if link is None else visitors[-1].open(link)

    yield new_tab
    for visitor in visitors:
        visitor.page.close()
    assert not [fault for visitor in visitors for fault in visitor.faults]
