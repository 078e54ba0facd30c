"""Remembering in the URL what was done to a piece of work, such as that a study was stopped.

A setting such as `stopped=1a2b3c4d-7` holds a short hash of the work's description, and a number.
So the mark means nothing under other settings, and applies again when the visitor returns.
"""

import hashlib

from learnmedian.dashboard.state import link

_MOST = 4  # marks in one setting, of which the oldest goes first


def get(name: str, work: object) -> int | None:
    """The number that the setting `name` holds for the work with this `repr`, or `None`."""
    pairs = (each.partition("-")[::2] for each in link.names(name) or ())
    number = dict(pairs).get(_hash(work), "")
    return int(number) if number.isascii() and number.isdigit() and len(number) < 10 else None


def put(name: str, work: object, number: int | None) -> None:
    """Set the number for this work, or remove it with `None`."""
    own = f"{_hash(work)}-"
    others = [each for each in link.names(name) or () if not each.startswith(own)]
    marks = others if number is None else [*others, f"{own}{number}"]
    link.put(**{name: ",".join(marks[-_MOST:]) or None})


def _hash(work: object) -> str:
    return hashlib.sha256(repr(work).encode()).hexdigest()[:8]
