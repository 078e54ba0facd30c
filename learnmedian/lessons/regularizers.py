"""The lesson on the growing dimension: the paper's regularizer beside the two usual ones."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.options import Options
from learnmedian.display.figures import maps, style, timelines
from learnmedian.display.figures.frames import RATIO_TIP, run_frames, shown_rounds, times
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import Score
from learnmedian.evaluation.loop import track_learners
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.lessons.figures import STEPS, STEPS_TRIED, at_step, unfolding_reel
from learnmedian.lessons.lesson import GetRun, Shown
from learnmedian.lessons.simplex import NAMES, path_of, triangle
from learnmedian.workloads.synthetic import in_disc
from learnmedian.workloads.workload import Workload

THIRD_SITE, MANY_SITES = "a third site", "many sites"
LEADS = {
    THIRD_SITE: "All three start on the segment from A to B. When C arrives, the squared norm and "
    "hyperbolic entropy leave that edge. Negative entropy multiplies each mass by a factor, and C "
    "has a mass of 0, so it can only slide along the old edge.",
    MANY_SITES: "The rounds take turns between two towns, and each brings a new site. The squared "
    "norm adds the same amount to every site of a town, so the more sites there are, the more mass "
    "one round moves. At the paper's step size, all its mass ends up in the wrong town in every "
    "round.",
    "a drifting disc": "These points drift, so the good sites are always new ones. Negative "
    "entropy cannot reach them at any step size.",
    "steady clusters": "These points stay in four clusters. At their best step sizes, the squared "
    "norm and hyperbolic entropy end within 2% of each other, here and on the drifting disc.",
}
"""For each choice of the lesson's first control, what its figure shows."""

_FORMULAS = (
    "**Hyperbolic entropy**, the paper's  \n"
    r"$x = \sinh\big(\operatorname{arcsinh}(d \cdot y) + g\big) / d$",
    "**Squared norm**  \n$x = y + g$",
    "**Negative entropy**  \n$x = y \\cdot e^{g}$",
)
_SYMBOLS = (
    r"A step takes a site's mass from $y$ to $x$. Here $g$ is minus the subgradient times the "
    "learning rate, and $d$ is the number of sites. The projection then restores a total of $k$."
)
_LEARNER = [LearnerSpec("fractional")]


def three_regularizers(get_run: GetRun, example: str, step: str) -> Shown:
    """The figure for an `example` of `LEADS`, at a `step` of `STEPS`."""
    if example == THIRD_SITE:
        steps = _steps(step, lambda name, size: path_of(name, size).cost)
        shown = triangle(steps)
    else:
        if example == MANY_SITES:
            steps = _steps(step, lambda name, size: turns(name, size).ratio["fractional"][-1])
            runs = {name: turns(name, size) for name, size in steps.items()}
        else:
            runs = {name: get_run(at_step(example, step, name), ["fractional"]) for name in NAMES}
        shown, steps = (
            _race(runs, example == MANY_SITES),
            {n: r.options.step_size for n, r in runs.items()},
        )
    sizes = ", ".join(f"{size:g} for {NAMES[name]}" for name, size in steps.items())
    caption = f"{_SYMBOLS} The step sizes are {sizes}."
    return replace(shown, lead=LEADS[example], columns=_FORMULAS, caption=caption)


@cache
def turns(regularizer: str, step_size: float) -> Run:
    """A run with k = 1, whose rounds take turns between two towns, and never repeat a point."""
    if (regularizer, step_size) == ("hyperbolic", 1.0):
        random = np.random.default_rng(0)
        rounds = [in_disc(random, 5) + np.array([12 * (t % 2), 0]) for t in range(201)]
        workload = Workload.from_rounds(rounds)
        return Run.of(workload, workload.problem(1), _LEARNER)
    usual = turns("hyperbolic", 1.0)  # all regularizers share its optima
    problem = usual.workload.problem(1, Options(regularizer=regularizer, step_size=step_size))
    return replace(
        usual, problem=problem, records=track_learners(usual.workload, problem, _LEARNER)
    )


def moved_across(run: Run) -> Floats:
    """(T,), the mass that each round of `turns` moves from one town to the other."""
    mass = run.tracks["fractional"].mass
    assert mass is not None
    in_the_east: Floats = mass @ (run.workload.sites[:, 0] > 6)
    return np.abs(np.diff(in_the_east))


def _steps(step: str, loss: Callable[[str, float], float]) -> dict[str, float]:
    """Each regularizer's step size: the paper's, or the one with the least `loss`."""
    tried = (1.0,) if step == STEPS[0] else STEPS_TRIED
    return {n: min(tried, key=lambda size: (round(loss(n, size), 9), size != 1)) for n in NAMES}


def _race(runs: Mapping[str, Run], with_moves: bool) -> Shown:
    """A map for each regularizer's run, and a chart of the mass that they move or of the ratio."""
    first = runs["hyperbolic"]
    plane, rounds = Plane(first.workload), shown_rounds(first)
    frames, tiles = run_frames(first), []
    frames.scores = scores = list[Score]()
    for place, (name, result) in enumerate(runs.items()):
        title, colour = f"{NAMES[name]}, step {result.options.step_size:g}", style.GROUPS[place]
        shown = maps.frames_of(result, plane, rounds, "fractional")
        tile = maps.as_tile(plane.figure(0), place, title, colour)
        tiles.append(tile.add(*maps.learner_layers(shown, colour, result.k, "heat", is_small=True)))
        ratios = times(result.ratio["fractional"])
        scores.append(Score("ratio so far", ratios, RATIO_TIP, tile.name))
    if with_moves:
        title = "The mass that one round moves to the other town. Each round adds a site"
        chart = timelines.timeline(first, "moved", title, "mass")
        curves = {NAMES[name]: moved_across(run) for name, run in runs.items()}
    else:
        chart = timelines.timeline(first, "ratio", style.CHARTS["ratio"], "ratio")
        curves = {NAMES[name]: run.ratio["fractional"] for name, run in runs.items()}
    timelines.add_groups(chart.figure, rounds, curves)
    if not with_moves:
        timelines.add_benchmark(chart.figure, 1)
    key = {"points": "this round's points", "best": style.HINDSIGHT, "heat": "mass"}
    charts = [timelines.label_curves(chart)]
    return Shown(unfolding_reel(first, maps.tiled(tiles, key), charts, frames))
