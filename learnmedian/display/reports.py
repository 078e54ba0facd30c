"""Pages that need no server: the replay of a run, and the reports of a plan and a reproduction."""

import html
from collections.abc import Sequence

import numpy as np
import pandas as pd

from learnmedian.display.figures import planning
from learnmedian.display.figures.experiments import experiment_reel
from learnmedian.display.figures.plane import Plane
from learnmedian.display.figures.reels import replay_reel
from learnmedian.display.player.embedding import page, player
from learnmedian.display.player.reel import SCREEN, pack
from learnmedian.evaluation.reproduction.experiments import Experiment
from learnmedian.evaluation.reproduction.results import Results, comparison
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import describe_scoring
from learnmedian.planning import words
from learnmedian.planning.plans import Plan

VERDICTS = (
    "Published figures were read off the authors' plots, to within 0.01. A figure agrees if it is "
    "within two standard errors of the difference, taking their spread to be ours."
)


def replay_page(run: Run, learner: str = "", embedded: bool = False) -> str:
    """HTML for a run in the player, with its notes. `embedded` is for an iframe in a notebook.

    `learner` names one learner to show in detail, or is "" for all.
    """
    sentences = filter(None, (describe_scoring(run.options), run.optima.status, *run.notes))
    notes = (f"<p>{html.escape(note)}</p>" for note in sentences)
    title = f"{run.workload.about.name}, k = {run.k}"
    reel = replay_reel(run, learner, "33rem" if embedded else SCREEN)
    return page(title, [player(reel), *notes], small=embedded)


def plan_page(plan: Plan, within: float | None = None) -> str:
    """HTML for a plan: the recommendation, its map and tables, and how it was found.

    The page gives the share of the demand within the distance `within` of a center. `None` means
    `plan.usual_reach`.
    """
    request, best = plan.request, plan.recommendation

    def paragraphs(*sentences: str) -> str:
        return "".join(f"<p>{html.escape(each)}</p>" for each in sentences)

    def table(title: str, frame: pd.DataFrame) -> str:
        cells = words.formatted(frame, plan.workload).to_html(index=False, border=0)
        return f'<h2>{html.escape(title)}</h2><div class="wide">{cells}</div>'

    *figures, advice = words.answer(plan)
    sites = {planning.TODAYS: request.current, planning.ALLOWED: request.allowed}
    plane = Plane(plan.workload, np.vstack([each.centers for each in plan.layouts.values()]))
    panels = [planning.site_map(plane, sites, plan, best), planning.curve_chart(plan)]
    reach = plan.usual_reach if within is None else within
    blocks = [
        f"<h2>{html.escape(advice)}</h2>",
        paragraphs(" ".join([*figures, words.coverage(plan, reach), words.scoring(plan)])),
        player(pack(panels, height="max(26rem, 100vh - 17rem)")),
    ]
    for name in dict.fromkeys([best, *plan.layouts]):
        blocks.append(table(words.table_title(plan, name), plan.table(plan.layouts[name])))
    if title := plan.cycle[0]:
        blocks += [f"<h2>By {title}</h2>", player(planning.cycle_reel(plan, "30rem"))]
    blocks += ["<h2>How this was found</h2>", paragraphs(*words.method(plan), *words.notes(plan))]
    return page(words.summary(plan.workload), blocks)


def report_page(experiments: Sequence[Experiment], results: Results, quick: bool) -> str:
    """HTML for a reproduction: the table that compares it with the paper, and every plot.

    `quick` adds a note that the experiments were too small to compare.
    """
    table = comparison(experiments, results)
    size = "A quick run, too small to compare with the paper." if quick else VERDICTS
    blocks = [
        f"<p>{size}</p>",
        table.to_html(index=False, border=0, na_rep="", float_format="{:.3f}".format),
    ]
    for experiment in experiments:
        blocks.append(f"<h2>{html.escape(experiment.name)}</h2>")
        blocks.append(player(experiment_reel(experiment, results[experiment.name])))
    return page(
        "The experiments of Hebbar, Ge, Kumar and Panigrahi (NeurIPS 2025), reproduced", blocks
    )
