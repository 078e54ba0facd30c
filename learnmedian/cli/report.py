"""What `learnmedian run` prints: a report to read, or facts for a program."""

from learnmedian._base import number
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import describe_scoring, summarise
from learnmedian.exports.tables import fixed_centers_table, next_centers_table


def facts(result: Run) -> dict[str, object]:
    """The object of `--json`."""
    restore = result.workload.about.source.restore
    summary, hindsight = summarise(result), result.hindsight
    return {
        "rounds": result.length,
        "sites": len(result.workload.sites),
        "k": result.k,
        "seed": result.seed,
        "objective": result.options.objective,
        **{
            key: {name: row[key] for name, row in summary.items()}
            for key in ("ratio", "regret", "served", "moved")
        },
        "hindsight": {
            "cost": hindsight.cost,
            "lower_bound": hindsight.lower_bound,
            "proven": hindsight.proven,
            "centers": restore(result.workload.sites[hindsight.centers]).tolist(),
        },
        "optima": result.optima.status,
        "next_centers": {
            name: restore(centers).tolist() for name, centers in result.next_centers.items()
        },
    }


def report(result: Run) -> str:
    """The scores and, for a table, the centers."""
    width = max(16, *map(len, result.learners)) + 2
    lines = [
        f"{result.length:,} rounds, {len(result.workload.sites):,} sites, k = {result.k}",
        *filter(None, [describe_scoring(result.options)]),
        result.optima.status,
        f"\n{'learner':<{width}}{'ratio':>10}{'regret':>14}{'center changes':>16}"
        f"{'distance served':>18}{'distance moved':>17}",
    ]
    for name, row in summarise(result).items():
        changes = "" if row["changes"] is None else f"{row['changes']:,}"
        moved = "" if row["moved"] is None else number(row["moved"])
        lines.append(
            f"{name:<{width}}{row['ratio']:>10,.3f} {row['regret']:>13,.1f}{changes:>16}"
            f" {number(row['served']):>17} {moved:>16}".rstrip()
        )
    tables = {
        "Centers for the next round": next_centers_table(result),
        "Best fixed centers (hindsight OPT)": fixed_centers_table(result),
    }
    for title, table in tables.items():
        if result.workload.about.source.choices and len(table):
            lines += [f"\n{title}", table.to_string(index=False, max_cols=10)]
    return "\n".join(lines)
