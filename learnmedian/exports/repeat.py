"""The Python and the command line that repeat a run or a plan."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from learnmedian.evaluation.runs import Run
from learnmedian.problem import Options
from learnmedian.workloads.catalog import WORKLOADS

SCENARIO_FILE = "scenario.json"


def as_python(
    run: Run, source: str | list[str], parameters: dict[str, Any], guests: Mapping[str, str] = {}
) -> str:
    """`source` is a workload's name or the files', and `parameters` those that were changed.

    `guests` has the MODULE:NAME of each of the user's own learners.
    """
    if choices := run.workload.about.source.choices:
        maker, arguments = "read_table", choices
    else:
        maker, arguments = "make_workload", {"k": run.k, "seed": run.seed, **parameters}
    learners = (f"({name!r}, {name})" if name in guests else repr(name) for name in run.learners)
    return (
        f"from learnmedian import {maker}, run\n"
        + "".join(_import(guests[name]) for name in run.learners if name in guests)
        + f"\nworkload = {maker}({source!r}, {_keywords(arguments)})\n"
        f"result = run(workload, k={run.k}, learners=[{', '.join(learners)}], "
        f"{_keywords({'seed': run.seed, **_changed(run)})})\n"
        "print({name: float(ratio[-1]) for name, ratio in result.ratio.items()})\n"
    )


def as_command(
    run: Run, source: str | list[str], parameters: dict[str, Any], guests: Mapping[str, str] = {}
) -> list[str]:
    """The words of the command for the same run, which one of `SHELLS` then quotes."""
    choices = run.workload.about.source.choices
    sources = [
        f"./{each}" if each.startswith("-") or (choices and each in WORKLOADS) else each
        for each in ([source] if isinstance(source, str) else source)
    ]
    words = ["learnmedian", "run", *sources, "-k", str(run.k), "--seed", str(run.seed)]
    words += [f"--learner={guests.get(name, name)}" for name in run.learners]
    words += [f"--set={name}={value}" for name, value in parameters.items()]
    return words + _flags(choices | _changed(run))


def plan_as_python(
    sources: list[str], choices: dict[str, Any], k: int, options: dict[str, Any]
) -> str:
    """`choices` are arguments of `read_table`, and `options` those of `plan`."""
    return (
        "from learnmedian import plan, read_table\n\n"
        f"workload = read_table({sources if sources[1:] else sources[0]!r}, {_keywords(choices)})\n"
        f"answer = plan(workload, {_keywords({'k': k} | options)})\n"
        "print(answer)\n"
    )


def plan_as_command(
    sources: list[str], choices: dict[str, Any], k: int, options: dict[str, Any]
) -> list[str]:
    """The words of the command for the same plan."""
    files = [f"./{each}" if each.startswith("-") else each for each in sources]
    flags = _flags({"strays": "keep"} | choices | options)
    return ["learnmedian", "plan", *files, "-k", str(k), *flags]


def _flags(arguments: dict[str, Any]) -> list[str]:
    words = []
    for name, value in arguments.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is False:
            words.append(f"--no-{name}")
        elif isinstance(value, list) and name == "sheet":
            words += [f"{flag}={each}" for each in value]
        elif isinstance(value, list):
            quoted = (
                '"{}"'.format(v.replace('"', '""')) if set(v) & set(',"') else v for v in value
            )
            words.append(f"{flag}={','.join(quoted)}")
        else:
            words.append(f"{flag}={value}")
    return words


def _import(address: str) -> str:
    module, _, name = address.rpartition(":")
    if module.endswith(".py"):
        return f"from runpy import run_path\n{name} = run_path({module!r})[{name!r}]\n"
    return f"from {module} import {name}\n"


def _changed(run: Run) -> dict[str, Any]:
    defaults = asdict(Options())
    return {name: value for name, value in asdict(run.options).items() if value != defaults[name]}


def _keywords(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())
