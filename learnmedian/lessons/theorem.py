"""The last lesson of the course: the paper's theorem as three factors, each measured on one run.

Write L for a learner's summed loss and L* for that of the best fixed centers. Write C, Y and B for
the summed costs on the weighted medians R_t of its centers, its mass and the best fixed centers.
Then L / L* = (Y / B) × (C / Y) × ((L / L*) / (C / B)): the descent, the rounding and the reduction.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from learnmedian.core.base import Floats
from learnmedian.core.problem import Problem
from learnmedian.display.figures import layers, maps, style
from learnmedian.display.figures.frames import RATIO_TIP, run_frames
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import INK, Column, Layer, Panel, Score, pack
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.learners.paper.reduction import reduce_round
from learnmedian.lessons.figures import log_spaced_rounds
from learnmedian.lessons.lesson import GetRun, Shown, figure_height
from learnmedian.solver.fractional import assign_fractionally
from learnmedian.workloads.synthetic import in_disc
from learnmedian.workloads.workload import Workload

K, ROUNDS, LEARNER = 3, 300, "deterministic"
DESCENT_FACTOR = 84
"""From the proof of the paper's lemma on phases. It holds against centers among the candidates."""

_REASONS = (
    "**Descent** (lessons 6, 7 and 10). The fractional solution costs at most as much as the "
    "comparator of lesson 10, plus the regret. The regret grows more slowly than $T$, so in a "
    "long run it hardly affects the ratio. *Proved:* the comparator costs at most "
    f"{DESCENT_FACTOR} times as much as the best fixed centers.",
    "**Rounding** (lesson 8). Every candidate has a center within $2k + 2$ times its fractional "
    "cost. A point that is no candidate needs about twice that factor. *Proved:* a factor of at "
    "most $4k + 5$ (our correction of the paper's $4k + 3$). Randomized rounding has 17 for every "
    "$k$, which is the same at $k = 3$ and far better for a large $k$.",
    "**Reduction** (lesson 6). Moving the points onto their medians changes any loss by at most "
    "about 1, and every loss is at least 1. So centers that are good for the medians are good for "
    "the points. *Proved:* a factor of at most $4 + 2/r$, where $r$ is the height of the third "
    "bar.",
)
_TOTALS = (
    "best fixed<br>centers, on<br>the medians",
    "learner's<br>mass, on<br>the medians",
    "learner's<br>centers, on<br>the medians",
    "learner's<br>centers, on<br>the points",
)


class Factors(NamedTuple):
    """The three factors after each round. Their product is the cumulative ratio."""

    reduction: Floats
    descent: Floats
    rounding: Floats


@cache
def three_towns() -> Run:
    """A steady run whose round 0 misleads: it shows only one of the three towns."""
    random = np.random.default_rng(0)
    towns = [in_disc(random, 12) + middle for middle in np.array([(0, 0), (7, 0), (3, 6)])]
    rounds = [np.vstack([random.permutation(town)[:4] for town in towns]) for _ in range(ROUNDS)]
    workload = Workload.from_rounds([towns[0], *rounds])
    return Run.of(workload, Problem(K, workload.metric), [LearnerSpec(LEARNER)])


def measure_factors(run: Run) -> Factors:
    """Split the cumulative ratio of the run's `LEARNER` into the three factors."""
    metric, sites, mass = run.workload.metric, run.workload.sites, run.tracks[LEARNER].mass
    assert mass is not None
    costs = []
    for i, (round_, played) in enumerate(
        zip(run.workload.rounds[1:], run.centers[LEARNER], strict=True)
    ):
        medians = reduce_round(round_, run.problem).medians
        lengths = metric.pairwise(medians.points, sites)
        fractional = medians.weights @ assign_fractionally(lengths, mass[[i]].toarray()[0])[0]
        best = medians.cost(sites[run.hindsight.centers], metric)
        costs.append((medians.cost(played, metric), fractional, best))
    centers, fractional, best = np.array(costs).cumsum(axis=0).T
    return Factors(run.ratio[LEARNER] / (centers / best), fractional / best, centers / fractional)


def three_factors(get_run: GetRun) -> Shown:
    """A map, and one chart in which the three factors lead from 1 to the cumulative ratio."""
    run = three_towns()
    stops = log_spaced_rounds(run)  # most of the learning is in the first rounds
    reduction, descent, rounding = (each[stops - 1] for each in measure_factors(run))
    plane, colour = Plane(run.workload, margin=0.15), style.look_of(LEARNER).colour
    shown = maps.unnumbered(maps.frames_of(run, plane, stops, LEARNER))
    towns = maps.as_tile(plane.figure(0), 0, "The rings are the best fixed centers", "")
    towns.add(layers.heat(shown, K), layers.best(shown, 30), layers.centers(shown, colour, 17))
    factors = {"descent": descent, "rounding": rounding, "reduction": reduction}
    frames = run_frames(run, LEARNER, stops)
    frames.captions, frames.start, frames.speed = (), 8, 5
    frames.scores = [
        Score("ratio so far", [f"{each:.2f}" for each in run.ratio[LEARNER][stops - 1]], RATIO_TIP),
        *(
            Score(name, [f"{sign} {each:.2f}" for each in values])
            for (name, values), sign in zip(factors.items(), "=××", strict=True)
        ),
    ]
    columns = [Column([towns]), Column([_staircase(factors, colour)], grow=1.9)]
    return Shown(pack(columns, frames, scene="theorem", height=figure_height(23)), columns=_REASONS)


def _staircase(factors: dict[str, Floats], colour: str) -> Panel:
    """Four bars, each of which is the one before times a factor. The last is the ratio."""
    heights = np.cumprod([np.ones_like(factors["descent"]), *factors.values()], axis=0).T
    figure, top = (
        style.new_figure("whose cost", "cost ÷ that of the best fixed centers"),
        1.3 * heights.max(),
    )
    figure.update_layout(showlegend=False, margin_b=44, xaxis_title_text="")
    figure.update_xaxes(tickvals=np.arange(4), ticktext=_TOTALS, range=[-0.4, 3.4], showgrid=False)
    figure.update_yaxes(range=[0, top]).update_xaxes(tickangle=0)
    bars = go.Bar(uid="totals", width=0.34, marker_color=[style.MUTED, style.MASS, colour, colour])
    bars.update(texttemplate="%{y:.2f}", textposition="outside", hoverinfo="skip", textfont_size=14)
    panel = Panel(
        "factors", "Three factors lead from the best fixed centers to the learner", figure
    )
    panel.add(Layer(bars, {"x": [np.arange(4)], "y": list(heights)}))
    steps = np.array([[0.2, 0.8, np.nan]]) + np.arange(3)[:, None]
    ways = [np.column_stack([steps.ravel(), each[[0, 1, 1, 1, 2, 2, 2, 3, 3]]]) for each in heights]
    panel.add(layers.moving(style.lines("", INK, width=1.5, dash="dot"), ways))
    proved = (f"{DESCENT_FACTOR}", "4k + 5", "4 + 2/r")
    for place, ((name, values), limit) in enumerate(zip(factors.items(), proved, strict=True)):
        words = f"{name}<br><b>× %{{text:.2f}}</b><br>limit {limit}"
        label = go.Scatter(
            uid=name, mode="text", texttemplate=words, textfont_size=14, hoverinfo="skip"
        )
        panel.add(
            layers.moving(label, [np.array([[place + 0.5, 0.9 * top]])], text=list(values[:, None]))
        )
    return panel
