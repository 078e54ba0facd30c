"""The Python and the command line that repeat a run."""

from dataclasses import asdict
from typing import Any

from learnmedian.evaluation.runs import Run
from learnmedian.online.contract import Options
from learnmedian.tables.table import Table
from learnmedian.workloads.catalog import WORKLOADS

SCENARIO_FILE = "scenario.json"


def as_python(run: Run, source: str, parameters: dict[str, Any]) -> str:
    """`source` is a workload's name or a file's, and `parameters` those that were changed."""
    table = run.workload.source
    if isinstance(table, Table):
        maker, arguments = "read_table", table.choices
    else:
        maker, arguments = "make_workload", {"k": run.k, "seed": run.seed, **parameters}
    settings = {"k": run.k, "learners": list(run.learners), "seed": run.seed, **_changed(run)}
    return (
        f"from learnmedian import {maker}, run\n\n"
        f"workload = {maker}({source!r}, {_keywords(arguments)})\n"
        f"result = run(workload, {_keywords(settings)})\n"
        "print({name: float(ratio[-1]) for name, ratio in result.ratio.items()})\n"
    )


def as_command(run: Run, source: str, parameters: dict[str, Any]) -> list[str]:
    """The words of the command for the same run, which one of `SHELLS` then quotes."""
    table = run.workload.source
    if source.startswith("-") or (table and source in WORKLOADS):
        source = f"./{source}"
    words = ["learnmedian", "run", source, "-k", str(run.k), "--seed", str(run.seed)]
    words += [f"--learner={name}" for name in run.learners]
    words += [f"--set={name}={value}" for name, value in parameters.items()]
    for name, value in (
        (table.choices if isinstance(table, Table) else {}) | _changed(run)
    ).items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is False:
            words.append(f"--no-{name}")
        elif isinstance(value, list):
            quoted = (
                '"{}"'.format(v.replace('"', '""')) if set(v) & set(',"') else v for v in value
            )
            words.append(f"{flag}={','.join(quoted)}")
        else:
            words.append(f"{flag}={value}")
    return words


def _changed(run: Run) -> dict[str, Any]:
    defaults = asdict(Options())
    return {name: value for name, value in asdict(run.options).items() if value != defaults[name]}


def _keywords(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())
