"""Building the static site, serving it as a plain web space would, and visiting it."""

import json
import re
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import expect

from tests.browser.driving import Visitor, our_command

SETTLED = """() => document.querySelector("#page > *")
  && !document.querySelector(".figure[aria-busy=true]")"""
ADDED = "</script><img src=x> **$k$** {{ 7 }} & é"
"""The name of the scenario that `built_once` adds."""


def built_once(root: Path) -> Path:
    """Build a site in a new folder `root`, or wait for the process that has made that folder."""
    folder, ended = root / "k-median", root / "ended"
    try:
        root.mkdir()
    except FileExistsError:
        deadline = time.monotonic() + 600
        while not ended.exists() and time.monotonic() < deadline:
            time.sleep(0.2)
        assert (folder / "index.html").exists(), "Another process failed to build the site."
        return folder
    clusters = [{"x": x, "y": 50, "points": 4} for x in (10, 50, 90)]
    scenario = {"version": 2, "name": ADDED, "rounds": 30, "clusters": clusters, "effects": []}
    (root / "mine.json").write_text(json.dumps(scenario))
    rows = "".join(f"{i % 7}.5,{i * i % 11}.25\n" for i in range(200))
    (root / "shops & co.csv").write_text(f"<b>x</b>,<a href='x'>y</a>\n{rows}")
    command = [our_command(), "site", folder.name, "--add", "mine.json", "--add", "shops & co.csv"]
    try:
        subprocess.run(command, cwd=root, check=True)
    finally:
        ended.touch()
    return folder


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: Any) -> None:
        pass


@contextmanager
def serving_files(folder: Path) -> Iterator[str]:
    """Serve a folder with Python's own file server, and yield its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


class SiteVisitor(Visitor):
    """A tab on the static site."""

    def settle(self) -> "SiteVisitor":
        """Wait until the chosen view is drawn."""
        self.page.wait_for_function(SETTLED)
        return self

    def expect_text(self, text: str | re.Pattern[str]) -> None:
        """Wait for the page to say this."""
        expect(self.page.locator("main")).to_contain_text(text)
