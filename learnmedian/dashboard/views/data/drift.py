"""Your data's second view: whether the table's demand changes, when, and where."""

from functools import partial

import streamlit as st

from learnmedian.change_points import words
from learnmedian.change_points.detection import LEAST_SIZE, Change, timeline_of
from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.component import play
from learnmedian.dashboard.page import next_step
from learnmedian.dashboard.state import cache, link, meter
from learnmedian.dashboard.state.settings import read_k
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.data.wording import CHANGE
from learnmedian.display.figures.changes import changes_reel
from learnmedian.evaluation.exports.files import to_csv
from learnmedian.evaluation.settings import TABLE
from learnmedian.workloads.workload import Workload

_METHOD = (
    "A change is reported if it is statistically significant, after allowing for cycles and for "
    "correlation between one round and the next. A change is called slight if the best centers "
    f"for either side of it cost less than {LEAST_SIZE:.0%} extra on the other side. The test "
    "looks at where the demand lies, and ignores its total amount."
)


def show_drift(workload: Workload) -> None:
    """Draw the sentence on the demand's changes, and the figures for one of them."""
    with meter.waiting("Looking for changes"):
        timeline = timeline_of(workload)
    st.markdown(f"**{link.literal(words.summary(workload, timeline))}**")
    with st.container():
        if timeline.odd:
            st.warning(link.literal(words.on_odd_round(workload, timeline)))
    if timeline.histograms is None:
        st.info(f"If the table has a column of dates, choose that column under *{CHANGE}*.")
        return
    change, k = None, read_k(TABLE)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if timeline.changes:
            change = _choose_change(workload, timeline.changes)
            controls.k_control(TABLE, width=170)
            table = partial(to_csv, words.table(workload, timeline.changes))
            st.download_button("changes.csv", table, "changes.csv", "text/csv", on_click="ignore")
    reel = partial(changes_reel, workload, timeline, change, k, "max(24rem, 100vh - 21rem)")
    play(cache.cached(("changes", change, k), reel, private=True), "changes")
    st.caption(_METHOD)
    target = link.changed(link.carried(), workload=TABLE, k=k, objective="total")
    with st.container(horizontal=True):
        next_step("Your data", "Plan centers for this table", link.carried("question", "change"))
        next_step("Compare", "Compare learners on this table", target)


def _choose_change(workload: Workload, changes: tuple[Change, ...]) -> Change:
    """Draw a list of the changes, which opens on the largest."""
    by_round = {str(each.round): each for each in changes}
    largest = str(max(changes, key=lambda each: each.size).round)
    text = "The map shows the demand and its best centers on both sides of this change."
    chosen = controls.control(
        Parameter("change", largest, text, choices=tuple(by_round)),
        format_func=lambda first: words.when(workload, by_round[first]),
        width=340,
    )
    link.withdraw("change")  # it may be a change of an earlier table, which needs no warning
    return by_round[chosen]
