"""`run` and its `Result`, and `replay`."""

import html
import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from learnmedian.api.arguments import check_workload, options_of, specs_of
from learnmedian.core.base import Progress, quiet
from learnmedian.core.options import DEFAULT_LEARNER
from learnmedian.core.parameters import MAX_SEED, check_choice, check_whole
from learnmedian.evaluation.exports.files import to_csv
from learnmedian.evaluation.exports.folders import prepare_file, write_files, write_result
from learnmedian.evaluation.exports.tables import TABLES, metrics_table
from learnmedian.evaluation.runs import Run
from learnmedian.workloads.workload import Workload

FILES = (*TABLES, "replay.html")
"""What `Result.save` writes."""


class Result(Run):
    """What `run` returns: a `Run` that can also make tables and save files."""

    def to_frame(self) -> pd.DataFrame:
        """A row for each learner and round, with its cost, loss, ratio and regret."""
        return metrics_table(self)

    def save(self, folder: str | os.PathLike[str], progress: Progress = quiet) -> None:
        """Write the CSV tables and `replay.html` into the folder, which is made if need be."""
        makers: dict[str, Callable[[], bytes]] = {n: partial(self._csv, n) for n in TABLES}
        makers[FILES[-1]] = lambda: replay(self)._page(embedded=False).encode()
        sources = self.workload.about.source.files
        write_result(Path(folder).expanduser(), makers, sources, progress=progress)

    def _csv(self, name: str) -> bytes:
        return to_csv(TABLES[name](self))


def run(
    workload: Workload,
    k: int,
    learners: Iterable[str | tuple[str, object]] = (DEFAULT_LEARNER,),
    seed: int = 0,
    *,
    progress: Progress = quiet,
    **options: Any,
) -> Result:
    """Let each learner commit to k centers before each round, and score it.

    Args:
        learners: names of built-in ones, and pairs `(name, estimator)` for your own. An estimator
            has `partial_fit` and `cluster_centers_`, and a copy of it is run.
        progress: called with a task and the share of it that is done.
        options: `objective`, "ratio" or "total"; `move_cost`, the price of moving a center one
            unit of distance; and `period`, for the adaptive learner. For the paper's learner,
            `step_size`, `cap`, `thresholds`, `max_candidates`, `regularizer` and `fill`. For the
            forgetful learner, those and `forgetting`.

    >>> from learnmedian import Workload
    >>> workload = Workload.from_rounds([[[0], [1], [2]], [[1], [2], [3]], [[2], [3], [4]]])
    >>> run(workload, k=1, learners=["frozen"]).loss["frozen"].tolist()
    [1.5, 3.0]
    """
    check_workload(workload, "run")
    specs = specs_of(learners, check_whole("seed", seed, 0, MAX_SEED))
    return Result.of(workload, workload.problem(k, options_of(options)), specs, progress)


class Replay:
    """A run in the player. It shows itself in a notebook, and needs no server and no network."""

    def __init__(self, result: Run, learner: str) -> None:
        self._result, self._learner = result, learner

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the replay as one self-contained HTML file."""
        path = Path(path).expanduser()
        prepare_file(path, FILES[-1], self._result.workload.about.source.files)
        write_files([(path, self._page(embedded=False).encode())])

    def __repr__(self) -> str:
        return f"<Replay of {self._result.length:,} rounds. Show it in a notebook, or save(path).>"

    def _repr_html_(self) -> str:
        # A frame keeps its script, its styles and its keys apart from the notebook's.
        page = html.escape(self._page(embedded=True))
        # One character past Latin-1 would double the string's size in memory, which marimo limits.
        page = page.encode("latin-1", "xmlcharrefreplace").decode("latin-1")
        style = "width: 100%; height: 48rem; border: 0"
        return f'<iframe title="Replay" style="{style}" srcdoc="{page}"></iframe>'

    def _page(self, embedded: bool) -> str:
        from learnmedian.display.figures.reels import replay_reel
        from learnmedian.display.player.reel import SCREEN
        from learnmedian.display.reports import replay_page

        reel = replay_reel(self._result, self._learner, "33rem" if embedded else SCREEN)
        return replay_page(self._result, reel, small=embedded)


def replay(result: Run, learner: str | None = None) -> Replay:
    """The player for a run: all its learners side by side, or one `learner` close up.

    >>> from learnmedian import make_workload
    >>> replay(run(make_workload("oscillating", rounds=9), k=2))
    <Replay of 9 rounds. Show it in a notebook, or save(path).>
    """
    if not isinstance(result, Run):
        raise ValueError(f"replay needs the result of run, not a {type(result).__name__}.")
    if learner is not None:
        check_choice("learner", learner, result.learners)
    return Replay(result, learner or "")
