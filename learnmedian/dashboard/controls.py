"""Controls for the settings of the link, and the parts of a page that several pages share."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from learnmedian.dashboard import link, settings, widgets
from learnmedian.dashboard.guests import guests
from learnmedian.dashboard.settings import SCENARIO, TABLE, UPLOAD, Settings
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import describe_scoring
from learnmedian.online.catalog import LEARNERS
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.parameters import Parameter


def control(parameter: Parameter, resets: Sequence[str] = (), **more: Any) -> Any:
    """The widget for a setting of the link, and its value. A change also clears `resets`."""

    def changed(new: object) -> None:
        link.put(**dict.fromkeys(resets), **{parameter.name: new})

    value = link.get(parameter)
    widgets.field(parameter, value, changed, **more)
    return value


def workload_controls() -> Settings:
    """The choice of workload, k and seed."""
    chosen = settings.read_settings()
    own = [TABLE] * (UPLOAD in st.session_state) + [SCENARIO] * bool(link.text("scenario"))
    widgets.choice(
        "Workload",
        [*own, *WORKLOADS],
        chosen.workload,
        settings.choose_workload,
        "workload",
        format_func=lambda name: (
            f"{name} · {WORKLOADS[name].group}" if name in WORKLOADS else f"your {name}"
        ),
        help=settings.WORKLOAD.help,
    )
    if chosen.workload == TABLE:
        upload = st.session_state[UPLOAD]
        st.caption(link.literal(upload.name) + ", an invented sample" * upload.is_sample)
    else:
        recipe = WORKLOADS.get(chosen.workload)
        st.caption(recipe.summary if recipe else "The scenario that you built in the Drift lab.")
    k_and_seed(chosen.workload)
    return chosen


def k_and_seed(workload: str) -> None:
    """The two settings that every workload has."""
    control(settings.k_parameter(workload), label="k, the number of centers")
    control(settings.SEED)


def detail_controls(chosen: Settings) -> None:
    """The workload's shape and the options, folded away."""
    recipe = WORKLOADS.get(chosen.workload)
    with st.container():  # always there, so that what follows keeps its place and stays open
        if recipe and recipe.parameters:
            with st.expander("Shape of the workload", key="shape"):
                for parameter in recipe.parameters:
                    control(parameter, resets=["round"])
    option_controls()


def _goal_controls() -> None:
    """The objective, the price of moving and the period."""
    control(settings.OBJECTIVE, buttons=True)
    control(settings.MOVE_COST)
    period = link.get(settings.PERIOD)
    widgets.choice(
        "Period",
        dict.fromkeys(["auto", "none", period]),
        period,
        lambda new: link.put(period=new),
        "period",
        accept_new_options=True,
        help=settings.PERIOD.help,
    )


def option_controls() -> None:
    """All options, folded away."""
    with st.expander("Objective, moving and cycles", key="goal"):
        _goal_controls()
    with st.expander("The paper's learner", key="options"):
        for parameter in (
            settings.STEP_SIZE,
            settings.CAP,
            settings.THRESHOLD,
            settings.FILL,
            settings.CANDIDATES,
        ):
            control(parameter)


def learners_control(usual: Sequence[str]) -> list[str]:
    """Any of the learners, as `learners=a,b` in the link. By default, the usual and the user's."""
    own = {name: f"Yours, from {link.literal(each.address)}" for name, each in guests().items()}
    summaries = {name: entry.summary for name, entry in LEARNERS.items()} | own
    default = [*usual, *own]
    spelled = link.text("learners")
    names = (
        list(default) if spelled is None else list(dict.fromkeys(filter(None, spelled.split(","))))
    )
    if not set(names) <= set(summaries):
        link.reject(
            "learners",
            f"learners must be from {', '.join(summaries)}. Using the usual ones. For one of your "
            "own, start the dashboard with --learner mine.py:Mine.",
        )
        names = list(default)
    widgets.several(
        "Learners",
        summaries,
        names,
        lambda new: link.put(learners=",".join(new)),
        "learners",
        help="\n\n".join(f"**{name}**: {summary}." for name, summary in summaries.items()),
    )
    if not names:
        raise ValueError("No learner is chosen. Add one under Learners, in the sidebar.")
    return names


def show_scoring(run: Run) -> None:
    """Any change to the paper's scores, and any warning about them with its cure."""
    with st.container():
        if words := describe_scoring(run.options):
            st.caption(words)
        if run.warning:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(link.literal(run.warning))
                st.button("Use the total distance", on_click=partial(link.put, objective="total"))


def show_notes(run: Run) -> None:
    """The certificates, any theorem, and all that was guessed, joined or sampled."""
    link.get(settings.round_parameter(run.length))  # only to give notice of a bad one
    theorem = run.theorem
    with st.container():
        if theorem:
            st.markdown(f"**The theorem.** {theorem.statement}")
        meaning = "Hindsight OPT is the best fixed centers, and a round's OPT its own best centers."
        st.caption(link.literal(" ".join([meaning, run.optima.status, *run.remarks])))
