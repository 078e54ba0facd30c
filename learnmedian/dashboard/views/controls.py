"""Controls for the settings in the URL's query."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from learnmedian.core.options import FORGETTING_STOPS, GOAL, OPTIONS, PAPER_LEARNER
from learnmedian.core.parameters import MAX_SWITCHES, Parameter
from learnmedian.dashboard.state import link, settings, widgets
from learnmedian.dashboard.state.settings import UPLOAD, custom_learners
from learnmedian.evaluation.settings import SCENARIO, TABLE, Settings
from learnmedian.learners.catalog import FORGETFUL_LEARNERS, LEARNERS, label_of
from learnmedian.workloads.catalog import WORKLOADS


class _MassForm(Parameter):
    """How mass is drawn. Older links call heat "density"."""

    def parse(self, text: str) -> Any:
        return super().parse("heat" if text == "density" else text)


_MASS = _MassForm(
    "mass",
    "heat",
    "The mass at a site is the fraction of a center that the learner keeps there. Heat shows all "
    "the mass, blurred. Discs show the largest masses, each at its own site.",
    choices=("heat", "discs"),
)
_SWITCHES = Parameter(
    "switches",
    0,
    "The ratio compares each learner with the best centers in hindsight, which are the rings on "
    "the maps. This is how many times those centers may change. At 0 they never move, so they "
    "are easy to match when the points drift.",
    0,
    MAX_SWITCHES,
)
_BOTH_ENDS = (
    "With too little forgetting the mass never catches up with a moving cluster, and with too "
    "much it follows noise. The paper's bound holds only at 0."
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
    elif chosen.scenario and chosen.scenario != link.text("scenario"):
        rounds = link.text(settings.STRETCH)
        with st.container():
            st.caption(link.literal(f"Your scenario, fitted into {rounds} rounds."))
            undone = {settings.STRETCH: None, "round": None}
            st.button("Show it at its own speed", on_click=link.put, kwargs=undone)
    else:
        recipe = WORKLOADS.get(chosen.workload)
        st.caption(recipe.summary if recipe else "The scenario that you built in the Drift lab.")
    k_and_seed(chosen.workload)
    return chosen


def k_and_seed(workload: str) -> None:
    """Draw the controls for k and the seed. The named workload decides k's default and range."""
    k_control(workload)
    control(settings.SEED)


def k_control(workload: str, resets: Sequence[str] = (), **more: Any) -> int:
    """Draw the control for k, with the named workload's default and range, and return k."""
    control(settings.k_parameter(workload), resets, label="k, the number of centers", **more)
    return settings.read_k(workload)


def mass_control() -> str:
    """Draw the choice of how maps show mass, and return "heat" or "discs"."""
    return str(control(_MASS, label="Draw mass as", buttons=True))


def forgetting_control(learners: Sequence[str]) -> None:
    """Draw the dial of the forgetful learner, if that is among these learners."""
    parameter = OPTIONS["forgetting"].parameter
    with st.container(key="forgetting"):
        if set(learners) & set(FORGETFUL_LEARNERS.values()) - set(custom_learners()):
            value, label = link.get(parameter), "Forgetting (ours; 0 is the paper)"
            widgets.dial(
                parameter, FORGETTING_STOPS, value, lambda new: link.put(forgetting=new), label
            )
            st.caption(_BOTH_ENDS)


def switches_control() -> int:
    """Draw the control for how often the comparator may switch its centers, and return that."""
    return int(control(_SWITCHES, label="Switches of the comparator"))


def detail_controls(chosen: Settings) -> None:
    """Draw closed expanders with controls for the workload's parameters and for the options."""
    recipe = WORKLOADS.get(chosen.workload)
    with st.container():  # always there, so that what follows keeps its place and stays open
        if recipe and recipe.parameters:
            with st.expander("Workload parameters", key="shape"):
                for parameter in recipe.parameters:
                    control(parameter, resets=["round"])
    option_controls()


def option_controls() -> None:
    """Draw closed expanders for all of a run's options but `forgetting` and `regularizer`."""
    for group in (GOAL, PAPER_LEARNER):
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
            f"learners must be from {', '.join(summaries)}. Using the default learners. To add "
            "your own learner, start the dashboard with --learner mine.py:Mine.",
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
