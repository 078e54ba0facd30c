"""Taking a run away: tables, a replay, and the code that repeats it."""

from functools import partial

import streamlit as st

from learnmedian.dashboard.guests import guests
from learnmedian.dashboard.offline_pages import replay_page
from learnmedian.dashboard.settings import SCENARIO, TABLE, Settings
from learnmedian.evaluation.runs import Run
from learnmedian.exports import repeat, tables
from learnmedian.exports.shells import SHELLS
from learnmedian.workloads.scenario import from_link, write_scenario

_BUTTONS = {
    "next_centers.csv": ("Next centers", "The centers for the next, unseen round."),
    "fixed_centers.csv": ("Best fixed centers", "Hindsight OPT: the best centers that never move."),
    "centers.csv": ("Centers by round", "The centers that were played in each round."),
    "metrics.csv": ("Metrics by round", "Cost, loss, ratio and regret in each round."),
    "assignments.csv": ("Rows and their centers", "Each input row with its round and its center."),
}


def show_takeaway(settings: Settings, run: Run, learner: str = "", expanded: bool = False) -> None:
    """The downloads, each made only when it is asked for. The replay features `learner`."""
    with st.expander("Take it away: tables, an offline replay, and code", expanded, key="takeaway"):
        with st.container(horizontal=True):
            for name, (label, text) in _BUTTONS.items():
                st.download_button(
                    label, partial(_csv, name, run), name, "text/csv", help=text, on_click="ignore"
                )
            st.download_button(
                "Replay",
                partial(replay_page, run, learner),
                "replay.html",
                "text/html",
                help="One HTML file that plays this run with no server and no network.",
                on_click="ignore",
            )
            if settings.workload == SCENARIO:
                scenario_button(write_scenario(from_link(settings.scenario)), "Scenario")
        source = {TABLE: run.workload.about.name, SCENARIO: repeat.SCENARIO_FILE}.get(
            settings.workload
        )
        if source:
            st.caption(
                "To repeat the run, save the file in the current folder under the name below."
            )
        addresses = {name: guest.address for name, guest in guests().items()}
        arguments = run, source or settings.workload, dict(settings.shape), addresses
        st.code(repeat.as_python(*arguments), "python", wrap_lines=True)
        words = repeat.as_command(*arguments)
        for tab, quoted in zip(st.tabs(list(SHELLS)), SHELLS.values(), strict=True):
            tab.code(quoted(words), None, wrap_lines=True)


def scenario_button(contents: str, label: str) -> None:
    """The button that saves a scenario."""
    st.download_button(
        label,
        contents,
        repeat.SCENARIO_FILE,
        "application/json",
        on_click="ignore",
        help="A small JSON file that the Drift lab and the command line can open.",
    )


def _csv(name: str, run: Run) -> bytes:
    return tables.to_csv(tables.TABLES[name](run))
