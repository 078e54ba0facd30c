"""The lessons: their words in `course` and `further`, and functions that make their figures.

The hands-on lessons answer in the browser. `boards` declares their figures, and the scripts in
`live/` fill those in.
"""

from pathlib import Path

STYLES = Path(__file__).resolve().parent / "live" / "lessons.css"

CHOICES, POSITION = ("try", "with"), "at"
"""The query parameters that hold a lesson's first and second control, and its slider's position."""
