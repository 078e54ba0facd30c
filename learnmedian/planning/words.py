"""A plan in sentences, which the page, the command and the report share."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from learnmedian.core.text import counted, first_few, number
from learnmedian.evaluation.exports.files import coordinate_names
from learnmedian.planning import calendar, naming
from learnmedian.planning.plans import CLEAR, Plan
from learnmedian.workloads.workload import Workload

_FEW = 200
_TITLES = {"mean_distance": "mean {}", "p90_distance": "90% within", "saving": "saves"}
_FORMATTERS: dict[str, Callable[[Any], str]] = dict.fromkeys(_TITLES, number)
_FORMATTERS |= {"share": "{:.1%}".format, "kept": lambda is_kept: "kept" if is_kept else ""}


def unit_of(workload: Workload) -> str:
    """The unit of the workload's distances: "km", "standard deviations" or "units"."""
    if workload.metric.name == "haversine":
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


def answer(plan: Plan) -> list[str]:
    """The plan's result in three sentences.

    They give the fixed centers' mean distance, what moving the centers each round would save, and
    the recommendation.
    """
    means, current, kept = plan.mean_distance, plan.request.current, len(plan.request.kept)
    centers = counted(plan.k, "fixed center")
    if kept:
        centers += f", {kept} of them kept"
    first = f"{centers}: a mean distance of {_length(plan, means['fixed'])}"
    if current:
        first += (
            f", against {_length(plan, means['current'])} from today's "
            f"{counted(len(current.points), 'site')}"
        )
    return [f"{first}.", _on_moving(plan), _recommend(plan)]


def title_of(plan: Plan, centers: str) -> str:
    """The heading for the "fixed", "moving" or "current" centers, such as `Fixed centers`."""
    moving = f"Centers for {plan.next_round}"
    return {"fixed": "Fixed centers", "moving": moving, "current": "Today's sites"}[centers]


def table_title(plan: Plan, centers: str) -> str:
    """The title for the table of the plan's "fixed", "moving" or "current" centers.

    It names the centers, and the demand on which the table's shares and distances are measured:
    `Fixed centers, with the demand in all rows`.
    """
    return f"{title_of(plan, centers)}, with the demand in {plan.layouts[centers].basis}"


def formatted(table: pd.DataFrame, workload: Workload) -> pd.DataFrame:
    """A copy of one of a plan's tables for display, with its cells as text.

    Distances are rounded to a few digits, shares are percentages, and the heading of the mean
    distance names its unit.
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

    If fixed centers are recommended and today's sites were given, it compares the two.
    """
    words = (
        f"{_share(plan.share_within(distance)).capitalize()} of the demand is within {distance:g} "
    )
    words += f"{unit_of(plan.workload)} of a center"
    if plan.recommendation == "moving":
        return f"{words}, in {plan.layouts['moving'].basis}."
    if plan.recommendation == "fixed" and plan.request.current:
        words += f", against {_share(plan.share_within(distance, 'current'))} today"
    return f"{words}, over all rows."


def scoring(plan: Plan) -> str:
    """A sentence on which rounds the mean distances were measured on."""
    if not (split := plan.backtest.split):
        return "Chosen and scored on all rows."
    earlier = calendar.count_rounds(plan.workload, split)
    later = len(plan.workload.rounds) - split
    words = (
        f"Like with like: the means are of centers chosen on the earlier {earlier}, and scored on "
        f"the last {later:,}."
    )
    if (scored := plan.backtest.scored) < _FEW:
        words += f" Those hold only {counted(scored, 'point')}, so the figures are rough."
    return words


def method(plan: Plan) -> list[str]:
    """Sentences on how the plan's centers and mean distances were found, and on their limits."""
    workload, backtest, request = plan.workload, plan.backtest, plan.request
    among = "the allowed sites" if request.allowed else "the places in the data"
    if backtest.split:
        later = calendar.count_rounds(workload, len(workload.rounds) - backtest.split)
        how = (
            f"Of the {len(workload.rounds):,} rounds, the last {later} score all the mean "
            "distances that are compared, starting with "
            f"{calendar.round_name(workload, backtest.split)}. For that the fixed centers were "
            f"chosen on the earlier {backtest.split:,}, and those that move saw only what came "
            "before each. The fixed centers that are given were then chosen on all rows"
        )
    else:
        how = (
            "Nothing could be held back, so the fixed centers were chosen and scored on all rows, "
            "which flatters them a little"
        )
    sentences = [f"{how}. Among {among} they are {_the(plan.status)}.", _on_distances(workload)]
    if backtest.joined:
        sentences.append(
            f"Centers wait for more than k = {plan.k} places before they move, so they stood "
            f"still after {calendar.count_rounds(workload, backtest.joined)} with too few."
        )
    if request.problem.kept is not None and backtest.split:
        sentences.append(
            "Fixed and moving centers both obey the kept and allowed sites. The paper's guarantee "
            "is for centers that may go to any point, so it does not cover these: the figure for "
            "moving is measured, and promises nothing."
        )
    if workload.metric.name == "haversine":
        sentences.append(naming.CREDIT)
    return sentences


def notes(plan: Plan) -> tuple[str, ...]:
    """Sentences on what was guessed, skipped or doubtful in the demand table and the site lists."""
    return (*plan.workload.about.notes, *plan.request.warnings)


def _on_moving(plan: Plan) -> str:
    means, backtest, them = plan.mean_distance, plan.backtest, "it" if plan.k == 1 else "them"
    if not backtest.split:
        return f"Moving {them} could not be tried, as {backtest.obstacle}."
    if len(plan.request.kept) == plan.k:
        return "None can move, as all are kept."
    outcome = "would not help"
    if means["moving"] < 0.999 * means["fixed"]:
        outcome = f"would save {_saving(means['moving'], means['fixed'])} on that"
    price = " with the price of moving" if plan.request.problem.options.move_cost else ""
    return (
        f"Moving {them} each {calendar.round_noun(plan.workload)} {outcome}: "
        f"{_length(plan, means['moving'])}{price}."
    )


def _recommend(plan: Plan) -> str:
    means, choice, current = plan.mean_distance, plan.recommendation, plan.request.current
    if choice == "moving":
        later = len(plan.workload.rounds) - plan.backtest.split
        return (
            f"Recommended: move the centers, next for {plan.next_round}. Together they "
            f"moved {_length(plan, plan.backtest.moved / later)} in the average "
            f"{calendar.round_noun(plan.workload)}."
        )
    if len(plan.request.kept) == plan.k:
        return "Recommended: today's sites, as they fill all k places. Raise k to add one."
    if choice == "current":
        why = "do no better" if means["fixed"] >= means["current"] else "save under 1%"
        return f"Recommended: stay with today's sites, as the fixed centers {why}."
    words, refit_mean = (
        f"Recommended: the {counted(plan.k, 'fixed center')}",
        plan.backtest.refit_mean,
    )
    if current and means["fixed"] < means["current"]:
        words += f", for {_saving(means['fixed'], means['current'])} less distance than today"
    elif current and refit_mean >= means["current"]:
        words += f", if there must be only {plan.k}. Today's {len(current.points)} are nearer"
    is_upset = means["moving"] < (1 - CLEAR) * means["fixed"] or (
        current is not None and refit_mean < means["current"] <= means["fixed"]
    )
    if is_upset or refit_mean < 0.9 * means["fixed"]:
        return (
            f"{words}. Chosen on all rows, as they are given here, they have "
            f"{_length(plan, refit_mean)} on those same rounds: the demand has shifted, or the "
            "rows are few."
        )
    if means["moving"] < 0.99 * means["fixed"]:
        return f"{words}. Under {CLEAR:.0%} is seldom worth moving for."
    return f"{words}."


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


def _length(plan: Plan, distance: float) -> str:
    return f"{number(distance)} {unit_of(plan.workload)}"


def _saving(new: float, old: float) -> str:
    return "under 1%" if new > 0.99 * old else _share(1 - new / old)


def _share(share: float) -> str:
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"
