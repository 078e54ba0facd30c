"""The reader's messages as the page shows them: naming its controls, and not flags."""

from learnmedian.core.notes import Advice, note_of
from learnmedian.dashboard.state import link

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
    "delimiter": "Delimiter",
    "encoding": "Encoding",
    "sites_latitude": "The sites' latitude",
    "sites_longitude": "The sites' longitude",
    "sites_crs": "The sites' coordinate system",
}
_ACTIONS = {
    "strays": "press “Leave out”",
    "current": "give them under “Today's sites”",
    "keep_current": "switch on “Keep them”",
}
METRIC_NAMES = {
    "euclidean": "straight line",
    "manhattan": "Manhattan",
    "haversine": "great circle (km)",
}


def for_page(message: str | Exception, is_folded: bool = False) -> str:
    """A message as literal Markdown, with any advice in terms of the page's controls.

    `is_folded` says that the controls are out of sight. The advice then says where they are.
    """
    note = note_of(message)
    text = note.worded(_with_controls)
    advised = {name for part in note.parts if isinstance(part, Advice) for name in part.values}
    if is_folded and advised & CONTROLS.keys():
        text += f" To see that control, switch on “{CHANGE}”."
    return link.literal(text)


def _with_controls(advice: Advice) -> str:
    settings = []
    for name, value in advice.values.items():
        if name in _ACTIONS:
            return _ACTIONS[name]
        shown = METRIC_NAMES[str(value)] if name == "metric" else value
        settings.append(f"“{CONTROLS[name]}”" + ("" if value is None else f" to {shown}"))
    return f"set {' and '.join(settings)}"
