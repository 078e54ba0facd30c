"""Pages that need no server: the replay of a run, and the report of a reproduction."""

import html
from collections.abc import Sequence

from learnmedian.dashboard.figures.experiments import experiment_reel
from learnmedian.dashboard.figures.reels import replay_reel
from learnmedian.dashboard.player.reel import SCREEN
from learnmedian.dashboard.player.standalone import page, player
from learnmedian.evaluation.runs import Run
from learnmedian.evaluation.summary import describe_scoring
from learnmedian.reproduction.experiments import Experiment
from learnmedian.reproduction.results import Results, comparison

VERDICTS = (
    "Published figures were read off the authors' plots, to within 0.01. A figure agrees if it is "
    "within two standard errors of the difference, taking their spread to be ours."
)


def replay_page(run: Run, learner: str = "", embedded: bool = False) -> str:
    """A run in the player, with its notes. An `embedded` page has no window of its own to fill."""
    sentences = filter(None, (describe_scoring(run.options), run.optima.status, *run.notes))
    notes = (f"<p>{html.escape(note)}</p>" for note in sentences)
    title = f"{run.workload.about.name}, k = {run.k}"
    return page(title, [player(replay_reel(run, learner, "33rem" if embedded else SCREEN)), *notes])


def report_page(experiments: Sequence[Experiment], results: Results, quick: bool) -> str:
    """The table and the figures of a reproduction."""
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
