"""`run` and its `Result`, `replay`, and `plan` and its `Answer`.

Figures are imported only when one is asked for, so that the library starts without Plotly.
"""

import html
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from learnmedian.core.base import Progress, quiet
from learnmedian.core.options import DEFAULT_LEARNER, Options
from learnmedian.core.parameters import MAX_SEED, check_choice, check_whole
from learnmedian.evaluation.exports.files import prepare_folder, to_csv
from learnmedian.evaluation.exports.tables import TABLES, metrics_table
from learnmedian.evaluation.runs import Run
from learnmedian.learners.catalog import LEARNERS, LearnerSpec, check_names
from learnmedian.planning import words
from learnmedian.planning.exports import NAMES, files_of
from learnmedian.planning.plans import Plan
from learnmedian.planning.request import make_request
from learnmedian.workloads.workload import Workload

FILES = (*TABLES, "replay.html")
"""What `Result.save` writes."""
PLAN_FILES = (*NAMES, "report.html")
"""What `Answer.save` may write."""


class Result(Run):
    """What `run` returns: a `Run` that can also make tables and save files."""

    def to_frame(self) -> pd.DataFrame:
        """A row for each learner and round, with its cost, loss, ratio and regret."""
        return metrics_table(self)

    def save(self, folder: str | os.PathLike[str], progress: Progress = quiet) -> None:
        """Write the CSV tables and `replay.html` into the folder, which is made if need be."""
        folder = Path(folder).expanduser()
        prepare_folder(folder, FILES, self.workload.about.source.files)
        for number, (name, table) in enumerate(TABLES.items()):
            progress("Writing", number / len(FILES))
            (folder / name).write_bytes(to_csv(table(self)))
        replay(self).save(folder / FILES[-1])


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
            `step_size`, `cap`, `thresholds`, `max_candidates`, `regularizer` and `fill`.

    >>> from learnmedian import Workload
    >>> workload = Workload.from_rounds([[[0], [1], [2]], [[1], [2], [3]], [[2], [3], [4]]])
    >>> run(workload, k=1, learners=["frozen"]).loss["frozen"].tolist()
    [1.5, 3.0]
    """
    _check_workload(workload, "run")
    specs = _specs(learners, check_whole("seed", seed, 0, MAX_SEED))
    return Result.of(workload, workload.problem(k, Options(**options)), specs, progress)


class Replay:
    """A run in the player. It shows itself in a notebook, and needs no server and no network."""

    def __init__(self, result: Run, learner: str) -> None:
        self._result, self._learner = result, learner

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the replay as one self-contained HTML file."""
        path = Path(path).expanduser()
        if path.is_dir():
            raise ValueError(f"{path} is a folder. Name a file, such as {path / FILES[-1]}.")
        prepare_folder(path.parent, [path.name], self._result.workload.about.source.files)
        path.write_text(self._page(embedded=False), encoding="utf-8")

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


class Answer(Plan):
    """What `plan` returns: a `Plan` that can also describe itself and save files."""

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was guessed, skipped or doubted, and on how the results were found."""
        return (*words.notes(self), *words.method(self))

    def __str__(self) -> str:
        return "\n".join([*words.answer(self), words.scoring(self), *self.request.warnings])

    def save(
        self,
        folder: str | os.PathLike[str],
        within: float | None = None,
        progress: Progress = quiet,
    ) -> None:
        """Write `report.html`, the tables and GeoJSON into the folder, which is made if need be.

        The report gives the share of the demand within the distance `within` of a center. By
        default that is `usual_reach`, about twice the mean distance.
        """
        from learnmedian.display.reports import plan_page

        folder = Path(folder).expanduser()
        prepare_folder(folder, PLAN_FILES, self.request.files)
        self.curve(progress)
        (folder / PLAN_FILES[-1]).write_text(plan_page(self, within), encoding="utf-8")
        for name, make in files_of(self).items():
            (folder / name).write_bytes(make())


def plan(
    workload: Workload,
    k: int = 5,
    current: Any = None,
    keep_current: bool = False,
    candidates: Any = None,
    move_cost: float = 0.0,
    *,
    seed: int = 0,
    progress: Progress = quiet,
) -> Answer:
    """Choose k centers for the least total distance, and say whether they should move.

    Args:
        current: today's sites, to compare with. Sites are a path, a DataFrame, or an array in the
            order of the workload's columns.
        keep_current: whether today's sites must stay among the centers. They then count in k.
        candidates: the only sites where other centers may go. By default, any of the points.
        move_cost: the price of moving a center one unit of distance.

    >>> from learnmedian import Workload
    >>> answer = plan(Workload.from_rounds([[[0], [1], [2], [9]]] * 6), k=2, current=[[4]])
    >>> answer.fixed_centers.x.tolist(), answer.mean_distance
    ([1.0, 9.0], {'fixed': 0.5, 'moving': 0.5, 'current': 3.5})
    """
    _check_workload(workload, "plan")
    request = make_request(workload, k, move_cost, current, keep_current, candidates)
    return Answer(request, check_whole("seed", seed, 0, MAX_SEED), progress)


def _check_workload(workload: object, function: str) -> None:
    if not isinstance(workload, Workload):
        raise ValueError(
            f"{function} needs a Workload. Get one from make_workload, read_table or "
            "Workload.from_rounds."
        )


def _specs(learners: Any, seed: int) -> list[LearnerSpec]:
    if isinstance(learners, Mapping):
        learners = [item if _is_pair(item) else item[0] for item in learners.items()]
    is_one_pair = isinstance(learners, tuple) and _is_pair(learners) and learners[0] not in LEARNERS
    if is_one_pair or isinstance(learners, str) or not isinstance(learners, Iterable):
        learners = [learners]
    specs = []
    for each in learners:
        if _is_pair(each):
            specs.append(LearnerSpec(each[0], seed, each[1]))
        elif not isinstance(each, str) or each not in LEARNERS:
            raise ValueError(
                f"A learner must be one of {', '.join(LEARNERS)}, or a pair such as "
                f"('mine', estimator), not {each!r:.60}."
            )
        elif LearnerSpec(each, seed) not in [e for e in specs if e.estimator is None]:
            specs.append(LearnerSpec(each, seed))
    if not specs:
        raise ValueError(f"Name at least one learner, such as {DEFAULT_LEARNER!r}.")
    check_names(specs)
    return specs


def _is_pair(value: Any) -> bool:
    match value:
        case (str(name), estimator):
            return bool(name) and not isinstance(estimator, str | tuple | list | None)
    return False
