"""The table of how many rounds each learner takes to recover from each event."""

import pandas as pd
import streamlit as st

from learnmedian.dashboard.state import cache
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import Settings
from learnmedian.evaluation.summary import MARGIN, STEADY, recovery_level, rounds_to_recover
from learnmedian.learners.catalog import label_of

# This learner follows any change within one round. It always counts towards the recovery level, so
# that the level is not too easy when only slow learners are shown.
_PACE_SETTER = "previous"
_MOST_EVENTS = 30


def show_recovery(settings: Settings, run: Run) -> None:
    """Draw a table of the rounds that each learner takes to recover from each event, if any."""
    events = [event for event in run.workload.about.events[:_MOST_EVENTS] if event.round > 1]
    if not events:
        return
    # Under the total objective, losses vary with a round's size, so they too are divided by OPT.
    factor, is_total = run.optima.scales / run.optima.costs, run.options.objective == "total"
    losses = {name: loss * factor for name, loss in run.loss.items()}
    pace = cache.get_run(settings, [_PACE_SETTER]).loss[_PACE_SETTER] * factor
    unit = " × the round's OPT" if is_total else ""
    everyone = [*losses.values(), pace]

    def row(t: int) -> dict[str, str]:
        until = min((u for u, _ in run.workload.about.events if u > t), default=run.length + 1)
        if until - t < STEADY:
            return dict.fromkeys(losses, "too few rounds to tell") | {"target loss": ""}
        after = slice(t - 1, until - 1)
        level = recovery_level(loss[after] for loss in everyone)
        counts = {name: rounds_to_recover(loss[after], level) for name, loss in losses.items()}
        return {
            name: f"not within {until - t:,}" if count is None else f"{count:,}"
            for name, count in counts.items()
        } | {"target loss": f"{level:,.2f}{unit}"}

    rows = {f"round {t:,}: {text}": row(t) for t, text in events}
    table = pd.DataFrame(rows).T.rename(columns=label_of)
    st.table(table.rename_axis("rounds to recover after"), border="horizontal")
    st.caption(
        "A learner has recovered once its loss stays at or below the target in the last column. "
        "All learners have the same target. To set it, we take each learner's median loss up to "
        f"the next event, and multiply the lowest by {MARGIN}. The learner {_PACE_SETTER}, which "
        "plays the last round's medians, always takes part in this."
    )
