"""Explore: one learner on one workload, round by round."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from learnmedian.core.parameters import Parameter
from learnmedian.dashboard.component import ASSETS, play
from learnmedian.dashboard.page import heading, next_step, page_link, words
from learnmedian.dashboard.state import link, widgets
from learnmedian.dashboard.state.settings import LESSON_SETTINGS, custom_learners
from learnmedian.dashboard.views import controls
from learnmedian.dashboard.views.notes import show_guarantee, show_notes, show_scoring
from learnmedian.display.figures.style import CHARTS
from learnmedian.display.front_page import (
    EXAMPLE,
    LEARNER,
    ROUNDING,
    headline,
    learner_named,
    one_sentence,
    rivals_of,
)
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.catalog import FORGETFUL_LEARNERS, PAPER_LEARNERS, USUAL_LEARNERS
from learnmedian.workloads.examples import VAN_TOWNS


class View(NamedTuple):
    """All that decides Explore's picture."""

    settings: Settings
    learner: str
    chart: str
    mass: str


# The first picture is stored, so that it needs nothing compiled. A test computes it again, and
# fails if the two differ. `python -m scripts.record_opening` stores it.
OPENING_VIEW = View(Settings(EXAMPLE, k=3), "deterministic", "ratio", "heat")
OPENING_REEL = ASSETS / "opening.reel"


def show() -> None:
    """Draw the Explore page."""
    with st.sidebar:
        settings = controls.workload_controls()
        learner = _choose_learner()
        usual = "regret" if settings.workload == "unseen-clusters" else "ratio"
        chart = controls.control(
            Parameter(
                "chart",
                usual,
                "The score to draw. Its title says how it is worked out.",
                choices=tuple(CHARTS),
            ),
            format_func=lambda name: CHARTS[name].partition(":")[0],
        )
        mass = controls.mass_control()
        controls.detail_controls(settings)

    workload, k = settings.workload, settings.k
    with heading(headline(workload, k), one_sentence(workload, k, learner)):
        with st.container(key="next", width="content"):
            game = link.carried(*LESSON_SETTINGS) | {"lesson": "game"}
            page_link("Lessons", "Play it", game, icon=":material/sports_esports:")
        next_step("Inside a round", "See how one round works", link.carried("round"))
    view, scoring = View(settings, learner, chart, mass), st.container()
    if view == OPENING_VIEW:
        play(OPENING_REEL.read_bytes(), autoplays=True)
    _show_run(view, scoring)


def _choose_learner() -> str:
    """Draw the controls for the learner, its rounding and its forgetting, and return its name."""
    choices = tuple(dict.fromkeys([*LEARNER.choices, *custom_learners()]))
    chosen = controls.control(replace(LEARNER, choices=choices), buttons=True)
    name = learner_named(chosen, link.get(ROUNDING)) if chosen not in custom_learners() else chosen
    with st.container():
        if chosen == "paper":
            controls.control(ROUNDING)
        elif name in FORGETFUL_LEARNERS.values():
            parameter = replace(ROUNDING, choices=tuple(FORGETFUL_LEARNERS))
            (rounding,) = rivals_of(name)
            widgets.field(parameter, rounding, lambda new: link.put(rounding=new), "forgetful")
    controls.forgetting_control([name])
    return name


def _show_run(view: View, scoring: DeltaGenerator) -> None:
    """Draw the parts of the page that need the run. `scoring` is a container above the picture."""
    # These import pandas and SciPy, which take a second that the first picture must not wait for.
    from learnmedian.dashboard.state import cache
    from learnmedian.dashboard.views.downloads import show_run_downloads
    from learnmedian.display.figures.reels import explore_reel

    settings, learner, chart, mass = view
    is_example = settings.workload in VAN_TOWNS
    is_priced = bool(settings.options.move_cost)  # the fractional learner pays nothing to move
    comparable = [name for name in PAPER_LEARNERS if name != "fractional" or not is_priced]
    others = rivals_of(learner) or ([] if is_example else comparable)
    run = cache.get_run_quickly(settings, list(dict.fromkeys([*others, learner])))
    dynamic = cache.get_dynamic(settings, run) if chart == "dynamic" else None

    def reel() -> bytes:
        return explore_reel(run, learner, chart, mass, dynamic)

    with scoring:
        show_scoring(run)
    if view != OPENING_VIEW:  # which is on the page already
        play(cache.derived(settings, (learner, chart, mass), reel))
    with words("below"):
        next_step("Compare", "Compare it with other learners", _in_compare(learner))
        show_notes(run)
        show_guarantee()
        show_run_downloads(settings, run, reel, one_sentence(settings.workload, run.k, learner))


def _in_compare(learner: str) -> dict[str, str]:
    """The query with which Compare shows this learner beside those that it would show anyway."""
    if (others := link.names("learners")) is None:
        others = [*USUAL_LEARNERS, *custom_learners()]
    if learner in others:
        return link.carried()
    return link.carried() | {"learners": ",".join([learner, *others])}
