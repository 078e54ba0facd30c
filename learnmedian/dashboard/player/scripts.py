"""The player's script and styles, as text to put in a page."""

import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.M)


def source(name: str) -> str:
    """One of the files in this folder."""
    return (files(__package__) / name).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """An ES module and all that it imports, as one, which a page can hold without a server.

    So a module imports by plain names only, and no two may use one name at their top level.
    """
    parts: dict[str, str] = {}

    def take(name: str) -> None:
        text = source(name)
        for imported in _IMPORT.findall(text):
            take(imported)
        parts.setdefault(name, _IMPORT.sub("", text))

    take(entry)
    return "\n".join(parts.values())
