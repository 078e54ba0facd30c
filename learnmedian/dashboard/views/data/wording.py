"""The reader's messages as the page shows them: naming its controls, and not flags."""

from learnmedian.dashboard.state import link
from learnmedian.tables.doubts import with_controls

CONTROLS = {
    "time": "Time",
    "coordinates": "Coordinates",
    "weight": "Weight",
    "metric": "Distance",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "crs": "Coordinate system",
    "date_format": "Date format",
    "sheet": "Sheets",
    "delimiter": "Cells are parted by",
    "encoding": "Encoding",
    "sites_crs": "The sites' coordinate system",
}
_REWORDED = {
    "set strays to drop (--strays drop)": "press “Leave out”",
    " (--current)": "",
    "set keep_current (--keep-current)": "switch on “Keep them”",
    "set metric to euclidean (--metric euclidean)": "set “Distance” to straight line",
}


def for_page(message: object) -> str:
    """A message as literal Markdown, with any advice in terms of the page's controls."""
    text = str(message)
    for advice, words in _REWORDED.items():
        text = text.replace(advice, words)
    return link.literal(with_controls(text, CONTROLS))
