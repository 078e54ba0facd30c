"""`learnmedian site`."""

import argparse
from collections.abc import Iterable, Mapping
from itertools import chain, count
from typing import Any

from learnmedian.api import run
from learnmedian.cli.flags import given_reading
from learnmedian.cli.sources import is_table, open_sources, refuse_reading, usual_k
from learnmedian.cli.terminal import progress_bar, say
from learnmedian.core.base import Progress
from learnmedian.core.text import and_more
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import USUAL_LEARNERS
from learnmedian.site.build import build_site
from learnmedian.site.folder import INDEX, check_folder, write_site


def main(arguments: argparse.Namespace) -> None:
    """Write the site, with a replay of each added source."""
    folder, reading = arguments.folder, given_reading(arguments)
    sources = list(dict.fromkeys(arguments.add))
    tables = [source for source in sources if is_table(source)]
    if arguments.k is not None and not sources:
        raise ValueError("-k is for what is added with --add. Leave it out, or add something.")
    if not tables:
        refuse_reading(reading)
    check_folder(folder)
    with progress_bar() as progress:
        runs = {
            source: _run(source, arguments.k, reading if source in tables else {}, progress)
            for source in sources
        }
        size = write_site(build_site(_by_name(runs.values()), progress), folder)
    for table in tables:
        columns = and_more(runs[table].workload.about.columns, 6)
        print(
            f"The points of {table} ({columns}) are in the site, with their dates and the names of "
            "the file and of those columns. They are public once you publish it."
        )
    print(
        f"Wrote the site, {size / 1e6:,.0f} MB. Open {folder / INDEX}, or copy the folder to any "
        "web space."
    )


def _run(source: str, k: int | None, reading: Mapping[str, Any], progress: Progress) -> Run:
    """The run of an added source. An error names that source, since there may be several."""
    k = usual_k(source) if k is None else k
    try:
        progress("Reading", 0)
        workload = open_sources([source], k, 0, reading)
        if is_table(source):
            # These may quote other columns and skipped rows, so only the lecturer sees them.
            for note in workload.about.notes:
                say(f"{source}: {note}")
            workload = workload.described(notes=())
        return run(workload, k, USUAL_LEARNERS, progress=progress)
    except ValueError as error:
        raise ValueError(f"Cannot add {source}: {error}") from None


def _by_name(runs: Iterable[Run]) -> dict[str, Run]:
    """The runs by their workloads' names. A name that is taken gets a number."""
    named: dict[str, Run] = {}
    for each in runs:
        name = each.workload.about.name.strip() or "Scenario"
        numbered = (f"{name} ({number})" for number in count(2))
        named[next(free for free in chain([name], numbered) if free not in named)] = each
    return named
