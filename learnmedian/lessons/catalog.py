"""All lessons, by their names in the URL."""

from learnmedian.lessons.course import COURSE
from learnmedian.lessons.further import FURTHER

LESSONS = COURSE | FURTHER
PARTS = {"The course": COURSE, "Going further": FURTHER}

MOVED = {
    ("limits", "hidden hubs"): {"lesson": "hubs"},
    ("limits", "unseen clusters"): {"lesson": "unseen"},
    ("limits", "a leader's trap"): {"lesson": "trap"},
    ("regularizers", ""): {"lesson": "entropy", "try": "a drifting disc"},
    ("regularizers", "a drifting disc"): {"lesson": "entropy"},
    ("regularizers", "steady clusters"): {"lesson": "entropy"},
    **{("steps", stage): {"lesson": "stages"} for stage in FURTHER["stages"].controls["Stage"]},
}
"""By the `lesson` and `try` of an earlier release's link, the settings that show the same today."""


def title_of(name: str) -> str:
    """A lesson's question, after its number if it is a step of the course."""
    question = LESSONS[name].question
    return f"{list(COURSE).index(name) + 1} · {question}" if name in COURSE else question


def neighbour(name: str, step: int) -> str:
    """The lesson before or after this one. The last leads back to the first."""
    names = list(LESSONS)
    return names[(names.index(name) + step) % len(names)]


def onward_label(name: str) -> str:
    """The words on the button at the foot of this lesson, which leads to the next."""
    following = neighbour(name, 1)
    turns = {next(iter(FURTHER)): "Going further", next(iter(COURSE)): "Start the course again"}
    words = turns.get(following, "Next")
    return f"{words}: {LESSONS[following].question}"


def has_theorems(name: str) -> bool:
    """Whether to offer the paper's theorems here. Before the last step they would mean little."""
    return name not in list(COURSE)[:-1]
