"""`learnmedian changes`."""

import argparse
import json

from learnmedian.api.drift import changes
from learnmedian.change_points import words
from learnmedian.change_points.detection import timeline_of
from learnmedian.cli.flags import given_reading
from learnmedian.cli.sources import open_sources, usual_k
from learnmedian.cli.terminal import progress_bar, say, show


def main(arguments: argparse.Namespace) -> None:
    """Print a sentence on the demand's changes and a row for each, or one JSON object."""
    sources, reading = arguments.sources, given_reading(arguments)
    with progress_bar() as progress:
        workload = open_sources(
            sources, usual_k(sources[0]), arguments.seed, reading, arguments.set, progress
        )
        progress("Looking for changes", 0)
        found = changes(workload)
    for note in workload.about.notes:
        say(note)
    timeline = timeline_of(workload)
    if arguments.json:
        slight = words.table(workload, timeline.slight).to_dict("records")
        show(json.dumps({"changes": found.to_dict("records"), "slight": slight, **found.attrs}))
        return
    lines = [found.attrs["summary"]]
    if listed := sorted([*timeline.changes, *timeline.slight], key=lambda each: each.round):
        dates = [words.when(workload, each) for each in listed]
        width = max(map(len, ["when", *dates]))
        lines += ["", f"{'when':<{width}}  kind    {'size':>10}"]
        for date, each in zip(dates, listed, strict=True):
            kind = "abrupt" if each.round == each.until else "drift"
            remark = "  slight" if each in timeline.slight else ""
            lines.append(f"{date:<{width}}  {kind:<8}{each.size:>10,.1%}{remark}")
        lines += ["", words.SIZE]
    show("\n".join(lines))
