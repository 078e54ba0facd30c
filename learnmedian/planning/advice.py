"""A plan's advice in sentences, and the warnings that go above it."""

from math import ceil, floor, isfinite

from learnmedian.change_points import words as change_words
from learnmedian.core.text import counted
from learnmedian.planning.decision import (
    WORTH_CHASING,
    WORTH_MOVING,
    WORTH_RELOCATING,
    Saving,
    best_still,
    is_too_few,
    saving,
)
from learnmedian.planning.plans import Plan
from learnmedian.planning.ranges import FEWEST_POINTS
from learnmedian.planning.words import length, scored_rows
from learnmedian.workloads import calendar


def answer(plan: Plan) -> list[str]:
    """The recommendation with its mean distance, and then a sentence on each other choice."""
    choice, backtest = plan.recommendation, plan.backtest
    figure = _figure(plan, choice)
    if choice != "moving" and backtest.held:  # its table and the curve over k are over other rows
        centers, demand, basis, _ = plan.layouts[choice]
        tabled = demand.mean_distance(centers, plan.workload.metric)
        figure += f" in the backtest, and {length(plan, tabled)} over {basis}"
    sentences = [f"Recommended: {_what(plan)}. The mean distance is {figure}."]
    if not plan.request.can_move:
        return [*sentences, "The kept sites use up all k centers. Raise k to add a site."]
    still = best_still(backtest)
    for other in dict.fromkeys(["current", still, "fixed", "recent", "moving"]):
        if other == "moving" and backtest.held != "rounds":
            sentences.append(f"Moving in every round could not be tried, as {backtest.obstacle}.")
        elif other in plan.mean_distance and other != choice:
            sentences.append(_on_other(plan, other))
        if other == "current":
            sentences += _on_costs(plan)
    if choice == "current" and backtest.held == "rows" and (share := plan.saving_on_all_rows) > 0.1:
        sentences.append(
            "If these rows are all the demand there is, and not a sample of it, the fixed "
            f"centers do save {_percent(share)} on these rows."
        )
    return [*sentences, *plan.workload.about.source.caveats]


def warnings(plan: Plan) -> list[str]:
    """What to know before taking the advice: doubts about the sites, and changes in the demand."""
    workload, timeline, sentences = plan.workload, plan.timeline, list(plan.request.warnings)
    if plan.is_outdated:
        sentences.append(change_words.on_changes(workload, timeline))
        if timeline.is_drifting and plan.recommendation != "moving":
            sentences[-1] += " The demand is still drifting, so any fixed sites may go out of date."
    if factor := plan.latest_excess:
        sentences.append(
            f"The latest rows lie {factor:,.0f} times as far from these centers as is usual. It is "
            "too early to tell whether that lasts, so plan again when there are more."
        )
    if timeline.odd:
        sentences.append(change_words.on_odd_round(workload, timeline))
    return sentences


def notes(plan: Plan) -> tuple[str, ...]:
    """Sentences on what was guessed or skipped in the table, and then the `warnings`."""
    return (*plan.workload.about.notes, *warnings(plan))


def _what(plan: Plan) -> str:
    kept, noun = len(plan.request.kept), calendar.round_noun(plan.workload)
    of_them = f", {kept} of them kept" if kept else ""
    match plan.recommendation:
        case "current":
            return "stay with today's sites"
        case "fixed":
            return f"the {counted(plan.k, 'fixed center')}{of_them}"
        case "recent":
            centers = counted(plan.k, "center")
            return f"relocate once, to the {centers} for {plan.layouts['recent'].basis}{of_them}"
    rounds = len(plan.workload.rounds) - plan.backtest.split
    return (
        f"move the centers each {noun}, next for {plan.next_round}. Together they travelled "
        f"{length(plan, plan.backtest.moved / rounds)} in the average {noun}"
    )


def _figure(plan: Plan, name: str) -> str:
    is_priced = name == "moving" and plan.request.problem.options.move_cost
    price = " with the price of moving" if is_priced else ""
    return f"{length(plan, plan.mean_distance[name])}{price} over {scored_rows(plan)}"


def _on_other(plan: Plan, other: str) -> str:
    """Another choice's figure, and what the recommended one saves on it or why it is not taken."""
    backtest, choice, current = plan.backtest, plan.recommendation, plan.request.current
    subject = {
        "current": f"Today's {counted(len(current.points) if current else 0, 'site')}",
        "fixed": f"Fixed centers chosen on the {'earlier' if backtest.split else 'other'} rows",
        "recent": "Relocating once, for the latest demand",
        "moving": f"Moving each {calendar.round_noun(plan.workload)}",
    }[other]
    words = f"{subject}: {_figure(plan, other)}"
    ours, theirs = saving(backtest, choice, other), saving(backtest, other, choice)
    if ours.is_worth(WORTH_RELOCATING) and other != "moving" and choice != "current":
        return f"{words}. The recommendation saves {_with_range(ours)} on that."
    if (choice, other) == ("recent", "current") and current and len(current.points) <= plan.k:
        return (
            f"{words}. The recommendation saves {_with_range(ours)} on that. This interval allows "
            "for passing spells, but the change in the demand is significant."
        )
    if other == "current" and current and len(current.points) > plan.k:
        return f"{words}, but they are more than k = {plan.k}."
    if choice == "current" and other == best_still(backtest) and is_too_few(theirs):
        seeming = f"save {_with_range(theirs)}" if theirs.share > 0 else "do no better"
        return f"{words}. They seem to {seeming}, but {_too_few(plan)}."
    least = WORTH_MOVING if other == "moving" else WORTH_RELOCATING
    if theirs.share < 0.001:
        return f"{words}, which is {'worse' if ours.share > WORTH_MOVING else 'no better'}."
    words += f", which would save {_with_range(theirs)}"
    if not isfinite(theirs.low):
        return f"{words}, but {_too_few(plan)}."
    if theirs.low <= 0:
        return f"{words}. That is not significant."
    if theirs.share < least:
        return f"{words}. A saving under {least:.0%} is seldom worth the change."
    if other == "moving" and not backtest.moved:
        return f"{words}, but those centers stood still in all the held-back rounds."
    if other == "moving" and backtest.is_steady and theirs.low <= WORTH_CHASING:
        return (
            f"{words}. The demand has no lasting change and no cycle, so these moves would only "
            "follow passing spells of demand. We do not recommend them, because the confidence "
            f"interval is not wholly above {WORTH_CHASING:.0%}."
        )
    return f"{words}, but not significantly more than the other choices do."


def _too_few(plan: Plan) -> str:
    """A clause that says whether it is rows or rounds that are too few to tell."""
    backtest = plan.backtest
    if backtest.held != "rounds" or len(backtest.weights) < FEWEST_POINTS:
        return "there are too few rows to tell"
    noun = calendar.round_noun(plan.workload)
    return f"there are too few {noun}s to tell. Choose shorter rounds, or add more rows"


def _on_costs(plan: Plan) -> list[str]:
    """Sentences on when leaving today's sites pays back, and on the costs that have no price."""
    current, sentences = plan.request.current, []
    if not current or plan.recommendation == "current":
        return []
    if plan.payback:
        price, count = length(plan, plan.payback[0]), ceil(plan.payback[1])
        sentences.append(
            f"Moving today's sites costs as much as {price} of travel, and pays back in "
            f"{calendar.count_rounds(plan.workload, count)}."
        )
    if (more := plan.k - len(current.points)) > 0:
        sentences.append(
            f"These figures count what {counted(more, 'more site')} would save, but not the cost "
            f"of opening and running {'it' if more == 1 else 'them'}."
        )
    elif more < 0:
        sentences.append(f"The cost of closing {counted(-more, 'site')} is not counted.")
    return sentences


def _with_range(found: Saving) -> str:
    if not isfinite(found.low):
        return _percent(found.share)
    return (
        f"{_percent(found.share)} (95% confidence interval {_percent(found.low)} to "
        f"{_percent(found.high)})"
    )


def _percent(share: float) -> str:
    """A share just under one of the thresholds is rounded down, so that it reads as under it."""
    is_close = 0 < share < 0.1 or WORTH_CHASING - 0.005 <= share < WORTH_CHASING
    text = f"{floor(1000 * share + 1e-9) / 10:g}%" if is_close else f"{round(100 * share):,}%"
    return text.replace("-", "−")
