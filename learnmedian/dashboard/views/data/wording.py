"""The reader's messages as the page shows them: naming its controls, and not flags."""

from learnmedian.dashboard.state import link
from learnmedian.tables.doubts import with_controls

CHANGE = "Change, or add a file"
"""The switch that shows the controls."""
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
    "sites_latitude": "The sites' latitude",
    "sites_longitude": "The sites' longitude",
    "sites_crs": "The sites' coordinate system",
}
_ACTIONS = {
    "strays to drop": "press “Leave out”",
    "metric to euclidean": "set “Distance” to straight line",
    "current": "give them under “Today's sites”",
    "keep_current": "switch on “Keep them”",
}


def for_page(message: object, is_folded: bool = False) -> str:
    """A message as literal Markdown, with any advice in terms of the page's controls.

    `is_folded` says that the controls are out of sight. The advice then says where they are.
    """
    text = with_controls(str(message), CONTROLS, _ACTIONS)
    if is_folded and "set “" in text:
        text += f" To find that, switch on “{CHANGE}”."
    return link.literal(text)
