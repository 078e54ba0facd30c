"""The last lesson of the course: the paper's theorem as three factors, each measured on one run.

Write L for a learner's summed loss and L* for that of the best fixed centers. Write C, Y and B for
the summed costs on the weighted medians R_t of its centers, its mass and the best fixed centers.
Then L / L* = ((L / L*) / (C / B)) × (Y / B) × (C / Y): the reduction, the descent and the rounding.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from learnmedian.core.base import Floats
from learnmedian.core.problem import Problem
from learnmedian.display.figures import layers, maps, style, timelines
from learnmedian.display.figures.frames import RATIO_TIP, run_frames
from learnmedian.display.figures.plane import Plane
from learnmedian.display.player.reel import INK, WHOLE, Column, Panel, Score, pack
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import LearnerSpec
from learnmedian.learners.paper.reduction import reduce_round
from learnmedian.lessons.figures import log_spaced_rounds, log_time
from learnmedian.lessons.lesson import GetRun, Shown, figure_height
from learnmedian.solver.fractional import assign_fractionally
from learnmedian.workloads.synthetic import in_disc
from learnmedian.workloads.workload import Workload

K, ROUNDS, LEARNER = 3, 300, "deterministic"
DESCENT_FACTOR = 84
"""From the proof of the paper's lemma on phases. It holds against centers among the candidates."""

_REASONS = (
    "**1. Reduction.** Moving points onto their medians changes a round's loss by about 1 at "
    "most. So what is good on the medians is good on the points. *Proved:* with a ratio of $r$ "
    "on the medians, this factor is at most $4 + 2/r$.",
    "**2. Descent.** In any round where the mass pays clearly more than the rings would, the "
    "pull brings it nearer to them. There is only so much way to go, so such rounds get rare. "
    f"*Proved:* in the long run at most {DESCENT_FACTOR}, and not 1, since mass can only go to "
    "sites already seen.",
    "**3. Rounding.** A site is dropped only if a center is within a few times its distance to "
    "the mass. *Proved:* at most $4k + 5$ times. At random it is 17 for any $k$: the same "
    "here, and far less if $k$ is large.",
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
    """A map, and for each factor its reason and a chart of it as measured and as proved."""
    run = three_towns()
    factors, rounds = measure_factors(run), np.arange(1, run.length + 1)
    stops = log_spaced_rounds(run)  # most of the learning is in the first rounds
    charts: dict[str, tuple[str, Floats | float]] = {
        "reduction": (
            "1. The ratio on the points ÷ that on the medians",
            4 + 2 / (factors.descent * factors.rounding),
        ),
        "descent": ("2. The mass's cost on the medians ÷ that of the rings", DESCENT_FACTOR),
        "rounding": ("3. The centers' cost on the medians ÷ that of the mass", 4 * K + 5),
    }
    plane, colour = Plane(run.workload, margin=0.15), style.look_of(LEARNER).colour
    shown = maps.unnumbered(maps.frames_of(run, plane, stops, LEARNER))
    towns = maps.as_tile(plane.figure(0), 0, "Rings are the best fixed centers", "")
    towns.add(layers.heat(shown, K), layers.best(shown, 26), layers.centers(shown, colour, 15))
    panels = []
    for (name, (title, proved)), measured in zip(charts.items(), factors, strict=True):
        figure = timelines.time_axis(run.length, "factor, log scale")
        limit = np.column_stack([rounds, np.broadcast_to(proved, run.length)])
        meta = None if name == "reduction" else WHOLE  # that limit depends on the run
        figure.add_trace(style.lines("proved", INK, limit, 1.5, "dash", meta=meta))
        curve = np.column_stack([rounds, measured])
        figure.add_trace(style.lines("measured", colour, curve, 3))
        figure.update_yaxes(type="log", range=[-0.3, 2.1], tickvals=[1, 2, 5, 10, 20, 50, 100])
        figure.update_layout(margin_r=14)
        log_time(figure, run)
        panels.append(Panel(name, title, figure, timeline=True).unfold())
    frames = run_frames(run, LEARNER, stops)
    ratio = [f"{each:.2f}" for each in run.ratio[LEARNER][stops - 1]]
    frames.captions, frames.scores = (
        (),
        [
            Score("ratio so far", ratio, RATIO_TIP),
            *(
                Score(name, [f"{sign} {each:.2f}" for each in values[stops - 1]])
                for name, sign, values in zip(charts, "=××", factors, strict=True)
            ),
        ],
    )
    frames.speed = 5
    columns = [Column([towns]), Column(panels, across=3, grow=2.7)]
    height = figure_height(26)
    return Shown(pack(columns, frames, scene="theorem", height=height), columns=_REASONS)
