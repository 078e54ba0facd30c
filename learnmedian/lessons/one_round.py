"""The lesson that goes through one round, with the pictures of Inside a round and plainer words."""

import numpy as np

from learnmedian.core.base import sum_by
from learnmedian.display.figures import layers, style
from learnmedian.display.figures.inside import STAGE_LABELS, STAGES
from learnmedian.display.figures.inside.scene import Scene
from learnmedian.display.figures.inside.stages import add_medians
from learnmedian.display.figures.layers import MapFrame
from learnmedian.display.figures.plane import Plane
from learnmedian.display.front_page import INSIDE_EXAMPLE
from learnmedian.display.player.reel import Panel
from learnmedian.evaluation.round_detail import open_round
from learnmedian.evaluation.settings import Settings
from learnmedian.learners.catalog import PAPER_LEARNERS
from learnmedian.lessons.boards import YOU, hands_on, labelled_bars, your_centers
from learnmedian.lessons.lesson import GetRun, PageLink, Shown, figure_height

VANS, ROUND = Settings(INSIDE_EXAMPLE, 3), 17
"""In this round a center follows the crowd that has moved to the beach."""

LEADS = {
    "commit": "The paper's learner holds 3 units of mass (the heat), and has rounded them to 3 "
    "centers. It has not seen this round's points yet.",
    "pay": "The points arrive, and each pays its distance to the nearest center. In the remaining "
    "stages, the learner works out where mass would have been of more use.",
    "reduce": "The learner solves k-median for this round alone, as you did in lesson 1, and lets "
    "those 3 **medians** stand in for their points. So even a huge round adds only 3 sites to "
    "keep mass on. Is that safe? Drag your centers anywhere. Moving a point onto its median "
    "changes its cost by at most the distance moved. Those distances add up to about the round's "
    "optimum, so the loss changes by at most about 1.",
    "assign": "Each median collects one whole unit of mass, nearest first, and pays its mean "
    "distance to that unit, which is its **fractional cost**. Press play to watch the circles "
    "grow until each holds a unit.",
    "subgradient": "A **candidate** is a site that has been a median. More mass on a candidate "
    "inside a circle would have replaced mass on the rim, and so saved distance. That saving, "
    "times the median's weight, is the **pull**, which the heat shows. The **subgradient** is "
    "minus the pull.",
    "mirror": "Each dot is a candidate, at the height of its mass. The learner adds the pull times "
    "the learning rate to the candidate's position in the mirror space, which is the horizontal "
    "axis. The curve turns that position back into mass. This is **mirror descent**, and lesson 7 "
    "says why the curve has this shape.",
    "project": "Now there is too much mass, so the **projection** moves all candidates back by the "
    "same amount in the mirror space, until 3 units are left. In effect, mass has flowed from the "
    "candidates with the least pull to those with the most.",
    "round": "Last, the new mass is turned into 3 centers for the next round, and now one of "
    "them jumps to the crowd in the south-east. Lesson 8 shows how.",
}
CHOICES = {label: name for name, label in STAGE_LABELS.items()}


def one_stage(get_run: GetRun, choice: str) -> Shown:
    """The picture and the words of one stage of the round. `choice` is a key of `CHOICES`."""
    stage, run = CHOICES[choice], get_run(VANS, PAPER_LEARNERS)
    detail = open_round(run.workload, run.problem, ROUND, run.seed)
    scene = Scene(run, detail, "deterministic", Plane(run.workload), figure_height(23))
    own = {"reduce": _stand_in, "round": _next_centers}
    shown = own[stage](scene) if stage in own else Shown(STAGES[stage][1](scene).reel)
    shown.lead = f"**{STAGES[stage][0]}.** {LEADS[stage]}"
    settings = {"workload": VANS.workload, "round": str(ROUND), "stage": stage}
    shown.link = PageLink(
        "Inside a round", "See its formula and numbers in Inside a round", settings
    )
    return shown


def _next_centers(scene: Scene) -> Shown:
    """The new mass, with the centers of this round and of the next."""
    detail = scene.detail
    panel = scene.panel("The new mass, and the centers made from it", detail.step.after)
    marker = {"color": style.MUTED, "size": 28}
    before = style.dots("centers of this round", marker, detail.centers[scene.learner])
    after = scene.centers([detail.deterministic(detail.descent)])
    after.trace.name = "centers for the next"
    panel.figure.add_trace(before)
    return Shown(scene.reel(panel.add(after)))


def _stand_in(scene: Scene) -> Shown:
    """The reduction by hand: what the student's centers cost on the points and on the medians."""
    points, reduction = scene.detail.round.points, scene.detail.reduction
    medians = reduction.medians.points
    counts = sum_by(reduction.owner, scene.detail.round.weights)
    map_ = scene.panel("The points, and the medians that stand in for them", sites=0)
    figure = map_.figure
    moves = scene.plane.ties(points, medians[reduction.owner])
    figure.add_traces(
        [
            style.lines("moved onto its median", style.MUTED, moves, 2),
            style.lines("a median's distance", YOU, None, 2, "dash", uid="ties"),
        ]
    )
    map_.add(layers.points([MapFrame(points)]), your_centers())
    add_medians(scene, figure, [f"×{count:g}" for count in counts])
    bars = {
        f"on the {len(points)} points": YOU,
        f"on the {len(medians)} weighted medians": YOU,
        "the gap between those": style.MUTED,
        "all the moves together": style.MUTED,
    }
    rules = {
        "centers": (points.mean(axis=0) + np.outer([-1, 0, 1], [1.2, 0])).tolist(),
        "points": points.tolist(),
        "medians": medians.tolist(),
        "counts": counts.tolist(),
    }
    costs = Panel("costs", "What your centers cost", labelled_bars("distance", bars))
    return hands_on("stand-in", rules, [map_, costs], 24)
