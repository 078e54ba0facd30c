"""Pages that need no server: the replay of a run, and reports of plans, studies and experiments."""

import html
import shlex
from collections.abc import Sequence

import numpy as np
import pandas as pd

from learnmedian.change_points import words as change_words
from learnmedian.core.text import counted
from learnmedian.display.card import card_html, card_styles, marks_html
from learnmedian.display.figures import planning, studies
from learnmedian.display.figures.changes import changes_reel
from learnmedian.display.figures.experiments import experiment_reel
from learnmedian.display.figures.plane import Plane
from learnmedian.display.markup import to_html
from learnmedian.display.player.embedding import page, player
from learnmedian.display.player.reel import pack
from learnmedian.evaluation.reproduction.experiments import Experiment
from learnmedian.evaluation.reproduction.results import VERDICTS, Results, comparison
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import describe_scoring, title_of
from learnmedian.planning import advice, words
from learnmedian.planning.plans import Plan
from learnmedian.studies import notes as study_notes
from learnmedian.studies.exports import as_command, as_python
from learnmedian.studies.headline import headline
from learnmedian.studies.results import Study
from learnmedian.studies.tables import ranking_key


def replay_page(
    run: Run, reel: bytes, story: str = "", round_: int = 0, small: bool = False
) -> str:
    """HTML for a reel of this run, under the Markdown of `story` and above the run's notes.

    `round_` is as in `player`, and `small` as in `page`.
    """
    drift = change_words.sentences(run.workload) if run.workload.about.is_real else ()
    sentences = filter(None, (*drift, describe_scoring(run.options), run.optima.doubt, *run.notes))
    notes = (f"<p>{html.escape(note)}</p>" for note in sentences)
    theorem = to_html(run.theorem.paragraph) if run.theorem else ""
    return page(title_of(run), [to_html(story), player(reel, round_), theorem, *notes], small)


def plan_page(plan: Plan, within: float | None = None) -> str:
    """HTML for a plan: the recommendation, its map and tables, and how it was found.

    The page gives the share of the demand within the distance `within` of a center. `None` means
    `plan.usual_reach`.
    """
    request, best = plan.request, plan.recommendation

    def table(title: str, frame: pd.DataFrame) -> str:
        cells = words.formatted(frame, plan.workload).to_html(index=False, border=0)
        return f'<h2>{html.escape(title)}</h2><div class="wide">{cells}</div>'

    recommended, *reasons = advice.answer(plan)
    workload = plan.workload
    warnings = [*workload.about.source.doubts, *advice.warnings(plan)]
    sites = {planning.TODAYS: request.current, planning.ALLOWED: request.allowed}
    plane = Plane(workload, np.vstack([each.centers for each in plan.layouts.values()]))
    panels = [planning.plan_map(plane, sites, plan, best), planning.curve_chart(plan)]
    reach = plan.usual_reach if within is None else within
    blocks = [
        _paragraphs(words.summary(workload)),
        *(f'<p class="warning"><b>Warning.</b> {html.escape(each)}</p>' for each in warnings),
        f"<h2>{html.escape(recommended)}</h2>",
        _paragraphs(" ".join([*reasons, words.coverage(plan, reach)]), words.scoring(plan)),
        player(pack(panels, height="max(26rem, 100vh - 20rem)")),
    ]
    replaces_todays = request.current and best != "current" and not len(request.kept)
    for name in [best, "current"] if replaces_todays else [best]:
        blocks.append(table(words.table_title(plan, name), plan.table(plan.layouts[name])))
    if best == "moving" and (title := plan.cycle[0]):
        blocks += [f"<h2>By {title}</h2>", player(planning.cycle_reel(plan, "30rem"))]
    if plan.is_outdated:
        reel = changes_reel(workload, plan.timeline, plan.timeline.changes[-1], plan.k, "28rem")
        blocks += ["<h2>The latest change in the demand</h2>", player(reel)]
    guesses = (note for note in workload.about.notes if note not in warnings)
    blocks += ["<h2>How this was found</h2>", _paragraphs(*words.method(plan), " ".join(guesses))]
    return page(f"Where to put {counted(plan.k, 'center')}", blocks)


def study_page(study: Study) -> str:
    """HTML for a study: who wins where, its table and figures, and the code that repeats it."""
    design, command = study.design, as_command(study.design)
    blocks = [
        f"<style>{card_styles()}</style>",
        f"<h2>{html.escape(headline(study))}</h2>",
    ]
    if design.is_ranked:
        blocks += [_paragraphs(f"{ranking_key(study)}."), marks_html(study)]
    blocks.append(_paragraphs(*study_notes.failures(study)))
    figures = []
    for title, reel in studies.report_reels(study):
        figures += [f"<h2>{html.escape(title)}</h2>", player(reel)]
    figures.append(_paragraphs(*studies.omitted_diagrams(study)))
    table = [card_html(study, moved=not design.is_crowded), _paragraphs(study_notes.method(study))]
    blocks += [*figures, *table] if design.vary else [*table, *figures]
    remarks = *study_notes.remarks(study), *study_notes.left_out(design)
    blocks += [_paragraphs(*remarks, studies.SAVING), "<h2>To repeat it</h2>"]
    for code in filter(None, (shlex.join(command), as_python(design))):
        blocks.append(f"<pre>{html.escape(code)}</pre>")
    return page("A study of online k-median learners", blocks)


def _paragraphs(*sentences: str) -> str:
    return "".join(f"<p>{html.escape(each)}</p>" for each in sentences)


def reproduction_page(experiments: Sequence[Experiment], results: Results, quick: bool) -> str:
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
