"""Running the experiments on all cores, resuming them, and setting them beside the paper."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

from learnmedian._base import Progress, counted, quiet
from learnmedian._compiling import source_digest
from learnmedian.evaluation.summary import band
from learnmedian.reproduction.experiments import Experiment
from learnmedian.reproduction.measuring import measure

Results = dict[str, dict[str, Any]]
"""By experiment: its first instance's measurements, with `curves` and `errors` over all."""


def reproduce(
    experiments: Sequence[Experiment],
    jobs: int = -1,
    parts: Path | None = None,
    progress: Progress = quiet,
    say: Callable[[str], object] = print,
) -> Results:
    """Measure every instance. Each is kept in `parts` as it ends, and is not measured again.

    `say` hears of what was found in `parts`.
    """
    code = _code_digest()
    names = {
        each.name: [_file_name(code, each, seed) for seed in each.seeds] for each in experiments
    }
    tasks = {
        name: (each, seed)
        for each in experiments
        for name, seed in zip(names[each.name], each.seeds, strict=True)
    }
    done: dict[str, Any] = {}
    if parts:
        for name in tasks:
            with suppress(OSError, ValueError):  # not there yet, or cut short by the interruption
                done[name] = json.loads((parts / name).read_text())
        if foreign := sum(not path.name.startswith(code) for path in parts.glob("*.json")):
            say(f"Ignored {counted(foreign, 'instance')} in {parts} that other code measured.")
        if done:
            say(
                f"Resumed: {len(done):,} of {counted(len(tasks), 'instance')} come from an earlier "
                f"run of the same code. Delete {parts} to measure them afresh."
            )
    # The longest go first, so that no core is left with one at the end.
    left = sorted(
        set(tasks) - set(done), key=lambda n: (-tasks[n][0].parameters.get("rounds", 0), n)
    )
    progress("Measuring", len(done) / len(tasks))
    work = Parallel(jobs, return_as="generator_unordered", batch_size=1)
    for name, measured in work(delayed(_named)(name, *tasks[name]) for name in left):
        done[name] = measured
        if parts:
            (parts / name).write_text(json.dumps(measured))
        progress("Measuring", len(done) / len(tasks))
    return {name: _pool([done[file] for file in own]) for name, own in names.items()}


def stored_results() -> Results:
    """The output of a full `learnmedian reproduce`, which ships with the package."""
    results: Results = json.loads((files(__package__) / "results.json").read_text())
    return results


def comparison(experiments: Sequence[Experiment], results: Results) -> pd.DataFrame:
    """Our final figures beside the published ones.

    The published spread is taken to be ours, so the difference has √2 times our standard error.
    A single instance is the authors' own, and is held to the 0.01 of reading their plot.
    """
    rows = []
    for experiment in experiments:
        result = results[experiment.name]
        for name, curve in result["curves"].items():
            ours, error = curve[-1], result["errors"][name][-1]
            published = experiment.published.get(name)
            verdict = ""
            if published is not None:
                behind = (ours - published) * (-1 if experiment.kind == "origin" else 1)
                margin = max(2 * 2**0.5 * error, 0.01)
                verdict = "worse" if behind > margin else "better" if behind < -margin else "agrees"
            rows.append(
                {
                    "experiment": experiment.name,
                    "measure": _MEASURES[experiment.kind].format(name),
                    "ours": ours,
                    "standard error": error if len(experiment.seeds) > 1 else None,
                    "published": published,
                    "verdict": verdict,
                }
            )
    return pd.DataFrame(rows).astype({"standard error": float, "published": float})


def curves_table(results: Results) -> pd.DataFrame:
    """Every mean curve, in long form. `x` is the round, or n for the running time."""
    return pd.concat(
        pd.DataFrame(
            {"experiment": experiment, "curve": name, "x": result["x"], "mean": curve}
            | {"standard error": result["errors"][name]}
        )
        for experiment, result in results.items()
        for name, curve in result["curves"].items()
    )


_MEASURES = {
    "ratio": "final ratio, {}",
    "origin": "final mass on the {}",
    "dynamic": "final dynamic ratio, {}",
    "timing": "seconds of {} at n = 6,000",
}


def _named(name: str, experiment: Experiment, seed: int) -> tuple[str, dict[str, Any]]:
    return name, measure(experiment, seed)


def _code_digest() -> str:
    return _digest([source_digest(), *map(version, ("numba", "numpy", "scipy"))])


def _file_name(code: str, experiment: Experiment, seed: int) -> str:
    """Different for every setting, so that a quick run's parts never stand in for a full one's."""
    return f"{code}-{_digest(experiment)}-{seed}.json"


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


def _pool(instances: list[dict[str, Any]]) -> dict[str, Any]:
    bands = {
        name: band([each["curves"][name] for each in instances]) for name in instances[0]["curves"]
    }
    pooled = instances[0] | {
        "curves": {name: each.mean.tolist() for name, each in bands.items()},
        "errors": {name: each.error.tolist() for name, each in bands.items()},
        "gap": max(each.get("gap", 0.0) for each in instances),
    }
    rounded: dict[str, Any] = json.loads(
        json.dumps(pooled), parse_float=lambda text: float(f"{float(text):.6g}")
    )
    return rounded
