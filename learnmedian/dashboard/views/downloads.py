"""The download panels: files of a run, a plan or a study, and the code that repeats it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st

from learnmedian.dashboard.state import link
from learnmedian.dashboard.state.settings import (
    UPLOAD,
    custom_addresses,
    round_parameter,
)
from learnmedian.dashboard.state.widgets import folded
from learnmedian.display.figures.studies import SAVING
from learnmedian.display.front_page import headline
from learnmedian.display.reports import plan_page, replay_page, study_page
from learnmedian.evaluation.exports import snippets, tables
from learnmedian.evaluation.exports.files import to_csv
from learnmedian.evaluation.exports.snippets import SHELLS
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.settings import SCENARIO, TABLE, Settings
from learnmedian.planning.exports import files_of
from learnmedian.planning.plans import Plan
from learnmedian.studies import exports as study_exports
from learnmedian.studies.design import Design, refuse_idle
from learnmedian.studies.results import Study
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.scenarios.schema import from_link, write_scenario

_BUTTONS = {
    "next_centers.csv": "Next centers",
    "fixed_centers.csv": "Best fixed centers",
    "centers.csv": "Centers by round",
    "metrics.csv": "Metrics by round",
    "assignments.csv": "Rows and their centers",
}
_KINDS = {"csv": "text/csv", "tex": "application/x-tex", "json": "application/json"}
_CONTENTS = (
    "The next centers are for the round after the last one, and the best fixed centers never "
    "move. The metrics are cost, loss, ratio and regret. The replay is one HTML file, which "
    "plays this run with no server and no network."
)
_TITLE = "Download tables, an offline replay, and code"
_AGAINST = " In the tables and in the replay, the ratio and the regret are measured against the {}."


def show_run_downloads(
    settings: Settings, run: Run, reel: Callable[[], bytes], story: str = ""
) -> None:
    """Draw a closed expander with a run's downloads, and the code that repeats the run.

    Each file is made only when its button is clicked. The HTML replay shows what `reel` makes, at
    the current round, under the Markdown of `story`. By default that is the workload's summary.
    """
    folded(_TITLE, "downloads", partial(_show_run, settings, run, reel, story))


def show_comparison_downloads(
    settings: Settings, run: Run, reel: Callable[[], bytes], study: Study, swept: Study | None
) -> None:
    """`show_run_downloads` for Compare, which also offers its table and any sweep."""

    def contents() -> None:
        is_averaged = bool(study.design.seeds[1:])
        _study_buttons(study, "table", "The table")
        if is_averaged:
            show_study_code(study.design)
        if swept:
            _study_buttons(swept, "sweep", "The sweep")
            with suppress(ValueError):  # `study` refuses a sweep that changes nothing
                refuse_idle(swept.design)
                show_study_code(swept.design, "sweep_scenario")
        if is_averaged:
            st.markdown(f"**The run of seed {run.seed} alone**")
        _show_run(settings, run, reel, "", f"_seed{run.seed}" if is_averaged else "")

    folded(_TITLE, "downloads", contents)


def _study_buttons(study: Study, stem: str, label: str) -> None:
    tables = {(label, stem): partial(study_exports.means_of, study)}
    if study.design.seeds[1:]:
        tables[f"{label}, seed by seed", f"{stem}_runs"] = partial(Study.to_frame, study)
    with st.container(horizontal=True):
        for (text, name), table in tables.items():
            _csv_button(text, table, f"{name}.csv")


def _csv_button(label: str, table: Callable[[], pd.DataFrame], name: str) -> None:
    st.download_button(label, lambda: to_csv(table()), name, "text/csv", on_click="ignore")


def _show_run(
    settings: Settings, run: Run, reel: Callable[[], bytes], story: str, suffix: str = ""
) -> None:
    """Draw a run's downloads, with `suffix` in their file names, and the code that repeats it."""
    recipe, t = WORKLOADS.get(settings.workload), link.get(round_parameter(run.length))
    story = story or (recipe.summary if recipe else "")

    def replay() -> str:
        return replay_page(run, reel(), f"**{headline(settings.workload, run.k)}.** {story}", t)

    with st.container(horizontal=True):
        for name, label in _BUTTONS.items():
            _csv_button(label, partial(tables.TABLES[name], run), name.replace(".", f"{suffix}."))
        st.download_button("Replay", replay, f"replay{suffix}.html", "text/html", on_click="ignore")
        if settings.workload == SCENARIO:
            scenario_button(
                write_scenario(from_link(settings.scenario)), "Scenario", k_and_seed(settings)
            )
    st.caption(_CONTENTS + (_AGAINST.format(run.comparator_name) if run.comparator else ""))
    source: str | list[str] = snippets.SCENARIO_FILE if settings.workload == SCENARIO else ""
    if settings.workload == TABLE:
        names = [each.name for each in st.session_state[UPLOAD].sources]
        source = names if names[1:] else names[0]
    if source:
        st.caption("To repeat the run, save the file in the current folder under the name below.")
    arguments = run, source or settings.workload, dict(settings.shape), custom_addresses()
    # The command line compares with the best fixed centers only.
    command = [] if run.comparator else snippets.as_command(*arguments)
    _show_code(snippets.as_python(*arguments), command)


def show_plan_downloads(plan: Plan, within: float, sources: list[str]) -> None:
    """Draw download buttons for a plan's report, tables and GeoJSON, and code that repeats it.

    Each file is made only when its button is clicked. The report gives the share of the demand
    within the distance `within` of a center. `sources` are the names of the table's files.
    """
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Download**", width="content")
        report = partial(plan_page, plan, within)
        st.download_button(
            "The report", report, "report.html", "text/html", on_click="ignore", type="primary"
        )
        for name, make in files_of(plan).items():
            kind = "text/csv" if name.endswith(".csv") else "application/geo+json"
            st.download_button(link.literal(name), make, name, kind, on_click="ignore")
    folded("The code that repeats this plan", "downloads", partial(_show_plan_code, plan, sources))


def _show_plan_code(plan: Plan, sources: list[str]) -> None:
    st.caption("Save your table, and any sites from above, in the current folder.")
    request, choices = plan.request, plan.workload.about.source.choices
    options = {
        "current": request.current and "current_sites.csv",
        "keep_current": bool(len(request.kept)),
        "candidates": request.allowed and "allowed_sites.csv",
        "move_cost": request.problem.options.move_cost,
        "seed": plan.seed,
    }
    arguments = sources, choices, plan.k, {n: value for n, value in options.items() if value}
    _show_code(snippets.plan_as_python(*arguments), snippets.plan_as_command(*arguments))


def show_study_downloads(study: Study) -> None:
    """Draw a closed expander with a study's downloads, and the code that repeats the study."""

    def contents() -> None:
        with st.container(horizontal=True):
            report = partial(study_page, study)
            st.download_button("The report", report, "report.html", "text/html", on_click="ignore")
            for name, make in study_exports.files_of(study).items():
                kind = _KINDS[name.partition(".")[2]]
                st.download_button(link.literal(name), make, name, kind, on_click="ignore")
        st.caption(SAVING)
        show_study_code(study.design)

    folded("Download CSV, LaTeX, a report, and code", "downloads", contents)


def show_study_code(design: Design, key: str = "study_scenario") -> None:
    """Draw the command and the Python that run a study, and a button for any scenario it needs."""
    for subject in design.subjects:
        if subject.scenario:
            scenario_button(
                write_scenario(from_link(subject.scenario)), "Scenario", "k and the seeds", key
            )
    if any(subject.files for subject in design.subjects):
        st.caption("Save the files in the current folder, under the names below.")
    show_command(study_exports.as_command(design))
    st.code(study_exports.as_python(design), "python", wrap_lines=True)


def _show_code(python: str, command: list[str]) -> None:
    st.code(python, "python", wrap_lines=True)
    show_command(command)


def show_command(command: list[str]) -> None:
    """Draw a command, with a tab for each shell's quoting. An empty one draws nothing."""
    if not command:
        return
    for tab, quoted in zip(st.tabs(list(SHELLS)), SHELLS.values(), strict=True):
        tab.code(quoted(command), None, wrap_lines=True)


def k_and_seed(settings: Settings) -> str:
    """A phrase for `scenario_button`, such as `k = 3 and seed 0`."""
    return f"k = {settings.k} and seed {settings.seed}"


def scenario_button(contents: str, label: str, lacks: str, key: str | None = None) -> None:
    """Draw a button that downloads `contents`, a scenario's JSON, and say what the file `lacks`."""
    name = snippets.SCENARIO_FILE
    st.download_button(label, contents, name, "application/json", key=key, on_click="ignore")
    st.caption(
        f"The scenario's file leaves out {lacks}. To give someone the same run, tell them those "
        "settings too, or share this page's link."
    )
