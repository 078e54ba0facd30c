"""The Python code and the shell commands that repeat a run or a plan."""

import re
import shlex
import subprocess
from collections.abc import Callable, Mapping, Sequence
from keyword import iskeyword
from typing import Any

from learnmedian.evaluation.runs import Run
from learnmedian.tables.options import ARGUMENTS
from learnmedian.workloads.catalog import WORKLOADS

_TAKEN = ("run", "run_path", "make_workload", "read_table", "workload", "result")
SCENARIO_FILE = "scenario.json"

_BARE = re.compile(r"[\w=./-]+", re.ASCII)


def as_python(
    run: Run, source: str | list[str], parameters: dict[str, Any], addresses: Mapping[str, str] = {}
) -> str:
    """Python code that repeats a run.

    `source` is a built-in workload's name or the names of files. `parameters` are the workload's
    parameters that differ from their defaults. `addresses` maps each custom learner's name to its
    MODULE:NAME.
    """
    if choices := run.workload.about.source.choices:
        maker, arguments = "read_table", choices
    else:
        maker, arguments = "make_workload", {"k": run.k, "seed": run.seed, **parameters}
    best = run.comparator
    learners = (
        f"({name!r}, {_variable(run, name)})" if name in addresses else repr(name)
        for name in run.learners
    )
    return (
        f"from learnmedian import {maker}, run\n"
        + "".join(
            import_line(addresses[name], _variable(run, name))
            for name in run.learners
            if name in addresses
        )
        + f"\nworkload = {maker}({source!r}, {as_keywords(arguments)})\n"
        f"result = run(workload, k={run.k}, learners=[{', '.join(learners)}], "
        f"{as_keywords({'seed': run.seed, **run.options.changed})})\n"
        + (f"result = result.against(result.switching({best.switches}))\n" if best else "")
        + "print({name: float(ratio[-1]) for name, ratio in result.ratio.items()})\n"
    )


def as_command(
    run: Run, source: str | list[str], parameters: dict[str, Any], addresses: Mapping[str, str] = {}
) -> list[str]:
    """The `learnmedian run` command that repeats a run, as a list of unquoted arguments.

    A function of `SHELLS` quotes the list for a shell. The parameters are those of `as_python`.
    """
    choices = run.workload.about.source.choices
    names = [source] if isinstance(source, str) else source
    sources = [as_source(each, is_file=bool(choices)) for each in names]
    words = ["learnmedian", "run", *sources, "-k", str(run.k), "--seed", str(run.seed)]
    words += [f"--learner={addresses.get(name, name)}" for name in run.learners]
    words += [f"--set={name}={value}" for name, value in parameters.items()]
    return words + as_flags(choices | run.options.changed)


def plan_as_python(
    sources: list[str], choices: dict[str, Any], k: int, options: dict[str, Any]
) -> str:
    """Python code that repeats a plan of the table in the files named by `sources`.

    `choices` are keyword arguments for `read_table`, and `options` for `plan`.
    """
    files = sources if sources[1:] else sources[0]
    return (
        "from learnmedian import plan, read_table\n\n"
        f"workload = read_table({files!r}, {as_keywords(choices)})\n"
        f"answer = plan(workload, {as_keywords({'k': k} | options)})\n"
        "print(answer)\n"
    )


def plan_as_command(
    sources: list[str], choices: dict[str, Any], k: int, options: dict[str, Any]
) -> list[str]:
    """The `learnmedian plan` command that repeats a plan, as a list of unquoted arguments.

    The parameters are those of `plan_as_python`.
    """
    files = [as_source(each, is_file=False) for each in sources]
    flags = as_flags({"strays": "keep"} | choices | options)
    return ["learnmedian", "plan", *files, "-k", str(k), *flags]


def as_source(name: str, is_file: bool) -> str:
    """A SOURCE for a command, which cannot be taken for a flag, nor a file for a built-in name."""
    return f"./{name}" if name.startswith("-") or (is_file and name in WORKLOADS) else name


def as_flags(arguments: dict[str, Any]) -> list[str]:
    """The flags for these keyword arguments of `read_table`, `run` or `plan`."""
    words = []
    for name, value in arguments.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is False:
            words.append(f"--no-{name}")
        elif isinstance(value, list) and ARGUMENTS[name].kind == "repeated":
            words += [f"{flag}={each}" for each in value]
        elif isinstance(value, list):
            quoted = (
                '"{}"'.format(v.replace('"', '""')) if set(v) & set(',"') else v for v in value
            )
            words.append(f"{flag}={','.join(quoted)}")
        else:
            words.append(f"{flag}={value}")
    return words


def _variable(run: Run, name: str) -> str:
    """A Python name for a learner. One that is named after its file may not have one."""
    is_usable = name.isidentifier() and not iskeyword(name) and name not in _TAKEN
    return name if is_usable else f"learner_{run.learners.index(name) + 1}"


def import_line(address: str, variable: str) -> str:
    """Python code that gets the learner at MODULE:NAME into a variable."""
    module, _, name = address.rpartition(":")
    if module.lower().endswith(".py"):
        return f"from runpy import run_path\n{variable} = run_path({module!r})[{name!r}]\n"
    return f"from {module} import {name}" + ("\n" if variable == name else f" as {variable}\n")


def as_keywords(arguments: dict[str, Any]) -> str:
    """These keyword arguments as Python code."""
    return ", ".join(f"{name}={value!r}" for name, value in arguments.items())


def _for_powershell(words: Sequence[str]) -> str:
    """Quote for PowerShell, where single quotes, curly ones too, are escaped by doubling."""
    return " ".join(
        word if _BARE.fullmatch(word) else "'{}'".format(re.sub("['‘’‚‛]", r"\g<0>\g<0>", word))
        for word in words
    )


def _for_cmd(words: Sequence[str]) -> str:
    """Quote for cmd.exe: double quotes for the program, and carets for cmd's special characters."""

    def quoted(word: str) -> str:
        text = subprocess.list2cmdline([word])
        return re.sub(r'["%!^&|<>()]', r"^\g<0>", text) if set(word) & set('"%!^&|<>()') else text

    return " ".join(map(quoted, words))


SHELLS: dict[str, Callable[[Sequence[str]], str]] = {
    "macOS and Linux": shlex.join,
    "PowerShell": _for_powershell,
    "Command Prompt": _for_cmd,
}
