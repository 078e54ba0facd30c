import os

import pytest

from tests.browser.driving import Visitor, chromium, find_chromium, serving


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("No Chromium on the PATH. Install it, or set CHROMIUM to a browser's path.")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens tabs, and fails the test if any logs an error or makes an outside request."""
    visitors = []

    def new_tab(link="", url=server.url):
        visitors.append(Visitor(browser, url))
        return visitors[-1] if link is None else visitors[-1].open(link)

    yield new_tab
    faults = [fault for visitor in visitors for fault in visitor.faults]
    for visitor in visitors:
        visitor.page.close()
    assert not faults
