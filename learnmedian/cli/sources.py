"""What a command's SOURCE may be: a built-in workload's name, a scenario file, or tables."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from learnmedian.core.base import Progress, quiet
from learnmedian.core.parameters import check_values
from learnmedian.evaluation.exports.snippets import as_flags
from learnmedian.evaluation.settings import make_workload
from learnmedian.tables.reader import read_table
from learnmedian.workloads.catalog import USUAL_K, WORKLOADS, scenario_recipe
from learnmedian.workloads.scenarios.schema import load_scenario
from learnmedian.workloads.workload import Workload


def usual_k(source: str) -> int:
    """The k to use if none is given."""
    return WORKLOADS[source].default_k if source in WORKLOADS else USUAL_K


def is_table(source: str) -> bool:
    """Whether a source is a table. Raises a `ValueError` if it names nothing at all."""
    if source in WORKLOADS:
        return False
    if not os.path.exists(source):
        raise ValueError(
            f"{source} is neither a file nor a workload. `learnmedian list` names the workloads."
        )
    return not _is_scenario(Path(source))


def refuse_reading(reading: Mapping[str, Any]) -> None:
    """Raise a `ValueError` if any flag for tables was given. Call it if no source is a table."""
    if reading:
        flag = as_flags(dict(reading))[0].partition("=")[0]
        raise ValueError(
            f"{flag} is for tables, and none of the sources is a table. Leave the flag out."
        )


def open_sources(
    sources: Sequence[str],
    k: int,
    seed: int,
    reading: Mapping[str, Any],
    shape: Sequence[str] = (),
    progress: Progress = quiet,
) -> Workload:
    """The workload of one source, or of several tables together.

    `reading` has arguments for `read_table`, and `shape` a built-in workload's NAME=VALUE pairs.
    """
    source, *more = sources
    if is_table(source):
        if shape:
            raise ValueError(
                "--set is for built-in workloads and scenarios. Leave it out for a table."
            )
        return read_table([Path(each) for each in sources], progress=progress, **reading)
    if more:
        raise ValueError(
            f"Only tables can be read together, and {source} is not a table. Give it alone."
        )
    refuse_reading(reading)
    recipe = WORKLOADS.get(source) or scenario_recipe(load_scenario(source))
    known = {each.name: each for each in recipe.parameters}
    pairs = (setting.partition("=")[::2] for setting in shape)
    values = {name: known[name].parse(text) if name in known else text for name, text in pairs}
    check_values(list(known.values()), values, f"{source}: ")
    return make_workload(source, k, seed, **values)


def _is_scenario(path: Path) -> bool:
    """Whether a file is a scenario, and not a JSON table, judging by its first bytes."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    has_records = re.search(rb'\}\s*\n\{|"(?!clusters|effects)\w+"\s*:\s*\[\s*\{', head)
    return bool(
        re.match(rb'[`\w\s]*\{.*"(version|clusters|effects)"\s*:', head, re.S) and not has_records
    )
