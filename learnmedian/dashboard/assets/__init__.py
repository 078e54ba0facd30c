"""Files that the pages need."""

from importlib.resources import files


def asset(name: str) -> str:
    """One of the files in this folder."""
    return (files(__package__) / name).read_text(encoding="utf-8")
