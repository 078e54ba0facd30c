"""The Study page's controls, and the design that they describe."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from learnmedian.core.options import OPTIONS
from learnmedian.core.parameters import Parameter
from learnmedian.core.text import brief
from learnmedian.dashboard.state import link, studies, widgets
from learnmedian.dashboard.state.settings import (
    LINK_OPTIONS,
    custom_learners,
    read_settings,
    spec_of,
)
from learnmedian.dashboard.views import controls
from learnmedian.evaluation.settings import SCENARIO, TABLE
from learnmedian.learners.catalog import LEARNERS, label_of, reads
from learnmedian.studies.design import Design, make_design, refuse_idle
from learnmedian.studies.subjects import Subject
from learnmedian.studies.words import setting_name, title_of
from learnmedian.workloads.scenarios.presets import PRESETS

SEEDS = Parameter("seeds", 5, "With more seeds, a smaller difference can be significant.", 1, 20)
_NONE, _MOST_VALUES = "none", 12
_TIME_LIMIT = 20  # seconds, for one run of a user's learner
_USUAL_VALUES = {
    "k": [2, 3, 4, 6],
    "step_size": [1, 3, 10, 30],
    "move_cost": [0, 1, 3, 10],
    "max_candidates": [100, 300, 1000],
}


def card_design(learners: Sequence[str]) -> Design:
    """Draw the controls of a report card: the workloads, the seeds, k and the options."""
    subjects, current = studies.subjects(), read_settings().workload
    usual = [name for name in (SCENARIO, TABLE) if name == current and name in subjects]
    wanted, names = link.names("workloads"), [*usual, *PRESETS]
    if wanted is not None:
        unknown = [name for name in wanted if name not in subjects]
        if TABLE in unknown:
            link.reject(
                "workloads",
                "No table has been loaded on the page Your data. Using the default workloads.",
            )
        elif unknown:
            link.reject(
                "workloads",
                f"{brief(unknown[0])} is not a known workload. Using the default workloads.",
            )
        else:
            names = wanted
    widgets.several(
        "Workloads",
        subjects,
        names,
        lambda new: link.put(workloads=",".join(new)),
        "workloads",
        format_func=lambda name: title_of(subjects[name]),
        help="The drift presets, other built-in workloads, the lab's scenario, and your table.",
    )
    if not names:
        raise ValueError("No workload is chosen. Add one under Workloads, in the sidebar.")
    return _design([subjects[name] for name in names], learners, {}, SCENARIO)


def diagram_design(learners: Sequence[str]) -> Design:
    """Draw the controls of a phase diagram: one workload, and the one or two settings to vary."""
    subjects, current = studies.subjects(), read_settings().workload
    usual = current if current in subjects.keys() & {SCENARIO, TABLE, *PRESETS} else "sudden-jump"
    name = controls.control(
        Parameter("on", usual, "The workload whose settings are varied.", choices=tuple(subjects)),
        resets=["across", "across_values", "down", "down_values"],
        label="Workload",
        format_func=lambda name: title_of(subjects[name]),
    )
    subject = subjects[name]
    settings = [name for name in subject.parameters if name not in OPTIONS or name in LINK_OPTIONS]
    vary = _axis("across", subject, settings, settings[0])
    others = [_NONE, *(name for name in settings if name not in vary)]
    # A user's own learner is followed by default, and it does not use the paper's step size.
    has_step = "step_size" in others and not set(learners) & set(custom_learners())
    has_step = has_step and any(reads(each, "step_size") for each in learners)
    vary |= _axis("down", subject, others, "step_size" if has_step else _NONE)
    refuse_idle(design := _design([subject], learners, vary, name))
    return design


def followed_control(learners: Sequence[str]) -> str:
    """Draw the choice of the learner that the page is about. The user's own comes first."""
    usual = next((name for name in learners if name in custom_learners()), learners[0])
    text = "The opening sentence, the second map and the search are about this learner."
    followed: str = controls.control(
        Parameter("follow", usual, text, choices=tuple(learners)),
        label="Learner to follow",
        format_func=label_of,
    )
    if link.text("follow") in (*LEARNERS, *custom_learners()):
        link.withdraw("follow")  # it has only been taken off the list
    return followed


def _design(
    subjects: Sequence[Subject], learners: Sequence[str], vary: dict[str, list[Any]], workload: str
) -> Design:
    """Draw the controls that both views have. The named `workload` decides the range of k."""
    seeds, fixed = controls.control(SEEDS), read_settings().options.changed
    if "k" in vary:
        st.empty()
    else:
        fixed["k"] = controls.k_control(workload)
    controls.option_controls()
    fixed = {name: value for name, value in fixed.items() if name not in vary}
    limit = _TIME_LIMIT if set(learners) & set(custom_learners()) else None
    specs = list(map(spec_of, learners))
    return make_design(subjects, specs, vary, fixed, seeds, time_limit=limit)


def _axis(axis: str, subject: Subject, names: Sequence[str], usual: str) -> dict[str, list[Any]]:
    """Draw the choice of a setting and a field for its values, and return those by its name."""
    left, right = st.columns(2, gap="xsmall")
    with left:
        name = controls.control(
            Parameter(axis, usual, "A setting to vary.", choices=tuple(names)),
            resets=[f"{axis}_values", *(("down", "down_values") if axis == "across" else ())],
            format_func=lambda name: name if name == _NONE else setting_name(name, [subject]),
        )
    if name == _NONE:
        right.empty()
        return {}
    parameter = LINK_OPTIONS.get(name, subject.parameters[name])
    is_speed = setting_name(name, [subject]) == "speed"
    text = link.text(key := f"{axis}_values") or _usual_values(parameter, is_speed)
    about = f"At a speed of 2, the same drift takes half of the {parameter.default} rounds."
    right.text_input(
        f"Values {axis}",
        text,
        help=f"Separate them by commas. {about if is_speed else parameter.help}",
        **widgets.bound(key, text, lambda new: link.put(**{key: new.strip() or None})),
    )
    texts = text.replace(",", " ").split()
    try:
        if not 1 <= len(texts) <= _MOST_VALUES:
            raise ValueError(
                f"The page takes 1 to {_MOST_VALUES} values. `learnmedian study` takes more."
            )
        if not is_speed:
            return {name: [parameter.parse(each) for each in texts]}
        rounds = parameter.default
        speed = Parameter("speed", 1.0, "", rounds / parameter.high, rounds / parameter.low)
        return {name: [round(rounds / speed.parse(each.rstrip("×x"))) for each in texts]}
    except ValueError as error:
        raise ValueError(f"Values {axis}, in the sidebar: {error}") from None


def _usual_values(parameter: Parameter, is_speed: bool) -> str:
    """Values to start from: all the choices, or a few numbers round the default."""
    if parameter.choices:
        return ", ".join(parameter.choices)
    if is_speed:
        return ", ".join(
            str(each)
            for each in (0.5, 1, 2, 4)
            if parameter.low <= parameter.default / each <= parameter.high
        )
    usual = parameter.default or 2
    factors = (0.125, 0.25, 0.5, 1) if parameter.name == "rounds" else (0.5, 1, 2, 4)
    numbers = _USUAL_VALUES.get(parameter.name, [usual * factor for factor in factors])
    within = (min(max(each, parameter.low), parameter.high) for each in numbers)
    return ", ".join(dict.fromkeys(f"{round(e) if parameter.whole else e:.12g}" for e in within))
