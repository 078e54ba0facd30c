"""The table of built-in workloads. A line here puts one in the pages, the CLI and the tests."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from numpy.random import Generator

from learnmedian.core.parameters import MAX_COORDINATES, MAX_K, MAX_ROUNDS, Parameter
from learnmedian.workloads import examples, lower_bounds, synthetic
from learnmedian.workloads.examples import crowds, vans
from learnmedian.workloads.scenarios.editing import set_rounds
from learnmedian.workloads.scenarios.presets import PRESETS
from learnmedian.workloads.scenarios.sampling import scenario_workload
from learnmedian.workloads.scenarios.schema import ROUNDS, Scenario
from learnmedian.workloads.workload import Workload

USUAL_K = 3
"""The k for a scenario or a table, if none is given."""


class Recipe(NamedTuple):
    """The catalogue entry of a built-in workload, which `build(k, random, **parameters)` makes.

    `group` is the workload's category, such as "paper" or "drift". `k_range` holds the least and
    the greatest k that it allows.
    """

    group: str
    summary: str
    build: Callable[..., Workload]
    default_k: int
    parameters: tuple[Parameter, ...] = ()
    k_range: tuple[int, int] = (1, MAX_K)


PAPER, REAL, DRIFT, HARD = "paper", "real data", "drift", "lower bound"


def rounds_parameter(default: int) -> Parameter:
    """The `rounds` parameter of a workload: T, the number of scored rounds after round 0."""
    return Parameter("rounds", default, "How many rounds are scored, after round 0.", 1, MAX_ROUNDS)


def _points(default: int) -> Parameter:
    return Parameter("points", default, "How many points a round shows.", 2, 10_000)


def scenario_recipe(scenario: Scenario, summary: str = "") -> Recipe:
    """The recipe of a scenario. Its one parameter, `rounds`, stretches it and so sets its speed."""
    text = (
        "How many rounds are scored. Each effect's start and end are scaled to fit, so fewer "
        "rounds make it faster. Seasons keep their period, and random walks their step."
    )
    rounds = replace(ROUNDS, default=scenario["rounds"], help=text)
    return Recipe(DRIFT, summary, partial(_stretched, scenario), USUAL_K, (rounds,))


def _stretched(scenario: Scenario, k: int, random: Generator, rounds: int) -> Workload:
    return scenario_workload(set_rounds(scenario, rounds), random)


_SITES = Parameter("sites", 400, "How many places there are for rounds to draw from.", 3, 100_000)
_UNIFORM = (rounds_parameter(1000), _SITES, _points(10))
_GROWTH = Parameter(
    "growth", 3, "With the value b, the points switch sides in rounds b, b², b³ and so on.", 2, 10
)
_TURNS = (rounds_parameter(242), _points(10), _GROWTH)
_APART = Parameter("distance", 1000.0, "How far apart the clusters are (Δ).", 4, 1_000_000)
_HEIGHT = Parameter("height", 10.0, "The rectangle's height. Its width is 1.", 0.01, 100)
_CLUSTERS = (
    rounds_parameter(1000),
    _SITES,
    _points(20),
    Parameter("clusters", 0, "How many clusters there are. 0 means as many as k.", 0, MAX_K),
    Parameter("radius", 0.05, "Each cluster's radius.", 0.001, 1),
)
_SPHERE = (
    rounds_parameter(2000),
    _SITES,
    _points(10),
    Parameter("dimensions", 2, "How many coordinates a point has.", 2, MAX_COORDINATES),
    Parameter("reveal", 100, "The one round that shows the origin.", 0, MAX_ROUNDS),
)
_SCALES = (*_TURNS, Parameter("clusters", 5, "How many clusters there are.", 2, 8))
_DRIFTS = (
    rounds_parameter(250),
    _points(5),
    Parameter("drift", 0.02, "How far the disc moves in a round.", 0, 10),
    Parameter("radius", 1.0, "The disc's radius.", 0.01, 100),
)
_DAYS = Parameter("days", 1, "Days in a round.", 1, 60)
_HOURS = Parameter("hours", 6, "Hours in a round.", 1, 48)
_FLIGHTS = (replace(_HOURS, default=1), Parameter("weeks", 8, "How many weeks to show.", 1, 8))
_ADVERSARY = (
    rounds_parameter(200),
    _APART,
    Parameter(
        "shows",
        "one-cluster",
        "Whether a round shows one cluster, or k pairs of points as in the paper. The paper's "
        "version forces a lower ratio.",
        choices=("one-cluster", "k-pairs"),
    ),
    Parameter(
        "against",
        "deterministic",
        "The learner, at its default settings, whose centers the adversary watches.",
        choices=("deterministic", "leader", "previous", "frozen"),
    ),
)
_LEAVES = Parameter("leaves", 30, "Leaves on each star.", 3, 100)
_STARS = (rounds_parameter(400), _LEAVES, replace(_APART, default=20.0))
_UNSEEN = (Parameter("extra", 0, "Each cluster has 2k points, plus this many.", 0, 50), _APART)
_TREE = (
    Parameter("growth", 3, "λ: each phase is this many times as long as the last.", 3, 4),
    Parameter("repeats", 1, "Multiplies the length of every phase.", 1, 10),
)

WORKLOADS = {
    "crowds": Recipe(
        "example", "Ice-cream vans must first find a town's crowds.", crowds, 3, k_range=(1, 8)
    ),
    "vans": Recipe(
        "example", "Ice-cream vans serve a town whose crowds move.", vans, 3, k_range=(1, 8)
    ),
    "uniform-square": Recipe(
        PAPER, "Points drawn evenly from a square.", synthetic.uniform_box, 6, _UNIFORM
    ),
    "uniform-rectangle": Recipe(
        PAPER,
        "Points drawn evenly from a tall rectangle.",
        synthetic.uniform_box,
        3,
        (*_UNIFORM, _HEIGHT),
    ),
    "multiple-clusters": Recipe(
        PAPER,
        "Points drawn from small clusters that stay put.",
        synthetic.multiple_clusters,
        4,
        _CLUSTERS,
    ),
    "hypersphere": Recipe(
        PAPER,
        "Points on a sphere, whose middle is shown only once.",
        synthetic.hypersphere,
        1,
        _SPHERE,
    ),
    "oscillating": Recipe(
        PAPER, "Two clusters take ever longer turns.", synthetic.oscillating, 2, _TURNS
    ),
    "scale-changes": Recipe(
        PAPER, "The points move to ever more distant clusters.", synthetic.scale_changes, 2, _SCALES
    ),
    "small-drifts": Recipe(
        PAPER, "A disc of points creeps to the right.", synthetic.small_drifts, 3, _DRIFTS
    ),
    "birds": Recipe(
        REAL, "Ten species of bird migrate through a year.", examples.birds, 3, (_DAYS,)
    ),
    "earthquakes": Recipe(
        REAL, "A week of earthquakes around the world.", examples.earthquakes, 5, (_HOURS,)
    ),
    "flights": Recipe(
        REAL,
        "Departures from US airports rise and fall with the day.",
        examples.flights,
        5,
        _FLIGHTS,
    ),
    **{name: scenario_recipe(scenario, summary) for name, (summary, scenario) in PRESETS.items()},
    "adversary": Recipe(
        HARD,
        "An adversary always shows the cluster that has no center.",
        lower_bounds.adversary,
        3,
        _ADVERSARY,
        (1, 20),
    ),
    "stars": Recipe(
        HARD,
        "Stars whose hubs, the best centers, appear last.",
        lower_bounds.stars,
        3,
        _STARS,
        (1, 20),
    ),
    "unseen-clusters": Recipe(
        HARD,
        "Every round shows a cluster never seen before.",
        lower_bounds.unseen_clusters,
        6,
        _UNSEEN,
        (2, 20),
    ),
    "leader-trap": Recipe(
        HARD,
        "A tree on which following an approximate leader fails.",
        lower_bounds.leader_trap,
        1,
        _TREE,
        (1, 1),
    ),
}
