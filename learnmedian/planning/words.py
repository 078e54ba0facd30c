"""A plan's titles, tables and small print, which the page, the command and the report share."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from learnmedian.change_points import words as change_words
from learnmedian.core.text import counted, first_few, number
from learnmedian.evaluation.exports.files import coordinate_names
from learnmedian.planning.plans import Plan
from learnmedian.tables.places import towns
from learnmedian.workloads import calendar
from learnmedian.workloads.workload import Workload

_FEW = 200
_TITLES = {"mean_distance": "mean {}", "p90_distance": "90% within {}", "saving": "saves {}"}
_FORMATTERS: dict[str, Callable[[Any], str]] = dict.fromkeys(_TITLES, number)
_FORMATTERS |= {"share": "{:.1%}".format, "kept": lambda is_kept: "kept" if is_kept else ""}


def unit_of(workload: Workload) -> str:
    """The unit of the workload's distances: "km", "standard deviations" or "units"."""
    if workload.metric.on_earth:
        return "km"
    return "standard deviations" if workload.about.source.choices.get("standardise") else "units"


def summary(workload: Workload) -> str:
    """What was read: `orders.xlsx · 20,298 rows · 17 weeks · 3 stray rows left out`."""
    source, parts = workload.about.source, [workload.about.name]
    if rows := source.rows():
        parts.append(counted(len(rows.points), "row"))
    if source.has_time:
        parts.append(calendar.count_rounds(workload, len(workload.rounds)))
    if count := source.dropped_strays:
        parts.append(f"{counted(count, 'stray row')} left out")
    return " · ".join(parts)


def title_of(plan: Plan, centers: str) -> str:
    """The heading for one of the plan's layouts, such as `Fixed centers`."""
    titles = {
        "fixed": "Fixed centers",
        "recent": "Centers to relocate to",
        "current": "Today's sites",
    }
    return titles.get(centers) or f"Centers for {plan.next_round}"


def table_title(plan: Plan, centers: str) -> str:
    """The title for the table of one of the plan's layouts.

    It names the centers, and the demand on which the table's shares and distances are measured:
    `Fixed centers, with the demand in all rows`.
    """
    return f"{title_of(plan, centers)}, with the demand in {plan.layouts[centers].basis}"


def formatted(table: pd.DataFrame, workload: Workload) -> pd.DataFrame:
    """A copy of one of a plan's tables for display, with its cells as text.

    Distances are rounded to a few digits, shares are percentages, and the headings of
    distances name their unit.
    """
    own, unit, columns = coordinate_names(workload), unit_of(workload), {}
    for name, column in table.items():
        ours = "" if name in own else str(name).removeprefix("learnmedian_")
        format_cell = _FORMATTERS.get(ours, "{:.10g}".format if not ours else str)
        title = _TITLES[ours].format(unit) if ours in _TITLES else name
        columns[title if title not in own or not ours else name] = [
            "" if pd.isna(cell) else format_cell(cell) for cell in column
        ]
    return pd.DataFrame(columns)


def coverage(plan: Plan, distance: float) -> str:
    """A sentence on the share of the demand within `distance` of the recommended centers.

    If new sites are recommended that stand still, it compares them with any of today's.
    """
    choice, share = plan.recommendation, _share(plan.share_within(distance)).capitalize()
    words = f"{share} of the demand is within {distance:g} {unit_of(plan.workload)} of a center"
    if choice in ("fixed", "recent") and plan.request.current:
        words += f", against {_share(plan.share_within(distance, 'current'))} today"
    return f"{words}, over {plan.layouts[choice].basis}."


def scored_rows(plan: Plan) -> str:
    """The rows that `plan.mean_distance` is over, such as `the last 30 days`."""
    if plan.backtest.held != "rounds":
        return "the held-back rows" if plan.backtest.held else "all rows"
    later = len(plan.workload.rounds) - plan.backtest.split
    return f"the last {calendar.count_rounds(plan.workload, later).removeprefix('1 ')}"


def scoring(plan: Plan) -> str:
    """Sentences on what the mean distances were measured on."""
    backtest = plan.backtest
    if not backtest.held:
        return "Chosen and scored on all rows."
    words = "chosen on two thirds of the rows, and scored on the other third"
    if backtest.held == "rounds":
        earlier = calendar.count_rounds(plan.workload, backtest.split)
        later = len(plan.workload.rounds) - backtest.split
        words = f"chosen on the earlier {earlier}, and scored on the last {later:,}"
    words = f"The choices are compared in a backtest: the centers were {words}."
    if (scored := len(backtest.weights)) < _FEW:
        words += f" That is only {counted(scored, 'point')}, so the figures are rough."
    if plan.workload.about.source.choices.get("standardise"):
        words += " The coordinates were standardised on all rows, the scored ones too."
    return words


def method(plan: Plan) -> list[str]:
    """Sentences on how the plan's centers and mean distances were found, and on their limits."""
    workload, backtest, request = plan.workload, plan.backtest, plan.request
    among = "the allowed sites" if request.allowed else "the places in the data"
    if backtest.held == "rounds":
        later = calendar.count_rounds(workload, len(workload.rounds) - backtest.split)
        how = (
            f"The backtest scores every choice on the last {later} of the "
            f"{len(workload.rounds):,} rounds, starting with "
            f"{calendar.round_name(workload, backtest.split)}. In the backtest, the fixed centers "
            f"were chosen on the first {backtest.split:,} rounds, and the moving centers were "
            "placed before each round from the rounds up to then. The fixed centers in the "
            "results were then chosen again on all rows"
        )
    elif backtest.held:
        how = (
            "The backtest scores every choice on a random third of the rows, which were held "
            "back. The fixed centers in the results were then chosen again on all rows"
        )
    else:
        how = (
            "Nothing was held back, so the fixed centers were chosen and scored on all rows, "
            "which makes their mean distance a little optimistic"
        )
    sentences = [f"{how}. Among {among} they are {_the(plan.status)}.", _on_distances(workload)]
    if plan.timeline.changes and not plan.is_outdated:
        changed = change_words.on_changes(workload, plan.timeline)
        sentences.append(f"{changed} That makes little difference to these centers.")
    if "recent" in plan.layouts:
        sentences.append(
            "The backtest scored the relocated centers on rounds that were held back. The "
            f"centers in the results were then chosen again on {plan.layouts['recent'].basis}. "
            "The date of the change was estimated from all rounds, including the held-back ones. "
            "The mean distance after relocating does not include the price of the move."
        )
    if backtest.held and (request.current or backtest.split):
        sentences.append(
            "The 95% confidence interval of a saving comes from the paired differences in "
            "distance. A saving is significant if its whole interval is above 0."
        )
    if backtest.split or request.current:
        sentences.append(_on_price(plan))
    if backtest.joined:
        sentences.append(
            f"The moving centers need more than k = {plan.k} distinct places to learn from, so "
            f"they stood still after {calendar.count_rounds(workload, backtest.joined)} with too "
            "few."
        )
    if request.problem.kept is not None and backtest.split:
        sentences.append(
            "Fixed and moving centers both obey the kept and allowed sites. The paper's "
            "guarantee is for centers that may go to any point, so it does not apply here. The "
            "mean distance of the moving centers is only a measurement."
        )
    if workload.metric.on_earth:
        sentences.append(towns.CREDIT)
    return sentences


def _on_price(plan: Plan) -> str:
    if not (price := plan.request.problem.options.move_cost):
        return "The move cost is 0, so moving a center is taken to be free."
    return (
        f"The move cost is {price:,.10g}: moving a center costs {price:,.10g} times as much as "
        "serving one unit of demand over the same distance."
    )


def _on_distances(workload: Workload) -> str:
    names = coordinate_names(workload)
    units = f"in the units of {first_few(names, 4)}"
    if unit_of(workload) != "units":
        units = f"in {unit_of(workload)}"
    kind = {
        "haversine": "as the crow flies, not along roads",
        "euclidean": f"straight lines {units}, not along roads",
        "manhattan": f"along the axes {units}, not along roads",
        "matrix": "those of the given matrix",
    }[workload.metric.name]
    if weight := workload.about.source.choices.get("weight"):
        return f"Distances are one way, {kind}. Each row counts by its {weight}."
    return f"Distances are one way, {kind}."


def _the(status: str) -> str:
    return "the best found, with no proof" if status == "best found" else status


def length(plan: Plan, distance: float) -> str:
    """A distance with its unit."""
    return f"{number(distance)} {unit_of(plan.workload)}"


def _share(share: float) -> str:
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"
