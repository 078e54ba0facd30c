"""Our own Markdown and LaTeX as HTML, for pages that have no Streamlit to render them.

Mathematics becomes MathML, which browsers typeset with no script and no font to download. HTML in
the Markdown passes through, so nothing here may be given a user's text.
"""

import re
from collections.abc import Mapping, Sequence

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

_FUNCTION = re.compile(r"<m[io]>([a-z]{2,})</m[io]>")


def _mathml(latex: str, options: Mapping[str, bool]) -> str:
    math = convert(latex, display="block" if options["display_mode"] else "inline")
    # The converter leaves no room around a function's name, so that y ln y would read "ylny".
    return _FUNCTION.sub(r'<mo lspace="0.15em" rspace="0.1em">\1</mo>', math)


_MARKDOWN = MarkdownIt().use(dollarmath_plugin, renderer=_mathml)


def to_html(markdown: str) -> str:
    """HTML for Markdown, which may have LaTeX between $ signs."""
    return str(_MARKDOWN.render(markdown))


def equations(lines: Sequence[str]) -> str:
    """MathML for lines of LaTeX, which are aligned at their & signs."""
    rows = r" \\ ".join(lines)
    return _mathml(rf"\begin{{align*}}{rows}\end{{align*}}", {"display_mode": True})
