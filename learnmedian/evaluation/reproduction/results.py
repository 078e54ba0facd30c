"""Running the paper's experiments, and comparing their results with the published ones."""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import pandas as pd

from learnmedian.core.base import Progress, quiet
from learnmedian.evaluation.batch import Checkpoints, run_many
from learnmedian.evaluation.reproduction.experiments import Experiment
from learnmedian.evaluation.reproduction.measuring import measure
from learnmedian.evaluation.summary import band
from learnmedian.solver.solution import describe_gap

VERDICTS = (
    "Published figures were read off the authors' plots, to within 0.01. Our result agrees with "
    "theirs if the difference is at most 0.01, or at most two standard errors. For that we "
    "assume that their runs vary as much as ours."
)

Results = dict[str, dict[str, Any]]
"""By experiment's name: the result of `measure` for its first seed, with statistics of all seeds.

`curves` are the means over the seeds, `errors` their standard errors, and `gap` the largest gap.
"""


def reproduce(
    experiments: Sequence[Experiment],
    jobs: int = -1,
    checkpoints: Checkpoints | None = None,
    progress: Progress = quiet,
) -> Results:
    """Measure each experiment on each of its seeds, and average over the seeds.

    `jobs` is the number of processes, or -1 for one on each core.
    """
    instances = run_many(
        measure,
        {each.name: [(each, seed) for seed in each.seeds] for each in experiments},
        jobs=jobs,
        progress=progress,
        checkpoints=checkpoints,
        effort=lambda experiment, _: experiment.parameters.get("rounds", 0),
    )
    return {name: _pool(measured) for name, measured in instances.items()}


def stored_results() -> Results:
    """The output of a full `learnmedian reproduce`, which ships with the package."""
    results: Results = json.loads((files(__package__) / "results.json").read_text())
    return results


def comparison(experiments: Sequence[Experiment], results: Results) -> pd.DataFrame:
    """A table of each curve's final value beside the published one, with a verdict.

    The verdict is "agrees", "better" or "worse", or "" if no value was published. The published
    spread is taken to be ours, so the difference has √2 times our standard error. An experiment
    with one seed uses the authors' own instance, and must agree to 0.01, the precision of reading
    their plot.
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


def result_table(experiment: Experiment, results: Results) -> pd.DataFrame:
    """One experiment's rows of `comparison`, by measure, without the columns that say nothing."""
    table = comparison([experiment], results).drop(columns="experiment").set_index("measure")
    table = table.dropna(axis=1, how="all")
    return table if experiment.published else table.drop(columns="verdict")


def result_notes(experiment: Experiment, result: dict[str, Any]) -> str:
    """Sentences on how sure an experiment's optima are, and on what its verdicts mean."""
    verdicts = VERDICTS if experiment.published else "There is no published final figure for it."
    if experiment.kind in ("timing", "origin"):  # which are scored against no optimum
        return verdicts
    return f"The optima behind these scores are {describe_gap(result['gap'])}. {verdicts}"
