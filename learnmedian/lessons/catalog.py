"""All lessons, by their names in the URL."""

from learnmedian.lessons.course import COURSE
from learnmedian.lessons.further import FURTHER

LESSONS = COURSE | FURTHER

MOVED = {
    ("entropy", "a drifting disc"): "regularizers",
    ("entropy", "steady clusters"): "regularizers",
    ("limits", "hidden hubs"): "hubs",
    ("limits", "unseen clusters"): "unseen",
    ("limits", "a leader's trap"): "trap",
}
"""Redirects for the first release's URLs: from their `lesson` and `try` to the lesson to show."""
