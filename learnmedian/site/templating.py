"""The Jinja macros in templates/. They escape every value that is not passed through a filter."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from learnmedian.display.markup import equations, to_html
from learnmedian.lessons.glossary import with_definitions

_JINJA = Environment(
    loader=PackageLoader("learnmedian.site"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
# These take our own text only, since they pass HTML through.
_JINJA.filters |= {
    "markdown": lambda text: Markup(to_html(text)),
    "explained": lambda text: Markup(to_html(with_definitions(text))),
    "equations": lambda lines: Markup(equations(lines)),
}


@cache
def macros(name: str) -> Any:
    """The macros of templates/NAME.html, as attributes. Each returns HTML."""
    return _JINJA.get_template(f"{name}.html").module
