"""The `learnmedian` command."""

import argparse
import csv
import io
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path
from time import monotonic
from typing import NoReturn

from tqdm import tqdm

from learnmedian._base import Progress, as_text, check_whole
from learnmedian.evaluation import export, reproduction
from learnmedian.evaluation.experiments import EXPERIMENTS
from learnmedian.evaluation.runs import DEFAULT_LEARNER, Run, run
from learnmedian.evaluation.sources import make_workload
from learnmedian.evaluation.summary import summarise
from learnmedian.evaluation.warmup import announce_compiling, warm_up
from learnmedian.metrics import METRICS
from learnmedian.online.catalog import LEARNERS
from learnmedian.online.contract import FILLS, THRESHOLDS, Options
from learnmedian.online.regularizers import REGULARIZERS
from learnmedian.tables.numerals import DECIMALS
from learnmedian.tables.reader import read_table
from learnmedian.tables.times import DATE_ORDERS
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.parameters import check_values
from learnmedian.workloads.workload import Workload

_TABLE_FLAGS = (
    "time",
    "coordinates",
    "weight",
    "every",
    "metric",
    "sheet",
    "encoding",
    "date_order",
    "decimal",
    "standardise",
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input, with one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks is spelled out, as on standard error.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = _parser().parse_args(argv)
        with announce_compiling(_say):
            arguments.command(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
    except (ValueError, OSError) as error:
        print(f"learnmedian: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("learnmedian: interrupted.", file=sys.stderr)
        return 130
    return 0


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {self.prog} --help.")


def _parser() -> _Parser:
    parser = _Parser(
        prog="learnmedian", description="Online k-median. With no command, opens the dashboard."
    )
    parser.add_argument("--version", action="version", version=version("learnmedian"))
    parser.add_argument(
        "--port", type=int, help="the dashboard's port (default: 8501 or the next free one)"
    )
    parser.add_argument(
        "--address", help="where it listens (default: localhost; 0.0.0.0 lets other machines in)"
    )
    parser.set_defaults(command=_dashboard)
    commands = parser.add_subparsers(title="commands")
    commands.add_parser("list", help="list the workloads and learners").set_defaults(command=_list)

    runner = commands.add_parser("run", help="score learners on a workload, a table or a scenario")
    runner.set_defaults(command=_run)
    add = runner.add_argument
    add("source", metavar="SOURCE", help="a workload's name, a table or a scenario file")
    add("-k", type=int, help="how many centers (default: the workload's own, or 3)")
    add(
        "--learner",
        action="append",
        choices=LEARNERS,
        metavar="NAME",
        help=f"may be repeated (default: {DEFAULT_LEARNER})",
    )
    add("--seed", type=int, default=0, help="fixes the workload and the learners' draws")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="a workload's parameter")
    add("--json", action="store_true", help="print one JSON object")
    add("--out", type=Path, metavar="DIR", help="write CSV tables and an HTML replay there")
    add = runner.add_argument_group("tables (each is guessed if not given)").add_argument
    for role in ("time", "weight"):
        add(f"--{role}", type=as_text, metavar="COL", help=f"the {role} column")
        add(
            f"--no-{role}",
            dest=role,
            action="store_const",
            const=False,
            help=f"use no {role} column",
        )
    add(
        "--coordinates",
        type=lambda text: next(csv.reader([as_text(text)])),
        metavar="A,B",
        help="the columns that place a point",
    )
    add("--every", metavar="1D", help="a period, a number of rows, or 'value' for each time value")
    add("--metric", choices=METRICS)
    add("--sheet", type=as_text, metavar="NAME", help="a workbook's sheet")
    add("--encoding", metavar="NAME", help="a text file's encoding, such as cp1250")
    add("--date-order", choices=DATE_ORDERS, help="how to read 03/04/2024")
    add("--decimal", choices=DECIMALS, help="how to read 1,234")
    add("--standardise", action="store_const", const=True, help="put the coordinates on one scale")
    add = runner.add_argument_group("the paper's learner").add_argument
    add("--step-size", type=float, default=Options.step_size, help="multiplies the paper's step")
    add("--cap", action="store_true", help="keep each mass at most 1")
    add("--thresholds", choices=THRESHOLDS, default=Options.thresholds, help="the rounding factor")
    add(
        "--max-candidates",
        type=int,
        default=Options.max_candidates,
        help="retire the lightest past this",
    )
    add("--regularizer", choices=REGULARIZERS, default=Options.regularizer)
    add("--fill", choices=FILLS, default=Options.fill, help="where rounding's spare centers go")

    reproducer = commands.add_parser("reproduce", help="run the paper's experiments")
    reproducer.set_defaults(command=_reproduce)
    add = reproducer.add_argument
    add("--quick", action="store_true", help="a small version of each")
    add("--jobs", type=int, default=-1, metavar="N", help="processes (default: one for each core)")
    add(
        "--out",
        type=Path,
        default=Path("reproduction"),
        metavar="DIR",
        help="default: reproduction",
    )
    return parser


def _dashboard(arguments: argparse.Namespace) -> None:
    package = Path(__file__).resolve().parent
    installed = package / "_app" / "app.py"
    script = installed if installed.exists() else package.parent / "app.py"
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(script)]
    if arguments.port is not None:
        command.append(f"--server.port={check_whole('--port', arguments.port, 1, 65535)}")
    if arguments.address is not None:
        command.append(f"--server.address={arguments.address}")
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that a signal to this process reaches the server
    sys.exit(subprocess.call(command))


def _list(arguments: argparse.Namespace) -> None:
    print("Workloads")
    for name, recipe in WORKLOADS.items():
        defaults = "".join(f" {each.name}={each.default}" for each in recipe.parameters)
        print(f"  {name:<18} {recipe.summary} [k={recipe.default_k}{defaults}]")
    print("\nLearners")
    for name, entry in LEARNERS.items():
        print(f"  {name:<18} {entry.summary}.")


def _run(arguments: argparse.Namespace) -> None:
    recipe = WORKLOADS.get(arguments.source)
    k = (recipe.default_k if recipe else 3) if arguments.k is None else arguments.k
    options = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    Options(**options).check(k)
    with _progress() as progress:
        progress("Reading", 0)
        workload = _workload(arguments, k)
        if arguments.out:
            _make_folder(arguments.out, [*export.TABLES, "replay.html"], Path(arguments.source))
        learners = arguments.learner or [DEFAULT_LEARNER]
        result = run(workload, k, learners, arguments.seed, progress=progress, **options)
        if arguments.out:
            _write(result, arguments.out, progress)
    for note in result.notes:
        print(note, file=sys.stderr)
    print(json.dumps(_facts(result)) if arguments.json else _report(result))


def _workload(arguments: argparse.Namespace, k: int) -> Workload:
    source, recipe = arguments.source, WORKLOADS.get(arguments.source)
    flags = {
        name: value for name in _TABLE_FLAGS if (value := getattr(arguments, name)) is not None
    }
    if not recipe and not os.path.exists(source):
        raise ValueError(
            f"{source} is neither a file nor a workload. `learnmedian list` names the workloads."
        )
    if not recipe and not _is_scenario(Path(source)):
        if arguments.set:
            raise ValueError("--set is for built-in workloads. Leave it out for a table.")
        return read_table(Path(source), **flags)
    if flags:
        raise ValueError(
            f"--{next(iter(flags)).replace('_', '-')} is for tables. Leave it out for {source}."
        )
    known = {each.name: each for each in recipe.parameters} if recipe else {}
    pairs = (setting.partition("=")[::2] for setting in arguments.set)
    values = {name: known[name].parse(text) if name in known else text for name, text in pairs}
    check_values(list(known.values()), values, f"{source}: ")
    return make_workload(source, k, arguments.seed, **values)


def _is_scenario(path: Path) -> bool:
    """One JSON object that has a scenario's fields, and does not wrap a list of records."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    is_table = re.search(rb'\}\s*\n\{|"(?!clusters|effects)\w+"\s*:\s*\[\s*\{', head)
    return bool(re.match(rb'\{.*"(version|clusters|effects)"\s*:', head, re.S) and not is_table)


def _make_folder(folder: Path, names: Sequence[str], source: Path | None = None) -> None:
    """Fail now, and not after the work, if the results would have nowhere to go."""
    if source and source.resolve() in [(folder / name).resolve() for name in names]:
        raise ValueError(f"--out {folder} would overwrite {source}. Choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(
            f"Cannot make the folder {folder}: {error.strerror}. Choose another --out."
        ) from None


def _write(result: Run, folder: Path, progress: Progress) -> None:
    from learnmedian.dashboard.standalone import replay_page

    for number, (name, table) in enumerate(export.TABLES.items()):
        progress("Writing", number / len(export.TABLES))
        (folder / name).write_bytes(export.to_csv(table(result)))
    (folder / "replay.html").write_text(replay_page(result), encoding="utf-8")


def _facts(result: Run) -> dict[str, object]:
    summary, hindsight = summarise(result), result.hindsight
    return {
        "rounds": result.length,
        "sites": len(result.workload.sites),
        "k": result.k,
        "seed": result.seed,
        **{key: {name: row[key] for name, row in summary.items()} for key in ("ratio", "regret")},
        "hindsight": {
            "cost": hindsight.cost,
            "lower_bound": hindsight.lower_bound,
            "proven": hindsight.proven,
            "centers": export.own_units(
                result.workload, result.workload.sites[hindsight.centers]
            ).tolist(),
        },
        "optima": result.optima.status,
        "next_centers": {
            name: export.own_units(result.workload, centers).tolist()
            for name, centers in result.next_centers.items()
        },
    }


def _report(result: Run) -> str:
    lines = [
        f"{result.length:,} rounds, {len(result.workload.sites):,} sites, k = {result.k}",
        result.optima.status,
        f"\n{'learner':<18}{'ratio':>10}{'regret':>14}{'center changes':>16}",
    ]
    for name, row in summarise(result).items():
        changes = "" if row["changes"] is None else f"{row['changes']:,}"
        lines.append(
            f"{name:<18}{row['ratio']:>10,.3f}{row['regret']:>14,.1f}{changes:>16}".rstrip()
        )
    tables = {
        "Centers for the next round": export.next_centers_table(result),
        "Best fixed centers (hindsight OPT)": export.fixed_centers_table(result),
    }
    for title, table in tables.items():
        if result.workload.source and len(table):
            lines += [f"\n{title}", table.to_string(index=False, max_cols=10)]
    return "\n".join(lines)


def _reproduce(arguments: argparse.Namespace) -> None:
    from learnmedian.dashboard.standalone import report_page

    jobs = -1 if arguments.jobs == -1 else check_whole("--jobs", arguments.jobs, 1, 256)
    experiments = [each.quick() if arguments.quick else each for each in EXPERIMENTS]
    folder = arguments.out
    _make_folder(folder / "parts", [])
    warm_up()  # once here, and not once in each worker
    with _progress() as progress:
        results = reproduction.reproduce(experiments, jobs, folder / "parts", progress, _say)
    table = reproduction.comparison(experiments, results)
    (folder / "results.json").write_text(json.dumps(results, separators=(",", ":")) + "\n")
    (folder / "summary.csv").write_bytes(export.to_csv(table))
    (folder / "curves.csv").write_bytes(export.to_csv(reproduction.curves_table(results)))
    (folder / "report.html").write_text(
        report_page(experiments, results, arguments.quick), encoding="utf-8"
    )
    print(table.to_string(index=False, na_rep="", float_format="{:.3f}".format))
    print(f"Wrote {folder / 'report.html'} and the tables beside it.", file=sys.stderr)


def _say(note: str) -> None:
    tqdm.write(note, file=sys.stderr)


@contextmanager
def _progress() -> Iterator[Progress]:
    """On standard error: a bar from the first second on, or in a log a line every five seconds."""
    shape, in_log = "{desc} {percentage:3.0f}%|{bar}| {elapsed}", not sys.stderr.isatty()
    due = monotonic() + 5
    with tqdm(total=1, bar_format=shape, delay=1, miniters=0, leave=False, disable=in_log) as bar:

        def report(task: str, share: float) -> None:
            nonlocal due
            if not in_log:
                bar.desc, bar.n = task, share
                bar.update(0)
            elif monotonic() >= due:
                print(f"{task}: {share:.0%}", file=sys.stderr)
                due = monotonic() + 5

        yield report
