"""The experiments of the paper's appendix, with their published results."""

from dataclasses import dataclass, field, replace
from typing import Any

from learnmedian.core.options import Options
from learnmedian.learners.catalog import PAPER_LEARNERS
from learnmedian.workloads.catalog import WORKLOADS

ABOUT = (
    "Hebbar, Ge, Kumar and Panigrahi, *Learning-Augmented Algorithms for k-median via Online "
    "Learning*, NeurIPS 2025. `learnmedian reproduce` runs all of these. If a rounding opens "
    "fewer than k centers, the rest go on the oldest candidates, as in the authors' code."
)
"""Markdown that credits the experiments, and says how we run them."""

AUTHORS = Options(fill="oldest")
"""The settings of the authors' own code."""


@dataclass(frozen=True)
class Experiment:
    """One experiment of the paper's appendix, which is one panel of its plots.

    `family` is a key of `FAMILIES`, and `label` tells its cases apart, as in "k = 2". `kind` says
    what is measured: the final "ratio" of the three learners, the mass on the "origin", the
    fractional learner's "dynamic" ratio, or "timing". `parameters` go to the workload. Randomized
    rounding is averaged over `repeats` runs. `published` has the paper's final value for each
    curve.
    """

    family: str
    label: str
    kind: str
    workload: str
    k: int
    parameters: dict[str, Any] = field(default_factory=dict)
    seeds: tuple[int, ...] = tuple(range(10))
    repeats: int = 5
    published: dict[str, float] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The family and the label, which together are unique among the experiments."""
        return f"{self.family}, {self.label}"

    def quick(self) -> "Experiment":
        """A smaller version, whose results cannot be compared with the published ones."""
        defaults = {p.name: p.default for p in WORKLOADS[self.workload].parameters}
        rounds = (defaults | self.parameters)["rounds"]
        if self.kind == "timing":
            shorter = 20
        elif self.kind == "dynamic" and rounds < 300:
            shorter = rounds
        else:
            shorter = max(100, rounds // 10)
        parameters = self.parameters | {"rounds": shorter}
        return replace(self, parameters=parameters, seeds=self.seeds[:2], repeats=2, published={})


def _ratios(family: str, workload: str, figures: dict[int, tuple[float, ...]]) -> list[Experiment]:
    return [
        Experiment(
            family,
            f"k = {k}",
            "ratio",
            workload,
            k,
            published=dict(zip(PAPER_LEARNERS, values, strict=False)),
        )
        for k, values in figures.items()
    ]


def _dynamic(
    family: str, workload: str, k: int, published: float | None = None, **parameters: int
) -> Experiment:
    figures = {} if published is None else {"fractional": published}
    return Experiment(
        family, f"k = {k}", "dynamic", workload, k, parameters, (42,), published=figures
    )


FAMILIES = {
    "Uniform square": (
        "Each round shows ten of 400 random sites in a square. The ratio falls slowly towards 1."
    ),
    "Uniform rectangle": (
        "The same as the uniform square, but on a rectangle ten times as tall as it is wide."
    ),
    "Multiple clusters": (
        "Each round shows twenty points from k small clusters. Each cluster gets a center."
    ),
    "Hypersphere": (
        "There is one center, and the points lie on a sphere. The best place is the origin, "
        "which is shown once. Mass moves there, and faster in more dimensions."
    ),
    "Oscillating": (
        "Two clusters take ever longer turns; these are the authors' own points. For k = 3 our "
        "ratio ends above their 1.18. The learner first reduces each round to k medians, and the "
        "second cluster has two locally optimal choices. We take the cheaper choice. With the "
        "other one we get their 1.18."
    ),
    "Scale changes": (
        "The points move to ever more distant clusters. Until a unit of mass has followed, each "
        "round has a very large loss. This is the additive term of the bound."
    ),
    "Scale changes, long": (
        "The points visit four ever more distant clusters in 50,000 rounds, which is long enough "
        "for the additive term to fade."
    ),
    "Small drifts": (
        "A disc of points creeps to the right. The paper reports final ratios under 2. With a "
        "radius of 1, which it does not state, both roundings at k = 3 end above that."
    ),
    "Running time": (
        "After the reduction, the learner's time does not grow with the number of sites. The "
        "authors measured 2 to 3 seconds for each size, on their own machine."
    ),
}
"""What each family of experiments shows."""

# The published values were read off the plots of the authors' notebook, to within 0.01.
EXPERIMENTS = (
    *_ratios(
        "Uniform square",
        "uniform-square",
        {2: (1.06, 1.06, 1.11), 3: (1.08, 1.09, 1.16), 6: (1.13, 1.17, 1.20)},
    ),
    *_ratios("Uniform rectangle", "uniform-rectangle", {2: (), 3: (), 6: ()}),
    *_ratios(
        "Multiple clusters",
        "multiple-clusters",
        {
            4: (1.20, 1.19, 1.29),
            8: (1.28, 1.28, 1.29),
            12: (1.31, 1.32, 1.33),
            16: (1.40, 1.43, 1.41),
        },
    ),
    *(
        Experiment(
            "Hypersphere",
            f"d = {d}",
            "origin",
            "hypersphere",
            1,
            {"dimensions": d},
            published={"origin": mass},
        )
        for d, mass in ((2, 0.21), (8, 1.0))
    ),
    *(
        _dynamic("Oscillating", "oscillating", k, ratio)
        for k, ratio in enumerate((0.72, 1.15, 1.18, 1.30), 1)
    ),
    *(_dynamic("Scale changes", "scale-changes", k) for k in (1, 2, 3)),
    *(
        _dynamic("Scale changes, long", "scale-changes", k, clusters=4, rounds=50_000)
        for k in (2, 3)
    ),
    *_ratios("Small drifts", "small-drifts", {1: (), 2: (), 3: ()}),
    Experiment("Running time", "k = 5", "timing", "uniform-square", 5, {"rounds": 100}, (0,)),
)
