"""The picture that the dashboard opens on. It is stored, so that it needs nothing compiled.

A test computes it again, and fails if the two differ. `python -m docs.record_opening` stores it.
"""

from pathlib import Path
from typing import NamedTuple

from learnmedian.dashboard.settings import EXAMPLE, Settings


class View(NamedTuple):
    """All that decides Explore's picture."""

    settings: Settings
    learner: str
    chart: str
    mass: str


VIEW = View(Settings(EXAMPLE, k=3), "deterministic", "ratio", "discs")
FILE = Path(__file__).parent / "assets" / "opening.reel"
