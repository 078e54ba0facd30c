"""No two lines of one figure differ by hue alone."""

import json

import pytest

from learnmedian.lessons.catalog import LESSONS
from tests.dashboard.visiting import players, reel_of, visit

LINKS = [
    ("Explore", {}),
    ("Explore", {"workload": "oscillating", "chart": "loss"}),
    ("Explore", {"workload": "multiple-clusters", "k": 8, "rounds": 20}),
    ("Compare", {"workload": "vans", "learners": "fractional,randomized,leader,previous,frozen"}),
    ("Paper", {"experiment": "Oscillating"}),
    *(("Inside a round", {"stage": stage}) for stage in ("assign", "mirror")),
    *(
        ("Lessons", {"lesson": name}) for name in LESSONS if name != "centers"
    ),  # its lines take turns
]


def look(trace):
    """What sets a line apart when its colour does not."""
    has_markers = "markers" in trace["mode"]
    return trace["line"].get("dash") or "solid", has_markers and trace["marker"].get("symbol")


@pytest.mark.parametrize(("page", "link"), LINKS, ids=str)
def test_lines_differ_in_their_dashes_or_their_symbols(page, link):
    app = visit(page, **link)
    for player in range(len(players(app))):
        for column in reel_of(app, player)["columns"]:
            for panel in column["panels"]:
                lines = [
                    trace
                    for trace in json.loads(panel["figure"])["data"]
                    if "lines" in trace.get("mode", "")
                    and trace.get("name") not in (None, "", "coastline", "link")  # the map itself
                ]
                assert len(set(map(look, lines))) == len(lines), panel["name"]
