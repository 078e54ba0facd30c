"""The settings that follow a visitor from page to page, read from the URL."""

import argparse
import sys
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from learnmedian.core.options import OPTIONS, Options
from learnmedian.core.parameters import MAX_K, MAX_ROUNDS, MAX_SEED, Parameter
from learnmedian.dashboard.state import link
from learnmedian.evaluation.settings import SCENARIO, TABLE, Settings
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.learners.files import LearnerFile
from learnmedian.learners.plugins import load_learners
from learnmedian.lessons import CHOICES, POSITION
from learnmedian.workloads.catalog import USUAL_K, WORKLOADS
from learnmedian.workloads.scenarios.editing import set_rounds
from learnmedian.workloads.scenarios.schema import ROUNDS, from_link, to_link

BLANK = "blank"
"""The query parameter with an empty Drift lab's number of rounds, in a URL with no workload."""
STRETCH = "scenario_rounds"
"""The setting that fits the visitor's scenario into other rounds, without editing it."""
UPLOAD = "upload"
"""The session keeps the visitor's file under this name, and its workload under `TABLE`.

It is also the query parameter in `upload=own`, which says that the visitor has loaded a table.
"""
LESSON_SETTINGS = (
    *(*CHOICES, POSITION, "rings", "best", "game_seed", "board", "board_k", "board_round"),
    *(f"catch_{n}" for n in ("k", "step", "forgetting", "rounding", "speed", "strays", "clusters")),
    *("idea", "masses", "packed", "theta", "moves"),
)
"""The query parameters that belong to one lesson. All but the first two are set by the browser."""


WORKLOAD = Parameter(
    "workload",
    "uniform-square",
    "The stream of point sets that the learner is shown.",
    choices=(*WORKLOADS, SCENARIO, TABLE),
)
SEED = Parameter(
    "seed",
    0,
    "The random seed, which fixes the generated points and the learner's random choices.",
    0,
    MAX_SEED,
)
LINK_OPTIONS = {name: each.parameter for name, each in OPTIONS.items() if not each.is_for_lessons}
# At least the largest k, so that no change of k can make it invalid.
LINK_OPTIONS["max_candidates"] = replace(LINK_OPTIONS["max_candidates"], low=MAX_K)
SHAPE_NAMES = tuple({each.name for recipe in WORKLOADS.values() for each in recipe.parameters})


def k_parameter(workload: str) -> Parameter:
    """The `Parameter` for k, with the default and the range that the named workload gives it."""
    recipe = WORKLOADS.get(workload)
    default, span = (recipe.default_k, recipe.k_range) if recipe else (USUAL_K, (1, MAX_K))
    return Parameter("k", default, "How many centers the learner may place.", *span)


def read_k(workload: str) -> int:
    """The k in the URL, for a page that shows this workload whichever one the URL names."""
    k: int = link.get(parameter := k_parameter(workload))
    with suppress(ValueError):
        parameter.parse(link.text("k") or "")
        link.withdraw("k")  # it may be out of range for the URL's workload
    return k


def round_parameter(length: int = MAX_ROUNDS, default: int = 1) -> Parameter:
    """The `Parameter` for the current round, from 1 to `length`."""
    return Parameter("round", min(default, length), "The round to look at.", 1, length)


def read_settings() -> Settings:
    """The `Settings` in the URL. A bad value falls back to its default, with a notice."""
    name, scenario = link.get(WORKLOAD), ""
    try:
        if name == TABLE and UPLOAD not in st.session_state:
            raise ValueError(
                "An uploaded table is lost when its browser tab is reloaded, or is disconnected "
                "for two minutes. Load the table again on the page Your data."
            )
        if name == SCENARIO:
            own = from_link(scenario := link.text("scenario") or "")
            rounds = link.get(replace(ROUNDS, name=STRETCH, default=own["rounds"]))
            if rounds != own["rounds"]:
                scenario = to_link(set_rounds(own, rounds))
    except ValueError as error:
        name, scenario = WORKLOAD.default, ""
        link.reject("workload", f"{error} Using {name} instead.")
    parameters = WORKLOADS[name].parameters if name in WORKLOADS else ()
    shape = tuple((p.name, value) for p in parameters if (value := link.get(p)) != p.default)
    options = Options(**{name: link.get(each) for name, each in LINK_OPTIONS.items()})
    return Settings(name, link.get(k_parameter(name)), link.get(SEED), shape, options, scenario)


def choose_workload(name: str, **more: object) -> None:
    """Set the workload in the URL, and reset its parameters and the round.

    k stays if it is valid for the new workload. `more` has other query parameters to set.
    """
    k = link.text("k")
    try:
        k_parameter(name).parse(k or "")
    except ValueError:
        k = None
    link.put(
        **dict.fromkeys([*SHAPE_NAMES, "round", BLANK, STRETCH]) | {"workload": name, "k": k} | more
    )


@st.cache_resource(show_spinner="Loading your learners…")
def custom_learners() -> dict[str, LearnerFile]:
    """The learners given as `streamlit run app.py -- --learner mine.py:Mine`, by name.

    Loading one runs its code, so only the server's command line can name them.
    """
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--learner", action="append", default=[])
    return load_learners(parser.parse_known_args(sys.argv[1:])[0].learner)


def custom_addresses() -> dict[str, str]:
    """Where each custom learner was loaded from, by name."""
    return {name: plugin.address for name, plugin in custom_learners().items()}


def spec_of(name: str, seed: int = 0) -> LearnerSpec:
    """The spec of a built-in learner, or of one of the server's custom learners."""
    return LearnerSpec(name, seed, custom_learners().get(name))
