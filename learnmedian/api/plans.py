"""`plan` and its `Answer`."""

import os
from pathlib import Path
from typing import Any

from learnmedian.api.arguments import check_workload
from learnmedian.core.base import Progress, quiet
from learnmedian.core.parameters import MAX_SEED, check_whole
from learnmedian.evaluation.exports.folders import prepare_folder, write_result
from learnmedian.planning import advice, words
from learnmedian.planning.exports import NAMES, files_of
from learnmedian.planning.plans import Plan
from learnmedian.planning.request import make_request
from learnmedian.tables.options import ReadOptions
from learnmedian.workloads.workload import Workload

PLAN_FILES = (*NAMES, "report.html")
"""What `Answer.save` may write."""


class Answer(Plan):
    """What `plan` returns: a `Plan` that can also describe itself and save files."""

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what was guessed, skipped or doubted, and on how the results were found."""
        return (*advice.notes(self), *words.method(self))

    def __str__(self) -> str:
        return "\n".join([*advice.warnings(self), *advice.answer(self), words.scoring(self)])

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
        makers = files_of(self) | {PLAN_FILES[-1]: lambda: plan_page(self, within).encode()}
        write_result(folder, makers, self.request.files, PLAN_FILES)


def plan(
    workload: Workload,
    k: int = 5,
    current: Any = None,
    keep_current: bool = False,
    candidates: Any = None,
    move_cost: float = 0.0,
    *,
    seed: int = 0,
    sites_latitude: str | None = None,
    sites_longitude: str | None = None,
    sites_crs: str | None = None,
    progress: Progress = quiet,
) -> Answer:
    """Choose k centers for the least total distance, and say whether they should move.

    Args:
        current: today's sites, to compare with. Sites are a path, a DataFrame, or an array in the
            order of the workload's columns.
        keep_current: whether today's sites must stay among the centers. They then count in k.
        candidates: the only sites where other centers may go. By default, any of the points.
        move_cost: the price of moving a center one unit of distance.
        sites_latitude, sites_longitude, sites_crs: as in `read_table`, for both lists of sites.
            Without them, a list that has the table's own columns is read as the table was.

    The answer's `centers` are the recommended sites, and printing it gives the reasons.

    >>> from learnmedian import Workload
    >>> answer = plan(Workload.from_rounds([[[0], [1], [2], [9]]] * 6), k=2, current=[[4]])
    >>> answer.fixed_centers.x.tolist(), answer.mean_distance
    ([1.0, 9.0], {'fixed': 0.5, 'moving': 0.5, 'current': 3.5})
    """
    check_workload(workload, "plan")
    reading = ReadOptions(latitude=sites_latitude, longitude=sites_longitude, crs=sites_crs)
    request = make_request(workload, k, move_cost, current, keep_current, candidates, reading)
    return Answer(request, check_whole("seed", seed, 0, MAX_SEED), progress)
