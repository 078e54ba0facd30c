"""Widgets for parameters, and the parts of the sidebar that pages share."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from learnmedian.dashboard import link, settings
from learnmedian.dashboard.settings import SCENARIO, TABLE, UPLOAD, Settings
from learnmedian.evaluation.runs import Run
from learnmedian.online.catalog import LEARNERS
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.parameters import Parameter


def bound(key: str, value: object, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments that make a widget show `value`, which lives elsewhere, and report changes."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: on_change(st.session_state[key])}


def field(
    parameter: Parameter,
    value: object,
    on_change: Callable[[Any], None],
    key: str = "",
    label: str = "",
    buttons: bool = False,
    **more: Any,
) -> None:
    """The widget for a parameter: a list or a row of `buttons` for choices, else a number."""
    label = label or (
        "k" if parameter.name == "k" else parameter.name.replace("_", " ").capitalize()
    )
    more |= {"help": parameter.help, **bound(f"field {key} {parameter.name}", value, on_change)}
    if parameter.choices and buttons:
        st.segmented_control(label, parameter.choices, required=True, wrap=True, **more)
    elif parameter.choices:
        st.selectbox(label, parameter.choices, **more)
    elif parameter.whole:
        st.number_input(label, int(parameter.low), int(parameter.high), **more)
    else:
        step = (
            1.0
            if parameter.high >= 1000 or parameter.default >= 3
            else 0.5
            if parameter.default >= 1
            else 0.01
        )
        st.number_input(
            label, float(parameter.low), float(parameter.high), step=step, format="%g", **more
        )


def control(parameter: Parameter, resets: Sequence[str] = (), **more: Any) -> Any:
    """The widget for a setting of the link, and its value. A change also clears `resets`."""

    def changed(new: object) -> None:
        link.put(**dict.fromkeys(resets), **{parameter.name: new})

    value = link.get(parameter)
    field(parameter, value, changed, **more)
    return value


def workload_controls() -> Settings:
    """The choice of workload, k and seed."""
    chosen = settings.read_settings()
    own = [TABLE] * (UPLOAD in st.session_state) + [SCENARIO] * bool(link.text("scenario"))
    st.selectbox(
        "Workload",
        [*own, *WORKLOADS],
        format_func=lambda name: (
            f"{name} · {WORKLOADS[name].group}" if name in WORKLOADS else f"your {name}"
        ),
        help=settings.WORKLOAD.help,
        **bound("workload", chosen.workload, settings.choose_workload),
    )
    if chosen.workload in WORKLOADS:
        st.caption(WORKLOADS[chosen.workload].summary)
    elif chosen.workload == TABLE and TABLE in st.session_state:
        st.caption(link.literal(st.session_state[TABLE].name))
    k_and_seed(chosen.workload)
    return chosen


def k_and_seed(workload: str) -> None:
    """The two settings that every workload has."""
    control(settings.k_parameter(workload), label="k, the number of centers")
    control(settings.SEED)


def detail_controls(chosen: Settings) -> None:
    """The workload's shape and the options of the paper's learner, folded away."""
    recipe = WORKLOADS.get(chosen.workload)
    if recipe and recipe.parameters:
        with st.expander("Shape of the workload"):
            for parameter in recipe.parameters:
                control(parameter, resets=["round"])
    with st.expander("The paper's learner"):
        for parameter in (
            settings.STEP_SIZE,
            settings.CAP,
            settings.THRESHOLD,
            settings.CANDIDATES,
        ):
            control(parameter)


def learners_control(default: Sequence[str]) -> list[str]:
    """Any of the learners, as `learners=a,b` in the link."""
    spelled = link.text("learners")
    names = (
        list(default) if spelled is None else list(dict.fromkeys(filter(None, spelled.split(","))))
    )
    if not set(names) <= set(LEARNERS):
        link.reject(
            "learners", f"learners must be from {', '.join(LEARNERS)}. Using the usual ones."
        )
        names = list(default)
    st.multiselect(
        "Learners",
        LEARNERS,
        help="\n\n".join(f"**{name}**: {entry.summary}." for name, entry in LEARNERS.items()),
        **bound("learners", names, lambda new: link.put(learners=",".join(new))),
    )
    if not names:
        raise ValueError("No learner is chosen. Add one under Learners, in the sidebar.")
    return names


def show_notes(run: Run) -> None:
    """The certificates, any theorem, and all that was guessed, joined or sampled."""
    link.get(settings.round_parameter(run.length))  # only to give notice of a bad one
    theorem = run.workload.theorem
    if theorem:
        st.markdown(f"**The theorem.** {theorem.statement}")
    st.caption(link.literal(" ".join([run.optima.status, *run.notes])))
