"""The player in a self-contained HTML page."""

import base64
import html
from collections.abc import Iterable

from plotly.offline import get_plotlyjs

from learnmedian.dashboard.player.scripts import script, source


def player(reel: bytes) -> str:
    """The block of HTML that becomes a player."""
    return f'<div data-bytes="{base64.b64encode(reel).decode()}"></div>'


def page(title: str, blocks: Iterable[str]) -> str:
    """A whole page of blocks, which must be escaped already."""
    title = html.escape(title)
    return "\n".join(
        [
            '<!doctype html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<link rel="icon" href="data:,"><title>{title}</title>',
            f"<style>{source('standalone.css')}{source('player.css')}</style>",
            f"<body><h1>{title}</h1>",
            *blocks,
            f"<script>{get_plotlyjs()}</script>",
            f'<script type="module">{script("standalone.js")}</script>',
            "</body></html>",
        ]
    )
