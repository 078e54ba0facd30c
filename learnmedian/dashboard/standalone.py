"""Self-contained HTML pages that need no server and no network."""

import base64
import html
from collections.abc import Iterable, Sequence

from plotly.offline import get_plotlyjs

from learnmedian.dashboard.figures.paper import experiment_reel
from learnmedian.dashboard.figures.reels import replay_reel
from learnmedian.dashboard.reel import asset
from learnmedian.evaluation.experiments import Experiment
from learnmedian.evaluation.reproduction import Results, comparison
from learnmedian.evaluation.runs import Run

VERDICTS = (
    "Published figures were read off the authors' plots, to within 0.01. A figure agrees if it is "
    "within two standard errors of the difference, taking their spread to be ours."
)


def replay_page(run: Run, learner: str = "") -> str:
    """A run in the player, with its notes."""
    notes = (f"<p>{html.escape(note)}</p>" for note in (run.optima.status, *run.notes))
    title = f"{run.workload.name}, k = {run.k}"
    return _page(title, [_player(replay_reel(run, learner)), *notes])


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
        blocks.append(_player(experiment_reel(experiment, results[experiment.name])))
    return _page(
        "The experiments of Hebbar, Ge, Kumar and Panigrahi (NeurIPS 2025), reproduced", blocks
    )


def _player(reel: bytes) -> str:
    return f'<div data-bytes="{base64.b64encode(reel).decode()}"></div>'


def _page(title: str, blocks: Iterable[str]) -> str:
    title = html.escape(title)
    return "\n".join(
        [
            '<!doctype html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<link rel="icon" href="data:,"><title>{title}</title>',
            f"<style>{asset('standalone.css')}{asset('player.css')}</style>",
            f"<body><h1>{title}</h1>",
            *blocks,
            f"<script>{get_plotlyjs()}</script>",
            f'<script type="module">{asset("player.js")}{asset("standalone.js")}</script>',
            "</body></html>",
        ]
    )
