"""Controls for the settings in the URL's query."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from learnmedian.core.options import GROUPS, OPTIONS
from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.state import link, settings, widgets
from learnmedian.dashboard.state.settings import UPLOAD, custom_learners
from learnmedian.evaluation.settings import SCENARIO, TABLE, Settings
from learnmedian.learners.catalog import LEARNERS, label_of
from learnmedian.workloads.catalog import WORKLOADS


class _MassForm(Parameter):
    """How mass is drawn. Older links call heat "density"."""

    def parse(self, text: str) -> Any:
        return super().parse("heat" if text == "density" else text)


_MASS = _MassForm(
    "mass",
    "heat",
    "The paper's learner holds its k centers as mass: in fractions, over sites that it has seen. "
    "Heat shows all of it, blurred. Discs show the largest masses, each on its own site.",
    choices=("heat", "discs"),
)


def control(parameter: Parameter, resets: Sequence[str] = (), **more: Any) -> Any:
    """Draw the widget for a setting in the URL's query, and return the setting's value.

    A change also removes the settings named in `resets`. `more` goes to `widgets.field`.
    """

    def changed(new: object) -> None:
        link.put(**dict.fromkeys(resets), **{parameter.name: new})

    value = link.get(parameter)
    widgets.field(parameter, value, changed, **more)
    return value


def workload_controls() -> Settings:
    """Draw the controls for the workload, k and seed, and return the current `Settings`."""
    chosen = settings.read_settings()
    own = [TABLE] if UPLOAD in st.session_state else []
    if link.text("scenario"):
        own.append(SCENARIO)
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
        name = link.literal(upload.name)
        st.caption(f"{name}, an invented sample" if upload.is_sample else name)
    else:
        recipe = WORKLOADS.get(chosen.workload)
        st.caption(recipe.summary if recipe else "The scenario that you built in the Drift lab.")
    k_and_seed(chosen.workload)
    return chosen


def k_and_seed(workload: str) -> None:
    """Draw the controls for k and the seed. The named workload decides k's default and range."""
    control(settings.k_parameter(workload), label="k, the number of centers")
    control(settings.SEED)


def mass_control() -> str:
    """Draw the choice of how maps show mass, and return "heat" or "discs"."""
    return str(control(_MASS, label="Draw mass as", buttons=True))


def detail_controls(chosen: Settings) -> None:
    """Draw closed expanders with controls for the workload's parameters and for the options."""
    recipe = WORKLOADS.get(chosen.workload)
    with st.container():  # always there, so that what follows keeps its place and stays open
        if recipe and recipe.parameters:
            with st.expander("Shape of the workload", key="shape"):
                for parameter in recipe.parameters:
                    control(parameter, resets=["round"])
    option_controls()


def option_controls() -> None:
    """Draw a closed expander of controls for each group of a run's options."""
    for group in GROUPS:
        with st.expander(group, key=f"options {group}"):
            for name, parameter in settings.LINK_OPTIONS.items():
                if OPTIONS[name].group == group:
                    control(parameter, buttons=OPTIONS[name].as_buttons)


def learners_control(usual: Sequence[str]) -> list[str]:
    """Draw a multiselect of learners, and return the names chosen. Raises `ValueError` if none.

    The URL holds the choice as `learners=a,b`. The default is `usual` and any custom learners.
    """
    own = {
        name: f"Yours, from {link.literal(each.address)}"
        for name, each in custom_learners().items()
    }
    summaries = {name: entry.summary for name, entry in LEARNERS.items()} | own
    default = [*usual, *own]
    if (names := link.names("learners")) is None:
        names = list(default)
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
        format_func=label_of,
        help="\n\n".join(
            f"**{label_of(name)}**: {summary}." for name, summary in summaries.items()
        ),
    )
    if not names:
        raise ValueError("No learner is chosen. Add one under Learners, in the sidebar.")
    return names
