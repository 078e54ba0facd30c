"""The player's script and styles as text, and self-contained HTML pages that hold them."""

import base64
import gzip
import html
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from learnmedian._version import __version__

FOLDER = Path(__file__).resolve().parent
_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[\w./-]+\.js)";\n', re.M)
_EXPORT = re.compile(r"^export ((?:async )?function|class|const) (\w+)", re.M)


def stylesheet(*names: str) -> str:
    """The contents of these CSS files of the player."""
    return "".join((FOLDER / name).read_text(encoding="utf-8") for name in names)


@cache
def bundle(entry: Path) -> str:
    """An ES module and all that it imports, joined into one script that needs no server.

    Each imported module gets a scope of its own, but what they export shares one. So they must use
    `import { name } from "./file.js"` with no renaming, and no two may export the same name.
    """
    parts: dict[Path, str] = {}

    def add(path: Path) -> None:
        text = path.read_text(encoding="utf-8")
        for imported in _IMPORT.findall(text):
            add((path.parent / imported).resolve())
        body = _IMPORT.sub("", text)
        if path != entry:
            names = ", ".join(name for _, name in _EXPORT.findall(body))
            body = _EXPORT.sub(r"\1 \2", body)
            body = f"const {{ {names} }} = (() => {{\n{body}return {{ {names} }};\n}})();"
        parts.setdefault(path, body)

    add(entry)
    return "\n".join(parts.values())


def player(reel: bytes, round_: int = 0) -> str:
    """An HTML element that holds a packed reel, which standalone.js turns into a player.

    The player opens at `round_`, or where the reel says if that is 0.
    """
    return f'<div data-bytes="{compressed(reel)}" data-round="{round_}"></div>'


def page(title: str, blocks: Iterable[str], small: bool = False) -> str:
    """A self-contained HTML page of these blocks of HTML, which must be escaped already.

    A `small` page holds Plotly's script compressed, and unpacks it as it opens. That is for
    notebooks, which store every output and may limit its size.
    """
    title = html.escape(title)
    return "\n".join(
        [
            '<!doctype html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<link rel="icon" href="data:,"><title>{title}</title>',
            f"<style>{stylesheet('standalone.css', 'player.css')}</style>",
            f"<body><h1>{title}</h1>",
            *blocks,
            f"<footer>Made with learnmedian {__version__}.</footer>",
            _plotly_element(small),
            f'<script type="module">{bundle(FOLDER / "standalone.js")}</script>',
            "</body></html>",
        ]
    )


@cache
def _plotly_element(small: bool) -> str:
    from plotly.offline import get_plotlyjs  # not before it is needed, as it imports much

    if small:
        return f'<template data-plotly="{compressed(get_plotlyjs().encode())}"></template>'
    return f"<script>{get_plotlyjs()}</script>"


def compressed(data: bytes) -> str:
    """The data gzipped and in base 64, as text for a page or a script to hold."""
    return base64.b64encode(gzip.compress(data, compresslevel=6, mtime=0)).decode()
