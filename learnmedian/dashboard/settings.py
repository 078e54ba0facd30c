"""The settings that follow a visitor from page to page, read from the link."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from learnmedian._base import MAX_K, MAX_ROUNDS, MAX_SEED
from learnmedian.choices import FILLS, OBJECTIVES, THRESHOLDS
from learnmedian.dashboard import link
from learnmedian.online.catalog import PAPER_LEARNERS
from learnmedian.problem import (
    HIGHEST_PRICE,
    MOST_CANDIDATES,
    STEP_SIZES,
    Options,
    parse_period,
)
from learnmedian.workloads.catalog import WORKLOADS
from learnmedian.workloads.parameters import Parameter
from learnmedian.workloads.scenario import from_link

TABLE, SCENARIO = "table", "scenario"
"""The names of the visitor's own two workloads."""
BLANK = "blank"
"""In a link with no workload, the number of rounds of a Drift lab that has nothing in it yet."""
EXAMPLE = "vans"
"""The workload of Explore and Inside a round, when they are opened with no settings at all."""
UPLOAD = "upload"
"""The session keeps the visitor's file under this name, and its workload under `TABLE`."""


class _Period(Parameter):
    def parse(self, text: str) -> str:
        return str(parse_period(text)).lower()


WORKLOAD = Parameter(
    "workload",
    "uniform-square",
    "The stream of point sets that the learner is shown.",
    choices=(*WORKLOADS, SCENARIO, TABLE),
)
SEED = Parameter(
    "seed", 0, "Another seed draws other points and other random choices.", 0, MAX_SEED
)
LEARNER = Parameter(
    "learner",
    "paper",
    "The paper's learner, or our adaptive one, which follows drift faster.",
    choices=("paper", "adaptive"),
)
ROUNDING = Parameter(
    "rounding",
    "deterministic",
    "How the paper's learner turns its mass into k centers. Fractional plays the mass itself.",
    choices=PAPER_LEARNERS,
)
STEP_SIZE = Parameter(
    "step_size",
    1.0,
    "Multiplies the paper's step: larger reacts faster and wobbles more.",
    *STEP_SIZES,
)
CAP = Parameter(
    "cap", "off", "Keep each mass at most 1, as the paper's analysis does.", choices=("off", "on")
)
THRESHOLD = Parameter(
    "thresholds",
    "search",
    "Search for the smallest rounding threshold that works, or use the proved one.",
    choices=THRESHOLDS,
)
FILL = Parameter(
    "fill",
    Options.fill,
    "A rounding may open fewer than k centers. The rest go where they help most (greedy, which is "
    "our rule), on the oldest candidates (the authors' rule), or nowhere.",
    choices=FILLS,
)
CANDIDATES = Parameter(
    "max_candidates",
    Options.max_candidates,
    "Past this many candidates, the lightest are retired.",
    MAX_K,
    MOST_CANDIDATES,
)
OBJECTIVE = Parameter(
    "objective",
    Options.objective,
    "The paper's ratio divides each round's cost by its own optimum, so that all rounds have the "
    "same say. The total adds up the distance, as someone who pays by the kilometre would.",
    choices=OBJECTIVES,
)
MOVE_COST = Parameter(
    "move_cost",
    Options.move_cost,
    "The price of moving a center. At 10, moving it a kilometre costs as much as ten points that "
    "each go a kilometre. All scores include it, and the adaptive learner weighs it.",
    0,
    HIGHEST_PRICE,
)
PERIOD = _Period(
    "period",
    "auto",
    "After how many rounds the points recur, for the adaptive learner. Type a number, such as 24 "
    "for a day of hourly rounds. With auto it finds out, and with none it does not look.",
)
SHAPE_NAMES = tuple({each.name for recipe in WORKLOADS.values() for each in recipe.parameters})


@dataclass(frozen=True)
class Settings:
    """All that decides a run. `shape` holds the workload's parameters that were changed."""

    workload: str
    k: int
    seed: int = 0
    shape: tuple[tuple[str, Any], ...] = ()
    options: Options = field(default_factory=Options)
    scenario: str = ""

    def with_options(self, **options: Any) -> "Settings":
        """The same, but for some options."""
        return replace(self, options=replace(self.options, **options))

    def as_link(self) -> dict[str, str]:
        """The link that opens this workload."""
        own = {"workload": self.workload, "k": self.k, "seed": self.seed or None}
        return link.changed({}, **own, **dict(self.shape), scenario=self.scenario or None)


def k_parameter(workload: str) -> Parameter:
    """k, with the default and the range that the workload gives it."""
    recipe = WORKLOADS.get(workload)
    default, span = (recipe.default_k, recipe.k_range) if recipe else (3, (1, MAX_K))
    return Parameter("k", default, "How many centers the learner may place.", *span)


def round_parameter(length: int = MAX_ROUNDS, default: int = 1) -> Parameter:
    """The current round of a run of this length."""
    return Parameter("round", min(default, length), "The round to look at.", 1, length)


def read_settings() -> Settings:
    """The settings of the link. Each bad one falls back, with a notice."""
    name, scenario = link.get(WORKLOAD), ""
    try:
        if name == TABLE and UPLOAD not in st.session_state:
            raise ValueError(
                "An uploaded table stays in its browser tab, until that is reloaded or cut off for "
                "two minutes. Load it again in Your data."
            )
        if name == SCENARIO:
            from_link(scenario := link.text("scenario") or "")
    except ValueError as error:
        name, scenario = WORKLOAD.default, ""
        link.reject("workload", f"{error} Using {name} instead.")
    parameters = WORKLOADS[name].parameters if name in WORKLOADS else ()
    shape = tuple((p.name, value) for p in parameters if (value := link.get(p)) != p.default)
    options = Options(
        link.get(STEP_SIZE),
        link.get(CAP) == "on",
        link.get(THRESHOLD),
        link.get(CANDIDATES),
        fill=link.get(FILL),
        objective=link.get(OBJECTIVE),
        period=parse_period(link.get(PERIOD)),
        move_cost=link.get(MOVE_COST),
    )
    return Settings(name, link.get(k_parameter(name)), link.get(SEED), shape, options, scenario)


def choose_workload(name: str, **more: object) -> None:
    """Change the workload. Its shape and the round start afresh, and k stays if it can."""
    k = link.text("k")
    try:
        k_parameter(name).parse(k or "")
    except ValueError:
        k = None
    link.put(**dict.fromkeys([*SHAPE_NAMES, "round", BLANK]) | {"workload": name, "k": k} | more)
